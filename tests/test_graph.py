import pickle

import numpy as np
import pytest

import mosp_mvh as mosp
from mosp_mvh import generators
from support import check_paths, rows


@pytest.mark.parametrize(
    "ids", [[0, 1, 2], [2**62, -5, 9_000_000_000], ["NA", "007", "7"], [(0, 1), 2**70, "x"]]
)
def test_node_ids_come_back_as_they_went_in(ids):
    graph = mosp.Graph(ids[:2], ids[1:], [[1, 2], [3, 4]])
    for each in (graph, pickle.loads(pickle.dumps(graph))):
        assert mosp.solve(each, ids[0], ids[2]).paths == [ids]
        assert each.fingerprint == graph.fingerprint


def test_decimal_costs_tie_exactly():
    graph = mosp.Graph([0, 1, 0], [1, 2, 2], [[0.1, 1], [0.2, 1], [0.3, 3]])
    front = mosp.solve(graph, 0, 2)
    assert (rows(front), front.costs.dtype, graph.resolution) == ([(0.3, 2)], np.float64, (0.1, 1))
    assert len(mosp.solve(graph, 0, 2, max_costs=[0.3, None])) == 1


def test_decimals_coarsens():
    graph = mosp.Graph([0, 0], [1, 1], [[1.04, 2.0], [0.96, 3.0]], decimals=1)
    assert rows(mosp.solve(graph, 0, 1)) == [(1.0, 2.0)]


def test_sums_use_all_63_bits_and_never_wrap():
    front = mosp.solve(mosp.Graph([0, 1], [1, 2], [[2**62, 1], [2**62 - 1, 1]]), 0, 2)
    assert (rows(front), front.costs.dtype) == ([(2**63 - 1, 2)], np.int64)
    with pytest.raises(ValueError, match="63 bits in objective 'c1'"):
        mosp.Graph([0, 1], [1, 2], [[2**62, 1], [2**62, 1]])


def test_undirected_edges_zones_and_lone_nodes():
    graph = mosp.Graph([0, 1, 0], [1, 2, 2], [1, 1, 5], directed=False, nodes=[9], zones=[1])
    assert (graph.num_nodes, graph.num_edges) == (4, 3)
    assert (mosp.solve(graph, 2, 0).edges, mosp.solve(graph, 2, 1).edges) == ([[2]], [[1]])


def test_arrays_may_be_strided_misaligned_or_byte_swapped():
    packed = np.array([(0, 1, 2, 0.5)], dtype="u1,i8,>i4,f8")
    graph = mosp.Graph(packed["f1"], packed["f2"], packed["f3"])
    assert rows(mosp.solve(graph, 1, 2)) == [(0.5,)]


def test_a_graph_does_not_follow_its_input():
    costs = np.array([[1, 2]])
    graph = mosp.Graph([0], [1], costs)
    costs[:] = 7
    assert rows(mosp.solve(graph, 0, 1)) == [(1, 2)]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([0], [1], [[1, float("nan")]]), r"edge 0 \(0 -> 1\): cost 'c2' is nan"),
        (([0, 1], [1, 2], [[1, 1], [-1, 1]]), "edge 1 .*'c1' is -1, which is negative"),
        (([0], [1], [[-float("inf")]]), "is no cost"),
        (([0], [1], [["far"]]), "not a number"),
        (([0, 1], [1, 2], [[1, 1], [1]]), "edge 1 has 1 costs"),
        (([0], [1, 2], [[1]]), "1 tails but 2 heads"),
        (([None], [1], [[1]]), r"tails\[0\] is None"),
        (([0], [1], [[1] * 33]), "1 to 32 objectives"),
    ],
)
def test_bad_graphs_are_refused(arguments, message):
    with pytest.raises(mosp.InputError, match=message):
        mosp.Graph(*arguments)


@pytest.mark.parametrize(
    ("make", "counts"),
    [
        (generators.road, (264_346, 733_846, 3)),
        (generators.arm, (1000, 10_260, 8)),
        (generators.grid, (10_000, 39_600, 3)),
        (generators.netmaker, (10_000, 59_809, 3)),
    ],
)
def test_generators_have_their_sizes_and_follow_their_seed(make, counts):
    graph = make()
    assert (graph.num_nodes, graph.num_edges, len(graph.objectives)) == counts
    assert make(30).fingerprint == make(30).fingerprint != make(30, seed=1).fingerprint
    small = make(30)
    assert all(len(front) for front in mosp.solve_from(small, 0, eps=1).values())
    check_paths(small, mosp.solve(small, 29, 31 if make is generators.grid else 0))
