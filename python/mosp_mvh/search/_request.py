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
from ..graph._costs import check_eps, per_objective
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
    max_costs: list[int]
    time_limit: float | None
    memory_limit: float | None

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
            known = [field.name for field in dataclasses.fields(cls)][1:]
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
        given = [] if max_costs is None else per_objective(names, max_costs, "max_costs", None)
        bounds = [graph._units.bound(objective, value) for objective, value in enumerate(given)]
        return cls(graph, algorithm, heuristic, each_eps, bounds, time_limit, memory_limit)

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
        return self.algorithm, heuristic, self.eps, self.max_costs

    def run(self, ends: tuple[int, int | None], report: Report | None) -> "Found":
        limits = make_limits(self.time_limit, self.memory_limit, report)
        found = _core.solve(self.graph._core, ends, self.options, limits)
        tree = (found["steps"], found["hops"], found["leaves"], found["backward"])
        paths = Paths(*tree, self.graph._nodes.labels, self.graph._edge_names)
        costs = found["costs"].reshape(-1, len(self.graph.objectives))
        return Found(self.graph, ends[0], costs, paths, Stats(**found["stats"]))


@dataclass(frozen=True)
class Found:
    """What the engine returned, with its costs still scaled."""

    graph: Graph
    start: int
    costs: NDArray[np.uint64]
    paths: Paths
    stats: Stats

    def front(self, goal: int, rows: NDArray[Any] | slice = slice(None)) -> ParetoFront:
        scaled, leaves = self.costs[rows], self.paths.leaves[rows]
        costs = self.graph._units.restore(scaled.ravel())
        if costs.dtype.kind == "f" and _rounding_made_ties(scaled, costs):
            # Non-negative floats order as their bits do.
            kept = _core.nondominated(costs.ravel().view(np.uint64), costs.shape[1])
            costs, leaves = costs[kept], leaves[kept]
        label, paths = self.graph._nodes.label, dataclasses.replace(self.paths, leaves=leaves)
        ends = label(self.start), label(goal)
        return ParetoFront(*ends, self.graph.objectives, costs, self.stats, paths)


def _rounding_made_ties(scaled: NDArray[np.uint64], costs: NDArray[Any]) -> bool:
    """Whether two distinct costs became one float, which can leave a row looking dominated."""
    if not scaled.size or scaled.max() < 2**52:
        return False
    exact, rounded = np.sort(scaled, axis=0), np.sort(costs, axis=0)
    return bool(np.any((exact[1:] != exact[:-1]) & (rounded[1:] == rounded[:-1])))
