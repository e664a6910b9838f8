"""What a graph knows of the map. Nodes and edges go by the engine's indices."""

import copy
import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.values import is_number
from ..errors import InputError, InputWarning
from ._crs import Points, as_text, globe_of

__all__ = ["Background", "Box", "Image", "Indices", "Lines", "Mask", "Places", "Points"]

Indices = NDArray[Any]
Mask = NDArray[np.bool_]
# Lists the tails and heads of the edges.
Ends = Callable[[], tuple[Indices, Indices]]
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
    name: str = ""


Background = Lines | Image | None


class Places(ABC):
    """A subclass gives `points`, and may give `_nearest`, `shapes`, `background` and `part`."""

    is_raster = False

    def __init__(self, crs: Any) -> None:
        self.crs = as_text(crs)

    @abstractmethod
    def points(self, nodes: Indices) -> Points:
        """A row of x and y for each node, NaN where it has none."""

    def _nearest(self, places: Points, usable: Mask, ends: Ends) -> Indices:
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

    def closed_lines(self, most: int) -> Lines:
        """Up to `most` of the edges that have been closed since the graph was made."""
        return Lines(np.zeros((0, 2)), np.zeros(0, np.intp))

    def nearest(self, x: Any, y: Any, usable: Mask, ends: Ends) -> Indices:
        """For each place, the nearest of the `usable` nodes, or of all if no edge is on the map."""
        given = [
            np.atleast_1d(np.asarray(it, None if hasattr(it, "dtype") else object)) for it in (x, y)
        ]
        if np.shape(x) != np.shape(y) or np.ndim(x) > 1:
            raise InputError(
                "x and y must be two numbers, or two lists of one length, not of the shapes "
                f"{np.shape(x)} and {np.shape(y)}"
            )
        globe = globe_of(self.crs)
        places = np.zeros((len(given[0]), 2))
        for row, (x, y) in enumerate(zip(*(it.tolist() for it in given), strict=True)):
            if not (is_number(x) and is_number(y) and np.isfinite([float(x), float(y)]).all()):
                raise InputError(f"a place is two finite numbers, x and y, not {x!r} and {y!r}")
            places[row] = x, y
            if globe and (np.abs(places[row]) * globe.unit > (360, 90)).any():
                raise InputError(
                    f"({x}, {y}) is no place on Earth: on this map x is the longitude and y the "
                    "latitude, in degrees"
                )
        return self._nearest(places, usable, ends)

    def in_crs(self, crs: Any) -> "Places":
        """The same numbers, declared to be in `crs`."""
        other = copy.copy(self)
        other.crs = as_text(crs)
        return other


def warn_of_first(doubts: list[str]) -> None:
    if doubts:
        others = f" (places like it: {len(doubts):,})" if len(doubts) > 1 else ""
        warnings.warn(doubts[0] + others, InputWarning, stacklevel=5)


class Dots(Places):
    """Nodes at the rows of `xy`, joined by straight edges."""

    def __init__(self, xy: Points, crs: Any) -> None:
        super().__init__(crs)
        self.xy = xy

    def points(self, nodes: Indices) -> Points:
        points: Points = self.xy[nodes]
        return points
