"""Queries on maps that are large enough for guided sums, and short ones on open ground."""

import functools
import math
import warnings

import numpy as np
import pytest

import mosp_mvh as mosp
from support import below, pareto, rows, true_eps

SIDE = 330
ENDS = (40, 30), (250, 280)


def blots(seed, count, reach):
    """A layer that is 0 but for some round hills."""
    random, layer = np.random.default_rng(seed), np.zeros((SIDE, SIDE))
    down, across = np.indices(layer.shape)
    for row, column in random.integers(0, SIDE, (count, 2)):
        layer += np.maximum(reach - np.hypot(down - row, across - column), 0)
    return layer.round()


@functools.cache
def solved(name):
    """A map, and its front by a named algorithm."""
    layers = {
        "hills": lambda: {"elevation": blots(1, 60, 45)},
        "open ground": lambda: {"costs": {"risk": blots(2, 45, 24) // 4}},
    }[name]()
    graph = mosp.from_raster(**layers, decimals=1, cell_size=10)
    return graph, mosp.solve(graph, *ENDS, algorithm="namoa-dr")


def check_routes(front):
    assert rows(front) == pareto(rows(front))
    for path in front.paths:
        assert (path[0], path[-1], len(set(path))) == (*ENDS, len(path))


MAPS = pytest.mark.parametrize("name", ["hills", "open ground"])


@MAPS
@pytest.mark.parametrize("eps", [0.05, 0.01, 0.002])
def test_a_cover_is_proven_and_the_same_for_any_workers(name, eps):
    graph, exact = solved(name)
    front, threaded = (mosp.solve(graph, *ENDS, eps=eps, workers=it) for it in (1, 3))
    assert {"hills": "sums", "open ground": "region"}[name] in front.stats.course
    assert true_eps(front.costs, exact.costs) <= front.eps + 1e-12 <= eps + 2e-12
    assert (rows(front), front.paths) == (rows(threaded), threaded.paths)
    check_routes(front)


@MAPS
def test_five_routes_are_nearly_the_best_five_and_say_so(name):
    graph, exact = solved(name)
    front = mosp.solve(graph, *ENDS, max_solutions=5)
    true = true_eps(front.costs, exact.costs)
    assert true <= 1.25 * exact.select(5).eps + 0.01
    assert true - 1e-12 <= front.eps <= 2 * true + 0.05
    check_routes(front)


@MAPS
@pytest.mark.parametrize("share", [0.2, 0.5, 0.8])
def test_the_least_route_within_a_budget(name, share):
    graph, exact = solved(name)
    bounds = [math.inf, np.quantile(exact.costs[:, 1], share)]
    front = mosp.solve(graph, *ENDS, minimize="length", max_costs=bounds)
    assert rows(front) == [next(cost for cost in rows(exact) if below(cost, bounds))]


@MAPS
@pytest.mark.parametrize("options", [{"eps": 0.002}, {"anytime": True}], ids=str)
def test_a_stopped_search_holds_a_spread_and_an_honest_eps(name, options):
    (graph, exact), spreads = solved(name), 0
    for megabytes in (3, 5, 7, 9, 12, 16):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", mosp.IncompleteFrontWarning)
            front = mosp.solve(graph, *ENDS, memory_limit=megabytes << 20, workers=1, **options)
        check_routes(front)
        assert front.eps == math.inf or true_eps(front.costs, exact.costs) <= front.eps + 1e-12
        spreads += not front.complete and len(front) > 2 and front.eps < 0.3
    assert spreads > 0


def test_a_fine_cover_that_is_stopped_has_proven_a_coarse_one():
    graph, ends = mosp.generators.grid(45, 45, objectives=3, seed=1), (0, 2024)
    with pytest.warns(mosp.IncompleteFrontWarning):
        front = mosp.solve(graph, *ends, eps=0.01, memory_limit=4 << 20, workers=1)
    assert true_eps(front.costs, mosp.solve(graph, *ends).costs) <= front.eps < 0.15


@pytest.mark.parametrize("options", [{"eps": 0.05}, {"max_solutions": 5}], ids=str)
def test_the_hollow_between_two_doors_takes_few_labels(options):
    risk = 1 + blots(3, 60, 30) // 10
    risk[:, 165], risk[164:167, 165], risk[300:303, 165] = np.nan, 1000, 1
    graph, ends = mosp.from_raster({"risk": risk}, decimals=1), ((165, 90), (165, 240))
    front, exact = (
        mosp.solve(graph, *ends, **options),
        mosp.solve(graph, *ends, algorithm="namoa-dr"),
    )
    assert true_eps(front.costs, exact.costs) <= front.eps + 1e-12
    assert front.stats.expanded < 20_000


@pytest.mark.parametrize("near_goal", [False, True])
def test_a_long_search_begins_at_the_end_that_has_the_trade_offs(near_goal):
    tails, heads, costs = mosp.generators.grid(60, 60, objectives=3, seed=1).to_arrays()
    differ = (tails >= 1800) == near_goal
    graph = mosp.Graph(tails, heads, np.where(differ[:, None], costs, costs[:, :1]))
    front = mosp.solve(graph, 0, 3599)
    assert ("backward" in front.stats.course) == near_goal
    assert rows(front) == rows(mosp.solve(graph, 0, 3599, algorithm="namoa-dr"))
    cover = mosp.solve(graph, 0, 3599, eps=0.05)
    assert ("backward" in cover.stats.course) == near_goal
    assert true_eps(cover.costs, front.costs) <= 0.05 + 1e-12


def test_a_few_routes_are_not_called_exact_where_floats_cannot_tell_costs_apart():
    graph = mosp.Graph([0] * 3, [1] * 3, [[2**60 + i, 2**60 - i] for i in range(3)])
    assert 0 < mosp.solve(graph, 0, 1, max_solutions=2).eps < 1e-12


QUESTIONS = [{}, {"eps": 0.05}, {"max_solutions": 3}, {"minimize": "risk"}, {"minimize": "length"}]


@pytest.mark.parametrize("options", QUESTIONS, ids=str)
@pytest.mark.parametrize("ends", [((300, 300), (305, 305)), ((296, 296), (301, 301))])
def test_a_short_query_does_not_cross_the_open_ground(ends, options):
    risk = np.zeros((600, 600))
    risk[295:303, 295:303] = np.random.default_rng(0).integers(1, 9, (8, 8))
    graph = mosp.from_raster({"risk": risk})
    front = mosp.solve(graph, *ends, **options)
    exact = mosp.solve(graph, *ends, algorithm="namoa-dr")
    assert front.stats.heuristic_size < 5000
    if "minimize" in options:
        assert rows(front) == [rows(exact)[0 if options["minimize"] == "length" else -1]]
    else:
        assert true_eps(front.costs, exact.costs) <= front.eps + 1e-12


def hillside(side, roughness, seed=0):
    """Ground that rises with the row, and has a few holes."""
    random = np.random.default_rng(seed)
    heights = 0.5 * np.indices((side, side))[0] + roughness * random.random((side, side))
    return np.where(random.random((side, side)) < 0.02, np.nan, heights)


@pytest.mark.parametrize("options", [{}, {"max_solutions": 3}, {"minimize": "climb"}], ids=str)
@pytest.mark.parametrize("goal", [(308, 304), (292, 304), (300, 310)], ids=["up", "down", "along"])
@pytest.mark.parametrize(("roughness", "most"), [(0, 40_000), (2, 5000)])
def test_a_short_query_does_not_cross_the_hillside(roughness, most, goal, options):
    graph = mosp.from_raster(elevation=hillside(600, roughness))
    assert mosp.solve(graph, (300, 300), goal, **options).stats.heuristic_size < most


@pytest.mark.parametrize("decimals", [None, 0, 1])
@pytest.mark.parametrize("seed", range(12))
def test_climb_gives_the_fronts_of_the_same_edges_stored(seed, decimals):
    heights = hillside(45, seed % 4, seed)
    raster = mosp.from_raster(elevation=heights, decimals=decimals, neighbors=[4, 8][seed % 2])
    stored = mosp.Graph(*raster.to_arrays())
    for ends in np.random.default_rng(seed).choice(np.argwhere(heights >= 0), (4, 2)).tolist():
        cells = [tuple(end) for end in ends]
        exact = mosp.solve(stored, *cells, algorithm="namoa-dr").costs
        middle = exact[len(exact) // 2]
        assert mosp.solve(raster, *cells).costs == pytest.approx(exact)
        assert mosp.solve(raster, *cells, minimize="climb").costs[0] == pytest.approx(exact[-1])
        within = mosp.solve(raster, *cells, minimize="length", max_costs={"climb": middle[1]})
        assert within.costs[0] == pytest.approx(middle)
        cover = mosp.solve(raster, *cells, eps=0.05)
        assert true_eps(cover.costs, exact) <= cover.eps + 1e-12


def test_max_costs_keep_a_search_from_following_a_river():
    risk = np.zeros((600, 600))
    risk[:, 300:303] = 1
    graph = mosp.from_raster({"risk": risk})
    front = mosp.solve(graph, (200, 298), (200, 304), max_costs={"length": 20})
    assert (rows(front), front.stats.heuristic_size < 5000) == ([(6, 3)], True)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("k", [1, 2, 3, 5, 30])
def test_a_few_routes_of_three_objectives_are_nearly_the_best(seed, k):
    graph = mosp.generators.grid(36, 36, objectives=3, seed=seed)
    ends = 0, graph.num_nodes - 1
    exact = mosp.solve(graph, *ends, algorithm="namoa-dr")
    front = mosp.solve(graph, *ends, max_solutions=k)
    true = true_eps(front.costs, exact.costs)
    assert front.stats.expanded < exact.stats.expanded / 4
    assert len(front) <= k
    assert true <= 1.25 * exact.select(k).eps + 0.01
    assert true - 1e-12 <= front.eps <= 2 * true + 0.05


def test_an_objective_that_the_first_path_has_none_of_keeps_its_costs_within_a_bound():
    """The bound on "rough" shuts out the only way that is free of toll."""
    tails, heads, costs = mosp.generators.grid(150, 150, objectives=3, seed=1).to_arrays()
    costs = np.column_stack([costs[:, :2], np.ones(len(costs), int), costs[:, 2]])
    start, goal, detour = 50 * 151, 86 * 151, 150 * 150
    graph = mosp.Graph(
        [*tails, start, detour],
        [*heads, detour, goal],
        np.vstack([costs, [[1, 900, 0, 900]] * 2]),
        objectives=["length", "time", "toll", "rough"],
    )
    front, exact = (
        mosp.solve(graph, start, goal, max_costs={"rough": 320}, algorithm=it)
        for it in ("auto", "namoa-dr")
    )
    assert "region" in front.stats.course
    assert rows(front) == rows(exact)
