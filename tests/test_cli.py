import csv
import io
import json
import shutil
import subprocess
import sys
import time

import pytest

import mosp_mvh as mosp
from support import FIXTURES

SMALL = FIXTURES / "small.gr"
QUERY = ["solve", SMALL, "--start", 1, "--goal", 4]
BATCH = ["batch", SMALL, "--queries", FIXTURES / "queries.txt", "--output"]


def costs(output):
    return [solution["cost"] for solution in json.loads(output)["solutions"]]


def fronts(path):
    lines = path.read_text().splitlines()
    return sorted((json.loads(line)["query"], costs(line)) for line in lines)


def test_demo(cli):
    status, output, _ = cli("demo")
    assert status == 0
    assert "2  16  12" in output
    assert "10,000 nodes" in output


def test_solve_formats_and_options(cli, tmp_path):
    assert costs(cli(*QUERY, "--format", "json")[1]) == [[2, 8], [5, 5], [7, 3]]
    named = ["--objectives", "km,toll", "--max-costs", "toll=4", "--format", "csv"]
    assert cli(*QUERY, *named)[1] == 'km,toll,path,edges\n7,3,"[1, 3, 4]","[2, 3]"\n'
    status, output, _ = cli(*QUERY, "--eps", 9, "--plot", tmp_path / "front.png")
    assert (status, output.split()[:2]) == (0, ["1", "solution"])
    assert (tmp_path / "front.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("encoding", ["ascii", "cp1252", "utf-8"])
def test_csv_paths_are_json_in_any_encoding(cli, write, monkeypatch, encoding):
    nodes = ["Zürich", "東京🚲"]
    file = write(f"from,to,km\n{','.join(nodes)},1\n")
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(raw := io.BytesIO(), encoding))
    assert cli("solve", file, "--start", nodes[0], "--goal", nodes[1], "--format", "csv")[0] == 0
    (row,) = csv.DictReader(io.StringIO(raw.getvalue().decode()))
    assert json.loads(row["path"]) == nodes


def test_info(cli, write):
    path = write("A;B;km\nx;y;1,5\n")
    about = json.loads(cli("info", path, "--source", "A", "--target", "B", "--format", "json")[1])
    assert (about["nodes"], about["costs"][0]["max"]) == (2, 1.5)
    assert "edges        5 (directed)" in cli("info", SMALL)[1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([*QUERY[:-1], 9], "goal 9 is not in the graph"),
        (["info", "absent.gr"], "absent.gr: No such file"),
        ([*QUERY, "--memory-limit", "lots"], "not a size"),
        ([*QUERY, "--max-costs", "x,1"], "'x' is not a number"),
        ([*QUERY, "--heuristic", SMALL], "not a heuristic file"),
        ([*QUERY, "--plot", "front.doc"], "must end in"),
        ([*QUERY, "--source", "A"], "is for CSV files"),
        (["generate", "grid", "--width", 0], "width must be"),
    ],
)
def test_bad_input_exits_with_2(cli, arguments, message):
    status, output, error = cli(*arguments)
    assert (status, output) == (2, "")
    assert message in error


@pytest.mark.filterwarnings("default::mosp_mvh.IncompleteFrontWarning")
def test_a_limit_exits_with_3(cli, tmp_path):
    assert cli("generate", "diamonds", "-o", tmp_path / "d.gr.gz")[0] == 0
    status, output, error = cli(
        "solve", tmp_path / "d.gr.gz", "--start", 0, "--goal", 120, "--memory-limit", "8M"
    )
    assert (status, "incomplete" in output, "memory_limit" in error) == (3, True, True)


def test_a_saved_heuristic_is_used_and_not_overwritten(cli, tmp_path):
    build = ["heuristic", SMALL, "--goal", 4, "--eps", 0.1, "--output", tmp_path / "h"]
    assert [cli(*build)[0], cli(*build)[0], cli(*build, "--overwrite")[0]] == [0, 2, 0]
    output = cli(*QUERY, "--heuristic", tmp_path / "h", "--format", "json")[1]
    assert (json.loads(output)["stats"]["algorithm"], len(costs(output))) == ("l-namoa-dr-mvh", 3)


def test_a_heuristic_is_compacted_as_it_is_built_or_afterwards(cli, tmp_path):
    graph, whole, compact = mosp.read_dimacs(SMALL), tmp_path / "whole", tmp_path / "compact"
    assert cli("heuristic", SMALL, "--goal", 4, "--eps", 0, "--output", whole)[0] == 0
    build = ["heuristic", SMALL, "--output", compact, "--overwrite", "--max-vectors"]
    for source in (["--goal", 4], ["--heuristic", whole]):
        assert cli(*build, 2, *source)[0] == 0
        assert [len(mosp.Heuristic.load(path, graph)[1]) for path in (whole, compact)] == [3, 2]
        assert len(costs(cli(*QUERY, "--heuristic", compact, "--format", "json")[1])) == 3
    for arguments, message in [
        ([0, "--goal", 4], "--max-vectors must be"),
        ([2], "--goal is needed"),
        ([2, "--goal", 4, "--consistent"], "adds vectors"),
        ([2, "--goal", 3, "--heuristic", whole], "is for the goal 4"),
        ([2, "--eps", 1, "--heuristic", whole], "built already"),
    ]:
        status, _, messages = cli(*build, *arguments)
        assert (status, message in messages) == (2, True)


def test_version_1_batch_output_resumes_from_any_cut(cli, tmp_path):
    whole, output = FIXTURES / "batch-v1.jsonl", tmp_path / "out"
    data = whole.read_bytes()
    for size in [*range(0, len(data), 41), data.index(b"\n"), len(data)]:
        output.write_bytes(data[:size])
        assert cli(*BATCH, output, "--resume")[0] == 0
        assert fronts(output) == fronts(whole)
        assert output.read_bytes().startswith(data[: data.rfind(b"\n", 0, size) + 1])


def test_batch_leaves_other_output_alone(cli, write, tmp_path):
    output = shutil.copy(FIXTURES / "batch-v1.jsonl", tmp_path)
    other_graph = write(SMALL.read_text().replace("1 2 1 4", "1 2 1 5"), "other.gr")
    for arguments, message in [
        ([*BATCH, output], "--resume"),
        ([*BATCH, output, "--resume", "--eps", 1], "other options: eps"),
        (["batch", other_graph, *BATCH[2:], output, "--resume"], "another graph"),
        ([*BATCH[:3], write("4 1\n"), "-o", output, "--resume"], "another list of queries"),
        ([*BATCH, write("my notes", "notes"), "--resume"], "cannot resume"),
    ]:
        status, _, error = cli(*arguments)
        assert (status, message in error) == (2, True), error
    assert (tmp_path / "batch-v1.jsonl").read_bytes() == (FIXTURES / "batch-v1.jsonl").read_bytes()
    assert (tmp_path / "notes").read_text() == "my notes"


def test_a_killed_batch_resumes(cli, write, tmp_path):
    mosp.write_dimacs(mosp.generators.netmaker(1000), tmp_path / "g.gr")
    queries = write("".join(f"{i} {(7 * i + 500) % 1000}\n" for i in range(150)))
    batch, killed = (
        ["batch", tmp_path / "g.gr", "--queries", queries, "--output"],
        tmp_path / "killed",
    )
    child = subprocess.Popen([sys.executable, "-m", "mosp_mvh", *batch, killed, "--workers", "1"])
    while child.poll() is None and not (killed.exists() and killed.stat().st_size > 50_000):
        time.sleep(0.005)
    child.kill()
    child.wait()
    assert killed.read_bytes().count(b"\n") < 150
    assert cli(*batch, killed, "--resume")[0] == cli(*batch, tmp_path / "whole")[0] == 0
    assert fronts(killed) == fronts(tmp_path / "whole")


def test_version_2_batch_output_resumes_with_its_own_options(cli, write):
    whole = FIXTURES / "batch-v2.jsonl"
    output = write(whole.read_bytes()[:-30], "out")
    assert "other options: max_solutions" in cli(*BATCH, output, "--resume")[2]
    assert cli(*BATCH, output, "--resume", "--max-solutions", 2)[0] == 0
    assert fronts(output) == fronts(whole)
