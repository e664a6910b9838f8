"""Finds the Pareto front of one query."""

import argparse
import sys
from pathlib import Path
from typing import Any

from .._base.extras import require
from .._base.files import atomic_write
from ..errors import InputError, listing
from ..front import ParetoFront, _export
from ..front._plot import figure_size
from ..search import solve
from . import options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--start", required=True, metavar="NODE")
    parser.add_argument("--goal", required=True, metavar="NODE")
    parser.add_argument("--format", choices=["table", "csv", "json"], default="table")
    parser.add_argument("--plot", metavar="FILE", help="also save a picture: .png, .svg or .pdf")
    options.add_graph(parser)
    options.add_search(parser)


def run(args: argparse.Namespace) -> int:
    figure = None if args.plot is None else _new_figure(args.plot)
    graph = options.load_graph(args)
    start, goal = map(graph._nodes.from_text, (args.start, args.goal))
    front = solve(
        graph, start, goal, progress=options.progress(args), **options.search(args, graph)
    )
    if args.format == "table":
        print(front)
        print(effort(front))
    else:
        sys.stdout.writelines(
            (_export.csv_lines if args.format == "csv" else _export.json_parts)(front)
        )
    if figure is not None:
        figure.set_size_inches(figure_size(len(front.objectives)))
        front.plot(figure.subplots())
        with atomic_write(args.plot) as file:
            figure.savefig(file, format=Path(args.plot).suffix[1:], dpi=150)
    return options.SUCCESS if front.complete else options.STOPPED


def effort(front: ParetoFront) -> str:
    stats = front.stats
    seconds = stats.heuristic_seconds + stats.search_seconds
    return f"{stats.algorithm}: {stats.expanded:,} labels expanded, {seconds:.3f} s in all."


def _new_figure(path: str) -> Any:
    """Made before the search, so that a missing extra or a bad name does not waste it."""
    options.check_output(path, overwrite=True)
    figure = require("matplotlib.figure", "plot").Figure(layout="constrained")
    endings = [f".{name}" for name in figure.canvas.get_supported_filetypes() if name != "pgf"]
    if Path(path).suffix.lower() not in endings:
        raise InputError(f"--plot {path}: the name must end in one of {listing(endings)}")
    return figure
