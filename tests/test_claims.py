"""What a front says of itself is true: its eps, its warnings and its stats."""

import itertools
import math
import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mosp_mvh as mosp
from mosp_mvh import generators
from support import below, brute_force, check_paths, pareto, rows

SHORT = mosp.IncompleteFrontWarning


def parallel(costs, **options):
    return mosp.Graph([0] * len(costs), [1] * len(costs), costs, **options)


def factor(routes, front):
    return (routes[None] / front[:, None]).max(axis=2).min(axis=1).max() - 1


def covers(routes, front, eps):
    return all(any(below(r, np.multiply(c, np.add(eps, 1 + 1e-12))) for r in routes) for c in front)


@pytest.mark.parametrize(("kind", "step"), [(np.float32, 2e-3), (np.float64, 2e-9)])
@pytest.mark.parametrize("seed", range(2))
def test_a_dense_front_moves_no_further_than_the_tolerance(kind, step, seed):
    random, pairs = np.random.default_rng(seed), 16
    base = random.uniform(900, 1100, (pairs, 1, 2))
    extra = step * 2.0 ** np.arange(pairs) * random.uniform(0.99, 1.01, pairs)
    costs = (base + extra[:, None, None] * np.eye(2)).astype(kind)
    tails = np.repeat(np.arange(pairs), 2)
    front = mosp.solve(mosp.Graph(tails, tails + 1, costs.reshape(-1, 2)), 0, pairs).costs
    sums = np.zeros((1, 2))
    for pair in costs.astype(str).astype(float):
        sums = (sums[:, None] + pair).reshape(-1, 2)
    allowed = sums * (1 + (2.4e-7 if kind is np.float32 else 1e-12)) + 2e-7
    last = np.searchsorted(front[:, 0], allowed[:, 0], side="right") - 1
    assert last.min() >= 0
    assert (front[last, 1] <= allowed[:, 1]).all()


def test_one_route_cannot_meet_an_eps_by_objective():
    graph = parallel([[100, 200], [105, 100]], objectives=["a", "b"])
    options = {"eps": {"a": 0, "b": 0.1}, "max_solutions": 1}
    with pytest.warns(SHORT, match="max_solutions=1 is too few"):
        mosp.solve(graph, 0, 1, **options)
    with pytest.warns(SHORT, match="query 0, max_solutions=1 is too few"):
        mosp.solve_many(graph, [(0, 1)], **options)
    with pytest.warns(SHORT, match="max_solutions=1"):
        mosp.solve_from(graph, 0, **options)[1]
    assert rows(mosp.solve(graph, 0, 1, eps={"a": 0.1, "b": 0}, max_solutions=1)) == [(105, 100)]


@given(st.integers(0, 2**32), st.integers(1, 3), st.sampled_from(["auto", "apex"]))
def test_too_few_is_said_only_if_so_and_silence_means_a_cover(seed, k, algorithm):
    random = np.random.default_rng(seed)
    costs = 10 + random.multinomial(30, random.dirichlet([2] * 3), 10)
    eps, front = random.choice([0.0, 0.1, 0.3], 3).tolist(), pareto(costs.tolist())
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        found = mosp.solve(parallel(costs), 0, 1, eps=eps, max_solutions=k, algorithm=algorithm)
    assert covers(rows(found), front, [found.eps] * 3)
    if not said:
        assert not any(eps) or covers(rows(found), front, eps)
    elif "too few" in str(said[0].message):
        assert not any(covers(few, front, eps) for few in itertools.combinations(front, k))


def test_routes_that_may_be_enough_are_not_called_too_few():
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        front = mosp.solve(generators.grid(45), 0, 2024, eps=0.1, max_solutions=16)
    assert len(said) == (front.eps > 0.1)
    assert all("is not proven" in str(each.message) for each in said)


@pytest.mark.parametrize("algorithm", ["auto", "l-namoa-dr-mvh", "namoa"])
@pytest.mark.parametrize("nodes", [range(64), [62, 55]])
def test_a_found_path_refutes_an_inadmissible_heuristic(algorithm, nodes):
    graph = generators.grid(8)
    ideal = mosp.ideal_point(graph, 63)
    vectors = {node: ideal[node] * (1.3 if node in nodes else 1) + 0.0 for node in range(64)}
    if len(nodes) == 2:
        vectors |= {node: ideal[node] + 10**4 for node in nodes}
    heuristic = mosp.Heuristic.from_dict(graph, 63, vectors)
    with pytest.warns(SHORT, match="not admissible"):
        assert mosp.solve(graph, 0, 63, heuristic=heuristic, algorithm=algorithm).eps == math.inf
    half = mosp.Heuristic.from_dict(graph, 63, {node: ideal[node] for node in range(0, 64, 2)})
    assert mosp.solve(graph, 0, 63, heuristic=half, algorithm=algorithm).eps == 0


@pytest.mark.parametrize(("objectives", "count"), [(2, 90), (3, 300), (4, 120)])
def test_more_routes_never_cover_worse(objectives, count):
    shares = np.random.default_rng(objectives).dirichlet([1] * objectives, count)
    front = mosp.solve(parallel((1000 * shares).astype(int) + 100), 0, 1)
    few = [front.select(k) for k in [*range(1, 34), 63, 64, 65, 66]]
    factors = [factor(each.costs, front.costs) for each in few]
    assert factors == sorted(factors, reverse=True)
    assert [each.eps for each in few] == pytest.approx(factors)


def greedy_cover(costs, eps):
    """The size of a plain greedy cover."""
    covered = (costs[:, None] <= (1 + eps) * costs[None]).all(axis=2)
    size = 0
    while covered.size:
        covered, size = covered[:, ~covered[covered.sum(axis=1).argmax()]], size + 1
    return size


@pytest.mark.parametrize("seed", range(4, 9))
def test_few_routes_are_well_chosen_where_zero_costs_make_many_tie(seed):
    """Only one slow route is free of all five tolls, and a route with more of them is quicker."""
    random = np.random.default_rng(seed)
    tolls = random.integers(1, 100, (300, 5)) * (random.random((300, 5)) < 0.5)
    delays = 400 * random.dirichlet([1, 1], 300) * (1 - 0.15 * (tolls > 0).sum(axis=1))[:, None]
    costs = np.column_stack([1000 + delays.astype(int), tolls])
    front = mosp.solve(parallel(np.vstack([costs, [1400, 1400, 0, 0, 0, 0, 0]])), 0, 1)
    for k in (3, 5, 8):
        few = front.select(k)
        assert len(few) == k < greedy_cover(front.costs, few.eps / 1.15)


def hills(seed, side=7):
    """A grid whose first cost is negative downhill."""
    tails, heads, costs = generators.grid(side, seed=seed).to_arrays()
    heights = np.random.default_rng(seed).integers(0, 300, side * side)
    costs[:, 0] += heights[heads] - heights[tails]
    return mosp.Graph(tails, heads, costs, allow_negative=True)


@pytest.mark.parametrize("seed", range(6))
def test_few_routes_with_negative_costs_are_those_of_select(seed):
    graph = hills(seed)
    for ends in [(0, 48), (48, 0), ([0, 6], 45)]:
        few, chosen = mosp.solve(graph, *ends, max_solutions=3), mosp.solve(graph, *ends).select(3)
        assert (rows(few), few.eps) == (rows(chosen), pytest.approx(chosen.eps))


@pytest.mark.parametrize("algorithm", ["auto", "apex"])
@pytest.mark.parametrize("seed", range(4))
def test_eps_is_proven_beside_negative_costs(seed, algorithm):
    graph, eps = hills(seed), {"c2": 0.2, "c3": 0.1}
    for ends in [(0, 48), (48, 0)]:
        cover = mosp.solve(graph, *ends, eps=eps, algorithm=algorithm)
        assert cover.eps <= 0.2
        for cost in mosp.solve(graph, *ends).costs:
            assert any(below(it, cost * [1, 1 + cover.eps, 1 + cover.eps]) for it in cover.costs)


@pytest.mark.parametrize("costs", [[[0, 0]], [[1, 2], [2, 1]], [[0.5, 2.0]]])
def test_a_negative_bound_that_nothing_meets_gives_an_empty_front(costs):
    graph, bounds = parallel(costs, allow_negative=True), [-1, None]
    assert len(mosp.solve(graph, 0, 1, max_costs=bounds)) == 0
    assert [len(it) for it in mosp.solve_from(graph, 0, max_costs=bounds).values()] == [0, 0]
    with pytest.raises(mosp.InputError, match="at least 0"):
        mosp.solve(parallel(costs), 0, 1, max_costs=bounds)


def test_a_cycle_that_rounding_has_made_negative_is_accepted():
    ring = [0, 1, 2], [1, 2, 0]
    graph = mosp.Graph(*ring, [0.4, 0.4, -0.6], decimals=0, allow_negative=True)
    assert mosp.solve(graph, 2, 0).costs.tolist() == [[-1]]
    for seed in range(60):
        heights = np.random.default_rng(seed).uniform(800, 850, 3).round(2).astype(np.float32)
        heights = heights if seed else np.float32([800.83, 840.66, 845.64])
        rises = heights[ring[1]] - heights
        front = mosp.solve(mosp.Graph(*ring, rises, allow_negative=True), 0, 2)
        assert front.costs[0, 0] == pytest.approx(heights[2] - heights[0], abs=1e-4)
    with pytest.raises(mosp.InputError, match="negative cycle"):
        mosp.Graph(*ring, [0.4, 0.4, -1.6], decimals=0, allow_negative=True)


@given(st.integers(0, 2**32))
def test_a_cycle_is_named_if_and_only_if_one_is_negative(seed):
    random = np.random.default_rng(seed)
    ends, costs = random.integers(0, 7, (2, 14)), random.integers(-4, 12, (14, 1))
    least = np.full((7, 7), np.inf)
    np.minimum.at(least, tuple(ends), costs[:, 0])
    direct = least.copy()
    for node in range(7):
        least = np.minimum(least, least[:, [node]] + least[[node]])
    if least.diagonal().min() < 0:
        with pytest.raises(mosp.InputError, match="negative cycle") as error:
            mosp.Graph(*ends, costs, allow_negative=True)
        cycle = list(map(int, str(error.value).split(": ")[1].split(" -> ")))
        assert direct[cycle[:-1], cycle[1:]].sum() < 0
    else:
        graph = mosp.Graph(*ends, costs, nodes=range(7), allow_negative=True)
        edges = list(zip(*ends.tolist(), costs.tolist(), strict=True))
        assert rows(mosp.solve(graph, 0, 6)) == brute_force(edges, 0, 6, 1)


@pytest.mark.parametrize("share", [0.02, 0.3, 0.6])
def test_computed_tolls_are_minimised_as_quickly_as_rounded_ones(share):
    tails, heads, costs = generators.grid(60).to_arrays()
    random = np.random.default_rng(1)
    toll = np.where(random.random(len(tails)) < share, random.uniform(1, 5, len(tails)), 0)
    columns = {"a": costs[:, 0], "toll": toll, "b": costs[:, 1]}
    computed, rounded = (
        mosp.solve(mosp.Graph(tails, heads, columns, decimals=it), 0, 3599, minimize="toll")
        for it in (None, 9)
    )
    np.testing.assert_allclose(computed.costs, rounded.costs)
    assert computed.stats.expanded <= 2 * rounded.stats.expanded + 100


def test_the_course_has_the_first_try_and_eps_with_few_routes_is_one_run():
    graph = generators.grid(45)
    cover = mosp.solve(graph, 0, 2024, eps=0.02)
    with pytest.warns(SHORT):
        both = mosp.solve(graph, 0, 2024, eps=0.02, max_solutions=2)
    for front in (cover, both):
        steps = front.stats.course.split(", ")
        assert (steps[:2], steps.count("plain"), steps.count("region")) == (["core", "plain"], 1, 1)
    assert both.stats.expanded < cover.stats.expanded


def test_stats_name_apex_where_it_has_given_the_cover():
    graph = generators.grid(14, objectives=7)
    front = mosp.solve(graph, 0, 195, eps=0.1)
    assert (front.stats.algorithm, front.stats.course[-7:]) == ("apex", "merging")
    check_paths(graph, front.select(3))


@pytest.mark.parametrize("seed", range(30))
def test_ties_in_a_computed_cost_go_by_the_other_objectives(seed):
    tails, heads, costs = generators.grid(9, seed=seed).to_arrays()
    random = np.random.default_rng(seed)
    toll = random.choice([0, 0, math.e, math.pi, math.e + math.pi], len(tails))
    graph = mosp.Graph(tails, heads, {"a": costs[:, 0] // 4, "toll": toll, "b": costs[:, 1] / 7})
    bounds = {"b": 12.5 if seed % 2 else None}
    front = mosp.solve(graph, 0, 80, max_costs=bounds, algorithm="namoa").costs
    expected = sorted(front.round(8).tolist(), key=lambda it: (it[1], it[0], it[2]))[:1]
    for each in (graph, mosp.prepare(graph)):
        found = mosp.solve(each, 0, 80, max_costs=bounds, minimize="toll")
        assert found.costs.round(8).tolist() == expected


def test_an_eps_that_is_met_exactly_gets_no_warning():
    front = mosp.solve(parallel([[20, 32], [21, 21]]), 0, 1, eps=0.05, max_solutions=1)
    assert rows(front) == [(21, 21)]


def test_a_cover_of_every_node_keeps_to_its_bounds_beside_negative_costs():
    graph = mosp.Graph([0, 0, 1], [1, 1, 2], [[1, 105], [2, 100], [-5, 0]], allow_negative=True)
    assert rows(mosp.solve_from(graph, 0, eps=[0, 0.1], max_costs=[99, 102])[2]) == [(-3, 100)]
