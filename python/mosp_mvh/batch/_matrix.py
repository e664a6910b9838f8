"""`cost_matrix`."""

import dataclasses
import warnings
from collections.abc import Hashable, Iterable
from contextlib import closing
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.limits import check_workers, make_limits
from .._base.progress import batch_progress
from ..errors import IncompleteFrontWarning, InputError
from ..graph import Graph, check_graph
from ..graph._edges import as_list
from ..graph._scaling import CLOSED
from ..prepared import hierarchy_of
from ..search import MaxCosts, Minimize, Request
from ._preparing import prepared_if_it_pays
from ._schedule import as_completed

# With fewer ends than this on both sides, a query for each pair is quicker than sharing searches.
_FEWEST_SHARED = 8


def cost_matrix(
    graph: Graph,
    origins: Iterable[Hashable],
    destinations: Iterable[Hashable],
    *,
    minimize: Minimize | None = None,
    max_costs: MaxCosts | None = None,
    max_detour: MaxCosts | None = None,
    workers: int | None = None,
    progress: bool = False,
    **options: Any,
) -> NDArray[np.float64]:
    """The costs of each pair's best route, by origin, destination and objective.

    A pair with no route within the bounds has `inf`. The arguments are those of `solve`, and
    `minimize` is by default the first objective. A prepared graph shares its searches among the
    pairs. Further `options`, such as `via` or `time_limit`, make each pair a query of its own.

    >>> graph = Graph([0, 0, 1], [2, 1, 2], {"km": [4, 2, 3], "busy": [9, 1, 1]})
    >>> cost_matrix(graph, [0, 2], [2], minimize="busy", max_detour={"km": 0.25}).tolist()
    [[[5.0, 2.0]], [[0.0, 0.0]]]
    """
    check_graph(graph)
    if options.get("alternatives") is not None:
        raise InputError(
            "cost_matrix has one route for each pair: for alternatives, use solve_many"
        )
    minimize = graph.objectives[0] if minimize is None else minimize
    asked: dict[str, Any] = {"minimize": minimize, "max_costs": max_costs, "max_detour": max_detour}
    request = Request.check(graph, **asked, **options)
    if request.heuristic is not None:
        raise InputError("cost_matrix takes no heuristic: a heuristic leads to one goal")
    starts, goals = (
        [graph._nodes.index(node, role) for node in as_list(nodes, f"{role}s", "nodes")]
        for nodes, role in [(origins, "origin"), (destinations, "destination")]
    )
    shape, threads = (len(starts), len(goals), len(graph.objectives)), check_workers(workers)
    if not (starts and goals):
        return np.zeros(shape)
    request = prepared_if_it_pays(request, _Pairs(starts, goals), threads, progress)
    is_plain = request == dataclasses.replace(Request.check(graph, **asked), graph=request.graph)
    hierarchy = hierarchy_of(request.graph)
    if hierarchy and is_plain and not graph._units.potentials and max(shape[:2]) >= _FEWEST_SHARED:
        return _by_hierarchy(request, hierarchy, (starts, goals), threads, progress).reshape(shape)
    return _pair_by_pair(request, (starts, goals), threads, progress).reshape(shape)


@dataclasses.dataclass
class _Pairs:
    """Reads as the list of all pairs, which would be large."""

    starts: list[int]
    goals: list[int]

    def __len__(self) -> int:
        return len(self.starts) * len(self.goals)

    def __getitem__(self, pair: int) -> tuple[int, int]:
        row, column = divmod(pair, len(self.goals))
        return self.starts[row], self.goals[column]


def _by_hierarchy(
    request: Request,
    hierarchy: _core.Hierarchy,
    ends: tuple[list[int], list[int]],
    workers: int,
    progress: bool,
) -> NDArray[np.float64]:
    units, pairs, shown = request.graph._units, len(ends[0]) * len(ends[1]), 0
    query = request.query([(it, []) for it in ends[0]], [(it, []) for it in ends[1]], {}, workers)
    with batch_progress(progress, pairs) as count:

        def report(done: int, *_: object) -> None:
            nonlocal shown
            count(max(done - shown, 0))
            shown = max(done, shown)

        steps = _core.cost_matrix(
            request.graph._core, hierarchy, query, make_limits(None, None, report)
        )
        report(pairs)
    has_none = steps == CLOSED
    costs = units.restore(np.where(has_none, 0, steps).astype(np.uint64)).astype(np.float64)
    # On a graph that allows negative costs but has none, a bound can be below every route.
    is_shut = any(bound is not None and bound < 0 for bound in request.bounds)
    return np.where(has_none.reshape(costs.shape) | is_shut, np.inf, costs)


def _pair_by_pair(
    request: Request, ends: tuple[list[int], list[int]], workers: int, progress: bool
) -> NDArray[np.float64]:
    pairs, stopped = dict(enumerate(product(*ends))), 0
    costs = np.full((len(pairs), len(request.graph.objectives)), np.inf)
    with closing(as_completed(request, pairs, workers, None, progress)) as fronts:
        for index, front in fronts:
            stopped += not front.complete
            if len(front) or not front.complete:
                costs[index] = front.costs[0] if len(front) else np.nan
    if stopped:
        message = (
            f"a limit stopped {stopped:,} of {len(pairs):,} pairs: they have the best route that "
            "was found, or NaN if none was"
        )
        warnings.warn(message, IncompleteFrontWarning, stacklevel=3)
    return costs
