"""Prepares a road network for many queries and saves the result, for --prepared."""

import argparse

from ..prepared import prepare
from . import options, rules


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--output", "-o", required=True, metavar="FILE")
    add("--workers", type=int, metavar="N", help="threads (default: one a core)")
    options.add_overwrite(parser)
    options.add_graph(parser)
    rules.add_turns(parser)
    options.add_limits(parser)


def run(args: argparse.Namespace) -> int:
    options.check_output(args.output, args.overwrite)
    graph = rules.graph_with_turns(args)
    watched = {**options.limits(args), "progress": options.progress(args)}
    prepared = prepare(graph, workers=args.workers, **watched)
    prepared.save(args.output)
    options.tell(
        f"saved {args.output}, with {prepared.contracted:,} of {graph.num_nodes:,} nodes contracted"
        + ("" if prepared.contracted else ": queries on this graph gain nothing from it")
    )
    return options.SUCCESS if prepared.stopped_by is None else options.STOPPED
