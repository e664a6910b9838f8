"""A file's cells, which the engine holds and reads a column at a time."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from ..convert._columns import SAMPLE, Columns, Indexed, Numbers, key, warn_of_twins
from ..errors import FormatError, listing
from ..graph._nodes import Indices, Nodes, index_nodes, object_array
from .layout import Layout
from .text import Text, locating

Column = str | int

_INTEGER = re.compile(r"(0|-?[1-9][0-9]{0,30})([.,]0)?")
# What a spreadsheet or a database leaves in a column of numbers.
_DEBRIS = re.compile(r"-|nan|n/?a|null|none|inf|#.*[!?]|#n/a|[0-9.]+e[-+][0-9]+", re.IGNORECASE)
_TOTAL = re.compile(r"\W*(grand )?(totals?|sum|summe|gesamt)\b", re.IGNORECASE)
# The last row is looked for among this many characters.
_TAIL = 1 << 14


def as_numbers(values: NDArray[Any], missing: Indices, infinite: Indices) -> Numbers:
    """From a column as the engine's readers give it."""

    def marked(rows: Indices) -> NDArray[np.bool_]:
        mask = np.zeros(len(values), bool)
        mask[rows] = True
        return mask

    masked = np.ma.MaskedArray(values, marked(missing)) if len(missing) else values
    return Numbers(masked, marked(infinite) if len(infinite) else None)


class Table(Columns):
    """`width` is the fewest cells that make a row, or in the padded dialect their very number."""

    def __init__(self, text: Text, layout: Layout, width: int, decimal: str | None) -> None:
        self.path, self._decimal = text.path, decimal
        self._usual = "," if layout.delimiter == ";" else "."
        self.header_line = layout.skipped + 1 if layout.header else None
        end = ""

        def chunks() -> Iterator[str]:
            nonlocal end
            for chunk in text.after(layout.skipped):
                end = chunk[-_TAIL:].rstrip(" \t\n,;") or end
                yield chunk

        with locating(self.path):
            self._cells = _core.Table(
                chunks(),
                layout.dialect,
                layout.delimiter,
                layout.skipped + 1,
                layout.header,
                width,
            )
        if not self._cells.shape[1]:
            raise FormatError.at(self.path, None, "the file is empty")
        self.names = self._cells.header or list(map(str, range(self._cells.shape[1])))
        self._settle_comments()
        if len(self) > 1 and _TOTAL.match(end, end.rfind("\n") + 1):
            self.warn("this row may be a total, but is read like the others", len(self) - 1)

    def __len__(self) -> int:
        return self._cells.shape[0]

    def _settle_comments(self) -> None:
        """A row that begins with # is a comment among numbers. Among names it may be one too."""
        count, first = self._cells.hashed()
        if not count or 1 < count == len(self):
            return
        plain = [word for word in self.words(0)[0] if not word.startswith("#")]
        others = (cell for column in range(1, len(self.names)) for cell in self.sample(column))
        rows = f"(rows that begin with '#': {count:,})"
        if plain and all(map(_INTEGER.fullmatch, plain)):
            self.warn(f"this row is skipped as a comment {rows}", first)
            self._cells.drop_hashed()
        elif not any(cell.startswith("#") for cell in others):
            self.warn(f"this row is read as data {rows}: begin a comment with '# '", first)

    def place(self, row: int | None = None) -> str:
        return str(self.path) if row is None else f"{self.path}, line {self._cells.line(row)}"

    def refuse(self, problem: str, row: int | None = None) -> FormatError:
        """An error at a row, or else at the header."""
        line = self.header_line if row is None else self._cells.line(row)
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

    def survey(self, column: int) -> tuple[int, int]:
        return self._cells.survey(column)

    def sample(self, column: int) -> list[str]:
        return self._cells.sample(column, SAMPLE)

    def integer_nodes(self, source: int, target: int) -> Indexed | None:
        """None unless every id is written plainly as an integer of 64 bits."""
        found = self._cells.integer_nodes([source, target])
        return found and (Nodes(found[0]), found[1][0], found[1][1])

    def _words(self, columns: Sequence[int]) -> tuple[list[str], list[Indices]]:
        joined, codes = self._cells.words(columns)
        return str(joined.data, "utf-8").split("\0")[:-1], codes

    def words(self, column: int) -> tuple[list[str], Indices]:
        words, (codes,) = self._words([column])
        return words, codes

    def node_words(self, *columns: int) -> tuple[list[str], list[Indices]]:
        """The distinct cells of columns of nodes, and each column as positions among them."""
        words, codes = self._words(columns)
        if "" in words:
            for column, each in zip(columns, codes, strict=True):
                if len(rows := np.flatnonzero(each == words.index(""))):
                    problem = f"column {self.names[column]!r}: a node is empty"
                    raise self.refuse(problem, int(rows[0]))
        return words, codes

    def nodes(self, source: int, target: int) -> Indexed:
        """Integers if every id is written plainly as one, and otherwise text: "007" is not 7."""
        if indexed := self.integer_nodes(source, target):
            return indexed
        words, codes = self.node_words(source, target)
        if all(map(_INTEGER.fullmatch, words)):  # some are too long for 64 bits, or end in ".0"
            whole = np.array([word[-2:] in (".0", ",0") for word in words])
            if all(len(np.unique(whole[each])) == 1 for each in codes):
                ids = object_array([int(re.split("[.,]", word)[0]) for word in words])
                return index_nodes(ids[codes[0]], ids[codes[1]], ())
        sample = words[:SAMPLE]
        if 2 * sum(map(str.isdecimal, sample)) > len(sample) and (
            odd := next(filter(_DEBRIS.fullmatch, words), None)
        ):
            row = np.argmax((codes[0] == words.index(odd)) | (codes[1] == words.index(odd)))
            self.warn(f"{odd!r} is read as a node, and so all the ids as text", int(row))
        warn_of_twins(words, self.warn)
        return Nodes(object_array(words)), codes[0], codes[1]

    def numbers(self, columns: Sequence[int]) -> list[Numbers]:
        distinct = list(dict.fromkeys(columns))
        with locating(self.path, self.names):
            read = self._cells.take_numbers(distinct, self._decimal, self._usual)
        return [as_numbers(*read[distinct.index(column)]) for column in columns]

    def finite(self, columns: Sequence[int], what: str) -> list[NDArray[Any]]:
        """As `numbers`, where none may be missing or infinite."""
        read = self.numbers(columns)
        for column, (values, closed) in zip(columns, read, strict=True):
            bad = np.ma.getmask(values) if closed is None else closed
            if bad.any():
                problem = f"column {self.names[column]!r}: {what} is missing or infinite"
                raise self.refuse(problem, int(bad.argmax()))
        return [each.values for each in read]
