"""A table of turns."""

import math
from typing import Any

import numpy as np

from ..convert._columns import key
from ..errors import InputError
from ..graph import Graph, check_graph
from ..graph._turns import turn_arcs
from .lists import known_nodes, read_table
from .table import Table
from .text import File, Text, check_decimal

# What the columns of the three nodes are called, with or without "node" and "id".
_NODES = [("from", "via", "to"), ("u", "v", "w"), ("from", "at", "to"), ("from", "through", "to")]


def _node_columns(names: list[str]) -> list[int] | None:
    keys = [key(name).removesuffix("id").removesuffix("node") for name in names]
    known = (each for each in _NODES if all(keys.count(name) == 1 for name in each))
    return next((list(map(keys.index, each)) for each in known), None)


def read_turns(
    path: File,
    graph: Graph,
    *,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> dict[tuple[Any, Any, Any], dict[str, float] | None]:
    """Reads the `turns` of `graph.with_turns` from the columns `from`, `via` and `to`.

    Each other column is an objective, where `inf` forbids a turn. With no such column, all are
    forbidden.
    """
    check_graph(graph)
    check_decimal(decimal)
    with Text(path, encoding) as text:
        table = read_table(text, lambda cells: bool(_node_columns(cells)), 3, delimiter, decimal)
    columns = _node_columns(table.names) or [0, 1, 2]
    nodes = (known_nodes(table, column, graph, "node") for column in columns)
    listed = zip(*(graph._nodes.labels[each].tolist() for each in nodes), strict=True)
    others = [
        it for it in range(len(table.names)) if it not in columns and _has_costs(table, it, graph)
    ]
    costs = dict(zip(_objectives(table, others, graph), table.numbers(others), strict=True))
    values = {
        name: np.where(
            False if closed is None else closed, math.inf, np.ma.filled(1.0 * numbers, math.nan)
        )
        for name, (numbers, closed) in costs.items()
    }
    junctions, turns, unpriced = graph._plain._junctions(), dict[Any, Any](), list[int]()
    for row, turn in enumerate(listed):
        try:
            turn_arcs(junctions, turn)
        except InputError as error:
            raise table.refuse(str(error), row) from None
        given = {name: it.item(row) for name, it in values.items() if not math.isnan(it[row])}
        if negative := [name for name, cost in given.items() if cost < 0]:
            raise table.refuse(f"column {negative[0]!r}: a turn's cost cannot be negative", row)
        if values and not given:
            unpriced.append(row)
        own = given if given and math.inf not in given.values() else None
        if turns.setdefault(turn, own) != own:
            raise table.refuse(f"the turn {turn!r} has other costs in an earlier row", row)
    if unpriced:
        doubt = f"this turn has no cost, so it is forbidden (rows like it: {len(unpriced):,})"
        table.warn(f"{doubt}: write inf to forbid a turn, and 0 for a free one", unpriced[0])
    return turns


def _has_costs(table: Table, column: int, graph: Graph) -> bool:
    filled, numeric = table.survey(column)
    if numeric or key(table.names[column]) in map(key, graph.objectives):
        return True
    if filled:
        table.warn(f"column {table.names[column]!r} has no numbers, and is ignored")
    return False


def _objectives(table: Table, columns: list[int], graph: Graph) -> list[str]:
    """The graph's own name for each column, if it has one."""
    own = {key(name): name for name in graph.objectives}
    given = [table.names[column] for column in columns]
    names = [it if it in graph.objectives else own.get(key(it), it) for it in given]
    if "" in names or len(set(names)) < len(names):
        raise table.refuse("each column of costs needs the name of an objective of its own")
    for name in names:
        if name not in graph.objectives:
            table.warn(f"column {name!r} is no objective of the graph, so it is added as one")
    return names
