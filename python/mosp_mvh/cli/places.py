"""The map on the command line: coordinates from a file, and places in place of nodes."""

import argparse
import re
import warnings
from typing import Any

import numpy as np

from ..errors import InputError, InputWarning
from ..geo import Network, _crs, places_of_nodes
from ..geo._grid import Grid
from ..graph import Graph
from ..io.lists import read_coordinates
from .messages import tell

_NUMBER = r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*"
_PLACE = re.compile(rf"\(?{_NUMBER}[, ]{_NUMBER}\)?")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the map").add_argument
    add("--coordinates", metavar="FILE", help="a node, its x and its y on each line")
    add("--crs", help="that of the places, and of a map that has none: such as EPSG:32632")


def attach(graph: Graph, args: argparse.Namespace) -> None:
    """Gives the graph its map, and refuses before the search what could not be written after it."""
    form = vars(args).get("format") if vars(args).get("format") in ("geojson", "gpx") else None
    if args.crs is not None:
        _crs.is_geographic(args.crs)
    if args.coordinates is not None:
        graph._places = _read(graph, args.coordinates, args.crs, args.encoding)
    elif graph._places is None and (args.crs is not None or form):
        option = f"--format {form}" if args.crs is None else "--crs"
        raise InputError(f"{option} needs to know where the nodes are: give --coordinates FILE")
    elif graph._places is not None and graph._places.crs is None:
        graph._places = graph._places.in_crs(args.crs)
    if form and isinstance(places := graph._places, Network):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", InputWarning)  # the writer gives it
            _crs.to_wgs84(places.crs)(places.xy[np.isfinite(places.xy[:, 0])][:1000])


def _read(graph: Graph, path: str, crs: str | None, encoding: str | None) -> Network:
    xy, nodes = np.full((graph.num_nodes, 2), np.nan), graph._nodes
    for label, point in read_coordinates(path, encoding=encoding).items():
        # One file may have all its ids read as numbers, and the other not.
        if (index := nodes.find(nodes.from_text(str(label)))) is not None:
            xy[index] = point
    known = np.isfinite(xy[:, 0])
    # Whole numbers are more likely those of a drawing or a grid.
    if crs is None and _crs.could_be_degrees(xy[known]) and np.any(xy[known] % 1):
        tell(f"{path} is taken for longitude and latitude. If it is not, give --crs")
        crs = _crs.WGS84
    places = places_of_nodes(xy[:, 0].tolist(), xy[:, 1].tolist(), crs, graph._core.ends())
    if places is None:
        raise InputError(f"{path}: none of its nodes is in the graph")
    if not known.all():
        first = nodes.label(int(known.argmin()))
        tell(f"warning: {path} lacks {np.sum(~known):,} of the graph's nodes, such as {first!r}")
    return places


def node(graph: Graph, text: str, role: str, crs: str | None) -> Any:
    """The node of that name, or else the one nearest to the place `X,Y` in `crs`."""
    label = graph._nodes.from_text(text)
    grid = graph._places
    if isinstance(grid, Grid) and grid.crs and label in graph and grid.covers(*label):
        row, column = label
        tell(f"the {role} is row {row}, column {column}. For the place, write {row}.0,{column}.0")
    if label in graph or (place := _PLACE.fullmatch(text)) is None:
        return label
    if graph._places is None:
        raise InputError(
            f"{role} {text!r} is not in the graph: if it is a place, give --coordinates FILE"
        )
    x, y = float(place[1]), float(place[2])
    if _crs.differ(crs, graph._places.crs):
        x, y = _crs.transformer(str(crs), str(graph._places.crs))(x, y)
    try:
        label = graph.nearest(x, y)
    except InputError as error:
        if not isinstance(label, tuple):
            raise
        stop = "" if str(error).endswith("?") else "."
        raise InputError(f"{error}{stop} Nor is it a node{graph._nodes._hint(label)}") from None
    tell(f"the {role} is node {label!r}, the nearest to {text}")
    return label
