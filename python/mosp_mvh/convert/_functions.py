"""Objectives that a function computes from each row of a table."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from ._columns import Numbers
from ._edge_table import Edges
from ._networkx import _Edges, _take_closed


@dataclass(frozen=True)
class _Rows(_Edges):
    place: Callable[[int], str]

    def describe(self, row: int) -> str:
        return self.place(row)


def compute(
    edges: Edges, functions: Mapping[str, Any], records: list[Any], swaps: Mapping[Any, Any]
) -> dict[str, Numbers]:
    """Asks as `from_networkx` does. On a link's way back, the columns in `swaps` change places."""
    if edges.rows is not None and edges.backward is not None:
        records = [
            {swaps.get(name, name): value for name, value in records[row].items()}
            if back and swaps
            else records[row]
            for row, back in zip(edges.rows.tolist(), edges.backward.tolist(), strict=True)
        ]
    columns = _Rows(*edges.indexed, None, records, edges.describe).read(functions)
    closed = _take_closed(functions, columns, len(records))
    if edges.absent is not None:
        closed |= edges.absent
    return {name: Numbers(each, closed if closed.any() else None) for name, each in columns.items()}
