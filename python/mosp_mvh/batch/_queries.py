"""Queries as users hold them: pairs, tables, dicts and records. Names count where there are any."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from functools import lru_cache
from typing import Any

from ..convert._columns import find_ends
from ..errors import InputError, listing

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
    positions = _positions(tuple(map(str, names)))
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
        raise InputError(f"queries[{names[position]!r}] must be a list of nodes, not {column!r}")
    return list(column.to_pylist() if hasattr(column, "to_pylist") else column)


def _pair(query: Any, what: str) -> tuple[Any, Any]:
    names = list(query.index) if hasattr(query, "iloc") else _names(query)
    if names is not None:
        start, goal = _choose(names, what, ordered=not isinstance(query, Mapping))
        values = list(query.values() if isinstance(query, Mapping) else query)
        return values[start], values[goal]
    if isinstance(query, str | Set) or not hasattr(query, "__len__") or len(query) != 2:
        raise InputError(f"{what} must be a pair (start, goal), not {query!r}")
    start, goal = query
    return start, goal


def pairs(queries: Any) -> Iterator[tuple[Any, Any]]:
    if isinstance(queries, Mapping) and all(isinstance(key, tuple) for key in queries):
        queries = list(queries)  # such as a demand for each (start, goal)
    names = None if isinstance(queries, tuple) else _names(queries)
    if names is not None:
        positions = _choose(names, "each query", ordered=not isinstance(queries, Mapping))
        starts, goals = (_column(queries, names, position) for position in positions)
        if len(starts) != len(goals):
            raise InputError(f"queries has {len(starts)} starts but {len(goals)} goals")
        return zip(starts, goals, strict=True)
    if not isinstance(queries, Iterable):
        raise InputError(f"queries must be a list of (start, goal), not {type(queries).__name__}")
    return (_pair(query, f"query {index}") for index, query in enumerate(queries))
