"""Builds a heuristic for one goal and saves it, for --heuristic."""

import argparse
from typing import Any

from .._base.limits import check_count
from ..errors import InputError
from ..graph import Graph
from ..heuristic import Heuristic, apex_mvh, ideal_point
from . import options
from .reading import load_heuristic


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--goal", nargs=1, default=[], metavar="NODE", help="needed unless --heuristic tells it")
    add("--output", "-o", required=True, metavar="FILE")
    add("--eps", nargs="+", help="build an A*pex-MVH this fine (default: the ideal point)")
    add("--max-vectors", type=int, metavar="K", help="compact it to at most K vectors a node")
    add("--heuristic", metavar="FILE", help="start from this saved or text MVH, and build none")
    add("--start", metavar="NODE", help="with --eps: query-directed, for this start only")
    add("--consistent", action="store_true", help="make it consistent: the paper's (C)-type")
    options.add_overwrite(parser)
    options.add_graph(parser)
    options.add_limits(parser)


def run(args: argparse.Namespace) -> int:
    _check(args)
    options.check_output(args.output, args.overwrite)
    graph = options.load_graph(args)
    watched = {**options.limits(args), "progress": options.progress(args)}
    heuristic = _make(args, graph, watched)
    if args.consistent and (args.eps is not None or args.heuristic is not None):
        heuristic = heuristic.make_consistent(**watched)
    heuristic.save(args.output)
    options.tell(f"saved {heuristic.size:,} vectors to {args.output}")
    return options.SUCCESS


def _check(args: argparse.Namespace) -> None:
    if args.heuristic is None and not args.goal:
        raise InputError("--goal is needed, or --heuristic to start from a saved one")
    if args.heuristic is not None and (args.eps is not None or args.start is not None):
        raise InputError("--heuristic is built already, so it takes neither --eps nor --start")
    if args.start is not None and args.eps is None and args.max_vectors is None:
        raise InputError("--start needs --eps: the ideal point is the same for every start")
    if args.max_vectors is not None:
        check_count("--max-vectors", args.max_vectors)
        if args.consistent:
            raise InputError("--consistent adds vectors, so it does not go with --max-vectors")


def _make(args: argparse.Namespace, graph: Graph, watched: dict[str, Any]) -> Heuristic:
    goal = graph._nodes.from_text(args.goal[0]) if args.goal else None
    if (given := load_heuristic(args, graph)) is not None:
        if args.goal and graph._nodes.index(goal, "goal") != given._core.ends[1]:
            raise InputError(f"{args.heuristic} is for the goal {given.goal!r}, not {goal!r}")
        return given if args.max_vectors is None else given.compact(args.max_vectors, **watched)
    if args.eps is None and args.max_vectors is None:
        return ideal_point(graph, goal, **options.limits(args))
    start = None if args.start is None else graph._nodes.from_text(args.start)
    eps = None if args.eps is None else options.eps(args)
    return apex_mvh(graph, goal, eps, start=start, max_vectors=args.max_vectors, **watched)
