"""The geometry of edges, as it came: shapely objects, WKT or WKB. It is parsed only when used."""

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.extras import require
from ..errors import InputError
from ._places import Lines, Points

_LINE, _MULTILINE = 1, 5


def _of_type(items: NDArray[Any], kind: type) -> NDArray[np.bool_]:
    return np.fromiter((isinstance(item, kind) for item in items), bool, len(items))


def portable(items: NDArray[Any]) -> NDArray[Any]:
    """As bytes and text, which pickle quickly and load where there is no shapely."""
    stored = np.where(_of_type(items, str) | _of_type(items, bytes), items, np.array(None))
    if (shapely := sys.modules.get("shapely")) is not None:
        parsed = shapely.is_geometry(items)
        stored[parsed] = shapely.to_wkb(items[parsed])
    return stored


def _bridged(parts: list[Points]) -> Points:
    """Parts in any order and direction as one line, which takes on the nearest at either end."""
    tips = np.array([[part[0], part[-1]] for part in parts])
    spans = np.linalg.norm(tips[:, 1] - tips[:, 0], axis=1)
    # A part that is turned round or out of place leaves a gap of about its own span.
    if all(
        np.linalg.norm(tips[1:, 0] - tips[:-1, 1], axis=1) < np.minimum(spans[1:], spans[:-1]) / 2
    ):
        return np.vstack(parts)
    line, tips[0] = parts[0], np.inf
    for _ in parts[1:]:
        gaps = np.linalg.norm(tips[:, :, None] - line[[-1, 0]], axis=3)
        part, its_last, at_first = map(int, np.unravel_index(gaps.argmin(), gaps.shape))
        line = np.vstack([line[:: 1 - 2 * at_first], parts[part][:: 1 - 2 * its_last]])
        tips[part] = np.inf
    return line


def read_lines(items: NDArray[Any]) -> Lines:
    """What is no line, such as None or NaN, gets no points."""
    if all(item is None for item in items):
        return Lines(np.empty((0, 2)), np.zeros(len(items), np.intp))
    shapely = require("shapely", "geo")
    shapes = np.where(shapely.is_geometry(items), items, np.array(None))
    for kind, parse in [(str, shapely.from_wkt), (bytes, shapely.from_wkb)]:
        rows = np.flatnonzero(_of_type(items, kind))
        shapes[rows] = parse(items[rows], on_invalid="ignore")
        for item in items[rows[shapely.is_missing(shapes[rows])]]:
            if item not in ("", "nan", "None"):
                raise InputError(f"an edge's geometry is not valid WKT or WKB: {item[:60]!r}")
    kinds, stored = shapely.get_type_id(shapes), shapes.copy()
    shapes[kinds == _MULTILINE] = shapely.line_merge(shapes[kinds == _MULTILINE], directed=False)
    for row in np.flatnonzero((kinds == _MULTILINE) & (shapely.get_num_geometries(shapes) > 1)):
        parts = list(map(shapely.get_coordinates, shapely.get_parts(stored[row])))
        shapes[row] = shapely.linestrings(_bridged([part for part in parts if len(part)]))
    shapes[(kinds != _LINE) & (kinds != _MULTILINE)] = None
    return Lines(
        shapely.get_coordinates(shapes), shapely.get_num_coordinates(shapes).astype(np.intp)
    )
