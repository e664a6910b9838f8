"""Turn costs: listed, by angle, on rasters, and from a file."""

import math
import pickle

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mosp_mvh as mosp
from support import rows
from walks import Rules, arcs_of

SQUARE = {"a": (0, 0), "b": (1, 0), "c": (1, 1), "d": (0, 1), "e": (2, 0), "f": (1, -1)}


def block(kind=nx.MultiDiGraph, **attributes):
    """A square a b c d, and spurs from b: straight on to e, and to the right to f."""
    G = kind(**attributes)
    G.add_nodes_from((node, {"x": x, "y": y}) for node, (x, y) in SQUARE.items())
    for u, v in ["ab", "bc", "cd", "da", "be", "bf"]:
        G.add_edges_from([(u, v), (v, u)][: 1 + G.is_directed()], km=1)
    return G


def angles_along(graph, *path):
    """The degrees to the left and to the right."""
    turned = graph.with_turns(
        by_angle={"left": lambda a: a.clip(0), "right": lambda a: (-a).clip(0)}
    )
    return mosp.solve(turned, path[0], path[-1], via=path[1:-1], minimize=turned.objectives[0])[
        0
    ].cost[-2:]


@pytest.mark.parametrize("kind", [nx.MultiDiGraph, nx.Graph])
def test_left_is_positive(kind):
    graph = mosp.from_networkx(block(kind), "km")
    found = [angles_along(graph, *path) for path in ["abc", "abe", "abf", "aba", "cba"]]
    assert found == [(90, 0), (0, 0), (0, 90), (180, 0), (0, 90)]


def test_angles_follow_shapes_and_are_those_on_the_ground():
    G = block(nx.Graph)
    G.edges["a", "b"]["geometry"] = "LINESTRING (1 0, 1 0, 0.5 0.5, 0 0)"
    graph = mosp.from_networkx(G, "km")
    assert (angles_along(graph, *"abe"), angles_along(graph, *"eba")) == ((45, 0), (0, 45))
    north = nx.DiGraph(crs="EPSG:4326")
    north.add_nodes_from(
        enumerate({"x": x, "y": y} for x, y in [(179.99, 60), (-180, 60), (-179.98, 60.01)])
    )
    nx.add_path(north, range(3), km=1)
    assert angles_along(mosp.from_networkx(north, "km"), 0, 1, 2) == pytest.approx((45, 0))


def test_a_forbidden_turn_sends_a_route_round_the_block():
    graph = mosp.from_networkx(block(), "km").with_turns({("e", "b", "f"): None}, u_turns=False)
    route = mosp.solve(graph.with_turns({("e", "b", "a"): None}), "e", "f")[0]
    assert (route.path, route.edges[:2]) == (list("ebcdabf"), [("e", "b", 0), ("b", "c", 0)])
    front = mosp.solve(mosp.prepare(graph), "e", "f")
    assert len(front.to_geodataframe().geometry[0].coords) == 7
    assert (graph.nodes, graph.num_edges, graph.nearest(2, 0.1)) == (list(SQUARE), 12, "e")


@pytest.mark.parametrize("edge", [1, 0.5, 2**0.5, None])
@pytest.mark.parametrize("turn", [3, 0.125, 1 / 3, math.pi, 1e-7, 1e6])
def test_turns_are_not_lost_in_the_steps_of_the_edges(edge, turn):
    costs = np.random.default_rng(0).random(3) if edge is None else np.array([edge, 2 * edge, edge])
    graph = mosp.Graph([0, 1, 2], [1, 2, 3], costs).with_turns({(0, 1, 2): {"c1": turn}})
    assert mosp.solve(graph, 0, 3).costs[0, 0] == pytest.approx(costs.sum() + turn, rel=1e-12)
    assert graph.to_arrays()[2][:, 0].tolist() == costs.tolist()
    assert len(mosp.solve(graph, 0, 3, max_costs=[costs.sum() + turn])) == 1


def test_a_dear_turn_does_not_round_the_edges_away():
    graph = mosp.Graph([0, 1, 0], [1, 2, 2], [2**0.5, 3**0.5, math.pi], directed=False)
    with pytest.warns(mosp.InputWarning, match="other costs are rounded"):
        blurred = graph.with_turns({(2, 1, 0): {"c1": 1e11}})
    assert mosp.solve(blurred, 0, 2).costs[0, 0] == pytest.approx(math.pi)
    with pytest.raises(mosp.InputError, match="give it the cost inf"):
        graph.with_turns({(2, 1, 0): {"c1": 1e18}})
    whole = mosp.Graph([0, 1], [1, 2], [1, 2], directed=False)
    assert rows(mosp.solve(whole.with_turns({(2, 1, 0): {"c1": math.pi * 1e15}}), 0, 2)) == [(3,)]


def test_a_graph_with_turns_is_stored_and_changed_as_any_other(tmp_path):
    plain = mosp.from_networkx(block(), "km")
    graph = plain.with_turns(by_angle={"bends": np.abs, "km": lambda a: a == 180})
    copy = pickle.loads(pickle.dumps(mosp.prepare(graph)))
    assert (
        copy.fingerprint
        == graph.fingerprint
        != plain.with_turns(by_angle={"bends": np.abs}).fingerprint
    )
    copy.save(tmp_path / "g.prep")
    loaded = mosp.PreparedGraph.load(tmp_path / "g.prep", graph)
    changed = loaded.with_costs({"km": {("a", "b"): 9}, "bends": np.ones(12, int)})
    assert rows(mosp.solve(changed, "a", "e")) == [(4, 274), (10, 2)]
    assert isinstance(mosp.prepare(plain).with_turns(u_turns=False), mosp.PreparedGraph)
    heuristic = pickle.loads(pickle.dumps(mosp.apex_mvh(graph, "e", 0.1)))
    assert rows(mosp.solve(graph, "d", "e", heuristic=heuristic)) == [(3, 90)]
    with pytest.raises(mosp.HeuristicError, match="with turns"):
        mosp.Heuristic.from_dict(graph, "e", {})
    with pytest.raises(mosp.InputError, match="DIMACS cannot record turns"):
        mosp.write_dimacs(graph, tmp_path / "g.gr")


@given(st.integers(0, 2**32))
def test_bends_on_a_raster_against_brute_force(seed):
    random = np.random.default_rng(seed)
    heights = np.where(random.random((3, 4)) < 0.15, np.nan, random.integers(0, 4, (3, 4)))
    heights[0, 0] = heights[2, 3] = 1
    shape = {"neighbors": random.choice([4, 8, 16]), "cut_corners": bool(random.integers(2))}
    steps = {"up": lambda _, rise: np.where(rise > 2, np.inf, 1)}
    plain = mosp.from_raster(
        elevation=heights,
        cell_size=(3, 4),
        decimals=0,
        steps=steps,
        objectives=["length", "climb"],
        **shape,
    )
    sharpest, u_turns = random.choice([90, 180]), bool(random.integers(2))
    arcs = arcs_of(plain)
    turns = [
        (a[0], a[1], b[1]) for a in arcs for b in arcs if a[1] == b[0] and random.random() < 0.1
    ]
    listed = {turn: None if random.random() < 0.5 else {"length": 0.5} for turn in turns}

    def bend(angle):
        return np.where(np.abs(angle) > sharpest, np.inf, np.ceil(np.abs(angle) / 60) + (angle > 0))

    def turn(u, v, w):
        before, after = (complex(4 * (b[1] - a[1]), 3 * (a[0] - b[0])) for a, b in [(u, v), (v, w)])
        cost = float(bend(180 if u == w else round(np.angle(after / before, deg=True), 6)))
        own = listed.get((u, v, w), {"length": 0})
        return (
            None
            if own is None or cost == math.inf or (u == w and not u_turns)
            else [own["length"], 0, cost]
        )

    graph = plain.with_turns(listed, by_angle={"bends": bend}, u_turns=u_turns)
    rules = Rules([(*arc[:3], [*arc[3], 0]) for arc in arcs], 3, turn)
    rules.via = [arcs[random.integers(len(arcs))][0]] if arcs and random.random() < 0.4 else []
    front = mosp.solve(pickle.loads(pickle.dumps(graph)), (0, 0), (2, 3), via=rules.via)
    assert rows(front) == rules.front([(0, 0)], [(2, 3)])
    assert all(rules.cost_of(it.path, it.edges) == it.cost for it in front)


def test_bends_on_a_map_with_float_costs():
    land = np.random.default_rng(0).random((40, 40)) + 1
    place = {"transform": (0.001, 0, 10, 0, -0.001, 60), "crs": "EPSG:4326"}
    plain = mosp.from_raster({"build": land}, objectives=["build"], **place)
    assert angles_along(plain, (5, 5), (5, 6), (4, 7)) == pytest.approx((63.4, 0), abs=0.1)
    graph = plain.with_turns(by_angle={"build": lambda angle: 25.5 * (angle != 0)})
    route = mosp.solve(graph, (0, 0), (39, 25))[0]
    bends = np.diff(route.path, 2, axis=0).any(axis=1).sum()
    assert route.cost[0] == pytest.approx(
        plain.to_arrays()[2][route.edges].sum() + 25.5 * bends, rel=1e-11
    )
    assert (
        0
        < bends
        < np.diff(mosp.solve(plain, (0, 0), (39, 25)).paths[0], 2, axis=0).any(axis=1).sum()
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"turns": {("a", "b", "d"): None}}, r"\('a', 'b', 'd'\).*no edge leads from 'b' to 'd'"),
        ({"turns": {("a", "b", "z"): None}}, "node 'z' is not in the graph"),
        ({"turns": {("a", "b"): None}}, "three nodes"),
        ({"turns": [("a", "b", "c")]}, "must be a dict"),
        ({"turns": {("a", "b", "c"): 3}}, "dict of costs by objective"),
        ({"turns": {("a", "b", "c"): {"km": -1}}}, "cost 'km' is -1.*negative"),
        ({"turns": {("a", "b", "c"): {"km": 1e30}}}, "63 bits"),
        ({"by_angle": np.abs}, "dict from an objective"),
        ({"by_angle": {"km": lambda a: a}}, "gives -90 at -90 degrees"),
        ({"by_angle": {"km": lambda a: a[:2]}}, "a number for each"),
        ({"by_angle": {"km": lambda a: 1 if a > 0 else 0}}, "numpy.where"),
        ({"u_turns": "no"}, "True or False"),
    ],
)
def test_bad_turns_are_refused(arguments, message):
    with pytest.raises(mosp.InputError, match=message):
        mosp.from_networkx(block(), "km").with_turns(**arguments)


def test_a_hub_with_too_many_turns_is_named():
    leaves = [f"n{i}" for i in range(30_000)]
    graph = mosp.Graph(["hub"] * len(leaves), leaves, [1] * len(leaves), directed=False)
    with pytest.raises(mosp.InputError, match="node 'hub' would get 900,030,000"):
        graph.with_turns({("n1", "hub", "n2"): None})


def test_angles_need_coordinates():
    with pytest.raises(mosp.InputError, match="needs coordinates"):
        mosp.Graph([0], [1], [1]).with_turns(by_angle={"c1": np.abs})
    G = block()
    del G.nodes["d"]["x"]
    with pytest.raises(mosp.InputError, match="node 'd' has none"):
        mosp.from_networkx(G, "km").with_turns(by_angle={"km": np.abs})


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("from,via,to\na,b,c\n", {("a", "b", "c"): None}),
        ("a b c\n", {("a", "b", "c"): None}),
        ("KM;To Node;Via Node;From Node\r\n0,5;c;b;a\r\n", {("a", "b", "c"): {"km": 0.5}}),
        (
            "u,v,w,km\na,b,c,2\na,b,e,Infinity\na,b,f,inf\n",
            {(*"abc",): {"km": 2}, (*"abe",): None, (*"abf",): None},
        ),
    ],
)
def test_a_table_of_turns(text, expected, write):
    assert mosp.read_turns(write(text), mosp.from_networkx(block(), "km")) == expected


@pytest.mark.parametrize(
    ("column", "cell", "expected", "message"),
    [
        ("km", "n/a", None, "line 2: this turn has no cost, so it is forbidden"),
        ("remarks", "checked", None, "'remarks' has no numbers, and is ignored"),
        ("waits", "2", {"waits": 2}, "'waits' is no objective of the graph, so it is added"),
    ],
)
def test_a_guess_about_a_table_of_turns_is_said_aloud(column, cell, expected, message, write):
    path = write(f"from,via,to,{column}\na,b,c,{cell}\n")
    with pytest.warns(mosp.InputWarning, match=message):
        assert mosp.read_turns(path, mosp.from_networkx(block(), "km")) == {(*"abc",): expected}


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("a,b,c,1\na,b,d,1", "line 3.*no edge leads from 'b' to 'd'"),
        ("a,b,z,1", "line 2.*'z' is not in the graph"),
        ("a,b,c,-1", "line 2.*negative"),
        ("a,b,c,1\na,b,e,no", "line 3.*is not a number"),
        ("a,b,c,1\na,b,c,2", "line 3.*earlier row"),
    ],
)
def test_a_bad_table_of_turns_names_the_line(rows, message, write):
    with pytest.raises(mosp.InputError, match=message):
        mosp.read_turns(write(f"from,via,to,km\n{rows}\n"), mosp.from_networkx(block(), "km"))
