"""Which columns of a table are costs, and which ways its rows run."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ._columns import Columns, Indexed, Numbers, guess_costs, is_named_as_cost, key
from ._doubts import one_way_rows, warn_of_gaps, warn_of_marks, warn_of_ways_back
from ._links import (
    BACKWARD,
    BOTH,
    FORWARD,
    Flag,
    Pair,
    Ways,
    could_be_cost,
    find_flag,
    find_pairs,
    is_negative,
    is_turned_already,
)


class Roles(NamedTuple):
    """What the columns are for. A pair of costs goes by its forward column."""

    # All but the ends.
    free: list[int]
    costs: list[int]
    flag: Flag | None
    pairs: list[Pair]
    # The pairs among `costs`.
    used: list[Pair]
    # The pairs that are costs, used or not, and so say that a link has two ways.
    telling: list[Pair]


def find_roles(table: Columns, ends: tuple[int, int], chosen: Sequence[Any] | None) -> Roles:
    pairs = [p for p in find_pairs(table.names) if not {p.forward, p.backward} & set(ends)]
    stems = {key(pair.name): pair.forward for pair in pairs if not pair.signed}
    costs = [stems[key(str(c))] if key(str(c)) in stems else table.find(c) for c in chosen or ()]
    a_to_b = any(not p.signed for p in pairs) or key(table.names[ends[0]]) in ("a", "anode")
    # Whoever names a column of the way back wants the columns as they stand.
    if any(pair.backward in costs for pair in pairs):
        pairs, a_to_b = [], False
    free = [column for column in range(len(table.names)) if column not in ends]
    flag = find_flag(table, [c for c in free if c not in costs], a_to_b=a_to_b)
    if chosen is None:
        taken = [pair.backward for pair in pairs] + ([flag.column] if flag else [])
        standard = bool(pairs) or bool(flag and key(table.names[flag.column]) != "type")
        costs = guess_costs(table, [c for c in free if c not in taken], standard=standard)

    used = [pair for column in costs for pair in pairs if pair.forward == column]
    likely = [pair for pair in pairs if could_be_cost(table, pair)]
    sure = [pair for pair in likely if is_named_as_cost(pair.name)] + (used if chosen else [])
    if not sure and flag is None and (doubted := used or likely):
        names = f"{table.names[doubted[0].forward]!r} and {doubted[0].back_name!r}"
        how = "are taken for a cost each way" if used else "are not taken to open a way back"
        table.warn(f"columns {names} {how}. To be sure, add a column 'directed', 0 for both ways")
    return Roles(free, costs, flag, pairs, used, list(dict.fromkeys([*sure, *used])))


def stated_ways(table: Columns, roles: Roles, indexed: Indexed, *, directed: bool) -> Ways:
    """The ways of each row, before its costs are looked at."""
    if roles.flag is None:
        if directed and not roles.telling:
            warn_of_marks(table, roles.free, indexed)
        return np.full(len(indexed[1]), BOTH if roles.telling else FORWARD, np.uint8)
    if all(pair.signed for pair in roles.pairs) and is_turned_already(table, roles.flag, indexed):
        return np.full(len(indexed[1]), FORWARD, np.uint8)
    return roles.flag.ways


def read_costs(
    table: Columns,
    roles: Roles,
    ways: Ways,
    *,
    directed: bool,
    allow_negative: bool,
    computed: bool,
) -> dict[int, Numbers]:
    """By column. Where a negative cost says that a way is not there, it is taken out of `ways`."""
    # pgRouting's own costs say which ways exist, even where another column is minimised.
    own = [pair for pair in roles.telling if pair.signed and key(pair.name).startswith("cost")]
    signs = [p for p in roles.used if p in own or (p.signed and not allow_negative)] or own[:1]
    one_way = None
    if roles.telling and roles.flag is None:
        one_way = one_way_rows(table, roles.free) if directed else None
        if not (signs or roles.used or computed):
            warn_of_gaps(table, roles.telling[0], allow_negative=allow_negative)

    needed = [*roles.costs, *(c for p in [*roles.used, *signs] for c in (p.forward, p.backward))]
    read = dict(zip(needed, table.numbers(needed), strict=True))
    signed = {pair: (read[pair.forward], read[pair.backward]) for pair in signs}
    for forward, backward in signed.values():
        ways[is_negative(forward.values)] &= BACKWARD
        ways[is_negative(backward.values)] &= FORWARD
    warn_of_ways_back(table, ways, signed, one_way)
    return read
