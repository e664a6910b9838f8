"""Delimited text as people save it: finds the header and the delimiter, and reads the cells."""

import csv
import re
import unicodedata
import warnings
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any

from numpy.typing import NDArray

from .. import _core
from ..errors import FormatError, InputError, InputWarning, listing
from .text import MAX_LINE_BYTES, File, locating

# In order of preference: a comma may be a decimal mark, and a space part of a name.
_DELIMITERS = ("\t", ";", "|", ",", " ")
# A header is looked for among this many lines.
_HEAD = 200
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,30}")
_ROUNDED = re.compile(r"[0-9][.,][0-9]+E\+[0-9]+")

Column = str | int


def key(name: str) -> str:
    """A column's name without its case, punctuation and spacing."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", name).casefold()) or name


@dataclass(frozen=True)
class Table:
    path: File
    delimiter: str
    # None if no line was recognised as a header. The first row may still be one.
    header_line: int | None
    names: list[str]
    lines: list[int]
    rows: list[list[str]]

    def refuse(self, problem: str, row: int | None = None) -> FormatError:
        """An error at a row, or else at the header."""
        line = self.header_line if row is None else self.lines[row]
        return FormatError.at(self.path, line, problem)

    def find(self, column: Column) -> int:
        """The position of a column given by its position or its name."""
        if isinstance(column, int) and (column < len(self.names) or str(column) not in self.names):
            if 0 <= column < len(self.names):
                return column
            raise self.refuse(f"there is no column {column}: the {len(self.names)} count from 0")
        column = str(column)
        for spelling in (str, key):
            found = [i for i, name in enumerate(self.names) if spelling(name) == spelling(column)]
            if len(found) == 1:
                return found[0]
            if found:
                raise self.refuse(f"columns {listing(found)} are all named {column!r}")
        raise self.refuse(f"there is no column {column!r}; there are {listing(self.names)}")

    def cells(self, column: int) -> list[str]:
        return [row[column] for row in self.rows]

    def node_cells(self, column: int) -> list[str]:
        cells = self.cells(column)
        if "" in cells:
            raise self.refuse(f"column {self.names[column]!r}: a node is empty", cells.index(""))
        return cells

    def node_ids(self, *columns: int) -> list[list[Any]]:
        """Integers if every id is written plainly as one, and otherwise text: "007" is not 7."""
        cells = [self.node_cells(column) for column in columns]
        integers = [ids for ids in map(_as_integers, cells) if ids is not None]
        if len(integers) == len(cells):
            return integers
        if doubt := _doubt_about(dict.fromkeys(chain.from_iterable(cells))):
            warnings.warn(f"{self.path}: {doubt}", InputWarning, stacklevel=3)
        return cells

    def costs(self, columns: Sequence[int], decimal: str | None) -> list[NDArray[Any]]:
        reader = _core.NumberReader(len(columns), decimal, "," if self.delimiter == ";" else ".")
        with locating(self.path, [self.names[column] for column in columns]):
            for line, row in zip(self.lines, self.rows, strict=True):
                reader.feed(line, [row[column] for column in columns])
            return reader.finish()


def _as_integers(cells: list[str]) -> list[int] | None:
    """A column that has been through floats has ".0" on every id."""
    if cells and all(cell.endswith((".0", ",0")) for cell in cells):
        cells = [cell[:-2] for cell in cells]
    return list(map(int, cells)) if all(map(_INTEGER.fullmatch, set(cells))) else None


def _doubt_about(ids: Iterable[str]) -> str | None:
    seen: dict[str, str] = {}
    for name in ids:
        if _ROUNDED.fullmatch(name):
            return f"the node {name!r} looks rounded by a spreadsheet, which can merge nodes"
        plain = re.sub(r"^\+?0*([0-9]+)([.,]0+)?$", r"\1", unicodedata.normalize("NFKC", name))
        if (other := seen.setdefault(plain, name)) != name:
            return f"{other!a} and {name!a} look alike, and are read as two different nodes"
    return None


def _reader(lines: Iterable[str], delimiter: str, *, strict: bool) -> Iterator[list[str]]:
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _split(line: str, delimiter: str) -> list[str]:
    try:
        return [cell.strip() for cell in next(_reader([line], delimiter, strict=False), [])]
    except csv.Error:
        return []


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
    return next(iter(split_by(best)), 0), best


def read_table(
    path: File,
    lines: Iterator[str],
    is_header: Callable[[list[str]], bool],
    least: int,
    delimiter: str | None = None,
) -> Table:
    """Reads the rows below the header, or without one those from the first with `least` cells."""
    if delimiter is not None and (
        not isinstance(delimiter, str) or len(delimiter) != 1 or delimiter in '"\r\n'
    ):
        raise InputError(f"delimiter must be one character, not {delimiter!r}")
    head = list(islice(lines, _HEAD))
    delimiters = _DELIMITERS if delimiter is None else (delimiter,)
    header = find_header(head, is_header, delimiters)
    skipped, delimiter = header or _find_first_row(head, least, delimiters)
    if header is None:
        _check_title(path, head[:skipped])
    # Its default is below our limit on a line, and a geometry column can pass it.
    csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE_BYTES))

    numbers, rows = [], []
    reader = _reader(chain(head[skipped:], lines), delimiter, strict=True)
    line = skipped + 1
    try:
        for cells in reader:
            row = list(map(str.strip, cells))
            if any(row):
                numbers.append(line)
                rows.append(row)
            line = skipped + reader.line_num + 1  # type: ignore[attr-defined]
    except csv.Error as error:
        raise FormatError.at(path, line, f"a quoted cell is malformed ({error})") from None
    if not rows:
        raise FormatError.at(path, None, "the file is empty")
    _square(path, numbers, rows)
    if header is None:
        return Table(path, delimiter, None, list(map(str, range(len(rows[0])))), numbers, rows)
    return Table(path, delimiter, numbers[0], rows[0], numbers[1:], rows[1:])


def _check_title(path: File, skipped: Sequence[str]) -> None:
    """A line above the rows that has only numbers is a damaged row. Any other may be one too."""
    for number, line in enumerate(skipped, 1):
        if re.fullmatch(r"[\W\d]*\d[\W\d]*", line) and line[0] != "#":
            raise FormatError.at(path, number, f"{line.strip()[:60]!r} has too few cells")
        if re.search(r"\w", line) and line[0] != "#":
            message = f"{path}, line {number}: {line.strip()[:60]!r} is skipped as a title"
            warnings.warn(message, InputWarning, stacklevel=4)


def _square(path: File, numbers: Sequence[int], rows: Sequence[list[str]]) -> None:
    """Gives every row the width of the first."""
    width = max(i for i, cell in enumerate(rows[0], 1) if cell)
    for number, row in zip(numbers, rows, strict=True):
        if len(row) == width:
            continue
        if any(row[width:]):
            raise FormatError.at(
                path,
                number,
                f"{len(row)} cells, and line {numbers[0]} has {width}: a name or a decimal comma "
                "may need quotes, or the file another delimiter= (--delimiter)",
            )
        row[:] = row[:width] + [""] * (width - len(row))
