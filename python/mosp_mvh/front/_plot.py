"""Pictures of a front, drawn with matplotlib. `ParetoFront.plot` and `.plot_routes` call these."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.extras import require
from ..errors import InputError
from ._export import printable
from ._solutions import Solutions

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Keeps a name with dollar signs or backslashes from being typeset.
_PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}
# The colour-blind-safe palette of Okabe and Ito.
_COLOURS = ("#D55E00", "#0072B2", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")


def figure_size(objectives: int = 0) -> tuple[float, float]:
    """In inches: wider where there are many parallel axes."""
    return max(6.4, 0.9 * objectives), 4.4


def _new_axes(objectives: int = 0) -> "Axes":
    pyplot = require("matplotlib.pyplot", "plot")
    axes: Axes = pyplot.subplots(figsize=figure_size(objectives), layout="constrained")[1]
    return axes


def _colour(rank: int) -> str:
    return _COLOURS[rank % len(_COLOURS)]


def _short(value: float) -> str:
    return f"{value:,.0f}" if 1000 <= value < 1e12 else f"{value:.4g}"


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
    ax.set_title(printable(f"{count} from {front.start} to {front.goal}{state}"), **_PLAIN)
    return ax


def _scatter(front: Solutions, names: list[str], ax: "Axes", highlight: Sequence[int]) -> None:
    x, y, *third = front.costs.T
    size = float(np.clip(400 / np.sqrt(len(front) + 1), 5, 45))
    if third:
        dots = ax.scatter(x, y, c=third[0], s=size, linewidths=0, zorder=2)
        ax.figure.colorbar(dots, ax=ax).set_label(names[2], **_PLAIN)
    else:
        ax.step(x, y, where="post", color="0.75", linewidth=1, zorder=1)
        ax.scatter(x, y, s=size, color="0.25", linewidths=0, zorder=2)
    for rank, i in enumerate(highlight):
        ax.scatter(x[i], y[i], s=170, facecolors="none", edgecolors=_colour(rank), linewidths=2.2)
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
        heights = (front.costs - low) / np.where(high > low, high - low, 1)
        # Shuffled, or the last rows would paint over the first.
        rows = heights[np.random.default_rng(0).permutation(len(front))]
        lines = require("matplotlib.collections", "plot").LineCollection(
            np.stack(np.broadcast_arrays(positions, rows), axis=-1),
            array=rows[:, 0],
            alpha=float(np.clip(8 / np.sqrt(len(front)), 0.05, 0.9)),
            linewidths=1,
        )
        ax.add_collection(lines)
        for rank, i in enumerate(highlight):
            ax.plot(positions, heights[i], "o-", color=_colour(rank), linewidth=2.5, zorder=4)
        for x in range(len(names)):
            ax.text(x, -0.02, _short(low[x]), ha="center", va="top", fontsize="small")
            ax.text(x, 1.02, _short(high[x]), ha="center", va="bottom", fontsize="small")
    slanted: dict[str, Any] = {"rotation": 30, "ha": "right"} if max(map(len, names)) > 10 else {}
    ax.set_xticks(positions, names, **_PLAIN, **slanted)
    ax.set(xlim=(-0.3, len(names) - 0.7), ylim=(-0.08, 1.1), yticks=[])
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)


def plot_routes(
    front: Solutions,
    coordinates: Mapping[Any, Sequence[float]],
    solutions: Sequence[int],
    ax: "Axes | None",
    background: Iterable[Sequence[Hashable]],
) -> "Axes":
    def points(nodes: Iterable[Hashable]) -> Any:
        try:
            return np.array([coordinates[node][:2] for node in nodes], dtype=np.float64)
        except KeyError as error:
            raise InputError(f"coordinates has no entry for node {error.args[0]!r}") from None

    routes = [points(front.paths[index]) for index in solutions]
    streets = [points(edge[:2]) for edge in background]
    if ax is None:
        ax = _new_axes()
    collections = require("matplotlib.collections", "plot")
    ax.add_collection(
        collections.LineCollection(streets, colors="0.85", linewidths=0.6, zorder=0), autolim=False
    )
    lines, labels = [], []
    for rank, (index, route) in enumerate(zip(solutions, routes, strict=True)):
        # Later routes are thinner, so that one shows inside another where they overlap.
        width = 1.5 + 3 * (len(routes) - 1 - rank) / max(len(routes) - 1, 1)
        lines += ax.plot(*route.T, color=_colour(rank), linewidth=width, solid_capstyle="round")
        costs = zip(front.objectives, front.costs[index], strict=True)
        labels.append(f"{index}: " + ", ".join(f"{printable(n)} {_short(c)}" for n, c in costs))
    if routes:
        for point, marker in [(routes[0][0], "o"), (routes[0][-1], "s")]:
            ax.plot(*point, marker, color="black", markeredgecolor="white", markersize=9)
        legend = ax.legend(
            lines, labels, loc="upper center", bbox_to_anchor=(0.5, 0), frameon=False, fontsize=9
        )
        for text in legend.get_texts():
            text.set(**_PLAIN)
    ax.margins(0.08)
    ax.set_aspect("equal", adjustable="datalim")
    ax.set_axis_off()
    return ax
