"""One layer of a raster as users hold it: an array, a masked array, a Dask array or an xarray."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.extras import require
from ..errors import InputError
from ..geo._crs import WGS84, Fallback, as_text
from ..geo._grid import Frame

# For x and for y: the CF conventions' axis, and the usual names of a coordinate.
_AXES = [
    ("X", {"x", "easting", "projection_x_coordinate"}, {"lon", "long", "longitude"}),
    ("Y", {"y", "northing", "projection_y_coordinate"}, {"lat", "latitude"}),
]


@dataclass(frozen=True, eq=False)
class Band:
    values: NDArray[Any]
    closed: NDArray[np.bool_]
    frame: Frame | None

    def facing(self, other: Frame | None) -> "Band":
        """With its rows and columns in the order that `other` has them in."""
        if (own := self.frame) is None or other is None:
            return self
        down, across = (-1 if a * b < 0 else 1 for a, b in [(own.dy, other.dy), (own.dx, other.dx)])
        rows, columns = self.values.shape
        x, y = own.points((rows - 1) * (down < 0), (columns - 1) * (across < 0))[0].tolist()
        frame = replace(own, x=x, y=y, dx=own.dx * across, dy=own.dy * down)
        return Band(self.values[::down, ::across], self.closed[::down, ::across], frame)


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


def _computed(layer: Any) -> Any:
    """numpy alone would lose a Dask array's mask."""
    return layer.compute() if hasattr(layer, "__dask_graph__") else layer


def _find_axis(array: Any, axis: str, flat: set[str], angular: set[str]) -> tuple[Any, bool] | None:
    """An xarray's coordinate along `axis`, and whether it is in degrees."""
    for name in sorted(array.coords, key=lambda name: name not in array.dims):
        it = array.coords[name]
        names = {str(name).lower(), str(it.attrs.get("standard_name"))}
        is_axis = names & (flat | angular) or it.attrs.get("axis") == axis
        if is_axis and it.ndim == 1 and it.dtype.kind in "iuf":
            return it, bool(names & angular) or str(it.attrs.get("units")).startswith("degree")
    return None


def _spacing(coordinate: Any, what: str) -> float | None:
    """None for a single row or column."""
    values = np.asarray(coordinate, np.float64)
    if len(values) < 2:
        return None
    even, step = np.linspace(values[0], values[-1], len(values), retstep=True)
    noise = float(np.spacing(np.abs(coordinate.values).max()))
    if not step or not np.abs(values - even).max() <= abs(step) / 100 + noise:
        raise InputError(
            f"{what} is not evenly spaced in {coordinate.name!r}: resample it, as with interp"
        )
    return float(step)


def _from_xarray(array: Any, what: str) -> tuple[Any, Frame | None]:
    frame, about = None, array.attrs
    x, y = (_find_axis(array, *each) for each in _AXES)
    if x and y and x[0].dims != y[0].dims:
        dx, dy = _spacing(x[0], what), _spacing(y[0], what)
        steps = dx or abs(dy or 1), dy or -abs(dx or 1)
        frame = Frame(
            float(x[0][0]), float(y[0][0]), *steps, Fallback(WGS84) if x[1] and y[1] else None
        )
        array = array.transpose(..., *y[0].dims, *x[0].dims)
    mapping = array.encoding.get("grid_mapping", about.get("grid_mapping", "spatial_ref"))
    if mapping in array.coords:
        errors = require("rioxarray.exceptions", "raster")
        try:
            array = array.transpose(..., array.rio.y_dim, array.rio.x_dim)
            frame = frame_of(
                array.rio.transform(recalc=True), array.rio.crs or (frame and frame.crs)
            )
        except errors.RioXarrayError as error:
            if frame is None:
                raise InputError(f"the raster's place on the map is not known: {error}") from None
            frame = replace(frame, crs=as_text(array.rio.crs or frame.crs))
    values = np.ma.asarray(_computed(array.data))
    voids = [about[key] for key in ("_FillValue", "missing_value", "nodata") if key in about]
    masked = np.ma.masked_array(values, np.isin(values.data, np.array(voids)))
    return unpacked(masked, about.get("scale_factor", 1), about.get("add_offset", 0)), frame


def as_band(layer: Any, what: str) -> Band:
    if isinstance(layer, Band):
        return layer
    frame = None
    if hasattr(layer, "dims") and hasattr(layer, "encoding") and hasattr(layer, "shape"):
        check_size(layer.shape, what)  # before it is read from its file
        layer, frame = _from_xarray(layer, what)
    try:
        array: Any = np.ma.asarray(_computed(layer))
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
