"""The graph."""

import hashlib
import numbers
import warnings
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from ..errors import InputError, InputWarning, listing
from ._costs import Units, check_column, per_objective, split_columns
from ._edges import EdgeNames
from ._nodes import Indices, Nodes, index_nodes, plain

Decimals = int | Sequence[int | None] | Mapping[str, int] | None


class Graph:
    """An immutable graph with 1 to 32 non-negative costs on each edge.

    Args:
        tails, heads: The ends of each edge: integers, or any hashable labels.
        costs: An (edges, objectives) array or list of rows.
        objectives: Their names, by default c1, c2, ...
        directed: If false, each edge can be taken both ways.
        nodes: More nodes, which need have no edge.
        decimals: Rounds float costs to this many decimals: one number, or one an objective.
        zones: Nodes that may begin or end a path but not lie inside one.

    >>> graph = Graph(["a", "a"], ["b", "b"], [[1, 2.5], [2, 0.25]], objectives=["km", "toll"])
    >>> graph.num_edges, graph.resolution
    (2, (1.0, 0.01))
    """

    __slots__ = (
        "__weakref__",
        "_core",
        "_digest",
        "_directed",
        "_edge_names",
        "_nodes",
        "_num_edges",
        "_units",
        "_zones",
    )

    def __init__(
        self,
        tails: Iterable[Hashable] | ArrayLike,
        heads: Iterable[Hashable] | ArrayLike,
        costs: ArrayLike,
        *,
        objectives: Sequence[str] | None = None,
        directed: bool = True,
        nodes: Iterable[Hashable] | None = None,
        decimals: Decimals = None,
        zones: Iterable[Hashable] | None = None,
    ) -> None:
        indexed = index_nodes(tails, heads, () if nodes is None else nodes)
        names = None if objectives is None else as_names(objectives)
        columns = split_columns(costs, len(indexed[1]), None if names is None else len(names))
        zones = () if zones is None else zones
        self._assemble(indexed, columns, names, directed, decimals, zones, EdgeNames(), None)

    @classmethod
    def _from_columns(
        cls,
        indexed: tuple[Nodes, Indices, Indices],
        columns: Sequence[Any],
        objectives: Sequence[str] | None,
        *,
        directed: bool = True,
        decimals: Decimals = None,
        zones: Iterable[Hashable] = (),
        edge_names: EdgeNames | None = None,
        describe: Callable[[int], str] | None = None,
    ) -> "Graph":
        """For readers and converters. `describe` names the edge in a row, for messages."""
        graph = cls.__new__(cls)
        edge_names = edge_names or EdgeNames()
        graph._assemble(
            indexed, columns, objectives, directed, decimals, zones, edge_names, describe
        )
        return graph

    def _assemble(
        self,
        indexed: tuple[Nodes, Indices, Indices],
        columns: Sequence[Any],
        objectives: Sequence[str] | None,
        directed: bool,
        decimals: Decimals,
        zones: Iterable[Hashable],
        edge_names: EdgeNames,
        describe: Callable[[int], str] | None,
    ) -> None:
        nodes, tails, heads = indexed
        names = _check_names(objectives, len(columns))

        def by_row(row: int) -> str:
            return f"edge {row} ({nodes.label(tails[row])!r} -> {nodes.label(heads[row])!r})"

        def checked(name: str, column: Any) -> NDArray[Any]:
            return check_column(column, lambda row: f"{(describe or by_row)(row)}: cost {name!r}")

        columns = [checked(name, column) for name, column in zip(names, columns, strict=True)]
        self._nodes, self._edge_names, self._num_edges = nodes, edge_names, len(tails)
        self._directed = bool(directed)
        self._zones = sorted({nodes.index(zone, "zone") for zone in zones})
        self._digest: str | None = None
        limited = list(zip(columns, _check_decimals(names, decimals), strict=True))
        try:
            self._core = _core.Graph(
                len(nodes.labels),
                [plain(tails), plain(heads)],
                limited,
                self._directed,
                self._zones,
            )
        except OverflowError as error:
            raise InputError(
                f"the cost of a path could exceed 63 bits in objective {names[error.args[0]]!r}: "
                "divide its costs by a constant, or give them as floats"
            ) from None
        is_float = tuple(column.dtype.kind == "f" for column in columns)
        self._units = Units(names, tuple(self._core.decimals), is_float)
        if decimals is None:
            self._warn_of_lost_costs(columns)

    def _warn_of_lost_costs(self, columns: Sequence[NDArray[Any]]) -> None:
        """One huge cost, such as 1e20 for a closed road, can leave no digits for the others."""
        for name, column, step in zip(self.objectives, columns, self.resolution, strict=True):
            if column.dtype.kind == "f" and step > 1e-4 and column.max(initial=0) > 1e12 * step:
                small = column[column < 1000 * step]
                if np.any(np.abs(small / step - np.round(small / step)) > 1e-6):
                    message = (
                        f"the cost {column.max():g} in {name!r} is so large that the others are "
                        f"rounded to multiples of {step:g}: leave out edges that are closed"
                    )
                    warnings.warn(message, InputWarning, stacklevel=4)

    @property
    def num_nodes(self) -> int:
        return len(self._nodes.labels)

    @property
    def num_edges(self) -> int:
        """As given: an undirected edge counts once."""
        return self._num_edges

    @property
    def objectives(self) -> tuple[str, ...]:
        return self._units.names

    @property
    def resolution(self) -> tuple[float, ...]:
        """For each objective, the step to which its costs are exact: 1 for integers."""
        return tuple(float(f"1e{-decimals}") for decimals in self._units.decimals)

    @property
    def directed(self) -> bool:
        return self._directed

    @property
    def nodes(self) -> list[Any]:
        """A new list of the node ids."""
        return list(self._nodes.labels.tolist())

    @property
    def zones(self) -> list[Any]:
        return [self._nodes.label(zone) for zone in self._zones]

    @property
    def fingerprint(self) -> str:
        """A SHA-256 of the nodes, edges and costs, by which stored results know their graph."""
        if self._digest is None:
            labels = self._nodes.labels
            counts = [self.num_nodes, self.num_edges, self._directed, len(self._zones)]
            digest = hashlib.sha256(np.array([*counts, *self._zones], "<i8").tobytes())
            digest.update(np.array(self._units.decimals, "<i8").tobytes())
            if labels.dtype == object:
                digest.update(ascii([_stable(label) for label in labels]).encode())
            else:
                digest.update(labels.astype("<i8", copy=False).data)
            for ends in self._core.ends():
                digest.update(ends.astype("<u4", copy=False).data)
            for objective in range(len(self.objectives)):
                digest.update(self._core.costs(objective).astype("<u8", copy=False).data)
            self._digest = digest.hexdigest()
        return self._digest

    def to_arrays(self) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
        """New arrays of the tails, heads and costs, in the order of the input."""
        tails, heads = self._core.ends()
        costs = self._units.restore(np.column_stack(self._scaled_columns()).ravel())
        return self._nodes.labels[tails], self._nodes.labels[heads], costs

    def _scaled_columns(self) -> list[NDArray[np.uint64]]:
        return [self._core.costs(objective) for objective in range(len(self.objectives))]

    def __contains__(self, node: object) -> bool:
        return self._nodes.find(node) is not None

    def __repr__(self) -> str:
        kind = "edges" if self._directed else "undirected edges"
        return (
            f"<Graph: {self.num_nodes:,} nodes, {self.num_edges:,} {kind}, "
            f"objectives {listing(self.objectives)}>"
        )

    def __getstate__(self) -> tuple[Any, ...]:
        indexed = (self._nodes, *self._core.ends())
        shape = (self._directed, self.zones, self._edge_names)
        return indexed, self._scaled_columns(), self._units, *shape

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        indexed, columns, units, directed, zones, edge_names = state
        self._assemble(indexed, columns, units.names, directed, None, zones, edge_names, None)
        self._units = units


def as_names(objectives: Any) -> list[Any]:
    """A lone name means one objective, not one a letter."""
    if isinstance(objectives, str) or not isinstance(objectives, Iterable):
        return [objectives]
    return list(objectives)


def check_graph(graph: object) -> None:
    if not isinstance(graph, Graph):
        raise InputError(
            f"graph must be a mosp_mvh.Graph, not {type(graph).__module__}.{type(graph).__name__}: "
            "see from_networkx, from_pandas, from_scipy and read_graph"
        )


def _check_names(objectives: Sequence[str] | None, count: int) -> tuple[str, ...]:
    if not 1 <= count <= _core.MAX_OBJECTIVES:
        raise InputError(f"a graph has 1 to {_core.MAX_OBJECTIVES} objectives, not {count}")
    if objectives is None:
        return tuple(f"c{i + 1}" for i in range(count))
    names = tuple(map(str, as_names(objectives)))
    if len(names) != count:
        raise InputError(f"objectives has {len(names)} names for {count} costs an edge")
    if len(set(names)) != count:
        raise InputError(f"objectives must have distinct names, not {listing(names)}")
    return names


def _check_decimals(names: Sequence[str], decimals: Decimals) -> list[int | None]:
    single = decimals is None or isinstance(decimals, numbers.Number)
    each = [decimals] * len(names) if single else per_objective(names, decimals, "decimals", None)
    if not all(
        n is None or (isinstance(n, numbers.Integral) and -300 <= int(n) <= 300) for n in each
    ):
        raise InputError(f"decimals must be whole numbers from -300 to 300, not {decimals!r}")
    return [None if n is None else int(n) for n in each]  # type: ignore[arg-type]


def _stable(label: object) -> object:
    """A stand-in whose repr is the same in every process."""
    if isinstance(label, np.generic):
        label = label.item()
    if isinstance(label, tuple):
        return tuple(map(_stable, label))
    if type(label) in (int, float, str, bytes):
        return label
    # A set's order and an object's address differ from one process to the next.
    text = repr(label)
    return type(label).__name__ if "{" in text or " at 0x" in text else text
