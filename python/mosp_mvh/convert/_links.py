"""The conventions by which one row of a table is a link that runs both ways.

| Owner       | Says so by                                                                      |
| GMNS        | `directed`: false for both ways                                                 |
| Gephi       | `Type`: Undirected for both ways                                                |
| AequilibraE | `direction`: 0 for both ways, 1 for a to b, -1 for b to a; `x_ab` and `x_ba`    |
| pgRouting   | `cost` and `reverse_cost`, where a negative one means that the way is not there |

Only a pair of columns that is a cost says so: `lanes_ab` or `reverse_link_id` does not.
"""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._columns import (
    Columns,
    Indexed,
    count_numbers,
    is_identifier,
    key,
    may_be_no_cost,
    spaced,
)

FORWARD, BACKWARD, BOTH = 1, 2, 3
Ways = NDArray[np.uint8]

YES, NO = ("1", "true", "t", "yes", "y"), ("0", "false", "f", "no", "n")
_DIRECTED = {**dict.fromkeys(YES, FORWARD), **dict.fromkeys(NO, BOTH)}
_TYPE = {"directed": FORWARD, "undirected": BOTH, "mutual": BOTH}
_DIRECTION = {"1": FORWARD, "-1": BACKWARD, "0": BOTH}


class Pair(NamedTuple):
    """The two columns of one cost."""

    name: str
    forward: int
    backward: int
    back_name: str
    # pgRouting's kind, rather than AequilibraE's.
    signed: bool


def find_pairs(names: list[str]) -> list[Pair]:
    keys = {key(name): column for column, name in enumerate(names)}
    pairs = []
    for column, name in enumerate(names):
        own, words = key(name), spaced(name).split()
        others = [f"reverse{own}", f"{own}reverse"]
        others += [f"rev{own}", f"r{own}"] if own.startswith("cost") else []
        if partner := next(filter(keys.__contains__, others), None):
            pairs.append(Pair(name, column, keys[partner], names[keys[partner]], True))
        elif len(words) > 1 and "ab" in (words[0], words[-1]):
            partner = own[:-2] + "ba" if words[-1] == "ab" else "ba" + own[2:]
            stem = re.sub(r"(?i)[\W_]*ab\W*$" if words[-1] == "ab" else r"(?i)^ab[\W_]*", "", name)
            if partner in keys:
                pairs.append(
                    Pair(
                        name if key(stem) in keys else stem,
                        column,
                        keys[partner],
                        names[keys[partner]],
                        False,
                    )
                )
    return pairs


def could_be_cost(table: Columns, pair: Pair) -> bool:
    if is_identifier(pair.name) or may_be_no_cost(pair.name):
        return False
    filled, numeric = count_numbers(table, pair.forward)
    return 2 * numeric >= filled


class Flag(NamedTuple):
    """The column that says which ways each link runs."""

    column: int
    ways: Ways


def plain_word(word: str) -> str:
    return re.sub(r"[.,]0+$", "", word.strip().casefold())


def find_flag(table: Columns, free: list[int], *, a_to_b: bool) -> Flag | None:
    """`direction` has other meanings too, so it counts only in a table that goes `a_to_b`."""
    known: dict[str, Mapping[str, int]] = {"directed": _DIRECTED | _TYPE, "type": _TYPE}
    known["isdirected"] = known["directed"]
    if a_to_b:
        known = {"direction": _DIRECTION, "dir": _DIRECTION, **known}
    named = [(name, c) for name in known for c in free if key(table.names[c]) == name]
    for name, column in named:
        words, codes = table.words(column)
        meanings = np.array([known[name].get(plain_word(word), 0) for word in words], np.uint8)
        if name == "type" and not meanings.any():
            continue
        ways = meanings[codes]
        if not ways.all():
            row = int(ways.argmin())
            table.warn(
                f"{words[codes[row]]!r} in column {table.names[column]!r} does not say which ways "
                f"the link runs, so it is read one way (rows like it: {np.sum(ways == 0):,})",
                row,
            )
        return Flag(column, np.maximum(ways, FORWARD))
    return None


def are_among(pairs: tuple[Any, Any], others: tuple[Any, Any]) -> NDArray[np.bool_]:
    """For each pair of indices, whether it is one of the others."""
    own, known = (first.astype(np.int64) << 32 | second for first, second in (pairs, others))
    return np.isin(own, known)


def is_turned_already(table: Columns, flag: Flag, indexed: Indexed) -> bool:
    """AequilibraE's own graph has a row for each way, and keeps the link's -1 on the way back."""
    keys, ways, (_, tails, heads) = list(map(key, table.names)), flag.ways, indexed
    if BOTH in ways or BACKWARD not in ways:
        return False
    if "supernetid" in keys:
        return True
    forward = ways == FORWARD
    again = ~forward & are_among((heads, tails), (tails[forward], heads[forward]))
    if "linkid" in keys:
        links = table.words(keys.index("linkid"))[1]
        return bool((again & are_among((links, heads), (links[forward], tails[forward]))).any())
    if again.any():
        table.warn(
            f"a {table.names[flag.column]!r} of -1 turns this row round, so that it repeats "
            "another. If it is turned round already, as in AequilibraE's graph, drop that column",
            int(again.argmax()),
        )
    return False


def is_negative(values: Any) -> NDArray[np.bool_]:
    if values.dtype.kind in "biuf":
        return np.asarray(np.ma.filled(values < 0, False))
    # Decimals, and numbers as text. Whatever else is here is refused later, as a cost.
    return np.array([bool(re.match(r"\s*-[0.]*[1-9]", str(value))) for value in values], bool)
