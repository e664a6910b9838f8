"""Which solutions to draw when there are too many."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# For each solution that is wanted, so many are looked at.
_CANDIDATES = 8


def heights(costs: NDArray[Any]) -> NDArray[np.float64]:
    """Each objective from 0 to 1."""
    excess = costs - costs.min(axis=0)
    scaled: NDArray[np.float64] = excess / np.where(excess.any(axis=0), excess.max(axis=0), 1)
    return scaled


def extremes(costs: NDArray[Any]) -> list[int]:
    """The best and the worst in each objective."""
    return list(dict.fromkeys([*costs.argmin(axis=0).tolist(), *costs.argmax(axis=0).tolist()]))


def spread(costs: NDArray[Any], count: int) -> list[int]:
    """The extremes, then again and again the farthest from those so far: any prefix is spread."""
    if not len(costs):
        return []
    first = extremes(costs)
    others = np.setdiff1d(np.arange(len(costs)), first)
    rows = np.concatenate([first, np.random.default_rng(0).permutation(others)])
    rows = rows[: max(_CANDIDATES * count, len(first))]
    points = np.ascontiguousarray(heights(costs)[rows].T)
    gaps = np.full(len(rows), np.inf)
    chosen = []
    for rank in range(min(max(count, len(first)), len(rows))):
        row = rank if rank < len(first) else int(gaps.argmax())
        np.minimum(gaps, np.square(points - points[:, row, None]).sum(axis=0), out=gaps)
        gaps[row] = -1
        chosen.append(int(rows[row]))
    return chosen
