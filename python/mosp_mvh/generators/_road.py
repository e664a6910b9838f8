"""A road-like network: a bent lattice of streets, with faster arterials and tolled motorways."""

import math

import numpy as np

from .._core import MAX_EDGES
from ..graph import Graph
from ._common import both_ways, check_range, seeded

_NEW_YORK = 264_346, 733_846
_BLOCK_METRES = 120
# Streets, arterials and motorways: their km/h, and cents a km.
_SPEED = np.array([30, 55, 100])
_PRICE = np.array([12, 9, 20])


def road(nodes: int = _NEW_YORK[0], *, objectives: int = 3, seed: int = 0) -> Graph:
    """Connected and planar, with New York's density: by default 264,346 nodes and 733,846 edges.

    The objectives are correlated: distance in metres, time in tenths of a second, and money in
    tenths of a cent. Nodes lie row by row on a square, so near ids are near each other.
    """
    check_range("nodes", nodes, 4, MAX_EDGES // 3)
    check_range("objectives", objectives, 1, 3)
    random = seeded(seed)
    width = math.isqrt(nodes - 1) + 1
    row, column = np.divmod(np.arange(nodes), width)
    places = np.column_stack([column, row]) + random.uniform(-0.35, 0.35, (nodes, 2))

    # The candidates join each node to the one on its left and the one above it.
    left, above = np.flatnonzero(column), np.flatnonzero(row)
    tails, heads = np.concatenate([left, above]), np.concatenate([left - 1, above - width])
    line = np.concatenate([row[left], column[above]])
    kind = np.select([line % 72 == 36, line % 12 == 6], [2, 1], 0)
    # One of the two for each node makes a spanning tree. Main roads come next, then any street.
    goes_left = (random.random_sample(nodes) < 0.5) & (column > 0) | (row == 0)
    in_tree = np.concatenate([goes_left[left], ~goes_left[above]])
    priority = 2 * in_tree + (kind > 0) + random.random_sample(len(tails))
    wanted = nodes * _NEW_YORK[1] // _NEW_YORK[0] // 2
    kept = np.sort(np.argsort(-priority, kind="stable")[:wanted])
    tails, heads, kind = tails[kept], heads[kept], kind[kept]

    metres = _BLOCK_METRES * np.hypot(*(places[tails] - places[heads]).T)
    metres *= np.where(kind == 0, random.uniform(1, 1.3, len(kind)), 1)
    speed = _SPEED[kind] * random.uniform(0.9, 1.1, len(kind))
    costs = np.column_stack([metres, 36 * metres / speed, metres * _PRICE[kind] / 100])
    names = ["distance", "time", "money"][:objectives]
    return both_ways(tails, heads, np.ceil(costs[:, :objectives]).astype(np.int64), names)
