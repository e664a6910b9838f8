"""What the columns of a table of edges are, going by their names and their cells."""

import re
import unicodedata
import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, InputWarning, listing
from ..graph._nodes import Indices, Nodes

Indexed = tuple[Nodes, Indices, Indices]

# The cells of a column that a guess looks at.
SAMPLE = 1000

# The usual names of the two ends, from the least ambiguous pair on.
_ENDS = [
    ("source", "target"),
    ("from", "to"),
    ("tail", "head"),
    ("init", "term"),
    ("origin", "destination"),
    ("source", "destination"),
    ("src", "dst"),
    ("src", "dest"),
    ("u", "v"),
    ("start", "end"),
    ("start", "goal"),
    ("node1", "node2"),
]
# These patterns are matched against a name's words in lower case, joined by spaces.
_THINGS = "edge|link|arc|row|osm|way|object|road|street|seg|segment|section|route|line|feature"
_IDENTIFIER = re.compile(
    rf"(.* )?({_THINGS}|node|record|trip|path|global|unique|[fgou]|[gu]u)?id( \d+)?|id .*"
    r"|(edge|link|arc|row) ?(no|nr|index)|index|key|link|edge|unnamed \d+|from|to|[uv] original"
)
_NO_COST = re.compile(
    r"\b((max|free)?speed|kph|mph|kmh|cap|capacity|lanes?|width|grade|bearing|type|class|category"
    r"|code|year|date|timestamp|zone|ref|layer|level|priority|flag|direction|osm|one ?way"
    r"|azimuth|heading|lat|lon|lng|latitude|longitude)\b"
    r"|^[xy]( \d| coord)?$| (no|nr|number)$|\w\w(?<!pa)(?<!t)id$"
)
_COST = re.compile(
    r"\b(cost|price|fare|toll|fee|time|duration|minutes|hours|seconds|length|distance|dist|km"
    r"|miles|weight|risk|energy|fuel|climb)s?\b"
)
# A number after a currency or a word such as "ca.", but not the name of a road, such as "A1".
_AMOUNT = re.compile(r"(\w{0,2}[$€£¥]|[A-Z]{3} |(?i:kr|fr|rs|zł|ca)\b)\W*\d|\D{1,8}\d+[.,]\d+\D*$")
DIGIT_FIRST = re.compile(r"\W*\d")
# A number, perhaps with its unit, as "5th Avenue", a date and a geometry in hex are not.
_QUANTITY = re.compile(
    r"(?!\d{4}-\d\d-|\d+(?i:st|nd|rd|th)\b)\W*(\d+[.,]\d+(?!\d)|\d)[\d\W]{0,30}"
    r"(([^\W\d]{1,3}|[a-z]{4,10})(?![^\W\d])[\d\W]{0,5}){0,2}"
)


class Numbers(NamedTuple):
    """A column of costs. Missing ones are masked, and `closed` marks the infinite ones."""

    values: Any
    closed: NDArray[np.bool_] | None = None


class Cells(ABC):
    """Named columns, as far as it takes to guess which are costs. They go by position."""

    names: list[str]

    @abstractmethod
    def place(self, row: int | None = None) -> str:
        """A row, or else the table, in a message's words."""

    @abstractmethod
    def survey(self, column: int) -> tuple[int, int]:
        """How many cells hold a value, and how many of those look like numbers."""

    @abstractmethod
    def sample(self, column: int) -> list[str]:
        """The first `SAMPLE` cells that hold a value."""

    def refuse(self, problem: str, row: int | None = None) -> InputError:
        return InputError(f"{self.place(row)}: {problem}")

    def warn(self, doubt: str, row: int | None = None) -> None:
        warnings.warn(f"{self.place(row)}: {doubt}", InputWarning, stacklevel=5)


class Columns(Cells):
    """A file's table or a DataFrame."""

    @abstractmethod
    def find(self, column: Any) -> int:
        """The position of a column that the user named."""

    @abstractmethod
    def nodes(self, source: int, target: int) -> Indexed: ...

    @abstractmethod
    def words(self, column: int) -> tuple[list[str], NDArray[Any]]:
        """The distinct cells as text, and which of them each row has."""

    @abstractmethod
    def numbers(self, columns: Sequence[int]) -> list[Numbers]:
        """Columns as costs. A file's cells are gone after this."""


def key(name: str) -> str:
    """A column's name without its case, punctuation and spacing."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", name).casefold()) or name


def spaced(name: str) -> str:
    """The words of a name: "roadID_1" is "road id 1"."""
    name = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z])(?=\d)", " ", name)
    return " ".join(re.findall(r"[^\W_]+", name.casefold()))


def find_ends(names: Sequence[str]) -> list[tuple[int, int]]:
    """The positions of each pair of columns that is named as the ends of an edge are."""
    keys = list(map(key, names))
    stems = [re.sub(r"(?<=.)(node)?(id)?$", "", each, count=1) for each in keys]
    pairs = (pair for pair in _ENDS if pair[0] in stems and pair[1] in stems)
    found = [
        (i, j)
        for tail, head in pairs
        for i, first in enumerate(stems)
        for j, second in enumerate(stems)
        if (first, second) == (tail, head)
    ]
    # Plain "a" and "b" are as often costs.
    if not found and {"anode", "bnode"} <= set(keys):
        return [(keys.index("anode"), keys.index("bnode"))]
    return found


def end_columns(table: Columns, source: Any, target: Any) -> tuple[int, int]:
    given = [None if column is None else table.find(column) for column in (source, target)]
    if given[0] is not None and given[1] is not None:
        if given[0] == given[1]:
            raise table.refuse("source and target are the same column")
        return given[0], given[1]
    usual = find_ends(table.names)
    pairs = [(i, j) for i, j in usual if given[0] in (None, i) and given[1] in (None, j)]
    if len(pairs) == 1:
        return pairs[0]
    raise table.refuse(
        f"{'more than one' if pairs else 'no'} pair of {listing(table.names)} looks like the ends "
        "of an edge: name them with source= and target= (--source and --target)"
    )


def is_identifier(name: str) -> bool:
    return name in ("", "#") or bool(_IDENTIFIER.fullmatch(spaced(name)))


def may_be_no_cost(name: str) -> bool:
    return bool(_NO_COST.search(spaced(name))) and not _COST.search(spaced(name))


def is_named_as_cost(name: str) -> bool:
    return bool(_COST.search(spaced(name))) and not is_identifier(name)


def count_numbers(table: Cells, column: int) -> tuple[int, int]:
    """How many cells hold a value, and how many hold a number, even one that cannot be read."""
    filled, numeric = table.survey(column)
    sample = list(filter(DIGIT_FIRST.match, table.sample(column)))
    return filled, numeric * (2 * sum(map(bool, map(_QUANTITY.fullmatch, sample))) >= len(sample))


def guess_costs(table: Cells, candidates: Iterable[int], *, standard: bool) -> list[int]:
    """The columns of numbers, but for ids. Each doubtful choice is said aloud.

    A `standard` table, such as GMNS's, has fields for speeds and the like, which are left out.
    """
    columns, dropped = [], []
    for column in candidates:
        name = table.names[column]
        if is_identifier(name):
            continue
        filled, numeric = count_numbers(table, column)
        if 2 * numeric >= filled and (filled or not table.survey(0)[0]):
            columns.append(column)
        elif standard and may_be_no_cost(name):
            continue
        elif numeric or is_named_as_cost(name) or any(map(_AMOUNT.match, table.sample(column))):
            dropped.append(f"column {name!r} is {'mostly text or empty' if filled else 'empty'}")
    doubtful = [column for column in columns if may_be_no_cost(table.names[column])]
    remedy = "Name the costs with objectives= (--objectives) to be sure"
    shown = listing(table.names[column] for column in doubtful)
    if standard and 0 < len(doubtful) < len(columns):
        columns = [column for column in columns if column not in doubtful]
        table.warn(f"these columns are not read as costs: {shown}. {remedy}")
    elif doubtful:
        table.warn(f"these columns are minimised, but may be no costs: {shown}. {remedy}")
    if not columns:
        raise table.refuse(
            f"none of {listing(table.names) or 'the attributes'} holds costs: "
            "name them with objectives="
        )
    for reason in dropped:
        table.warn(f"{reason}, so it is not read as a cost. {remedy}")
    return columns


def warn_of_twins(ids: Sequence[str], warn: Callable[[str], None]) -> None:
    """Ids that differ only in case, spacing or a number's spelling are likely one node."""
    # As one text, a million ids take no Python loop unless something is found.
    joined = "\0".join(["", *ids, ""])
    if rounded := re.search(r"\0([0-9][.,][0-9]+E\+[0-9]+)\0", joined):
        return warn(
            f"the node {rounded[1]!r} looks rounded by a spreadsheet, which can merge nodes"
        )
    folded = unicodedata.normalize("NFKC", joined).casefold()
    folded = re.sub(r"\0(?=[+0])\+?0*([0-9]+)([.,]0+)?(?=\0)", "\0\\1", folded)
    if ".0" in folded or ",0" in folded:
        folded = re.sub(r"\0([0-9]+)[.,]0+(?=\0)", "\0\\1", folded)
    if " " in folded:
        folded = re.sub("  +", " ", folded).replace(" \0", "\0").replace("\0 ", "\0")
    plain = [] if folded == joined else folded.split("\0")[1:-1]
    if len(set(plain)) < len(plain) == len(ids):
        seen: dict[str, str] = {}
        for name, same in zip(ids, plain, strict=True):
            if (other := seen.setdefault(same, name)) != name:
                return warn(
                    f"{other!a} and {name!a} look alike, and are read as two different nodes"
                )
    return None
