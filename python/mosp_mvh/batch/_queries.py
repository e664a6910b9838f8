"""Queries as users hold them: pairs, tables, dicts and records. Names count where there are any."""

import difflib
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from functools import lru_cache
from typing import Any

import numpy as np

from ..convert._columns import find_ends
from ..errors import InputError, InputWarning, listing
from ..graph._nodes import is_missing
from ..search._request import OPTIONS

# A start, a goal, and the options of that query alone.
Asked = tuple[Any, Any, dict[str, Any]]

_START = {"start", "starts", "source", "sources", "from", "origin", "origins", "orig", "src", "s"}
_GOAL = {"goal", "goals", "target", "targets", "to", "destination", "destinations", "dest", "dst"}
_GOAL |= {"end", "t"}


@lru_cache(maxsize=16)
def _positions(names: tuple[str, ...]) -> tuple[int, int] | None:
    """Where the start and the goal are among `names`, if the names say."""
    found = find_ends(names)
    if len(found) == 1:
        return found[0]
    if names.count("start") == names.count("goal") == 1:
        return names.index("start"), names.index("goal")
    words = [set(map(str.lower, re.findall("[A-Z]?[a-z]+|[A-Z]+", name))) for name in names]
    starts = [i for i, each in enumerate(words) if each & _START and not each & _GOAL]
    goals = [i for i, each in enumerate(words) if each & _GOAL and not each & _START]
    if len(starts) == len(goals) == 1:
        return starts[0], goals[0]
    if len(names) == 2 and len(starts) + len(goals) == 1:
        return (1, 0) if starts == [1] or goals == [0] else (0, 1)
    return None


def _choose(names: Sequence[Any], what: str, *, ordered: bool) -> tuple[int, int]:
    positions = _positions(tuple("" if name in OPTIONS else str(name) for name in names))
    if positions is None and not (ordered and len(names) == 2):
        raise InputError(
            f"{what} must be a pair (start, goal), or name one 'start' and one 'goal', "
            f"not {listing(names) or 'nothing'}"
        )
    return positions or (0, 1)


def _names(item: Any) -> list[Any] | None:
    """Those of a table's columns or a record's fields."""
    if isinstance(item, Mapping):
        return list(item)
    for names in (
        getattr(item, "column_names", None),  # Arrow
        getattr(item, "columns", None),  # pandas and polars
        getattr(getattr(item, "dtype", None), "names", None),  # numpy
        getattr(item, "_fields", None),  # a named tuple
    ):
        if names is not None:
            return list(names)
    return None


def _column(table: Any, names: list[Any], position: int) -> list[Any]:
    column = table.iloc[:, position] if hasattr(table, "iloc") else table[names[position]]
    if isinstance(column, str) or not isinstance(column, Iterable):
        raise InputError(f"queries[{names[position]!r}] must be a list, not {column!r}")
    return list(column.to_pylist() if hasattr(column, "to_pylist") else column)


@lru_cache(maxsize=16)
def _near_misses(names: tuple[Any, ...]) -> list[str]:
    matches = [(it, difflib.get_close_matches(str(it).lower(), OPTIONS, 1, 0.85)) for it in names]
    return [f"{name!r} (did you mean {near[0]!r}?)" for name, near in matches if near]


def _option_positions(
    names: list[Any], ends: tuple[int, int], what: str, *, strict: bool
) -> dict[str, int]:
    """A table may have columns of its own, such as a demand. A dict is `strict`."""
    others = tuple(name for i, name in enumerate(names) if i not in ends and name not in OPTIONS)
    if others and strict:
        raise InputError(
            f"{what} has the unknown key {listing(others)}: beside its start and goal, it may "
            f"have {listing(OPTIONS)}"
        )
    if near := _near_misses(others):
        warnings.warn(f"the queries' {', '.join(near)} is ignored", InputWarning, stacklevel=2)
    return {name: position for position, name in enumerate(names) if name in OPTIONS}


def _given(options: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    """Without empty cells. These make floats of a table's whole numbers."""
    return {
        name: int(value)
        if name in ("max_solutions", "alternatives") and _is_whole(value)
        else value
        for name, value in options
        if isinstance(value, np.ndarray) or not is_missing(value)
    }


def _is_whole(value: Any) -> bool:
    return isinstance(value, float) and value.is_integer()


def _query(query: Any, what: str) -> Asked:
    names = list(query.index) if hasattr(query, "iloc") else _names(query)
    if names is not None:
        is_dict = isinstance(query, Mapping)
        ends = _choose(names, what, ordered=not is_dict)
        values = list(query.values() if is_dict else query)
        own = _option_positions(names, ends, what, strict=is_dict)
        return values[ends[0]], values[ends[1]], _given((n, values[i]) for n, i in own.items())
    if isinstance(query, str | Set) or not hasattr(query, "__len__") or len(query) != 2:
        raise InputError(f"{what} must be a pair (start, goal), not {query!r}")
    start, goal = query
    return start, goal, {}


def each_query(queries: Any) -> Iterator[Asked]:
    if isinstance(queries, Mapping) and all(isinstance(key, tuple) for key in queries):
        # Each (start, goal) has its options, or something else, such as a demand.
        queries = [
            {**dict(zip(("start", "goal"), ends, strict=False)), **value}
            if isinstance(value, Mapping)
            and len(ends) == 2
            and not value.keys().isdisjoint(OPTIONS)
            else ends
            for ends, value in queries.items()
        ]
    names = None if isinstance(queries, tuple) else _names(queries)
    if names is not None:
        ends = _choose(names, "each query", ordered=not isinstance(queries, Mapping))
        own = _option_positions(names, ends, "each query", strict=False)
        starts, goals, *cells = (_column(queries, names, at) for at in (*ends, *own.values()))
        for name, column in zip(["goals", *own], [goals, *cells], strict=True):
            if len(column) != len(starts):
                raise InputError(f"queries has {len(starts)} starts but {len(column)} {name}")
        rows = zip(starts, goals, *cells, strict=True)
        return ((start, goal, _given(zip(own, row, strict=True))) for start, goal, *row in rows)
    if not isinstance(queries, Iterable):
        raise InputError(f"queries must be a list of (start, goal), not {type(queries).__name__}")
    return (_query(query, f"query {index}") for index, query in enumerate(queries))
