"""The columns that a graph is built from, checked and counted in the engine's steps."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._costs import Column, Missing, check_column, check_missing
from ._nodes import Indices, Nodes, plain
from ._objectives import Decimals, check_decimals, check_names
from ._scaling import CLOSED, Edges, Scaled, scale


def scale_columns(
    indexed: tuple[Nodes, Indices, Indices],
    columns: Sequence[Any],
    objectives: Sequence[str] | None,
    *,
    directed: bool,
    decimals: Decimals = None,
    missing: Missing = "error",
    allow_negative: bool = False,
    closed: NDArray[np.bool_] | None = None,
    describe: Callable[[int], str] | None = None,
) -> Scaled:
    """`closed` marks edges that are never taken, and `describe` names an edge in messages."""
    nodes, tails, heads = indexed
    names = check_names(objectives, len(columns))

    def by_row(row: int) -> str:
        return f"edge {row} ({nodes.label(tails[row])!r} -> {nodes.label(heads[row])!r})"

    def checked(name: str, column: Any, remedy: Any) -> Column:
        def place(row: int) -> str:
            return f"{(describe or by_row)(row)}: cost {name!r}"

        return check_column(column, place, remedy, allow_negative, closed)

    columns = list(map(checked, names, columns, check_missing(names, missing)))
    masks = [mask for mask in (closed, *(it.closes for it in columns)) if mask is not None]
    closed = reduce(np.logical_or, masks) if any(map(np.any, masks)) else None
    ends = plain(tails), plain(heads)
    edges = Edges(nodes, lambda: ends, directed, closed, describe or by_row)
    scaled = scale(edges, columns, names, check_decimals(names, decimals))
    if closed is not None:
        scaled.columns[0] = np.where(closed, CLOSED, scaled.columns[0])
    return replace(scaled, units=replace(scaled.units, signed=bool(allow_negative)))
