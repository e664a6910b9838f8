"""The benchmark programs: their own arithmetic against brute force, and each measure once."""

import ast
import itertools
import json
import math
import re
import runpy
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import numpy as np
import pytest

import mosp_mvh as mosp
from support import DATA, ROOT, needs_data, pareto

BENCHES = ROOT / "benches"
CASE = "--case", "grid:width=8,objectives=2", 0, 63
SMALL = "--rounds", 1, "--count", 2, "--nodes", 400, "--edges", 400, "--tile", 41


@pytest.fixture
def module(monkeypatch):
    monkeypatch.syspath_prepend(BENCHES)
    return __import__


def run(program, *arguments):
    command = [sys.executable, BENCHES / program, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120)


def cells(output):
    lines = [line for line in output.splitlines() if line.startswith("| ")]
    return [[cell.strip() for cell in line.strip("|").split("|")] for line in lines]


def factor(routes, front):
    def excess(paid, least):
        return 0 if paid <= least else paid / least - 1 if least else math.inf

    return max(min(max(map(excess, route, cost)) for route in routes) for cost in front)


def random_front(seed):
    """Half of them have zeros."""
    random = np.random.RandomState(seed)
    return pareto((random.multinomial(20, random.dirichlet([1] * 3), 14) + seed % 2).tolist())


@pytest.mark.parametrize("seed", range(20))
def test_factors_and_covers_agree_with_brute_force(module, seed):
    cover, front = module("cover"), random_front(seed)
    assert cover.true_factor(front[::3], front) == pytest.approx(factor(front[::3], front))
    for k in (1, 3):
        best = min(factor(routes, front) for routes in itertools.combinations(front, k))
        low, high = cover.best_factor(front, k)
        assert best * 0.95 <= low <= best + 1e-9 <= high + 2e-9 <= best * 1.05 + 2e-9
    size = cover.greedy_cover(front, 0.5)
    assert (
        min(factor(routes, front) for routes in itertools.combinations(front, size)) <= 0.5 + 1e-9
    )


def test_a_greedy_cover_of_two_objectives_is_the_least(module):
    front = [(2**i, 2 ** (8 - i)) for i in range(9)]
    assert [module("cover").greedy_cover(front, eps) for eps in (0.5, 1, 15)] == [9, 3, 1]


def test_terrain_goes_round_a_void(module, tmp_path):
    heights = np.zeros((1201, 1201), ">i2")
    heights[1, 1], heights[0, 1], heights[1, 0] = -32768, 5, 9
    heights.tofile(tile := tmp_path / "N42E001.hgt")
    graphs = module("graphs")
    graph = graphs.load(graphs.parse(f"{tile}:size=3,row=0,column=0"))
    assert 4 not in graph
    assert mosp.solve(graph, 0, 8).costs.tolist() == [[68 + 115 + 93, 5]]


@needs_data
def test_terrain_is_that_of_the_shared_data(module):
    ours = module("graphs").terrain(DATA / "as-found" / "N42E001.hgt.zip", 130, 3)
    theirs = runpy.run_path(str(DATA / "terrain.py"))["terrain"](130, 3)
    assert all(map(np.array_equal, ours.to_arrays(), theirs.to_arrays()))


def test_each_measure_prints_a_table(module):
    measures = list(module("measure").MEASURES)
    done = run("measure.py", *measures, *CASE, *SMALL, "--option", "workers=2")
    assert done.returncode == 0, done.stderr
    for measure, section in zip(measures, done.stdout.split("### ")[1:], strict=True):
        tables = list(filter(None, map(cells, section.split("\n\n"))))
        assert tables or "Skipped: it needs" in section, measure
        for header, *body in tables:
            assert {len(row) for row in body} == {len(header)}, measure


def script(path, text):
    path.write_text(f"#!{sys.executable}\n{text}\n")
    path.chmod(0o755)
    return path


@pytest.mark.skipif(sys.platform == "win32", reason="runs a script as a program")
def test_versions_that_disagree_fail_the_run(tmp_path):
    backwards = f"""
import runpy, sys
sys.path[:0] = {[str(BENCHES), *sys.path]!r}
import mosp_mvh as mosp
solve = mosp.solve
mosp.solve = lambda graph, start, goal, **options: solve(graph, start, 1, **options)
runpy.run_path(sys.argv[1], run_name="__main__")"""
    done = run(
        "measure.py", "exact", *CASE, "--against-python", script(tmp_path / "old", backwards)
    )
    assert done.returncode == 1
    assert "old differs" in done.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="runs a script as a program")
@pytest.mark.parametrize("extra", [0, 1])
def test_a_peer_counts_only_when_it_is_right(tmp_path, extra):
    size = len(mosp.solve(mosp.generators.grid(8, objectives=2), 0, 63)) + extra
    peer = script(tmp_path / "boa", f"print('1;64;{size};12.5;0;0;0')")
    done = run("measure.py", "exact", *CASE, "--boa", peer, "--cache", tmp_path)
    assert done.returncode == 0, done.stderr
    assert (cells(done.stdout)[1][-1] == "–") == ("wrong answer" in done.stderr) == bool(extra)


def test_a_tuning_reaches_the_engine_and_a_wrong_one_is_named():
    tunings = "--tuning", "first_labels=1", "--tuning", "colour=1"
    done = run("measure.py", "exact", *CASE, *SMALL, *tunings)
    assert [cell == "–" for cell in cells(done.stdout)[1][2:]] == [False, True]
    assert 'MOSP_MVH_TUNING: there is no setting "colour"' in done.stderr


def test_an_unknown_graph_is_named():
    done = run("measure.py", "exact", "--graph", "nowhere.gr")
    assert done.returncode == 1
    assert "nowhere.gr is neither a file" in done.stderr


def test_the_papers_evaluation_draws_its_figures(tmp_path):
    mosp.write_dimacs(mosp.generators.grid(7), graph := tmp_path / "grid.gr")
    done = run("paper.py", "--small", "--graph", "road", graph, "--count", 2, "--output", tmp_path)
    assert done.returncode == 0, done.stderr
    assert cells(done.stdout)[1][0] == "grid"
    assert len(list(tmp_path.glob("*.png"))) == 4


def test_each_script_that_the_docs_name_is_run_here():
    """test_docs.py runs the examples, and .ci/run the suite."""
    pages = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]
    text = "".join(page.read_text("utf-8") for page in pages)
    named = set(re.findall(r"python benches/(\w+\.py)", text))
    assert "paper.py" in named
    assert named <= set(re.findall(r'run\(\s*"(\w+\.py)"', Path(__file__).read_text("utf-8")))


def test_asvs_own_environment_has_all_that_the_suite_imports():
    needed = {re.match(r"\w+", it)[0] for it in metadata.requires("mosp-mvh") if "extra" not in it}
    for file in (BENCHES / "suite").glob("*.py"):
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                needed |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                needed.add(node.module.partition(".")[0])
    matrix = json.loads((ROOT / "asv.conf.json").read_text())["matrix"]["req"]
    assert needed - sys.stdlib_module_names - {"mosp_mvh"} <= set(matrix)
