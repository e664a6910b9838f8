import functools
import hashlib
import pickle
import struct
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mosp_mvh as mosp
from mosp_mvh import generators
from support import FIXTURES, brute_force, check_paths, queries, rows

SMALL, STORED = FIXTURES / "small.gr", FIXTURES / "prepared-v1.prep"
PAIRS = np.random.default_rng(0).integers(0, 3000, (12, 2)).tolist()


@functools.cache
def road(objectives=2):
    graph = generators.road(3000, objectives=objectives)
    return graph, mosp.prepare(graph)


def same_fronts(graph, prepared, pairs=PAIRS, **options):
    for pair in pairs:
        front = mosp.solve(prepared, *pair, **options)
        assert rows(front) == rows(mosp.solve(graph, *pair, algorithm="namoa-dr", **options))
        check_paths(graph, front)


@given(queries())
def test_prepared_fronts_match_brute_force(query):
    graph, edges, start, goal = query
    front = mosp.solve(mosp.prepare(graph), start, goal)
    assert rows(front) == brute_force(edges, start, goal, len(graph.objectives))
    check_paths(graph, front)


@pytest.mark.parametrize("objectives", [1, 2, 3])
def test_roads_are_contracted(objectives):
    graph, prepared = road(objectives)
    assert prepared.contracted > 0.8 * graph.num_nodes
    assert mosp.solve(prepared, *PAIRS[0]).stats.course.startswith("hierarchy")
    same_fronts(graph, prepared)


@settings(max_examples=20)
@given(st.integers(0, 2**32), st.sampled_from([0.1, np.pi, 2**44]), st.booleans())
def test_zones_floats_free_edges_and_negative_costs(seed, unit, negative):
    random = np.random.default_rng(seed)
    tails, heads, _ = generators.road(300, objectives=2).to_arrays()
    costs = random.integers(0, 4, (len(tails), 2)) * (random.random((len(tails), 1)) < 0.8)
    if negative:
        heights = random.integers(0, 9, 300)
        costs[:, 1] += heights[heads] - heights[tails]
    zones = random.integers(0, 300, 10).tolist()
    graph = mosp.Graph(tails, heads, costs * unit, zones=zones, allow_negative=True)
    prepared = mosp.prepare(graph)
    assert prepared.contracted
    for start, *goals in [*random.integers(0, 300, (4, 3)).tolist(), zones[:3]]:
        for goal in (goals[0], goals):
            front = mosp.solve(prepared, start, goal)
            assert rows(front) == rows(mosp.solve(graph, start, goal, algorithm="namoa-dr"))
            for path in front.paths:
                assert len(set(path)) == len(path)
                assert not set(path[1:-1]) & set(zones)
            sums = [(costs * unit)[edges].sum(axis=0) for edges in front.edges]
            assert np.allclose(np.reshape(sums, (-1, 2)), front.costs)


def test_it_gives_up_where_little_can_be_contracted():
    raster = mosp.from_raster(elevation=np.random.default_rng(0).integers(0, 9, (30, 30)))
    for graph, ends in [(generators.grid(30, 30), (0, 899)), (raster, ((0, 0), (29, 29)))]:
        prepared = pickle.loads(pickle.dumps(mosp.prepare(graph)))
        assert (prepared.contracted, prepared.fingerprint) == (0, graph.fingerprint)
        assert np.array_equal(prepared.to_arrays()[2], graph.to_arrays()[2])
        assert rows(mosp.solve(prepared, *ends)) == rows(mosp.solve(graph, *ends))
    assert prepared.shape == (30, 30)


def test_what_cannot_use_the_hierarchy_runs_on_the_graph():
    (graph, prepared), (start, goal) = road(), PAIRS[0]
    exact = rows(mosp.solve(graph, start, goal))
    for options in [{"algorithm": "namoa"}, {"heuristic": mosp.ideal_point(prepared, goal)}]:
        front = mosp.solve(prepared, start, goal, **options)
        assert (rows(front), "hierarchy" in front.stats.course) == (exact, False)
    assert rows(mosp.solve_from(prepared, start)[goal]) == exact


def test_threads_do_not_change_the_result(tmp_path):
    for workers in (1, 5):
        mosp.prepare(road(3)[0], workers=workers).save(tmp_path / str(workers))
    assert (tmp_path / "1").read_bytes() == (tmp_path / "5").read_bytes()


@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"memory_limit": 1 << 18}], ids=str)
def test_a_limit_leaves_it_exact(limit):
    graph, whole = road(3)
    with pytest.warns(mosp.InputWarning, match=next(iter(limit))):
        prepared = mosp.prepare(graph, **limit)
    assert prepared.contracted < whole.contracted
    same_fronts(graph, prepared, PAIRS[:3])


def test_batches_use_it_on_threads_and_processes():
    graph, prepared = road()
    pairs = [*PAIRS, (5, 7), (6, 7)]
    exact = [rows(mosp.solve(graph, *pair)) for pair in pairs]
    with ProcessPoolExecutor(2) as processes:
        for executor in (None, processes):
            fronts = mosp.solve_many(prepared, pairs, executor=executor)
            assert list(map(rows, fronts)) == exact
            assert all("hierarchy" in front.stats.course for front in fronts)


def test_only_a_large_batch_prepares_by_itself():
    graph = road()[0]
    far = np.random.default_rng(1).integers(0, 3000, (3000, 2)).tolist()
    near = list(zip(*graph.to_arrays()[:2], strict=True))[:3000]
    for pairs, prepares in [(far, True), (far[:20], False), (near, False)]:
        fronts = mosp.solve_many(graph, pairs)
        assert ("hierarchy" in fronts[-1].stats.course) == prepares
        assert list(map(rows, fronts[:20])) == [rows(mosp.solve(graph, *it)) for it in pairs[:20]]


def test_version_1_loads():
    graph = mosp.read_graph(SMALL)
    prepared = mosp.PreparedGraph.load(STORED, graph)
    assert prepared.contracted
    same_fronts(graph, prepared, [(a, b) for a in graph.nodes for b in graph.nodes])


def test_a_file_round_trips_and_is_refused_for_another_graph(tmp_path):
    graph, prepared = road(3)
    prepared.save(tmp_path / "p")
    same_fronts(graph, mosp.PreparedGraph.load(tmp_path / "p", graph), PAIRS[:4])
    with pytest.raises(mosp.FormatError, match="another graph"):
        mosp.PreparedGraph.load(tmp_path / "p", road(2)[0])


def test_every_damage_is_refused(write):
    graph, data = mosp.read_graph(SMALL), STORED.read_bytes()
    flipped = [data[:i] + bytes([data[i] ^ 1]) + data[i + 1 :] for i in range(len(data))]
    for damaged in [*flipped, *(data[:i] for i in range(len(data))), data + b"\n"]:
        with pytest.raises(mosp.FormatError):
            mosp.PreparedGraph.load(write(damaged), graph)
    for other, message in [
        (data[:8] + struct.pack("<I", 2) + data[12:], "version 2.*newer"),
        ((FIXTURES / "heuristic-v1.mvh").read_bytes(), "not a prepared graph"),
    ]:
        with pytest.raises(mosp.FormatError, match=message):
            mosp.PreparedGraph.load(write(other), graph)


def test_indices_out_of_range_are_refused_behind_a_valid_checksum(write):
    graph, data = mosp.read_graph(SMALL), STORED.read_bytes()[:-32]
    for at in range(68, len(data), 4):
        forged = data[:at] + struct.pack("<I", 10**6) + data[at + 4 :]
        with pytest.raises(mosp.FormatError, match="corrupt"):
            mosp.PreparedGraph.load(write(forged + hashlib.sha256(forged).digest()), graph)


def test_the_commands(cli, tmp_path):
    build = ["prepare", SMALL, "-o", tmp_path / "p"]
    assert [cli(*build)[0], cli(*build)[0], cli(*build, "--overwrite")[0]] == [0, 2, 0]
    query = ["solve", SMALL, "--start", 1, "--goal", 4, "--format", "csv"]
    assert cli(*query, "--prepared", tmp_path / "p")[:2] == cli(*query)[:2]
    batch = ["batch", SMALL, "--queries", FIXTURES / "queries.txt", "-o", tmp_path / "out"]
    assert cli(*batch, "--prepared", tmp_path / "p")[0] == 0
    assert "hierarchy" in (tmp_path / "out").read_text()
    status, _, error = cli(*query, "--prepared", SMALL)
    assert (status, "not a prepared graph" in error) == (2, True)
