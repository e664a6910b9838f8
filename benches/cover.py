"""How well some routes stand for a front. It shares no code with the package that it judges.

A route r covers a cost c within eps when r <= (1 + eps) c. A factor is the least such eps.
"""

import math

import numpy as np

_ZERO = -1e4  # stands for the logarithm of 0, so that 0 covers 0 and nothing else does
_SLACK = 1e-11
_WITNESSES = 63  # the bits of a mask


def _logs(costs):
    """An objective a row, since numpy is slow along a short last axis."""
    costs = np.array(costs, float).T.copy()
    return np.log(costs, out=np.full_like(costs, _ZERO), where=costs > 0)


def _eps(gap):
    return math.expm1(gap) if gap < -_ZERO / 20 else math.inf


def _gaps(routes, points):
    """The log of the ratio by which each route misses each point. One side is a single column."""
    return (routes - points).max(axis=0)


def true_factor(routes, front):
    if not len(front) or not len(routes):
        return math.inf if len(front) else 0.0
    routes, left, worst = _logs(routes), _logs(front), 0.0
    random = np.random.RandomState(0)
    while left.size:
        gaps = _gaps(routes, left[:, [random.randint(left.shape[1])]])
        worst = max(worst, gaps.min())
        left = left.compress(_gaps(routes[:, [gaps.argmin()]], left) > worst, axis=1)
    return _eps(worst)


def _sample(columns, most):
    return columns[:, np.linspace(0, columns.shape[1] - 1, min(most, columns.shape[1]), dtype=int)]


def greedy_cover(front, eps):
    """The size of a cover that meets each uncovered cost with the route that covers most others.

    Candidates and coverage are sampled on large fronts.
    """
    points, reach, size = _logs(front), math.log1p(eps) + _SLACK, 0
    left = points
    while left.size:
        able = _sample(points.compress(_gaps(points, left[:, :1]) <= reach, axis=1), 100)
        near = left.compress(_gaps(able.min(axis=1, keepdims=True), left) <= reach, axis=1)
        covered = (_gaps(able[:, :, None], _sample(near, 500)[:, None]) <= reach).sum(axis=1)
        left = left.compress(_gaps(able[:, [covered.argmax()]], left) > reach, axis=1)
        size += 1
    return size


class _Undecided(Exception):
    pass


def _set_cover(masks, wanted, k, steps):
    """At most k masks that hold the wanted bits, or None. `steps` bounds the effort."""
    if not wanted:
        return []
    if next(steps, None) is None:
        raise _Undecided
    if k == 1:
        whole = masks[masks & wanted == wanted]
        return [whole[0]] if len(whole) else None
    bits = [1 << i for i in range(_WITNESSES) if wanted >> i & 1]
    rarest = min(bits, key=lambda bit: np.count_nonzero(masks & bit))
    options = masks[masks & rarest != 0]
    while len(options):
        mask = options[(options & wanted).argmax()]  # the largest is a subset of no other
        if (rest := _set_cover(masks, wanted & ~int(mask), k - 1, steps)) is not None:
            return [mask, *rest]
        options = options[options & wanted & ~mask != 0]
    return None


def _decide(points, k, reach):
    """Whether it is proven that no k routes cover within `reach`, and the best gap met on the way.

    It covers a few witnesses exactly, and adds the point that this cover serves worst.
    """
    masks, spread = np.zeros(points.shape[1], np.int64), np.zeros(points.shape[1])
    witness, best, steps = 0, math.inf, iter(range(3000))
    for bit in range(_WITNESSES):
        gaps = _gaps(points, points[:, [witness]])
        masks |= (gaps <= reach).astype(np.int64) << bit
        spread += np.minimum(gaps, 1)
        try:
            found = _set_cover(np.unique(masks), (2 << bit) - 1, k, steps)
        except _Undecided:
            break
        if found is None:
            return True, best
        routes = [np.where(masks == mask, spread, np.inf).argmin() for mask in found]
        gaps = np.min([_gaps(points[:, [route]], points) for route in routes], axis=0)
        witness, best = gaps.argmax(), min(best, gaps.max())
        if best <= reach:
            break
    return False, best


def best_factor(front, k):
    """A proven lower and upper bound on the least factor that k routes of the front allow."""
    if len(front) <= k:
        return 0.0, 0.0
    points = _logs(front)
    widest = np.ptp(points[points > _ZERO]) + _SLACK  # no finite gap is larger
    impossible, upper = _decide(points, k, widest)
    if impossible:
        return math.inf, math.inf
    lower, top = 0.0, min(upper, widest)
    while top - lower > 0.01 * top + _SLACK:
        reach = (lower + top) / 2
        impossible, met = _decide(points, k, reach)
        upper = min(upper, met)
        lower, top = (reach, min(top, upper)) if impossible else (lower, min(reach, upper))
    return _eps(lower), _eps(upper)
