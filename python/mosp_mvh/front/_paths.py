"""The paths of a front: a tree in flat arrays, read out one path at a time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from .. import _core
from ..graph._edges import EdgeNames
from ..graph._nodes import Indices, plain

_NONE = 2**32 - 1
# The columns of `Paths.hops`.
_EDGE, _NODE = 1, 2


# Not frozen, which a prepared query would feel.
@dataclass(eq=False)
class Paths:
    steps: Indices
    hops: Indices
    leaves: Indices
    backward: bool
    labels: NDArray[Any]
    edge_names: EdgeNames

    def __post_init__(self) -> None:
        self.steps, self.hops, self.leaves = map(plain, (self.steps, self.hops, self.leaves))

    def _trace(self, solution: int) -> tuple[Indices, Indices]:
        return _core.trace_path(self.steps, self.hops, self.backward, int(self.leaves[solution]))

    def nodes(self, solution: int) -> list[Any]:
        return list(self.labels[self._trace(solution)[0]].tolist())

    def edges(self, solution: int) -> list[Any]:
        nodes, edges = self._trace(solution)
        return self.name_edges(nodes[:-1], nodes[1:], edges)

    def name_edges(self, tails: Indices, heads: Indices, edges: Indices) -> list[Any]:
        """What the user calls these edges, taken from these tails to these heads."""
        names = self.edge_names
        if not names.by_ends:
            return list((edges if names.rows is None else names.rows[edges]).tolist())
        keys = [] if names.keys is None else [names.keys[edges].tolist()]
        ends = self.labels[tails].tolist(), self.labels[heads].tolist()
        return list(zip(*ends, *keys, strict=True))

    def last_nodes(self) -> Indices:
        """The index of the node at which each path of a forward search ends."""
        hop = self.steps.reshape(-1, 2)[self.leaves, 1]
        nodes: Indices = self.hops.reshape(-1, 3)[hop, _NODE]
        return nodes

    def compact(self) -> tuple["Paths", Indices, Indices]:
        """The same paths with only what they use, and the indices that its nodes and edges had."""
        steps, hops, leaves = _core.prune_paths(self.steps, self.hops, self.leaves)
        table = hops.reshape(-1, 3)
        real = table[:, _NODE] != _NONE
        nodes, table[real, _NODE] = np.unique(table[real, _NODE], return_inverse=True)
        real = table[:, _EDGE] != _NONE
        edges, table[real, _EDGE] = np.unique(table[real, _EDGE], return_inverse=True)
        old = self.edge_names
        if old.by_ends:
            names = EdgeNames(True, None if old.keys is None else old.keys[edges])
        else:
            names = EdgeNames(rows=edges if old.rows is None else old.rows[edges])
        return Paths(steps, hops, leaves, self.backward, self.labels[nodes], names), nodes, edges

    def __reduce__(self) -> tuple[Any, ...]:
        return Paths, tuple(vars(self.compact()[0]).values())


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
