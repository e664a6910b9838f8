"""The rules of the road on the command line: turns, and what is closed."""

import argparse
import re
from typing import Any

import numpy as np

from ..errors import InputError
from ..graph import Graph
from ..io.turns import read_turns
from ..prepared import PreparedGraph
from . import places
from .reading import load_graph


def add_turns(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("turns").add_argument
    add("--turns", metavar="FILE", help="a CSV of from,via,to and costs, where inf forbids")
    add("--no-u-turns", action="store_true", help="never go straight back to the last node")
    add("--bends", action="store_true", help='add the objective "bends": the degrees turned')
    add("--max-bend", type=float, metavar="DEGREES", help="forbid any sharper turn")
    places.add_arguments(parser)


def add_closures(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("what is closed").add_argument
    add(
        "--without-edge",
        nargs="+",
        action="append",
        metavar="EDGE",
        help="a row, or FROM TO; repeat it",
    )
    add("--without-node", action="append", metavar="NODE", help="a node or a place; repeat it")


def graph_with_turns(args: argparse.Namespace) -> Graph:
    graph = load_graph(args)
    places.attach(graph, args)
    turns = None if args.turns is None else read_turns(args.turns, graph, encoding=args.encoding)
    graph = graph.with_turns(
        turns, by_angle={"bends": np.abs} if args.bends else None, u_turns=not args.no_u_turns
    )
    if (sharpest := args.max_bend) is None:
        return graph
    if not sharpest >= 0:
        raise InputError(f"--max-bend must be at least 0 degrees, not {sharpest:g}")
    return graph.with_turns(
        by_angle={graph.objectives[0]: lambda it: np.where(abs(it) > sharpest, np.inf, 0)}
    )


def graph_to_search(args: argparse.Namespace) -> Graph:
    """What is closed comes last, so that one preparation serves for any closure."""
    graph = graph_with_turns(args)
    if args.prepared is not None:
        graph = PreparedGraph.load(args.prepared, graph)
    if args.without_edge is None and args.without_node is None:
        return graph
    nodes = [places.node(graph, text, "closed node", args.crs) for text in args.without_node or ()]
    return graph.without([_edge(graph, words) for words in args.without_edge or ()], nodes)


def _edge(graph: Graph, words: list[str]) -> Any:
    if len(words) == 2:
        return tuple(map(graph._nodes.from_text, words))
    if len(words) == 1 and re.fullmatch("[0-9]{1,18}", words[0]):
        return int(words[0])
    raise InputError(f"--without-edge takes a row or two nodes, not {' '.join(words)!r}")
