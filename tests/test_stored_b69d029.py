"""What b69d029 stored: batch output 2, prepared graph 1, a heuristic file and its pickles."""

import json
import pickle

import numpy as np
import pytest

import mosp_mvh as mosp
from support import FIXTURES, rows

STORED = FIXTURES / "b69d029"


@pytest.fixture
def graph():
    return mosp.read_graph(STORED / "streets.graphml", allow_negative=True)


@pytest.fixture
def pickled():
    return pickle.loads((STORED / "all.pickle").read_bytes())


def test_files_load_on_the_graph_as_it_is_read_today(graph, pickled):
    prepared = mosp.PreparedGraph.load(STORED / "streets.prep", graph)
    assert prepared.contracted
    mvh = mosp.Heuristic.load(STORED / "streets.mvh", graph)
    for front in (mosp.solve(prepared, 0, 19), mosp.solve(graph, 0, 19, heuristic=mvh)):
        assert rows(front) == rows(pickled["front"])


def test_pickles_load_whole(graph, pickled):
    fresh = mosp.solve(graph, 0, 19)
    solved = [
        mosp.solve(pickled["graph"], pickled["graph"].nearest(11, 50), 19),
        mosp.solve(pickled["prepared"], 0, 19),
        mosp.solve(graph, 0, 19, heuristic=pickled["heuristic"]),
    ]
    for front in [pickled["front"], pickled["fronts"][19], *solved]:
        assert (rows(front), list(front.edges), front.eps) == (rows(fresh), list(fresh.edges), 0)
        assert front.to_geodataframe().equals(fresh.to_geodataframe())
    assert set(rows(pickled["few"])) < set(rows(fresh))


def test_a_raster_has_the_same_steps(pickled):
    layers, heights, place = pickled["raster's input"]
    raster = mosp.from_raster(layers, elevation=heights, **place)
    assert raster.fingerprint == pickled["raster"].fingerprint
    front = mosp.solve(raster, (0, 0), (3, 4), heuristic=pickled["raster's heuristic"])
    np.testing.assert_allclose(front.costs, pickled["raster's front"].costs, rtol=1e-12)


def test_a_batch_resumes(cli, write):
    output = write((STORED / "batch.jsonl").read_bytes()[:-30], "batch.jsonl")
    command = ["batch", STORED / "streets.graphml", "--queries", STORED / "queries.txt"]
    command += ["--allow-negative", "--max-costs", "km=60", "--max-solutions", 2]
    status, _, messages = cli(*command, "-o", output, "--resume")
    assert (status, "2 of them from before" in messages) == (0, True)
    assert [json.loads(line)["query"] for line in output.read_text().splitlines()] == [0, 1, 2]
