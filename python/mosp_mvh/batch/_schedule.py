"""Runs the queries of a batch on a pool, with a heuristic for those that can share one."""

import dataclasses
import queue
from collections import deque
from collections.abc import Generator, Mapping
from contextlib import ExitStack, suppress
from typing import Any

from .. import _core
from .._base.limits import make_limits
from .._base.progress import batch_progress
from ..errors import LimitError
from ..front import ParetoFront
from ..graph import Graph
from ..heuristic import Heuristic, from_arrays
from ..prepared import hierarchy_of
from ..search import Request
from ..search._found import End
from ._pools import open_pool
from ._preparing import prepared_if_it_pays
from ._worker import Pool, Worker

Ends = tuple[End, End]
# By query, the fields of the batch's request that it replaces.
Own = Mapping[int, dict[str, Any]]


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
        self._builds = (
            request.heuristic is None and not prepared and not request.routing.changes_graph
        )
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
