"""A front for a GIS: a route a row, with its costs."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from .._base.extras import require
from ..geo import Lines, Places, _crs
from ._export import free_name
from ._routes import Routes
from ._solutions import Solutions


def geodataframe(front: Solutions, places: Places, solutions: Sequence[int]) -> Any:
    geopandas, shapely = require("geopandas", "geo"), require("shapely", "geo")
    crs = None if places.crs is None else _crs.parse(places.crs)
    shapes: list[Any] = []
    for routes in Routes.batches(front._paths, solutions):
        lines = routes.lines(places)
        shapes += map(shapely.linestrings, lines.split())
    rows = np.array(solutions, dtype=np.intp)
    columns: dict[str, Any] = dict(zip(front.objectives, front.costs[rows].T, strict=True))
    name = free_name(front, "geometry")
    columns[name] = geopandas.GeoSeries(shapes, crs=crs).array
    return geopandas.GeoDataFrame(columns, index=rows, geometry=name)


def geojson_parts(front: Solutions, places: Places, solutions: Sequence[int]) -> Iterator[str]:
    """RFC 7946, a feature a line. The points of an edge are written out once for many routes."""
    to_wgs84 = _crs.to_wgs84(places.crs)
    # Nothing is given out before the first routes have been found good.
    before, between = '{"type": "FeatureCollection", "features": [', "\n"
    for routes in Routes.batches(front._paths, solutions):
        pieces, joined = routes.pieces(places)
        runs = Lines(to_wgs84(pieces.points), pieces.counts).split()
        texts = np.array([json.dumps(run.tolist())[1:-1] for run in runs], dtype=object)
        for index, each in zip(routes.solutions, joined, strict=True):
            costs = dict(zip(front.objectives, front.costs[index].tolist(), strict=True))
            yield (
                f'{before}{between}{{"type": "Feature", "id": {index}, '
                f'"properties": {json.dumps(costs)}, "geometry": {{"type": "LineString", '
                f'"coordinates": [{", ".join(texts[each].tolist())}]}}}}'
            )
            before, between = "", ",\n"
    yield before + "\n]}\n"
