"""Many queries on one graph."""

import dataclasses
import warnings
from collections.abc import Iterable, Mapping
from contextlib import closing
from typing import Any

from ..errors import IncompleteFrontWarning, InputError
from ..front import ParetoFront
from ..graph import Graph
from ..search import Request, shortfall
from ._matrix import cost_matrix
from ._queries import each_query
from ._schedule import Ends, Own, as_completed

__all__ = ["as_completed", "cost_matrix", "locate_all", "solve_many"]


def solve_many(
    graph: Graph,
    queries: Iterable[Any],
    *,
    workers: int | None = None,
    executor: Any = None,
    progress: bool = False,
    **options: Any,
) -> list[ParetoFront]:
    """The front of each `(start, goal)`, in order.

    Queries with one goal share a heuristic, and a batch that is large enough prepares the graph.

    Args:
        queries: Pairs, or a table, dicts or records, whose names say which is the start.
            A key or column with the name of an option sets that option for its query.
        workers: How many queries run at once, each on one thread. By default, one a core.
        executor: A `concurrent.futures` executor or a Dask `Client`, in place of threads.
        progress: Shows how many queries are done.
        options: Those of `solve`. The limits apply to each query on its own.
    """
    request = Request.check(graph, **options)
    ends, own = _check_all(request, queries, options)
    tasks = as_completed(request, dict(enumerate(ends)), workers, executor, progress, own)
    with closing(tasks) as done:
        fronts = dict(done)
    if stopped := sorted(index for index, front in fronts.items() if not front.complete):
        message = (
            f"a limit stopped {len(stopped):,} of {len(ends):,} queries, and their fronts are "
            f"incomplete: the first is query {stopped[0]}"
        )
        warnings.warn(message, IncompleteFrontWarning, stacklevel=2)
    if short := sorted(i for i, front in fronts.items() if front._caveat is not None):
        first = shortfall(dataclasses.replace(request, **own.get(short[0], {})), fronts[short[0]])
        message = f"in {len(short):,} of {len(ends):,} queries, such as query {short[0]}, {first}"
        warnings.warn(message, IncompleteFrontWarning, stacklevel=2)
    return [fronts[index] for index in range(len(ends))]


def locate_all(request: Request, queries: Iterable[Any]) -> list[Ends]:
    return _check_all(request, queries, {})[0]


def _check_all(
    request: Request, queries: Iterable[Any], options: Mapping[str, Any]
) -> tuple[list[Ends], Own]:
    """`options` are those that `request` was made of."""
    ends, own = [], {}
    for index, (start, goal, given) in enumerate(each_query(queries)):
        try:
            asked = Request.check(request.graph, **{**options, **given}) if given else request
            ends.append(asked.locate(start, goal))
        except InputError as error:
            raise type(error)(f"query {index}: {error}") from None
        if given:
            own[index] = {n: it for n, it in vars(asked).items() if it != getattr(request, n)}
    return ends, own
