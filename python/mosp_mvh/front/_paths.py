"""The paths of a front: a tree in flat arrays, read out one path at a time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from .. import _core
from ..graph._edges import EdgeNames
from ..graph._nodes import Indices, plain

_NO_EDGE = 2**32 - 1
# The columns of `Paths.hops`.
_EDGE, _NODE = 1, 2


@dataclass(frozen=True, eq=False)
class Paths:
    steps: Indices
    hops: Indices
    leaves: Indices
    backward: bool
    labels: NDArray[Any]
    edge_names: EdgeNames

    def __post_init__(self) -> None:
        for name in ("steps", "hops", "leaves"):
            object.__setattr__(self, name, plain(getattr(self, name)))

    def _trace(self, solution: int) -> tuple[Indices, Indices]:
        return _core.trace_path(self.steps, self.hops, self.backward, int(self.leaves[solution]))

    def nodes(self, solution: int) -> list[Any]:
        return list(self.labels[self._trace(solution)[0]].tolist())

    def edges(self, solution: int) -> list[Any]:
        nodes, rows = self._trace(solution)
        if not self.edge_names.by_ends:
            table = self.edge_names.rows
            return list((rows if table is None else table[rows]).tolist())
        ends = pairwise(self.labels[nodes].tolist())
        if self.edge_names.keys is None:
            return list(ends)
        return [(*pair, key) for pair, key in zip(ends, self.edge_names.keys[rows], strict=True)]

    def last_nodes(self) -> Indices:
        """The index of the node at which each path of a forward search ends."""
        hop = self.steps.reshape(-1, 2)[self.leaves, 1]
        nodes: Indices = self.hops.reshape(-1, 3)[hop, _NODE]
        return nodes

    def __reduce__(self) -> tuple[Any, ...]:
        """Leaves out the steps, node ids and edge keys that these paths do not use."""
        steps, hops, leaves = _core.prune_paths(self.steps, self.hops, self.leaves)
        table = hops.reshape(-1, 3)
        nodes, table[:, _NODE] = np.unique(table[:, _NODE], return_inverse=True)
        names = self.edge_names
        if names.keys is not None or names.rows is not None:
            real = table[:, _EDGE] != _NO_EDGE
            rows, table[real, _EDGE] = np.unique(table[real, _EDGE], return_inverse=True)
            kept = (None if each is None else each[rows] for each in (names.keys, names.rows))
            names = EdgeNames(names.by_ends, *kept)
        return Paths, (steps, hops, leaves, self.backward, self.labels[nodes], names)


class PathList(Sequence[list[Any]]):
    """A list of paths, each built when it is asked for."""

    def __init__(self, length: int, build: Callable[[int], list[Any]]) -> None:
        self._length, self._build = length, build

    def __len__(self) -> int:
        return self._length

    @overload
    def __getitem__(self, index: int) -> list[Any]: ...
    @overload
    def __getitem__(self, index: slice) -> list[list[Any]]: ...
    def __getitem__(self, index: int | slice) -> list[Any]:
        if isinstance(index, slice):
            return [self._build(i) for i in range(self._length)[index]]
        if not -self._length <= index < self._length:
            raise IndexError(f"there is no solution {index} in a front of {self._length}")
        return self._build(index)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        return repr(self[:]) if self._length <= 10 else f"<{self._length:,} paths>"
