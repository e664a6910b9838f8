"""Lists that go with a graph: queries, and the coordinates of nodes."""

import math
import re
from collections.abc import Callable, Iterator
from itertools import chain, islice
from typing import Any

from ..errors import UnknownNodeError
from ..graph import Graph, check_graph
from .csv import find_ends
from .table import Table, key, read_table
from .text import File, read_lines

_AXES = [
    ("x", "y"),
    ("xcoord", "ycoord"),
    ("lon", "lat"),
    ("lng", "lat"),
    ("long", "lat"),
    ("longitude", "latitude"),
]


def _read(
    path: File, encoding: str | None, is_header: Callable[[list[str]], bool], width: int
) -> Table:
    rest = read_lines(path, encoding)
    head = list(islice(rest, 50))
    lines: Iterator[str] = chain(head, rest)
    # DIMACS's auxiliary files have comments, and begin each row with a letter.
    if any(re.match(r"p\s+aux\s", line) for line in head):
        lines = (line[1:] if line[0] in "qv" else "\n" for line in lines)
    lines = ("\n" if line.startswith("# ") else line for line in lines)
    table = read_table(path, lines, is_header, width)
    if table.header_line is None and len(table.names) != width:
        raise table.refuse(
            f"{len(table.names)} cells, and no header that says which {width} to read", 0
        )
    return table


def read_queries(
    path: File, graph: Graph | None = None, *, encoding: str | None = None
) -> list[tuple[Any, Any]]:
    """Reads a start and a goal from each line, for `solve_many`.

    With `graph`, each id is read as that graph has it, and an unknown one is refused by its line.
    """
    table = _read(path, encoding, lambda cells: bool(find_ends(cells)), 2)
    columns = (0, 1) if table.header_line is None else find_ends(table.names)[0]
    if graph is None:
        return list(zip(*table.node_ids(*columns), strict=True))
    check_graph(graph)
    nodes, queries = graph._nodes, []
    for row, cells in enumerate(zip(*map(table.node_cells, columns), strict=True)):
        start, goal = map(nodes.from_text, cells)
        try:
            nodes.index(start, "start"), nodes.index(goal, "goal")
        except UnknownNodeError as error:
            raise UnknownNodeError(str(table.refuse(str(error), row))) from None
        queries.append((start, goal))
    return queries


def _find_axes(names: list[str]) -> tuple[int, int] | None:
    keys = list(map(key, names))
    return next(((keys.index(x), keys.index(y)) for x, y in _AXES if {x, y} <= set(keys)), None)


def read_coordinates(path: File, *, encoding: str | None = None) -> dict[Any, tuple[float, float]]:
    """Reads `{node: (x, y)}` from a `_node.tntp` file, a DIMACS `.co` file or a table."""
    table = _read(path, encoding, lambda cells: len(cells) > 2 and bool(_find_axes(cells)), 3)
    axes = _find_axes(table.names) or (1, 2)

    def number(row: int, column: int) -> float:
        cell = table.rows[row][column].rstrip("; ")
        try:
            if math.isfinite(value := float(cell.replace(",", ".").replace("\u2212", "-"))):
                return value
        except ValueError:
            pass
        raise table.refuse(f"the coordinate {cell!r} is not a number", row)

    others = [column for column in range(len(table.names)) if column not in axes]
    keys = list(map(key, table.names))
    named = [keys.index(name) for name in ("node", "nodeid", "osmid", "id") if name in keys]
    (ids,) = table.node_ids([*named, *others][0])
    return {node: (number(row, axes[0]), number(row, axes[1])) for row, node in enumerate(ids)}
