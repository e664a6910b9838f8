"""What the user calls an edge or some nodes, and which of the engine's those are."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from ..errors import InputError, InputWarning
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
            f"{what}: there is no edge {name!r}. In the list, an edge is named as in front.edges: "
            f"{known_as}"
        )

    def find_all(self, names: Any, what: str) -> list[int]:
        """From a list of names, a mask with a value for each row, or some rows of a table."""
        if is_mask(names) and hasattr(names, "fillna"):
            names = names.fillna(False)
        if (
            isinstance(names, tuple)
            and names
            and all(self.nodes.find(it) is not None for it in names[:2])
        ):
            raise InputError(
                f"{what}: {names!r} could be one edge or several. Write [{names!r}] for one, or "
                f"{list(names)!r} for several"
            )
        if hasattr(names, "iloc") and names.ndim == 2 and self.is_named_by(names):
            names = names.index
        elif is_mask(names) and self.is_named_by(names):
            names = names.index[names.to_numpy(bool)]
        elif is_mask(names):
            return list(np.flatnonzero(self.by_edge(names, what)).tolist())
        return [edge for name in as_list(names, what, "edges") for edge in self.find(name, what)]

    def is_named_by(self, values: Any) -> bool:
        """Whether `values` has an index of `(u, v)` or `(u, v, key)`, as these edges have."""
        return self.names.by_ends and getattr(getattr(values, "index", None), "nlevels", 1) > 1

    def _check_order(self, index: Any, what: str) -> None:
        """A Series is read by position, so its index must not tell of another order."""
        if index.nlevels > 1 and len(index) == self.core.num_edges:
            given = np.column_stack([index.get_level_values(level) for level in (0, 1)])
            own = np.column_stack([self.nodes.labels[it[: len(index)]] for it in self.ends])
            if not np.array_equal(given, own) and all(
                self.nodes.find(it) is not None for it in given.flat
            ):
                raise InputError(
                    f"{what}: the index of this Series has the edges in another order than the "
                    "graph's rows. Reindex it as the table that the graph was made of"
                )
        elif (
            index.dtype.kind in "iu"
            and not index.is_monotonic_increasing
            and np.array_equal(np.sort(index), np.arange(len(index)))
        ):
            message = (
                f"{what}: this Series is read by position, although its index is in another order. "
                "If the index counts the graph's rows, use sort_index(), and otherwise to_numpy()"
            )
            warnings.warn(message, InputWarning, stacklevel=6)

    def by_edge(self, values: Any, what: str) -> Any:
        """From a value for each edge or for each input row."""
        if hasattr(values, "iloc") and values.ndim == 1:
            self._check_order(values.index, what)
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


def node_mask(nodes: Nodes, given: Any) -> NDArray[np.bool_]:
    """From a list of nodes, or a Series of booleans by node."""
    if is_mask(given):
        if not hasattr(given, "iloc"):
            raise InputError(
                "without: a mask does not say in which order it has the nodes. Give their ids, "
                "as in ids[mask], or a Series whose index has them"
            )
        given = given.index[given.fillna(False).to_numpy(bool)]
    elif isinstance(given, tuple) and nodes.find(given) is not None:
        given = [given]
    listed = [nodes.index(it, "without: node") for it in as_list(given, "without", "nodes")]
    return np.bincount(np.array(listed, np.intp), minlength=len(nodes.labels)) > 0


def as_list(items: Any, what: str, kind: str) -> list[Any]:
    if hasattr(items, "geom_type"):
        raise InputError(f"{what} takes {kind}, and geometry only as the nodes= of a raster")
    if isinstance(items, str | bytes) or not isinstance(items, Iterable):
        raise InputError(f"{what} must be a list of {kind}, not {items!r}: write [{items!r}]")
    return list(items)
