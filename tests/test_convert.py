from fractions import Fraction

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import mosp_mvh as mosp
from support import brute_force, rows

KINDS = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]
cents = st.integers(0, 40).map(lambda n: Fraction(n, 100))
edge_lists = st.lists(st.tuples(st.integers(0, 4), st.integers(0, 4), cents, cents), max_size=12)


@given(st.sampled_from(KINDS), edge_lists, st.permutations(range(5)), st.sampled_from([int, str]))
def test_networkx_equals_brute_force_in_fractions(kind, listed, order, name):
    G = kind()
    G.add_nodes_from(map(name, order))
    for u, v, a, b in listed:
        G.add_edge(name(u), name(v), a=float(a), b=str(float(b)), exact=(a, b))
    edges = list((G if G.is_directed() else G.to_directed()).edges(data="exact"))
    graph = mosp.from_networkx(G, ["a", "b"])
    front = mosp.solve(graph, name(0), name(4))
    assert graph.num_edges == G.number_of_edges()
    assert rows(front) == [tuple(map(float, c)) for c in brute_force(edges, name(0), name(4), 2)]
    for solution in front:
        assert float(sum(G.edges[edge]["exact"][1] for edge in solution.edges)) == solution.cost[1]
    if len(front):
        shortest = mosp.solve(mosp.from_networkx(G, "a"), name(0), name(4)).costs.item()
        assert shortest == pytest.approx(nx.dijkstra_path_length(G, name(0), name(4), "a"))


def test_objectives_can_be_functions():
    G = nx.MultiDiGraph([(1, 5, "slow", {"km": 2, "kmh": 4}), (1, 5, "fast", {"km": 3, "kmh": 12})])
    objectives = {"km": "km", "h": lambda d: d["km"] / d["kmh"], "climb": lambda u, v, _: v - u}
    front = mosp.solve(mosp.from_networkx(G, objectives), 1, 5)
    assert (front.objectives, rows(front)) == (("km", "h", "climb"), [(2, 0.5, 4), (3, 0.25, 4)])
    assert front.edges == [[(1, 5, "slow")], [(1, 5, "fast")]]


@pytest.mark.parametrize(
    ("attributes", "message"),
    [
        ({}, "has no attribute 'km'"),
        ({"km": ["1", "2"]}, "not a number"),
        ({"km": None}, "missing="),
    ],
)
def test_a_bad_attribute_names_its_edge(attributes, message):
    G = nx.MultiDiGraph([("a", "b", {"km": 1}), ("b", "c", attributes)])
    with pytest.raises(mosp.InputError, match=rf"edge \('b', 'c', 0\).*{message}"):
        mosp.from_networkx(G, ["km"])


def test_scipy_explicit_zeros_are_edges():
    def matrix(values, ends=([0, 1], [1, 2])):
        return sparse.csr_array((values, ends), shape=(4, 4))

    graph = mosp.from_scipy([matrix([0, 2]), matrix([0.5, 0]).tocsc()])
    assert (graph.num_nodes, rows(mosp.solve(graph, 0, 2))) == (4, [(2, 0.5)])
    with pytest.raises(mosp.InputError, match=r"entry \(1, 2\)"):
        mosp.from_scipy([matrix([1, 2]), matrix([1], ([0], [1]))])


def test_pandas_columns_and_index_levels():
    frame = pd.DataFrame({"u": ["NA", "b"], "v": ["b", "c"], "km": [1, 2], "h": ["0.5", "0.25"]})
    for each in (frame, frame.set_index(["u", "v"]), frame.convert_dtypes()):
        front = mosp.solve(mosp.from_pandas(each, "u", "v", ["km", "h"]), "NA", "c")
        assert (rows(front), front.edges) == ([(3, 0.75)], [[0, 1]])
    bounds = pd.Series({"h": 0.75, "km": 3})
    assert (
        len(mosp.solve(mosp.from_pandas(frame, "u", "v", ["km", "h"]), "NA", "c", max_costs=bounds))
        == 1
    )
    with pytest.raises(mosp.InputError, match="no column 'time'; it has 'u'"):
        mosp.from_pandas(frame, "u", "v", ["time"])
    with pytest.raises(mosp.InputError, match=r"row 1 \(edge 'b' -> 'c'\): cost 'km'"):
        mosp.from_pandas(frame.assign(km=pd.array([1, None])), "u", "v", ["km"])
