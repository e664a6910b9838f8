"""`alternatives`: its promises against the exact front, with overlaps that are measured here."""

import itertools
import math

import numpy as np
import pytest
from scipy import ndimage

import mosp_mvh as mosp
from support import check_paths, pareto, rows, true_eps

# Small maps then take the steps of large ones: with guided sums, or on a copy of their region.
EAGER = "first_labels=1,set_up=0,set_up_per_node=0,"
COURSES = {"plain": "set_up=inf", "sums": EAGER + "guided_from=0,copied_whole=0", "region": EAGER}


def hills(seed):
    noise = np.random.default_rng(seed).random((60, 60))
    return mosp.from_raster(
        elevation=(3000 * ndimage.gaussian_filter(noise, 3)).round(), cell_size=30, decimals=0
    )


def overlap(graph, costs, route, other):
    if isinstance(route.start, tuple):
        away = np.linalg.norm(np.array(route.path)[:, None] - np.array(other.path), axis=2).min(
            axis=1
        )
        near = away <= 0.02 * math.dist(route.start, route.goal)
        shared = near[1:] | near[:-1]
    else:
        shared = np.isin(route.edges, other.edges)
    return costs[route.edges, 0][shared].sum() / route.cost[0]


@pytest.mark.parametrize("course", COURSES)
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", ["roads", "hills", "bounded"])
def test_the_promises_are_kept(kind, seed, course, monkeypatch):
    graph = hills(seed) if kind == "hills" else mosp.generators.grid(14, objectives=3, seed=seed)
    ends = [(2, 3), (57, 50)] if kind == "hills" else [0, 195]
    bounds = {"max_detour": {"c1": 0.3, "c3": 0.5}} if kind == "bounded" else {}
    exact, costs = mosp.solve(graph, *ends, **bounds).costs, graph.to_arrays()[2]
    monkeypatch.setenv("MOSP_MVH_TUNING", COURSES[course])
    front = mosp.solve(graph, *ends, alternatives=6, max_overlap=0.5, **bounds)
    assert course in front.stats.course
    check_paths(graph, front)
    assert rows(front) == pareto(rows(front))
    assert (rows(front)[0], len(front) <= 6) == (tuple(exact[0]), True)
    assert true_eps(rows(front), exact) <= front.eps
    assert not bounds or (front.costs[:, [0, 2]] <= [1.3, 1.5] * exact.min(axis=0)[[0, 2]]).all()
    extremes = {0}
    for objective in range(1, exact.shape[1]):
        least = exact[:, objective].min()
        gains = [
            it[:, objective] <= least + 0.02 * (exact[0, objective] - least)
            for it in (front.costs, exact)
        ]
        assert front.costs[gains[0]][0, 0] <= 1.02 * exact[gains[1]][0, 0]
        extremes.add(gains[0].argmax())
    for route, other in itertools.permutations(front, 2):
        assert {route.index, other.index} <= extremes or overlap(
            graph, costs, route, other
        ) <= 0.5 + 1e-9


def parallel(*costs, stem=0):
    """Routes that share only a `stem`, which has that length."""
    return mosp.Graph([0] + [1] * len(costs), [1] + [2] * len(costs), [(stem, 0), *costs])


def test_the_places_go_to_the_routes_that_add_most():
    graph = parallel((10, 1000), (11, 990), (40, 700), (60, 600), (100, 15), (500, 0))
    chosen = [rows(mosp.solve(graph, 0, 2, alternatives=k)) for k in (1, 2, 3, 9)]
    assert chosen[:3] == [[(10, 1000)], [(10, 1000), (100, 15)], [(10, 1000), (60, 600), (100, 15)]]
    # The last saves 15, and is five times as long for it.
    assert chosen[3] == rows(mosp.solve(graph, 0, 2))[:-1]


def test_near_copies_are_left_out_but_the_extremes_are_not():
    graph = parallel((10, 90), (20, 50), (30, 0), stem=100)
    assert rows(mosp.solve(graph, 0, 2, alternatives=5)) == [(110, 90), (130, 0)]
    assert len(mosp.solve(graph, 0, 2, alternatives=5, max_overlap=0.95)) == 3


def test_no_route_one_node_and_a_limit():
    graph = mosp.generators.grid(60, objectives=3)
    assert mosp.solve(graph, 5, 5, alternatives=3).paths == [[5]]
    assert not mosp.solve(graph, 0, 3599, alternatives=3, max_costs={"c1": 1})
    with pytest.warns(mosp.IncompleteFrontWarning, match="may be better routes"):
        assert not mosp.solve(graph, 0, 3599, alternatives=3, time_limit=0).complete


def test_another_corridor_is_taken_although_a_near_copy_dominates_it():
    # The routes by way of 1 share most of their length. The one by way of 3 loses to (120, 50).
    edges = [
        (0, 1, 100, 0),
        (1, 2, 10, 90),
        (1, 2, 20, 50),
        (1, 2, 30, 0),
        (0, 3, 60, 0),
        (3, 2, 62, 52),
    ]
    graph = mosp.Graph(*np.transpose(edges)[:2], np.array(edges)[:, 2:])
    front = mosp.solve(graph, 0, 2, alternatives=5)
    assert rows(front) == [(110, 90), (122, 52), (130, 0)]
    assert 0 < true_eps(rows(front), rows(mosp.solve(graph, 0, 2))) <= front.eps
    assert len(mosp.solve(graph, 0, 2, alternatives=5, max_costs={"c1": 121})) == 2


def test_no_place_goes_to_a_loop():
    """The second route goes round by 2, so as not to turn at 1."""
    costs = [(1, 0), (1, 0), (3, 0), (3, 0), (20, 0)]
    graph = mosp.Graph([0, 1, 1, 2, 0], [1, 3, 2, 1, 3], costs)
    graph = graph.with_turns({(0, 1, 3): {"c2": 9}, (2, 1, 3): {"c2": 4}})
    assert rows(mosp.solve(graph, 0, 3)) == [(2, 9), (8, 4), (20, 0)]
    assert rows(mosp.solve(graph, 0, 3, alternatives=3, max_overlap=1)) == [(2, 9), (20, 0)]
