"""Searches over states that are never listed."""

import _thread
import collections
import dataclasses
import itertools
import math
import pickle
import signal
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mosp_mvh as mosp
from mosp_mvh import generators
from support import EXACT, brute_force, pareto, queries, rows, true_eps


class Moves:
    """The successor function of a list of edges, which must not be asked twice for a state."""

    def __init__(self, edges):
        self.out, self.asked = collections.defaultdict(list), set()
        for tail, head, cost in edges:
            self.out[tail].append((head, tuple(cost)))

    def __call__(self, state):
        assert state not in self.asked
        self.asked.add(state)
        return iter(self.out[state])

    def check(self, front, is_goal):
        for solution in front:
            path, moves = solution.path, [self.out[tail][i] for tail, _, i in solution.edges]
            assert [front.start, *(head for head, _ in moves)] == path
            assert [is_goal(state) for state in path] == [False] * len(moves) + [True]
            assert len(set(path)) == len(path)
            sums = [sum(cost[i] for _, cost in moves) for i in range(len(solution.cost))]
            assert sums == pytest.approx(solution.cost, rel=1e-12, abs=0)


def edges_of(graph):
    return list(zip(*(array.tolist() for array in graph.to_arrays()), strict=True))


def weakened(edges, goals, width, seed):
    """An admissible heuristic that is neither consistent, sorted nor free of dominated vectors."""

    def heuristic(state):
        random = np.random.default_rng([seed, state])
        front = [cost for goal in goals for cost in brute_force(edges, state, goal, width)]
        return [[value * int(random.integers(5)) // 4 for value in cost] for cost in front[::-1]]

    return heuristic


def endless(state):
    """Each n gives one more solution, (n + 1, 10**9 - n)."""
    if state != "goal":
        yield state + 1, (1, 0)
        yield "goal", (1, 10**9 - state)


@given(queries(), st.integers(0, 6), st.integers(0, 2**32))
def test_every_algorithm_agrees_with_brute_force(query, other, seed):
    graph, edges, start, goal = query
    goals, names = {goal, other}, graph.objectives
    edges = [(tail, head, [value // 4 for value in cost]) for tail, head, cost in edges]
    expected = pareto(it for end in goals for it in brute_force(edges, start, end, len(names)))
    for algorithm, heuristic in itertools.product(
        mosp.ALGORITHMS, [None, weakened(edges, goals, len(names), seed)]
    ):
        moves, options = Moves(edges), {"heuristic": heuristic, "algorithm": algorithm}
        try:
            front = mosp.solve_states(start, moves, goals.__contains__, objectives=names, **options)
        except mosp.HeuristicError:
            assert heuristic
            assert algorithm in ("namoa-dr", "namoa-dr-mvh", "apex")
            continue
        assert (rows(front), front.complete, front.eps) == (expected, True, 0)
        moves.check(front, goals.__contains__)


@given(queries(), st.integers(0, 2**32), st.sampled_from([0, 0.3, 2]), st.booleans())
def test_eps_and_max_costs(query, seed, eps, informed):
    graph, edges, start, goal = query
    edges = [(tail, head, [value // 4 for value in cost]) for tail, head, cost in edges]
    width = len(graph.objectives)
    exact = brute_force(edges, start, goal, width)
    bounds = [exact[len(exact) // 2][0] if exact and seed % 2 else None] + [None] * (width - 1)
    within = [cost for cost in exact if bounds[0] is None or cost[0] <= bounds[0]]
    moves, heuristic = Moves(edges), weakened(edges, [goal], width, seed) if informed else None
    front = mosp.solve_states(start, moves, goal, heuristic=heuristic, eps=eps, max_costs=bounds)
    moves.check(front, lambda state: state == goal)
    assert bool(front) == bool(within)
    assert true_eps(front.costs, within) <= front.eps + 1e-12 <= eps + 2e-12
    assert all(bounds[0] is None or cost[0] <= bounds[0] for cost in rows(front))


@pytest.mark.parametrize("algorithm", [*EXACT[1:], "apex"])
def test_the_counters_are_those_of_the_listed_graph(algorithm):
    graph = generators.netmaker(300)
    h = mosp.apex_mvh(graph, 150, 0.3)
    h = {"namoa-dr-mvh": h.make_consistent(), "namoa": h, "l-namoa-dr-mvh": h}.get(
        algorithm, mosp.ideal_point(graph, 150)
    )
    options = {"algorithm": algorithm, "eps": 0.1 if algorithm == "apex" else None}
    listed = mosp.solve(graph, 0, 150, heuristic=h, **options)
    front = mosp.solve_states(0, Moves(edges_of(graph)), 150, heuristic=h.__getitem__, **options)
    assert (rows(front), front.paths) == (rows(listed), listed.paths)
    assert dataclasses.astuple(front.stats)[:7] == dataclasses.astuple(listed.stats)[:7]
    assert 0 < front.stats.heuristic_size <= h.size


@given(
    queries(),
    st.sampled_from([0.1, 0.001, 1 / 3, math.sqrt(2), 1e-30, 1e25]),
    st.sampled_from([None, None, 0, 1]),
)
def test_floats_give_the_front_of_the_listed_graph(query, unit, decimals):
    graph, edges, start, goal = query
    steps = [(tail, head, [value % 7 for value in cost]) for tail, head, cost in edges]
    edges = [(tail, head, [value * unit for value in cost]) for tail, head, cost in steps]
    names, decimals = graph.objectives, decimals if 0.1 <= unit < 2 else None
    exact = brute_force(steps, start, goal, len(names))
    expected = np.array(exact, float).reshape(-1, len(names)) * unit
    if decimals is not None and edges:
        listed = mosp.Graph(*zip(*edges, strict=True), nodes=graph.nodes, decimals=decimals)
        expected = mosp.solve(listed, start, goal).costs
    exact_heuristic = lambda state: np.array(brute_force(steps, state, goal, len(names))) * unit  # noqa: E731
    for heuristic in [None] + [exact_heuristic] * (decimals is None):
        options = {"objectives": names, "decimals": decimals, "heuristic": heuristic}
        front = mosp.solve_states(start, Moves(edges), goal, **options)
        found = sorted(rows(front), key=lambda cost: np.round(np.array(cost) / unit, 6).tolist())
        np.testing.assert_allclose(np.reshape(found, expected.shape), expected, rtol=1e-9)


@pytest.mark.parametrize("algorithm", EXACT)
@pytest.mark.parametrize("decimals", [None, 1])
def test_a_straight_line_stays_a_consistent_bound_of_rounded_costs(algorithm, decimals):
    ways = [way for way in itertools.product([-1, 0, 1], repeat=2) if any(way)]
    cells = list(itertools.product(range(9), repeat=2))
    edges = [
        ((x, y), (x + dx, y + dy), (math.hypot(dx, dy), (x * 7 + y * 3) % 5))
        for (x, y), (dx, dy) in itertools.product(cells, ways)
        if (x + dx, y + dy) in cells
    ]
    listed = mosp.solve(mosp.Graph(*zip(*edges, strict=True), decimals=decimals), (0, 0), (8, 8))
    options = {"algorithm": algorithm, "decimals": decimals}
    front = mosp.solve_states(
        (0, 0), Moves(edges), (8, 8), heuristic=lambda at: (math.dist(at, (8, 8)), 0), **options
    )
    np.testing.assert_allclose(front.costs, listed.costs, rtol=1e-9)


def test_a_later_cost_can_ask_for_more_decimals():
    edges = [
        (0, 1, (1, 1)),
        (0, 3, (1.3, 5)),
        (1, 2, (0.1, 1)),
        (2, 3, (0.2, 1)),
        (2, 3, (0.199, 4)),
    ]
    front = mosp.solve_states(0, Moves(edges), 3, max_costs={"c1": 1.3})
    assert rows(front) == [(1.299, 6), (1.3, 3)]
    assert front.edges[0] == [(0, 1, 0), (1, 2, 0), (2, 3, 1)]


def test_costs_and_vectors_come_in_any_ordinary_form():
    def successors(state):
        if state == "a":
            yield "c", (math.inf, 0)
            yield ["b", np.array([0.1, 2], np.float32)]
            yield "c", {"toll": np.int8(9), "time": Decimal("0.25")}
        else:
            yield "c", [np.float64(0.2), True]

    for heuristic in [
        lambda _: (0, 0),
        lambda _: np.zeros((3, 2), np.float32),
        lambda _: ((0, it) for it in (math.inf, 0)),
        lambda _: {(0, 1), (1, 0)},
        lambda _: {"time": 0, "toll": 0},
        lambda _: np.zeros(2, np.float32),
    ]:
        front = mosp.solve_states(
            "a", successors, "c", objectives=["time", "toll"], heuristic=heuristic
        )
        assert (rows(front), front.edges[0]) == ([(0.25, 9), (0.3, 3)], [("a", "c", 2)])
    one = mosp.solve_states(
        0, lambda n: [(n + 1, 2)], 3, heuristic=lambda n: 6 - 2 * n, objectives=1
    )
    assert (rows(one), one.costs.dtype) == ([(6,)], np.int64)


@dataclasses.dataclass(frozen=True)
class Unprintable:
    number: int
    hashes: int

    def __hash__(self):
        return -(self.number % self.hashes)

    def __repr__(self):
        raise AssertionError("only a message needs to print a state")


@pytest.mark.parametrize("hashes", [1, 7, 1000])
def test_states_are_told_apart_whatever_their_hashes(hashes):
    random = np.random.default_rng(hashes)
    ends, costs = random.integers(150, size=(2, 6000)), random.integers(1, 99, (6000, 2))
    numbers = Moves(zip(*ends.tolist(), costs.tolist(), strict=True))

    def successors(state):
        for head, (time, toll) in numbers(state.number):
            yield Unprintable(head, hashes), {"toll": toll, "time": time}

    start, goal = Unprintable(0, hashes), Unprintable(149, hashes)
    front = mosp.solve_states(start, successors, goal, objectives=["time", "toll"])
    listed = mosp.solve(mosp.Graph(*ends, costs), 0, 149, algorithm="namoa-dr")
    assert rows(front) == rows(listed)
    assert len(numbers.asked) > 100
    for solution in front:
        moves = [numbers.out[tail.number][i] for tail, _, i in solution.edges]
        assert [head for head, _ in moves] == [state.number for state in solution.path[1:]]
        assert np.sum([cost for _, cost in moves], axis=0).tolist() == list(solution.cost)


def test_a_state_that_is_a_pair_is_not_taken_for_a_move():
    front = mosp.solve_states((0, 0), lambda at: {(at[0] + 1, 0): (1, 2)}, (2, 0))
    assert rows(front) == [(2, 4)]
    with pytest.raises(mosp.InputError, match="with a tuple of costs"):
        mosp.solve_states((0, 0), lambda at: [(at[0] + 1, 0)], (2, 0))


def test_the_ends():
    assert rows(mosp.solve_states(0, endless, 0)) == [(0, 0)]
    assert not mosp.solve_states(0, lambda _: [], 1)
    assert not mosp.solve_states(0, endless, "goal", heuristic=lambda _: [])
    front = mosp.solve_states(0, endless, [3, "goal"])
    assert (front.goal, front.paths[-1]) == (["goal", 3], [0, 1, 2, 3])
    # A front holds no function, so it can be stored.
    front = mosp.solve_states(0, endless, lambda state: state == 2)
    assert pickle.loads(pickle.dumps(front)).to_json() == front.to_json()
    assert str(front).endswith("0 > 1 > 2")


@pytest.mark.parametrize("algorithm", mosp.ALGORITHMS)
@pytest.mark.parametrize("limit", [{"time_limit": 0.05}, {"memory_limit": 2 << 20}])
def test_an_endless_space_stops_at_a_limit_with_what_it_has(algorithm, limit):
    with pytest.warns(mosp.IncompleteFrontWarning, match=next(iter(limit))):
        front = mosp.solve_states(0, endless, "goal", algorithm=algorithm, **limit)
    assert (front.complete, front.eps) == (False, math.inf)
    assert rows(front) == [(n + 1, 10**9 - n) for n in range(max(len(front), 1))]


@pytest.mark.parametrize("limit", [{"time_limit": 0.05}, {"memory_limit": 2 << 20}])
def test_so_does_a_state_with_endless_successors(limit):
    with pytest.warns(mosp.IncompleteFrontWarning, match=next(iter(limit))):
        mosp.solve_states(0, lambda _: ((n, (1, 1)) for n in itertools.count()), -1, **limit)


def test_the_memory_of_the_states_counts():
    shared = bytes(10**6)

    def reached(make):
        moves = lambda state: [(make(state[0] + 1), (1, 1))]  # noqa: E731
        with pytest.warns(mosp.IncompleteFrontWarning):
            return mosp.solve_states(make(0), moves, None, memory_limit=4 << 20).stats.expanded

    assert 200 < reached(lambda n: (n, bytes(10**4))) < 500
    assert reached(lambda n: (n, shared)) > 5000


@pytest.mark.parametrize("eps", [None, 1e-9])
def test_ctrl_c_stops_it_with_what_it_has(eps):
    def successors(state):
        if state == 5000:
            _thread.interrupt_main()
        yield from endless(state)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.warns(mosp.IncompleteFrontWarning, match="Ctrl-C"):
            front = mosp.solve_states(0, successors, "goal", eps=eps)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    assert (front.stats.stopped_by, len(front) > 1000) == ("interruption", True)


@pytest.mark.parametrize("kind", [TypeError, StopAsyncIteration, KeyboardInterrupt])
@pytest.mark.parametrize("where", ["successors", "goal", "heuristic", "__eq__"])
def test_the_users_exception_comes_through_unchanged(kind, where):
    error = kind("mine")

    def fail(place, state):
        if place == where and state.n == 3:
            raise error

    @dataclasses.dataclass(frozen=True, eq=False)
    class State:
        n: int

        def __hash__(self):
            return self.n

        def __eq__(self, other):
            return fail("__eq__", self) or self.n == other.n

    def successors(state):
        fail("successors", state)
        yield from [(State(state.n + 1), (1, 1)), (State(state.n + 1), (2, 0))]

    with pytest.raises(kind) as caught:
        mosp.solve_states(
            State(0),
            successors,
            lambda state: fail("goal", state),
            heuristic=lambda state: fail("heuristic", state) or (0, 0),
        )
    assert caught.value is error


@pytest.mark.parametrize(
    ("move", "message"),
    [
        (("c", (1, -1)), "state 'b' to 'c' has -1 for 'c2'"),
        (("c", (math.nan, 1)), "state 'b' to 'c' has nan for 'c1'"),
        (("c", (math.inf, -0.5)), "state 'b' to 'c' has -0.5"),
        (("c", (1, 2, 3)), "state 'b' to 'c' must have 2 numbers"),
        (("c", 1), "state 'b' to 'c' must have 2 numbers"),
        (("c", ("1", 2)), "state 'b' to 'c' must have 2 numbers"),
        (("c", {1, 2}), "state 'b' to 'c' must have 2 numbers"),
        (("c", (2**63, 1)), "state 'b' to 'c' has a value for 'c1' that exceeds"),
        (("c", (1, 2**63 - 1)), "state 'b', the cost of a path could exceed"),
        (("c", 1, 2), r"successors\('b'\) must yield pairs"),
        ((["c"], (1, 2)), "successor of the state 'b' is .* not hashable"),
        (None, r"successors\('b'\) must yield \(next_state, costs\), not return None"),
    ],
)
def test_a_bad_move_is_refused_with_its_state(move, message):
    with pytest.raises(mosp.InputError, match=message):
        mosp.solve_states("a", {"a": [("b", (1, 1))], "b": move and [move]}.get, "c")


@pytest.mark.parametrize("vectors", [(0, -1), [(0, math.nan)], [(0, 0), (1,)], (1, 2, 3), None, 0])
def test_a_bad_heuristic_is_refused_with_its_state(vectors):
    with pytest.raises(mosp.HeuristicError, match="heuristic of the state 1 "):
        mosp.solve_states(0, endless, 2, heuristic=lambda n: vectors if n == 1 else (0, 0))


def test_a_heuristic_that_would_lose_solutions_is_not_silent():
    edges = [(0, 1, (1, 1)), (1, 2, (1, 1))]
    with pytest.warns(mosp.IncompleteFrontWarning, match="not admissible.* from 1 "):
        mosp.solve_states(0, Moves(edges), 2, heuristic={0: (0, 0), 1: (5, 0)}.get)
    inconsistent = {0: (2, 2), 1: (0, 0)}.get
    with pytest.raises(mosp.HeuristicError, match=r'"namoa-dr" needs a consistent.* state 0:'):
        mosp.solve_states(0, Moves(edges), 2, heuristic=inconsistent, algorithm="namoa-dr")


@pytest.mark.parametrize(
    "costs",
    [(1e17 / 3, 1 / 3), (math.pi * 1e-15, math.e * 2e-15, 2**0.5), (1e-20, 2e-20, 1), (1e30, 1, 2)],
)
def test_costs_that_are_lost_beside_others_are_not_silent(costs):
    for order in itertools.permutations(costs):
        with pytest.warns(mosp.InputWarning, match="'c1' differ so much"):
            mosp.solve_states(0, Moves((0, 1, (cost, 1)) for cost in order), 1)


def test_what_a_difference_leaves_is_no_cost():
    edges = [(0, 1, (2**0.5, 1)), (1, 2, (0.1 + 0.2 - 0.3, 1))]
    assert rows(mosp.solve_states(0, Moves(edges), 2)) == [(pytest.approx(2**0.5), 2)]


@pytest.mark.parametrize("seed", range(20))
def test_the_noise_of_float32_adds_no_solution_and_refutes_no_heuristic(seed):
    random, unit = np.random.default_rng(seed), 2**0.5
    steps = [(n, n + k, (k, int(random.integers(1, 9)))) for n in range(9) for k in (1, 2, 3, 5)]
    edges = [(tail, head, (np.float32(k * unit), toll)) for tail, head, (k, toll) in steps]
    [(length, toll)] = brute_force(steps, 0, 9, 2)
    for heuristic in [None, lambda n: (np.float32(abs(9 - n) * unit), 0)]:
        front = mosp.solve_states(0, Moves(edges), 9, heuristic=heuristic)
        assert (rows(front), front.eps) == ([(pytest.approx(length * unit), toll)], 0)


def test_a_refuted_heuristic_leaves_no_dominated_solution():
    edges = [(0, 1, (1, 1)), (1, 2, (1, 1)), (0, 2, (3, 9))]
    heuristic = {0: (0, 0), 1: (9, 0)}
    with pytest.warns(mosp.IncompleteFrontWarning, match="not admissible"):
        assert rows(mosp.solve_states(0, Moves(edges), 2, heuristic=heuristic.get)) == [(2, 2)]


def test_labelled_costs_are_read_by_name():
    row, names = pd.Series({"toll": 2, "minutes": 30}), ["minutes", "toll"]
    for costs in [row, dict(row)]:
        successors, heuristic = {0: [(1, costs)]}.get, {0: costs}.get
        front = mosp.solve_states(0, successors, 1, objectives=names, heuristic=heuristic)
        assert (rows(front), front.eps) == ([(30, 2)], 0)
        front = mosp.solve_states(0, successors, 1, max_costs={"toll": 5})
        assert (list(front.objectives), rows(front)) == (["toll", "minutes"], [(2, 30)])


def test_a_range_is_several_goals():
    assert mosp.solve_states(0, lambda n: [(n + 3, (1,))], range(10, 10**12)).paths == [
        [0, 3, 6, 9, 12]
    ]


def test_a_fault_in_the_users_hash_comes_through():
    class Faulty:
        def __hash__(self):
            raise TypeError("my own")

    with pytest.raises(TypeError, match="my own"):
        mosp.solve_states(0, lambda _: [(Faulty(), (1, 1))], 1)


@pytest.mark.parametrize(
    "options",
    [
        {"algorithm": "bfs"},
        {"algorithm": "namoa", "eps": 0.1},
        {"max_costs": [1]},
        {"max_costs": [1, -1]},
        {"objectives": ["a"]},
        {"heuristic": {}},
        {"time_limit": -1},
        {"start": [0]},
        {"goal": []},
        {"successors": {}},
    ],
)
def test_bad_arguments(options):
    with pytest.raises(mosp.InputError):
        mosp.solve_states(**{"start": 0, "successors": endless, "goal": 2, **options})
