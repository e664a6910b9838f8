"""Functions for `from_raster(steps=...)`. Each takes the lengths and rises of steps."""

import numpy as np
from numpy.typing import NDArray

__all__ = ["grade", "walking_minutes"]

_Floats = NDArray[np.float64]


def grade(length: _Floats, rise: _Floats) -> _Floats:
    """The slope, up or down, as a share. As a `bottleneck` it is a route's steepest step."""
    return np.abs(rise) / length


def walking_minutes(length: _Floats, rise: _Floats) -> _Floats:
    """By Tobler's hiking function, for metres: 5 km/h on the level, and 6 km/h gently downhill.

    It forbids a slope of over 3 in 1, where the function would give weeks for a step.
    """
    slope = rise / length
    return np.where(np.abs(slope) > 3, np.inf, length / 100 * np.exp(3.5 * np.abs(slope + 0.05)))
