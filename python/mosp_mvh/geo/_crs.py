"""Coordinate reference systems. x is always east and y north, whatever a system's own order."""

import math
import warnings
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.extras import require
from ..errors import InputError, InputWarning

Points = NDArray[np.float64]

WGS84 = "EPSG:4326"


class Fallback(str):
    """A CRS for data that has none of its own."""


def as_text(crs: Any) -> str | None:
    """A form that pickles without pyproj."""
    if crs is None or isinstance(crs, str):
        return crs or None
    if isinstance(crs, int | np.integer):
        return f"EPSG:{crs}"
    if isinstance(crs, dict):
        return " ".join(f"+{key}={value}" for key, value in crs.items()) or None
    return str(crs.to_wkt() if hasattr(crs, "to_wkt") else crs)


def parse(crs: str) -> Any:
    pyproj = require("pyproj", "geo")
    try:
        return pyproj.CRS.from_user_input(crs)
    except pyproj.exceptions.CRSError:
        raise InputError(f"{crs!r} is not a known CRS, such as 'EPSG:4326'") from None


class Globe(NamedTuple):
    """What longitudes and latitudes are measured on and in. By default, WGS 84."""

    # That of the equator, in metres.
    radius: float = 6_378_137.0
    eccentricity_squared: float = 6.69437999014e-3
    # The degrees in one unit.
    unit: float = 1.0


@lru_cache(maxsize=16)
def globe_of(crs: str | None) -> Globe | None:
    """None unless `crs` is geographic."""
    if crs is None or crs.upper() == WGS84:
        return None if crs is None else Globe()
    if not (parsed := parse(crs)).is_geographic:
        return None
    major, minor = parsed.ellipsoid.semi_major_metre, parsed.ellipsoid.semi_minor_metre
    unit = round(math.degrees(parsed.axis_info[0].unit_conversion_factor), 12)
    own, usual = Globe(major, 1 - (minor / major) ** 2, unit), Globe(unit=unit)
    # GRS 80 differs by a tenth of a millimetre, which would only change stored fingerprints.
    return usual if np.allclose(own, usual, rtol=1e-7, atol=0) else own


def is_geographic(crs: str | None) -> bool:
    return globe_of(crs) is not None


@lru_cache(maxsize=16)
def metres_in_unit(crs: str) -> float:
    """For a CRS that is not geographic."""
    return float(parse(crs).axis_info[0].unit_conversion_factor)


def differ(ours: str | None, theirs: str | None) -> bool:
    """Whether both are known, and are not the same but for heights and the order of axes."""
    if not ours or not theirs or ours == theirs:
        return False
    return not parse(ours).to_2d().equals(parse(theirs).to_2d(), True)


def transformer(source: str, target: str) -> Callable[..., Any]:
    """The function from x and y in one system to those in the other."""
    pyproj = require("pyproj", "geo")
    try:
        move: Callable[..., Any] = pyproj.Transformer.from_crs(
            parse(source), parse(target), always_xy=True
        ).transform
    except pyproj.exceptions.ProjError:
        names = parse(source).name, parse(target).name
        raise InputError(f"the CRS {names[0]!r} has no way to {names[1]}") from None
    return move


def could_be_degrees(points: Points) -> bool:
    return not np.any(np.abs(points) > (180, 90))


def aspect(crs: str | None, points: Points) -> float:
    """How much longer a unit of y is on the ground than a unit of x, amid `points`."""
    if not len(points) or (globe := globe_of(crs)) is None:
        return 1.0
    middle = (points[:, 1].min() + points[:, 1].max()) / 2
    return 1 / max(math.cos(math.radians(middle * globe.unit)), 0.01)


def to_wgs84(crs: str | None) -> Callable[[Points], Points]:
    """The function that gives longitudes and latitudes."""
    move = None if crs is None or crs.upper() == WGS84 else transformer(crs, WGS84)

    def convert(points: Points) -> Points:
        moved = points.copy() if move is None else np.column_stack(move(*points.T.tolist()))
        if crs is not None:  # some maps count longitude from 0 to 360
            moved[(moved[:, 0] > 180) & (moved[:, 0] <= 360), 0] -= 360
        if not could_be_degrees(moved):
            x, y = points[np.argmax(np.any(np.abs(moved) > (180, 90), axis=1))]
            system = "longitude and latitude" if move is None else "its CRS"
            raise InputError(
                f"({x:.10g}, {y:.10g}) is no place on Earth in {system}: "
                "give the coordinates' own CRS with crs= or --crs"
            )
        if crs is None:
            message = "the coordinates have no CRS, and are taken for longitude and latitude"
            warnings.warn(message, InputWarning, stacklevel=5)
        return moved

    return convert
