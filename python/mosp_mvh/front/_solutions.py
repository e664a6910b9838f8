"""What a front holds. The writers and plots read this, and `ParetoFront` adds them to it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from numpy.typing import NDArray

from ..geo import Places
from ._paths import PathList, Paths


@dataclass(frozen=True)
class Stats:
    """What a search did. docs/algorithms.md defines each counter."""

    algorithm: str
    expanded: int
    generated: int
    reinserted: int
    local_checks: int
    global_checks: int
    full_checks: int
    heuristic_size: int
    heuristic_seconds: float
    search_seconds: float
    stopped_by: str | None
    course: str = ""
    gap: float | None = None

    @property
    def fallback_frequency(self) -> float:
        """The paper's η: the share of local checks that fell back to full dominance."""
        return self.full_checks / self.local_checks if self.local_checks else 0.0


@dataclass(frozen=True)
class Solution:
    """One row of a front. It unpacks as `cost, path`."""

    cost: tuple[Any, ...]
    path: list[Any]
    edges: list[Any]
    index: int

    def __iter__(self) -> Iterator[Any]:
        return iter((self.cost, self.path))

    @property
    def start(self) -> Any:
        return self.path[0]

    @property
    def goal(self) -> Any:
        return self.path[-1]


class Caveat(NamedTuple):
    """Why a front that no limit has stopped may be less than was asked for."""

    kind: str
    node: Any


class Asked(NamedTuple):
    """What pictures need to know of the question."""

    # Whether these are routes to compare, and no front or cover.
    is_choice: bool = False
    via: tuple[Any, ...] = ()
    # The objectives' indices.
    bottleneck: tuple[int, ...] = ()


NOTHING_ASKED = Asked()


@dataclass(frozen=True, eq=False, repr=False)
class Solutions:
    start: Any
    goal: Any
    objectives: tuple[str, ...]
    costs: NDArray[Any]
    stats: Stats
    _paths: Paths
    _places: Places | None = None
    _eps: float | None = None
    _caveat: Caveat | None = None
    _asked: Asked = NOTHING_ASKED

    def __getstate__(self) -> dict[str, Any]:
        """Of the map, only what lies on these paths is kept."""
        if self._places is None:
            return vars(self)
        paths, nodes, edges = self._paths.compact()
        return {**vars(self), "_paths": paths, "_places": self._places.part(nodes, edges)}

    @property
    def paths(self) -> Sequence[list[Any]]:
        """The node ids of each solution."""
        return PathList(len(self), self._paths.nodes)

    @property
    def edges(self) -> Sequence[list[Any]]:
        """The edges of each solution: input rows, or for networkx `(u, v)` or `(u, v, key)`."""
        return PathList(len(self), self._paths.edges)

    @property
    def complete(self) -> bool:
        """False if a limit stopped the search."""
        return self.stats.stopped_by is None

    @property
    def eps(self) -> float:
        """Proven: each Pareto-optimal cost c has a path here of at most (1 + eps) c.

        It is 0 for a complete exact front, and `inf` when nothing is proven.
        """
        if self._eps is None:  # pickled by release 0.1
            return 0.0 if self.complete and self.stats.algorithm != "apex" else math.inf
        return self._eps

    def __len__(self) -> int:
        return len(self.costs)

    def _solution(self, index: int) -> Solution:
        path, edges = self.paths[index], self.edges[index]
        return Solution(tuple(self.costs[index].tolist()), path, edges, int(index) % len(self))

    def __iter__(self) -> Iterator[Solution]:
        return map(self._solution, range(len(self)))
