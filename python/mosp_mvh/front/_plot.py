"""Pictures of a front, drawn with matplotlib. `ParetoFront.plot` and `.plot_routes` call these."""

from collections.abc import Hashable, Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.extras import require
from ..geo import Image, Lines, _crs
from ._export import printable
from ._figures import CLOSED_COLOUR, COLOURS, RAMP, Figures, Units, shaded_range, short
from ._routes import Coordinates, Routes, box_of, look_up, places_of
from ._solutions import Solutions
from ._spread import extremes, heights

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Keeps a name with dollar signs or backslashes from being typeset.
_PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}
# Beyond these, lines are thinned and dots stored as pixels, routes go unnamed, and streets undrawn.
_MANY = 10_000
_LEGEND = 14
_BACKGROUND = 1_000_000


def figure_size(objectives: int = 0) -> tuple[float, float]:
    """In inches: wider where there are many parallel axes."""
    return max(6.4, 0.9 * objectives), 4.4


def _new_axes(objectives: int = 0) -> "Axes":
    pyplot = require("matplotlib.pyplot", "plot")
    axes: Axes = pyplot.subplots(figsize=figure_size(objectives), layout="constrained")[1]
    return axes


def _colour(rank: int) -> str:
    return COLOURS[rank % len(COLOURS)]


def plot_front(front: Solutions, ax: "Axes | None", highlight: Sequence[int]) -> "Axes":
    names = [printable(name) for name in front.objectives]
    if ax is None:
        ax = _new_axes(len(names))
    if len(names) in (2, 3):
        _scatter(front, names, ax, highlight)
    else:
        _parallel_coordinates(front, names, ax, highlight)
    count = f"{len(front):,} path{'' if len(front) == 1 else 's'}"
    state = "" if front.complete else " (incomplete)"
    if len(names) > 3 and len(front) > _MANY:
        state += f", {_MANY:,} drawn"
    ax.set_title(printable(f"{count} from {front.start} to {front.goal}{state}"), **_PLAIN)
    return ax


def _scatter(front: Solutions, names: list[str], ax: "Axes", highlight: Sequence[int]) -> None:
    x, y, *third = front.costs.T
    size = float(np.clip(400 / np.sqrt(len(front) + 1), 5, 45))
    dense = len(front) > _MANY
    if third:
        dots = ax.scatter(x, y, c=third[0], s=size, linewidths=0, zorder=2, rasterized=dense)
        ax.figure.colorbar(dots, ax=ax).set_label(names[2], **_PLAIN)
    else:
        ax.step(x, y, where="post", color="0.75", linewidth=1, zorder=1)
        ax.scatter(x, y, s=size, color="0.25", linewidths=0, zorder=2, rasterized=dense)
    if chosen := list(highlight):
        colours = list(map(_colour, range(len(chosen))))
        ax.scatter(
            x[chosen], y[chosen], s=170, facecolors="none", edgecolors=colours, linewidths=2.2
        )
    ax.set_xlabel(names[0], **_PLAIN)
    ax.set_ylabel(names[1], **_PLAIN)
    ax.spines[["top", "right"]].set_visible(False)


def _parallel_coordinates(
    front: Solutions, names: list[str], ax: "Axes", highlight: Sequence[int]
) -> None:
    positions = np.arange(len(names))
    ax.vlines(positions, 0, 1, color="0.3", linewidth=1, zorder=3)
    if len(front):
        low, high = front.costs.min(axis=0), front.costs.max(axis=0)
        scaled = heights(front.costs)
        # Shuffled, or the last rows would paint over the first.
        order = np.random.default_rng(0).permutation(len(front))
        rows = scaled[
            list(dict.fromkeys([*extremes(front.costs), *order[:_MANY].tolist()]))[:_MANY]
        ]
        lines = require("matplotlib.collections", "plot").LineCollection(
            np.stack(np.broadcast_arrays(positions, rows), axis=-1),
            array=rows[:, 0],
            alpha=float(np.clip(8 / np.sqrt(len(front)), 0.05, 0.9)),
            linewidths=1,
        )
        ax.add_collection(lines)
        for rank, i in enumerate(highlight):
            ax.plot(positions, scaled[i], "o-", color=_colour(rank), linewidth=2.5, zorder=4)
        for x in range(len(names)):
            ax.text(x, -0.02, short(low[x]), ha="center", va="top", fontsize="small")
            ax.text(x, 1.02, short(high[x]), ha="center", va="bottom", fontsize="small")
    slanted: dict[str, Any] = {"rotation": 30, "ha": "right"} if max(map(len, names)) > 10 else {}
    ax.set_xticks(positions, names, **_PLAIN, **slanted)
    ax.set(xlim=(-0.3, len(names) - 0.7), ylim=(-0.08, 1.1), yticks=[])
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)


def plot_routes(
    front: Solutions,
    coordinates: Coordinates | None,
    solutions: Sequence[int],
    ax: "Axes | None",
    background: Iterable[Sequence[Hashable]] | None,
    crs: Any = None,
    units: Units | None = None,
) -> "Axes":
    places, figures = places_of(front, coordinates, crs), Figures(front, units)
    named = len(solutions) <= _LEGEND
    batches = [
        (routes, routes.lines(places) if named else routes.shapes(places))
        for routes in Routes.batches(front._paths, solutions)
    ]
    points = np.concatenate([np.empty((0, 2)), *(lines.points for _, lines in batches)])
    streets = None
    if coordinates is not None and background is not None:
        ends = look_up(coordinates, [node for edge in background for node in edge[:2]])
        streets = Lines(ends, np.full(len(ends) // 2, 2))
    if ax is None:
        ax = _new_axes()
    if named:
        _named_routes(figures, solutions, [r for _, lines in batches for r in lines.split()], ax)
    else:
        for _, lines in batches:
            ax.plot(*lines.with_gaps().T, color=_colour(1), linewidth=1.5)
    for marker, nodes in _ends([routes for routes, _ in batches]).items():
        style: dict[str, Any] = {"color": "black", "markeredgecolor": "white", "markersize": 9}
        ax.plot(*places.points(np.array(nodes)).T, marker, **style)
    if streets is not None:
        _draw(streets, ax)
    elif len(points) and (background is None or any(True for _ in background)):
        _draw(places.background(box_of(points), _BACKGROUND), ax)
    ax.margins(0.08)
    ax.set_aspect(_crs.aspect(places.crs, points), adjustable="datalim")
    ax.set_axis_off()
    return ax


def _named_routes(
    figures: Figures, solutions: Sequence[int], routes: Sequence[Any], ax: "Axes"
) -> None:
    lines, labels = [], []
    for rank, (index, route) in enumerate(zip(solutions, routes, strict=True)):
        # Later routes are thinner, so that one shows inside another where they overlap.
        width = 1.5 + 3 * (len(routes) - 1 - rank) / max(len(routes) - 1, 1)
        lines += ax.plot(*route.T, color=_colour(rank), linewidth=width, solid_capstyle="round")
        labels.append(f"{figures.name(index)}: {figures.describe(index)}")
    if routes:
        legend = ax.legend(
            lines, labels, loc="upper center", bbox_to_anchor=(0.5, 0), frameon=False, fontsize=9
        )
        for text in legend.get_texts():
            text.set(**_PLAIN)


def _ends(batches: Sequence[Routes]) -> dict[str, list[int]]:
    """By marker, the nodes at which routes start and those at which they end."""
    starts = {start for routes in batches for start in routes.starts.tolist()}
    goals = {int(each.heads[steps[-1]]) for each in batches for steps in each.steps if len(steps)}
    return {marker: sorted(nodes) for marker, nodes in [("o", starts), ("s", goals)] if nodes}


def _draw(background: Lines | Image | None, ax: "Axes") -> None:
    """Under the routes, and with no say in what part of the map shows."""
    if isinstance(background, Lines):
        collections = require("matplotlib.collections", "plot")
        streets = collections.LineCollection(
            background.split(), colors="0.85", linewidths=0.6, zorder=0
        )
        ax.add_collection(streets, autolim=False)
    elif isinstance(background, Image):
        _draw_raster(background, ax)


def _draw_raster(raster: Image, ax: "Axes") -> None:
    colors, (left, bottom, right, top) = require("matplotlib.colors", "plot"), raster.box
    ramp = colors.LinearSegmentedColormap.from_list("raster", RAMP).with_extremes(bad=CLOSED_COLOUR)
    image = require("matplotlib.image", "plot").AxesImage(
        ax, cmap=ramp, origin="upper", extent=(left, right, bottom, top), zorder=0
    )
    image.set(data=raster.values, clim=shaded_range(raster.values), clip_path=ax.patch)
    ax.add_image(image)
    closed = " (dark cells are closed)" if np.isnan(raster.values).any() else ""
    ax.figure.colorbar(image, ax=ax, shrink=0.8).set_label(
        printable(raster.name) + closed, **_PLAIN
    )
