"""The paths of a front as lines on the map."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _core
from ..errors import InputError
from ..geo import Box, Lines, Places, Points
from ..geo._places import Indices
from ._paths import Paths
from ._solutions import Solutions

Coordinates = Mapping[Any, Sequence[float]]

# About so many edges of routes are handled at once, which bounds the memory.
_BATCH = 1 << 20


class _Given(Places):
    """`{node: (x, y)}`, of which only the nodes that are asked for are read."""

    def __init__(self, coordinates: Coordinates, labels: Any, crs: Any) -> None:
        super().__init__(crs)
        self._coordinates, self._labels = coordinates, labels

    def points(self, nodes: Indices) -> Points:
        return look_up(self._coordinates, self._labels[nodes].tolist())


def look_up(coordinates: Coordinates, nodes: Sequence[Any]) -> Points:
    points = np.empty((len(nodes), 2))
    for row, node in enumerate(nodes):
        try:
            x, y = coordinates[node][:2]
            points[row] = x, y
        except (KeyError, IndexError):
            raise InputError(f"coordinates has no entry for node {node!r}") from None
        except (TypeError, ValueError):
            raise InputError(f"coordinates must give (x, y) for node {node!r}") from None
    return points


def places_of(front: Solutions, coordinates: Coordinates | None, crs: Any) -> Places:
    if coordinates is not None:
        return _Given(coordinates, front._paths.labels, crs)
    if front._places is None:
        raise InputError(
            "the graph came with no coordinates: pass coordinates={node: (x, y)}, or build it from "
            "a GeoDataFrame or from networkx nodes that have x and y"
        )
    return front._places if crs is None else front._places.in_crs(crs)


@dataclass(frozen=True, eq=False)
class Routes:
    """Some paths, with each edge that they share listed once, as a step from a tail to a head."""

    solutions: Sequence[int]
    starts: Indices
    # For each path, the steps that it takes.
    steps: list[Indices]
    tails: Indices
    heads: Indices
    edges: Indices
    labels: Any

    @classmethod
    def batches(
        cls, paths: Paths, solutions: Sequence[int], size: float = _BATCH
    ) -> Iterator["Routes"]:
        traced, edges = [], 0
        for end, solution in enumerate(solutions, 1):
            traced.append(paths._trace(solution))
            edges += len(traced[-1][0])
            if edges >= size or end == len(solutions):
                yield cls._of(paths, solutions[end - len(traced) : end], traced)
                traced, edges = [], 0

    @classmethod
    def _of(cls, paths: Paths, solutions: Sequence[int], traced: list[Any]) -> "Routes":
        tails = np.concatenate([nodes[:-1] for nodes, _ in traced])
        heads = np.concatenate([nodes[1:] for nodes, _ in traced])
        edges = np.concatenate([edges for _, edges in traced])
        keys = edges.astype(np.int64) << 32 | tails
        distinct, (steps, *_) = _core.index_nodes([keys, keys[:0], keys[:0]])  # hashes, not sorts
        one = np.empty(len(distinct), np.intp)
        one[steps] = np.arange(len(steps))
        each = np.split(steps, np.cumsum([len(edges) for _, edges in traced])[:-1])
        starts = np.array([nodes[0] for nodes, _ in traced])
        return cls(solutions, starts, each, tails[one], heads[one], edges[one], paths.labels)

    def shapes(self, places: Places) -> Lines:
        """The line of each step."""
        nodes = np.concatenate([self.starts, self.heads])
        if (unknown := ~np.isfinite(places.points(nodes)).all(axis=1)).any():
            node = self.labels[nodes[unknown][:1]].tolist()[0]
            raise InputError(f"node {node!r} lies on a route, and has no coordinates")
        return places.shapes(self.tails, self.heads, self.edges)

    def pieces(self, places: Places) -> tuple[Lines, list[Indices]]:
        """Runs of points, and for each path those that join up to its line."""
        shapes, count = self.shapes(places), len(self.edges)
        # A step's first point is the last of the one before it.
        onward = np.delete(shapes.points, shapes.starts, axis=0)
        starts, which = np.unique(self.starts, return_inverse=True)
        points = np.concatenate([onward, places.points(starts)])
        counts = np.concatenate([shapes.counts - 1, np.ones(len(starts), np.intp)])
        firsts = (count + which)[:, None]
        # A line has two points at least, even where the start is the goal.
        joined = [
            np.concatenate([first, steps if len(steps) else first])
            for first, steps in zip(firsts, self.steps, strict=True)
        ]
        return Lines(points, counts), joined

    def lines(self, places: Places) -> Lines:
        """The line of each path."""
        pieces, joined = self.pieces(places)
        whole = pieces.take(np.concatenate(joined))
        offsets = np.cumsum([0, *map(len, joined[:-1])])
        return Lines(whole.points, np.add.reduceat(whole.counts, offsets))


def box_of(points: Points) -> Box:
    (left, bottom), (right, top) = points.min(axis=0).tolist(), points.max(axis=0).tolist()
    return left, bottom, right, top
