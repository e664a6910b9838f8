"""What the user calls an edge, and which of the engine's edges that is."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from ..errors import InputError
from ._nodes import Indices, Nodes


@dataclass(frozen=True, eq=False)
class EdgeNames:
    """Edges go by their input row, or for networkx by `(u, v)` or `(u, v, keys[row])`."""

    by_ends: bool = False
    keys: NDArray[Any] | None = None
    # The input row of each edge, where one row can make two.
    rows: NDArray[Any] | None = None


class EdgeIndex:
    """Finds the edges of a stored graph.

    An *arc* is an edge in one direction. It has the edge's number, or on the way back along an
    undirected edge that plus the number of edges.
    """

    def __init__(self, core: _core.Graph, nodes: Nodes, names: EdgeNames, directed: bool) -> None:
        self.core, self.nodes, self.names, self.directed = core, nodes, names, directed

    @cached_property
    def ends(self) -> tuple[Indices, Indices]:
        """By arc."""
        tails, heads = self.core.ends()
        if self.directed:
            return tails, heads
        return np.concatenate([tails, heads]), np.concatenate([heads, tails])

    @cached_property
    def _by_ends(self) -> tuple[NDArray[Any], NDArray[Any]]:
        keys = self.ends[0].astype(np.int64) << 32 | self.ends[1]
        order = np.argsort(keys, kind="stable")
        return keys[order], order

    def arcs(self, tail: int, head: int) -> list[int]:
        (keys, order), key = self._by_ends, tail << 32 | head
        return list(order[keys.searchsorted(key) : keys.searchsorted(key, "right")].tolist())

    def edges_of(self, arcs: list[int]) -> list[int]:
        return [arc % self.core.num_edges for arc in arcs]

    def _of_row(self, row: int) -> list[int]:
        if self.names.rows is None:
            return [row] if 0 <= row < self.core.num_edges else []
        return list(np.flatnonzero(self.names.rows == row).tolist())

    def find(self, name: Any, what: str) -> list[int]:
        """The edges that go by `name`. `(u, v)` names all from u to v, in any graph."""
        names, found = self.names, []
        if isinstance(name, np.ndarray) and name.ndim == 1:
            name = name.tolist()
        if isinstance(name, tuple | list) and len(name) in (2, 2 + (names.keys is not None)):
            tail, head = (self.nodes.index(node, f"{what}: node") for node in name[:2])
            found = self.edges_of(self.arcs(tail, head))
            if names.keys is not None and len(name) == 3:
                found = [edge for edge in found if names.keys[edge] == name[2]]
        elif isinstance(name, int | np.integer) and not isinstance(name, bool):
            found = [] if names.by_ends else self._of_row(name := int(name))
        if found:
            return found
        known_as = "(u, v, key) or (u, v)" if names.keys is not None else "(u, v)"
        known_as = known_as if names.by_ends else f"its row, counted from 0, or {known_as}"
        raise InputError(
            f"{what}: there is no edge {name!r}. An edge is named as in front.edges: {known_as}"
        )

    def find_all(self, names: Any, what: str) -> list[int]:
        """From a list of names, or a mask with a value for each row."""
        if is_mask(names):
            return list(np.flatnonzero(self.by_edge(names, what)).tolist())
        return [edge for name in as_list(names, what, "edges") for edge in self.find(name, what)]

    def by_edge(self, values: Any, what: str) -> Any:
        """From a value for each edge or for each input row."""
        values = values.to_numpy() if hasattr(values, "to_numpy") else values
        count, rows = self.core.num_edges, self.names.rows
        listed = hasattr(values, "__len__") and not isinstance(values, str | bytes | Mapping)
        if listed and getattr(values, "ndim", 1) == 1:
            if len(values) == count:
                return values
            if isinstance(rows, np.ndarray) and len(values) == int(rows.max(initial=0)) + 1:
                return (values if isinstance(values, np.ndarray) else np.array(values, object))[
                    rows
                ]
        shape: Any = getattr(values, "shape", (len(values),) if listed else ())
        given = (
            f"{shape[0]:,}" if len(shape) == 1 else f"the shape {shape}" if shape else repr(values)
        )
        raise InputError(f"{what} must have {count:,} values, one for each edge, not {given:.80}")


def is_mask(values: Any) -> bool:
    if isinstance(values, list):
        return bool(values) and all(isinstance(it, bool | np.bool_) for it in values)
    return getattr(getattr(values, "dtype", None), "kind", None) == "b"


def as_list(items: Any, what: str, kind: str) -> list[Any]:
    if isinstance(items, str | bytes) or not isinstance(items, Iterable):
        raise InputError(f"{what} must be a list of {kind}, not {items!r}: write [{items!r}]")
    return list(items)
