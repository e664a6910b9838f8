"""The map of a page: the lines of its routes, what lies under them, and its scale."""

import base64
import math
import struct
import zlib
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..geo import Box, Image, Lines, Places, _crs
from ._export import printable
from ._figures import CLOSED_COLOUR, RAMP, Figures, shaded_range, short
from ._gis import GPX_HEAD
from ._routes import box_of

# What a browser still shows quickly: the points of streets, and the cells of a raster.
_POINTS, _CELLS = 60_000, 1_500_000
# The shades of a raster. One more colour is for its closed cells.
_SHADES = 255


def map_data(shapes: Lines, places: Places, figures: Figures) -> dict[str, Any]:
    box = box_of(shapes.points)
    decimals = 6 - math.floor(math.log10(max(box[2] - box[0], box[3] - box[1]) or 1))
    data: dict[str, Any] = {
        "steps": _listed(shapes, decimals),
        "box": box,
        "aspect": _crs.aspect(places.crs, shapes.points),
        "unit": dict(zip(figures.objectives, figures.units, strict=True)).get("length"),
    }
    if places.crs is not None:
        with suppress(InputError):  # a map of Mars is still a map
            data |= _on_earth(shapes, places.crs, box)
    background = places.background(box, _CELLS if places.is_raster else _POINTS)
    if isinstance(background, Lines):
        data["streets"] = _listed(background, decimals)
        data["closed"] = _listed(places.closed_lines(_POINTS), decimals)
    elif isinstance(background, Image):
        data["image"] = _image(background)
    return data


def _listed(lines: Lines, decimals: int) -> list[Any]:
    points = lines.points.round(decimals).tolist()
    spans = zip(lines.starts.tolist(), lines.counts.tolist(), strict=True)
    return [points[start : start + count] for start, count in spans]


def _on_earth(shapes: Lines, crs: str, box: Box) -> dict[str, Any]:
    """The metres in a unit of y on the ground, and the steps in degrees unless they are so."""
    to_wgs84, rise = _crs.to_wgs84(crs), 1e-3 * (max(box[2] - box[0], box[3] - box[1]) or 1)
    x, y = (box[0] + box[2]) / 2, (box[1] + box[3]) / 2
    (lon, lat), (to_lon, to_lat) = np.radians(
        to_wgs84(np.array([[x, y], [x, y - math.copysign(rise, y)]]))
    )
    metres = _crs.Globe().radius * math.hypot(to_lat - lat, (to_lon - lon) * math.cos(lat)) / rise
    degrees = to_wgs84(shapes.points)
    moved = (
        None
        if np.array_equal(degrees, shapes.points)
        else _listed(Lines(degrees, shapes.counts), 7)
    )
    return {"metres": metres, "degrees": moved, "gpx": GPX_HEAD}


def _image(image: Image) -> dict[str, Any]:
    (low, high), is_closed = shaded_range(image.values), np.isnan(image.values)
    shares = np.clip((np.nan_to_num(image.values, nan=low) - low) / (high - low or 1), 0, 1)
    shades = np.where(is_closed, _SHADES, np.rint(shares * (_SHADES - 1))).astype(np.uint8)
    stops = np.array([list(bytes.fromhex(colour[1:])) for colour in RAMP])
    places = np.linspace(0, len(RAMP) - 1, _SHADES)
    ramp = np.column_stack([np.interp(places, range(len(RAMP)), each) for each in stops.T])
    palette = ramp.round().astype(np.uint8).tobytes() + bytes.fromhex(CLOSED_COLOUR[1:])
    return {
        "source": "data:image/png;base64," + base64.b64encode(_png(shades, palette)).decode(),
        "box": image.box,
        "name": printable(image.name),
        "ends": [short(low, 3), short(high, 3)],
        "ramp": RAMP,
        "closed": CLOSED_COLOUR if is_closed.any() else None,
    }


def _png(shades: NDArray[np.uint8], palette: bytes) -> bytes:
    """With a palette, which needs no filter, and so no imaging library."""

    def chunk(kind: bytes, body: bytes) -> bytes:
        return (
            struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))
        )

    header = struct.pack(">IIBBBBB", *shades.shape[::-1], 8, 3, 0, 0, 0)
    rows = zlib.compress(np.pad(shades, [(0, 0), (1, 0)]).tobytes())
    parts = [(b"IHDR", header), (b"PLTE", palette), (b"IDAT", rows), (b"IEND", b"")]
    return b"\x89PNG\r\n\x1a\n" + b"".join(chunk(*part) for part in parts)
