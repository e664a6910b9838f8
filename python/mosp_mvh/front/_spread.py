"""Which solutions to draw when there are too many."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

# For each solution that is wanted, so many are looked at.
_CANDIDATES = 8
# A part of a front is compared with the rest only if that takes at most so many ratios.
_RATIOS = 20_000_000


def heights(costs: NDArray[Any]) -> NDArray[np.float64]:
    """Each objective from 0 to 1."""
    excess = costs - costs.min(axis=0)
    scaled: NDArray[np.float64] = excess / np.where(excess.any(axis=0), excess.max(axis=0), 1)
    return scaled


def cover_eps(costs: NDArray[Any], rows: NDArray[Any]) -> float:
    """An eps within which these `rows` cover all. It is `inf` where it would be slow to find."""
    others = np.delete(costs, rows, axis=0).astype(np.float64)
    if not len(others):
        return 0.0
    if not 0 < len(rows) * others.size <= _RATIOS or costs.min() < 0:
        return math.inf
    factors = np.ones((len(rows), len(others)))
    with np.errstate(all="ignore"):
        for kept, other in zip(costs[rows].T, others.T, strict=True):
            np.fmax(factors, kept[:, None] / other, out=factors)
    return float(factors.min(axis=0).max() * (1 + 8 * np.finfo(float).eps) - 1)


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
