"""A Dask cluster as a pool. Its workers come and go, and its scheduler may too."""

import contextlib
import math
import pickle
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError
from typing import Any

from .._base.extras import require
from .._base.limits import available_cores, default_memory_limit
from ._worker import Task, Worker

# In seconds: how often the workers are counted, and how long the scheduler may be silent.
_RECOUNT = 0.5
_PATIENCE = 60
_GONE = ("closing", "closed", "failed")


class ClusterError(ConnectionError):
    """The cluster cannot finish the batch."""


class Cluster:
    def __init__(
        self, stack: contextlib.ExitStack, client: Any, workers: int | None, queries: int
    ) -> None:
        self._client, self._workers, self._queries = client, workers, queries
        self._address = getattr(client.scheduler, "address", "its address")
        self._threads, self._counted = 0, -math.inf
        stack.enter_context(self._one_message())

    @contextlib.contextmanager
    def _one_message(self) -> Iterator[None]:
        import asyncio  # slow to import, and Dask has done so

        try:
            yield
        except require("distributed", "dask").KilledWorker as error:
            raise ClusterError(
                "a query ended every Dask worker that tried it: they may lack memory, so set a "
                "memory limit"
            ) from error
        except Exception as error:
            cut = isinstance(error, OSError | CancelledError | asyncio.TimeoutError)
            if not cut and self._client.status == "running":
                raise
            raise self._lost() from error

    def _lost(self) -> ClusterError:
        return ClusterError(f"the Dask scheduler at {self._address} was lost, or dropped the batch")

    def capacity(self) -> int:
        if self._client.status != "running":
            raise self._lost()
        if time.monotonic() > self._counted + _RECOUNT:
            self._threads = sum(self._client.nthreads(callback_timeout=_PATIENCE).values())
            self._counted = time.monotonic()
        return self._workers or 2 * max(self._threads, 1)

    def share(self, item: object) -> Any:
        # Scattered data dies with its worker. The result of a task can be computed again.
        return self._client.submit(pickle.loads, pickle.dumps(item), pure=False)

    def submit(self, task: Task, shared: Sequence[Any], *arguments: Any) -> Any:
        at_once = min(self._workers or self._queries, self._queries)
        return self._client.submit(_run, task, at_once, *shared, *arguments, pure=False)

    def cancel(self, futures: list[Any]) -> None:
        # Releasing needs no answer, which a lost scheduler would never give.
        for future in futures:
            future.release()


def _run(task: Task, at_once: int, *arguments: Any) -> Any:
    distributed = require("distributed", "dask")
    worker = distributed.get_worker()
    state = worker.state.tasks.get(worker.get_current_task())

    def check(*_progress: object) -> None:
        """Dask cannot stop a thread: it only marks the task that nobody waits for any more."""
        if state is None or state.state == "cancelled" or worker.status.name in _GONE:
            raise distributed.Reschedule  # not an error, in case it is wanted again by now

    threads = worker.state.nthreads
    # Other workers may share this machine.
    limit = default_memory_limit(min(max(available_cores(), threads), at_once))
    if worker.memory_manager.memory_limit:  # above most of this, Dask restarts the worker
        limit = min(limit, worker.memory_manager.memory_limit / 2 / min(threads, at_once))
    return task(*arguments, Worker(limit, check))
