"""Prepares a road network for many queries and saves the result, for --prepared."""

import argparse

from ..prepared import prepare
from . import options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--output", "-o", required=True, metavar="FILE")
    add("--workers", type=int, metavar="N", help="threads (default: one a core)")
    options.add_overwrite(parser)
    options.add_graph(parser)
    options.add_limits(parser)


def run(args: argparse.Namespace) -> int:
    options.check_output(args.output, args.overwrite)
    graph = options.load_graph(args)
    watched = {**options.limits(args), "progress": options.progress(args)}
    prepared = prepare(graph, workers=args.workers, **watched)
    prepared.save(args.output)
    options.tell(
        f"saved {args.output}, with {prepared.contracted:,} of {graph.num_nodes:,} nodes contracted"
        + ("" if prepared.contracted else ": queries on this graph gain nothing from it")
    )
    return options.SUCCESS if prepared.stopped_by is None else options.STOPPED
