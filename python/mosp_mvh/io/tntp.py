"""The TNTP format of transport research networks."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from ..convert._columns import key
from ..convert._edge_table import Edges
from ..errors import FormatError
from ..graph import Decimals, Graph, Missing, as_names
from ..graph._nodes import index_nodes
from .dimacs import declared_nodes
from .layout import Layout
from .table import Table
from .text import HEAD, File, Text, check_decimal, locating

_METADATA = re.compile(r'[\s";,]*<([A-Za-z ]+)>[\s";,]*([^\s";,]*)')
_WHOLE = re.compile("[0-9]{1,18}")

_STANDARD = (
    "init_node",
    "term_node",
    "capacity",
    "length",
    "free_flow_time",
    "b",
    "power",
    "speed",
    "toll",
    "link_type",
)
_ALIASES = {
    **dict.fromkeys(["init", "tail", "tailnode", "from", "fromnode"], "initnode"),
    **dict.fromkeys(["term", "head", "headnode", "to", "tonode"], "termnode"),
    **dict.fromkeys(["fftt", "ftime", "fft"], "freeflowtime"),
    "speedlimit": "speed",
    "type": "linktype",
}


def _canonical(name: str) -> str:
    plain = key(re.sub(r"\(.*?\)", "", name))
    return _ALIASES.get(plain, plain)


def _cells(line: str, delimiter: str) -> list[str]:
    """Empty cells are dropped, since files pad with them."""
    parts = line.replace(";", " ").split() if delimiter == " " else line.split(delimiter)
    return [cell for part in parts if (cell := part.strip(' \t\n";~'))]


def _header(line: str) -> tuple[list[str], str] | None:
    for delimiter in ("\t", ";", ",", " "):
        names = _cells(line, delimiter)
        if {"initnode", "termnode"} <= set(map(_canonical, names[:3])):
            return names, " " if delimiter == "\t" else delimiter
    return None


class _Network(Text):
    """Notes the metadata, wherever it is, as the file goes by."""

    def __init__(self, path: File, encoding: str | None) -> None:
        super().__init__(path, encoding, names_matter=False)
        self.metadata: dict[str, tuple[int, str]] = {}

    def note(self, number: int, line: str) -> bool:
        if field := _METADATA.match(line):
            self.metadata[key(field[1])] = number, field[2]
        return bool(field)

    def after(self, skipped: int) -> Iterator[str]:
        for chunk in super().after(skipped):
            for number, line in enumerate(chunk.split("\n") if "<" in chunk else (), skipped + 1):
                self.note(number, line)
            skipped += chunk.count("\n")
            yield chunk


def _read(text: _Network, decimal: str | None) -> Table:
    names, delimiter, header_line, skipped = list(_STANDARD), " ", None, 0
    for number, line in enumerate(text.lines(), 1):
        start = line.lstrip(' \t\n";,')[:1]
        if text.note(number, line):
            pass
        elif header := _header(line):
            (names, delimiter), header_line = header, number
        elif start not in "~#" and (text.metadata or header_line or start.isdigit()):
            break
        skipped = number
    # The last columns may have no name. Any other surplus could shift the costs.
    rows = islice(text.lines(), skipped, skipped + HEAD)
    widths = Counter(len(_cells(row, delimiter)) for row in rows if re.match(r"\W*\d", row))
    usual = max(widths, key=widths.__getitem__, default=0)
    in_order = all(key(a) == _canonical(b) for a, b in zip(_STANDARD, names, strict=False))
    if in_order and header_line and len(names) < usual <= len(_STANDARD):
        names += _STANDARD[len(names) : usual]
    table = Table(text, Layout(skipped, delimiter, "padded"), len(names), decimal)
    table.names, table.header_line = names, header_line
    if not len(table) and "numberoflinks" not in text.metadata:
        raise FormatError.at(
            text.path, None, "no metadata and no links: this is not a TNTP network"
        )
    return table


def _node_ids(table: Table, column: int) -> NDArray[np.int64]:
    words, codes = table.words(column)
    for code, word in enumerate(words):
        if not _WHOLE.fullmatch(word):
            problem = f"the node id {word[:40]!r} is not a whole number"
            raise table.refuse(problem, int(np.argmax(codes == code)))
    return np.array(list(map(int, words)), np.int64)[codes]


def read_tntp(
    path: File,
    objectives: Sequence[str] | str = ("length", "free_flow_time"),
    *,
    decimals: Decimals = None,
    missing: Missing = "error",
    allow_negative: bool = False,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Graph:
    """Reads a `_net.tntp` file. `objectives` names its columns.

    Nodes below `<FIRST THRU NODE>` are zones: they may begin or end a path but not lie inside one.
    """
    check_decimal(decimal)
    with (text := _Network(path, encoding)):
        table = _read(text, decimal)

    def count(field: str) -> int:
        line, value = text.metadata.get(key(field), (0, "0"))
        if not _WHOLE.fullmatch(value):
            raise FormatError.at(path, line, f"<{field}> {value[:40]!r} is not a whole number")
        return int(value)

    def column(name: str) -> int:
        known = list(map(_canonical, table.names))
        wanted = _canonical(name)
        return known.index(wanted) if known.count(wanted) == 1 else table.find(name)

    if (links := count("NUMBER OF LINKS")) > len(table):
        problem = f"the file is cut short: {len(table)} of its {links} links"
        raise table.refuse(problem, len(table) - 1 if len(table) else None)
    names = [str(name) for name in as_names(objectives)]
    columns = list(map(column, names))
    ends = [column(name) for name in _STANDARD[:2]]
    indexed = table.integer_nodes(*ends)
    if indexed and indexed[0].labels.min(initial=0) >= 0:
        tails, heads = (indexed[0].labels[each] for each in indexed[1:])
    else:
        tails, heads = (_node_ids(table, end) for end in ends)
    edges = Edges(
        table.place,
        index_nodes(tails, heads, declared_nodes(count("NUMBER OF NODES"), tails, heads)),
        True,
    )
    del indexed, tails, heads
    edges.costs = table.numbers(columns)
    labels = edges.indexed[0].labels
    zones = labels[labels < count("FIRST THRU NODE")].tolist()
    with locating(path):
        return edges.graph(
            names, decimals=decimals, zones=zones, missing=missing, allow_negative=allow_negative
        )
