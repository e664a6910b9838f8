"""`minimize=`, as whole weights on the engine's integers."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction

from ..errors import InputError, listing
from ..graph._objectives import check_weights
from ..graph._units import Units

Minimize = str | Sequence[float] | Mapping[str, float]
# The weights, and whether they were rounded.
Weights = tuple[list[int], bool]

# Weights with more digits than this come from noise, or from steps that have no common unit.
_LARGEST = 10**13


def whole_weights(units: Units, minimize: Minimize) -> Weights:
    names = units.names
    if isinstance(minimize, str):
        if minimize not in names:
            raise InputError(
                f"minimize: unknown objective {minimize!r}; there are {listing(names)}"
            )
        return [int(name == minimize) for name in names], False
    exact = [
        Fraction(str(weight)) * Fraction(units.rounding(i).unit) / Fraction(10) ** units.decimals[i]
        for i, weight in enumerate(check_weights(names, minimize, "minimize"))
    ]
    unit = Fraction(
        math.gcd(*(it.numerator for it in exact)), math.lcm(*(it.denominator for it in exact))
    )
    least = min(filter(None, exact))
    if least / unit <= _LARGEST and max(exact) / unit < 2**63:
        return [int(it / unit) for it in exact], False
    unit = max(least / _LARGEST / 100, max(exact) / 2**63)
    return [max(round(it / unit), 1) if it else 0 for it in exact], True
