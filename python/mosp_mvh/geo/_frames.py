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
    # Some lines run from head to tail. A node is at the one tip that most of its lines share.
    votes = np.column_stack([np.repeat(ends, 2), np.tile(tips, (1, 2, 1)).reshape(-1, 2)])
    votes, counts = np.unique(votes, axis=0, return_counts=True)
    node = votes[:, 0].astype(np.intp)
    most = np.zeros(num_nodes, counts.dtype)
    np.maximum.at(most, node, counts)
    best = counts == most[node]
    alone = best & (np.bincount(node[best], minlength=num_nodes) == 1)[node]
    shared = np.full((num_nodes, 2), np.nan)
    shared[node[alone]] = votes[alone, 1:]

    def misfit(points: Points) -> Any:
        return np.nansum(np.linalg.norm(shared[ends] - points, axis=2), axis=1)

    # A dead end has no such tip: it is at the tip that its neighbour is not.
    turned = misfit(tips[:, ::-1]) < misfit(tips)
    xy[ends[::-1]] = np.where(turned[:, None, None], tips[:, ::-1], tips)[::-1]
    return np.where(np.isnan(shared), xy, shared)
