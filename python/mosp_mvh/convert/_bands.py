"""One layer of a raster as users hold it: an array, a masked array, or rioxarray's."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.extras import require
from ..errors import InputError
from ..geo._crs import as_text
from ..geo._grid import Frame


@dataclass(frozen=True, eq=False)
class Band:
    values: NDArray[Any]
    closed: NDArray[np.bool_]
    frame: Frame | None


def frame_of(transform: Any, crs: Any) -> Frame:
    """From an affine transform as rasterio has it, which gives the corners of cells."""
    try:
        dx, skew_x, left, skew_y, dy, top = map(float, tuple(transform)[:6])
    except (TypeError, ValueError):
        raise InputError(
            f"transform must be an Affine, as in rasterio, not {transform!r}"
        ) from None
    if abs(skew_x) > 1e-9 * abs(dx) or abs(skew_y) > 1e-9 * abs(dy):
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


def _from_xarray(array: Any) -> tuple[Any, Frame | None]:
    frame, about = None, array.attrs
    mapping = array.encoding.get("grid_mapping", about.get("grid_mapping", "spatial_ref"))
    if mapping in array.coords:
        errors = require("rioxarray.exceptions", "raster")
        try:
            frame = frame_of(array.rio.transform(recalc=True), array.rio.crs)
            array = array.transpose(..., array.rio.y_dim, array.rio.x_dim)
        except errors.RioXarrayError as error:
            raise InputError(f"the raster's place on the map is not known: {error}") from None
    values = np.asarray(array)
    voids = [about[key] for key in ("_FillValue", "missing_value", "nodata") if key in about]
    masked = np.ma.masked_array(values, np.isin(values, np.array(voids)))
    return unpacked(masked, about.get("scale_factor", 1), about.get("add_offset", 0)), frame


def as_band(layer: Any, what: str) -> Band:
    if isinstance(layer, Band):
        return layer
    frame = None
    if hasattr(layer, "dims") and hasattr(layer, "encoding") and hasattr(layer, "shape"):
        check_size(layer.shape, what)  # before it is read from its file
        layer, frame = _from_xarray(layer)
    try:
        array: Any = np.ma.asarray(layer)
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
    return Band(values, np.ma.getmaskarray(array) | ~np.isfinite(values), frame)
