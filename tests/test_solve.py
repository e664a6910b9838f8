import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mosp_mvh as mosp
from mosp_mvh import generators
from support import below, brute_force, check_paths, queries, rows


@given(queries())
def test_every_algorithm_agrees_with_brute_force(query):
    graph, edges, start, goal = query
    expected = brute_force(edges, start, goal, len(graph.objectives))
    for algorithm in mosp.ALGORITHMS:
        front = mosp.solve(graph, start, goal, algorithm=algorithm)
        assert rows(front) == expected
        assert front.complete
        assert front.costs.shape == (len(expected), len(graph.objectives))
        check_paths(graph, front)


@given(queries(), st.sampled_from([0.05, 0.5, 3]))
def test_apex_covers_the_front(query, eps):
    graph, edges, start, goal = query
    front = mosp.solve(graph, start, goal, eps=eps)
    check_paths(graph, front)
    for cost in brute_force(edges, start, goal, len(graph.objectives)):
        assert any(below(row, [(1 + eps) * c + 1e-9 for c in cost]) for row in front.costs * 1.0)


@given(queries())
def test_solve_from_equals_solve_at_every_node(query):
    graph, _, start, _ = query
    fronts = mosp.solve_from(graph, start)
    assert list(fronts) == graph.nodes
    for node, front in fronts.items():
        assert rows(front) == rows(mosp.solve(graph, start, node))
        check_paths(graph, front)


@pytest.mark.parametrize("level", ["portable", "neon", "avx2", "avx512"])
@pytest.mark.parametrize(("objectives", "unit"), [(3, 1), (4, 1000), (6, 1), (5, 10**12), (10, 1)])
def test_each_instruction_set_gives_the_same_large_front(monkeypatch, level, objectives, unit):
    width = {3: 22, 4: 14}.get(objectives, 9)
    tails, heads, costs = generators.grid(width, objectives=objectives).to_arrays()
    graph, goal = mosp.Graph(tails, heads, costs * unit), width * width - 1
    expected = mosp.solve(graph, 0, goal, algorithm="namoa")
    assert len(expected) > 500
    monkeypatch.setenv("MOSP_MVH_SIMD", level)
    if mosp.simd_level() != level:
        pytest.skip(f"this processor has no {level}")
    for algorithm in mosp.ALGORITHMS:
        assert rows(mosp.solve(graph, 0, goal, algorithm=algorithm)) == rows(expected)


@pytest.mark.parametrize(
    ("graph", "goal", "course"),
    [
        (generators.netmaker(2000, objectives=4), 700, "sieve"),
        (generators.road(20_000), 19_999, "core"),
        (generators.road(10_000), 1_515, "plain"),
        (generators.grid(30), 899, "windows"),
    ],
)
def test_auto_changes_course_repeatably(graph, goal, course):
    first, second = mosp.solve(graph, 0, goal), mosp.solve(graph, 0, goal)
    assert course in first.stats.course
    assert (first.stats.expanded, first.paths) == (second.stats.expanded, second.paths)
    assert rows(first) == rows(mosp.solve(graph, 0, goal, algorithm="namoa-dr"))
    check_paths(graph, first)


@pytest.mark.parametrize("factor", [1, 1000, np.pi])
@pytest.mark.parametrize(
    ("graph", "goal"), [(generators.grid(70, objectives=2), 4899), (generators.netmaker(2000), 700)]
)
def test_the_sieve_saves_most_of_a_hard_search(graph, goal, factor):
    tails, heads, costs = graph.to_arrays()
    graph = mosp.Graph(tails, heads, costs * factor)
    sifted, plain = mosp.solve(graph, 0, goal), mosp.solve(graph, 0, goal, algorithm="namoa-dr")
    assert rows(sifted) == rows(plain)
    assert sifted.stats.expanded < plain.stats.expanded / 2


def test_a_near_query_looks_only_nearby():
    graph = generators.road(90_000)
    for algorithm in ("auto", "namoa-dr"):
        assert mosp.solve(graph, 45_150, 45_152, algorithm=algorithm).stats.heuristic_size < 2000


@pytest.mark.parametrize("algorithm", mosp.ALGORITHMS)
def test_max_costs_prunes_during_the_search(algorithm):
    graph = generators.grid(15)
    whole = mosp.solve(graph, 0, 224, algorithm=algorithm)
    bound = int(np.median(whole.costs[:, 1]))
    for max_costs in ([None, bound, None], {"c2": bound + 0.5}):
        front = mosp.solve(graph, 0, 224, algorithm=algorithm, max_costs=max_costs)
        assert rows(front) == [row for row in rows(whole) if row[1] <= bound]
        assert front.stats.expanded < whole.stats.expanded


def test_eps_can_differ_by_objective():
    graph = generators.grid(15)
    exact, front = mosp.solve(graph, 0, 224), mosp.solve(graph, 0, 224, eps=[0, 0.3, 0.1])
    assert len(front) < len(exact)
    for cost in exact.costs * [1, 1.3, 1.1] + 1e-9:
        assert (front.costs <= cost).all(axis=1).any()


def test_start_equal_to_goal_and_unreachable_goal():
    graph = mosp.Graph([1], [2], [[3, 4]])
    same, none = mosp.solve(graph, 1, 1), mosp.solve(graph, 2, 1)
    assert (rows(same), same.paths, same.edges) == ([(0, 0)], [[1]], [[]])
    assert (len(none), none.complete) == (0, True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"start": "1"}, "start '1' is not in the graph: did you mean the int 1"),
        ({"goal": 9}, "goal 9 is not in the graph"),
        ({"algorithm": np.array([1, 2])}, "unknown algorithm array"),
        ({"algorithm": "boa"}, "unknown algorithm 'boa'.*'namoa-dr'"),
        ({"max_costs": {"time": 1}}, "unknown objective 'time'; there are 'c1', 'c2'"),
        ({"max_costs": [1]}, "one value for each objective"),
        ({"eps": -1}, "eps must be"),
        ({"eps": 0.1, "algorithm": "namoa"}, "is exact"),
        ({"time_limit": "1s"}, "time_limit must be"),
        ({"heuristic": {}}, "must be a Heuristic"),
    ],
)
def test_bad_arguments_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        mosp.solve(mosp.Graph([1], [2], [[3, 4]]), **{"start": 1, "goal": 2, **options})
