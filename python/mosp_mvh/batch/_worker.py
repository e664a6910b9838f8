"""What a batch asks of a pool, and what a pool gives to each task."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

Task = Callable[..., Any]


@dataclass(frozen=True)
class Worker:
    """What a task may use of the place where it runs."""

    memory_limit: float
    # Raises once the batch has been abandoned.
    check: Callable[..., None] | None = None


class Pool(Protocol):
    def capacity(self) -> int:
        """How many tasks should be under way now."""

    def share(self, item: object) -> Any:
        """Makes a large object available to the workers once."""

    def submit(self, task: Task, shared: Sequence[Any], *arguments: Any) -> Any:
        """The future of `task(*shared, *arguments, worker)`."""

    def cancel(self, futures: list[Any]) -> None: ...
