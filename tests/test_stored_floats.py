"""What 7621a00 stored from a graph of noisy floats, which it scaled by another rule."""

import json
import pickle
import shutil

import numpy as np
import pytest

import mosp_mvh as mosp
from support import FIXTURES, below

FLOATS = FIXTURES / "floats"
TAKERS = {
    "ideal": ["auto", "namoa-dr", "apex"],
    "apex": ["auto", "l-namoa-dr-mvh", "namoa"],
    "consistent": ["namoa-dr-mvh"],
    "directed": ["l-namoa-dr-mvh"],
}


@pytest.fixture
def graph():
    return mosp.read_csv(FLOATS / "graph.csv")


@pytest.fixture
def pickled():
    return pickle.loads((FLOATS / "all.pickle").read_bytes())


@pytest.mark.parametrize("name", TAKERS)
def test_heuristics_give_the_exact_front(name, graph, pickled):
    old = pickled["heuristics"][name]
    loaded = [mosp.Heuristic.load(FLOATS / f"{name}.mvh", each) for each in (graph, old.graph)]
    for heuristic in [*loaded, old, pickle.loads(pickle.dumps(old))]:
        for algorithm in TAKERS[name]:
            front = mosp.solve(heuristic.graph, 0, 15, algorithm=algorithm, heuristic=heuristic)
            np.testing.assert_allclose(front.costs, mosp.solve(graph, 0, 15).costs)
        for node in range(16 if heuristic.start is None else 1):
            costs = mosp.solve(heuristic.graph, node, 15).costs
            assert all(any(below(h, cost) for h in heuristic[node]) for cost in costs)


def test_a_stored_ideal_point_is_still_as_tight(graph):
    stored, fresh = mosp.Heuristic.load(FLOATS / "ideal.mvh", graph), mosp.ideal_point(graph, 15)
    np.testing.assert_allclose([stored[n] for n in range(16)], [fresh[n] for n in range(16)])


def test_pickled_fronts_are_unchanged(pickled):
    front = pickled["front"]
    assert (pickled["fronts"][15].costs == front.costs).all()
    costs = pickled["graph"].to_arrays()[2]
    np.testing.assert_allclose([costs[edges].sum(axis=0) for edges in front.edges], front.costs)


@pytest.mark.parametrize("cut", [30, -30])
def test_a_batch_resumes(cli, tmp_path, cut):
    output = tmp_path / "batch.jsonl"
    output.write_bytes((FLOATS / "batch.jsonl").read_bytes()[:cut])
    command = ["batch", FLOATS / "graph.csv", "--queries", FLOATS / "queries.txt", "-o", output]
    command += ["--resume", "--heuristic", FLOATS / "ideal.mvh", "--max-costs"]
    for _ in range(2):
        assert cli(*command, "tenths=2.5")[0] == 0
    assert sorted(json.loads(line)["query"] for line in output.read_text().splitlines()) == [
        0,
        1,
        2,
    ]
    shutil.copy(FLOATS / "batch.jsonl", output)
    assert "other options" in cli(*command, "tenths=2.4")[2]


@pytest.mark.parametrize("bounds", [["tenths=1e15"], ["roots=1e6", "climb=1e30"]])
def test_a_batch_resumes_whose_bounds_were_above_any_cost(cli, write, bounds):
    output = write((FLOATS / "unbounded.jsonl").read_bytes()[:-30], "batch.jsonl")
    command = ["batch", FLOATS / "graph.csv", "--queries", FLOATS / "queries.txt", "-o", output]
    status, _, messages = cli(*command, "--resume", "--max-costs", *bounds)
    assert (status, "2 of them from before" in messages) == (0, True)


@pytest.mark.parametrize("kind", ["double", "single", "wide"])
def test_a_pickled_heuristic_serves_the_same_graph_built_today(kind):
    stored = pickle.loads((FLOATS / "kinds.pickle").read_bytes())
    (tails, heads, costs), old = stored[kind]
    graph = mosp.Graph(tails, heads, np.array(costs, "f4" if kind == "single" else "f8"))
    for heuristic in (old, pickle.loads(pickle.dumps(old))):
        front = mosp.solve(graph, 0, 15, heuristic=heuristic)
        np.testing.assert_array_equal(front.costs, mosp.solve(graph, 0, 15).costs)
    with pytest.raises(mosp.HeuristicError, match="another graph"):
        mosp.solve(mosp.Graph(tails, heads, np.array(costs) + 1), 0, 15, heuristic=old)
