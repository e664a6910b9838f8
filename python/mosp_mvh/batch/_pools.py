"""Where the tasks of a batch run: threads, another executor's processes, or a Dask cluster."""

import hashlib
import pickle
import tempfile
import threading
from collections import OrderedDict
from collections.abc import Sequence
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from .._base.limits import available_cores, check_count, default_memory_limit
from ..errors import InputError
from ._dask import Cluster
from ._worker import Pool, Task, Worker


def open_pool(stack: ExitStack, workers: int | None, executor: Any, queries: int) -> Pool:
    """A pool that lasts as long as `stack`. The user's executor is left running."""
    workers = None if workers is None else check_count("workers", workers)
    if hasattr(executor, "nthreads") and hasattr(executor, "scatter"):
        return Cluster(stack, executor, workers, queries)
    size = int(workers or getattr(executor, "_max_workers", None) or available_cores())
    # Tasks in waiting keep workers busy, but an executor with more than `workers` would run them.
    capacity = size if workers and executor is not None else 2 * size
    at_once = max(min(size, queries), 1)
    if executor is None:
        executor = stack.enter_context(ThreadPoolExecutor(size, "mosp-mvh"))
    if isinstance(executor, ThreadPoolExecutor):
        return _Threads(stack, executor, capacity, at_once)
    if callable(getattr(executor, "submit", None)):
        return _Processes(stack, executor, capacity, at_once)
    raise InputError(
        "executor must be a concurrent.futures executor or a Dask Client, "
        f"not {type(executor).__name__}"
    )


class _Local:
    """`at_once` searches share this machine's memory."""

    def __init__(self, executor: Executor, capacity: int, at_once: int) -> None:
        self._executor, self._capacity, self._at_once = executor, capacity, at_once

    def capacity(self) -> int:
        return self._capacity

    def cancel(self, futures: list[Any]) -> None:
        for future in futures:
            future.cancel()


class _Threads(_Local):
    def __init__(self, stack: ExitStack, executor: Executor, capacity: int, at_once: int) -> None:
        super().__init__(executor, capacity, at_once)
        self._abandoned = threading.Event()
        stack.callback(self._abandoned.set)

    def _check(self, *_progress: object) -> None:
        if self._abandoned.is_set():
            raise CancelledError

    def share(self, item: object) -> object:
        return item

    def submit(self, task: Task, shared: Sequence[Any], *arguments: Any) -> Future[Any]:
        worker = Worker(default_memory_limit(self._at_once), self._check)
        return self._executor.submit(task, *shared, *arguments, worker)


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


class _Processes(_Local):
    """An executor cannot address one worker, so workers fetch what they lack and keep it."""

    def __init__(self, stack: ExitStack, executor: Executor, capacity: int, at_once: int) -> None:
        super().__init__(executor, capacity, at_once)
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
            call = self._executor.submit(_run_in_process, task, parcels, arguments, self._at_once)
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


# In a worker: the graph of the current batch, and its last few heuristics. With each, whether it
# came from a file.
_UNPACKED: OrderedDict[bytes, tuple[object, bool]] = OrderedDict()
_KEPT = 4
_UNPACKING = threading.Lock()


def _unpack(digest: bytes, source: str | bytes) -> tuple[object, bool]:
    with _UNPACKING:
        if digest not in _UNPACKED:
            data = source if isinstance(source, bytes) else b""
            if isinstance(source, str):
                with suppress(OSError):
                    data = Path(source).read_bytes()
            if hashlib.sha256(data).digest() != digest:
                raise _OtherMachineError
            _UNPACKED[digest] = pickle.loads(data), isinstance(source, str)
        _UNPACKED.move_to_end(digest)
        if len(_UNPACKED) > _KEPT:
            _UNPACKED.popitem(last=False)
        return _UNPACKED[digest]


def _run_in_process(
    task: Task, parcels: Sequence[tuple[bytes, str | bytes]], arguments: Sequence[Any], at_once: int
) -> Any:
    shared, from_files = zip(*(_unpack(*parcel) for parcel in parcels), strict=True)
    source = parcels[0][1]

    def check(*_progress: object) -> None:
        """A batch deletes its files when it ends."""
        if from_files[0] and isinstance(source, str) and not Path(source).exists():
            raise CancelledError

    return task(*shared, *arguments, Worker(default_memory_limit(at_once), check))
