"""`solve` and `solve_from`."""

import warnings
from collections.abc import Hashable, Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.progress import search_progress
from ..errors import HeuristicError, IncompleteFrontWarning, UnknownNodeError
from ..front import ParetoFront
from ..graph import Graph
from ..heuristic import Eps, Heuristic
from ._request import ALGORITHMS, Found, MaxCosts, Report, Request

__all__ = ["ALGORITHMS", "MaxCosts", "Report", "Request", "solve", "solve_from"]

# The name in older pickles of `solve_from`'s result.
_Found = Found


def _warn_if_stopped(found: Found) -> None:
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

    def __init__(self, found: Found) -> None:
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
