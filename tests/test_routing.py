"""Via points, bottlenecks, detours and turns, alone and together, against brute force."""

import math
import os
import pickle
from collections import defaultdict
from fractions import Fraction
from functools import partial
from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mosp_mvh as mosp
from support import EXACT, below, pareto, rows, true_eps
from walks import random_bends, random_case

seeds = st.integers(0, 2**32)
# The settings under which a small graph takes the steps of a large one.
EAGER = "first_labels=1,set_up=0,set_up_per_node=0,first_look=1,alone_from=1,turns_from=0,hidden=0"
CORE, SUMS = (
    "core_from=0,core_thin=0,core_worth=1,core_seen=0",
    "guided_from=0,least_guided_from=0,copied_whole=0,large=0",
)
TUNINGS = [
    *("", f"{CORE},most_refined=inf", f"{EAGER},most_refined=1", f"{EAGER},{CORE}"),
    f"{EAGER},{SUMS},most_refined=inf,small_ellipse=0",
]


def case(seed):
    """A graph under random rules, those rules, and the options and ends of a query."""
    random = np.random.default_rng(seed)
    on_cells = random.random() < 0.25
    graph, rules = random_bends(random, (2, 4)) if on_cells else random_case(random)
    nodes = sorted({arc[0] for arc in rules.arcs}) if on_cells else graph.nodes
    names = graph.objectives

    def some(*counts):
        return [nodes[it] for it in random.integers(0, len(nodes), random.choice(counts))]

    rules.via = some(0, 0, 0, 0, 1, 2, 3)
    rules.bottleneck = [i for i in range(len(names)) if random.random() < 0.15]
    options = {"via": rules.via, "bottleneck": [names[i] for i in rules.bottleneck]}
    graph = prepared(graph, random) if not on_cells and random.random() < 0.4 else graph
    return random, graph, rules, options, [some(1, 1, 1, 2) for _ in range(2)]


def prepared(graph, random):
    """Some or all of its nodes are contracted."""
    tuning = f"core_thin=0,no_gain=inf,most_contracted={random.choice([1, 4, 99])}"
    with mock.patch.dict(os.environ, MOSP_MVH_TUNING=tuning):
        return mosp.prepare(graph)


def solved(graph, rules, ends, **options):
    with mock.patch.dict(os.environ, MOSP_MVH_TUNING=TUNINGS[len(rules.arcs) % len(TUNINGS)]):
        front = mosp.solve(graph, *(it if len(it) > 1 else it[0] for it in ends), **options)
    for solution in front:
        assert (solution.start in ends[0], solution.goal in ends[1]) == (True, True)
        assert rules.cost_of(solution.path, solution.edges) == solution.cost
    return front


def bounded(random, names, exact):
    """Random `max_costs` and `max_detour`, and the front within them."""
    if not exact:
        return {"max_detour": {names[0]: 0.5}}, exact
    limits = [random.choice([math.inf, math.inf, it]) for it in exact[random.integers(len(exact))]]
    shares = [random.choice([None, None, 0, 0.2, 0.5, 2]) for _ in names]
    top = [
        min(limit, math.inf if share is None else (1 + Fraction(str(share))) * Fraction(min(costs)))
        for limit, share, costs in zip(limits, shares, zip(*exact, strict=True), strict=True)
    ]
    return {"max_costs": limits, "max_detour": shares}, [it for it in exact if below(it, top)]


@given(seeds)
def test_the_front_is_exact(seed):
    random, graph, rules, options, ends = case(seed)
    exact = rules.front(*ends)
    algorithm = random.choice(["auto", *EXACT])
    front = solved(graph, rules, ends, algorithm=algorithm, **options)
    assert (rows(front), front.eps) == (exact, 0)
    bounds, within = bounded(random, graph.objectives, exact)
    assert rows(solved(graph, rules, ends, **options, **bounds)) == within


@given(seeds)
def test_the_least_route(seed):
    random, graph, rules, options, ends = case(seed)
    bounds, within = bounded(random, graph.objectives, rules.front(*ends))
    weights = random.choice([0, 0, 1, 3], len(graph.objectives))
    weights[random.integers(len(weights))] = 1
    best = sorted(within, key=lambda cost: (weights @ cost, cost))[:1]
    asked = {"minimize": weights.tolist(), **options, **bounds}
    assert rows(solved(graph, rules, ends, **asked)) == best
    near = solved(graph, rules, ends, eps=0.5, **asked)
    assert len(near) == len(best)
    if best:
        assert weights @ near.costs[0] <= (1 + min(near.stats.gap, 0.5)) * (weights @ best[0])


@given(seeds)
def test_covers_keep_their_word(seed):
    _, graph, rules, options, ends = case(seed)
    exact = rules.front(*ends)
    cover = solved(graph, rules, ends, eps=0.4, **options)
    assert true_eps(rows(cover), exact) <= cover.eps <= 0.4
    few = solved(graph, rules, ends, max_solutions=2, **options)
    assert (len(few), true_eps(rows(few), exact) <= few.eps) == (min(len(exact), 2), True)


@given(seeds)
def test_alternatives_go_with_every_rule(seed):
    random, graph, rules, options, ends = case(seed)
    bounds, within = bounded(random, graph.objectives, rules.front(*ends))
    front = solved(graph, rules, ends, alternatives=4, **options, **bounds)
    assert rows(front)[:1] == within[:1]
    assert rows(front) == pareto(rows(front))
    assert true_eps(rows(front), within) <= front.eps
    for least, column in zip(np.min(within, axis=0) if within else (), front.costs.T, strict=False):
        assert column.min() <= least + 0.02 * (column[0] - least)


@given(seeds)
def test_a_larger_raster_with_bends_answers_as_its_stored_graph_does(seed):
    random = np.random.default_rng(seed)
    graph, rules = random_bends(random, (7, 9))
    names, leaving = graph.objectives, defaultdict(list)
    for arc in rules.arcs:
        leaving[arc[0]].append(arc)
    # Its nodes are the arcs, and the cells at which a path begins and ends.
    start, goal = (0, 0), rules.arcs[-1][1]
    edges = [("start", it[2], it[3]) for it in leaving[start]]
    edges += [(it[2], "goal", [0] * len(names)) for it in rules.arcs if it[1] == goal]
    for before in rules.arcs:
        turns = ((it, rules.turn(before[0], *it[:2])) for it in leaving[before[1]])
        edges += [(before[2], it[2], np.add(it[3], turn)) for it, turn in turns if turn]
    stored = mosp.Graph(*zip(*edges, strict=True), nodes=["start", "goal"])
    exact = rows(mosp.solve(stored, "start", "goal", algorithm="namoa"))
    solve = partial(solved, graph, rules, [[start], [goal]])
    assert rows(solve()) == exact
    assert true_eps(rows(solve(eps=0.1)), exact) <= 0.1
    bounds, within = bounded(random, names, exact)
    weights = random.choice([0, 1, 3], len(names)) + np.eye(len(names), dtype=int)[seed % 2]
    best = sorted(within, key=lambda cost: (weights @ cost, cost))[:1]
    assert rows(solve(minimize=weights.tolist(), **bounds)) == best
    choices = solve(alternatives=5)
    assert rows(choices)[:1] == exact[:1]
    assert true_eps(rows(choices), exact) <= choices.eps


@given(seeds)
def test_every_node_has_its_front_with_turns(seed):
    graph, rules = random_case(np.random.default_rng(seed), turns=True)
    fronts = mosp.solve_from(pickle.loads(pickle.dumps(graph)), 0)
    for node in graph.nodes:
        assert rows(fronts[node]) == rules.front([0], [node])
        assert all(rules.cost_of(it.path, it.edges) == it.cost for it in fronts[node])


@given(seeds)
def test_a_matrix_has_each_pairs_best_route(seed):
    random = np.random.default_rng(seed)
    graph, _ = random_case(random)
    names, nodes = graph.objectives, graph.nodes
    weights = random.choice([0, 0, 2], len(names))
    weights[random.integers(len(names))] = 1
    asked = {
        "minimize": weights.tolist(),
        "max_costs": [random.choice([None, None, 6]) for _ in names],
        "max_detour": [random.choice([None, 0, 0.5]) for _ in names],
    }
    ends = [nodes * 8, nodes][:: random.choice([1, -1])]
    best = {(s, t): rows(mosp.solve(graph, s, t, **asked)) for s in nodes for t in nodes}
    expected = [
        [list((best[s, t] or [[math.inf] * len(names)])[0]) for t in ends[1]] for s in ends[0]
    ]
    assert mosp.cost_matrix(prepared(graph, random), *ends, workers=2, **asked).tolist() == expected


@pytest.mark.parametrize(("objectives", "noise"), [(2, False), (3, False), (3, True)])
@pytest.mark.parametrize("turns", [False, True])
def test_a_matrix_across_a_core(objectives, noise, turns, monkeypatch, capsys):
    tails, heads, costs = mosp.generators.road(500, objectives=objectives, seed=3).to_arrays()
    random = np.random.default_rng(0)
    costs = costs * random.choice([0, 1, 2], costs.shape) + [1, 0, 0][:objectives]
    graph = mosp.Graph(tails, heads, costs * random.random(costs.shape) if noise else costs)
    graph = graph.with_turns(u_turns=not turns).without(nodes=[7])
    monkeypatch.setenv("MOSP_MVH_TUNING", "most_contracted=300,no_gain=inf" * (not turns))
    prepared = mosp.prepare(graph)
    assert 0 < prepared.contracted < (2000 if turns else 450)
    few, many = [0, 7, 250], list(range(3, 500, 41))
    for asked in [
        {},
        {"minimize": "c2", "max_detour": {"c1": 0.2}},
        {"minimize": [1, 2.5, 0][:objectives], "max_detour": [0.3] * objectives},
        {"max_costs": {"c2": float(costs[:, 1].mean() * 6)}},
    ]:
        for ends in [(few, many), (many, few)]:
            expected = mosp.cost_matrix(graph, *ends, time_limit=60, **asked)
            assert np.isinf(expected).any()
            assert np.isfinite(expected).any()
            assert (
                mosp.cost_matrix(prepared, *ends, progress=True, **asked).tolist()
                == expected.tolist()
            )
            assert "39/39" in capsys.readouterr().err


def test_a_matrix_with_negative_costs_and_with_no_ends():
    graph = mosp.Graph([0, 1], [1, 2], [[1, -2], [1, 0.5]], allow_negative=True)
    assert mosp.cost_matrix(mosp.prepare(graph), [0] * 9, [2]).tolist() == [[[2, -1.5]]] * 9
    assert mosp.cost_matrix(graph, [], [1, 2]).shape == (0, 2, 2)
    with pytest.raises(mosp.UnknownNodeError, match="destination 5 is not in the graph"):
        mosp.cost_matrix(graph, [0], [5])


def test_a_walk_may_come_back_the_way_it_went():
    graph = mosp.Graph(
        ["home", "corner", "corner"], ["corner", "shop", "work"], [1, 2, 4], directed=False
    )
    walk = mosp.solve(graph, "home", "work", via="shop")[0]
    assert (walk.cost, walk.path) == ((9,), ["home", "corner", "shop", "corner", "work"])
    assert walk.edges == [0, 1, 1, 2]
    assert not mosp.solve(graph.with_turns(u_turns=False), "home", "work", via=["shop"])


def test_a_walk_that_would_overflow_is_refused():
    graph = mosp.Graph([0], [1], [2**62], directed=False)
    with pytest.raises(mosp.InputError, match="63 bits"):
        mosp.solve(graph, 0, 1, via=[1, 0])


def test_negative_costs_go_with_via_points_turns_and_bottlenecks():
    costs = {"kwh": [-3, 1, 2, -1], "stress": [4, 1, 2, 2]}
    graph = mosp.Graph([0, 1, 0, 2], [1, 3, 2, 3], costs, allow_negative=True)
    assert rows(mosp.solve(graph, 0, 3, bottleneck="stress")) == [(-2, 4), (1, 2)]
    assert rows(mosp.solve(graph, 0, 3, via=[2])) == [(1, 4)]
    assert rows(mosp.solve(graph.with_turns({(0, 1, 3): {"kwh": 0.25}}), 0, 3)) == [
        (-1.75, 5),
        (1, 4),
    ]
    assert rows(mosp.solve(graph, 0, 3, alternatives=3)) == [(-2, 5), (1, 4)]
    for option in [{"bottleneck": ["kwh"]}, {"max_detour": {"kwh": 0.1}}]:
        with pytest.raises(mosp.InputError, match="'kwh' can be negative"):
            mosp.solve(graph, 0, 3, **option)


@pytest.mark.parametrize(
    ("least", "share", "other"), [(100, 0.29, 129), (3, 1 / 3, 4), (0.1, 2, 0.1 + 0.2)]
)
def test_a_detour_is_met_exactly(least, share, other):
    graph = mosp.Graph([0, 0], [1, 1], [[least, 1], [other, 0]])
    assert len(mosp.solve(graph, 0, 1, max_detour={"c1": share})) == 2
    assert len(mosp.solve(graph, 0, 1, max_detour={"c1": share * 0.999})) == 1


def test_a_limit_stops_the_levels_of_a_bottleneck():
    graph = mosp.Graph([0] * 3000, [1] * 3000, np.column_stack([range(3000), range(3000, 0, -1)]))
    with pytest.warns(mosp.IncompleteFrontWarning, match="skip levels"):
        front = mosp.solve(graph, 0, 1, bottleneck="c2", time_limit=0)
    assert (len(front) < 3000, front.eps) == (True, math.inf)


def test_a_batch_takes_the_options_for_all_queries_or_for_one():
    graph = mosp.generators.grid(6, objectives=2).with_turns(u_turns=False)
    queries = [{"start": start, "goal": 35} for start in range(20)]
    queries[3] |= {"via": [30, 5], "alternatives": 2, "max_overlap": 0.5}
    for asked in [
        {"via": [8]},
        {"bottleneck": ["c2"]},
        {"max_detour": {"c1": 0.1}},
        {"alternatives": 3},
    ]:
        alone = [rows(mosp.solve(graph, **{**asked, **query})) for query in queries]
        assert list(map(rows, mosp.solve_many(graph, queries, **asked))) == alone


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"via": [9]}, "via 9 is not in the graph"),
        ({"via": {0, 1}}, "in order"),
        ({"bottleneck": ["c3"]}, "unknown objective 'c3'"),
        ({"bottleneck": {"c1": 3}}, "limits in max_costs"),
        ({"bottleneck": "c1", "anytime": True}, "anytime does not go with bottleneck"),
        ({"max_detour": 0.2}, "one value for each objective"),
        ({"max_detour": {"c1": -0.1}}, "0.2 for 20%"),
        ({"max_detour": {"c1": math.nan}}, "0.2 for 20%"),
        ({"alternatives": 0}, "at least 1"),
        ({"alternatives": 2, "max_overlap": 70}, "from 0 to 1"),
        ({"max_overlap": 0.5}, "give alternatives= too"),
        *(
            ({"alternatives": 2, name: value}, f"alternatives and {name}")
            for name, value in {
                "eps": 0.1,
                "max_solutions": 2,
                "minimize": "c1",
                "anytime": True,
            }.items()
        ),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(mosp.InputError, match=message):
        mosp.solve(mosp.Graph([0], [1], [[1, 2]]), 0, 1, **options)


@pytest.mark.parametrize(
    "option", [{"via": [1]}, {"bottleneck": "c1"}, {"max_detour": [1]}, {"alternatives": 2}]
)
def test_what_needs_a_goal_is_refused_without_one(option):
    graph = mosp.Graph([0], [1], [1])
    with pytest.raises(mosp.InputError, match=f"solve_from does not take {next(iter(option))}"):
        mosp.solve_from(graph, 0, **option)
    if option.keys() & {"via", "bottleneck"}:
        with pytest.raises(mosp.HeuristicError, match="neither via nor bottleneck"):
            mosp.solve(graph, 0, 1, heuristic=mosp.ideal_point(graph, 1), **option)


@pytest.mark.parametrize("tuning", TUNINGS)
def test_alternatives_find_a_route_that_no_weighted_sum_leads_to(tuning, monkeypatch):
    monkeypatch.setenv("MOSP_MVH_TUNING", tuning)
    graph = mosp.Graph([0, 0, 0, 1, 1, 1], [1, 1, 1, 2, 2, 2], [[0, 10], [10, 0], [6, 6]] * 2)
    assert rows(mosp.solve(graph, 0, 2, alternatives=3, max_costs=[16, 6])) == [(16, 6)]
