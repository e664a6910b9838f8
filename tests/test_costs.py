"""Float noise, closed edges, and missing and negative costs."""

import math
import pickle

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

import mosp_mvh as mosp
from support import EXACT, brute_force, rows

TRIANGLE = [0, 0, 1], [2, 1, 2]
seeds = st.integers(0, 2**32)


def lattice(random, side=5):
    cells = np.arange(side * side).reshape(side, side)
    pairs = [(cells[:, :-1], cells[:, 1:]), (cells[:-1], cells[1:])]
    tails, heads = (np.concatenate([pair[i].ravel() for pair in pairs]) for i in (0, 1))
    order = random.permutation(2 * len(tails))
    return np.r_[tails, heads][order], np.r_[heads, tails][order], side * side - 1


def same_front(found, expected):
    assert found.shape == expected.shape
    order = [
        np.lexsort(np.round(each / expected.max(initial=1e-300), 7).T) for each in (found, expected)
    ]
    np.testing.assert_allclose(found[order[0]], expected[order[1]], rtol=1e-6, atol=1e-9)


@given(
    seeds,
    st.sampled_from([0.1, 1 / 3, math.sqrt(2), 1e-7 * math.pi, 1e9 / 7]),
    st.sampled_from([0, 0, 1e3, 5e5]),
    st.sampled_from([4, 30, 10**5]),
)
def test_a_factor_or_a_difference_leaves_the_front(seed, factor, base, top):
    random = np.random.default_rng(seed)
    tails, heads, goal = lattice(random)
    whole = random.integers(0, top, (len(tails), 3))
    offsets = base * factor * random.random(whole.shape)
    graph = mosp.Graph(tails, heads, (offsets + whole * factor) - offsets)
    expected = mosp.solve(mosp.Graph(tails, heads, whole), 0, goal).costs * factor
    same_front(mosp.solve(graph, 0, goal).costs, expected)
    if not base:
        assert max(graph.resolution) >= factor / 10, "the narrow lanes of integers are lost"


@given(seeds, st.sampled_from(EXACT))
def test_costs_with_no_common_step_tie_where_their_true_values_do(seed, algorithm):
    random = np.random.default_rng(seed)
    tails, heads, goal = lattice(random)
    heights = np.sort(random.integers(0, 10**14, goal + 1)) + random.integers(0, 10**13, goal + 1)
    roots = random.integers(0, 3, (len(tails), 2))
    climbs, other = (
        np.maximum(heights[heads] - heights[tails], 0),
        random.integers(1, 9, len(tails)),
    )
    whole = np.column_stack([climbs, roots @ [10**14, 141421356237310], other])
    metres = 400 + heights * (math.pi / 1e12)
    floats = [np.maximum(metres[heads] - metres[tails], 0), roots @ [1, math.sqrt(2)], other]
    graph = mosp.Graph(tails, heads, np.column_stack(floats))
    exact = mosp.solve(mosp.Graph(tails, heads, whole), 0, goal)
    expected = exact.costs * [math.pi / 1e12, 1e-14, 1]
    same_front(mosp.solve(graph, 0, goal, algorithm=algorithm).costs, expected)
    same_front(mosp.solve_from(graph, 0)[goal].costs, expected)
    for solution in exact:
        met = [sum(column[solution.edges].tolist()) for column in floats]
        assert len(mosp.solve(graph, 0, goal, max_costs=met)) == 1


@pytest.mark.parametrize("kind", [float, np.float32])
@pytest.mark.parametrize("unit", [0.1, 1 / 3, math.sqrt(2)])
def test_noise_makes_no_solution_and_breaks_no_bound(unit, kind):
    for total in range(2, 30):
        costs = np.array([[total, 1], [total - 1, 1], [1, 1]], kind) * np.array([unit, 1], kind)
        graph = mosp.Graph(*TRIANGLE, costs)
        assert mosp.solve(graph, 0, 2).paths == [[0, 2]]
        assert len(mosp.solve(graph, 0, 2, max_costs=[costs[1, 0] + costs[2, 0], None])) == 1
        assert len(mosp.solve(graph, 0, 2, max_costs=[total * unit * 0.9999, None])) == 0


def test_computed_decimals_come_back_short():
    graph = mosp.Graph(*TRIANGLE, [[6 * 0.1, 1], [0.5, 1], [0.1, 1]])
    assert rows(mosp.solve(graph, 0, 2)) == [(0.6, 1)]
    assert rows(mosp.solve(mosp.Graph([0], [1], [7 * 0.1]), 0, 1, max_costs=[0.7])) == [(0.7,)]
    assert len(mosp.solve(mosp.Graph([0], [1], [29]), 0, 1, max_costs=[0.29 * 100])) == 1
    residue = mosp.Graph([0, 0, 1], [1, 1, 0], [[0.1 + 0.2 - 0.3, 1], [0.0, 2], [0.5, 1]])
    assert rows(mosp.solve(residue, 0, 1)) == [(0, 1)]


@pytest.mark.parametrize(
    "pair", [(1.0, 1.000000000001), (0.0, 1e-12), (2.0**52, 2.0**52 + 1), (math.pi, math.pi + 1e-8)]
)
def test_small_real_differences_count(pair):
    graph = mosp.Graph([0, 0, 1], [1, 1, 0], [[pair[0], 2], [pair[1], 1], [1.0, 1]])
    assert mosp.solve(graph, 0, 1).edges == [[0], [1]]


def test_no_cost_is_rounded_away_in_silence():
    with pytest.raises(mosp.InputError, match=r"edge 2 \(1 -> 0\).*1e\+30.*inf"):
        mosp.Graph([0, 0, 1], [1, 1, 0], [[1.5, 9], [4.0, 2], [1e30, 1]])
    with pytest.warns(mosp.InputWarning, match="1e-30 on edge 0"):
        mosp.Graph(*TRIANGLE, [1e-30, 1.0, 2.0])
    with pytest.warns(mosp.InputWarning, match="on edge 1"):
        mosp.Graph(*TRIANGLE, [1.0, math.cos(math.pi / 2), 2.0])


@pytest.mark.parametrize(
    "costs",
    [
        [[1, None], [5, 1], [2, 7]],
        [[1, math.nan], [5, 1], [2, 7]],
        np.ma.masked_equal([[1, -9], [5, 1], [2, 7]], -9),
        pd.DataFrame({"c1": [1, 5, 2], "c2": pd.array([None, 1, 7], "Int64")}),
    ],
)
def test_missing_costs(costs):
    def front(**options):
        return mosp.solve(mosp.Graph([0, 0, 0], [1, 1, 1], costs, **options), 0, 1)

    with pytest.raises(mosp.InputError, match=r"edge 0 .*'c2'.*missing="):
        front()
    assert (rows(front(missing="close")), front(missing="close").edges) == (
        [(2, 7), (5, 1)],
        [[2], [1]],
    )
    assert rows(front(missing={"c2": 2.5})) == [(1, 2.5), (5, 1)]
    with pytest.raises(mosp.InputError, match="missing must be"):
        front(missing="drop")


def test_inf_closes_an_edge_and_integers_stay():
    graph = mosp.Graph([0, 0, 1], [1, 1, 2], [[1e30, math.inf], [5.5, 1], [math.inf, 1]])
    graph = pickle.loads(pickle.dumps(graph))
    assert (mosp.solve(graph, 0, 1).edges, len(mosp.solve(graph, 0, 2))) == ([[1]], 0)
    assert graph.to_arrays()[2].tolist() == [[math.inf] * 2, [5.5, 1], [math.inf] * 2]
    assert mosp.solve(mosp.Graph([0, 0], [1, 1], [math.inf, 2**60 + 1]), 0, 1)[0].cost == (
        2**60 + 1,
    )


def test_names_select_columns():
    matrices = {n: scipy.sparse.csr_array([[0, c], [0, 0]]) for n, c in [("toll", 7), ("km", 2)]}
    table = {"toll": [7], "km": [2]}
    for graph in [
        mosp.Graph([0], [1], pd.DataFrame(table), objectives=["km", "toll"]),
        mosp.Graph([0], [1], table, objectives=["km", "toll"]),
        mosp.Graph(
            [0], [1], pd.DataFrame(table).to_records(index=False), objectives=["km", "toll"]
        ),
        mosp.from_scipy(matrices, objectives=["km", "toll"]),
    ]:
        assert rows(mosp.solve(graph, 0, 1)) == [(2, 7)]
    with pytest.raises(mosp.InputError, match="'km' in another place"):
        mosp.Graph([0], [1], table, objectives=["km", "euros"])


def test_times_as_node_ids_come_back_as_given():
    times = np.array(["2026-01-01T08:00", "2026-01-01T09:00"], "datetime64[ns]")
    for ids in (times, pd.Series(times)):
        front = mosp.solve(mosp.Graph(ids[:1], ids[1:], [1]), pd.Timestamp(times[0]), times[1])
        assert [(type(it), it) for it in front.paths[0]] == [(type(it), it) for it in ids]


@given(seeds, st.sampled_from([1, 0.1, math.e]), st.sampled_from(EXACT))
def test_negative_costs(seed, unit, algorithm):
    random = np.random.default_rng(seed)
    tails, heads = random.integers(0, 6, (2, 16))
    heights = random.integers(0, 9, (6, 2))
    whole = random.integers(0, 4, (16, 2)) + heights[heads] - heights[tails]
    graph = mosp.Graph(tails, heads, whole * unit, nodes=range(6), allow_negative=True)
    np.testing.assert_allclose(graph.to_arrays()[2], whole * unit)
    exact = brute_force(list(zip(tails, heads, whole.tolist(), strict=True)), 0, 5, 2)
    bound = int(random.integers(-4, 9)) if (whole[:, 1] < 0).any() else 3
    for limit in (None, bound):
        expected = [cost for cost in exact if limit is None or cost[1] <= limit]
        options = {"max_costs": [None, limit and limit * unit], "algorithm": algorithm}
        for front in mosp.solve(graph, 0, 5, **options), mosp.solve_from(graph, 0, **options)[5]:
            np.testing.assert_allclose(front.costs, np.reshape(expected, (-1, 2)) * unit)


def test_cycles_that_cost_nothing_but_for_noise_are_not_negative():
    random = np.random.default_rng(0)
    tails, heads, goal = lattice(random, 12)
    heights = 900 * random.random(goal + 1)
    costs = np.column_stack([9.81 * (heights[heads] - heights[tails]), np.ones(len(tails))])
    front = mosp.solve(mosp.Graph(tails, heads, costs, allow_negative=True), 0, goal)
    np.testing.assert_allclose(front.costs, [[9.81 * (heights[goal] - heights[0]), 22]])


def test_what_negative_costs_rule_out_is_refused():
    edges = ["a", "b", "c"], ["b", "c", "a"]
    with pytest.raises(mosp.InputError, match="allow_negative=True"):
        mosp.Graph(*edges, [1, -1, 1])
    with pytest.raises(mosp.InputError, match=r"'kwh' has a negative cycle.*'b' -> 'c'"):
        mosp.Graph(*edges, [[1, 1], [1, -3], [1, 1]], objectives=["km", "kwh"], allow_negative=True)
    graph = mosp.Graph(*edges, [[1, 1], [1, -2], [1, 1]], allow_negative=True)
    with pytest.raises(mosp.InputError, match="eps is a share"):
        mosp.solve(graph, "a", "c", eps=0.1)
    assert rows(mosp.solve(graph, "a", "c", eps={"c1": 0.1})) == [(2, -1)]
    assert mosp.ideal_point(graph, "c")["a"].tolist() == [[2, -1]]


@pytest.mark.parametrize("dtype", [np.float32, np.float16])
def test_a_narrow_float_is_the_decimal_that_it_prints_as(dtype):
    random = np.random.default_rng(0)
    drawn = 10 ** random.uniform(-6, 7 if dtype is np.float32 else 4.8, 20_000)
    values = np.concatenate([drawn, 2.0 ** np.arange(-14, 15), np.arange(4000) / 64]).astype(dtype)
    graph = mosp.Graph([0] * len(values), [1] * len(values), values)
    assert graph.to_arrays()[2][:, 0].tolist() == [float(str(it)) for it in values]


@pytest.mark.parametrize("factor", [1, 1.1])
def test_a_late_cost_can_need_more_decimals(factor):
    values = np.arange(2000) / 10
    values[1500] = 0.125
    graph = mosp.Graph(range(2000), range(1, 2001), values * factor)
    assert graph.resolution == (0.001 if factor == 1 else 0.0001,)
    exact = (sum(range(2000)) * 100 - 150_000 + 125) * round(10 * factor) / 10_000
    assert mosp.solve(graph, 0, 2000)[0].cost == (exact,)


def test_a_graph_does_not_change_with_the_array_that_it_was_given():
    values = np.random.default_rng(0).random(3)
    before, graph = values.tolist(), mosp.Graph([0, 1, 2], [1, 2, 3], {"a": values})
    changed = graph.with_costs({"b": values})
    values[:] = 5
    assert changed.to_arrays()[2].T.tolist() == [before, before]
    assert mosp.solve(changed.with_costs({"b": {0: 0}}), 1, 2)[0].cost[1] < 1
