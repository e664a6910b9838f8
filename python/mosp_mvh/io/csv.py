"""Edge lists in CSV and its kin."""

import re
from collections.abc import Sequence

from ..convert._columns import end_columns, find_ends, key
from ..convert._edge_table import read_edges
from ..errors import FormatError, InputError
from ..graph import Decimals, Graph, Missing, as_names
from .layout import find_layout
from .table import Column, Table
from .text import File, Text, check_decimal, locating

_NUMERIC = re.compile(r"\W*\d|\W*(nan|n/?a|null|none|inf)$", re.IGNORECASE)


def read_csv(
    path: File,
    *,
    source: Column | None = None,
    target: Column | None = None,
    objectives: Sequence[Column] | str | None = None,
    directed: bool = True,
    decimals: Decimals = None,
    missing: Missing = "error",
    allow_negative: bool = False,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Graph:
    """Reads one link a row. Columns go by name, in any letter case, or by position from 0.

    By default the ends are found by their usual names (source and target, from and to, ...), and
    every other column of numbers is an objective, but for row and edge ids. Links run both ways
    where the table says so as GMNS, pgRouting, AequilibraE or Gephi do. `delimiter`, `decimal` and
    `encoding` are needed only where a message asks for them.
    """
    check_decimal(decimal)
    chosen = None if objectives is None else as_names(objectives)
    if not all(isinstance(each, str | int) for each in [source or 0, target or 0, *(chosen or [])]):
        raise InputError(
            "source, target and objectives must be names or positions of columns: for costs that "
            "a function computes, use from_pandas"
        )
    named = {key(each) for each in (source, target) if isinstance(each, str)}

    def is_header(cells: list[str]) -> bool:
        if named:
            return len(cells) > 2 and named <= set(map(key, cells))
        return len(cells) > 2 and bool(find_ends(cells))

    with Text(path, encoding) as text:
        layout = find_layout(path, text.head(), is_header, 3, delimiter)
        if not any(map(_NUMERIC.match, layout.first_cells[2:])):
            layout = layout._replace(header=True)
        table = Table(text, layout, 3, decimal)
    if not layout.header and None in (source, target):
        raise table.refuse(
            "there is no header: give the columns by position, as in source=0, target=1 "
            "(--source and --target on the command line)",
            row=0,
        )
    ends = end_columns(table, source, target)
    try:
        edges = read_edges(table, ends, chosen, directed=directed, allow_negative=allow_negative)
    except FormatError as error:
        if chosen is not None or "is not a number" not in str(error):
            raise
        raise FormatError(f"{error}. If it is no cost, name the costs with objectives=") from None
    names = edges.names if layout.header else None
    if chosen is not None and all(isinstance(name, str) for name in chosen):
        names = chosen
    with locating(path):
        return edges.graph(names, decimals=decimals, missing=missing, allow_negative=allow_negative)
