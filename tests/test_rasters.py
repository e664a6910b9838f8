"""Rasters as graphs, against explicit graphs and scikit-image."""

import itertools
import math
import pickle
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest

import mosp_mvh as mosp
from support import EXACT

KINDS = {
    "integers": lambda random, shape: random.integers(0, 6, shape),
    "tenths": lambda random, shape: random.integers(0, 9, shape) * 0.1,
    "thirds": lambda random, shape: random.integers(0, 6, shape) / 3,
    "floats": lambda random, shape: 10 * random.random(shape),
}


def explicit(heights, layer, closed, sizes, neighbors, **options):
    tails, heads, costs = [], [], []
    cells = list(np.ndindex(heights.shape))
    for a, b in itertools.product(cells, cells):
        down, right = abs(a[0] - b[0]), abs(a[1] - b[1])
        if max(down, right) == 1 and down + right <= neighbors // 4 and not closed[a] | closed[b]:
            length = math.hypot(down * sizes[0], right * sizes[1])
            climb = max(heights[b] - heights[a], 0 * heights[a])
            tails.append(a)
            heads.append(b)
            costs.append((length, climb, length * ((layer[a] + layer[b]) / 2)))
    return mosp.Graph(tails, heads, np.array(costs, float), nodes=cells, **options)


def check_same(ours, theirs):
    ours, theirs = (sorted(front.costs.round(7).tolist()) for front in (ours, theirs))
    assert len(ours) == len(theirs)
    np.testing.assert_allclose(ours, theirs, atol=2e-7)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("decimals", [None, 0, 1, 3, 30])
def test_the_front_is_that_of_the_explicit_graph(kind, decimals):
    for seed in range(20):
        random = np.random.default_rng(seed)
        shape = tuple(random.integers(1 if seed % 5 == 0 else 3, 8, 2) + np.array([0, 1]))
        heights, layer = KINDS[kind](random, shape) - 2, KINDS[kind](random, shape)
        closed = random.random(shape) < 0.15
        closed.flat[[0, 1, -1]] = False
        sizes = [(1, 1), (30, 30), (3, 4), (0.5, 1.7), (1 / 3, 2 / 3)][random.integers(5)]
        neighbors, ends = [4, 8][seed % 2], [(0, 0), (shape[0] - 1, shape[1] - 1)]
        graph = mosp.from_raster(
            {"risk": np.ma.masked_array(layer, closed)},
            elevation=heights,
            cell_size=sizes,
            neighbors=neighbors,
            decimals=decimals,
        )
        other = explicit(heights, layer, closed, sizes, neighbors, decimals=decimals)
        front = mosp.solve(graph, *ends, algorithm=EXACT[seed % len(EXACT)])
        check_same(front, mosp.solve(other, *ends))
        assert graph.num_edges == other.num_edges
        tails, heads, costs = graph.to_arrays()
        for cost, path, edges in zip(front.costs, front.paths, front.edges, strict=True):
            assert (list(tails[edges]), list(heads[edges])) == (path[:-1], path[1:])
            np.testing.assert_allclose(costs[edges].sum(axis=0), cost)


@pytest.mark.parametrize("neighbors", [4, 8])
@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.uint8])
def test_least_costs_are_those_of_scikit_image(neighbors, dtype):
    mcp = pytest.importorskip("skimage.graph").MCP_Geometric
    random = np.random.default_rng(1)
    layers = {name: (1 + 200 * random.random((14, 19))).astype(dtype) for name in "ab"}
    closed = random.random((14, 19)) < 0.1
    closed[1, 2] = closed[12, 17] = False
    masked = {name: np.ma.masked_array(layer, closed) for name, layer in layers.items()}
    graph = mosp.from_raster(masked, cell_size=(2, 3.5), neighbors=neighbors)
    least = mosp.solve(graph, (1, 2), (12, 17)).costs.min(axis=0)
    for ours, layer in zip(least, [np.ones((14, 19)), *layers.values()], strict=True):
        costs = np.where(closed, np.inf, layer.astype(float))
        theirs = mcp(costs, fully_connected=neighbors == 8, sampling=(2, 3.5)).find_costs([(1, 2)])
        assert ours == pytest.approx(theirs[0][12, 17], rel=1e-11)


def test_whole_heights_give_whole_climbs():
    graph = mosp.from_raster(elevation=np.array([[200, 3, 250]], np.uint8), objectives="climb")
    costs = mosp.solve(graph, (0, 0), (0, 2)).costs
    assert (costs.tolist(), costs.dtype.kind) == ([[247]], "i")


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_rounding_noise_makes_no_solution(dtype):
    slope = 1000 + np.add.outer(np.arange(30) * np.pi, np.arange(40) * np.e)
    graph = mosp.from_raster({"toll": np.full((30, 40), 0.1, dtype)}, elevation=slope.astype(dtype))
    assert len(mosp.solve(graph, (0, 0), (29, 39))) == 1


def test_single_floats_stand_for_their_decimals():
    graph = mosp.from_raster(elevation=np.array([[1200.1, 1200.4]], np.float32))
    assert mosp.solve(graph, (0, 0), (0, 1), max_costs={"climb": 0.3}).costs.tolist() == [[1, 0.3]]


@pytest.mark.parametrize("wall", [np.nan, np.inf, -np.inf])
def test_a_diagonal_step_needs_only_its_ends(wall):
    graph = mosp.from_raster({"a": [[1, wall], [wall, 1]]}, objectives=["length"])
    assert mosp.solve(graph, (0, 0), (1, 1)).paths == [[(0, 0), (1, 1)]]
    with pytest.raises(mosp.InputError, match=r"start \(0, 1\) cannot be entered"):
        mosp.solve(graph, (0, 1), (1, 1))
    for node in [(2, 0), (-1, 0), (0.5, 0), 3, "0,0"]:
        with pytest.raises(mosp.UnknownNodeError, match=r"from \(0, 0\) to \(1, 1\)"):
            mosp.solve(graph, (0, 0), node)


ONES = np.ones((2, 3))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "needs elevation="),
        ({"costs": {"a": ONES, "b": ONES.T}}, r"'b' has the shape \(3, 2\), and layer 'a'"),
        ({"costs": {"a": [[1, 2], [-3, 4]]}}, r"'a' is negative at \(1, 0\)"),
        ({"costs": {"length": ONES}}, "already an objective"),
        ({"costs": {"a": [[1.5, 2.5, 1e30, 1]]}}, r"1e\+30 at \(0, 2\)"),
        ({"elevation": [[1.5, 2.5, -3.4e38, 1]]}, r"at \(0, 2\)"),
        ({"elevation": [[1, 2], [3]]}, "all of one length"),
        ({"elevation": np.ones((3, 2, 2))}, "one band"),
        ({"elevation": [["a"]]}, "must hold numbers"),
        ({"elevation": "dem.tif"}, "read_graph takes"),
        ({"elevation": np.ones((0, 2))}, "1 to 250,000,000 cells"),
        ({"elevation": np.broadcast_to(1, (20_000, 20_000))}, "1 to 250,000,000 cells"),
        ({"elevation": (1 - np.eye(100, dtype=np.int64)) << 51}, "63 bits"),
        ({"elevation": ONES * np.nan}, "no cell can be entered"),
        ({"elevation": ONES, "neighbors": 6}, "4, 8 or 16"),
        ({"elevation": ONES, "cell_size": (1, 0)}, "cell_size must be"),
        ({"elevation": ONES, "objectives": ["slope"]}, "unknown objective 'slope'"),
        ({"elevation": ONES, "crs": 4326}, "needs transform="),
        ({"elevation": ONES, "transform": (1, 1, 0, -1, 1, 0)}, "rotated"),
    ],
)
def test_bad_rasters_are_refused(options, message):
    with pytest.raises(mosp.InputError, match=message):
        mosp.from_raster(**options)


def test_a_void_that_is_not_masked_is_pointed_out():
    with pytest.warns(mosp.InputWarning, match=r"-9999 at \(0, 1\)"):
        mosp.from_raster(elevation=[[5, -9999]])


def hills(**options):
    random = np.random.default_rng(2)
    layers = {"risk": random.random((8, 9))}
    return mosp.from_raster(layers, elevation=random.integers(0, 30, (8, 9)), **options)


def test_pickles_and_stored_heuristics(tmp_path):
    graph, ends = hills(), [(0, 0), (7, 8)]
    front, copy = mosp.solve(graph, *ends), pickle.loads(pickle.dumps(graph))
    assert copy.fingerprint == graph.fingerprint
    stored = pickle.loads(pickle.dumps(front))
    assert (stored.paths, stored.edges) == (front.paths, front.edges)
    mosp.apex_mvh(graph, ends[1], 0.1).save(tmp_path / "h.mvh")
    check_same(
        mosp.solve(copy, *ends, heuristic=mosp.Heuristic.load(tmp_path / "h.mvh", copy)), front
    )
    for other in (hills(cell_size=2), hills(neighbors=4), hills(decimals=2)):
        with pytest.raises(mosp.HeuristicError):
            mosp.Heuristic.load(tmp_path / "h.mvh", other)


def test_the_graph_keeps_its_own_cells():
    heights = np.array([[1, 5]], np.float32)
    graph = mosp.from_raster(elevation=heights)
    heights[0, 1] = 9
    assert mosp.solve(graph, (0, 0), (0, 1)).costs.tolist() == [[1, 4]]


@pytest.mark.parametrize("how", ["threads", "processes", "dask"])
def test_batches(how):
    graph, queries = hills(), [((0, 0), (7, 8)), ((3, 3), (7, 8)), ((7, 0), (0, 5))]
    if how == "dask":
        distributed = pytest.importorskip("dask.distributed")
        local = {"processes": False, "n_workers": 1, "dashboard_address": None}
        with distributed.Client(**local) as client:
            fronts = mosp.solve_many(graph, queries, executor=client)
    elif how == "processes":
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            fronts = mosp.solve_many(graph, queries, executor=pool)
    else:
        fronts = mosp.solve_many(graph, queries, workers=2)
    for query, front in zip(queries, fronts, strict=True):
        check_same(front, mosp.solve(graph, *query))
        assert (front.paths[0][0], front.paths[0][-1]) == query
    check_same(mosp.solve_from(graph, (0, 0))[7, 8], fronts[0])


def test_edges_are_listed_up_to_a_limit(tmp_path, monkeypatch):
    graph = hills(decimals=2)
    mosp.write_dimacs(graph, tmp_path / "hills.gr")
    written = mosp.read_dimacs(tmp_path / "hills.gr")
    assert written.to_arrays()[2].tolist() == graph.to_arrays()[2].tolist()
    monkeypatch.setattr(mosp.graph._raster, "MAX_LISTED", 100)
    for listing in (graph.to_arrays, lambda: mosp.write_dimacs(graph, tmp_path / "more.gr")):
        with pytest.raises(mosp.InputError, match="at most 100 can be listed"):
            listing()
