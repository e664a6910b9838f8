"""What a graph knows of the map. Nodes and edges go by the engine's indices."""

import copy
import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.values import is_number
from ..errors import InputError
from ._crs import Points, as_text, globe_of

__all__ = ["Background", "Box", "Image", "Indices", "Lines", "Places", "Points"]

Indices = NDArray[Any]
# Lists the tails and heads of the edges that can be taken.
OpenEdges = Callable[[], tuple[Indices, Indices]]
# The least x and y, then the greatest.
Box = tuple[float, float, float, float]


@dataclass(frozen=True, eq=False)
class Lines:
    """The points of several lines end to end, and how many each has."""

    points: Points
    counts: Indices

    @property
    def starts(self) -> Indices:
        starts: Indices = np.cumsum(self.counts) - self.counts
        return starts

    def take(self, lines: Indices) -> "Lines":
        counts = self.counts[lines]
        shift = self.starts[lines] - (np.cumsum(counts) - counts)
        return Lines(self.points[np.repeat(shift, counts) + np.arange(counts.sum())], counts)

    def split(self) -> list[Points]:
        return np.split(self.points, self.starts[1:]) if len(self.counts) else []

    def with_gaps(self) -> Points:
        """As one line with NaN between its parts, which plotting libraries draw fastest."""
        return np.insert(self.points, self.starts[1:], np.nan, axis=0)


@dataclass(frozen=True, eq=False)
class Image:
    """Values to shade, NaN where there is none. Row 0 is at the top of `box`, at its greatest y."""

    values: NDArray[Any]
    box: Box


Background = Lines | Image | None


class Places(ABC):
    """A subclass gives `points`, and may give `_nearest`, `shapes`, `background` and `part`."""

    def __init__(self, crs: Any) -> None:
        self.crs = as_text(crs)

    @abstractmethod
    def points(self, nodes: Indices) -> Points:
        """A row of x and y for each node, NaN where it has none."""

    def _nearest(self, x: float, y: float, edges: OpenEdges) -> int:
        raise InputError("this map cannot look up a place")

    def part(self, nodes: Indices, edges: Indices) -> "Places":
        """Only these nodes and edges, numbered from 0 in this order: what a stored front needs."""
        return Dots(self.points(nodes), self.crs)

    def shapes(self, tails: Indices, heads: Indices, edges: Indices) -> Lines:
        """The line of each edge, which begins at the given tail's point and ends at the head's."""
        ends = np.stack([self.points(tails), self.points(heads)], axis=1)
        return Lines(ends.reshape(-1, 2), np.full(len(tails), 2))

    def background(self, box: Box, most: int) -> Background:
        """What to draw under routes that lie in `box`, in about `most` points or cells at most."""
        return None

    def nearest(self, x: float, y: float, edges: OpenEdges) -> int:
        if not all(is_number(each) and math.isfinite(each) for each in (x, y)):
            raise InputError(f"a place is two finite numbers, x and y, not {x!r} and {y!r}")
        if (it := globe_of(self.crs)) and (abs(x) * it.unit > 360 or abs(y) * it.unit > 90):
            raise InputError(
                f"({x}, {y}) is no place on Earth: on this map x is the longitude and y the "
                "latitude, in degrees"
            )
        return self._nearest(float(x), float(y), edges)

    def in_crs(self, crs: Any) -> "Places":
        """The same numbers, declared to be in `crs`."""
        other = copy.copy(self)
        other.crs = as_text(crs)
        return other


class Dots(Places):
    """Nodes at the rows of `xy`, joined by straight edges."""

    def __init__(self, xy: Points, crs: Any) -> None:
        super().__init__(crs)
        self.xy = xy

    def points(self, nodes: Indices) -> Points:
        points: Points = self.xy[nodes]
        return points
