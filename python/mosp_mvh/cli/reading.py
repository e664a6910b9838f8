"""The options that say how to read the graph, and a heuristic for it."""

import argparse
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from .. import steps
from ..errors import FormatError, InputError, listing
from ..geo._crs import Fallback
from ..graph import Graph
from ..heuristic import Heuristic, _file
from ..io.detect import detect, read_graph
from ..io.raster import is_raster
from ..io.rcsp import read_rcsp_limits
from .messages import tell


def _column(text: str) -> str | int:
    return int(text) if re.fullmatch("[0-9]{1,9}", text) else text


def listed(words: list[str]) -> list[str]:
    """Values are one word with commas, or separate words, which may then hold commas."""
    return [item.strip() for item in words[0].split(",")] if len(words) == 1 else words


def by_objective(words: list[str], option: str, parse: Callable[[str], Any]) -> Any:
    """A list of values, or from NAME=VALUE a dict."""
    parts = [item.rpartition("=") for item in listed(words)]
    if len({mark for _, mark, _ in parts}) > 1:
        raise InputError(f"{option}: give every value as NAME=NUMBER, or none")
    values = [(name, parse(value)) for name, _, value in parts]
    return dict(values) if parts[0][1] else [value for _, value in values]


def _missing(words: list[str]) -> Any:
    def rule(text: str) -> str | float:
        if text.lower() in ("error", "close"):
            return text.lower()
        try:
            return int(text) if text.lstrip("-").isdecimal() else float(text)
        except ValueError:
            raise InputError(f"--missing: {text!r} is not error, close or a number") from None

    rules = by_objective(words, "--missing", rule)
    return rules[0] if isinstance(rules, list) and len(rules) == 1 else rules


def _steps(names: list[str]) -> dict[str, Any]:
    for name in names:
        if name not in steps.__all__:
            raise InputError(f"--steps: there is no {name!r}; there are {listing(steps.__all__)}")
    return {name: getattr(steps, name) for name in names}


def add_graph(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help="DIMACS (one file, one an objective, or their folder), TNTP, CSV, GraphML, rcsp, "
        "or a raster of heights (GeoTIFF, .asc or .hgt) and then any layers of costs",
    )
    add = parser.add_argument_group("reading the graph").add_argument
    add("--objectives", nargs="+", metavar="NAME", help="the cost columns; for DIMACS, their names")
    add("--source", type=_column, metavar="COLUMN", help="CSV: a name, or a position from 0")
    add("--target", type=_column, metavar="COLUMN", help="CSV: a name, or a position from 0")
    add("--undirected", action="store_true", help="each edge can be taken both ways")
    add(
        "--missing",
        nargs="+",
        metavar="RULE",
        help="for an empty cost: error (default), close, a number, or as in toll=0,time=close",
    )
    add("--allow-negative", action="store_true", help="take negative costs, but no negative cycle")
    add("--delimiter", metavar="CHAR", help="CSV: what separates the cells")
    add("--decimal", choices=[".", ","], metavar="MARK", help='the decimal mark: "." or ","')
    add("--decimals", type=int, metavar="N", help="round costs to this many decimals")
    add(
        "--neighbors",
        type=int,
        choices=[4, 8, 16],
        help="raster: the ways from a cell (default: 8)",
    )
    add(
        "--no-cut-corners",
        action="store_true",
        help="raster: a diagonal needs both cells beside it",
    )
    add("--steps", nargs="+", metavar="NAME", help="raster: add walking_minutes or grade, or both")
    add("--cell-size", type=float, nargs="+", metavar="SIZE", help="raster: in place of its own")
    add("--encoding", help="such as cp1251, for a file that is not in Unicode")


def load_graph(args: argparse.Namespace) -> Graph:
    """Also makes the limits that an rcsp file sets the default of `args.max_costs`."""
    objectives = args.objectives and list(map(_column, listed(args.objectives)))
    graph = read_graph(
        *args.files,
        objectives=objectives,
        missing=args.missing and _missing(args.missing),
        allow_negative=args.allow_negative or None,
        source=args.source,
        target=args.target,
        directed=False if args.undirected else None,
        delimiter="\t" if args.delimiter == r"\t" else args.delimiter,
        decimal=args.decimal,
        decimals=args.decimals,
        encoding=args.encoding,
        neighbors=args.neighbors,
        cut_corners=False if args.no_cut_corners else None,
        steps=args.steps and _steps(listed(args.steps)),
        cell_size=sizes[0] if (sizes := args.cell_size) and len(sizes) == 1 else sizes,
        # A raster's lengths depend on it.
        crs=Fallback(args.crs) if vars(args).get("crs") and is_raster(args.files[0]) else None,
    )
    if getattr(args, "max_costs", ()) is None and detect(args.files[0], vars(args)) == "rcsp":
        limits = read_rcsp_limits(args.files[0], objectives=objectives, encoding=args.encoding)
        args.max_costs = [f"{name}={limit}" for name, limit in limits.items()] or None
        if limits:
            tell(f"--max-costs is the file's own limits: {' '.join(args.max_costs)}")
    return graph


def load_heuristic(args: argparse.Namespace, graph: Graph) -> Heuristic | None:
    """One that `mosp-mvh heuristic` saved, or the text of the paper's authors' program."""
    if args.heuristic is None:
        return None
    with Path(args.heuristic).open("rb") as file:
        if file.read(len(_file.FILE.magic)) == _file.FILE.magic:
            return Heuristic.load(args.heuristic, graph)
    # In a batch, or where the goal is a place, the file's zero vector tells the goal.
    words = getattr(args, "goal", [])
    goal = graph._nodes.from_text(words[0]) if len(words) == 1 else None
    try:
        return Heuristic.read_text(args.heuristic, graph, goal if goal in graph else None)
    except FormatError as error:
        raise FormatError(f"{error} (read as text: it is not a heuristic file of ours)") from None
