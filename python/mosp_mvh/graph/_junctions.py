"""All the turns of a graph, and their angles. A turn is an arc and the next one."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from ..errors import InputError
from ..geo import Lines, Places, Points
from ..geo._crs import globe_of
from ..geo._grid import Frame
from ._edges import EdgeIndex
from ._nodes import Indices

# The arc before each turn and the arc after it. On a raster, None stands for all bends.
Arcs = tuple[Indices, Indices] | None


class Junctions(ABC):
    # Those of a raster.
    ways = 0

    def __init__(self, index: EdgeIndex) -> None:
        self.index = index

    @property
    @abstractmethod
    def arcs(self) -> Arcs: ...

    @abstractmethod
    def angles(self) -> NDArray[np.float64]:
        """In degrees, from above -180 to 180. Left is positive."""

    @abstractmethod
    def u_turns(self) -> NDArray[np.bool_]:
        """Those that lead back to the node just left."""

    @abstractmethod
    def reach(self) -> tuple[float, int]:
        """The most that a path's edges can cost, over those of a plain path, and its most turns."""

    def split_size(self, entering: Sequence[Indices]) -> tuple[int, int]:
        """The most nodes and edges of a stored graph in which the heads of these arcs are split."""
        (tails, heads), count = self.index.ends, len(self.index.nodes.labels)
        is_split = np.zeros(count, bool)
        for arcs in entering:
            is_split[heads[arcs]] = True
        states = np.bincount(heads, minlength=count) * is_split
        added = states * (np.bincount(tails, minlength=count) + 1)
        if (edges := len(tails) + int(added.sum())) > _core.MAX_EDGES:
            worst = int(added.argmax())
            raise InputError(
                f"these turns would make {edges:,} edges, and a graph has at most "
                f"{_core.MAX_EDGES:,}. A node with any turn cost gets an edge for each way through "
                f"it, and node {self.index.nodes.label(worst)!r} would get {added[worst]:,}"
            )
        return count + int(states.sum()), edges


def _between(before: Points, after: Points) -> NDArray[np.float64]:
    cross = before[..., 0] * after[..., 1] - before[..., 1] * after[..., 0]
    # Rounding makes straight on 0 and a right angle 90, as a function of them would expect.
    angles = np.degrees(np.arctan2(cross, (before * after).sum(axis=-1) + 0.0)).round(9) + 0.0
    return np.where(angles == -180, 180.0, angles).ravel()


def _headings(lines: Lines) -> tuple[Points, Points]:
    """The first and the last stretch of each line that has a length, or else zero."""
    line = np.repeat(np.arange(len(lines.counts)), lines.counts)
    moves = np.diff(lines.points, axis=0)
    real = (line[1:] == line[:-1]) & moves.any(axis=1)
    moves, line = moves[real], line[1:][real]
    first, last = np.zeros((2, len(lines.counts), 2))
    first[line[::-1]], last[line] = moves[::-1], moves
    return first, last


class NetworkJunctions(Junctions):
    def __init__(self, index: EdgeIndex, places: Places | None) -> None:
        super().__init__(index)
        self._places = places

    @cached_property
    def arcs(self) -> tuple[Indices, Indices]:
        tails, heads = self.index.ends
        degrees = np.bincount(tails, minlength=len(self.index.nodes.labels))
        counts = degrees[heads]
        if (total := int(counts.sum())) > _core.MAX_EDGES // 4:
            raise InputError(f"this graph has {total:,} turns, too many to give each a cost")
        before = np.repeat(np.arange(len(heads), dtype=np.uint32), counts)
        shift = (np.cumsum(degrees) - degrees)[heads] - (np.cumsum(counts) - counts)
        after = np.argsort(tails, kind="stable")[np.repeat(shift, counts) + np.arange(total)]
        return before, after.astype(np.uint32)

    def u_turns(self) -> NDArray[np.bool_]:
        (tails, heads), (before, after) = self.index.ends, self.arcs
        return np.equal(tails[before], heads[after])

    def angles(self) -> NDArray[np.float64]:
        if (places := self._places) is None:
            raise InputError(
                "by_angle needs coordinates, and this graph has none: they are kept from OSMnx "
                "graphs, GeoDataFrames, GraphML and rasters. Without them, list the turns"
            )
        (tails, heads), count = self.index.ends, self.index.core.num_edges
        ends = np.concatenate([tails, heads])
        if (unknown := ~np.isfinite(places.points(ends)).all(axis=1)).any():
            node = self.index.nodes.label(ends[unknown.argmax()])
            raise InputError(f"by_angle needs coordinates, and node {node!r} has none")
        first, last = _headings(places.shapes(tails[:count], heads[:count], np.arange(count)))
        if not self.index.directed:
            first, last = np.concatenate([first, -last]), np.concatenate([last, -first])
        if (globe := globe_of(places.crs)) is not None:
            for moves, nodes in [(first, tails), (last, heads)]:
                around = 360 / globe.unit
                moves[:, 0] -= around * np.round(moves[:, 0] / around)
                moves[:, 0] *= np.cos(np.radians(places.points(nodes)[:, 1] * globe.unit))
        return _between(last[self.arcs[0]], first[self.arcs[1]])

    def reach(self) -> tuple[float, int]:
        arcs = len(self.index.ends[0])
        return max(2, arcs / max(len(self.index.nodes.labels) - 1, 1)), arcs


class RasterJunctions(Junctions):
    """Its turns are by row, the way before and the way after. If rows are alike, one will do."""

    def __init__(self, index: EdgeIndex, frame: Frame, lengths: NDArray[Any], ways: int) -> None:
        """`lengths` has for each row the distance between columns, and that between rows."""
        super().__init__(index)
        self._frame, self.ways = frame, ways
        self._sizes = lengths[:1, :2] if (lengths == lengths[0]).all() else lengths[:, :2]

    @property
    def arcs(self) -> None:
        return None

    def u_turns(self) -> NDArray[np.bool_]:
        ways = np.arange(self.ways)
        return np.tile(np.equal.outer(ways ^ 1, ways).ravel(), len(self._sizes))

    def angles(self) -> NDArray[np.float64]:
        signs = np.sign([self._frame.dx, self._frame.dy])
        moves = np.array(_core.WAYS[: self.ways])[:, ::-1] * signs * self._sizes[:, None]
        return _between(moves[:, :, None], moves[:, None])

    def reach(self) -> tuple[float, int]:
        return self.ways, self.ways * len(self.index.nodes.labels)
