"""The core that a road network keeps for its long queries."""

import functools
import pickle
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import mosp_mvh as mosp
from mosp_mvh import generators
from support import below, check_paths, rows, true_eps

NODES = 3000
ENDS = 0, NODES - 1


@functools.cache
def arrays():
    """Streets whose costs conflict, so that a long query goes through the whole pipeline."""
    tails, heads, costs = generators.road(NODES, seed=1).to_arrays()
    return tails, heads, np.random.default_rng(0).integers(1, 100, costs.shape)


def roads(scale=1):
    """A new graph, which has no core yet."""
    tails, heads, costs = arrays()
    return mosp.Graph(tails, heads, costs * scale)


@functools.cache
def exact():
    return mosp.solve(roads(), *ENDS, algorithm="namoa-dr")


def told(front):
    return rows(front), front.paths, front.eps, front.stats.course


QUESTIONS = pytest.mark.parametrize("question", [{"eps": 0.02}, {"max_solutions": 5}], ids=str)


@QUESTIONS
def test_a_long_query_is_answered_on_the_core(question):
    graph = roads()
    front = mosp.solve(graph, *ENDS, **question)
    assert front.stats.course.startswith("core, plain, ")
    assert true_eps(front.costs, exact().costs) <= front.eps + 1e-12
    check_paths(graph, front)


def test_the_exact_front_is_found_on_the_core_and_in_a_batch_too():
    graph, starts = roads(), range(0, 400, 20)
    bounds = [None, int(np.median(exact().costs[:, 1])), None]
    fronts = mosp.solve_many(graph, [(start, ENDS[1]) for start in starts], max_costs=bounds)
    assert all(front.stats.course.startswith("core, ") for front in fronts)
    assert rows(fronts[0]) == [cost for cost in rows(exact()) if cost[1] <= bounds[1]] != []
    check_paths(graph, fronts[0])


def test_float_costs_have_a_core_too():
    front = mosp.solve(roads(np.pi), *ENDS, eps=0.02)
    assert front.stats.course.startswith("core, ")
    assert true_eps(front.costs, exact().costs * np.pi) <= 0.02 + 1e-9
    sums = [arrays()[2][solution.edges].sum(axis=0) * np.pi for solution in front]
    assert front.costs == pytest.approx(np.array(sums))


def test_a_budget_is_kept_on_the_core():
    bounds = [np.inf, *np.median(exact().costs[:, 1:], axis=0) * 1.02]
    front = mosp.solve(roads(), *ENDS, minimize="c1", max_costs=bounds)
    assert front.stats.course.startswith("core, ")
    assert rows(front) == [next(cost for cost in rows(exact()) if below(cost, bounds))]


@QUESTIONS
def test_no_answer_depends_on_earlier_queries(question):
    used, near = roads(), (int(arrays()[0][0]), int(arrays()[1][0]))
    mosp.solve(used, NODES // 2, 1, eps=0.1)
    for ends in (ENDS, near):
        graphs = roads(), used, pickle.loads(pickle.dumps(used))
        first, later, copied = (mosp.solve(graph, *ends, **question) for graph in graphs)
        assert told(first) == told(later) == told(copied)
        assert ("core" in later.stats.course) == (ends == ENDS)


def test_threads_that_all_need_the_core_agree():
    graph = roads()
    with ThreadPoolExecutor(4) as pool:
        fronts = list(pool.map(lambda _: mosp.solve(graph, *ENDS, eps=0.05), range(4)))
    assert [told(front) for front in fronts] == [told(mosp.solve(roads(), *ENDS, eps=0.05))] * 4


@pytest.mark.parametrize("limit", [{"time_limit": 0.002}, {"memory_limit": 100_000}], ids=str)
def test_a_limit_that_leaves_no_room_for_the_core_does_not_spoil_the_next_query(limit):
    graph = roads()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        front = mosp.solve(graph, *ENDS, eps=0.05, **limit)
    assert "core" not in front.stats.course
    check_paths(graph, front)
    assert told(mosp.solve(graph, *ENDS, eps=0.05)) == told(mosp.solve(roads(), *ENDS, eps=0.05))


def test_a_small_grid_has_a_core_too(monkeypatch):
    graph = generators.grid(40, objectives=2)
    front = mosp.solve(graph, 0, 1599)
    assert front.stats.course.startswith("core, ")
    assert rows(front) == rows(mosp.solve(graph, 0, 1599, algorithm="namoa-dr"))
    check_paths(graph, front)
    monkeypatch.setenv("MOSP_MVH_TUNING", "core_grid_until=1000")
    assert "core" not in mosp.solve(generators.grid(40, objectives=2), 0, 1599).stats.course
