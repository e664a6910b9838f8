"""Graphs from rasters."""

import dataclasses
import math
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.values import is_number
from ..errors import InputError, InputWarning, listing
from ..geo._bands import Band, frame_of
from ..geo._crs import Fallback, as_text, differ, parse
from ..geo._grid import Frame, Grid, even_lengths
from ..geo._xarray import read_band
from ..graph import Decimals, as_names
from ..graph._layers import Layer, Scaler, check_heights
from ..graph._moves import Moves, StepFunction
from ..graph._objectives import check_decimals, check_names
from ..graph._raster import RasterGraph


def from_raster(
    costs: Mapping[str, Any] | Any = None,
    *,
    elevation: Any = None,
    cell_size: float | Sequence[float] | None = None,
    neighbors: int = 8,
    cut_corners: bool = True,
    steps: Mapping[str, StepFunction] | None = None,
    objectives: Sequence[str] | None = None,
    decimals: Decimals = None,
    transform: Any = None,
    crs: Any = None,
) -> RasterGraph:
    """A graph whose nodes are the cells `(row, column)` of arrays, masked arrays or xarrays.

    Cells that are masked, NaN or infinite in any layer cannot be entered.

    Args:
        costs: Layers by name. A step costs its length times the mean of its two cells.
        elevation: Heights, which give the objective `climb`.
        cell_size: A number, or (between rows, between columns). By default 1, or that of a
            georeferenced raster, where degrees become metres.
        neighbors: 8, 4 for no diagonal steps, or 16 for knight's moves too.
        cut_corners: If false, a diagonal step needs both cells beside it.
        steps: Objectives by name, each a function `f(length, rise)` of arrays, which gives the
            costs of those steps. `inf` or NaN forbids a step.
        objectives: Picks among `length`, `climb`, and the names of the layers and of `steps`.
        decimals: Rounds each step's float costs to this many decimals.
        transform, crs: Where plain arrays lie on the map, as rasterio gives them.
    """
    if not is_number(neighbors) or neighbors not in (4, 8, 16):
        raise InputError(f"neighbors must be 4, 8 or 16, not {neighbors!r}")
    if not isinstance(cut_corners, bool | np.bool_):
        raise InputError(f"cut_corners must be True or False, not {cut_corners!r}")
    bands = _bands(costs, elevation)
    given = None if transform is None else frame_of(transform, None)
    bands = _aligned(bands, placed=given is not None)
    functions = _check_steps(steps, bands, elevation)
    names = _choose(["length", *bands, *functions], objectives)
    limits = check_decimals(names, decimals)
    open = _open_cells(bands)
    frame, lengths = _lay_out(bands, open.shape, cell_size, given, crs)
    moves = Moves(open, lengths, int(neighbors), bool(cut_corners) or neighbors == 4)
    moves, layers = _layers(
        moves, bands, functions, dict(zip(names, limits, strict=True)), elevation is not None
    )
    shaded, band = next(iter(bands.items()))
    with np.errstate(over="ignore"):
        shade = band.values.astype(np.float32) if band.values.itemsize > 4 else band.values.copy()
    grid = Grid(frame, open, shade, shaded if elevation is None else "elevation")
    return RasterGraph(grid, moves, layers)


def _layers(
    moves: Moves,
    bands: Mapping[str, Band],
    functions: Mapping[str, StepFunction],
    limits: Mapping[str, int | None],
    has_heights: bool,
) -> tuple[Moves, dict[str, Layer]]:
    """The moves that no step function forbids, and the objectives that `limits` names."""
    scaler, layers = Scaler(moves), dict[str, Layer]()
    if has_heights and (functions or "climb" in limits):
        heights = np.where(moves.open, bands["climb"].values, 0)
        check_heights(heights)
    for name, function in functions.items():
        priced = moves.priced(name, function, *scaler.whole_heights(heights))
        if (forbidden := ~np.isfinite(priced)).any():
            moves = moves.forbidding(forbidden)
            priced[forbidden] = 0
        if name in limits:
            layers[name] = scaler.listed(name, priced, limits[name])
    for name, limit in limits.items():
        if name == "length":
            layers[name] = scaler.length(limit)
        elif name == "climb" and has_heights:
            layers[name] = scaler.climb(heights, limit)
        elif name in bands:
            layers[name] = scaler.mean(name, np.where(moves.open, bands[name].values, 0), limit)
    return moves, {name: layers[name] for name in limits}


def _check_steps(steps: Any, bands: Mapping[str, Band], elevation: Any) -> dict[str, StepFunction]:
    if steps is not None and not isinstance(steps, Mapping):
        raise InputError(f"steps must be a dict {{name: f(length, rise)}}, not {steps!r}")
    functions = {str(name): function for name, function in (steps or {}).items()}
    if functions and elevation is None:
        raise InputError("steps needs elevation=, which gives each step its rise")
    for name in functions.keys() & {"length", *bands}:
        raise InputError(f"there is already an objective {name!r}: rename that step function")
    return functions


def _aligned(bands: dict[str, Band], *, placed: bool) -> dict[str, Band]:
    """With their rows and columns in the order of the first that says where it lies."""
    if placed or any(band.frame and band.frame.crs for band in bands.values()):
        # Coordinates that only count the cells say nothing against a place on the map.
        counting = [name for name, band in bands.items() if band.frame == Frame(0, 0, 1, 1)]
        bands = bands | {name: dataclasses.replace(bands[name], frame=None) for name in counting}
    turned = [name for name, band in bands.items() if band.transposed]
    if turned and (
        plain := [name for name, band in bands.items() if not band.frame and not band.transposed]
    ):
        message = (
            f"{_called(turned[0])} is transposed so that its rows run along y, but "
            f"{_called(plain[0])} has no coordinates, and is taken as it stands"
        )
        warnings.warn(message, InputWarning, stacklevel=3)
    first = next((band.frame for band in bands.values() if band.frame), None)
    return {name: band.facing(first) for name, band in bands.items()}


def _bands(costs: Any, elevation: Any) -> dict[str, Band]:
    """By the name of their objective."""
    bands = {} if elevation is None else {"climb": read_band(elevation, "elevation")}
    if costs is not None and not isinstance(costs, Mapping):
        costs = {"cost": costs}
    for name, layer in ({} if costs is None else costs).items():
        if str(name) in ("length", *bands):
            raise InputError(f"there is already an objective {name!r}: rename that layer")
        bands[str(name)] = read_band(layer, f"layer {name!r}")
    if not bands:
        raise InputError("from_raster needs elevation=, or costs={name: array}, or both")
    return bands


def _choose(known: list[str], objectives: Sequence[str] | None) -> tuple[str, ...]:
    names = known if objectives is None else list(map(str, as_names(objectives)))
    for name in names:
        if name not in known:
            raise InputError(f"unknown objective {name!r}: this raster has {listing(known)}")
    return check_names(names, len(names))


def _called(name: str) -> str:
    return "elevation" if name == "climb" else f"layer {name!r}"


def _open_cells(bands: Mapping[str, Band]) -> NDArray[np.bool_]:
    first, *_ = bands
    open = np.ones(bands[first].values.shape, bool)
    for name, band in bands.items():
        if band.values.shape != open.shape:
            raise InputError(
                f"{_called(name)} has the shape {band.values.shape}, and {_called(first)} "
                f"{open.shape}: resample one to the other, as with rio.reproject_match"
            )
        open &= ~band.closed
    if not open.any():
        raise InputError("no cell can be entered: each is masked, NaN or infinite in some layer")
    return open


def _cell_sizes(cell_size: Any) -> tuple[float, float]:
    sizes = [cell_size] * 2 if is_number(cell_size) else as_names(cell_size)
    if len(sizes) != 2 or not all(is_number(size) and 1e-100 < size < 1e100 for size in sizes):
        raise InputError(
            "cell_size must be a number above 0, or two: (between rows, between columns), "
            f"not {cell_size!r}"
        )
    return float(sizes[0]), float(sizes[1])


def _lay_out(
    bands: Mapping[str, Band],
    shape: tuple[int, ...],
    cell_size: Any,
    placed: Frame | None,
    crs: Any,
) -> tuple[Frame, NDArray[np.float64]]:
    """Where the cells are, and the lengths between them."""
    frames = [(_called(name), band.frame) for name, band in bands.items() if band.frame]
    if placed is not None:
        frames.insert(0, ("transform", placed))
    doubts = [band.doubt for band in bands.values() if band.doubt]
    if (
        doubts
        and cell_size is None
        and crs is None
        and not any(it.crs for _, it in frames)
        and not placed
    ):
        message = f"{doubts[0]}, so lengths may be wrong: give cell_size=, or crs= or transform="
        warnings.warn(message, InputWarning, stacklevel=3)
    for name, other in frames[1:]:
        if not all(other.matches(frame, shape) for _, frame in frames):
            raise InputError(
                f"{name} lies on another grid than the other layers, or in another CRS: "
                "resample one to the other, as with rio.reproject_match"
            )
    down, across = _cell_sizes(1 if cell_size is None else cell_size)
    even = even_lengths(shape[0], down, across)
    if not frames:
        if crs is not None:
            raise InputError("crs= needs transform= too, which says where the cells lie")
        return Frame(0, (shape[0] - 1) * down, across, -down), even
    # Coordinates in degrees stand for WGS 84 only where nothing else is said.
    systems = sorted(
        (it.crs for _, it in frames if it.crs), key=lambda it: isinstance(it, Fallback)
    )
    known = systems[0] if systems else None
    given = None if known and isinstance(crs, Fallback) else as_text(crs)
    if differ(given, known) and not isinstance(known, Fallback):
        message = (
            f"crs= replaces the raster's own CRS, {parse(str(known)).name!r}, and its cells keep "
            "their numbers: to move it to another system, reproject it"
        )
        warnings.warn(message, InputWarning, stacklevel=3)
    frame = dataclasses.replace(frames[0][1], crs=str(given or known or "") or None)
    if cell_size is not None:
        return frame, even
    if frame.crs is None and math.hypot(frame.dx, frame.dy) < 0.02:
        message = (
            f"the raster has no CRS, so its cells are taken to be {abs(frame.dx):g} long. "
            "If those are degrees, give crs='EPSG:4326'"
        )
        warnings.warn(message, InputWarning, stacklevel=3)
    return frame, frame.lengths(shape)
