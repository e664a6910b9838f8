"""Where the tasks of a batch run: threads, another executor's processes, or a Dask cluster.

A pool has `share`, which makes a large object available to the workers once, and `submit`, which
runs `task(*shared, *arguments, worker)` on what was shared.
"""

import hashlib
import pickle
import tempfile
import threading
from collections import OrderedDict
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

from .._base.limits import available_cores, default_memory_limit
from ..errors import InputError

Task = Callable[..., Any]


@dataclass(frozen=True)
class Worker:
    """What a task may use of the place where it runs."""

    memory_limit: float
    # Raises once the batch has been abandoned.
    check: Callable[[int, int], None] | None = None


class Pool(Protocol):
    size: int

    def share(self, item: object) -> Any: ...

    def submit(self, task: Task, shared: Sequence[Any], *arguments: Any) -> Any: ...


def open_pool(stack: ExitStack, workers: int | None, executor: Any) -> Pool:
    """A pool that lasts as long as `stack`. The user's executor is left running."""
    if workers is not None and (not hasattr(workers, "__index__") or workers < 1):
        raise InputError(f"workers must be a whole number, at least 1, not {workers!r}")
    if hasattr(executor, "nthreads") and hasattr(executor, "scatter"):
        return _Cluster(executor, workers or max(sum(executor.nthreads().values()), 1))
    size = int(workers or getattr(executor, "_max_workers", None) or available_cores())
    if executor is None:
        executor = stack.enter_context(ThreadPoolExecutor(size, "mosp-mvh"))
    if isinstance(executor, ThreadPoolExecutor):
        return _Threads(stack, executor, size)
    if callable(getattr(executor, "submit", None)):
        return _Processes(stack, executor, size)
    raise InputError(
        "executor must be a concurrent.futures executor or a Dask Client, "
        f"not {type(executor).__name__}"
    )


class _Threads:
    def __init__(self, stack: ExitStack, executor: Executor, size: int) -> None:
        self.size, self._executor = size, executor
        self._abandoned = threading.Event()
        stack.callback(self._abandoned.set)

    def _check(self, _solutions: int, _labels: int) -> None:
        if self._abandoned.is_set():
            raise CancelledError

    def share(self, item: object) -> object:
        return item

    def submit(self, task: Task, shared: Sequence[Any], *arguments: Any) -> Future[Any]:
        worker = Worker(default_memory_limit(self.size), self._check)
        return self._executor.submit(task, *shared, *arguments, worker)


class _Cluster:
    def __init__(self, client: Any, size: int) -> None:
        self.size, self._client = size, client

    def share(self, item: object) -> Any:
        # Scattered data dies with its worker. The result of a task can be computed again.
        return self._client.submit(pickle.loads, pickle.dumps(item), pure=False)

    def submit(self, task: Task, shared: Sequence[Any], *arguments: Any) -> Any:
        return self._client.submit(_run_on_dask, task, *shared, *arguments, pure=False)


def _run_on_dask(task: Task, *arguments: Any) -> Any:
    from distributed import get_worker

    worker = get_worker()
    limit = default_memory_limit(max(available_cores(), worker.state.nthreads))
    if worker.memory_manager.memory_limit:  # above most of this, Dask restarts the worker
        limit = min(limit, worker.memory_manager.memory_limit / 2 / worker.state.nthreads)
    return task(*arguments, Worker(limit))


class _Parcel:
    """A pickle in a private file, which each worker on this machine reads once."""

    def __init__(self, folder: str, item: object) -> None:
        data = pickle.dumps(item)
        self.digest = hashlib.sha256(data).digest()
        handle, self.path = tempfile.mkstemp(dir=folder)
        with open(handle, "wb") as file:  # noqa: PTH123
            file.write(data)

    def __del__(self) -> None:
        Path(self.path).unlink(missing_ok=True)


class _Processes:
    """An executor cannot address one worker, so workers fetch what they lack and keep it."""

    def __init__(self, stack: ExitStack, executor: Executor, size: int) -> None:
        self.size, self._executor = size, executor
        self._folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="mosp-mvh-"))

    def share(self, item: object) -> _Parcel:
        return _Parcel(self._folder, item)

    def submit(self, task: Task, shared: Sequence[_Parcel], *arguments: Any) -> Future[Any]:
        result: Future[Any] = Future()

        def attempt(enclose: bool) -> None:
            parcels = [
                (each.digest, Path(each.path).read_bytes() if enclose else each.path)
                for each in shared
            ]
            call = self._executor.submit(_run_in_process, task, parcels, arguments, self.size)
            result.add_done_callback(lambda _: call.cancel())
            call.add_done_callback(settle)

        def settle(call: Future[Any]) -> None:
            if result.cancelled():
                return
            try:
                if isinstance(call.exception(), _OtherMachineError):
                    attempt(enclose=True)
                else:
                    result.set_result(call.result())
            except BaseException as error:
                result.set_exception(error)

        attempt(enclose=False)
        return result


class _OtherMachineError(Exception):
    """The worker cannot see a parcel's file, so the parcel must come with the task."""


# In a worker: the graph of the current batch, and its last few heuristics.
_UNPACKED: OrderedDict[bytes, object] = OrderedDict()
_KEPT = 4
_UNPACKING = threading.Lock()


def _unpack(digest: bytes, source: str | bytes) -> object:
    with _UNPACKING:
        if digest not in _UNPACKED:
            data = source if isinstance(source, bytes) else b""
            if isinstance(source, str):
                with suppress(OSError):
                    data = Path(source).read_bytes()
            if hashlib.sha256(data).digest() != digest:
                raise _OtherMachineError
            _UNPACKED[digest] = pickle.loads(data)
        _UNPACKED.move_to_end(digest)
        if len(_UNPACKED) > _KEPT:
            _UNPACKED.popitem(last=False)
        return _UNPACKED[digest]


def _run_in_process(
    task: Task, parcels: Sequence[tuple[bytes, str | bytes]], arguments: Sequence[Any], size: int
) -> Any:
    shared = [_unpack(*parcel) for parcel in parcels]
    return task(*shared, *arguments, Worker(default_memory_limit(size)))
