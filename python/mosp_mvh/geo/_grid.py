"""The cells of a raster on the map. A cell's node is at its centre."""

import copy
import math
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.extras import require
from ..errors import InputError, InputWarning
from ._crs import Fallback, aspect, differ, globe_of, parse
from ._network import Network
from ._places import Background, Box, Ends, Image, Indices, Mask, Places, Points, warn_of_first

# A place is far from the cell that stands for it beyond this many cells.
_FAR = 10
# A projection that stretches lengths by more than this share is pointed out.
_STRETCH = 0.05


@dataclass(frozen=True)
class Frame:
    """The centre of cell (0, 0), and how x and y change with each column and row."""

    x: float
    y: float
    dx: float
    dy: float
    crs: str | None = None

    def points(self, rows: Any, columns: Any) -> Points:
        return np.column_stack([self.x + self.dx * columns, self.y + self.dy * rows])

    def corners(self, shape: tuple[int, ...]) -> Points:
        return self.points(np.array([0, shape[0]]) - 0.5, np.array([0, shape[1]]) - 0.5)

    def matches(self, other: "Frame", shape: tuple[int, ...]) -> bool:
        """Whether both put each cell in the same place, to a hundredth of a cell."""
        off = np.abs(self.corners(shape) - other.corners(shape)) / np.abs([self.dx, self.dy])
        assumed = isinstance(self.crs, Fallback) or isinstance(other.crs, Fallback)
        return bool(off.max() < 0.01) and (assumed or not differ(self.crs, other.crs))

    def lengths(self, shape: tuple[int, ...]) -> NDArray[np.float64]:
        """For each row, the length of a move along it, to the next row, and diagonally to that."""
        if (globe := globe_of(self.crs)) is None:
            self._check_units(shape)
            return even_lengths(shape[0], abs(self.dy), abs(self.dx))
        radius, eccentricity, unit = globe
        degrees = unit * (self.y + self.dy * np.arange(0, shape[0], 0.5))
        if (furthest := np.abs(degrees[::2]).max()) > 90.001:
            raise InputError(
                f"the raster's CRS is in degrees, but it reaches latitude {furthest:g}: "
                "give its own CRS"
            )
        if abs(self.dx) * unit * (shape[1] + 0.5) > 360:
            message = (
                "the raster goes round the globe, but its left and right sides are not joined: "
                "for a route across them, roll it so that they lie elsewhere"
            )
            warnings.warn(message, InputWarning, stacklevel=4)
        # At each row and then halfway to the next, by the ellipsoid's two radii of curvature.
        latitudes = np.radians(degrees.clip(-90, 90))
        flat = 1 - eccentricity * np.sin(latitudes) ** 2
        east = abs(math.radians(self.dx * unit)) * radius * np.cos(latitudes) / flat**0.5
        south = abs(math.radians(self.dy * unit)) * radius * (1 - eccentricity) / flat[1::2] ** 1.5
        return np.column_stack([east[::2].round(9), south, np.hypot(east[1::2], south)])

    def _check_units(self, shape: tuple[int, ...]) -> None:
        if self.crs is None or not (crs := parse(self.crs)).is_projected:
            return
        pyproj = require("pyproj", "raster")
        try:
            projection = pyproj.Proj(crs)
            factors = projection.get_factors(
                *projection(*self.corners(shape).mean(0), inverse=True)
            )
        except pyproj.exceptions.ProjError:
            return
        scale = max(factors.parallel_scale, factors.meridional_scale, key=lambda it: abs(it - 1))
        if _STRETCH < abs(scale - 1) < math.inf:
            message = (
                f"lengths in {crs.name} are {scale:.2f} times those on the ground here: "
                "reproject the raster, as to its UTM zone, or give the true cell_size"
            )
            warnings.warn(message, InputWarning, stacklevel=5)


def even_lengths(rows: int, between_rows: float, between_columns: float) -> NDArray[np.float64]:
    slant = math.hypot(between_rows, between_columns)
    return np.tile(np.array([between_columns, between_rows, slant], np.float64), (rows, 1))


class Grid(Places):
    """`open` says which cells can be entered, and `shade` is what to draw of them, by `name`."""

    is_raster = True
    name = ""

    def __init__(self, frame: Frame, open: Mask, shade: NDArray[Any], name: str) -> None:
        super().__init__(frame.crs)
        self.frame, self.open, self.shade, self.name = frame, open, shade, name

    def with_open(self, open: Mask) -> "Grid":
        other = copy.copy(self)
        other.open = open
        return other

    def points(self, nodes: Indices) -> Points:
        return self.frame.points(*np.divmod(nodes, self.open.shape[1]))

    def part(self, nodes: Indices, edges: Indices) -> Places:
        return Network(self.points(nodes), self.crs)

    def _position(self, x: Any, y: Any) -> Points:
        """The row and the column, in fractions of a cell."""
        frame = self.frame
        return np.array([(y - frame.y) / frame.dy, (x - frame.x) / frame.dx])

    def covers(self, x: float, y: float) -> bool:
        return self._outside(self._position(x, y)) <= 0.5

    def _outside(self, position: Points) -> float:
        return float(np.maximum(-position, position + 1 - self.open.shape).max())

    def _nearest(self, places: Points, usable: Mask, ends: Ends) -> Indices:
        usable, doubts = usable.reshape(self.open.shape) if usable.any() else self.open, list[str]()
        if not usable.any():
            raise InputError("every cell of the raster is closed")
        cells = [self._nearest_cell(x, y, usable, doubts) for x, y in places.tolist()]
        warn_of_first(doubts)
        return np.array(cells, np.intp)

    def _nearest_cell(self, x: float, y: float, usable: Mask, doubts: list[str]) -> int:
        corners = self.frame.corners(self.open.shape)
        if globe := globe_of(self.crs):  # some maps count longitude from 0 to 360
            x += 360 / globe.unit * round((corners[:, 0].mean() - x) * globe.unit / 360)
        position = self._position(x, y)
        if (outside := self._outside(position)) > 1:
            (left, bottom), (right, top) = np.sort(corners, axis=0)
            message = (
                f"({x:.10g}, {y:.10g}) is outside the raster, where x runs from {left:.7g} to "
                f"{right:.7g} and y from {bottom:.7g} to {top:.7g}"
            )
            if outside > max(self.open.shape):
                raise InputError(f"{message}: are they swapped, or in another CRS?")
            doubts.append(f"{message}: a cell at its edge is taken")
        height = abs(self.frame.dy) * aspect(self.crs, np.array([[x, y]]))
        across = ((np.arange(self.open.shape[1]) - position[1]) * self.frame.dx) ** 2
        down = ((np.arange(self.open.shape[0]) - position[0]) * height) ** 2
        least, cell = math.inf, 0
        for row in np.argsort(down, kind="stable"):
            if down[row] >= least:
                break
            squares = np.where(usable[row], down[row] + across, np.inf)
            if squares.min() < least:
                least, cell = squares.min(), row * len(across) + squares.argmin()
        if outside <= 1 and (away := least**0.5 / max(height, abs(self.frame.dx))) > _FAR:
            doubts.append(
                f"({x:.10g}, {y:.10g}) is far from any cell that can be entered: the nearest, "
                f"{away:.0f} cells away, is taken"
            )
        return int(cell)

    def background(self, box: Box, most: int) -> Background:
        ends = np.sort(self._position(np.array(box[::2]), np.array(box[1::2])), axis=1)
        margin = np.ptp(ends, axis=1).max() / 2 + 10
        first = np.maximum(ends[:, 0] - margin, 0).astype(int)
        last = np.minimum(ends[:, 1] + margin + 1, self.open.shape).astype(int)
        stride = max(math.ceil(math.sqrt(np.prod(last - first) / most)), 1)
        window = tuple(slice(low, high, stride) for low, high in zip(first, last, strict=True))
        values = np.where(self.open[window], self.shade[window], np.nan)
        # A thin wall would fall between the cells that are drawn.
        closed = ~self.open[first[0] : last[0], first[1] : last[1]]
        for axis, size in enumerate(closed.shape):
            closed = np.add.reduceat(closed, np.arange(0, size, stride), axis, np.int32)
        values[closed >= stride] = np.nan
        rims = first[:, None] + stride * (np.outer(values.shape, [0, 1]) - 0.5)
        (left, bottom), (right, top) = np.sort(self.frame.points(*rims), axis=0).tolist()
        upright = values[:: -1 if self.frame.dy > 0 else 1, :: 1 if self.frame.dx > 0 else -1]
        return Image(upright, (left, bottom, right, top), self.name)
