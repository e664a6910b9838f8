"""The graph."""

import warnings
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, SupportsIndex, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from .._base.advice import advice
from ..errors import InputError, InputWarning, listing
from ..geo import Network, Places
from ._building import scale_columns
from ._changes import check_changes, scale_changes, within_63_bits
from ._costs import Missing, split_columns
from ._edges import EdgeIndex, EdgeNames, node_mask
from ._fingerprint import fingerprint
from ._former import FormerScale
from ._junctions import Junctions, NetworkJunctions
from ._nodes import Indices, Nodes, index_nodes, plain
from ._objectives import Decimals, as_names
from ._scaling import CLOSED, Scaled, restored
from ._turn_steps import fingerprint_with, turned
from ._turns import ByAngle, Rule, Turns, rules_of
from ._units import Units, merged

__all__ = ["Decimals", "Graph", "Missing", "as_names", "check_graph"]

_Self = TypeVar("_Self", bound="Graph")
_TOO_DEAR = (
    "divide its costs by a constant, or give them as floats. To close an edge, give it the cost inf"
)


class _Turned(NamedTuple):
    """A graph without turns, and the rules that another adds to it."""

    graph: "Graph"
    rules: tuple[Rule, ...]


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
        "_turns",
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
        zones: Iterable[Hashable] = (),
        edge_names: EdgeNames | None = None,
        **options: Any,
    ) -> None:
        """The other options are those of `scale_columns`."""
        scaled = scale_columns(indexed, columns, objectives, directed=bool(directed), **options)
        indices = sorted({indexed[0].index(zone, "zone") for zone in zones})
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
        self._turns: _Turned | None = None
        ends, columns = [plain(tails), plain(heads)], map(plain, scaled.columns)
        with within_63_bits(scaled.units, _TOO_DEAR):
            self._core = _core.Graph(
                self.num_nodes, ends, columns, directed, zones, scaled.units.tolerances()
            )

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
            if self._turns is None:
                self._digest = self._plain._hash(self._units, {})
            else:
                graph, rules = self._turns
                self._digest = fingerprint_with(graph.fingerprint, rules, self._units)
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

    def with_costs(
        self,
        costs: Mapping[str, Any],
        *,
        decimals: Decimals = None,
        missing: Missing = "error",
        allow_negative: bool = False,
    ) -> "Graph":
        """This graph with some objectives replaced, or added after the others. It shares all else.

        Each has a value for each edge row, or a dict for the edges that change, or on a raster a
        layer. A closed edge stays closed. The options are those of `Graph`, for these costs alone.

        >>> graph = Graph(["a", "b"], ["b", "c"], {"km": [1, 2]})
        >>> graph.with_costs({"km": {1: 5}, "toll": [0, 3]}).to_arrays()[2].tolist()
        [[1, 0], [5, 3]]
        """
        named = check_changes(self._units, costs)
        return self._like(self._plain._with_costs(named, (decimals, missing, allow_negative)))

    def without(self, edges: Any = None, nodes: Any = None) -> "Graph":
        """This graph with some edges and nodes closed. All keep their rows and ids.

        Edges are named as in `front.edges`, or as `(u, v)` for all from u to v. They may also be
        a mask of the rows. On a raster, `nodes` may be a mask, or shapely geometry in its CRS.
        """
        graph = self._plain
        closed = [] if edges is None else graph._edge_index().find_all(edges, "without")
        return self._like(graph._without(np.array(closed, np.uint32), nodes))

    def with_turns(
        self, turns: Turns | None = None, *, by_angle: ByAngle | None = None, u_turns: bool = True
    ) -> "Graph":
        """This graph with costs for turns. A path may then meet a node twice.

        Args:
            turns: Maps `(u, v, w)` to a dict of costs by objective, or to None to forbid the turn.
            by_angle: Maps an objective to a function from an array of angles to their costs, where
                `inf` forbids. Angles are in degrees: 0 is straight on, and left is positive.
            u_turns: If false, no path goes straight back to the node that it has just left.

        A new name adds an objective. The costs add to those of any earlier call.
        """
        graph = self._plain
        rules = rules_of(graph._junctions(), self.objectives, turns, by_angle, u_turns)
        new = dict.fromkeys(it.objective for it in rules if it.objective not in self.objectives)
        graph = graph._with_free(list(check_changes(self._units, new))) if new else graph
        return self._like(graph, rules)

    @property
    def _plain(self) -> "Graph":
        """The graph that holds the edges: without turns, and not prepared."""
        return self if self._turns is None else self._turns.graph

    def _like(self, graph: "Graph", more: Sequence[Rule] = ()) -> "Graph":
        """A plain `graph` with the turns of this one, and with `more`."""
        rules = (*(self._turns.rules if self._turns else ()), *more)
        return graph._with_rules(rules) if rules else graph

    def _copy(self: _Self, core: _core.Graph, units: Units) -> _Self:
        copy = object.__new__(type(self))
        for name in {*Graph.__slots__[1:], *type(self).__slots__} - {"__weakref__"}:
            setattr(copy, name, getattr(self, name))
        copy._core, copy._units, copy._digest, copy._former = core, units, None, None
        return copy

    def _edge_index(self) -> EdgeIndex:
        return EdgeIndex(self._core, self._nodes, self._edge_names, self._directed)

    def _junctions(self) -> Junctions:
        return NetworkJunctions(self._edge_index(), self._places)

    def _with_rules(self, rules: tuple[Rule, ...]) -> "Graph":
        graph = self._copy(*turned(self._core, self._units, rules, self._junctions()))
        graph._turns, graph._given = _Turned(self, rules), {}
        return graph

    def _with_free(self, names: Sequence[str]) -> "Graph":
        """With new objectives, in which no edge costs anything."""
        return self._with_costs({name: np.zeros(self.num_edges, int) for name in names})

    def _with_costs(
        self,
        costs: Mapping[str, Any],
        options: tuple[Decimals, Missing, bool] = (None, "error", False),
    ) -> "Graph":
        new, closed = scale_changes(self._edge_index(), self._units, costs, self._column, options)
        units, places = self._units.merged(new.units)
        columns = list(zip(places, map(plain, new.columns), strict=True))
        with within_63_bits(units, _TOO_DEAR):
            graph = self._copy(self._core.changed(columns, closed, units.tolerances()), units)
        graph._given = merged(self._given, new.given, places)
        return graph

    def _without(self, edges: Indices, nodes: Any) -> "Graph":
        if nodes is not None:
            is_closed, (tails, heads) = node_mask(self._nodes, nodes), self._core.ends()
            edges = np.union1d(edges, np.flatnonzero(is_closed[tails] | is_closed[heads]))
        closed, tolerances = plain(edges, np.uint32), self._units.tolerances()
        graph = self._copy(self._core.changed([], closed, tolerances), self._units)
        if isinstance(self._places, Network):
            graph._places = self._places.with_closed(closed)
        return graph

    def nearest(self, x: ArrayLike, y: ArrayLike | None = None, *, connected: bool = False) -> Any:
        """The node nearest to a place, in a graph with coordinates. Arrays give a list of nodes.

        It skips nodes with no open edge, and if `connected` those outside the largest part in which
        every node can reach every other.
        """
        if self._places is None:
            raise InputError(
                "this graph has no coordinates: they are kept from OSMnx graphs, GeoDataFrames, "
                "GraphML and rasters"
            )
        if y is None:
            raise InputError("nearest takes x and y: for shapely or GeoPandas, points.x, points.y")
        core = self._plain._core
        found = self._places.nearest(x, y, core.usable(bool(connected)), core.ends)
        return self._nodes.labels[found].tolist() if np.ndim(x) else self._nodes.label(found[0])

    def to_arrays(self) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
        """New arrays of the tails, heads and costs, in the order of the input.

        All the costs of a closed edge are `inf`. Those of turns are not listed.
        """
        costs = np.column_stack(self._plain._restored_columns())
        tails, heads = self._plain._core.ends()
        return self._nodes.labels[tails], self._nodes.labels[heads], costs

    def _cost_ranges(self) -> list[tuple[Any, Any]]:
        """The least and the greatest cost of each objective, over the edges that are not closed."""
        costs = np.column_stack(self._restored_columns())
        costs = costs[np.isfinite(costs[:, 0])]
        return [(it.min().item(), it.max().item()) if len(it) else (None, None) for it in costs.T]

    def _check_listing(self) -> None:
        """Refuses if the edges are too many to list, as those of a raster can be."""

    def _restored_columns(self) -> list[NDArray[Any]]:
        """Each objective's costs in the user's units, with `inf` at closed edges."""
        self._check_listing()
        closed = self._core.costs(0) == CLOSED
        columns = map(self._column, range(len(self.objectives)))
        return [np.where(closed, np.inf, it) for it in columns] if closed.any() else list(columns)

    def _column(self, i: int) -> NDArray[Any]:
        """One objective's costs in the user's units. Those of closed edges mean nothing."""
        return self._given[i][0] if i in self._given else restored(self._core, self._units, i)

    def _scaled_columns(self) -> list[NDArray[np.uint64]]:
        return [self._core.costs(objective) for objective in range(len(self.objectives))]

    def __contains__(self, node: object) -> bool:
        return self._nodes.find(node) is not None

    def __repr__(self) -> str:
        kind = "edges" if self._directed else "undirected edges"
        return (
            f"<Graph: {self.num_nodes:,} nodes, {self.num_edges:,} {kind}, "
            f"objectives {listing(self.objectives)}{', with turns' if self._turns else ''}>"
        )

    def __reduce_ex__(self, protocol: SupportsIndex) -> Any:
        if self._turns is None:
            return super().__reduce_ex__(protocol)
        return restore_turns, (1, *self._turns)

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


def restore_turns(version: int, graph: Graph, rules: tuple[Rule, ...]) -> Graph:
    """What the pickle of a graph with turns calls."""
    graph._check_version({"version": version}, 1)
    return graph._with_rules(rules)


def check_graph(graph: object) -> None:
    if not isinstance(graph, Graph):
        raise InputError(f"graph must be a mosp_mvh.Graph, not {advice(graph)}")
