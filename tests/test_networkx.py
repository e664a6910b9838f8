"""Objectives of networkx graphs: functions, closed edges and absent attributes."""

import networkx as nx
import pytest

import mosp_mvh as mosp
from support import rows


def triangle(**direct):
    G = nx.DiGraph()
    G.add_edge(0, 2, km=1, **direct)
    nx.add_path(G, [0, 1, 2], km=2, toll=1)
    return G


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
def test_a_function_of_the_ends_is_asked_in_both_directions(kind):
    G = kind([(1, 2, {"km": 4})])
    graph = mosp.from_networkx(G, [lambda u, v, d: max(0, v - u), "km"])
    up, down = mosp.solve(graph, 1, 2), mosp.solve(graph, 2, 1)
    assert (rows(up), rows(down)) == ([(1, 4)], [(0, 4)])
    assert down.edges[0] == [(2, 1, 0) if G.is_multigraph() else (2, 1)]
    level = mosp.from_networkx(G, [lambda u, v, d: 0.1 * u + 0.7 + 0.1 * v])
    assert (level.directed, level.num_edges) == (False, 1)


def test_none_from_a_function_closes_the_edge():
    graph = mosp.from_networkx(triangle(), {"km": "km", "toll": lambda d: d.get("toll")})
    assert (rows(front := mosp.solve(graph, 0, 2)), front.costs.dtype.kind) == ([(4, 2)], "i")
    one_way = mosp.from_networkx(nx.Graph([(1, 2)]), [lambda u, v, d: 1 if u > v else None])
    assert (rows(mosp.solve(one_way, 1, 2)), rows(mosp.solve(one_way, 2, 1))) == ([], [(1,)])


@pytest.mark.parametrize("error", [KeyError, IndexError, AttributeError, StopIteration, OSError])
def test_an_objective_that_raises_is_named_with_its_edge(error):
    def risk(u, v, data):
        if u == 1:
            raise error("x")
        return 1

    with pytest.raises(mosp.InputError, match=r"edge \(1, 2\).*objective 'risk' raised") as caught:
        mosp.from_networkx(triangle(), ["km", risk])
    assert isinstance(caught.value.__cause__, error)


@pytest.mark.parametrize("direct", [{}, {"toll": None}, {"toll": float("nan")}])
def test_missing_costs(direct):
    def front(**options):
        graph = mosp.from_networkx(triangle(**direct), ["km", "toll"], **options)
        return rows(mosp.solve(graph, 0, 2))

    with pytest.raises(mosp.InputError, match=r"edge \(0, 2\).*missing="):
        front()
    assert front(missing="close") == [(4, 2)]
    assert front(missing=0) == [(1, 0)]
    assert front(missing={"toll": 5}) == [(1, 5), (4, 2)]


def test_an_attribute_that_no_edge_has_is_not_filled_in_silence():
    with pytest.warns(mosp.InputWarning, match="no attribute 'tol'; it has 'km'"):
        mosp.from_networkx(triangle(), ["km", "tol"], missing=0)


def test_a_closed_edge_needs_no_other_cost():
    graph = mosp.from_networkx(triangle(), ["toll", lambda d: d["km"] if d["km"] > 1 else None])
    assert rows(mosp.solve(graph, 0, 2)) == [(2, 4)]


def test_negative_costs_need_to_be_allowed():
    with pytest.raises(mosp.InputError, match="negative"):
        mosp.from_networkx(triangle(toll=-3), ["km", "toll"])
    graph = mosp.from_networkx(triangle(toll=-3), ["km", "toll"], allow_negative=True)
    assert rows(mosp.solve(graph, 0, 2)) == [(1, -3)]
