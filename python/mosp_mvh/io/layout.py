"""Delimited text as people save it: finds the header and the delimiter from the first lines."""

import csv
import re
import warnings
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from ..errors import FormatError, InputError, InputWarning
from .text import File

# In order of preference: a comma may be a decimal mark, and a space part of a name.
_DELIMITERS = ("\t", ";", "|", ",", " ")
# Enough of a line to tell what it is, and within the limit of Python's csv module.
_ENOUGH = 100_000


class Layout(NamedTuple):
    # The lines above the header, or without one above the first row.
    skipped: int
    delimiter: str
    dialect: str = "delimited"
    header: bool = False
    first_cells: list[str] = []  # noqa: RUF012


def _split(line: str, delimiter: str) -> list[str]:
    line = line[:_ENOUGH].replace("\t", " ").strip() if delimiter == " " else line[:_ENOUGH]
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []
    return [cell.strip() for cell in cells]


def find_header(
    lines: Sequence[str],
    is_header: Callable[[list[str]], bool],
    delimiters: Collection[str] = _DELIMITERS,
) -> tuple[int, str] | None:
    """The index and delimiter of the line that names the columns.

    An edge from a node u to a node v looks like a header, so none is looked for below a row.
    """
    found = None
    for index, line in enumerate(lines):
        for delimiter in delimiters:
            cells = _split(line, delimiter)
            if len(cells) < 2 or not is_header(cells):
                continue
            filled = [cell for cell in cells if cell]
            above = [_split(other, delimiter) for other in lines[:index]]
            if any(_could_be_rows(other, filled) for other in above):
                return found
            if delimiter != " ":
                return index, delimiter
            # It may be a title, such as "Roads from Bern to Chur", above the real header.
            found = index, delimiter
    return found


def _could_be_rows(above: list[str], below: list[str]) -> bool:
    """Whether two lines have one width, and the lower has nothing but nodes and numbers."""
    same_width = sum(map(bool, above)) == len(below) and not above[0].startswith("#")
    return same_width and all(re.match(r"[-+.]?[0-9]", cell) for cell in below[2:])


def _find_first_row(
    lines: Sequence[str], least: int, delimiters: Collection[str]
) -> tuple[int, str]:
    """Without a header: the delimiter that splits most lines, and the first line that it splits."""

    def split_by(delimiter: str) -> list[int]:
        filled = (sum(map(bool, _split(line, delimiter))) for line in lines)
        return [i for i, count in enumerate(filled) if count >= least and lines[i][0] != "#"]

    # A title has spaces too, so they must do much better to win.
    handicap = 2.5 if any(map(str.isalpha, "".join(lines))) else 1
    best = max(delimiters, key=lambda each: len(split_by(each)) / (handicap if each == " " else 1))
    filled = [i for i, line in enumerate(lines) if any(_split(line, best))]
    return [*split_by(best), *filled, 0][0], best


def find_layout(
    path: File,
    head: Sequence[str],
    is_header: Callable[[list[str]], bool],
    least: int,
    delimiter: str | None,
) -> Layout:
    """The table begins at its header, or without one at the first line with `least` cells."""
    if delimiter is not None and (
        not isinstance(delimiter, str) or len(delimiter) != 1 or delimiter in '"\r\n\0'
    ):
        raise InputError(f"delimiter must be one character, not {delimiter!r}")
    delimiters = _DELIMITERS if delimiter is None else (delimiter,)
    header = find_header(head, is_header, delimiters)
    skipped, delimiter = header or _find_first_row(head, least, delimiters)
    if header is None:
        _check_title(path, head[:skipped])
    first = _split(head[skipped], delimiter) if head else []
    return Layout(skipped, delimiter, header=header is not None, first_cells=first)


def _check_title(path: File, skipped: Sequence[str]) -> None:
    """A line above the rows that has only numbers is a damaged row. Any other may be one too."""
    for number, line in enumerate(skipped, 1):
        if re.fullmatch(r"[\W\d]*\d[\W\d]*", line) and line[0] != "#":
            raise FormatError.at(path, number, f"{line.strip()[:60]!r} has too few cells")
        if re.search(r"\w", line) and line[0] != "#":
            message = f"{path}, line {number}: {line.strip()[:60]!r} is skipped as a title"
            warnings.warn(message, InputWarning, stacklevel=4)
