"""Heuristics as text, as the paper's authors' program has them: a node and one vector a line."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..graph import Graph
from ..graph._nodes import Indices, object_array
from .layout import find_layout
from .lists import known_nodes
from .table import Table
from .text import File, Text
from .writing import rows_as_text, write_text


def read_vectors(path: File, graph: Graph) -> tuple[Indices, NDArray[Any]]:
    """The index of each line's node, and its vector in the user's units."""
    width = len(graph.objectives)
    with Text(path, None) as text:
        layout = find_layout(path, text.head(), lambda _: False, 2, None)
        table = Table(text, layout, 1 + width, None)
    if len(table.names) != 1 + width:
        raise table.refuse(
            f"a vector of {len(table.names) - 1} values, and the graph has {width} objectives", 0
        )
    nodes = known_nodes(table, 0, graph, "the heuristic's node")
    vectors = np.column_stack(table.finite(range(1, 1 + width), "a value"))
    if (negative := (vectors < 0).any(axis=1)).any():
        raise table.refuse("a value is negative", int(negative.argmax()))
    return nodes, vectors


def _cell(graph: Graph, node: Any) -> str:
    text = str(node)
    if not text or text != text.strip() or graph._nodes.from_text(text) != node:
        raise InputError(f"the node {node!r} cannot be written as text: use save() instead")
    quote = text[0] == "#" or any(mark in text for mark in '"\t\n')
    return '"' + text.replace('"', '""') + '"' if quote else text


def write_vectors(
    path: File, graph: Graph, nodes: Indices, columns: Sequence[NDArray[Any]]
) -> None:
    ids = graph._nodes.labels
    if ids.dtype != np.int64:
        ids = object_array([_cell(graph, node) for node in graph.nodes])
    write_text(path, rows_as_text("%s" + "\t%r" * len(columns) + "\n", [ids[nodes], *columns]))
