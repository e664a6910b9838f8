"""`solve` and `solve_from`."""

import dataclasses
import warnings
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._costs import check_eps, per_objective
from ._limits import check_limits, make_limits
from ._paths import Paths
from ._progress import search_progress
from .errors import HeuristicError, IncompleteFrontWarning, InputError, UnknownNodeError, listing
from .front import ParetoFront, Stats
from .graph import Graph, check_graph
from .heuristic import Eps, Heuristic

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

    def run(self, ends: tuple[int, int | None], report: Report | None) -> "_Found":
        limits = make_limits(self.time_limit, self.memory_limit, report)
        found = _core.solve(self.graph._core, ends, self.options, limits)
        tree = (found["steps"], found["hops"], found["leaves"], found["backward"])
        paths = Paths(*tree, self.graph._nodes.labels, self.graph._edge_names)
        costs = found["costs"].reshape(-1, len(self.graph.objectives))
        return _Found(self.graph, ends[0], costs, paths, Stats(**found["stats"]))


@dataclass(frozen=True)
class _Found:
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


def _warn_if_stopped(found: _Found) -> None:
    if found.stats.stopped_by is not None:
        message = (
            f"{found.stats.stopped_by} stopped the search after {len(found.costs):,} solutions: "
            "the front is incomplete. Raise the limit, or narrow the search with eps or max_costs"
        )
        warnings.warn(message, IncompleteFrontWarning, stacklevel=3)


def solve(
    graph: Graph,
    start: Hashable,
    goal: Hashable,
    *,
    algorithm: str = "auto",
    heuristic: Heuristic | None = None,
    eps: Eps | None = None,
    max_costs: MaxCosts | None = None,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    progress: bool = False,
) -> ParetoFront:
    """Finds one path from `start` to `goal` for each Pareto-optimal cost.

    Args:
        algorithm: One of `ALGORITHMS`. All but "apex" give the same front.
        heuristic: Replaces the algorithm's own. It must be for this graph and goal.
        eps: Asks for an approximate front: each Pareto-optimal cost c then has a returned path
            that costs at most (1 + eps) c. One number, or one an objective.
        max_costs: Upper bounds: one an objective with None for no bound, or a dict by name.
        time_limit: In seconds.
        memory_limit: In bytes. By default, a safe share of what is available.
        progress: Shows solutions, labels and time while a long search runs.

    An unreachable goal gives an empty front. At a limit the solutions found so far are returned,
    with `complete` false and an `IncompleteFrontWarning`.

    >>> graph = Graph([0, 0, 1], [2, 1, 2], [[1, 9], [2, 1], [2, 1]])
    >>> [(cost, path) for cost, path in solve(graph, 0, 2)]
    [((1, 9), [0, 2]), ((4, 2), [0, 1, 2])]
    """
    request = Request.check(graph, algorithm, heuristic, eps, max_costs, time_limit, memory_limit)
    ends = request.locate(start, goal)
    with search_progress(progress) as report:
        found = request.run(ends, report)
    _warn_if_stopped(found)
    return found.front(ends[1])


def solve_from(
    graph: Graph, start: Hashable, *, progress: bool = False, **options: Any
) -> Mapping[Any, ParetoFront]:
    """The front from `start` to every node, from one search. An unreachable node's is empty.

    The options are those of `solve`, but for `heuristic`, which needs a goal. Without a
    heuristic the exact algorithms are all NAMOA*dr, and `stats.algorithm` says so.
    """
    request = Request.check(graph, **options)
    if request.heuristic is not None:
        raise HeuristicError("solve_from takes no heuristic: a heuristic leads to one goal")
    with search_progress(progress) as report:
        found = request.run((graph._nodes.index(start, "start"), None), report)
    _warn_if_stopped(found)
    return _Fronts(found)


class _MissingNodeError(UnknownNodeError, KeyError):
    """A `KeyError`, as a mapping must raise."""


class _Fronts(Mapping[Any, ParetoFront]):
    """Makes a node's front when it is asked for."""

    def __init__(self, found: _Found) -> None:
        self._found = found
        self._groups: tuple[NDArray[Any], NDArray[Any]] | None = None

    def __getitem__(self, node: Hashable) -> ParetoFront:
        try:
            index = self._found.graph._nodes.index(node)
        except UnknownNodeError as error:
            raise _MissingNodeError(*error.args) from None
        if self._groups is None:
            nodes = self._found.paths.last_nodes()
            counts = np.bincount(nodes, minlength=len(self))
            self._groups = np.argsort(nodes, kind="stable"), np.concatenate([[0], counts.cumsum()])
        rows, first = self._groups
        return self._found.front(index, rows[first[index] : first[index + 1]])

    def __iter__(self) -> Iterator[Any]:
        return iter(self._found.graph.nodes)

    def __len__(self) -> int:
        return self._found.graph.num_nodes

    def __repr__(self) -> str:
        return f"<fronts of {len(self):,} nodes, with {len(self._found.costs):,} solutions>"
