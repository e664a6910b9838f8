"""A brute-force oracle, random graphs, and the benchmark data if it is there."""

import csv
import functools
import hashlib
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from hypothesis import strategies as st

import mosp_mvh as mosp

ROOT = Path(__file__).parents[1]
FIXTURES = ROOT / "tests" / "fixtures"
DATA = ROOT.parent / "shared" / "data"
needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="no benchmark data in ../shared/data")

EXACT = ["auto", "l-namoa-dr-mvh", "namoa-dr-mvh", "namoa-dr", "namoa"]


def below(a, b):
    return all(x <= y for x, y in zip(a, b, strict=True))


def pareto(costs):
    costs = set(map(tuple, costs))
    return sorted(a for a in costs if not any(b != a and below(b, a) for b in costs))


def brute_force(edges, start, goal, objectives):
    """The front over every simple path. `edges` holds (tail, head, costs)."""

    def walk(node, cost, seen):
        if node == goal:
            yield cost
            return
        for tail, head, step in edges:
            if tail == node and head not in seen:
                yield from walk(head, tuple(map(sum, zip(cost, step, strict=True))), {*seen, head})

    return pareto(walk(start, (0,) * objectives, {start}))


def rows(front):
    return list(map(tuple, front.costs.tolist()))


def check_paths(graph, front):
    """Each path is simple, real, and sums to its cost."""
    tails, heads, costs = graph.to_arrays()
    for solution in front:
        path = solution.path
        assert (path[0], path[-1], len(set(path))) == (front.start, front.goal, len(path))
        assert list(zip(tails[solution.edges], heads[solution.edges], strict=True)) == list(
            pairwise(path)
        )
        assert costs[solution.edges].sum(axis=0).tolist() == list(solution.cost)


@st.composite
def queries(draw):
    """A graph, its edges, and two nodes. The units bring sums near each lane's limit."""
    nodes, objectives = draw(st.integers(1, 7)), draw(st.integers(1, 12))
    unit = draw(st.sampled_from([1, 1, 2**13 - 1, 2**29 - 1, 2**57]))
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    ends = random.integers(0, nodes, (draw(st.integers(0, 20)), 2))
    costs = unit * random.integers(0, draw(st.sampled_from([2, 8])), (len(ends), objectives))
    graph = mosp.Graph(*ends.T, costs, nodes=range(nodes))
    edges = list(zip(*ends.T.tolist(), costs.tolist(), strict=True))
    return graph, edges, *random.integers(0, nodes, 2).tolist()


@functools.cache
def benchmark_graph(name):
    return mosp.read_dimacs(DATA / "graphs" / f"{name}.gr.gz")


def cases(kind):
    if not DATA.is_dir():
        return []
    with (DATA / "cases.csv").open() as file:
        return [row for row in csv.DictReader(file) if row["kind"] == kind]


def digest(front):
    text = "\n".join(" ".join(map(str, row)) for row in front.costs.tolist())
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def true_eps(kept, exact):
    kept, exact = np.array(kept, float)[:, None], np.array(exact, float)[None]
    if not exact.size:
        return 0
    with np.errstate(all="ignore"):
        return np.where(kept <= exact, 1, kept / exact).max(axis=2).min(axis=0).max() - 1
