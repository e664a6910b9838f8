"""Many queries on one graph."""

import dataclasses
import queue
import warnings
from collections import deque
from collections.abc import Generator, Iterable, Mapping
from contextlib import ExitStack, closing, suppress
from typing import Any

from .. import _core
from .._base.limits import make_limits
from .._base.progress import batch_progress
from ..errors import IncompleteFrontWarning, InputError, LimitError
from ..front import ParetoFront
from ..graph import Graph
from ..heuristic import Heuristic, from_arrays
from ..prepared import hierarchy_of
from ..search import Request, shortfall
from ..search._found import End
from ._pools import open_pool
from ._preparing import prepared_if_it_pays
from ._queries import each_query
from ._worker import Pool, Worker

Ends = tuple[End, End]
# By query, the fields of the batch's request that it replaces.
Own = Mapping[int, dict[str, Any]]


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


def as_completed(
    request: Request,
    ends: Mapping[int, Ends],
    workers: int | None,
    executor: Any,
    progress: bool,
    own: Own | None = None,
) -> Generator[tuple[int, ParetoFront], None, None]:
    """Yields each query's number and front as it ends. Closing it abandons the rest."""
    with ExitStack() as stack:
        request = prepared_if_it_pays(request, list(ends.values()), workers, progress)
        count = stack.enter_context(batch_progress(progress, len(ends)))
        pool = open_pool(stack, workers, executor, len(ends))
        schedule = _Schedule(pool, request, ends, own or {})
        stack.callback(schedule.cancel)
        while schedule.fill():
            if (result := schedule.take()) is not None:
                count(1)
                yield result


class _Schedule:
    """Keeps the workers busy, with only a few shared heuristics alive at a time."""

    def __init__(self, pool: Pool, request: Request, ends: Mapping[int, Ends], own: Own) -> None:
        self._pool, self._ends, self._own, self._request = pool, ends, own, pool.share(request)
        by_goal: dict[Any, list[int]] = {}
        for index, (start, goal) in ends.items():
            alone = own.get(index) or isinstance(start, tuple) or isinstance(goal, tuple)
            by_goal.setdefault((index,) if alone else goal, []).append(index)
        prepared = request.can_use_hierarchy and hierarchy_of(request.graph) is not None
        self._builds = request.heuristic is None and not prepared
        self._groups = deque(by_goal.values())
        # Queries that can start, each with the heuristic that it shares, if any.
        self._ready: deque[tuple[int, list[Any]]] = deque()
        # By task: the query that it solves, or the queries that it builds a heuristic for.
        self._running: dict[Any, int | list[int]] = {}
        self._done: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def _start(self, owner: int | list[int], future: Any) -> None:
        self._running[future] = owner
        future.add_done_callback(self._done.put)

    def fill(self) -> bool:
        """Starts tasks, and says whether any is running."""
        capacity = self._pool.capacity()
        while len(self._running) < capacity and (self._ready or self._groups):
            if self._ready:
                index, heuristic = self._ready.popleft()
                shared = [self._request, *heuristic]
                task = _solve_shared if heuristic else _solve
                query = self._ends[index], self._own.get(index, {})
                self._start(index, self._pool.submit(task, shared, *query))
            elif len(group := self._groups.popleft()) > 1 and self._builds:
                starts, goal = [self._ends[index][0] for index in group], self._ends[group[0]][1]
                self._start(group, self._pool.submit(_build, [self._request], starts, goal))
            else:
                self._ready.extend((index, []) for index in group)
        return bool(self._running)

    def take(self) -> tuple[int, ParetoFront] | None:
        """Waits a moment for a task to end: on Windows, Ctrl-C cannot break an endless wait."""
        try:
            future = self._done.get(timeout=0.1)
        except queue.Empty:
            return None
        owner, result = self._running.pop(future), future.result()
        if isinstance(owner, int):
            return owner, result
        heuristic = [] if result is None else [self._pool.share(result)]
        self._ready.extend((index, heuristic) for index in owner)
        return None

    def cancel(self) -> None:
        self._pool.cancel(list(self._running))


class _Shared:
    """A heuristic that travels without its graph, which the workers already have."""

    def __init__(self, core: _core.Heuristic | None, arrays: Any = None) -> None:
        self._core, self._arrays = core, arrays

    def __reduce__(self) -> tuple[Any, ...]:
        arrays = self._arrays if self._core is None else (self._core.ends, *self._core.export())
        return _Shared, (None, arrays)

    def on(self, graph: Graph) -> Heuristic:
        if self._core is None:
            self._core = from_arrays(graph, *self._arrays)._core
        return Heuristic(graph, self._core)


def _within(request: Request, worker: Worker) -> Request:
    if request.memory_limit is not None:
        return request
    return dataclasses.replace(request, memory_limit=worker.memory_limit)


def _build(request: Request, starts: list[int], goal: int, worker: Worker) -> _Shared | None:
    request = _within(request, worker)
    limits = make_limits(request.time_limit, request.memory_limit, worker.check)
    # At a limit, each query goes on with a heuristic and limits of its own.
    with suppress(LimitError):
        query = request.query([(start, []) for start in starts], [(goal, [])])
        core = _core.Heuristic.shared(request.graph._core, query, limits)
        if core is not None:
            return _Shared(core)
    return None


def _solve(request: Request, ends: Ends, own: dict[str, Any], worker: Worker) -> ParetoFront:
    request = dataclasses.replace(request, **own) if own else request
    return _within(request, worker).solve(ends, 1, worker.check)


def _solve_shared(
    request: Request, shared: _Shared, ends: Ends, own: dict[str, Any], worker: Worker
) -> ParetoFront:
    return _solve(request, ends, {**own, "heuristic": shared.on(request.graph)}, worker)
