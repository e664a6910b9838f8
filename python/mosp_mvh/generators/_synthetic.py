"""The abstract families of the literature."""

import math

import numpy as np

from .._core import MAX_EDGES, MAX_OBJECTIVES
from ..graph import Graph
from ._common import both_ways, check_range, seeded


def grid(
    width: int = 100, height: int | None = None, *, objectives: int = 3, seed: int = 0
) -> Graph:
    """A four-connected grid with independent costs from 1 to 10. Node (x, y) is y * width + x."""
    height = width if height is None else height
    check_range("width", width, 2, math.isqrt(MAX_EDGES // 4))
    check_range("height", height, 1, MAX_EDGES // 4 // width)
    check_range("objectives", objectives, 1, MAX_OBJECTIVES)
    ids = np.arange(width * height).reshape(height, width)
    tails = np.concatenate([ids[:, :-1].ravel(), ids[:-1].ravel()])
    heads = np.concatenate([ids[:, 1:].ravel(), ids[1:].ravel()])
    costs = seeded(seed).randint(1, 11, (len(tails), objectives), np.int64)
    return both_ways(tails, heads, costs, None)


def netmaker(nodes: int = 10_000, *, objectives: int = 3, seed: int = 0) -> Graph:
    """Skriver and Andersen's family: a random cycle through all nodes, and local edges.

    A node has 2 to 8 edges to ids within 10 of its own. Of an edge's first three costs one is low,
    one middling and one high, so they conflict. The cycle's are ten times as large.
    """
    check_range("nodes", nodes, 21, MAX_EDGES // 9)
    check_range("objectives", objectives, 1, MAX_OBJECTIVES)
    random = seeded(seed)
    cycle = random.permutation(nodes)
    offsets = np.array([*range(-10, 0), *range(1, 11)])
    ranks = random.random_sample((nodes, len(offsets))).argsort(axis=1)
    local, choice = np.nonzero(ranks < random.randint(2, 9, (nodes, 1), np.int64))
    tails = np.concatenate([cycle, local])
    heads = np.concatenate([np.roll(cycle, -1), (local + offsets[choice]) % nodes])
    bands = random.random_sample((len(tails), 3)).argsort(axis=1)
    conflicting = 33 * bands + random.randint(1, 34, bands.shape, np.int64)
    conflicting[:nodes] *= 10
    others = random.randint(1, 1001, (len(tails), max(objectives - 3, 0)), np.int64)
    return Graph(tails, heads, np.hstack([conflicting, others])[:, :objectives])


def diamonds(count: int = 40, *, objectives: int = 2) -> Graph:
    """A chain of diamonds from node 0 to node 3 * count, all of whose 2^count paths are optimal.

    It is the worst case, for trying out limits.
    """
    check_range("count", count, 1, 60)
    check_range("objectives", objectives, 2, MAX_OBJECTIVES)
    first = 3 * np.arange(count)[:, None]
    costs = np.zeros((count, 4, objectives), np.int64)
    for diamond in range(count):
        costs[diamond, 0, 0] = costs[diamond, 2, 1 + diamond % (objectives - 1)] = 2**diamond
    tails, heads = first + np.array([0, 1, 0, 2]), first + np.array([1, 3, 2, 3])
    return Graph(tails.ravel(), heads.ravel(), costs.reshape(-1, objectives))
