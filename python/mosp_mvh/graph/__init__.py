"""The graph."""

import warnings
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from .._base.advice import advice
from ..errors import InputError, InputWarning, listing
from ..geo import Places
from ._costs import Column, Missing, check_column, check_missing, split_columns
from ._edges import EdgeNames
from ._fingerprint import fingerprint
from ._former import FormerScale
from ._nodes import Indices, Nodes, index_nodes, plain
from ._objectives import Decimals, as_names, check_decimals, check_names
from ._scaling import CLOSED, Edges, Scaled, scale
from ._units import Units

__all__ = ["Decimals", "Graph", "Missing", "as_names", "check_graph"]


class Graph:
    """An immutable graph with 1 to 32 costs on each edge.

    Args:
        tails, heads: The ends of each edge: integers, or any hashable labels.
        costs: An (edges, objectives) array, list of rows, table or dict of columns. A cost of
            `inf` closes its edge.
        objectives: Their names, by default c1, c2, ... Names of columns select them.
        directed: If false, each edge can be taken both ways.
        nodes: More nodes, which need have no edge.
        decimals: Rounds float costs to this many decimals: one number, or one an objective.
        zones: Nodes that may begin or end a path but not lie inside one.
        missing: For a cost that is None, NaN or masked: "error", "close" for its edge, a number
            to take its place, or a dict of these by objective.
        allow_negative: Takes negative costs, as long as no cycle is negative.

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
        "_former",
        "_given",
        "_nodes",
        "_num_edges",
        "_places",
        "_units",
        "_zones",
    )

    def __init__(
        self,
        tails: Iterable[Hashable] | ArrayLike,
        heads: Iterable[Hashable] | ArrayLike,
        costs: ArrayLike | Mapping[str, ArrayLike],
        *,
        objectives: Sequence[str] | None = None,
        directed: bool = True,
        nodes: Iterable[Hashable] | None = None,
        decimals: Decimals = None,
        zones: Iterable[Hashable] | None = None,
        missing: Missing = "error",
        allow_negative: bool = False,
    ) -> None:
        indexed = index_nodes(tails, heads, () if nodes is None else nodes)
        if objectives is None and isinstance(costs, Mapping):
            objectives = list(costs)
        names = None if objectives is None else as_names(objectives)
        self._assemble(
            indexed,
            split_columns(costs, len(indexed[1]), names),
            names,
            directed=directed,
            decimals=decimals,
            zones=() if zones is None else zones,
            missing=missing,
            allow_negative=allow_negative,
        )

    @classmethod
    def _from_columns(
        cls,
        indexed: tuple[Nodes, Indices, Indices],
        columns: Sequence[Any],
        objectives: Sequence[str] | None,
        **options: Any,
    ) -> "Graph":
        """For readers and converters. The options are those of `_assemble`."""
        graph = cls.__new__(cls)
        graph._assemble(indexed, columns, objectives, **options)
        return graph

    def _assemble(
        self,
        indexed: tuple[Nodes, Indices, Indices],
        columns: Sequence[Any],
        objectives: Sequence[str] | None,
        *,
        directed: bool = True,
        decimals: Decimals = None,
        zones: Iterable[Hashable] = (),
        missing: Missing = "error",
        allow_negative: bool = False,
        closed: NDArray[np.bool_] | None = None,
        edge_names: EdgeNames | None = None,
        describe: Callable[[int], str] | None = None,
    ) -> None:
        """`closed` marks edges that are never taken, and `describe` names an edge in messages."""
        nodes, tails, heads = indexed
        names = check_names(objectives, len(columns))

        def by_row(row: int) -> str:
            return f"edge {row} ({nodes.label(tails[row])!r} -> {nodes.label(heads[row])!r})"

        def checked(name: str, column: Any, remedy: Any) -> Column:
            def place(row: int) -> str:
                return f"{(describe or by_row)(row)}: cost {name!r}"

            return check_column(column, place, remedy, allow_negative, closed)

        columns = list(map(checked, names, columns, check_missing(names, missing)))
        masks = [mask for mask in (closed, *(it.closes for it in columns)) if mask is not None]
        closed = reduce(np.logical_or, masks) if any(map(np.any, masks)) else None
        edges = Edges(nodes, plain(tails), plain(heads), bool(directed), closed, describe or by_row)
        scaled = scale(edges, columns, names, check_decimals(names, decimals))
        scaled = replace(scaled, units=replace(scaled.units, signed=bool(allow_negative)))
        indices = sorted({nodes.index(zone, "zone") for zone in zones})
        self._install(indexed, scaled, bool(directed), indices, edge_names or EdgeNames())

    def _install(
        self,
        indexed: tuple[Nodes, Indices, Indices],
        scaled: Scaled,
        directed: bool,
        zones: list[int],
        edge_names: EdgeNames,
    ) -> None:
        self._nodes, tails, heads = indexed
        self._directed, self._zones, self._edge_names = directed, zones, edge_names
        self._units, self._given, self._num_edges = scaled.units, scaled.given, len(tails)
        self._digest: str | None = None
        self._former: FormerScale | None = None
        self._places: Places | None = None
        ends, columns = [plain(tails), plain(heads)], map(plain, scaled.columns)
        try:
            self._core = _core.Graph(
                self.num_nodes, ends, columns, directed, zones, scaled.units.tolerances()
            )
        except OverflowError as error:
            raise InputError(
                "the cost of a path could exceed 63 bits in objective "
                f"{self.objectives[error.args[0]]!r}: divide its costs by a constant, or give them "
                "as floats. To close an edge, give it the cost inf"
            ) from None

    @property
    def num_nodes(self) -> int:
        return len(self._nodes.labels)

    @property
    def num_edges(self) -> int:
        """As given: an undirected edge counts once, and a closed one counts."""
        return self._num_edges

    @property
    def objectives(self) -> tuple[str, ...]:
        return self._units.names

    @property
    def resolution(self) -> tuple[float, ...]:
        """For each objective, the step to which its costs are exact: 1 for integers."""
        return tuple(map(self._units.step, range(len(self.objectives))))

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
            self._digest = self._hash(self._units, {})
        return self._digest

    def _hash(self, units: Units, replaced: Mapping[int, NDArray[np.uint64]]) -> str:
        objectives = range(len(units.names))
        columns = (replaced[i] if i in replaced else self._core.costs(i) for i in objectives)
        ends = self._core.ends()
        return fingerprint(self._nodes, ends, self._directed, self._zones, units, columns)

    def _former_scale(self) -> FormerScale | None:
        """How release 0.1 knew this graph, if that differs."""
        if self._former is None and self._given and not self._units.potentials:
            columns, decimals = {}, list(self._units.decimals)
            for i, (values, limit) in self._given.items():
                columns[i], decimals[i] = _core.scale_as_written(
                    plain(values), self.num_nodes, limit
                )
            self._recall(Units(self.objectives, tuple(decimals), self._units.is_float), columns)
        return self._former

    def _recall(self, former: Units, columns: Mapping[int, NDArray[np.uint64]]) -> None:
        digest = self._hash(former, columns)
        self._former = FormerScale.between(digest, former, columns, self._units, self._core.costs)

    def nearest(self, x: float, y: float) -> Any:
        """The node nearest to a place that has an open edge, in a graph with coordinates."""
        if self._places is None:
            raise InputError(
                "this graph has no coordinates: they are kept from OSMnx graphs, GeoDataFrames, "
                "GraphML and rasters"
            )
        return self._nodes.label(self._places.nearest(x, y, self._open_edges))

    def _open_edges(self) -> tuple[Indices, Indices]:
        (tails, heads), open = self._core.ends(), self._core.costs(0) != CLOSED
        open &= tails != heads
        return tails[open], heads[open]

    def to_arrays(self) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
        """New arrays of the tails, heads and costs, in the order of the input.

        All the costs of a closed edge are `inf`.
        """
        costs = np.column_stack(self._restored_columns())
        tails, heads = self._core.ends()
        return self._nodes.labels[tails], self._nodes.labels[heads], costs

    def _cost_ranges(self) -> list[tuple[Any, Any]]:
        """The least and the greatest cost of each objective, over the edges that are not closed."""
        costs = np.column_stack(self._restored_columns())
        costs = costs[np.isfinite(costs[:, 0])]
        return [(it.min().item(), it.max().item()) if len(it) else (None, None) for it in costs.T]

    def _check_listing(self) -> None:
        """Refuses if the edges are too many to list, as those of a raster can be."""

    def _restored_columns(self) -> list[NDArray[Any]]:
        """Each objective's costs in the user's units."""
        units, closed, columns = self._units, self._core.costs(0) == CLOSED, []
        for i, name in enumerate(units.names):
            column: NDArray[Any] = np.where(closed, 0, self._core.costs(i).view(np.int64))
            if i in self._given:
                column = self._given[i][0]
            else:
                if i in units.potentials:
                    tails, heads = self._core.ends()
                    column += units.potentials[i][heads] - units.potentials[i][tails]
                alone = Units((name,), (units.decimals[i],), (units.is_float[i],))
                column = np.sign(column) * alone.restore(np.abs(column).view(np.uint64))[:, 0]
            columns.append(np.where(closed, np.inf, column) if closed.any() else column)
        return columns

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

    def __getstate__(self) -> dict[str, Any]:
        scaled = Scaled(self._scaled_columns(), self._units, self._given)
        shape = self._directed, self._zones, self._edge_names
        parts = (self._nodes, *self._core.ends()), scaled, *shape
        return {"version": 2, "parts": parts, "former": self._former, "places": self._places}

    def __setstate__(self, state: dict[str, Any] | tuple[Any, ...]) -> None:
        if isinstance(state, tuple):
            self._rescale(*state)
        else:
            self._check_version(state, 2)
            self._install(*state["parts"])
            self._former, self._places = state["former"], state["places"]

    @staticmethod
    def _check_version(state: dict[str, Any], known: int) -> None:
        if state["version"] != known:
            raise InputError("this graph was pickled by a newer release of mosp-mvh")

    def _rescale(
        self,
        indexed: tuple[Nodes, Indices, Indices],
        columns: list[NDArray[np.uint64]],
        units: Units,
        directed: bool,
        zones: list[Any],
        edge_names: EdgeNames,
    ) -> None:
        """Takes a pickle of release 0.1, whose integers hold the noise of their floats."""
        floats = {i: plain(column) for i, column in enumerate(columns) if units.is_float[i]}
        costs: list[Any] = list(columns)
        for i, column in floats.items():
            costs[i] = _core.unscale(column, [units.decimals[i]])
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", InputWarning)
            self._assemble(
                indexed, costs, units.names, directed=directed, zones=zones, edge_names=edge_names
            )
        self._recall(units, floats)


def check_graph(graph: object) -> None:
    if not isinstance(graph, Graph):
        raise InputError(f"graph must be a mosp_mvh.Graph, not {advice(graph)}")
