"""Edge lists in CSV and its kin."""

import dataclasses
import re
import warnings
from collections.abc import Sequence

from ..errors import FormatError, InputError, InputWarning, listing
from ..graph import Decimals, Graph, as_names
from ..graph._nodes import index_nodes
from .table import Column, Table, key, read_table
from .text import File, check_decimal, read_lines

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
_IDENTIFIER = re.compile(
    r"(.*[\W_]|edge|link|arc|row|osm|way|object|f|g)?id|(edge|link|arc|row)[\W_]*(no|nr|index)\.?"
    r"|index|key|link|edge|#|unnamed: \d+|",
    re.IGNORECASE,
)
_NUMERIC = re.compile(r"\W*\d|\W*(nan|n/?a|null|none|inf)$", re.IGNORECASE)


def find_ends(names: Sequence[str]) -> list[tuple[int, int]]:
    """The positions of each pair of columns that is named as the ends of an edge are."""
    stems = [re.sub(r"(?<=.)(node)?(id)?$", "", key(name), count=1) for name in names]
    pairs = (pair for pair in _ENDS if pair[0] in stems and pair[1] in stems)
    return [
        (i, j)
        for tail, head in pairs
        for i, first in enumerate(stems)
        for j, second in enumerate(stems)
        if (first, second) == (tail, head)
    ]


def read_csv(
    path: File,
    *,
    source: Column | None = None,
    target: Column | None = None,
    objectives: Sequence[Column] | str | None = None,
    directed: bool = True,
    decimals: Decimals = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Graph:
    """Reads one edge a row. Columns go by name, in any letter case, or by position from 0.

    By default the ends are found by their usual names (source and target, from and to, ...), and
    every other column of numbers is an objective, but for row and edge ids. `delimiter`, `decimal`
    and `encoding` are needed only where a message asks for them.
    """
    check_decimal(decimal)
    chosen = None if objectives is None else as_names(objectives)
    if not all(isinstance(each, str | int) for each in [source or 0, target or 0, *(chosen or [])]):
        raise InputError("source, target and objectives must be names or positions of columns")
    named = {key(each) for each in (source, target) if isinstance(each, str)}

    def is_header(cells: list[str]) -> bool:
        if named:
            return len(cells) > 2 and named <= set(map(key, cells))
        return len(cells) > 2 and bool(find_ends(cells))

    table = read_table(path, read_lines(path, encoding), is_header, 3, delimiter)
    if table.header_line is None and not any(map(_NUMERIC.match, table.rows[0][2:])):
        header = {"header_line": table.lines.pop(0), "names": table.rows.pop(0)}
        table = dataclasses.replace(table, **header)  # type: ignore[arg-type]
    ends = _end_columns(table, source, target)
    columns = _cost_columns(table, ends) if chosen is None else list(map(table.find, chosen))
    try:
        costs = table.costs(columns, decimal)
    except FormatError as error:
        if chosen is not None or "is not a number" not in str(error):
            raise
        raise FormatError(f"{error}. If it is no cost, name the costs with objectives=") from None
    names = None if table.header_line is None else [table.names[column] for column in columns]
    if chosen is not None and all(isinstance(name, str) for name in chosen):
        names = chosen
    tails, heads = table.node_ids(*ends)
    indexed = index_nodes(tails, heads, ())
    return Graph._from_columns(indexed, costs, names, directed=directed, decimals=decimals)


def _end_columns(table: Table, source: Column | None, target: Column | None) -> tuple[int, int]:
    given = [None if column is None else table.find(column) for column in (source, target)]
    if given[0] is not None and given[1] is not None:
        if given[0] == given[1]:
            raise table.refuse("source and target are the same column")
        return given[0], given[1]
    usual = find_ends(table.names)
    pairs = [(i, j) for i, j in usual if given[0] in (None, i) and given[1] in (None, j)]
    if len(pairs) == 1:
        return pairs[0]
    if table.header_line is None:
        raise table.refuse(
            "there is no header: give the columns by position, as in source=0, target=1 "
            "(--source and --target on the command line)",
            row=0,
        )
    raise table.refuse(
        f"{'more than one' if pairs else 'no'} pair of {listing(table.names)} looks like the ends "
        "of an edge: name them with source= and target= (--source and --target)"
    )


def _cost_columns(table: Table, ends: tuple[int, int]) -> list[int]:
    columns = []
    for column, name in enumerate(table.names):
        if column in ends or _IDENTIFIER.fullmatch(name):
            continue
        filled = list(filter(None, table.cells(column)))
        numeric = sum(1 for cell in filled if _NUMERIC.match(cell))
        if 2 * numeric >= len(filled):
            columns.append(column)
        elif numeric:
            message = (
                f"{table.path}: column {name!r} is mostly text, so it is not read as a cost. "
                "Name the costs with objectives= to be sure"
            )
            warnings.warn(message, InputWarning, stacklevel=3)
    if not columns:
        raise table.refuse(
            f"none of {listing(table.names)} holds costs: name them with objectives="
        )
    return columns
