"""Exceptions and warnings."""

from collections.abc import Iterable
from os import PathLike


class InputError(ValueError):
    """A graph, node, cost or argument that cannot be used."""


class UnknownNodeError(InputError):
    """A node that is not in the graph."""


class HeuristicError(InputError):
    """A heuristic that is malformed, or would make a search wrong."""


class FormatError(InputError):
    """A file that cannot be read. The message begins with its name and the line."""

    @classmethod
    def at(cls, path: str | PathLike[str], line: int | None, problem: str) -> "FormatError":
        return cls(f"{path}: {problem}" if line is None else f"{path}, line {line}: {problem}")


class LimitError(RuntimeError):
    """A time or memory limit stopped work that has no partial result, such as a heuristic."""


class IncompleteFrontWarning(UserWarning):
    """A time or memory limit stopped a search, so its front lacks solutions."""


class InputWarning(UserWarning):
    """A file was read on an assumption that is worth checking."""


def listing(names: Iterable[object]) -> str:
    """The valid choices, for a message."""
    shown = [repr(name) for name in names]
    return ", ".join(shown[:40]) + (", ..." if len(shown) > 40 else "")
