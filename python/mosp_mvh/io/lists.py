"""Lists that go with a graph: queries, and the coordinates of nodes."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np

from ..convert._columns import find_ends, key
from ..errors import FormatError, InputError, UnknownNodeError
from ..graph import Graph, check_graph
from ..graph._cells import Cells
from ..graph._nodes import Indices
from .layout import Layout, find_layout
from .table import Table
from .text import File, Text, check_decimal

_AXES = [
    ("x", "y"),
    ("xcoord", "ycoord"),
    ("lon", "lat"),
    ("lng", "lat"),
    ("long", "lat"),
    ("longitude", "latitude"),
    ("easting", "northing"),
]
_CELL_HEADER = re.compile(r"(start|from|source)(row\1col(umn)?)?(goal|to|target)(row\4col(umn)?)?")


def _read_auxiliary(text: Text, header: str, width: int, decimal: str | None) -> Table:
    """DIMACS's .p2p and .co files declare their rows, and begin each with a letter."""
    table = Table(text, Layout(0, " ", dialect="tagged"), width, decimal)
    if count := re.search(r"\s([0-9]{1,18})\s*$", header):
        if len(table) < int(count[1]):
            problem = f"the file is cut short: {len(table)} of its {count[1]} rows"
            raise table.refuse(problem, len(table) - 1)
        if len(table) > int(count[1]):
            table.warn(f"the header declares {count[1]} rows, and all {len(table)} are read")
    return table


def _read_padded(text: Text, layout: Layout, decimal: str | None) -> Table:
    """TNTP's rows end in a semicolon, and may be padded with empty cells."""
    names = [name for cell in layout.first_cells if (name := cell.strip("; ~"))]
    spaces = layout.delimiter == "\t" and not any(" " in name for name in names)
    rows = Layout(layout.skipped + layout.header, " " if spaces else layout.delimiter, "padded")
    table = Table(text, rows, len(names), decimal)
    if layout.header:
        table.names, table.header_line = names, layout.skipped + 1
    return table


def read_table(
    text: Text,
    is_header: Callable[[list[str]], bool],
    width: int,
    delimiter: str | None,
    decimal: str | None = None,
) -> Table:
    head = ["\n" if line.startswith("# ") else line for line in text.head()]
    if header := next((line for line in head if re.match(r"p\s+aux\s", line)), None):
        table = _read_auxiliary(text, header, width, decimal)
    else:
        layout = find_layout(text.path, head, is_header, width, delimiter)
        rows = head[layout.skipped + layout.header :]
        if layout.delimiter != ";" and any(re.search(r"\d\s*;\s*$", row) for row in rows[:3]):
            table = _read_padded(text, layout, decimal)
        elif not layout.first_cells:
            raise FormatError.at(text.path, None, "the file is empty")
        else:
            table = Table(text, layout, width, decimal)
    if table.header_line is None and len(table.names) != width:
        raise table.refuse(
            f"{len(table.names)} cells, and no header that says which {width} to read", 0
        )
    return table


def known_nodes(table: Table, column: int, graph: Graph, role: str) -> Indices:
    """A column of ids as the graph's indices. An unknown one is refused by its line."""
    words, (codes,) = table.node_words(column)
    indices: list[int] = []
    try:
        indices.extend(graph._nodes.index(graph._nodes.from_text(word), role) for word in words)
    except UnknownNodeError as error:
        row = int(np.argmax(codes == len(indices)))
        raise UnknownNodeError(f"{table.place(row)}: {error}") from None
    return np.array(indices, np.uint32)[codes]


def _cell_queries(path: File, graph: Graph, encoding: str | None) -> list[tuple[Any, Any]]:
    """Lines of four whole numbers, however they are set apart. Empty if the first line is not."""
    queries: list[tuple[Any, Any]] = []
    with Text(path, encoding) as text:
        for number, line in enumerate(text.lines(), 1):
            words = re.findall(r"""[^\s,;"'()\[\]]+""", line)
            if not words or line.startswith("#") or _CELL_HEADER.fullmatch(key("".join(words))):
                continue
            if len(words) != 4 or not all(re.fullmatch(r"-?[0-9]{1,18}", it) for it in words):
                if not queries and len(words) != 4:
                    break
                problem = "a query is a row and a column, twice: for a place, see graph.nearest"
                raise FormatError.at(path, number, problem)
            start, goal = tuple(map(int, words[:2])), tuple(map(int, words[2:]))
            try:
                graph._nodes.index(start, "start"), graph._nodes.index(goal, "goal")
            except InputError as error:
                raise type(error)(f"{path}, line {number}: {error}") from None
            queries.append((start, goal))
    return queries


def read_queries(
    path: File,
    graph: Graph | None = None,
    *,
    delimiter: str | None = None,
    encoding: str | None = None,
) -> list[tuple[Any, Any]]:
    """Reads a start and a goal from each line, for `solve_many`.

    With `graph`, each id is read as that graph has it, and an unknown one is refused by its line.
    """
    if (
        graph is not None
        and isinstance(graph._nodes, Cells)
        and (queries := _cell_queries(path, graph, encoding))
    ):
        return queries
    with Text(path, encoding) as text:
        table = read_table(text, lambda cells: bool(find_ends(cells)), 2, delimiter)
    first, second = next(iter(find_ends(table.names)), (0, 1))
    if graph is None:
        nodes, starts, goals = table.nodes(first, second)
    else:
        check_graph(graph)
        nodes, starts = graph._nodes, known_nodes(table, first, graph, "start")
        goals = known_nodes(table, second, graph, "goal")
    return list(zip(nodes.labels[starts].tolist(), nodes.labels[goals].tolist(), strict=True))


def _find_axes(names: list[str]) -> tuple[int, int] | None:
    keys = list(map(key, names))
    return next(((keys.index(x), keys.index(y)) for x, y in _AXES if {x, y} <= set(keys)), None)


def read_coordinates(
    path: File,
    *,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> dict[Any, tuple[float, float]]:
    """Reads `{node: (x, y)}` from a `_node.tntp` file, a DIMACS `.co` file or a table."""
    check_decimal(decimal)
    with Text(path, encoding) as text:
        table = read_table(
            text, lambda cells: len(cells) > 2 and bool(_find_axes(cells)), 3, delimiter, decimal
        )
    axes = _find_axes(table.names) or (1, 2)
    others = [column for column in range(len(table.names)) if column not in axes]
    if not others:
        raise table.refuse("there is no column for the nodes")
    keys = list(map(key, table.names))
    named = [keys.index(name) for name in ("node", "nodeid", "osmid", "id") if name in keys]
    column = [*named, *others][0]
    nodes, rows, _ = table.nodes(column, column)
    ids = nodes.labels[rows].tolist()
    x, y = (each.astype(float).tolist() for each in table.finite(axes, "a coordinate"))
    places = dict(zip(ids, zip(x, y, strict=True), strict=True))
    if len(places) < len(ids):
        moved = (row for row, node in enumerate(ids) if places[node] != (x[row], y[row]))
        if (row := next(moved, None)) is not None:
            table.warn(f"node {ids[row]!r} is given another place below, which is kept", row)
    return places
