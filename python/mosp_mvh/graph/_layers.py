"""Has the engine's rule for floats count a raster's costs in steps, without listing its edges."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from ..errors import InputError, InputWarning
from ._moves import Moves
from ._nodes import plain
from ._units import Rounding

# The rounding of each edge must not carry the sum of all cells beyond 63 bits.
_HEADROOM = 1.001
# A tolerance above this share of a typical value is pointed out, and above the next refused.
_BLURRED, _LOST = 1e-5, 0.1
_SAMPLE = 10_000
# What files commonly hold where they have no value: the limits of integers, and for heights nines.
_LIMITS = {
    sign * 2**bits - less for bits in (15, 16, 31, 32) for sign, less in [(1, 1), (-1, 0), (-1, -1)]
}
_VOIDS = _LIMITS | {-999, -9999, -99999, -999999, 9999, 99999, 999999}

# What the engine takes of a layer: its measure, cells and factor.
Part = tuple[str, NDArray[Any] | None, float]


@dataclass(frozen=True, eq=False)
class Layer:
    """One objective as the engine takes it: `measure` of `cells`, times `factor`, rounded."""

    measure: str
    cells: NDArray[Any] | None
    factor: float
    decimals: int = 0
    rounding: Rounding | None = None
    is_float: bool = True

    @property
    def part(self) -> Part:
        return self.measure, self.cells, self.factor

    @property
    def exact(self) -> bool:
        return self.rounding is None or (self.rounding.unit, self.rounding.tolerance) == (1, None)


def _narrow(values: NDArray[Any]) -> NDArray[Any]:
    """As the smaller float that holds them."""
    whole = values.dtype.kind != "f" and max(-int(values.min()), int(values.max())) <= 2**24
    single = whole or (values.dtype.kind == "f" and values.itemsize <= 4)
    return plain(values.ravel(), np.float32 if single else np.float64)


def _typical(values: NDArray[Any]) -> float:
    """About the median size of those that are not zero."""
    return _sampled_median(values[values != 0])


def _sampled_median(values: NDArray[Any]) -> float:
    sample = values[:: len(values) // _SAMPLE + 1].astype(np.float64)
    return float(np.median(np.abs(sample))) if len(values) else 0.0


def _warn_of_voids(values: NDArray[Any], voids: set[int], what: str, taken_as: str) -> None:
    for index in {int(values.argmin()), int(values.argmax())}:
        if float(values.flat[index]) in voids:
            message = (
                f"{what} is {values.flat[index]:.0f} at {divmod(index, values.shape[1])}, which is "
                f"taken as {taken_as}. If it stands for none, mask it with numpy.ma.masked_equal, "
                "or set the file's nodata"
            )
            warnings.warn(message, InputWarning, stacklevel=5)


def check_heights(heights: NDArray[Any]) -> None:
    _warn_of_voids(heights, _VOIDS, "elevation", "a height")


class Scaler:
    """Closed cells hold 0 in a layer."""

    def __init__(self, moves: Moves) -> None:
        self._shape, self._cells = moves.open.shape, moves.open.size
        self._lengths, self._has_knights = moves.kinds().ravel(), moves.ways > 8

    def _quantise(self, measure: str, values: NDArray[Any], limit: int | None = None) -> Layer:
        """The values themselves in steps, with room for twice the largest in every cell."""
        setting = 2, 2.0 * self._cells, sum(self._shape), values.itemsize <= 4
        if measure == "listed":  # a path takes each step once at most
            setting = self._cells + 1, _HEADROOM, *setting[2:]
        sizes = np.abs(values.ravel(), dtype=np.float64)
        steps, step, computed, _ = _core.quantise(sizes, setting, limit)
        unit, decimals, drift, tolerance = step
        signed = steps.view(np.int64)
        np.negative(signed, out=signed, where=values.ravel() < 0)
        del sizes
        rounding = Rounding(unit, drift, tolerance)
        return Layer(measure, _narrow(signed), 1.0, decimals, rounding if computed else None)

    def length(self, limit: int | None) -> Layer:
        it = self._quantise("length", self._lengths, limit)
        factor = 10.0**it.decimals / (it.rounding or Rounding()).unit
        return Layer("length", None, factor, it.decimals, it.rounding)

    def climb(self, heights: NDArray[Any], limit: int | None) -> Layer:
        if heights.dtype.kind != "f":
            if max(-int(heights.min()), int(heights.max())) > 2**51:
                raise InputError("whole numbers in elevation must be within 2^51 of zero")
            return Layer("climb", _narrow(heights), 1.0, is_float=False)
        # Rounding the heights, not each climb, lets all ways up one slope cost just the same.
        layer = self._quantise("climb", heights, limit)
        if limit is not None and limit <= layer.decimals:
            return Layer("climb", _narrow(heights), 10.0**limit, limit)
        self._check_blur("elevation", layer, heights, _typical(heights))
        return layer

    def whole_heights(self, heights: NDArray[Any]) -> tuple[NDArray[Any], float]:
        """As whole numbers and their divisor, if they are short decimals but for noise."""
        layer = self._quantise("climb", heights) if heights.dtype.kind == "f" else None
        if layer is None or layer.cells is None or not layer.exact:
            return heights, 1.0
        return layer.cells.reshape(heights.shape), 10.0**layer.decimals

    def listed(self, name: str, costs: NDArray[np.float64], limit: int | None) -> Layer:
        """`costs` is by row, column and way."""
        layer = self._quantise("listed", costs, limit)
        dearest = costs.max(axis=2)
        self._check_blur(
            f"the step function {name!r}", layer, dearest, typical := _typical(dearest)
        )
        if (
            limit is not None
            and 0 < typical * 10.0**limit < 5
            and (dearest != dearest.round(limit)).any()
        ):
            message = (
                f"decimals={limit} rounds away much of {name!r}, which is about {typical:.2g} a "
                "step: give decimals for the other objectives alone, as a dict by name"
            )
            warnings.warn(message, InputWarning, stacklevel=3)
        return layer

    def mean(self, name: str, values: NDArray[Any], limit: int | None) -> Layer:
        priced = values[values != 0]
        if not len(priced):
            return Layer("mean", _narrow(values), 1.0)
        least, largest = float(priced.min()), float(priced.max())
        if least < 0:
            raise InputError(
                f"layer {name!r} is negative at {divmod(int(values.argmin()), self._shape[1])}: "
                f"{least:g}. Going back and forth would gain without end. To close a cell, mask it "
                "or make it NaN"
            )
        if {least, largest} & _LIMITS:
            _warn_of_voids(values, _LIMITS, f"layer {name!r}", "a cost")
        middle = _sampled_median(priced)
        del priced
        longest = float(self._lengths.max())
        with np.errstate(over="ignore"):
            total = float(values.sum(dtype=np.float64)) * longest * (1 + self._has_knights)
        if not 1e-280 < total < 1e300:
            raise InputError(f"the costs of {name!r} are too far from 1: multiply it by a constant")
        is_float = values.dtype.kind == "f"
        single, length = is_float and values.itemsize <= 4, self.length(None)
        # The cells are `places` decimals too large, and `known` says that they are whole numbers.
        cells, places, known = _narrow(values), 0, not is_float
        if is_float and (length.exact or (single and limit is None)):
            snapped = self._quantise("mean", values)
            unrounded = limit is None or limit > snapped.decimals + length.decimals
            if snapped.exact and snapped.cells is not None and unrounded:
                cells, places, known, single = snapped.cells, snapped.decimals, True, False
        # The mean of two can end in a half, and that of a knight's four in a quarter.
        needed = (
            places + length.decimals + 1 + self._has_knights if known and length.exact else None
        )
        least /= 2 + 2 * self._has_knights
        least *= float(self._lengths.min(where=self._lengths > 0, initial=longest))
        typical = middle * float(np.median(self._lengths))
        sizes = least, typical, largest * longest
        setting = self._cells, _HEADROOM, sum(self._shape), single
        unit, decimals, drift, tolerance = _core.step_of_products(
            sizes, total, needed, setting, limit
        )
        rounding = tolerance and Rounding(unit, drift, tolerance)
        layer = Layer("mean", cells, 10.0 ** (decimals - places), decimals, rounding)
        self._check_blur(f"layer {name!r}", layer, values, typical)
        return layer

    def _check_blur(self, what: str, layer: Layer, values: NDArray[Any], typical: float) -> None:
        tolerance = layer.rounding and layer.rounding.tolerance
        blur = (tolerance[0] if tolerance else 0) * 10.0**-layer.decimals
        if blur <= _BLURRED * typical:
            return
        cell = divmod(int(np.abs(values).argmax()), self._shape[1])
        remedy = (
            "forbid a step, give it inf"
            if layer.measure == "listed"
            else "close a cell, mask it or make it NaN"
        )
        message = (
            f"{what} is {values[cell]:g} at {cell}, and beside it costs that differ by {blur:.0e} "
            f"cannot be told apart. To {remedy}. To accept rounding, choose it with decimals="
        )
        if blur > _LOST * typical:
            raise InputError(message)
        warnings.warn(message, InputWarning, stacklevel=6)
