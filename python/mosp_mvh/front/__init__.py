"""The result of a search."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.extras import require
from .._base.values import is_number
from ..errors import InputError
from ..graph._objectives import per_objective
from . import _export, _plot
from ._solutions import Solution, Solutions, Stats

if TYPE_CHECKING:
    import pandas
    from matplotlib.axes import Axes


__all__ = ["Choice", "ParetoFront", "Solution", "Stats"]

# One solution or several, each as itself or by its index.
Choice = int | Solution | Iterable[int | Solution]


@dataclass(frozen=True, eq=False, repr=False)
class ParetoFront(Solutions):
    """One path for each Pareto-optimal cost from `start` to `goal`, in lexicographic order."""

    def best(
        self, weights: Sequence[float] | Mapping[str, float], *, normalize: bool = False
    ) -> Solution:
        """The solution with the least weighted sum of costs.

        With `normalize`, each objective first runs from 0 to 1 over the front, so that the weights
        need not allow for units. An objective that a dict leaves out has the weight 0.
        """
        each = per_objective(self.objectives, weights, "weights", 0)
        if not all(is_number(weight) and 0 <= weight < math.inf for weight in each) or not any(
            each
        ):
            raise InputError(f"weights must be finite, at least 0 and not all 0, not {weights!r}")
        if not len(self):
            raise InputError(f"the front from {self.start!r} to {self.goal!r} is empty")
        excess = self.costs - self.costs.min(axis=0)
        if normalize:
            excess = excess / np.where(excess.any(axis=0), excess.max(axis=0), 1)
        return self[int(np.argmin(excess @ np.array(each, dtype=np.float64)))]

    def to_pandas(self) -> "pandas.DataFrame":
        """A column for each objective, and one for the path."""
        frame: pandas.DataFrame = require("pandas", "pandas").DataFrame(
            self.costs, columns=list(self.objectives), copy=True
        )
        frame[_export.path_column(self)] = list(self.paths)
        return frame

    def to_csv(self, path: str | PathLike[str] | None = None) -> str:
        """Returns the front as CSV, and writes it to `path` if there is one."""
        return _export.deliver(_export.csv_lines(self), path)

    def to_json(self, path: str | PathLike[str] | None = None) -> str:
        """Returns the front as JSON, and writes it to `path` if there is one."""
        return _export.deliver(_export.json_parts(self), path)

    def plot(self, ax: "Axes | None" = None, *, highlight: Choice = ()) -> "Axes":
        """A scatter for two objectives, with colour for three, and parallel coordinates beyond."""
        return _plot.plot_front(self, ax, self._indices(highlight))

    def plot_routes(
        self,
        coordinates: Mapping[Any, Sequence[float]],
        solutions: Choice | None = None,
        ax: "Axes | None" = None,
        *,
        background: Iterable[Sequence[Hashable]] = (),
    ) -> "Axes":
        """Draws paths over `{node: (x, y)}`: by default, the best in each objective.

        `background` is edges to draw in grey, such as `G.edges` of a networkx graph.
        """
        if solutions is None:
            solutions = dict.fromkeys(self.costs.argmin(axis=0).tolist() if len(self) else [])
        return _plot.plot_routes(self, coordinates, self._indices(solutions), ax, background)

    def _indices(self, solutions: Choice) -> list[int]:
        if isinstance(solutions, Solution | int | np.integer):
            solutions = [solutions]
        return [(each if isinstance(each, Solution) else self[each]).index for each in solutions]

    def __repr__(self) -> str:
        return f"<ParetoFront: {_export.summary(self)}>"

    def __str__(self) -> str:
        return _export.table(self)

    def _repr_html_(self) -> str:
        return _export.html_table(self)
