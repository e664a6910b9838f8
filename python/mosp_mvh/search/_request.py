"""The options of a search on their way to the engine."""

import inspect
from collections.abc import Callable, Mapping, Sequence, Set
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .._base.limits import check_count, check_limits, make_limits
from ..errors import HeuristicError, InputError, listing
from ..front import ParetoFront
from ..front._solutions import Asked
from ..graph import Graph, check_graph
from ..graph._objectives import check_eps, per_objective
from ..graph._units import engine_bounds
from ..heuristic import Eps, Heuristic
from ..prepared import hierarchy_of
from ._found import End, Found
from ._routing import DEFAULT_OVERLAP, NO_ROUTING, Routing
from ._weights import Minimize, Weights, whole_weights

ALGORITHMS = ("auto", "l-namoa-dr-mvh", "namoa-dr-mvh", "namoa-dr", "namoa", "apex")

MaxCosts = Sequence[float | None] | Mapping[str, float | None]
# Told the solutions, the labels and the proven eps so far.
Report = Callable[[int, int, float | None], object]
# Each node with what a path costs for using it, or with nothing.
Ends = Sequence[tuple[int, Sequence[int]]]


class Query(NamedTuple):
    """What the engine is asked."""

    starts: Ends
    goals: Ends
    algorithm: str
    heuristic: _core.Heuristic | None
    eps: list[float]
    max_costs: list[int]
    anytime: bool
    max_solutions: int | None
    minimize: Weights | None
    # By objective, what reweighting took off each path, or empty.
    offsets: list[int]
    workers: int
    via: Sequence[int]
    bottleneck: Sequence[int]
    max_detour: Sequence[tuple[int, float]]
    alternatives: tuple[int, float, int | None] | None


# Not frozen, which would take a microsecond for every few fields.
@dataclass
class Request:
    """The options of a search, checked and in the engine's units."""

    graph: Graph
    algorithm: str
    heuristic: Heuristic | None
    eps: list[float]
    max_costs: list[Any]
    time_limit: float | None
    memory_limit: float | None
    max_solutions: int | None
    anytime: bool
    minimize: Weights | None
    # `max_costs` in steps.
    bounds: list[int | None]
    routing: Routing

    @classmethod
    def check(
        cls,
        graph: Graph,
        algorithm: str = "auto",
        heuristic: Heuristic | None = None,
        eps: Eps | None = None,
        max_costs: MaxCosts | None = None,
        time_limit: float | None = None,
        memory_limit: float | None = None,
        max_solutions: int | None = None,
        anytime: bool = False,
        minimize: Minimize | None = None,
        alternatives: int | None = None,
        max_overlap: float = DEFAULT_OVERLAP,
        via: Any = None,
        bottleneck: Sequence[str] | str | None = None,
        max_detour: MaxCosts | None = None,
        **unknown: object,
    ) -> "Request":
        if unknown:
            raise TypeError(f"unknown option {listing(unknown)}; there are {listing(OPTIONS)}")
        check_graph(graph)
        check_limits(time_limit, memory_limit)
        check_algorithm(algorithm)
        if heuristic is not None:
            heuristic = _check_heuristic(heuristic, graph)
        if not isinstance(anytime, (bool, np.bool_)):
            raise InputError(f"anytime must be True or False, not {anytime!r}: see time_limit")
        if anytime and algorithm != "auto":
            raise InputError(f'"{algorithm}" has no first answer to refine: anytime needs "auto"')
        units = graph._units
        weights = None if minimize is None else whole_weights(units, minimize)
        each_eps = [] if eps is None else _check_eps(graph, eps, weights)
        given = (
            [] if max_costs is None else per_objective(units.names, max_costs, "max_costs", None)
        )
        bounds = [units.bound(objective, value) for objective, value in enumerate(given)]
        most = None if max_solutions is None else check_count("max_solutions", max_solutions)
        routing = Routing.check(graph, via, bottleneck, max_detour, alternatives, max_overlap)
        request = cls(
            *(graph, algorithm, heuristic, each_eps, given, time_limit, memory_limit),
            *(most, bool(anytime), weights, bounds, routing),
        )
        if routing is not NO_ROUTING:
            request._refuse_conflicts()
        return request

    def _refuse_conflicts(self) -> None:
        routing = self.routing
        others = {
            "eps": any(self.eps),
            "max_solutions": self.max_solutions,
            "anytime": self.anytime,
            "minimize": self.minimize,
        }
        for name, given in others.items():
            if routing.alternatives and given:
                raise InputError(
                    f"alternatives and {name} are two ways to say which routes are wanted: give "
                    "one. max_costs, max_detour, via, bottleneck and limits go with either"
                )
        if routing.bottleneck and self.anytime:
            raise InputError(
                "anytime does not go with bottleneck, whose levels are searched one after another: "
                "use eps, which skips levels"
            )
        if routing.changes_graph and self.heuristic is not None:
            raise HeuristicError(
                "a heuristic bounds the sums along any way to the goal, so it goes with neither "
                "via nor bottleneck: leave it out"
            )

    @property
    def can_use_hierarchy(self) -> bool:
        return (
            self.algorithm == "auto" and self.heuristic is None and not self.routing.changes_graph
        )

    def locate(self, start: Any, goal: Any) -> tuple[End, End]:
        """The indices of a query, which the heuristic must be valid for."""
        ends = self._end(start, "start"), self._end(goal, "goal")
        if (h := self.heuristic) is not None:
            if any(isinstance(end, tuple) for end in ends):
                raise HeuristicError("a heuristic serves one start and one goal, not a list")
            if h._core.ends[1] != ends[1]:
                raise HeuristicError(f"the heuristic is for the goal {h.goal!r}, not {goal!r}")
            if h._core.ends[0] not in (None, ends[0]):
                raise HeuristicError(
                    f"the heuristic is query-directed: valid for the start {h.start!r} only, "
                    f"not {start!r}"
                )
        return ends

    def _end(self, given: Any, role: str) -> End:
        nodes = self.graph._nodes
        if type(given) is int:
            return nodes.index(given, role)
        several = isinstance(given, (list, Set, range)) or getattr(given, "ndim", 0) > 0
        # A frozenset can be a node's label, and an array a raster's (row, column).
        if not several or (not isinstance(given, list) and nodes.find(given) is not None):
            return nodes.index(given, role)
        if not len(given):
            raise InputError(f"the list of {role}s is empty")
        return tuple(sorted({nodes.index(node, role) for node in given}))

    def query(
        self, starts: Ends, goals: Ends, offsets: Mapping[int, int] | None = None, workers: int = 1
    ) -> Query:
        """With negative costs, their bounds hold only given the `offsets` of one pair of ends."""
        bounds: list[int] = []
        if self.bounds:
            unknown = self.graph._units.potentials if offsets is None else {}
            known = [None if i in unknown else bound for i, bound in enumerate(self.bounds)]
            # A bound that nothing can meet is left to `Found`.
            bounds = engine_bounds(known, offsets or {}) or [0] * len(known)
        heuristic = None if self.heuristic is None else self.heuristic._core
        each = [offsets.get(i, 0) for i in range(len(self.graph.objectives))] if offsets else []
        return Query(
            *(starts, goals, self.algorithm, heuristic, self.eps, bounds),
            *(self.anytime, self.max_solutions, self.minimize, each, workers),
            *self.routing,
        )

    def solve(self, ends: tuple[End, End], workers: int, report: Report | None) -> ParetoFront:
        graph, limits = self.graph, make_limits(self.time_limit, self.memory_limit, report)
        starts, goals, offsets = graph._units.ends(_each(ends[0]), _each(ends[1]))
        query = self.query(starts, goals, offsets, workers)
        result = _core.solve(graph._core, hierarchy_of(graph), query, limits)
        found = Found.of(graph, ends[0], result, self.bounds)
        if self.routing is NO_ROUTING:
            return found.front(ends[1], offsets)
        via, bottleneck, _, alternatives = self.routing
        asked = Asked(alternatives is not None, tuple(map(graph._nodes.label, via)), bottleneck)
        return found.front(ends[1], offsets, None, asked)

    def solve_from(self, start: int, report: Report | None) -> Found:
        limits = make_limits(self.time_limit, self.memory_limit, report)
        result = _core.solve_from(self.graph._core, start, self.query([], []), limits)
        return Found.of(self.graph, start, result, self.bounds)


OPTIONS = tuple(inspect.signature(Request.check).parameters)[1:-1]


def check_algorithm(algorithm: str) -> None:
    if not isinstance(algorithm, str) or algorithm not in ALGORITHMS:
        raise InputError(f"unknown algorithm {algorithm!r}; there are {listing(ALGORITHMS)}")


def _each(end: End) -> tuple[int, ...]:
    return end if isinstance(end, tuple) else (end,)


def _check_heuristic(heuristic: Heuristic, graph: Graph) -> Heuristic:
    if not isinstance(heuristic, Heuristic):
        raise HeuristicError(
            f"heuristic must be a Heuristic, not {type(heuristic).__name__}: "
            "see ideal_point, apex_mvh and Heuristic.from_dict"
        )
    return heuristic._for(graph)


def _check_eps(graph: Graph, eps: Eps, weights: Weights | None) -> list[float]:
    each = check_eps(graph.objectives, eps)
    if weights is not None:  # only what is minimised is approximated
        least = min(value for value, weight in zip(each, weights[0], strict=True) if weight)
        each = [least if weight else 0.0 for weight in weights[0]]
    if signed := [graph.objectives[i] for i in graph._units.potentials if each[i]]:
        raise InputError(
            "eps is a share of a cost, which means nothing where costs can be negative, as in "
            f"{signed[0]!r}: give it for the other objectives alone, as a dict by name"
        )
    return each
