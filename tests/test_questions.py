"""Covers, a few routes, anytime, budgets, several ends and threads, prepared or not."""

import functools
import json
import math
import multiprocessing
import pickle
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mosp_mvh as mosp
from mosp_mvh import generators
from support import FIXTURES, below, brute_force, check_paths, pareto, queries, rows, true_eps

DIAMONDS, GOAL = generators.diamonds(40), 120
HARD = ["grid-2", "grid-3", "grid-5", "road", "prepared road"]


@functools.cache
def hard(name):
    """A query that outgrows the first try, and its front by a named algorithm."""
    if "road" in name:
        graph = generators.road(6000, objectives=3)
    else:
        objectives = int(name[-1])
        side = {2: 70, 3: 24, 5: 10}[objectives]
        graph = generators.grid(side, side, objectives=objectives)
    ends = 0, graph.num_nodes - 1
    exact = mosp.solve(graph, *ends, algorithm="namoa-dr").costs
    return (mosp.prepare(graph) if "prepared" in name else graph), ends, exact


def check_cover(graph, front, exact):
    check_paths(graph, front)
    assert rows(front) == pareto(rows(front))
    assert true_eps(front.costs, exact) <= front.eps + 1e-12


@given(queries(), st.sampled_from([0, 0.1, 0.5, 3]), st.sampled_from([None, 1, 2]), st.booleans())
def test_front_eps_is_true_however_options_combine(query, eps, most, anytime):
    graph, edges, start, goal = query
    exact = brute_force(edges, start, goal, len(graph.objectives))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "max_solutions=. is too few")
        front = mosp.solve(graph, start, goal, eps=eps, max_solutions=most, anytime=anytime)
    check_cover(graph, front, exact)
    assert (len(front) > 0) == (len(exact) > 0)
    assert len(front) <= most if most else front.eps <= eps


@pytest.mark.parametrize("name", HARD)
@pytest.mark.parametrize("eps", [0.01, 0.1])
def test_a_cover_of_a_hard_front_is_small(name, eps):
    graph, ends, exact = hard(name)
    front = mosp.solve(graph, *ends, eps=eps)
    check_cover(graph, front, exact)
    assert front.eps <= eps
    assert len(front) < len(exact)


@pytest.mark.parametrize("name", HARD)
def test_five_routes_cover_nearly_as_well_as_five_of_the_exact_front(name):
    graph, ends, exact = hard(name)
    front = mosp.solve(graph, *ends, max_solutions=5)
    check_cover(graph, front, exact)
    assert len(front) <= 5
    assert true_eps(front.costs, exact) <= 2 * mosp.solve(graph, *ends).select(5).eps


def test_select_is_optimal_with_two_objectives():
    costs = np.sort(np.random.default_rng(0).choice(np.arange(1, 500), (2, 12), replace=False))
    graph = mosp.Graph([0] * 12, [1] * 12, np.column_stack([costs[0], costs[1, ::-1]]))
    front = mosp.solve(graph, 0, 1)
    for k in (1, 2, 4):
        few = front.select(k)
        best = min(true_eps(choice, front.costs) for choice in combinations(rows(front), k))
        check_cover(graph, few, front.costs)
        assert few.eps == pytest.approx(best)
    assert rows(front.select(12)) == rows(front)
    with pytest.raises(mosp.InputError, match="k must be"):
        front.select(0)


def test_routes_are_spread_where_zeros_make_every_ratio_infinite():
    graph = mosp.Graph([0] * 101, [1] * 101, [[i, 100 - i] for i in range(101)])
    firsts = mosp.solve(graph, 0, 1, max_solutions=5).costs[:, 0]
    assert len(firsts) == 5
    assert np.diff([0, *firsts, 100]).max() < 60


@pytest.mark.parametrize("name", HARD)
def test_anytime_ends_exact(name):
    graph, ends, exact = hard(name)
    front = mosp.solve(graph, *ends, anytime=True)
    assert (front.eps, front.complete) == (0, True)
    assert np.array_equal(front.costs, exact)


def test_a_stopped_anytime_search_covers_the_whole_front():
    graph = generators.grid(40, 40, objectives=3)
    exact = mosp.solve(graph, 0, 1599).costs
    with pytest.warns(mosp.IncompleteFrontWarning, match="covers the exact one within eps"):
        front = mosp.solve(graph, 0, 1599, anytime=True, memory_limit=4 << 20, workers=1)
    check_cover(graph, front, exact)
    assert front.eps < 0.5


@pytest.mark.parametrize("options", [{"eps": 0.05}, {"max_solutions": 5}], ids=str)
def test_a_cover_ends_where_every_path_is_pareto_optimal(options):
    front = mosp.solve(DIAMONDS, 0, GOAL, time_limit=60, **options)
    shares = np.random.default_rng(0).integers(1, 2**40 - 1, 1000)
    assert front.complete
    check_cover(DIAMONDS, front, np.column_stack([shares, 2**40 - 1 - shares]))


def test_a_stopped_exact_search_says_what_to_ask_instead():
    with pytest.warns(mosp.IncompleteFrontWarning, match="anytime=True.*max_solutions.*minimize"):
        front = mosp.solve(DIAMONDS, 0, GOAL, time_limit=0.1)
    assert front.eps > 0
    assert pickle.loads(pickle.dumps(front)).eps == front.eps


def least(exact, weights, bounds):
    within = [cost for cost in exact if below(cost, bounds)]
    key = lambda cost: (sum(w * c for w, c in zip(weights, cost, strict=True)), cost)  # noqa: E731
    return [min(within, key=key)] if within else []


@given(queries(), st.data())
def test_minimize_is_the_least_within_the_bounds(query, data):
    graph, edges, start, goal = query
    exact = brute_force(edges, start, goal, width := len(graph.objectives))
    weights = data.draw(st.lists(st.integers(0, 3), min_size=width, max_size=width).filter(any))
    pool = [st.sampled_from([2**62, 0, *(cost[i] for cost in exact)]) for i in range(width)]
    bounds = [data.draw(it) for it in pool]
    if max(map(max, exact), default=0) > 2**40:  # sums this large would be rounded
        weights = [int(i == np.argmax(weights)) for i in range(width)]
    algorithm = data.draw(st.sampled_from(["auto", "namoa-dr"]))
    front = mosp.solve(graph, start, goal, minimize=weights, max_costs=bounds, algorithm=algorithm)
    assert rows(front) == least(exact, weights, bounds)
    check_paths(graph, front)


@pytest.mark.parametrize("name", HARD)
def test_a_budget_on_a_hard_query(name):
    graph, ends, exact = hard(name)
    exact, last = list(map(tuple, exact.tolist())), len(graph.objectives) - 1
    for share in (0.3, 0.6, 0.9):
        bounds = [*np.quantile(exact, share, axis=0)[:last].astype(int).tolist(), math.inf]
        ask = {"minimize": graph.objectives[last], "max_costs": bounds}
        best = least(exact, [0] * last + [1], bounds)
        assert rows(mosp.solve(graph, *ends, **ask)) == best
        near = mosp.solve(graph, *ends, eps=0.05, **ask)
        check_paths(graph, near)
        assert len(near) == len(best)
        for cost in rows(near):
            assert below(cost, bounds)
            assert cost[last] <= 1.05 * best[0][last]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"max_solutions": 0}, "max_solutions must be"),
        ({"max_solutions": 2.5}, "max_solutions must be"),
        ({"workers": 0}, "workers must be"),
        ({"anytime": 2.0}, "anytime must be"),
        ({"anytime": True, "algorithm": "namoa"}, 'anytime needs "auto"'),
        ({"minimize": "toll"}, "'toll'.*'c1'"),
        ({"minimize": [0, 0]}, "minimize"),
        ({"minimize": [1, -1]}, "minimize"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(mosp.InputError, match=message):
        mosp.solve(DIAMONDS, 0, 3, **options)


@given(queries(), st.data())
def test_several_ends_give_the_front_over_all_pairs(query, data):
    graph, edges, *_ = query
    nodes = st.sets(st.sampled_from(graph.nodes), min_size=1, max_size=3)
    starts, goals, width = data.draw(nodes), data.draw(nodes), len(graph.objectives)
    exact = pareto(c for s, t in product(starts, goals) for c in brute_force(edges, s, t, width))
    algorithm = data.draw(st.sampled_from(["auto", "namoa-dr", "l-namoa-dr-mvh"]))
    front = mosp.solve(graph, list(starts), goals, algorithm=algorithm)
    assert rows(front) == exact
    for solution in front:
        assert (solution.start in starts, solution.goal in goals) == (True, True)
        assert graph.to_arrays()[2][solution.edges].sum(axis=0).tolist() == list(solution.cost)


def test_several_ends_with_zones_floats_and_negative_costs():
    costs = [[0.1, -2], [0.2, 1], [0.3, 5], [0.1, -9], [1.5, -4]]
    graph = mosp.Graph([*"aabzb"], [*"bzccd"], costs, zones=["z"], allow_negative=True)
    assert rows(mosp.solve(graph, "a", ["c", "d"])) == [(0.4, 3), (1.6, -6)]
    assert rows(mosp.solve(graph, ["a", "z"], ["c", "d"])) == [(0.1, -9)]
    assert rows(mosp.solve(graph, "a", {"z", "c"})) == [(0.2, 1)]
    with pytest.raises(mosp.InputError, match="list of goals is empty"):
        mosp.solve(graph, "a", [])
    with pytest.raises(mosp.UnknownNodeError, match="goal 'x'"):
        mosp.solve(graph, "a", ["c", "x"])


@pytest.mark.parametrize("name", HARD)
def test_any_number_of_threads_gives_the_exact_front_and_repeats(name):
    graph, ends, exact = hard(name)
    for workers in (1, 2, 7, 64):
        front, again = (mosp.solve(graph, *ends, workers=workers) for _ in range(2))
        assert np.array_equal(front.costs, exact)
        assert front.edges == again.edges
    check_paths(graph, front)


def _size_on_threads(name):
    graph, ends, _ = hard(name)
    return len(mosp.solve(graph, *ends, workers=3))


def test_threaded_queries_run_side_by_side():
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(_size_on_threads, ["grid-3"] * 8)) == {len(hard("grid-3")[2])}


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_forked_child_can_use_threads_after_its_parent():
    size = _size_on_threads("grid-3")
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(_size_on_threads, ["grid-3"]).get(60) == size


@pytest.mark.parametrize("limit", [{"time_limit": 0.3}, {"memory_limit": 64 << 20}], ids=str)
def test_threads_stop_at_a_limit_with_pareto_optimal_solutions(limit):
    with pytest.warns(mosp.IncompleteFrontWarning, match=next(iter(limit))):
        front = mosp.solve(DIAMONDS, 0, GOAL, workers=4, **limit)
    assert len(front) > 0
    assert np.all(front.costs.sum(axis=1) == 2**40 - 1)


def test_batches_take_the_new_options():
    graph, ends, _ = hard("grid-3")
    pairs = [ends, (1, ends[1]), (2, [40, 500])]
    for options in ({"max_solutions": 3}, {"minimize": "c2", "max_costs": {"c1": 230}}):
        fronts = mosp.solve_many(graph, pairs, **options)
        alone = [mosp.solve(graph, *pair, **options) for pair in pairs]
        assert list(map(len, fronts)) == list(map(len, alone))
    assert list(map(rows, fronts)) == list(map(rows, alone))


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        (["--max-solutions", 2], {"max_solutions": 2}),
        (["--anytime", "--workers", 2], {"anytime": True}),
        (["--minimize", "c2", "--max-costs", "c1=4"], {"minimize": "c2", "max_costs": {"c1": 4}}),
        (["--minimize", "c1=1", "c2=3"], {"minimize": [1, 3]}),
        (["--goal", 3], {"goal": [3, 4]}),
    ],
)
def test_flags_mirror_the_options(cli, flags, options):
    small = FIXTURES / "small.gr"
    status, output, _ = cli("solve", small, "--start", 1, "--goal", 4, "--format", "json", *flags)
    front = mosp.solve(mosp.read_graph(small), **{"start": 1, "goal": 4, **options})
    assert status == 0
    assert json.loads(output)["solutions"] == json.loads(front.to_json())["solutions"]
