"""The cells of a raster that shapes lie on."""

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._crs import as_text, differ
from ._grid import Frame

# A polygon that only touches a cell, but for rounding, does not lie on it.
_MARGIN = 1e-6


def as_shapes(given: Any, crs: str | None) -> NDArray[Any] | None:
    """None unless `given` is a shapely geometry, a list of them, or a GeoSeries or GeoDataFrame."""
    if (shapely := sys.modules.get("shapely")) is None:
        return None
    if hasattr(given, "to_crs"):
        moved = given.to_crs(crs) if differ(as_text(given.crs), crs) else given
        return np.array(moved.geometry.array, dtype=object)
    items = given if isinstance(given, list | tuple | np.ndarray) else [given]
    if len(items) and all(isinstance(it, shapely.Geometry) for it in items):
        return np.fromiter(items, object, len(items))
    return None


def covered_cells(shapes: NDArray[Any], frame: Frame, shape: tuple[int, ...]) -> NDArray[np.bool_]:
    """Those that a polygon overlaps, or that a line or a point touches."""
    shapely, covered = sys.modules["shapely"], np.zeros(shape, bool)
    # In these coordinates the centre of a cell is at its column and row.
    parts = shapely.transform(shapes, lambda it: (it - (frame.x, frame.y)) / (frame.dx, frame.dy))
    while np.any(shapely.get_type_id(parts) > 3):
        parts = shapely.get_parts(parts)
    around = shapely.box(-2, -2, shape[1] + 1, shape[0] + 1)
    for part in parts[shapely.intersects(parts, around)]:
        is_area = shapely.get_dimensions(part) == 2
        shapely.prepare(part)
        if is_area:
            low, high = np.clip(np.reshape(part.bounds, (2, 2))[:, ::-1], 0, np.subtract(shape, 1))
            window = tuple(slice(int(a), int(b) + 1) for a, b in zip(low, high, strict=True))
            rows, columns = np.ogrid[window]
            covered[window] |= shapely.contains_xy(part, columns, rows)
        rim = shapely.intersection(part.boundary if is_area else part, around)
        points = np.unique(shapely.get_coordinates(shapely.segmentize(rim, 0.5)).round(), axis=0)
        near = (points[:, None] + np.argwhere(np.ones((3, 3))) - 1).reshape(-1, 2).astype(int)
        near = np.unique(near[((near >= 0) & (near < shape[::-1])).all(axis=1)], axis=0)
        half = 0.5 - _MARGIN if is_area else 0.5 + _MARGIN
        near = near[shapely.intersects(part, shapely.box(*(near - half).T, *(near + half).T))]
        covered[near[:, 1], near[:, 0]] = True
    return covered
