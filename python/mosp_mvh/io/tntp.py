"""The TNTP format of transport research networks."""

import re
from collections.abc import Sequence

import numpy as np

from ..errors import FormatError
from ..graph import Decimals, Graph, as_names
from ..graph._nodes import index_nodes
from .dimacs import declared_nodes
from .table import Table, key
from .text import File, check_decimal, read_lines

_METADATA = re.compile(r'[\s";,]*<([A-Za-z ]+)>[\s";,]*([^\s";,]*)')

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
    """Empty cells are dropped, since files pad with them. The count of the rest is checked."""
    parts = line.replace(";", " ").split() if delimiter == " " else line.split(delimiter)
    return [cell for part in parts if (cell := part.strip(' \t\n";~'))]


def _header(line: str) -> tuple[list[str], str] | None:
    for delimiter in ("\t", ";", ",", " "):
        names = _cells(line, delimiter)
        if {"initnode", "termnode"} <= set(map(_canonical, names[:3])):
            return names, " " if delimiter == "\t" else delimiter
    return None


def _read(path: File, encoding: str | None) -> tuple[dict[str, tuple[int, str]], Table]:
    metadata: dict[str, tuple[int, str]] = {}
    names, delimiter, header_line = list(_STANDARD), " ", None
    lines: list[int] = []
    rows: list[list[str]] = []
    for number, line in enumerate(read_lines(path, encoding, names_matter=False), 1):
        text = line.lstrip(' \t\n";,')
        if field := _METADATA.match(line):
            metadata[key(field[1])] = number, field[2]
        elif not rows and (header := _header(line)):
            (names, delimiter), header_line = header, number
        elif not text or text[0] in "~#" or not (metadata or header_line or text[0].isdigit()):
            continue
        else:
            lines.append(number)
            rows.append(_cells(line, delimiter))
    if not rows and "numberoflinks" not in metadata:
        raise FormatError.at(path, None, "no metadata and no links: this is not a TNTP network")
    table = Table(path, delimiter, header_line, names, lines, rows)
    for row, cells in enumerate(rows):
        if len(cells) != len(names):
            raise table.refuse(f"{len(cells)} values for the {len(names)} columns", row)
    return metadata, table


def read_tntp(
    path: File,
    objectives: Sequence[str] | str = ("length", "free_flow_time"),
    *,
    decimals: Decimals = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Graph:
    """Reads a `_net.tntp` file. `objectives` names its columns.

    Nodes below `<FIRST THRU NODE>` are zones: they may begin or end a path but not lie inside one.
    """
    check_decimal(decimal)
    metadata, table = _read(path, encoding)

    def whole(text: str, line: int, what: str) -> int:
        if not re.fullmatch("[0-9]{1,18}", text):
            raise FormatError.at(path, line, f"{what} {text[:40]!r} is not a whole number")
        return int(text)

    def count(field: str, default: int) -> int:
        line, text = metadata.get(key(field), (0, str(default)))
        return whole(text, line, f"<{field}>")

    def column(name: str) -> int:
        known = list(map(_canonical, table.names))
        wanted = _canonical(name)
        return known.index(wanted) if known.count(wanted) == 1 else table.find(name)

    def ids(name: str) -> list[int]:
        cells = zip(table.cells(column(name)), table.lines, strict=True)
        return [whole(cell, line, "the node id") for cell, line in cells]

    links = count("NUMBER OF LINKS", 0)
    if links > len(table.rows):
        line = table.lines[-1] if table.lines else None
        problem = f"the file is cut short: {len(table.rows)} of its {links} links"
        raise FormatError.at(path, line, problem)
    names = [str(name) for name in as_names(objectives)]
    costs = table.costs(list(map(column, names)), decimal)
    tails, heads = (np.array(ids(name), np.int64) for name in _STANDARD[:2])
    indexed = index_nodes(tails, heads, declared_nodes(count("NUMBER OF NODES", 0), tails, heads))
    labels = indexed[0].labels
    zones = labels[labels < count("FIRST THRU NODE", 0)].tolist()
    return Graph._from_columns(indexed, costs, names, decimals=decimals, zones=zones)
