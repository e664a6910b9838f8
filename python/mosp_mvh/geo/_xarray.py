"""An xarray as a layer of a raster: its coordinates say where it lies."""

from dataclasses import replace
from typing import Any

import numpy as np

from .._base.extras import require
from ..errors import InputError, listing
from ._bands import Band, as_band, check_size, computed, frame_of, unpacked
from ._crs import WGS84, Fallback, as_text, could_be_degrees
from ._grid import Frame

# For x and for y: the CF conventions' axis, and the usual names or units of a coordinate.
_AXES = [
    (
        "X",
        {"x", "xc", "easting", "projection_x_coordinate"},
        {"lon", "long", "lng", "longitude", "degrees_east"},
    ),
    ("Y", {"y", "yc", "northing", "projection_y_coordinate"}, {"lat", "latitude", "degrees_north"}),
]


def _find_axis(array: Any, axis: str, flat: set[str], angular: set[str]) -> tuple[Any, bool] | None:
    """An xarray's coordinate along `axis`, and whether it is in degrees."""
    for name in sorted(array.coords, key=lambda name: name not in array.dims):
        it = array.coords[name]
        names = {str(name).lower(), *(str(it.attrs.get(key)) for key in ("standard_name", "units"))}
        is_axis = names & (flat | angular) or it.attrs.get("axis") == axis
        if is_axis and it.ndim == 1 and it.dtype.kind in "iuf":
            return it, bool(names & angular)
    return None


def _spacing(coordinate: Any, in_degrees: bool, what: str) -> float | None:
    """None for a single row or column."""
    values = np.asarray(coordinate, np.float64)
    if len(values) < 2:
        return None
    values = np.unwrap(values, period=360) if in_degrees else values
    even, step = np.linspace(values[0], values[-1], len(values), retstep=True)
    noise = float(np.spacing(np.abs(coordinate.values).max()))
    if not step or not np.abs(values - even).max() <= abs(step) / 20 + noise:
        raise InputError(
            f"{what} is not evenly spaced in {coordinate.name!r}: resample it, as with interp"
        )
    return float(step)


def _place(array: Any, what: str) -> tuple[Any, Frame | None]:
    """An xarray with its rows along y, and where it lies."""
    frame, (x, y) = None, (_find_axis(array, *each) for each in _AXES)
    if x and y and x[0].dims != y[0].dims:
        dx, dy = _spacing(*x, what), _spacing(*y, what)
        crs = as_text(array.attrs.get("crs")) or (Fallback(WGS84) if x[1] and y[1] else None)
        frame = Frame(float(x[0][0]), float(y[0][0]), dx or abs(dy or 1), dy or -abs(dx or 1), crs)
        array = array.transpose(..., *y[0].dims, *x[0].dims)
    if _mapping(array) not in array.coords:
        return array, frame
    errors = require("rioxarray.exceptions", "raster")
    crs = as_text(array.rio.crs or None) or (frame.crs if frame else None)
    try:
        array = array.transpose(..., array.rio.y_dim, array.rio.x_dim)
        own = frame_of(array.rio.transform(recalc=True), crs)
    except errors.RioXarrayError as error:
        if frame is None:
            raise InputError(f"the raster's place on the map is not known: {error}") from None
        own = None
    # Of a single row or column, rioxarray knows the size only if it has been told a transform.
    if own and not (frame and 1 in array.shape[-2:] and abs(own.dx) == abs(own.dy) == 1):
        return array, own
    return array, frame and replace(frame, crs=crs)


def _mapping(array: Any) -> str:
    return str(array.encoding.get("grid_mapping", array.attrs.get("grid_mapping", "spatial_ref")))


def from_xarray(given: Any, what: str) -> Band:
    check_size(given.shape, what)  # before it is read from its file
    (array, frame), about, doubt = _place(given, what), given.attrs, None
    values = np.ma.asarray(computed(array.data))
    voids = [about[key] for key in ("_FillValue", "missing_value", "nodata") if key in about]
    masked = np.ma.masked_array(values, np.isin(values.data, np.array(voids)))
    band = as_band(unpacked(masked, about.get("scale_factor", 1), about.get("add_offset", 0)), what)
    spread = [n for n, it in array.coords.items() if it.size > 1 and it.dtype.kind == "f"]
    if frame is None and len(spread) > 1:
        doubt = f"{what} has the coordinates {listing(spread)}, which are not known as x and y"
    elif (
        frame
        and not frame.crs
        and "grid_mapping" in about
        and could_be_degrees(frame.corners(band.values.shape))
    ):
        doubt = f"{what} has lost its CRS, which open_dataset keeps with decode_coords='all'"
    return replace(band, frame=frame, transposed=array.dims != given.dims, doubt=doubt)


def is_xarray(layer: Any) -> bool:
    return all(hasattr(layer, name) for name in ("dims", "encoding", "shape"))


def read_band(layer: Any, what: str) -> Band:
    """From an xarray, or from any other array."""
    return from_xarray(layer, what) if is_xarray(layer) else as_band(layer, what)
