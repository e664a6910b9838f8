import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mosp_mvh as mosp
from mosp_mvh import generators
from mosp_mvh.cli.demo import paper_example
from support import FIXTURES, below, brute_force, queries, rows

PAPER_FRONT = [(3, 15), (12, 13), (16, 12), (18, 8)]


def test_the_fallback_keeps_what_truncation_would_lose():
    # It needs max g1, kept beside the truncated set, to know that truncation cannot be trusted.
    graph, h = paper_example()
    front = mosp.solve(graph, "start", "goal", algorithm="l-namoa-dr-mvh", heuristic=h)
    assert rows(front) == PAPER_FRONT
    assert front.paths[2] == ["start", "s1", "s3", "s2", "goal"]
    assert front.stats.fallback_frequency == front.stats.full_checks / front.stats.local_checks > 0


def test_consistency_asks_for_a_cover_of_each_vector_of_the_head():
    assert paper_example()[1].is_consistent()
    graph = mosp.Graph([0, 1, 1], [1, 2, 2], [[1, 1], [1, 5], [5, 1]])
    # This passes the definition as the paper prints it: its one h at 0 is below some c + h'.
    assert not mosp.Heuristic.from_dict(
        graph, 2, {0: [(2, 6)], 1: [(1, 5), (5, 1)]}
    ).is_consistent()


def test_the_fix_inserts_whatever_is_not_covered():
    graph = mosp.Graph([0, 1], [1, 2], [[5, 4], [5, 5]])
    h = mosp.Heuristic.from_dict(graph, 2, {0: [(3, 9)], 1: [(5, 3)]})
    with pytest.raises(mosp.HeuristicError, match="make_consistent"):
        mosp.solve(graph, 0, 2, algorithm="namoa-dr-mvh", heuristic=h)
    fixed = h.make_consistent()
    assert (fixed[0].tolist(), h[0].tolist()) == ([[3, 9], [10, 7]], [[3, 9]])
    assert rows(mosp.solve(graph, 0, 2, algorithm="namoa-dr-mvh", heuristic=fixed)) == [(10, 9)]


def test_namoa_dr_mvh_starts_from_every_vector_of_the_start():
    graph, h = paper_example()
    assert (
        rows(mosp.solve(graph, "start", "goal", algorithm="namoa-dr-mvh", heuristic=h))
        == PAPER_FRONT
    )


def test_open_takes_keys_below_the_last_one_popped():
    graph = mosp.Graph([0, 1, 1, 2], [1, 3, 2, 3], [[1, 1], [9, 1], [1, 5], [4, 1]])
    h = mosp.Heuristic.from_dict(graph, 3, {0: [(6, 2)], 1: [(5, 1)]})
    front = mosp.solve(graph, 0, 3, algorithm="l-namoa-dr-mvh", heuristic=h)
    assert rows(front) == [(6, 7), (10, 2)]


def test_a_users_vectors_are_tidied_and_rounded_down():
    graph = mosp.Graph(["a", "b"], ["b", "c"], [[1.5, 2], [2.5, 3]])
    h = mosp.Heuristic.from_dict(graph, "c", {"a": [(3, 1), (1.29, 4.9), (3, 2), (3, 1)]})
    assert (h["a"].tolist(), h["b"].tolist(), h.size) == ([[1.2, 4], [3, 1]], [[0, 0]], 4)


@pytest.mark.parametrize(
    ("vectors", "message"),
    [
        ({0: [(1, 2, 3)]}, "node 0 must be a list of vectors of 2"),
        ({0: [(1, -2)]}, "negative"),
        ({1: [(0, 1)]}, "zero vector"),
        ({5: [(0, 0)]}, "5 is not in the graph"),
    ],
)
def test_bad_vectors_are_refused(vectors, message):
    with pytest.raises(ValueError, match=message):
        mosp.Heuristic.from_dict(mosp.Graph([0], [1], [[1, 1]]), 1, vectors)


def test_vectors_come_alone_or_in_an_array():
    graph = mosp.Graph(["a", "b", "d"], ["b", "c", "d"], [[1.5, 2], [2.5, 3], [1, 1]])
    one = {"a": (3.95, 5), "b": np.array([2.5, 3]), "d": [np.inf, 0], "c": [0, 0]}
    array = np.array([one[node] for node in graph.nodes])
    padded = np.stack([array, np.full_like(array, np.inf), array + 1], axis=1)
    for vectors in (one, array, array.tolist(), padded):
        h = mosp.Heuristic.from_dict(graph, "c", vectors)
        assert [h[node].tolist() for node in "abcd"] == [[[3.9, 5]], [[2.5, 3]], [[0, 0]], []]
    masked = mosp.Heuristic.from_dict(graph, "c", np.ma.masked_equal(array, 5))
    assert masked["a"].tolist() == [[3.9, 0]]
    for vectors, message in [
        (array[1:], r"shape \(4, 2\)"),
        (array + 1, "goal 'c' must hold the zero"),
        (np.where(array == 3, np.nan, array), "node 'b' has a negative or NaN"),
        ("ab", "must be a dict"),
    ]:
        with pytest.raises(mosp.HeuristicError, match=message):
            mosp.Heuristic.from_dict(graph, "c", vectors)


def test_an_array_for_a_raster_lies_as_its_cells_do():
    heights = np.array([[0, 1, 2], [np.nan, 1, 3]])
    graph = mosp.from_raster(elevation=heights, cell_size=1, decimals=0)
    h = mosp.Heuristic.from_dict(graph, (1, 2), np.dstack([0 * heights, 3 - heights]))
    assert (h[0, 1].tolist(), h[1, 0].tolist()) == ([[0, 2]], [])


@given(queries(), st.sampled_from([0, 0.3]), st.integers(1, 3))
def test_a_compact_mvh_is_admissible_and_gives_the_front(query, eps, k):
    graph, edges, start, goal = query
    fronts = [brute_force(edges, node, goal, len(graph.objectives)) for node in graph.nodes]
    compact = mosp.apex_mvh(graph, goal, eps).compact(k), mosp.apex_mvh(graph, goal, max_vectors=k)
    for h in compact:
        for node, front in enumerate(fronts):
            assert len(h[node]) <= k
            assert all(any(below(vector, cost) for vector in h[node].tolist()) for cost in front)
    for h in [*compact, mosp.apex_mvh(graph, goal, eps, start=start, max_vectors=k)]:
        assert rows(mosp.solve(graph, start, goal, heuristic=h)) == fronts[start]


@pytest.mark.parametrize("objectives", [2, 3, 5])
@pytest.mark.parametrize("start", [None, 7])
def test_compact_mvhs_of_long_fronts_stay_right_when_stored(tmp_path, objectives, start):
    graph = generators.netmaker(300, objectives=objectives)
    fine, exact = mosp.apex_mvh(graph, 150, 0.02, start=start), mosp.solve(graph, 7, 150)
    assert max(len(fine[node]) for node in graph.nodes) > 5
    for k in (1, 2, 5):
        fine.compact(k).save(tmp_path / "h")
        h = mosp.Heuristic.load(tmp_path / "h", graph)
        assert (h.start, max(len(h[node]) for node in graph.nodes)) == (start, k)
        assert rows(mosp.solve(graph, 7, 150, heuristic=h)) == rows(exact)


def test_compacting_to_one_vector_gives_the_ideal_point():
    graph = generators.netmaker(200)
    one, ideal = mosp.apex_mvh(graph, 0, 0.2).compact(1), mosp.ideal_point(graph, 0)
    assert all(np.array_equal(one[node], ideal[node]) for node in graph.nodes)


def test_a_third_of_the_vectors_prune_as_well():
    graph = generators.netmaker(2000)
    coarse, fine = (mosp.apex_mvh(graph, 0, eps) for eps in (0.2, 0.05))
    counts = [
        sum(mosp.solve(graph, start, 0, heuristic=h).stats.expanded for start in range(1, 2000, 99))
        for h in (coarse, fine.compact(coarse.size // (3 * graph.num_nodes)))
    ]
    assert counts[1] <= 1.1 * counts[0]


@pytest.mark.parametrize("k", [0, -1, 1.5, True, "3"])
def test_the_number_of_vectors_is_checked(k):
    graph = generators.grid(3)
    with pytest.raises(mosp.InputError, match="max_vectors must be a whole number"):
        mosp.apex_mvh(graph, 0, max_vectors=k)
    with pytest.raises(mosp.InputError, match="k must be a whole number"):
        mosp.ideal_point(graph, 0).compact(k)


def test_a_heuristic_is_refused_where_it_would_be_wrong():
    graph = generators.grid(5)
    directed = mosp.apex_mvh(graph, 24, 0.1, start=0)
    for arguments, algorithm, message in [
        ((generators.grid(5, seed=1), 0, 24), "auto", "another graph"),
        ((graph, 0, 23), "auto", "for the goal 24"),
        ((graph, 1, 24), "auto", "start 0 only"),
        ((graph, 0, 24), "namoa-dr", "single-valued"),
        ((graph, 0, 24), "apex", "single-valued"),
    ]:
        with pytest.raises(mosp.HeuristicError, match=message):
            mosp.solve(*arguments, algorithm=algorithm, heuristic=directed)


@pytest.mark.parametrize("start", [None, 0])
def test_saving_and_pickling_keep_everything(tmp_path, start):
    graph = generators.grid(6)
    h = mosp.apex_mvh(graph, 35, 0.1, start=start)
    h.save(tmp_path / "h")
    assert [path.name for path in tmp_path.iterdir()] == ["h"]
    for copy in (mosp.Heuristic.load(tmp_path / "h", graph), pickle.loads(pickle.dumps(h))):
        assert (copy.start, copy.goal) == (start, 35)
        assert all(np.array_equal(copy[node], h[node]) for node in graph.nodes)
        assert rows(mosp.solve(graph, 0, 35, heuristic=copy)) == rows(mosp.solve(graph, 0, 35))


def test_a_version_1_file_still_opens():
    graph = mosp.read_dimacs(FIXTURES / "small.gr")
    h = mosp.Heuristic.load(FIXTURES / "heuristic-v1.mvh", graph)
    assert (h.goal, h.start, h[1].tolist()) == (4, None, [[2, 8], [5, 5], [7, 3]])


def test_damaged_and_foreign_files_are_refused(write):
    graph, data = (
        mosp.read_dimacs(FIXTURES / "small.gr"),
        (FIXTURES / "heuristic-v1.mvh").read_bytes(),
    )
    flips = (data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :] for at in range(len(data)))
    for damaged in [*flips, *(data[:size] for size in range(len(data))), data + b"\0"]:
        with pytest.raises(mosp.FormatError, match=r"input\.txt"):
            mosp.Heuristic.load(write(damaged), graph)
    with pytest.raises(mosp.HeuristicError, match="another graph"):
        mosp.Heuristic.load(write(data), generators.grid(2, objectives=2))


def test_labelled_rows_are_read_by_name():
    row, names = pd.Series({"toll": 2, "minutes": 30}), ["minutes", "toll"]
    graph = mosp.Graph([0, 0], [1, 1], [row, row[names]], objectives=names)
    assert graph.to_arrays()[2].tolist() == [[30, 2]] * 2
    assert mosp.Graph([0, 0], [1, 1], [row, row[names]]).to_arrays()[2].tolist() == [[2, 30]] * 2
    for vectors in [{0: row}, {0: [row]}, {0: pd.DataFrame([row])}, [row, row * 0]]:
        assert mosp.Heuristic.from_dict(graph, 1, vectors)[0].tolist() == [[30, 2]]


@pytest.mark.parametrize("other", [1, 0.5])
def test_an_integer_that_no_float_holds_is_not_rounded_up(other):
    large = 2**53 + 3
    graph = mosp.Graph([0], [1], {"a": [large], "b": [other]})
    for vectors in [[(large, 0)], [(large, 0), (np.inf, np.inf)], [(large, other)]]:
        [(bound, _)] = mosp.Heuristic.from_dict(graph, 1, {0: vectors})[0].tolist()
        assert large - 1 <= bound <= large
