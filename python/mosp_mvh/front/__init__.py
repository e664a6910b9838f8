"""The result of a search."""

import dataclasses
import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING, Any, overload

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.extras import require
from .._base.files import atomic_write
from .._base.limits import check_count
from ..errors import InputError
from ..graph._edges import is_mask
from ..graph._nodes import object_array, plain
from ..graph._objectives import check_weights
from . import _export, _gis, _page, _plot
from ._figures import FEW, Figures, Units
from ._routes import Coordinates, places_of
from ._solutions import Solution, Solutions, Stats
from ._spread import cover_eps, heights

if TYPE_CHECKING:
    import geopandas
    import pandas
    from matplotlib.axes import Axes


__all__ = ["Choice", "ParetoFront", "Solution", "Stats"]

# One solution or several, each as itself or by its index.
Choice = int | slice | Solution | Iterable[int | Solution]


@dataclass(frozen=True, eq=False, repr=False)
class ParetoFront(Solutions):
    """One path for each Pareto-optimal cost from `start` to `goal`, in lexicographic order."""

    @overload
    def __getitem__(self, index: int | np.integer[Any]) -> Solution: ...
    @overload
    def __getitem__(
        self, index: slice | Iterable[int | Solution] | NDArray[Any]
    ) -> "ParetoFront": ...
    def __getitem__(self, index: Any) -> "Solution | ParetoFront":
        """One solution, or for a slice, a list or a mask the front of those, in that order."""
        if isinstance(index, int | np.integer):
            return self._solution(int(index))
        rows = np.array(
            range(len(self))[index] if isinstance(index, slice) else self._indices(index), np.intp
        )
        part = self._part(rows, cover_eps(self.costs, rows))
        return dataclasses.replace(part, _asked=self._asked._replace(is_choice=True))

    def _part(self, rows: Any, eps: float) -> "ParetoFront":
        """`rows` cover the others within `eps`."""
        if eps and self.eps:
            eps = math.nextafter((1 + self.eps) * (1 + eps), math.inf) - 1
        paths = dataclasses.replace(self._paths, leaves=self._paths.leaves[rows])
        return dataclasses.replace(self, costs=self.costs[rows], _paths=paths, _eps=eps or self.eps)

    def best(
        self, weights: Sequence[float] | Mapping[str, float], *, normalize: bool = False
    ) -> Solution:
        """The solution with the least weighted sum of costs.

        With `normalize`, each objective first runs from 0 to 1 over the front, so that the weights
        need not allow for units. An objective that a dict leaves out has the weight 0.
        """
        each = check_weights(self.objectives, weights, "weights")
        if not len(self):
            raise InputError(f"the front from {self.start!r} to {self.goal!r} is empty")
        excess = heights(self.costs) if normalize else self.costs - self.costs.min(axis=0)
        return self[int(np.argmin(excess @ np.array(each, dtype=np.float64)))]

    def select(self, k: int) -> "ParetoFront":
        """At most `k` of these solutions, which cover the others best. `eps` says how well."""
        if len(self) <= (k := check_count("k", k)):
            return self
        costs = plain(self.costs, np.float64).ravel()
        return self._part(*_core.select(costs, len(self.objectives), k))

    def to_pandas(self) -> "pandas.DataFrame":
        """A column for each objective, one for the path's nodes, and one for its edges."""
        frame: pandas.DataFrame = require("pandas", "pandas").DataFrame(
            self.costs, columns=list(self.objectives), copy=True
        )
        lists = list(_export.named_paths(self, lambda item: item))
        for position, name in enumerate(["path", "edges"]):
            frame[_export.free_name(self, name)] = object_array([each[position] for each in lists])
        return frame

    def to_csv(self, path: str | PathLike[str] | None = None) -> str:
        """Returns the front as CSV, and writes it to `path` if there is one."""
        return _export.deliver(_export.csv_lines(self), path)

    def to_json(self, path: str | PathLike[str] | None = None) -> str:
        """Returns the front as JSON, and writes it to `path` if there is one."""
        return _export.deliver(_export.json_parts(self), path)

    def to_geodataframe(
        self,
        solutions: Choice | None = None,
        *,
        coordinates: Coordinates | None = None,
        crs: Any = None,
    ) -> "geopandas.GeoDataFrame":
        """A row for each solution, or for those chosen: its costs, and its line in the map's CRS.

        `coordinates` is `{node: (x, y)}` for a graph that came without, and `crs` says what system
        the coordinates are in. Both hold for every method that makes a map.
        """
        return _gis.geodataframe(self, places_of(self, coordinates, crs), self._indices(solutions))

    def to_geojson(
        self,
        path: str | PathLike[str] | None = None,
        solutions: Choice | None = None,
        *,
        coordinates: Coordinates | None = None,
        crs: Any = None,
    ) -> str:
        """Returns the routes as GeoJSON in WGS 84, and writes them to `path` if there is one."""
        places = places_of(self, coordinates, crs)
        return _export.deliver(_gis.geojson_parts(self, places, self._indices(solutions)), path)

    def to_gpx(
        self,
        path: str | PathLike[str] | None = None,
        solutions: Choice | None = None,
        *,
        units: Units | None = None,
        coordinates: Coordinates | None = None,
        crs: Any = None,
    ) -> str:
        """Returns the routes as GPX tracks for a phone, and writes them to `path` if given."""
        places, figures = places_of(self, coordinates, crs), Figures(self, units)
        return _export.deliver(
            _gis.gpx_parts(self, places, self._indices(solutions), figures), path
        )

    def to_html(
        self,
        path: str | PathLike[str] | None = None,
        *,
        title: str | None = None,
        units: Units | None = None,
        note: str | None = None,
        details: bool = False,
        coordinates: Coordinates | None = None,
        crs: Any = None,
    ) -> str:
        """Returns a page that compares the routes, and writes it to `path` if there is one.

        It needs no server and no network, and shows in a notebook. A long front is thinned.
        `units` has a unit for each objective, such as `{"length": "m"}`. `note` is a line under the
        title, such as the map's credit. With `details`, the page also gives node ids and eps.
        """
        mapped = self._places is not None or coordinates is not None or crs is not None
        places = places_of(self, coordinates, crs) if mapped else None
        page = _page.page(self, places, Figures(self, units), (title, note), details)
        if path is not None:
            with atomic_write(path) as file:
                file.write(page.encode())
        return page

    def plot(self, ax: "Axes | None" = None, *, highlight: Choice | None = ()) -> "Axes":
        """A scatter for two objectives, with colour for three, and parallel coordinates beyond."""
        return _plot.plot_front(self, ax, self._indices(() if highlight is None else highlight))

    def plot_routes(
        self,
        coordinates: Coordinates | None = None,
        solutions: Choice | None = None,
        ax: "Axes | None" = None,
        *,
        background: Iterable[Sequence[Hashable]] | None = None,
        crs: Any = None,
        units: Units | None = None,
    ) -> "Axes":
        """Draws paths over the graph's map: by default, the best in each objective.

        Of a few alternatives, or a few routes that stand for a larger front, all are drawn.
        With `coordinates`, `background` is edges to draw in grey, such as `G.edges` of a networkx
        graph. Without, the whole map is drawn, unless `background` is empty.
        """
        if isinstance(coordinates, Solution | int):
            raise InputError("the first argument is the coordinates: choose routes with solutions=")
        if solutions is None and (self.eps or self._asked.is_choice) and len(self) <= FEW:
            solutions = range(len(self))
        elif solutions is None:
            solutions = dict.fromkeys(self.costs.argmin(axis=0).tolist() if len(self) else [])
        chosen = self._indices(solutions)
        return _plot.plot_routes(self, coordinates, chosen, ax, background, crs, units)

    def _indices(self, solutions: Choice | None) -> Sequence[int]:
        rows = range(len(self))
        if solutions is None:
            return rows
        if isinstance(solutions, Solution | int | np.integer):
            solutions = [solutions]
        if isinstance(solutions, slice):
            return rows[solutions]
        if is_mask(solutions):
            if np.asarray(solutions).shape != (len(self),):
                raise IndexError(f"a mask must have a value for each of {len(self)} solutions")
            return list(np.flatnonzero(np.asarray(solutions)).tolist())
        listed = solutions if isinstance(solutions, Iterable) else [solutions]
        chosen = [each.index if isinstance(each, Solution) else each for each in listed]
        for index in chosen:
            if not isinstance(index, int | np.integer):
                raise TypeError(f"solutions are chosen by whole numbers, not by {index!r}")
            if not -len(self) <= index < len(self):
                raise IndexError(f"there is no solution {index} in a front of {len(self)}")
        return [rows[index] for index in chosen]

    def __repr__(self) -> str:
        return f"<ParetoFront: {_export.summary(self)}>"

    def __str__(self) -> str:
        return _export.table(self)

    def _repr_html_(self) -> str:
        return _export.html_table(self)
