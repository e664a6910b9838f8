"""Routes as people read them: by a letter and a colour, with rounded figures and units."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..graph._objectives import per_objective
from ._export import printable
from ._solutions import Solutions

Units = Mapping[str, str] | Sequence[str | None]

# From the colour-blind-safe palettes of Okabe and Ito and of Paul Tol, without the palest.
COLOURS = (
    *("#D55E00", "#0072B2", "#009E73", "#CC79A7", "#332288"),
    *("#E69F00", "#56B4E9", "#882255", "#999933", "#000000"),
)
# Up to so many routes each have a letter and a colour of their own.
FEW = len(COLOURS)
# A raster, from its low values to its high ones and then its closed cells. Routes stand out on all.
RAMP, CLOSED_COLOUR = ("#fdfcf7", "#e3dcc6", "#bdb091", "#8f8468"), "#33373d"
# The digits of a figure: at least, and at most where routes would otherwise look the same.
_DIGITS = 3, 5


def check_units(objectives: Sequence[str], units: Units | None) -> list[str]:
    given = per_objective(objectives, {} if units is None else units, "units", None)
    if not all(unit is None or isinstance(unit, str) for unit in given):
        raise InputError(f'units must be text, such as {{"length": "m"}}, not {units!r}')
    return [printable(unit or "") for unit in given]


class Figures:
    def __init__(self, front: Solutions, units: Units | None) -> None:
        self._costs, self._bottleneck = front.costs, front._asked.bottleneck
        self.objectives = [
            f"worst {printable(name)}" if i in self._bottleneck else printable(name)
            for i, name in enumerate(front.objectives)
        ]
        self.units = check_units(front.objectives, units)
        self._decimals = [_decimals(column) for column in front.costs.T]
        self._ranges = [(it.min().item(), it.max().item()) for it in front.costs.T if len(it)]

    def name(self, solution: int) -> str:
        """A few go by letters. More go by their index, which is then the easier to look up."""
        return f"Route {chr(ord('A') + solution) if len(self._costs) <= FEW else solution}"

    def figure(self, objective: int, value: float) -> str:
        decimals, unit = self._decimals[objective], self.units[objective]
        rounded = round(value, decimals) + 0
        is_plain = decimals <= 9 and abs(rounded) < 1e18
        text = f"{rounded:,.{max(decimals, 0)}f}" if is_plain else f"{value:.4g}"
        return f"{text} {unit}".rstrip()

    def of(self, solution: int) -> list[str]:
        return [self.figure(*each) for each in enumerate(self._costs[solution].tolist())]

    def against_the_best(self, solution: int) -> list[str]:
        """In per cent, unless that says little: of a best near 0, or of a class."""

        def compared(objective: int, cost: float) -> str:
            least, most = self._ranges[objective]
            if cost == least:
                return "best" if most > least else ""
            if most >= 3 * least or objective in self._bottleneck:
                return f"+{self.figure(objective, cost - least)}"
            return f"+{cost / least - 1:.0%}" if cost > 1.005 * least else "under +1%"

        return [compared(*each) for each in enumerate(self._costs[solution].tolist())]

    def describe(self, solution: int) -> str:
        return ", ".join(map(" ".join, zip(self.objectives, self.of(solution), strict=True)))


def short(value: float, digits: int = 4) -> str:
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e12 else f"{value:.{digits}g}"


def shaded_range(values: NDArray[Any]) -> tuple[float, float]:
    """The values at the ends of the ramp. A few outliers must not leave all others one shade."""
    known = values[np.isfinite(values)].astype(np.float64)
    least, low, high, most = (
        np.percentile(known, [0, 1, 99, 100]).tolist() if known.size else [0.0] * 4
    )
    return (low, high) if 0 < 2 * (high - low) < most - least else (least, most)


def _decimals(values: NDArray[Any]) -> int:
    """The same for a whole column. Whole units are never rounded off."""
    if not values.any() or values.dtype.kind != "f":
        return 0
    size = math.floor(math.log10(np.abs(values).max()))
    distinct = np.unique(values if len(values) <= FEW else [values.min(), values.max()])
    for digits in range(_DIGITS[0], _DIGITS[1] + 1):
        decimals = max(digits - 1 - size, 0)
        if len(np.unique(distinct.round(decimals))) == len(distinct):
            break
    else:
        decimals = max(_DIGITS[0] - 1 - size, 0)
    while decimals and np.array_equal(values.round(decimals - 1), values.round(decimals)):
        decimals -= 1
    return decimals
