"""The moves between the cells of a raster: their lengths, and their costs by a function."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from ..errors import InputError
from ._costs import called_on_arrays

# From the lengths and the rises of some steps to their costs.
StepFunction = Callable[[NDArray[np.float64], NDArray[np.float64]], ArrayLike]


@dataclass(frozen=True, eq=False)
class Moves:
    """The edges that a raster is made with."""

    open: NDArray[np.bool_]
    # For each row, the length of a move along it, to the next row, and diagonally to that.
    lengths: NDArray[np.float64]
    ways: int
    cut_corners: bool = True
    # For each cell, a bit for each way that a step function forbids.
    forbidden: NDArray[np.uint16] | None = None

    def kinds(self) -> NDArray[np.float64]:
        """As `lengths`, for just the moves that there are. A knight's go one row down, or two."""
        if self.ways < 16:
            return self.lengths[:, : 3 if self.ways == 8 else 2]
        along, down, slant = self.lengths.T
        below = np.minimum(np.arange(len(along)) + 1, len(along) - 1)
        wide = np.sqrt(4 * slant**2 - 3 * down**2)
        return np.column_stack([self.lengths, wide, np.hypot(along[below], down + down[below])])

    def by_way(self) -> NDArray[np.float64]:
        """The length of each move, by row and way."""
        kinds, rows = self.kinds(), np.arange(len(self.lengths))
        order = [(0, 1), (1, 0), (1, 1), (1, 2), (2, 1)]
        return np.column_stack(
            [
                kinds[np.maximum(rows + min(down, 0), 0), order.index((abs(down), abs(right)))]
                for down, right in _core.WAYS[: self.ways]
            ]
        )

    def _each_way(self) -> Iterator[tuple[Any, Any]]:
        """The part of the raster that a move can leave, and the part that it then enters."""

        def part(move: tuple[int, ...]) -> tuple[slice, ...]:
            return tuple(
                slice(max(-it, 0), max(size - max(it, 0), 0))
                for it, size in zip(move, self.open.shape, strict=True)
            )

        for down, right in _core.WAYS[: self.ways]:
            yield part((down, right)), part((-down, -right))

    def priced(
        self, name: str, function: StepFunction, heights: NDArray[Any], divisor: float
    ) -> NDArray[np.float64]:
        """By row, column and way: what `function` gives, and 0 where there is no such move."""
        costs, lengths = np.zeros((*self.open.shape, self.ways)), self.by_way()
        for way, (tails, heads) in enumerate(self._each_way()):
            if not (exists := self.open[tails] & self.open[heads]).any():
                continue
            length = np.broadcast_to(lengths[tails[0], way, None], exists.shape)[exists]
            rise = np.subtract(heights[heads][exists], heights[tails][exists], dtype=np.float64)
            rise /= divisor
            values = called_on_arrays(function, [length, rise], f"steps: the function for {name!r}")
            if (values < 0).any():
                at = int(np.argmax(values < 0))
                cell = np.add(np.argwhere(exists)[at], [tails[0].start, tails[1].start])
                head = cell + _core.WAYS[way]
                raise InputError(
                    f"steps: the function for {name!r} gives the negative cost {values[at]:g} to "
                    f"the step from {tuple(cell.tolist())} to {tuple(head.tolist())}, "
                    f"of length {length[at]:g} and rise {rise[at]:g}. A rise is negative downhill: "
                    "take its abs, or clip the cost at 0"
                )
            costs[(*tails, way)][exists] = values
        return costs

    def forbidding(self, steps: NDArray[np.bool_]) -> "Moves":
        """`steps` is by row, column and way."""
        bits = (
            np.zeros(self.open.shape, np.uint16)
            if self.forbidden is None
            else self.forbidden.copy()
        )
        for way in range(self.ways):
            bits |= steps[..., way].astype(np.uint16) << np.uint16(way)
        return replace(self, forbidden=bits)
