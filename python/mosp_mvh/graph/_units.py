"""How the engine's integers relate to the user's costs. docs/python.md states the rule."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.values import is_number
from ..errors import HeuristicError, InputError
from ._nodes import plain

MAX_COST = 2**63 - 1
# The share of a sum of thousands of floats that may be noise.
_SUM_NOISE = 1e-13

_Ends = list[tuple[int, list[int]]]


@dataclass(frozen=True)
class Rounding:
    """What was done to an objective whose costs had been computed."""

    # The step is this over a power of ten.
    unit: float = 1.0
    # The largest share of its value by which a cost has moved.
    drift: float = 0.0
    # The engine's `Tolerance`, where sums are not exact.
    tolerance: tuple[int, int] | None = None

    @property
    def is_of_singles(self) -> bool:
        """Whether it allows for the noise of float32, which has 23 bits after the point."""
        return self.tolerance is not None and self.tolerance[1] == 23


@dataclass(frozen=True, eq=False)
class Units:
    names: tuple[str, ...]
    decimals: tuple[int, ...]
    is_float: tuple[bool, ...]
    roundings: Mapping[int, Rounding] = field(default_factory=dict)
    # For each objective with negative costs, the potential of each node.
    potentials: Mapping[int, NDArray[np.int64]] = field(default_factory=dict)
    # Whether costs were allowed to be negative, so that a bound may be.
    signed: bool = False

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update({"roundings": {}, "potentials": {}, **state})

    def rounding(self, objective: int) -> Rounding:
        return self.roundings.get(objective, Rounding())

    def step(self, objective: int) -> float:
        return float(f"1e{-self.decimals[objective]}") * self.rounding(objective).unit

    def merged(self, new: "Units") -> tuple["Units", list[int]]:
        """With the objectives of `new` in place of its own or after them, and their places."""
        names = tuple(dict.fromkeys([*self.names, *new.names]))
        places = list(map(names.index, new.names))

        def merge(own: Mapping[int, Any], theirs: Mapping[int, Any]) -> dict[int, Any]:
            return merged(own, theirs, places)

        def each(own: Sequence[Any], theirs: Sequence[Any]) -> tuple[Any, ...]:
            return tuple(merge(dict(enumerate(own)), dict(enumerate(theirs))).values())

        steps = each(self.decimals, new.decimals), each(self.is_float, new.is_float)
        rest = merge(self.roundings, new.roundings), merge(self.potentials, new.potentials)
        return Units(names, *steps, *rest, self.signed or bool(new.potentials)), places

    def tolerances(self) -> list[tuple[int, int]] | None:
        """Even exact sums are equal once they are too large for a float to tell apart."""
        exact = [(0, 52 if decimals else 53) for decimals in self.decimals]
        each = [self.rounding(i).tolerance or pair for i, pair in enumerate(exact)]
        return each if any(self.is_float) else None

    def offsets(self, start: int, goal: int) -> dict[int, int]:
        """By objective, what a path between these nodes costs beyond the engine's sum."""
        return {i: int(each[goal]) - int(each[start]) for i, each in self.potentials.items()}

    def ends(
        self, starts: Sequence[int], goals: Sequence[int]
    ) -> tuple[_Ends, _Ends, dict[int, int]]:
        """Each end with what a path costs for using it, and then the `offsets` of all paths.

        Reweighting takes another amount off the paths of each end, which these costs make up.
        """
        if not self.potentials or len(starts) == len(goals) == 1:
            offsets = self.offsets(starts[0], goals[0]) if self.potentials else {}
            return [(node, []) for node in starts], [(node, []) for node in goals], offsets
        first, last = (np.zeros((len(it), len(self.names)), np.int64) for it in (starts, goals))
        for i, potentials in self.potentials.items():
            first[:, i], last[:, i] = -potentials[list(starts)], potentials[list(goals)]
        least = first.min(axis=0), last.min(axis=0)
        return (
            list(zip(starts, (first - least[0]).tolist(), strict=True)),
            list(zip(goals, (last - least[1]).tolist(), strict=True)),
            {i: int(least[0][i] + least[1][i]) for i in self.potentials},
        )

    def restore(
        self, scaled: NDArray[np.uint64], offsets: Mapping[int, int] | None = None
    ) -> NDArray[Any]:
        """Rows of the engine's integers, end to end, as a (k, d) array in the user's units."""
        costs: NDArray[Any] = scaled.view(np.int64).reshape(-1, len(self.names))
        if offsets:
            costs = costs + np.array([offsets.get(i, 0) for i in range(len(self.names))])
            scaled = np.abs(costs).view(np.uint64).ravel()
        if not any(self.is_float):
            return costs
        floats = _core.unscale(scaled, self.decimals).reshape(costs.shape)
        for objective, rounding in self.roundings.items():
            floats[:, objective] *= rounding.unit
        return np.where(costs < 0, -floats, floats) if offsets else floats

    def bound(self, objective: int, value: Any) -> int | None:
        """The most steps that a path within the bound `value` can have, noise included."""
        signed = self.signed or objective in self.potentials
        if value is None or (is_number(value) and value == math.inf):
            return None
        if not is_number(value) or (not value >= 0 and not (signed and value > -math.inf)):
            name, least = self.names[objective], "a number" if signed else "at least 0"
            raise InputError(f"max_costs for {name!r} must be None or {least}, not {value!r}")
        rounding, written = self.rounding(objective), _ratio(str(value))
        power, unit = _ratio(f"1e{self.decimals[objective]}"), rounding.unit.as_integer_ratio()
        # In steps, it is top / bottom.
        top, bottom = written[0] * power[0] * unit[1], written[1] * power[1] * unit[0]
        if top >= MAX_COST * bottom:
            return None
        size, slack = min(abs(top), MAX_COST * bottom) / bottom, 0.0
        digits = 6 if isinstance(value, np.float32) else 13
        if rounding.unit != 1 or written != _ratio(f"{written[0] / written[1]:.{digits}g}"):
            share = (_SUM_NOISE if digits > 6 else 1e-6) + 2 * rounding.drift
            slack = min(size * share + 1e-9 * (objective in self.potentials), 0.25)
        if rounding.tolerance is not None:
            slack = rounding.tolerance[0] + size * 2.0 ** (1 - rounding.tolerance[1])
        elif any(self.is_float) and size >= 2**52:
            slack = size * 2.0**-52
        more, parts = slack.as_integer_ratio()
        return (top * parts + more * bottom) // (bottom * parts)

    def bounds_below(self, rows: NDArray[Any]) -> NDArray[np.uint64]:
        """Finite vectors of a heuristic in steps, rounded so that they stay lower bounds."""
        if self.potentials:
            raise HeuristicError(
                "a graph with negative costs takes no vectors of your own: "
                "use ideal_point or apex_mvh"
            )
        if rows.dtype.kind != "f" and not any(self.decimals) and not self.roundings:
            return np.minimum(rows.astype(np.uint64), np.uint64(MAX_COST))
        floats = floats_below(rows)
        for objective in range(len(self.names)):
            rounding, column = self.rounding(objective), floats[:, objective]
            column /= rounding.unit
            if rounding.tolerance is None:
                step = float(f"1e{-self.decimals[objective]}")
                column += np.minimum(column * (_SUM_NOISE + 2 * rounding.drift), step / 4)
            else:  # a share keeps a consistent heuristic so, where a margin would not
                column *= max(1 - rounding.drift - _SUM_NOISE, 0)
        return _core.round_down(plain(floats.ravel()), self.decimals).reshape(rows.shape)


def floats_below(numbers: Any) -> NDArray[np.float64]:
    """A copy in which an integer that no float holds is rounded down."""
    floats = np.array(numbers, np.float64, order="C")
    if isinstance(numbers, np.ndarray) and numbers.dtype.kind == "f":
        return floats
    if (large := np.asarray((floats > 2**53) & (floats < math.inf))).any():
        large[large] = floats[large].astype(object) > np.array(numbers, object)[large]
        floats[large] = np.nextafter(floats[large], 0)
    return floats


def merged(own: Mapping[int, Any], new: Mapping[int, Any], places: Sequence[int]) -> dict[int, Any]:
    """Two dicts by objective as one, where the objectives of `new` go to these `places`."""
    kept = {i: value for i, value in own.items() if i not in places}
    return dict(sorted((kept | {places[i]: value for i, value in new.items()}).items()))


def _ratio(number: str) -> tuple[int, int]:
    """In lowest terms. Sums of fractions would take longer than a short search."""
    return (Fraction(number) if "/" in number else Decimal(number)).as_integer_ratio()


def engine_bounds(bounds: Sequence[int | None], offsets: Mapping[int, int]) -> list[int] | None:
    """What `Units.bound` gave, for one query. None if no path can be within them."""
    each = [
        MAX_COST if bound is None else min(bound - offsets.get(objective, 0), MAX_COST)
        for objective, bound in enumerate(bounds)
    ]
    return each if min(each, default=0) >= 0 else None
