"""Builds a heuristic for one goal and saves it, for --heuristic."""

import argparse

from ..errors import InputError
from ..heuristic import apex_mvh, ideal_point
from . import options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--goal", required=True, metavar="NODE")
    add("--output", "-o", required=True, metavar="FILE")
    add("--eps", nargs="+", help="build an A*pex-MVH this fine (default: the ideal point)")
    add("--start", metavar="NODE", help="with --eps: query-directed, for this start only")
    add("--consistent", action="store_true", help="make it consistent: the paper's (C)-type")
    options.add_overwrite(parser)
    options.add_graph(parser)
    options.add_limits(parser)


def run(args: argparse.Namespace) -> int:
    if args.start is not None and args.eps is None:
        raise InputError("--start needs --eps: the ideal point is the same for every start")
    options.check_output(args.output, args.overwrite)
    graph = options.load_graph(args)
    goal = graph._nodes.from_text(args.goal)
    watched = {**options.limits(args), "progress": options.progress(args)}
    if args.eps is None:
        heuristic = ideal_point(graph, goal, **options.limits(args))
    else:
        start = None if args.start is None else graph._nodes.from_text(args.start)
        heuristic = apex_mvh(graph, goal, options.eps(args), start=start, **watched)
        if args.consistent:
            heuristic = heuristic.make_consistent(**watched)
    heuristic.save(args.output)
    options.tell(f"saved {heuristic.size:,} vectors to {args.output}")
    return options.SUCCESS
