"""Solves the paper's example and a large generated graph. Needs no file."""

import argparse

from .._core import simd_level
from ..generators import netmaker
from ..graph import Graph
from ..heuristic import Heuristic
from ..search import solve
from . import options
from .solve import effort

_EDGES = {
    ("start", "goal"): (3, 15),
    ("start", "s1"): (7, 9),
    ("start", "s3"): (10, 6),
    ("s1", "s3"): (1, 1),
    ("s3", "s2"): (7, 1),
    ("s3", "goal"): (2, 7),
    ("s2", "goal"): (1, 1),
}
_VECTORS = {
    "start": [(2, 14), (11, 12), (15, 11), (17, 7)],
    "s1": [(2, 7), (8, 2)],
    "s2": [(1, 1)],
    "s3": [(1, 6), (7, 1)],
}


def paper_example() -> tuple[Graph, Heuristic]:
    """The graph and the MVH of the paper's Figure 2."""
    tails, heads = zip(*_EDGES, strict=True)
    graph = Graph(tails, heads, list(_EDGES.values()))
    return graph, Heuristic.from_dict(graph, "goal", _VECTORS)


def add_arguments(_parser: argparse.ArgumentParser) -> None:
    pass


def run(_args: argparse.Namespace) -> int:
    graph, heuristic = paper_example()
    print("The paper's example, with L-NAMOA*dr-mvh and its multi-valued heuristic:\n")
    print(solve(graph, "start", "goal", algorithm="l-namoa-dr-mvh", heuristic=heuristic))

    graph = netmaker(10_000, objectives=4)
    print(f"\nA generated graph of {graph.num_nodes:,} nodes and {graph.num_edges:,} edges:\n")
    front = solve(graph, 0, 5000)
    print(front)
    print(effort(front), f"Vector instructions: {simd_level()}.")
    return options.SUCCESS
