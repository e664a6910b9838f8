"""A roadmap of a seven-joint arm among spherical obstacles."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..graph import Graph
from ._common import both_ways, check_range, seeded

# A desk-sized arm whose joints twist and bend in turn: link lengths in metres, limits in radians.
_LINKS = np.array([0.33, 0.16, 0.16, 0.19, 0.19, 0.09, 0.11])
_LIMITS = np.array([2.9, 1.8, 2.9, 1.5, 2.9, 1.9, 2.9])
_OBSTACLES, _RADIUS = 6, 0.1
# Nearer than this to an obstacle, a link begins to pay.
_MARGIN = 0.33
_EDGES_A_NODE = 10.26
_NEIGHBOURS = 12


def _clearances(poses: NDArray[Any], obstacles: NDArray[Any]) -> NDArray[Any]:
    """For each pose, how far the end of each link is from the nearest obstacle."""
    frame, point = np.tile(np.eye(3), (len(poses), 1, 1)), np.zeros((len(poses), 3))
    clearances = []
    for joint, length in enumerate(_LINKS):
        a, b = (2, 0) if joint % 2 else (0, 1)
        cos, sin = np.cos(poses[:, joint, None]), np.sin(poses[:, joint, None])
        first, second = frame[..., a].copy(), frame[..., b].copy()
        frame[..., a], frame[..., b] = cos * first + sin * second, cos * second - sin * first
        # The offset to the side lets a twist move its own link.
        point = point + length * frame[..., 2] + 0.08 * frame[..., 0]
        clearances.append(np.linalg.norm(point[:, None] - obstacles, axis=2).min(axis=1) - _RADIUS)
    return np.column_stack(clearances)


def _connect(poses: NDArray[Any]) -> NDArray[Any]:
    """Joins each pose to the nearest earlier one, which connects all, then the nearest pairs."""
    priority: dict[tuple[int, int], float] = {}
    for node, pose in enumerate(poses):
        distance = np.linalg.norm(poses - pose, axis=1)
        for other in np.argsort(distance, kind="stable")[1 : _NEIGHBOURS + 1].tolist():
            priority.setdefault((min(node, other), max(node, other)), distance[other])
        if node:
            priority[int(distance[:node].argmin()), node] = 0
    wanted = round(len(poses) * _EDGES_A_NODE / 2)
    return np.array(sorted(sorted(priority, key=priority.__getitem__)[:wanted]))


def arm(nodes: int = 1000, *, seed: int = 0) -> Graph:
    """Random free poses joined to their neighbours: by default 1,000 nodes and 10,260 edges.

    The 8 objectives are the length of the motion, and each link's exposure to the obstacles.
    """
    check_range("nodes", nodes, 2, 50_000)
    random = seeded(seed)
    angle = random.uniform(0, 2 * np.pi, _OBSTACLES)
    reach, height = random.uniform(0.3, 0.6, _OBSTACLES), random.uniform(0.2, 0.9, _OBSTACLES)
    obstacles = np.column_stack([reach * np.cos(angle), reach * np.sin(angle), height])
    poses = np.empty((0, len(_LINKS)))
    while len(poses) < nodes:
        tried = random.uniform(-_LIMITS, _LIMITS, (nodes, len(_LINKS)))
        poses = np.vstack([poses, tried[_clearances(tried, obstacles).min(axis=1) > 0]])[:nodes]

    tails, heads = _connect(poses).T
    motion = poses[heads] - poses[tails]
    along = [
        _clearances(poses[tails] + share * motion, obstacles) for share in (0.1, 0.3, 0.5, 0.7, 0.9)
    ]
    exposure = np.mean(np.clip(1 - np.array(along) / _MARGIN, 0, None), axis=0)
    length = np.linalg.norm(motion, axis=1, keepdims=True)
    costs = np.ceil(100 * length * np.hstack([np.ones_like(length), exposure])).astype(np.int64)
    return both_ways(tails, heads, costs, ["length", *(f"link{i}" for i in range(1, 8))])
