"""From a table of links, in a file or in memory, to the edges of a graph."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..graph import Graph
from ..graph._edges import EdgeNames
from ._columns import Columns, Indexed, Numbers
from ._doubts import warn_of_other_ends
from ._links import BACKWARD, BOTH, FORWARD, Pair, Ways
from ._ways import find_roles, read_costs, stated_ways


def build(indexed: Indexed, costs: Sequence[Numbers], names: Any, **options: Any) -> Graph:
    """`options` are those of `Graph._from_columns`."""
    closed = [each.closed for each in costs if each.closed is not None]
    if closed:
        options["closed"] = np.logical_or.reduce(closed)
    return Graph._from_columns(indexed, [each.values for each in costs], names, **options)


@dataclass
class Edges:
    """Edge i is row i. The ways back of two-way links come after the last row."""

    # Words a row for a message.
    place: Callable[[int], str]
    indexed: Indexed
    directed: bool
    names: list[str] = field(default_factory=list)
    costs: list[Numbers] = field(default_factory=list)
    pairs: Sequence[Pair] = ()
    # Each edge's row, and whether it runs against it. None where the edges are just the rows.
    rows: NDArray[np.uint32] | None = None
    backward: NDArray[np.bool_] | None = None
    # The rows that run neither way.
    absent: NDArray[np.bool_] | None = None

    def follow(self, ways: Ways) -> None:
        nodes, tails, heads = self.indexed
        extra = np.flatnonzero(ways == BOTH)
        self.rows = rows = np.concatenate([np.arange(len(ways)), extra]).astype(np.uint32)
        self.backward = back = np.concatenate([ways == BACKWARD, np.ones(len(extra), bool)])
        tails, heads = tails[rows], heads[rows]
        self.indexed = nodes, np.where(back, heads, tails), np.where(back, tails, heads)
        self.absent = None if ways.all() else ways[rows] == 0

    def spread(self, forward: Numbers, backward: Numbers) -> Numbers:
        """The cost of each edge, from those of each row."""
        rows, back = self.rows, self.backward
        if rows is None or back is None:
            return forward
        size = len(forward.values)
        picks = rows + size * back
        values = np.ma.concatenate([forward.values, backward.values])[picks]  # type: ignore[no-untyped-call]
        shut = [np.zeros(size, bool) if c is None else c for c in (forward.closed, backward.closed)]
        closed = np.concatenate(shut)[picks]
        if self.absent is not None:
            values[self.absent], closed[self.absent] = 0, True
        return Numbers(values, closed if closed.any() else None)

    def describe(self, edge: int) -> str:
        nodes, tails, heads = self.indexed
        place = self.place(edge if self.rows is None else int(self.rows[edge]))
        back = self.backward is not None and self.backward[edge]
        way = f"edge {nodes.label(tails[edge])!r} -> {nodes.label(heads[edge])!r}"
        if back and self.pairs:
            way += ", in " + " or ".join(repr(pair.back_name) for pair in self.pairs)
        return f"{place} ({way})"

    def graph(self, names: Sequence[str] | None, **options: Any) -> Graph:
        return build(
            self.indexed,
            self.costs,
            names,
            directed=self.directed,
            edge_names=EdgeNames(rows=self.rows),
            describe=self.describe,
            **options,
        )


def read_edges(
    table: Columns,
    ends: tuple[int, int],
    chosen: Sequence[Any] | None,
    *,
    directed: bool,
    allow_negative: bool,
    computed: bool = False,
    each_way: bool = False,
) -> Edges:
    """`chosen` names the costs, besides those to be `computed`, which may draw on any column.

    With `each_way`, the two ways of a link are always two edges.
    """
    roles = find_roles(table, ends, chosen)
    edges = Edges(table.place, table.nodes(*ends), directed)
    if directed:
        warn_of_other_ends(table, ends)
    ways = stated_ways(table, roles, edges.indexed, directed=directed)
    read = read_costs(
        table, roles, ways, directed=directed, allow_negative=allow_negative, computed=computed
    )
    paired = {pair.forward: pair for pair in roles.used}
    edges.pairs = roles.pairs if computed and (roles.telling or roles.flag) else roles.used
    edges.names = [paired[c].name if c in paired else table.names[c] for c in roles.costs]
    # Where both ways cost the same, one undirected edge can stand for the two.
    if not edges.pairs and (not directed or (len(ways) and np.all(ways == BOTH))):
        ways[ways > 0], edges.directed = (BOTH, True) if each_way else (FORWARD, False)
    if np.any(ways != FORWARD):
        edges.follow(ways)
    edges.costs = [
        edges.spread(read[c], read[paired[c].backward if c in paired else c]) for c in roles.costs
    ]
    return edges
