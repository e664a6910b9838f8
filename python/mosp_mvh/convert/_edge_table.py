"""From a table of links, in a file or in memory, to the edges of a graph."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..graph import Graph
from ..graph._edges import EdgeNames
from ._columns import Columns, Indexed, Numbers, guess_costs, is_named_as_cost, key
from ._doubts import (
    one_way_rows,
    warn_of_gaps,
    warn_of_marks,
    warn_of_other_ends,
    warn_of_ways_back,
)
from ._links import (
    BACKWARD,
    BOTH,
    FORWARD,
    Pair,
    Ways,
    could_be_cost,
    find_flag,
    find_pairs,
    is_negative,
    is_turned_already,
)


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


def _telling(
    table: Columns, pairs: list[Pair], used: list[Pair], *, guessed: bool, settled: bool
) -> list[Pair]:
    """The pairs that are costs, and so say that a link has two ways. A flag has `settled` that."""
    likely = [pair for pair in pairs if could_be_cost(table, pair)]
    sure = [p for p in likely if is_named_as_cost(p.name)] + ([] if guessed else used)
    if not sure and not settled and (doubted := used or likely):
        names = f"{table.names[doubted[0].forward]!r} and {doubted[0].back_name!r}"
        how = "are taken for a cost each way" if used else "are not taken to open a way back"
        table.warn(f"columns {names} {how}. To be sure, add a column 'directed', 0 for both ways")
    return list(dict.fromkeys([*sure, *used]))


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
    pairs = [p for p in find_pairs(table.names) if not {p.forward, p.backward} & set(ends)]
    stems = {key(pair.name): pair.forward for pair in pairs if not pair.signed}
    columns = [stems[key(str(c))] if key(str(c)) in stems else table.find(c) for c in chosen or ()]
    a_to_b = any(not p.signed for p in pairs) or key(table.names[ends[0]]) in ("a", "anode")
    # Whoever names a column of the way back wants the columns as they stand.
    if any(pair.backward in columns for pair in pairs):
        pairs, a_to_b = [], False
    free = [column for column in range(len(table.names)) if column not in ends]
    flag = find_flag(table, [c for c in free if c not in columns], a_to_b=a_to_b)
    if chosen is None:
        taken = [pair.backward for pair in pairs] + ([flag.column] if flag else [])
        standard = bool(pairs) or bool(flag and key(table.names[flag.column]) != "type")
        columns = guess_costs(table, [c for c in free if c not in taken], standard=standard)

    paired = {pair.forward: pair for pair in pairs}
    used = [paired[column] for column in columns if column in paired]
    telling = _telling(table, pairs, used, guessed=chosen is None, settled=flag is not None)
    edges = Edges(table.place, table.nodes(*ends), directed)
    if directed:
        warn_of_other_ends(table, ends)
    if directed and not telling and flag is None:
        warn_of_marks(table, free, edges.indexed)
    one_way = one_way_rows(table, free) if directed and telling and flag is None else None
    ways = np.full(len(edges.indexed[1]), BOTH if telling else FORWARD, np.uint8)
    if flag and not (
        all(p.signed for p in pairs) and is_turned_already(table, flag, edges.indexed)
    ):
        ways = flag.ways
    elif flag:
        ways[:] = FORWARD
    edges.pairs = pairs if computed and (telling or flag) else used
    edges.names = [paired[c].name if c in paired else table.names[c] for c in columns]
    # pgRouting's own costs say which ways exist, even where another column is minimised.
    own = [pair for pair in telling if pair.signed and key(pair.name).startswith("cost")]
    signs = [p for p in used if p in own or (p.signed and not allow_negative)] or own[:1]
    if telling and not (signs or used or flag or computed):
        warn_of_gaps(table, telling[0], allow_negative=allow_negative)
    needed = [*columns, *(c for p in [*used, *signs] for c in (p.forward, p.backward))]
    read = dict(zip(needed, table.numbers(needed), strict=True))

    for pair in signs:
        ways[is_negative(read[pair.forward].values)] &= BACKWARD
        ways[is_negative(read[pair.backward].values)] &= FORWARD
    both = {p: (read[p.forward], read[p.backward]) for p in signs}
    warn_of_ways_back(table, ways, both, one_way)
    # Where both ways cost the same, one undirected edge can stand for the two.
    if not edges.pairs and (not directed or (len(ways) and np.all(ways == BOTH))):
        ways[ways > 0], edges.directed = (BOTH, True) if each_way else (FORWARD, False)
    if np.any(ways != FORWARD):
        edges.follow(ways)
    edges.costs = [
        edges.spread(read[c], read[paired[c].backward if c in paired else c]) for c in columns
    ]
    return edges
