"""Writes the costs of the best route from each origin to each destination, as CSV."""

import argparse
import sys
import warnings
from typing import Any

from ..batch import cost_matrix
from ..errors import FormatError, IncompleteFrontWarning, InputError
from ..front._export import csv_line
from ..graph import Graph
from ..io.text import Text
from . import options, places, rules


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--origins", required=True, metavar="FILE", help="a node, or a place X,Y, on each line")
    add("--destinations", metavar="FILE", help="likewise (default: the origins)")
    add("--workers", type=int, metavar="N", help="threads (default: one a core)")
    options.add_graph(parser)
    options.add_best_route(parser.add_argument_group("the best route"))
    rules.add_turns(parser)
    rules.add_closures(parser)
    options.add_limits(parser)


def _read_nodes(
    path: str, graph: Graph, role: str, args: argparse.Namespace
) -> tuple[list[str], list[Any]]:
    """Each as it is written, and as a node."""
    words, nodes = [], []
    with Text(path, args.encoding) as text:
        for number, line in enumerate(text.lines(), 1):
            if (word := line.strip().strip(",;").strip('"')) and not line.startswith("# "):
                try:
                    nodes.append(places.node(graph, word, role, args.crs))
                    graph._nodes.index(nodes[-1], role)
                    words.append(word)
                except InputError as error:
                    hint = ". The file has one node a line, and no header" if len(nodes) < 2 else ""
                    raise FormatError.at(path, number, f"{error}{hint}") from None
    if not nodes:
        raise FormatError.at(path, None, "the file is empty")
    return words, nodes


def run(args: argparse.Namespace) -> int:
    graph = rules.graph_to_search(args)
    origins = destinations = _read_nodes(args.origins, graph, "origin", args)
    if args.destinations is not None:
        destinations = _read_nodes(args.destinations, graph, "destination", args)
    asked = {**options.best_route(args, graph), **options.limits(args)}
    with warnings.catch_warnings(record=True) as caught:
        costs = cost_matrix(
            graph,
            origins[1],
            destinations[1],
            workers=args.workers,
            progress=options.progress(args),
            **asked,
        )
    for warning in caught:
        options.tell(f"warning: {warning.message}")
    stopped = any(it.category is IncompleteFrontWarning for it in caught)
    sys.stdout.write(csv_line(["origin", "destination", *graph.objectives]))
    for origin, row in zip(origins[0], costs.tolist(), strict=True):
        sys.stdout.writelines(
            csv_line([origin, goal, *cost]) for goal, cost in zip(destinations[0], row, strict=True)
        )
    return options.STOPPED if stopped else options.SUCCESS
