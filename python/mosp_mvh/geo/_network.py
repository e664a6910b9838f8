"""Nodes at points, joined by edges that may bend."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ._crs import globe_of, metres_in_unit
from ._places import Background, Box, Dots, Ends, Indices, Lines, Mask, Points, warn_of_first
from ._shapes import portable, read_lines

# A place is far from its node beyond this many typical edges, and beyond this many metres. Without
# a CRS there are no metres to go by, and so it takes more edges.
_FAR_EDGES, _FAR_METRES, _FAR_EDGES_ALONE = 5, 2000, 100
_SAMPLE = 1000
# So many distances are held at once.
_BLOCK = 1 << 20


class Network(Dots):
    """`xy` has a row for each node. `ends` and `geometry`, if known, have one for each edge."""

    # The edges that `without` has closed.
    closed: Indices = np.zeros(0, np.uint32)

    def __init__(
        self,
        xy: Points,
        crs: Any = None,
        ends: tuple[Indices, Indices] | None = None,
        geometry: NDArray[Any] | None = None,
    ) -> None:
        super().__init__(xy, crs)
        self.ends, self.geometry = ends, geometry

    def __reduce__(self) -> tuple[Any, ...]:
        geometry = None if self.geometry is None else portable(self.geometry)
        return Network, (self.xy, self.crs, self.ends, geometry), {"closed": self.closed}

    def with_closed(self, edges: Indices) -> "Network":
        other = Network(self.xy, self.crs, self.ends, self.geometry)
        other.closed = np.union1d(self.closed, edges)
        return other

    def closed_lines(self, most: int) -> Lines:
        if self.ends is None:
            return super().closed_lines(most)
        tails, heads = (it[self.closed] for it in self.ends)
        drawn = np.flatnonzero(np.isfinite(self.xy[tails] + self.xy[heads]).all(axis=1))[:most]
        return self.shapes(tails[drawn], heads[drawn], self.closed[drawn])

    def part(self, nodes: Indices, edges: Indices) -> "Network":
        geometry = None if self.geometry is None else self.geometry[edges]
        return Network(self.xy[nodes], self.crs, None, geometry)

    def _between_points(self, points: Points, others: Points) -> Points:
        """In metres, where the CRS is known."""
        if (globe := globe_of(self.crs)) is not None:
            return 2 * globe.radius * _chords(points * globe.unit, others * globe.unit)
        return _distances(points, others) * (metres_in_unit(self.crs) if self.crs else 1)

    def _in_space(self, points: Points) -> Points:
        """Where straight distances order as those on the map do."""
        if (globe := globe_of(self.crs)) is None:
            return points
        lon, lat = np.radians(points.T * globe.unit)
        return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])

    def _nearest(self, places: Points, usable: Mask, ends: Ends) -> Indices:
        is_placed = np.isfinite(self.xy[:, 0] + self.xy[:, 1])
        if not is_placed.any():
            raise InputError("no node of the graph has coordinates")
        tails, heads = ends()
        has_edges = np.any(is_placed[tails] & is_placed[heads] & usable[tails])
        nodes = np.flatnonzero(is_placed & usable if has_edges else is_placed)
        axes, run = np.ascontiguousarray(self._in_space(self.xy[nodes]).T), _BLOCK // len(nodes) + 1
        found = np.zeros(len(places), np.intp)
        for first in range(0, len(places), run):
            some = self._in_space(places[first : first + run]).T
            squares = sum(np.square(a - b[:, None]) for a, b in zip(axes, some, strict=True))
            found[first : first + run] = nodes[np.argmin(squares, axis=1)]
        warn_of_first(self._far_places(places, found, tails, heads))
        return found

    def _far_places(
        self, places: Points, nodes: Indices, tails: Indices, heads: Indices
    ) -> list[str]:
        some = slice(None, None, len(tails) // _SAMPLE + 1)
        lengths = self._between_points(self.xy[tails[some]], self.xy[heads[some]])
        low, high = np.nanmin(self.xy, axis=0), np.nanmax(self.xy, axis=0)
        width = float(self._between_points(low, high))
        typical = np.median(lengths[lengths > 0]) if np.any(lengths > 0) else width or np.inf
        far = max(_FAR_EDGES * typical, _FAR_METRES) if self.crs else _FAR_EDGES_ALONE * typical
        distances, limits = self._between_points(self.xy[nodes], places), np.full(len(self.xy), far)
        if np.any(distances > far):  # beside a long edge, its ends are rightly far away
            lengths = self._between_points(self.xy[tails], self.xy[heads])
            np.fmax.at(limits, np.concatenate([tails, heads]), np.tile(lengths, 2))
        is_far = distances > limits[nodes]
        return [
            f"({x:.10g}, {y:.10g}) is far from the map, whose nearest node is "
            f"{f'{away / 1000:,.1f} km' if self.crs else f'{away:.3g}'} away. Its x runs from "
            f"{low[0]:.7g} to {high[0]:.7g} and y from {low[1]:.7g} to {high[1]:.7g}: are they "
            "swapped, or in another CRS?"
            for (x, y), away in zip(places[is_far], distances[is_far], strict=True)
        ]

    def shapes(self, tails: Indices, heads: Indices, edges: Indices) -> Lines:
        if self.geometry is None:
            return super().shapes(tails, heads, edges)
        return _between(self.xy[tails], read_lines(self.geometry[edges]), self.xy[heads])

    def background(self, box: Box, most: int) -> Background:
        if self.ends is None:
            return None
        tails, heads = self.ends
        low, high = np.array(box[:2]), np.array(box[2:])
        # How far each edge is outside the box: if there are too many, the nearest are drawn.
        outside = np.maximum(low - self.xy, self.xy - high).max(axis=1)
        away = np.minimum(outside[tails], outside[heads])
        edges = np.flatnonzero(away <= (high - low).max())
        edges = edges[np.argsort(away[edges], kind="stable")]
        edges = edges[:most]
        lines = self.shapes(tails[edges], heads[edges], edges)
        # The two ways of a street have the same ends and extent, and are drawn once.
        ends = np.sort(np.column_stack([tails[edges], heads[edges]]), axis=1)
        extent = [edge.reduceat(lines.points, lines.starts) for edge in (np.minimum, np.maximum)]
        first = np.sort(np.unique(np.hstack([ends, *extent]), axis=0, return_index=True)[1])
        first = first[np.isfinite(extent[0][first]).all(axis=1)]
        return lines.take(first[np.cumsum(lines.counts[first]) <= most])


def _distances(points: Points, place: Points) -> Points:
    distances: Points = np.hypot(*(points - place).T)
    return distances


def _chords(points: Points, place: Points) -> Points:
    """Half the straight distance on a unit sphere, which orders as the great circle does."""
    (lon, lat), (x, y) = np.radians(points.T), np.radians(place.T)
    squares = np.sin((lat - y) / 2) ** 2 + np.cos(lat) * np.cos(y) * np.sin((lon - x) / 2) ** 2
    chords: Points = np.sqrt(np.abs(squares))
    return chords


def _between(tails: Points, bends: Lines, heads: Points) -> Lines:
    """Each line from its tail to its head, turned round if it was stored the other way."""
    counts, starts = bends.counts, bends.starts
    turned, bent = np.zeros(len(counts), bool), counts > 0
    first, last = bends.points[starts[bent]], bends.points[(starts + counts - 1)[bent]]
    tail, head = tails[bent], heads[bent]
    along = _distances(first, tail) + _distances(last, head)
    turned[bent] = _distances(last, tail) + _distances(first, head) < along
    line, order = np.repeat(np.arange(len(counts)), counts), np.arange(counts.sum())
    order = np.where(turned[line], (2 * starts + counts - 1)[line] - order, order)
    inner = bends.points[order]
    at_tail = (np.arange(len(inner)) == starts[line]) & (inner == tails[line]).all(axis=1)
    at_head = (np.arange(len(inner)) == (starts + counts - 1)[line]) & (inner == heads[line]).all(1)
    inner, line = inner[~(at_tail | at_head)], line[~(at_tail | at_head)]
    counts = np.bincount(line, minlength=len(counts)) + 2
    whole = Lines(np.empty((counts.sum(), 2)), counts)
    whole.points[whole.starts], whole.points[whole.starts + counts - 1] = tails, heads
    whole.points[np.arange(len(inner)) + 2 * line + 1] = inner
    return whole


def places_of_nodes(
    xs: Sequence[Any],
    ys: Sequence[Any],
    crs: Any,
    ends: tuple[Indices, Indices] | None,
    geometry: Sequence[Any] | None = None,
) -> Network | None:
    """From each node's x and y, as numbers or text, and each edge's geometry, as shapely or WKT.

    Whatever is no coordinate counts as absent: a graph need not be a map to be searched.
    """
    xy = np.column_stack([_numbers(xs), _numbers(ys)])
    xy[~np.isfinite(xy).all(axis=1)] = np.nan
    if np.isnan(xy).all():
        return None
    if geometry is None or all(shape is None for shape in geometry):
        return Network(xy, crs, ends)
    return Network(xy, crs, ends, np.fromiter(geometry, object, len(geometry)))


def _numbers(values: Sequence[Any]) -> Points:
    def number(value: Any) -> float:
        try:
            return float(value)
        except (TypeError, ValueError, OverflowError):
            return np.nan

    return np.fromiter(map(number, values), np.float64, len(values))
