"""The places of a GeoDataFrame of edges, whose nodes lie where its lines end."""

from typing import Any

import numpy as np

from ._network import Network
from ._places import Indices, Points
from ._shapes import read_lines


def places_of_frame(
    frame: Any, num_nodes: int, tails: Indices, heads: Indices, rows: Indices | None = None
) -> Network | None:
    """None unless `frame` is a GeoDataFrame of lines.

    `tails` and `heads` are node indices, one for each of the engine's edges. `rows` is each edge's
    position in the frame, where that is not its own index. A line may be drawn either way.
    """
    if getattr(type(frame), "active_geometry_name", None) is None:
        return None
    if frame.active_geometry_name not in frame.columns:
        return None
    geometry = np.array(frame.geometry.array, dtype=object)
    geometry = geometry if rows is None else geometry[rows]
    lines = read_lines(geometry)
    drawn = lines.counts > 0
    if not drawn.any():
        return None
    starts = lines.starts[drawn]
    tips = np.stack([lines.points[starts], lines.points[starts + lines.counts[drawn] - 1]], axis=1)
    xy = _locate(num_nodes, np.column_stack([tails[drawn], heads[drawn]]), tips)
    return Network(xy, frame.crs, (tails, heads), geometry)


def _locate(num_nodes: int, ends: Indices, tips: Points) -> Points:
    """`ends` has the two nodes of each line, and `tips` its first and last point."""
    xy = np.full((num_nodes, 2), np.nan)
    xy[ends[::-1]] = tips[::-1]
    if np.array_equal(xy[ends], tips):
        return xy
    # Some lines run from head to tail, or miss. At each end, a line is fitted to another of that
    # node that leads elsewhere, with which it has just that place in common.
    nodes, others = ends.ravel(), ends[:, ::-1].ravel()
    order = np.lexsort((others, nodes))
    first = order[np.searchsorted(nodes[order], nodes)]
    last = order[np.searchsorted(nodes[order], nodes, "right") - 1]
    partner = np.where(others[first] != others, first, last)
    theirs, fitted = tips[partner // 2], others[partner] != others

    def misfit(points: Points) -> Any:
        gaps = np.linalg.norm(theirs - points.reshape(-1, 1, 2), axis=2).min(axis=1)
        return (gaps * fitted).reshape(-1, 2).sum(axis=1)

    turned = misfit(tips[:, ::-1]) < misfit(tips)
    # Lines between two nodes that have no others can only follow the first of them.
    alone = ~fitted.reshape(-1, 2).any(axis=1)
    lead = np.minimum(first[::2], first[1::2]) // 2
    tips = np.where(turned[:, None, None], tips[:, ::-1], tips)
    counted = np.repeat(~alone | (lead == np.arange(len(ends))), 2)
    nodes, points = nodes[counted], tips.reshape(-1, 2)[counted]
    # A node is at the middle one of its tips, which is where most are if most agree.
    points = points[np.lexsort((*points.T, nodes))]
    known, counts = np.unique(nodes, return_counts=True)
    xy[known] = points[np.cumsum(counts) - 1 - counts // 2]
    return xy
