"""`solve`, `solve_from` and `solve_states`."""

import warnings
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from .._base.limits import check_workers
from .._base.progress import search_progress
from ..errors import HeuristicError, IncompleteFrontWarning, InputError
from ..front import ParetoFront
from ..graph import Graph
from ..heuristic import Eps, Heuristic
from ._everywhere import Fronts
from ._found import Found
from ._request import ALGORITHMS, MaxCosts, Report, Request
from ._routing import DEFAULT_OVERLAP
from ._shortfall import shortfall
from ._states import solve_states
from ._weights import Minimize

__all__ = [
    "ALGORITHMS",
    "MaxCosts",
    "Minimize",
    "Report",
    "Request",
    "shortfall",
    "solve",
    "solve_from",
    "solve_states",
]

# The names in the pickles of release 0.1.
_Found, _Fronts = Found, Fronts


def solve(
    graph: Graph,
    start: Hashable | Iterable[Hashable],
    goal: Hashable | Iterable[Hashable],
    *,
    algorithm: str = "auto",
    heuristic: Heuristic | None = None,
    eps: Eps | None = None,
    max_solutions: int | None = None,
    anytime: bool = False,
    max_costs: MaxCosts | None = None,
    minimize: Minimize | None = None,
    alternatives: int | None = None,
    max_overlap: float = DEFAULT_OVERLAP,
    via: Iterable[Hashable] | None = None,
    bottleneck: Sequence[str] | str | None = None,
    max_detour: MaxCosts | None = None,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    workers: int | None = None,
    progress: bool = False,
) -> ParetoFront:
    """Finds one path from `start` to `goal` for each Pareto-optimal cost.

    Args:
        start, goal: A node, or a list or set for any of several. A tuple is a node's label.
        algorithm: One of `ALGORITHMS`. All but "apex" give the same front.
        heuristic: Replaces the algorithm's own. It must be for this graph and goal.
        eps: Asks for fewer routes: each Pareto-optimal cost c then has a returned path that costs
            at most (1 + eps) c. One number, or one an objective.
        max_solutions: Asks for at most this many routes, which cover the front best.
        anytime: Covers the whole front coarsely first, and refines that until a limit is met.
        max_costs: Upper bounds: one an objective with None for no bound, or a dict by name.
        minimize: Asks for the one route within `max_costs` that is least in this objective, or in
            a sum with these weights. With `eps` it is within that factor of the least.
        alternatives: Asks for at most this many routes that really differ: the best in the first
            objective, one near the best in each other, and then those that add most trade-off.
        max_overlap: The share of such a further route that may run along another.
        via: Nodes to pass in order. A route may then meet a node twice.
        bottleneck: The objectives that count a route's dearest edge, and not the sum.
        max_detour: Like `max_costs`, but as shares above the least costs: 0.2 allows 20% more.
        time_limit: In seconds.
        memory_limit: In bytes. By default, a safe share of what is available.
        workers: The threads that a hard query may use under "auto". By default, one a core.
        progress: Shows solutions, labels and time while a long search runs.

    An unreachable goal gives an empty front. At a limit the solutions found so far are returned,
    with `complete` false and an `IncompleteFrontWarning`. `front.eps` says how well any front
    covers the exact one.

    >>> graph = Graph([0, 0, 1], [2, 1, 2], [[1, 9], [2, 1], [2, 1]])
    >>> [(cost, path) for cost, path in solve(graph, 0, 2)]
    [((1, 9), [0, 2]), ((4, 2), [0, 1, 2])]
    """
    request = Request.check(
        *(graph, algorithm, heuristic, eps, max_costs, time_limit, memory_limit),
        *(max_solutions, anytime, minimize),
        alternatives,
        max_overlap,
        via,
        bottleneck,
        max_detour,
    )
    ends, threads = request.locate(start, goal), check_workers(workers)
    if progress:
        with search_progress(progress) as report:
            front = request.solve(ends, threads, report)
    else:
        front = request.solve(ends, threads, None)
    if (message := shortfall(request, front)) is not None:
        warnings.warn(message, IncompleteFrontWarning, stacklevel=2)
    return front


def solve_from(
    graph: Graph, start: Hashable, *, progress: bool = False, **options: Any
) -> Mapping[Any, ParetoFront]:
    """The front from `start` to every node, from one search. An unreachable node's is empty.

    The options are those of `solve`, but for those that need a goal: `heuristic`, `anytime`,
    `minimize`, `alternatives`, `via`, `bottleneck` and `max_detour`. Without a heuristic the exact
    algorithms are all NAMOA*dr, on one thread.
    """
    check_workers(options.pop("workers", None))
    request = Request.check(graph, **options)
    if request.heuristic is not None:
        raise HeuristicError("solve_from takes no heuristic: a heuristic leads to one goal")
    if request.anytime or request.minimize is not None:
        raise InputError(
            "solve_from takes neither anytime nor minimize, whose bounds lead to one goal: "
            "use eps, or best() on a node's front"
        )
    for name, given in request.routing._asdict().items():
        if given:
            raise InputError(
                f"solve_from does not take {name}, which is worked out for one goal at a time: "
                "use solve_many or cost_matrix"
            )
    if isinstance(start, list | set):
        raise InputError("solve_from takes one start: for several, give solve a list")
    with search_progress(progress) as report:
        found = request.solve_from(graph._nodes.index(start, "start"), report)
    if found.stats.stopped_by is not None:
        message = (
            f"{found.stats.stopped_by} stopped the search after {len(found.costs):,} solutions: "
            "the fronts are incomplete. Raise the limit, or narrow the search with eps or max_costs"
        )
        warnings.warn(message, IncompleteFrontWarning, stacklevel=2)
    return Fronts(found, request.max_solutions)
