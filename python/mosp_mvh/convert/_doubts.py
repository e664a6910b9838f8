"""Signs that a table's links run other ways than they are read. Each is said aloud."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from ._columns import Columns, Indexed, Numbers, find_ends, key
from ._links import BOTH, YES, Pair, Ways, are_among, plain_word

_ONE_WAY = ("oneway", "isoneway")
_AGAINST = ("-1", "reverse", "backward", "tf")
# With these, some programs list each way as a row and others do not. OSM's default is both ways.
_MAY_BE_BOTH: dict[str, Callable[[str], bool]] = {
    **dict.fromkeys(_ONE_WAY, lambda word: word not in (*YES, *_AGAINST, "ft", "forward")),
    **dict.fromkeys(["twoway", "bidirectional", "bidirected", "undirected"], YES.__contains__),
    **dict.fromkeys(["direction", "dir", "dirflag"], ("0", "both", "b").__contains__),
}
_REMEDY = "add a column 'directed' that is 0 for both ways"


def _marked(table: Columns, column: int, *tests: Callable[[str], bool]) -> list[NDArray[np.bool_]]:
    """For each test of a word, the rows that pass it."""
    words, codes = table.words(column)
    plain = list(map(plain_word, words))
    return [np.array(list(map(test, plain)), bool)[codes] for test in tests]


def _warn(table: Columns, rows: NDArray[np.bool_], doubt: str, remedy: str) -> None:
    if rows.any():
        table.warn(f"{doubt} (rows like it: {rows.sum():,}). {remedy}", int(rows.argmax()))


def warn_of_marks(table: Columns, free: list[int], indexed: Indexed) -> None:
    """For a table with no known convention, in which each row is read one way."""
    _, tails, heads = indexed
    for column in free:
        name = table.names[column]
        if (is_mark := _MAY_BE_BOTH.get(key(name))) is None:
            continue
        lone, against = _marked(table, column, is_mark, _AGAINST.__contains__)
        lone[lone] = ~are_among((heads[lone], tails[lone]), (tails, heads))
        doubt = f"column {name!r} may say that this link runs both ways, but no row goes back"
        _warn(table, lone, doubt, f"Each row is read one way: to change that, {_REMEDY}")
        doubt = f"column {name!r} may say that this link runs backwards only"
        _warn(table, against, doubt, "Each row is read forwards: swap the ends of such rows")


def warn_of_other_ends(table: Columns, ends: tuple[int, int]) -> None:
    """OSMnx saves a street once, with `u` and `v` in any order and its way in `from` and `to`."""
    for pair in find_ends(table.names):
        if [key(table.names[it]) for it in pair] == ["from", "to"] and not set(pair) & set(ends):
            texts = (table.words(column) for column in (*ends, *pair))
            u, v, tail, head = (np.array(list(map(plain_word, w)), object)[c] for w, c in texts)
            names = [table.names[column] for column in pair]
            doubt = f"columns {names[0]!r} and {names[1]!r} have this link the other way round"
            remedy = f"If they hold its direction, give source={names[0]!r}, target={names[1]!r}"
            _warn(table, (u == head) & (v == tail) & (u != v), doubt, remedy)


def warn_of_gaps(table: Columns, pair: Pair, *, allow_negative: bool) -> None:
    """For a pair of costs that is not read, and only opens each link both ways."""

    def is_gap(word: str) -> bool:
        return word in _core.MISSING or (word == "-1" and not allow_negative)

    forward, backward = (_marked(table, it, is_gap)[0] for it in (pair.forward, pair.backward))
    doubt = f"this link is read both ways, but {pair.name!r} has a cost for only one of them"
    _warn(table, forward != backward, doubt, f"If the other is not there, {_REMEDY}")


def one_way_rows(table: Columns, free: list[int]) -> NDArray[np.bool_] | None:
    columns = [column for column in free if key(table.names[column]) in _ONE_WAY]
    return _marked(table, columns[0], (*YES, *_AGAINST).__contains__)[0] if columns else None


def warn_of_ways_back(
    table: Columns,
    ways: Ways,
    signed: Mapping[Pair, tuple[Numbers, Numbers]],
    one_way: NDArray[np.bool_] | None,
) -> None:
    """For links that their two costs have opened both ways."""
    remedy = "If that way is not there, make its cost -1"
    for pair, costs in signed.items():
        both: list[Any] = [np.ma.filled(each.values, 0) for each in costs]
        if all(each.dtype.kind in "iuf" for each in both):
            high, low = np.maximum(*both), np.minimum(*both)
            lopsided = (high >= 9999) & (high / 100 >= low) & key(pair.name).startswith("cost")
            if (huge := (lopsided | (high == 1_000_000)) & (ways == BOTH)).any():
                doubt = (
                    f"{high[huge][0]:.0f} in {pair.name!r} or {pair.back_name!r} is read as a "
                    "cost, but older pgRouting tables mean no way by such a number"
                )
                return _warn(table, huge, doubt, remedy)
    if one_way is not None:
        doubt = "this link is marked as one-way, but has a cost for each way and is read so"
        _warn(table, one_way & (ways == BOTH), doubt, remedy)
    return None
