"""One layer of a raster as users hold it: an array, a masked array or a Dask array."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from ..errors import InputError
from ._crs import as_text
from ._grid import Frame


@dataclass(frozen=True, eq=False)
class Band:
    values: NDArray[Any]
    closed: NDArray[np.bool_]
    frame: Frame | None
    # What an xarray leaves in doubt: its rows were its columns, or its cells' size is not known.
    transposed: bool = False
    doubt: str | None = None

    def facing(self, other: Frame | None) -> "Band":
        """With its rows and columns in the order that `other` has them in."""
        if (own := self.frame) is None or other is None:
            return self
        down, across = (-1 if a * b < 0 else 1 for a, b in [(own.dy, other.dy), (own.dx, other.dx)])
        rows, columns = self.values.shape
        x, y = own.points((rows - 1) * (down < 0), (columns - 1) * (across < 0))[0].tolist()
        frame = replace(own, x=x, y=y, dx=own.dx * across, dy=own.dy * down)
        values, closed = self.values[::down, ::across], self.closed[::down, ::across]
        return replace(self, values=values, closed=closed, frame=frame)


def frame_of(transform: Any, crs: Any) -> Frame:
    """From an affine transform as rasterio has it, which gives the corners of cells."""
    try:
        dx, skew_x, left, skew_y, dy, top = map(float, tuple(transform)[:6])
    except (TypeError, ValueError):
        raise InputError(
            f"transform must be an Affine, as in rasterio, not {transform!r}"
        ) from None
    if abs(skew_x) > 1e-9 * abs(dx) or abs(skew_y) > 1e-9 * abs(dy):
        if left == dy == 0:
            raise InputError(
                "the transform looks to be in GDAL's order: give Affine.from_gdal(*transform). A "
                "raster that is rotated must first be warped to a north-up grid"
            )
        raise InputError("the raster is rotated or sheared: warp it to a north-up grid (gdalwarp)")
    if not (dx and dy and math.isfinite(dx + dy + left + top)):
        raise InputError(f"the raster's transform gives its cells no size or place: {transform!r}")
    return Frame(left + dx / 2, top + dy / 2, dx, dy, as_text(crs or None))


def check_size(shape: tuple[int, ...], what: str) -> None:
    if not 0 < math.prod(shape) <= _core.MAX_NODES:
        raise InputError(
            f"{what} has the shape {shape}, and a raster has 1 to {_core.MAX_NODES:,} cells"
        )


def unpacked(values: Any, scale: float, offset: float) -> Any:
    """Files may hold whole numbers that stand for others."""
    return values if (scale, offset) == (1, 0) else values.astype(np.float64) * scale + offset


def computed(layer: Any) -> Any:
    """numpy alone would lose a Dask array's mask."""
    return layer.compute() if hasattr(layer, "__dask_graph__") else layer


def as_band(layer: Any, what: str) -> Band:
    if isinstance(layer, Band):
        return layer
    try:
        array: Any = np.ma.asarray(computed(layer))
        if array.dtype == object and array.ndim >= 2:
            array = array.astype(np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{what} must be rows of numbers, all of one length: {error}") from None
    if array.ndim == 0:
        raise InputError(
            f"{what} must be an array, not {type(layer).__name__}: read_graph takes a file's name"
        )
    if array.dtype.kind not in "biuf":
        raise InputError(f"{what} must hold numbers, not {array.dtype}")
    if array.ndim == 3 and len(array) == 1:
        array = array[0]
    if array.ndim != 2:
        raise InputError(f"{what} must be one band of rows and columns, not of shape {array.shape}")
    check_size(array.shape, what)
    values = np.asarray(array.data)
    values = values.view(np.uint8) if values.dtype == bool else values
    return Band(values, np.ma.getmaskarray(array) | ~np.isfinite(values), None)
