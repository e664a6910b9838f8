"""Turn costs in the engine's steps. An objective gains decimals if its turns need them."""

import hashlib
import math
import warnings
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from .. import _core
from ..errors import InputError, InputWarning
from ._changes import within_63_bits
from ._junctions import Junctions
from ._nodes import plain
from ._scaling import CLOSED
from ._turns import Rule
from ._units import MAX_COST, Rounding, Units

# As in the third rule for floats: the digits of a typical cost, and the tolerance of a sum.
_DIGITS, _TOLERANCE = 14, (1000, 41)
# A loss of more of those digits than the first is pointed out, and of more than the second refused.
_BLURRED, _LOST = 5, 8


def _check_loss(units: Units, i: int, digits: int, steps: NDArray[np.float64]) -> None:
    if digits > _BLURRED:
        message = (
            f"a turn costs {steps.max(initial=0) * units.step(i):g} in {units.names[i]!r}, and "
            f"beside it other costs are rounded to {units.step(i) * 10.0**digits:.0e}. To forbid a "
            "turn, give it the cost inf"
        )
        if digits > _LOST:
            raise InputError(message)
        warnings.warn(message, InputWarning, stacklevel=7)


def _gain(units: Units, i: int, steps: NDArray[np.float64], longest: float) -> tuple[int, bool]:
    """The decimals that an objective gains for turns of these `steps`, and whether it is exact."""
    room = math.floor(math.log10(0.99 * MAX_COST / max(longest, 1e-250)))
    if units.rounding(i).tolerance is not None:
        _check_loss(units, i, -room, steps)
        return min(room, 0), False
    if not len(steps):
        return 0, True
    _, (unit, needed, _, tolerance), _, _ = _core.quantise(steps, (2, 1.0, None, False), None)
    if unit == 1 and tolerance is None and needed <= max(room, 0):
        return max(needed, 0), True
    typical = math.floor(math.log10(np.median(steps)))
    gain = max(min(_DIGITS - 1 - typical, room), 0)
    if gain + typical < 6:
        message = (
            f"the turn costs of {units.names[i]!r} are so small beside its other costs that they "
            f"are rounded to {units.step(i) / 10.0**gain:.0e}: round them yourself to accept that"
        )
        warnings.warn(message, InputWarning, stacklevel=6)
    return gain, False


def turned(
    core: _core.Graph, units: Units, rules: Sequence[Rule], junctions: Junctions
) -> tuple[_core.Graph, Units]:
    before, gains, reach, ways = units, list[int](), junctions.reach(), junctions.ways
    for i, name in enumerate(units.names):
        own = [
            it.costs[np.isfinite(it.costs)] / before.step(i) for it in rules if it.objective == name
        ]
        dearest = sum(it.max(initial=0) for it in own)
        longest = reach[0] * core.ceiling(i) + 2 * reach[1] * (dearest + bool(core.ceiling(i)))
        steps = np.concatenate([np.zeros(0), *own])
        gain, exact = _gain(before, i, steps[steps > 0], longest)
        units, gains = _finer(units, i, gain, exact), [*gains, gain]
    lists, bends = [], np.zeros((ways * ways, len(gains)), np.uint64)
    with within_63_bits(
        units, "divide its costs by a constant. To forbid a turn, give it the cost inf"
    ):
        for rule in rules:
            i, forbidden = units.names.index(rule.objective), np.isinf(rule.costs)
            scaled = np.rint(np.where(forbidden, 0, rule.costs) / units.step(i))
            if scaled.max(initial=0) >= MAX_COST:
                raise OverflowError(i)
            costs = np.where(forbidden, CLOSED, scaled.astype(np.uint64))
            if rule.arcs is None:
                bends = _with_bends(bends, i, costs)
            else:
                lists.append((i, list(map(plain, rule.arcs)), costs))
        if ways:
            return _core.with_bends(core, bends.ravel(), lists, gains, units.tolerances()), units
        size = junctions.split_size([arcs[0] for _, arcs, _ in lists])
        return _core.with_turns(core, lists, size, gains, units.tolerances()), units


def _with_bends(bends: NDArray[np.uint64], i: int, costs: NDArray[np.uint64]) -> NDArray[np.uint64]:
    bends = np.tile(bends, (len(costs) // len(bends), 1))
    forbidden = (costs == CLOSED) | (bends[:, 0] == CLOSED)
    bends[:, i] += costs
    bends[forbidden, 0] = CLOSED
    return bends


def _finer(units: Units, i: int, gain: int, exact: bool) -> Units:
    if exact and not gain:
        return units
    rounding = units.rounding(i)
    roundings, potentials = dict(units.roundings), dict(units.potentials)
    if not exact:
        roundings[i] = Rounding(rounding.unit, rounding.drift, rounding.tolerance or _TOLERANCE)
    if i in potentials:
        potentials[i] = potentials[i] * 10**gain if gain >= 0 else potentials[i] // 10**-gain
    return replace(
        units,
        decimals=tuple(it + gain * (j == i) for j, it in enumerate(units.decimals)),
        is_float=tuple(it or j == i for j, it in enumerate(units.is_float)),
        roundings=roundings,
        potentials=potentials,
    )


def fingerprint_with(fingerprint: str, rules: Sequence[Rule], units: Units) -> str:
    digest = hashlib.sha256(f"{fingerprint} turns {units.decimals}".encode())
    for rule in rules:
        digest.update(f" {units.names.index(rule.objective)} {len(rule.costs)}".encode())
        for arcs in rule.arcs or ():
            digest.update(arcs.astype("<u4").tobytes())
        digest.update(rule.costs.astype("<f8").tobytes())
    return digest.hexdigest()
