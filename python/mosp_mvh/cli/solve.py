"""Finds the Pareto front of one query."""

import argparse
import codecs
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from .._base.extras import require
from .._base.files import atomic_write
from ..errors import InputError, listing
from ..front import ParetoFront, _export, _gis
from ..front._figures import check_units
from ..front._plot import figure_size
from ..front._routes import places_of
from ..search import solve
from . import options, places, rules
from .reading import by_objective


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    end: dict[str, Any] = {"required": True, "action": "append", "metavar": "NODE"}
    add("--start", **end, help="a node, or a place on the map as X,Y; repeat it for any of several")
    add("--goal", **end, help="likewise")
    add("--workers", type=int, metavar="N", help="threads for a hard query (default: one a core)")
    add("--format", choices=["table", "csv", "json", "geojson", "gpx"], default="table")
    add("--plot", metavar="FILE", help="also save a page (.html) or a picture (.png, .svg, .pdf)")
    add("--title", help="that of the page")
    add("--note", help="a line under it, such as the map's credit")
    add("--units", nargs="+", metavar="NAME=UNIT", help="for the page and GPX, such as length=m")
    add("--details", action="store_true", help="show node ids and eps on the page")
    options.add_graph(parser)
    options.add_search(parser)
    rules.add_turns(parser)
    rules.add_closures(parser)


def run(args: argparse.Namespace) -> int:
    units = args.units and by_objective(args.units, "--units", str)
    plot = (
        None
        if args.plot is None
        else _plotter(
            args.plot, title=args.title, note=args.note, units=units, details=args.details
        )
    )
    graph = rules.graph_to_search(args)
    check_units(graph.objectives, units)
    ends = [
        [places.node(graph, text, role, args.crs) for text in vars(args)[role]]
        for role in ("start", "goal")
    ]
    start, goal = (nodes if len(nodes) > 1 else nodes[0] for nodes in ends)
    search = {"workers": args.workers, **options.search(args, graph)}
    front = solve(graph, start, goal, progress=options.progress(args), **search)
    _write(front, args.format, units)
    if front.complete and not len(front) and args.max_costs:
        options.tell(
            "no route is within --max-costs: leave it out to see whether any exists. It bounds a "
            "sum, and each edge only in an objective of --bottleneck"
        )
    elif front.complete and not len(front) and graph._turns:
        options.tell("no route keeps the rules for turns: leave them out to see whether any exists")
    if plot is not None:
        plot(front)
    return options.SUCCESS if front.complete else options.STOPPED


def _write(front: ParetoFront, form: str, units: Any) -> None:
    if form == "table":
        print(front)
        print(effort(front))
    elif form == "csv":
        # JSON's own escapes survive any encoding, and Python's are not JSON.
        unicode = codecs.lookup(sys.stdout.encoding or "utf-8").name.startswith("utf")
        sys.stdout.writelines(_export.csv_lines(front, ascii_only=not unicode))
    elif form == "json":
        sys.stdout.writelines(_export.json_parts(front))
    elif form == "gpx":
        sys.stdout.write(front.to_gpx(units=units))
    else:
        where = places_of(front, None, None)
        sys.stdout.writelines(_gis.geojson_parts(front, where, range(len(front))))


def effort(front: ParetoFront) -> str:
    stats = front.stats
    seconds = stats.heuristic_seconds + stats.search_seconds
    return f"{stats.algorithm}: {stats.expanded:,} labels expanded, {seconds:.3f} s in all."


def _plotter(path: str, **page: Any) -> Callable[[ParetoFront], object]:
    """Made before the search, so that a missing extra or a bad name does not waste it."""
    options.check_output(path, overwrite=True)
    if Path(path).suffix.lower() in (".html", ".htm"):
        require("plotly.offline", "html")
        return lambda front: front.to_html(path, **page)
    figure = require("matplotlib.figure", "plot").Figure(layout="constrained")
    endings = [f".{name}" for name in figure.canvas.get_supported_filetypes() if name != "pgf"]
    if Path(path).suffix.lower() not in endings:
        raise InputError(
            f"--plot {path}: the name must end in one of {listing(['.html', *endings])}"
        )

    def save(front: ParetoFront) -> None:
        figure.set_size_inches(figure_size(len(front.objectives)))
        front.plot(figure.subplots())
        with atomic_write(path) as file:
            figure.savefig(file, format=Path(path).suffix[1:], dpi=150)

    return save
