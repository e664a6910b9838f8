"""`with_costs` and `without`, against graphs that are built anew."""

import math
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import shapely
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import mosp_mvh as mosp
from support import rows
from walks import Rules, arcs_of


@given(st.integers(0, 2**32))
def test_a_changed_graph_is_the_one_built_anew(seed):
    random = np.random.default_rng(seed)
    nodes, directed = random.integers(2, 9), bool(random.integers(2))
    tails, heads = random.integers(0, nodes, (2, 3 * nodes))

    def column():
        values = random.integers(0, 9, len(tails)) * random.choice([1, 1, 0.1, 2**0.5]).item()
        return np.where(random.random(len(tails)) < random.choice([0, 0.1]), np.inf, values)

    costs = {"a": column(), "b": column()}
    graph = first = mosp.Graph(tails, heads, costs, nodes=range(nodes), directed=directed)
    before, closed = first.to_arrays()[2], np.isinf(costs["a"] + costs["b"])
    graph = mosp.prepare(graph) if random.integers(2) else graph
    for _ in range(3):
        new = {name: column() for name in "abc" if random.random() < 0.4}
        edges, node = random.integers(0, len(tails), 1), random.integers(0, 3 * nodes)
        changed = graph.with_costs(new).without(edges, [node] if node < nodes else [])
        assert type(changed) is type(graph)
        graph, costs = changed, costs | new
        closed |= np.isinf(sum(costs.values())) | (tails == node) | (heads == node)
        closed[edges] = True
    costs = {name: np.where(closed, np.inf, it) for name, it in costs.items()}
    anew = mosp.Graph(tails, heads, costs, nodes=range(nodes), directed=directed)
    copy = pickle.loads(pickle.dumps(graph))
    assert (copy.objectives, copy.fingerprint) == (anew.objectives, graph.fingerprint)
    assert copy.to_arrays()[2] == pytest.approx(anew.to_arrays()[2])
    for goal in range(nodes):
        assert mosp.solve(graph, 0, goal).costs == pytest.approx(mosp.solve(anew, 0, goal).costs)
    assert first.to_arrays()[2].tolist() == before.tolist()


def test_a_prepared_road_network_stays_exact_under_very_different_costs():
    graph, random = mosp.generators.road(1500, objectives=2), np.random.default_rng(0)
    new = {name: random.integers(0, 50, graph.num_edges) for name in ["c1", "toll"]}
    closed = random.integers(0, graph.num_edges, 100)
    plain, prepared = (it.with_costs(new).without(closed) for it in (graph, mosp.prepare(graph)))
    assert prepared.contracted > 1000
    for ends in random.integers(0, 1500, (15, 2)).tolist():
        assert rows(mosp.solve(prepared, *ends)) == rows(
            mosp.solve(plain, *ends, algorithm="namoa-dr")
        )


def test_edges_are_named_as_a_front_names_them():
    G = nx.MultiGraph()
    G.add_edges_from([("a", "b", {"km": 1}), ("a", "b", {"km": 2}), ("b", "c", {"km": 4})])
    graph = mosp.from_networkx(G, "km")
    taken = mosp.solve(graph, "c", "a").edges[0]
    assert mosp.solve(graph.without(taken[1:]), "a", "c").edges == [[("a", "b", 1), ("b", "c", 0)]]
    assert not mosp.solve(graph.without([("b", "a")]), "a", "c")
    shuffled = pd.Series([7, 8, 9], pd.MultiIndex.from_tuples(list(G.edges)[::-1]))
    assert graph.with_costs({"km": shuffled}).to_arrays()[2].tolist() == [[9], [8], [7]]


def test_a_row_that_makes_two_edges_is_one_edge_to_the_user(write):
    graph = mosp.read_csv(write("from_node_id,to_node_id,directed,km\n1,2,0,5\n2,3,1,7\n"))
    changed = graph.with_costs({"km": [1, 2]})
    assert (rows(mosp.solve(changed, 2, 1)), rows(mosp.solve(changed, 1, 3))) == ([(1,)], [(3,)])
    assert not any(mosp.solve(graph.without([0]), *ends) for ends in [(1, 2), (2, 1)])


def test_a_change_to_one_edge_keeps_the_tolerance_of_float32():
    singles = np.float32([0.44932246, 0.59905034, 1.0483729, 1 / 7])
    graph = mosp.Graph([0, 1, 0, 3], [1, 2, 2, 4], {"a": singles, "b": [3, 3, 1, 0]})
    assert mosp.solve(graph.with_costs({"a": {3: singles[3]}}), 0, 2).paths == [[0, 2]]


def test_new_costs_may_be_negative_missing_or_rounded():
    graph = mosp.Graph(
        [0, 1, 0], [1, 2, 2], {"km": [1, 1, 5], "kwh": [-1, 2, 0]}, allow_negative=True
    )
    assert rows(mosp.solve(graph.with_costs({"kwh": [1, 1, -4]}), 0, 2)) == [(2, 2), (5, -4)]
    assert rows(mosp.solve(graph.with_costs({"kwh": [1, 1, 9]}), 0, 2)) == [(2, 2)]
    changed = graph.with_costs({"km": [1.26, 1, None]}, missing="close", decimals=1)
    assert rows(mosp.solve(changed, 0, 2)) == [(2.3, 1)]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda g: g.with_costs({"c1": [1]}), "'c1' must have 2 values, one for each edge, not 1"),
        (lambda g: g.with_costs({"c1": np.ones((2, 2))}), r"not the shape \(2, 2\)"),
        (lambda g: g.with_costs({"c1": 3}), "must have 2 values"),
        (lambda g: g.with_costs([1, 2]), "takes a dict"),
        (lambda g: g.with_costs({"x": [1, -1]}), r"edge 1 \('b' -> 'c'\): cost 'x' is -1"),
        (lambda g: g.with_costs({"x": [1, math.nan]}), "edge 1.*missing"),
        (lambda g: g.with_costs({"x": [2**62, 2**62]}), "63 bits in objective 'x'"),
        (lambda g: g.with_costs({f"x{i}": [1, 1] for i in range(32)}), "1 to 32 objectives"),
        (lambda g: g.without([2]), "no edge 2"),
        (lambda g: g.without([-1]), "no edge -1"),
        (lambda g: g.without([("a", "c")]), r"no edge \('a', 'c'\)"),
        (lambda g: g.without(("a", "b")), "one edge or several"),
        (lambda g: g.without(0), r"write \[0\]"),
        (lambda g: g.without([True]), "must have 2 values"),
        (lambda g: g.without(nodes="abc"), "list of nodes"),
        (lambda g: g.without(nodes=["z"]), "node 'z' is not in the graph"),
    ],
)
def test_bad_changes_are_refused(change, message):
    with pytest.raises(mosp.InputError, match=message):
        change(mosp.Graph(["a", "b"], ["b", "c"], [1, 2]))


@given(st.integers(0, 2**32))
def test_a_changed_raster_is_the_one_built_anew_and_keeps_its_rows(seed):
    random = np.random.default_rng(seed)
    shape = {
        "neighbors": random.choice([4, 8, 16]),
        "cut_corners": bool(random.integers(2)),
        "decimals": 0,
    }
    old, new = random.integers(0, 9, (2, 4, 5)).astype(float)
    mask, holes = random.random((2, 4, 5)) < 0.1
    mask[0, 0] = mask[3, 4] = holes[0, 0] = holes[3, 4] = False
    new[holes] = np.nan
    first = mosp.from_raster({"mud": old}, **shape)
    edge = mosp.solve(first, (0, 0), (3, 4)).edges[0][1]
    graph = first.without([edge], mask).with_costs({"mud": new}, decimals=0)
    graph = pickle.loads(pickle.dumps(graph))
    anew = mosp.from_raster({"mud": np.where(mask, np.nan, new)}, **shape)
    closed = tuple(ends[edge] for ends in first.to_arrays()[:2])
    assert [(*it[:2], it[3]) for it in arcs_of(graph)] == [
        (*it[:2], it[3]) for it in arcs_of(anew) if it[:2] != closed
    ]
    assert (graph.num_edges, graph.fingerprint != first.fingerprint) == (first.num_edges, True)
    rules, front = Rules(arcs_of(graph), 2), mosp.solve(graph, (0, 0), (3, 4))
    assert rows(front) == rules.front([(0, 0)], [(3, 4)])
    assert all(rules.cost_of(it.path, it.edges) == it.cost for it in front)


def closed_cells(graph):
    return sorted(set(graph.nodes) - {arc[0] for arc in arcs_of(graph)})


def test_a_raster_is_closed_by_cells_or_by_shapes():
    graph = mosp.from_raster(np.ones((6, 6)), transform=(10, 0, 1000, 0, -10, 2060), crs=32632)
    assert (
        closed_cells(graph.without(nodes=(1, 2)))
        == closed_cells(graph.without(nodes=[(1, 2)]))
        == [(1, 2)]
    )
    assert closed_cells(graph.without(nodes=shapely.box(1010, 2040, 1030, 2050))) == [
        (1, 1),
        (1, 2),
    ]
    assert closed_cells(graph.without(nodes=[shapely.Point(1055, 2005).buffer(1)])) == [(5, 5)]
    fence = graph.without(nodes=shapely.LineString([(990, 1990), (1100, 2100)]))
    assert not mosp.solve(fence, (0, 0), (5, 5))
    assert fence.nearest(1026, 2024) == (4, 3)
    with pytest.raises(mosp.InputError, match=r"start \(3, 2\) cannot be entered"):
        mosp.solve(fence, (3, 2), (5, 5))
    with pytest.raises(mosp.InputError, match="lies on no cell"):
        graph.without(nodes=shapely.Point(9, 45))
    with pytest.raises(
        mosp.InputError, match=r"mask has the shape \(2, 2\), and the raster \(6, 6\)"
    ):
        graph.without(nodes=np.ones((2, 2), bool))


def test_a_new_layer_is_turned_to_face_the_raster():
    layer = xr.DataArray([[1, 1], [5, 5]], {"y": [10.0, 20.0], "x": [10.0, 20.0]}, ("y", "x"))
    graph = mosp.from_raster({"mud": layer}).with_costs({"sand": layer[::-1]})
    assert rows(mosp.solve(graph, (0, 0), (0, 1))) == [(10, 10, 10)]
    for costs, message in [({"length": layer}, "is no layer"), ({"mud": -layer}, "negative at")]:
        with pytest.raises(mosp.InputError, match=message):
            graph.with_costs(costs)


def test_a_series_is_never_read_in_the_wrong_order_without_a_word():
    G = nx.MultiDiGraph([(9, 5, {"km": 1}), (5, 7, {"km": 2}), (9, 7, {"km": 8})])
    table = nx.to_pandas_edgelist(G, edge_key="key").set_index(["source", "target", "key"])
    named, by_rows = (
        mosp.from_networkx(G, "km"),
        mosp.from_pandas(table, "source", "target", ["km"]),
    )
    shuffled = table.sort_index()
    for closed in [
        {"edges": shuffled.km == 1},
        {"edges": shuffled[shuffled.km == 1]},
        {"nodes": pd.Series([False, True], [9, 5])},
    ]:
        assert rows(mosp.solve(named.without(**closed), 9, 7)) == [(8,)]
    assert by_rows.with_costs({"km": table.km}).fingerprint == by_rows.fingerprint
    with pytest.raises(mosp.InputError, match="another order"):
        by_rows.with_costs({"km": shuffled.km})
    with pytest.warns(mosp.InputWarning, match="read by position"):
        named.with_costs({"km": table.reset_index().km.sort_values()})
    with pytest.raises(mosp.InputError, match="in which order"):
        named.without(nodes=np.array([False, True, False]))
    with pytest.raises(mosp.InputError, match="geometry only as the nodes= of a raster"):
        named.without(nodes=shapely.Point(0, 0))
    with pytest.warns(mosp.InputWarning, match="did you mean 'km'"):
        named.with_costs({"Kms": [1, 2, 3]})
