"""The options that several commands share, and their exit statuses."""

import argparse
import re
import sys
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..graph import Graph
from ..search import ALGORITHMS
from ..search._routing import DEFAULT_OVERLAP
from . import places
from .messages import tell as tell
from .reading import add_graph as add_graph
from .reading import by_objective, listed, load_heuristic
from .reading import load_graph as load_graph

SUCCESS, BAD_INPUT, STOPPED, INTERRUPTED = 0, 2, 3, 130


def _size(text: str) -> int:
    match = re.fullmatch(r"(\d{1,30}(?:\.\d+)?) ?(?:([KMGT])I?)?B?", text.upper())
    if match is None:
        raise argparse.ArgumentTypeError(f"{text!r} is not a size such as 500M or 4G")
    return int(float(match[1]) * 1024 ** " KMGT".index(match[2] or " "))


def per_objective(words: list[str] | None, option: str) -> Any:
    """A list of numbers with None for a blank, or from NAME=NUMBER a dict."""

    def number(text: str) -> float | None:
        if text.lower() in ("", "none", "-", "_"):
            return None
        try:
            return int(text) if text.isdecimal() else float(text)
        except ValueError:
            raise InputError(f"{option}: {text!r} is not a number") from None

    return None if words is None else by_objective(words, option, number)


def eps(args: argparse.Namespace) -> Any:
    values = per_objective(args.eps, "--eps")
    return values[0] if isinstance(values, list) and len(values) == 1 else values


def _minimize(words: list[str] | None, graph: Graph) -> Any:
    lone = words[0] if words is not None and len(words) == 1 else None
    if lone is not None and (lone in graph.objectives or not re.search("[=,]", lone)):
        return lone
    return per_objective(words, "--minimize")


def add_limits(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("limits and progress").add_argument
    add("--time-limit", type=float, metavar="SECONDS")
    add("--memory-limit", type=_size, metavar="SIZE", help="such as 4G (default: a safe share)")
    add(
        "--progress",
        action=argparse.BooleanOptionalAction,
        help="on by default when standard error is a terminal",
    )


def limits(args: argparse.Namespace) -> dict[str, Any]:
    return {"time_limit": args.time_limit, "memory_limit": args.memory_limit}


def progress(args: argparse.Namespace) -> bool:
    return sys.stderr.isatty() if args.progress is None else bool(args.progress)


def add_best_route(group: "argparse._ActionsContainer") -> None:
    add = group.add_argument
    add(
        "--minimize",
        nargs="+",
        metavar="NAME",
        help="one best route: by an objective, or by NAME=WEIGHT",
    )
    add("--max-costs", nargs="+", metavar="BOUND", help="such as 100,none or time=100")
    add("--max-detour", nargs="+", metavar="SHARE", help="such as length=0.2: 20%% above the least")
    add(
        "--via",
        action="append",
        metavar="NODE",
        help="a node or a place to pass; repeat it in order",
    )
    add("--bottleneck", nargs="+", metavar="NAME", help="objectives that count the dearest edge")
    add("--prepared", metavar="FILE", help="what `mosp-mvh prepare` saved for this graph")


def add_search(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the search")
    add = group.add_argument
    add("--alternatives", type=int, metavar="K", help="at most K routes that really differ")
    add(
        "--max-overlap",
        type=float,
        default=DEFAULT_OVERLAP,
        metavar="SHARE",
        help="of those (default: %(default)s)",
    )
    add("--eps", nargs="+", help="approximate within 1 + EPS: one number, or one an objective")
    add(
        "--max-solutions",
        type=int,
        metavar="K",
        help="at most K routes, which cover the front best",
    )
    add("--anytime", action="store_true", help="cover the whole front first, then refine it")
    add_best_route(group)
    add("--algorithm", choices=ALGORITHMS, default="auto", metavar="NAME", help="%(choices)s")
    add("--heuristic", metavar="FILE", help="one that `mosp-mvh heuristic` saved, or a text MVH")
    add_limits(parser)


def best_route(args: argparse.Namespace, graph: Graph) -> dict[str, Any]:
    return {
        "minimize": _minimize(args.minimize, graph),
        "max_costs": per_objective(args.max_costs, "--max-costs"),
        "max_detour": per_objective(args.max_detour, "--max-detour"),
        "via": [places.node(graph, text, "via point", args.crs) for text in args.via or ()],
        "bottleneck": args.bottleneck and listed(args.bottleneck),
    }


def search(args: argparse.Namespace, graph: Graph) -> dict[str, Any]:
    return {
        "algorithm": args.algorithm,
        "heuristic": load_heuristic(args, graph),
        "eps": eps(args),
        "max_solutions": args.max_solutions,
        "anytime": args.anytime,
        "alternatives": args.alternatives,
        "max_overlap": args.max_overlap,
        **best_route(args, graph),
        **limits(args),
    }


def add_overwrite(parser: "argparse._ActionsContainer") -> None:
    parser.add_argument("--overwrite", action="store_true", help="replace an existing output file")


def check_output(path: str, overwrite: bool, remedy: str = "replace it with --overwrite") -> None:
    """Fails before the work rather than after it."""
    if not Path(path).resolve().parent.is_dir() or Path(path).is_dir():
        raise InputError(f"{path}: not a file in a folder that exists")
    if Path(path).is_file() and Path(path).stat().st_size and not overwrite:
        raise InputError(f"{path} exists: {remedy}, or choose another name")
