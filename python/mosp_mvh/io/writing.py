"""Writing rows of numbers as text."""

import contextlib
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from .._base.files import atomic_write
from .text import COMPRESSIONS, File

_ROWS_A_WRITE = 50_000


def write_text(path: File, parts: Iterable[str]) -> None:
    """Atomically, and compressed if `path` ends in .gz, .bz2 or .xz."""
    compression = COMPRESSIONS.get(Path(path).suffix.lower())
    with (
        atomic_write(path) as raw,
        compression[1](raw, "wb") if compression else contextlib.nullcontext(raw) as file,
    ):
        for text in parts:
            file.write(text.encode())


def rows_as_text(line: str, columns: Sequence[NDArray[Any]]) -> Iterator[str]:
    """`line` has a % field for each column."""
    for first in range(0, len(columns[0]), _ROWS_A_WRITE):
        block = (column[first : first + _ROWS_A_WRITE].tolist() for column in columns)
        yield "".join(line % row for row in zip(*block, strict=True))
