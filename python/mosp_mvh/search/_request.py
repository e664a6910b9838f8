"""The options of a search on their way to the engine, and its answer on the way back."""

import dataclasses
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.limits import check_limits, make_limits
from ..errors import HeuristicError, InputError, listing
from ..front import ParetoFront, Stats
from ..front._paths import Paths
from ..graph import Graph, check_graph
from ..graph._objectives import check_eps, per_objective
from ..graph._units import Units, engine_bounds
from ..heuristic import Eps, Heuristic

ALGORITHMS = ("auto", "l-namoa-dr-mvh", "namoa-dr-mvh", "namoa-dr", "namoa", "apex")

MaxCosts = Sequence[float | None] | Mapping[str, float | None]
Report = Callable[[int, int], object]


@dataclass(frozen=True)
class Request:
    """The options of a search, checked and in the engine's units."""

    graph: Graph
    algorithm: str
    heuristic: Heuristic | None
    eps: list[float]
    max_costs: list[Any]
    time_limit: float | None
    memory_limit: float | None
    # `max_costs` in steps.
    bounds: list[int | None]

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
        **unknown: object,
    ) -> "Request":
        if unknown:
            known = [field.name for field in dataclasses.fields(cls)][1:-1]
            raise TypeError(f"unknown option {listing(unknown)}; there are {listing(known)}")
        check_graph(graph)
        check_limits(time_limit, memory_limit)
        if algorithm not in ALGORITHMS:
            raise InputError(f"unknown algorithm {algorithm!r}; there are {listing(ALGORITHMS)}")
        if heuristic is not None:
            if not isinstance(heuristic, Heuristic):
                raise HeuristicError(
                    f"heuristic must be a Heuristic, not {type(heuristic).__name__}: "
                    "see ideal_point, apex_mvh and Heuristic.from_dict"
                )
            if heuristic.graph is not graph and heuristic.graph.fingerprint != graph.fingerprint:
                raise HeuristicError("the heuristic was built for another graph")
        names = graph.objectives
        each_eps = [] if eps is None else check_eps(names, eps)
        if signed := [names[i] for i in graph._units.potentials if each_eps and each_eps[i]]:
            raise InputError(
                f"eps is a share of a cost, which means nothing where costs can be negative, as in "
                f"{signed[0]!r}: give it for the other objectives alone, as a dict by name"
            )
        given = [] if max_costs is None else per_objective(names, max_costs, "max_costs", None)
        bounds = [graph._units.bound(objective, value) for objective, value in enumerate(given)]
        return cls(graph, algorithm, heuristic, each_eps, given, time_limit, memory_limit, bounds)

    def locate(self, start: Hashable, goal: Hashable) -> tuple[int, int]:
        """The indices of a query, which the heuristic must be valid for."""
        ends = self.graph._nodes.index(start, "start"), self.graph._nodes.index(goal, "goal")
        if (h := self.heuristic) is not None:
            if h._core.ends[1] != ends[1]:
                raise HeuristicError(f"the heuristic is for the goal {h.goal!r}, not {goal!r}")
            if h._core.ends[0] not in (None, ends[0]):
                raise HeuristicError(
                    f"the heuristic is query-directed: valid for the start {h.start!r} only, "
                    f"not {start!r}"
                )
        return ends

    @property
    def options(self) -> tuple[str, _core.Heuristic | None, list[float], list[int]]:
        heuristic = None if self.heuristic is None else self.heuristic._core
        # With negative costs the bounds depend on the query.
        bounds = [] if self.graph._units.potentials else engine_bounds(self.bounds, {})
        return self.algorithm, heuristic, self.eps, bounds or []

    def run(self, ends: tuple[int, int | None], report: Report | None) -> "Found":
        limits = make_limits(self.time_limit, self.memory_limit, report)
        units, (start, goal), options = self.graph._units, ends, self.options
        if units.potentials and goal is not None:
            # A bound that nothing can meet is left to `Found`.
            bounds = engine_bounds(self.bounds, units.offsets(start, goal))
            options = (*options[:3], [0] * len(self.bounds) if bounds is None else bounds)
        found = _core.solve(self.graph._core, ends, options, limits)
        tree = (found["steps"], found["hops"], found["leaves"], found["backward"])
        paths = Paths(*tree, self.graph._nodes.labels, self.graph._edge_names)
        costs = found["costs"].reshape(-1, len(self.graph.objectives))
        return Found(self.graph, ends[0], costs, paths, Stats(**found["stats"]), units, self.bounds)


@dataclass(frozen=True)
class Found:
    """What the engine returned, with its costs still scaled."""

    graph: Graph
    start: int
    costs: NDArray[np.uint64]
    paths: Paths
    stats: Stats
    units: Units
    bounds: list[int | None]

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "units" not in state:  # pickled by release 0.1
            state = {**state, "units": state["graph"]._former.units, "bounds": []}
        self.__dict__.update(state)

    def front(self, goal: int, rows: NDArray[Any] | slice = slice(None)) -> ParetoFront:
        scaled, leaves = self.costs[rows], self.paths.leaves[rows]
        offsets = self.units.offsets(self.start, goal)
        if offsets and self.bounds:
            bounds = engine_bounds(self.bounds, offsets) or [-1]
            within = (scaled.view(np.int64) <= np.array(bounds)).all(axis=1)
            scaled, leaves = scaled[within], leaves[within]
        costs = self.units.restore(scaled.ravel(), offsets)
        label, paths = self.graph._nodes.label, dataclasses.replace(self.paths, leaves=leaves)
        ends = label(self.start), label(goal)
        return ParetoFront(
            *ends, self.graph.objectives, costs, self.stats, paths, self.graph._places
        )
