"""The user's node ids, and the indices that the engine knows them by."""

import contextlib
import datetime
import numbers
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from ..errors import InputError, UnknownNodeError

Indices = NDArray[np.uint32]


def object_array(items: Sequence[object]) -> NDArray[Any]:
    """One item a cell, even where the items are tuples."""
    return np.fromiter(items, dtype=object, count=len(items))


def plain(array: NDArray[Any], dtype: Any = None) -> NDArray[Any]:
    """Contiguous and aligned, as the engine needs. An array that came through Dask may not be."""
    # `require` takes microseconds, which a prepared query would feel.
    if type(array) is np.ndarray and array.flags.carray and (dtype is None or array.dtype == dtype):
        return array
    return np.require(array, dtype, ["C", "A", "E"])


def _moment(label: Any) -> Any:
    if hasattr(label, "to_datetime64") and label.tzinfo is None:
        label = label.to_datetime64()
    elif isinstance(label, datetime.date) and getattr(label, "tzinfo", None) is None:
        label = np.datetime64(label)
    return str(label.astype("M8[ns]")) if isinstance(label, np.datetime64) else None


class Nodes:
    """`labels` is ascending int64 when every id is such an integer, and objects otherwise."""

    def __init__(self, labels: NDArray[Any]) -> None:
        self.labels = labels
        # What else the file calls some nodes, for a hint.
        self.names: dict[Any, Any] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return Nodes, (self.labels,)

    @cached_property
    def _by_label(self) -> dict[Hashable, int]:
        return {label: index for index, label in enumerate(self.labels.tolist())}

    @cached_property
    def _by_time(self) -> dict[Any, int]:
        """Equal times of different types need not hash alike."""
        moments = ((_moment(label), index) for index, label in enumerate(self.labels.tolist()))
        return {moment: index for moment, index in moments if moment is not None}

    @cached_property
    def _span(self) -> range:
        """The ids, if they are whole numbers without a gap."""
        if self.labels.dtype == object or not len(self.labels):
            return range(0)
        first, last = self.labels.item(0), self.labels.item(-1)
        return range(first, last + 1) if last - first == len(self.labels) - 1 else range(0)

    def find(self, node: Any) -> int | None:
        if type(node) is int and node in self._span:
            return node - self._span.start
        try:
            if self.labels.dtype == object:
                index = self._by_label.get(node)
                moment = _moment(node) if index is None else None
                return index if moment is None else self._by_time.get(moment)
            if not isinstance(node, numbers.Real) or node != int(node):  # type: ignore[call-overload]
                return None
            whole = int(np.int64(int(node)))  # type: ignore[call-overload]
        except (TypeError, ValueError, OverflowError):
            return None
        index = int(self.labels.searchsorted(whole))
        return index if index < len(self.labels) and self.labels.item(index) == whole else None

    def index(self, node: Any, role: str = "node") -> int:
        index = self.find(node)
        if index is None:
            shown = node.item() if isinstance(node, np.number | np.str_) else node
            raise UnknownNodeError(f"{role} {shown!r} is not in the graph{self._hint(shown)}")
        return index

    def indices(self, known: list[Any]) -> Indices:
        """The indices of ids that are all in the graph."""
        if self.labels.dtype == object:
            return np.fromiter(map(self._by_label.__getitem__, known), np.uint32, len(known))
        ids = np.fromiter(known, np.int64, len(known))
        return _core.index_nodes([ids, self.labels, ids[:0]])[1][0]

    def label(self, index: Any) -> Any:
        return self.labels.item(index)

    def from_text(self, text: str) -> Any:
        """The node that `text` names on a command line or in a list of queries."""
        with contextlib.suppress(ValueError):
            whole = int(text.removesuffix(".0"))
            known = self.labels.dtype != object or self.find(whole) is not None
            if known and self.find(text) is None:
                return whole
        return text

    def _hint(self, node: Any) -> str:
        if _is_hashable(node) and node in self.names:
            return f": it is the name of the node {self.names[node]!r}, which goes by that id"
        lookalikes: list[object] = [str(node)]
        with contextlib.suppress(TypeError, ValueError):
            lookalikes.append(int(node) if isinstance(node, str) else tuple(node))
        for other in lookalikes:
            if self.find(other) is not None:
                return f": did you mean the {type(other).__name__} {other!r}?"
        if self.labels.dtype != object and len(self.labels):
            return f" (its ids run from {self.labels[0]} to {self.labels[-1]}){place_hint(node)}"
        return place_hint(node)


def place_hint(node: Any) -> str:
    is_place = isinstance(node, tuple) and [isinstance(x, float) for x in node] == [True, True]
    return ". For a place on the map, use graph.nearest(x, y)" if is_place else ""


def _as_integers(ids: NDArray[Any] | list[Any]) -> NDArray[np.int64] | None:
    if isinstance(ids, list):
        kinds = set(map(type, ids))
        if np.timedelta64 not in kinds and all(issubclass(it, int | np.integer) for it in kinds):
            with contextlib.suppress(OverflowError):
                return np.fromiter(ids, dtype=np.int64, count=len(ids))
    elif ids.dtype.kind == "i" or not ids.size or (ids.dtype.kind == "u" and ids.max() < 2**63):
        return plain(ids, np.int64)
    # numpy.loadtxt gives whole numbers as floats.
    elif ids.dtype.kind == "f" and np.all((np.abs(ids) <= 2**53) & (ids == np.floor(ids))):
        return ids.astype(np.int64)
    return None


def _as_sequence(ids: Any, name: str) -> NDArray[Any] | list[Any]:
    if hasattr(ids, "__array__"):
        if np.ma.is_masked(ids):
            row = int(np.ma.getmaskarray(ids).argmax())
            raise InputError(f"{name}[{row}] is masked: a node id must be present")
        array = np.asarray(ids)
        if array.ndim != 1:
            raise InputError(f"{name} must be one-dimensional, not of shape {array.shape}")
        if array.dtype.kind in "mM":  # tolist would make integers of nanoseconds
            return list(ids if hasattr(ids, "tolist") else array)
        return array if array.dtype.kind in "iuf" else array.tolist()
    if isinstance(ids, str | bytes) or not isinstance(ids, Iterable):
        raise InputError(f"{name} must be a sequence of node ids, not {type(ids).__name__}")
    return list(ids)


def is_missing(label: Any) -> bool:
    try:
        return label is None or bool(label != label)
    except TypeError:  # pandas.NA has no truth value
        return True


def index_nodes(
    tails: Any, heads: Any, extra: Any, roles: tuple[str, str] = ("tails", "heads")
) -> tuple[Nodes, Indices, Indices]:
    """The nodes of all three sequences, and the first two as indices."""
    named = (*roles, "nodes")
    sequences = list(map(_as_sequence, (tails, heads, extra), named))
    if len(sequences[0]) != len(sequences[1]):
        raise InputError(f"there are {len(sequences[0])} tails but {len(sequences[1])} heads")
    integers = [ids for ids in map(_as_integers, sequences) if ids is not None]
    if len(integers) == len(sequences):
        labels, indices = _core.index_nodes(integers)
        return Nodes(labels), indices[0], indices[1]

    lists = [ids if isinstance(ids, list) else ids.tolist() for ids in sequences]
    with contextlib.suppress(TypeError):
        distinct = list(dict.fromkeys(chain(lists[2], lists[0], lists[1])))
        if not any(map(is_missing, distinct)):
            nodes = Nodes(object_array(distinct))
            return nodes, nodes.indices(lists[0]), nodes.indices(lists[1])
    name, row, label = next(
        (name, row, label)
        for name, ids in zip(named, lists, strict=True)
        for row, label in enumerate(ids)
        if not _is_hashable(label) or is_missing(label)
    )
    raise InputError(f"{name}[{row}] is {label!r}: a node id must be present and hashable")


def _is_hashable(label: object) -> bool:
    try:
        hash(label)
    except TypeError:
        return False
    return True
