"""A front for a GIS or a phone: a line for each route, with its costs."""

import json
from collections.abc import Iterator, Sequence
from typing import Any
from xml.sax.saxutils import escape

import numpy as np

from .._base.extras import require
from ..geo import Lines, Places, _crs
from ._export import free_name
from ._figures import Figures
from ._routes import Routes
from ._solutions import Solutions

GPX_HEAD = (
    '<?xml version="1.0" encoding="UTF-8"?>\n'
    '<gpx version="1.1" creator="mosp-mvh" xmlns="http://www.topografix.com/GPX/1/1">\n'
)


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


def _xml(text: str) -> str:
    """In ASCII, so that any terminal passes it on whole."""
    return escape(text).encode("ascii", "xmlcharrefreplace").decode()


def gpx_parts(
    front: Solutions, places: Places, solutions: Sequence[int], figures: Figures
) -> Iterator[str]:
    """A track for each route. The schema of GPX 1.1 allows no exponent, and no longitude of 180."""
    to_wgs84, before = _crs.to_wgs84(places.crs), GPX_HEAD
    for routes in Routes.batches(front._paths, solutions):
        lines = routes.lines(places)
        points = to_wgs84(lines.points).round(7)
        points[points[:, 0] == 180, 0] = -180
        for index, line in zip(routes.solutions, Lines(points, lines.counts).split(), strict=True):
            yield (
                f"{before}<trk><name>{figures.name(index)}</name>"
                f"<desc>{_xml(figures.describe(index))}</desc><trkseg>\n"
            )
            yield from (f'<trkpt lat="{y:.7f}" lon="{x:.7f}"/>\n' for x, y in line.tolist())
            yield "</trkseg></trk>\n"
            before = ""
    yield before + "</gpx>\n"
