"""A planner's options on the command line."""

import json
from xml.etree import ElementTree

import numpy as np
import pytest

STREETS = "from,to,km,stress\na,b,1,3\nb,c,1,3\na,d,2,1\nd,c,2,2\nb,d,1,1\nd,b,1,1\n"
NODES = "node,lon,lat\na,10,50\nb,10.01,50\nc,10.02,50\nd,10.01,50.01\n"


@pytest.fixture
def streets(write):
    return [
        write(STREETS, "streets.csv"),
        "--coordinates",
        write(NODES, "nodes.csv"),
        "--crs",
        "EPSG:4326",
    ]


@pytest.fixture
def solve(cli, streets):
    def solve(*options):
        status, output, messages = cli(
            "solve", *streets, "--start", "a", "--goal", "c", "--format", "json", *options
        )
        assert status == 0, messages
        return {"".join(it["path"]): it["cost"] for it in json.loads(output)["solutions"]}

    return solve


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--alternatives 1 --max-overlap 0.5", {"abc": [2, 6]}),
        ("--via 10.0101,50.0099", {"adc": [4, 3]}),
        ("--via d --via b", {"adbc": [4, 5]}),
        ("--bottleneck stress", {"abc": [2, 3], "adc": [4, 2]}),
        ("--minimize stress --max-detour km=0.5", {"abc": [2, 6]}),
        ("--without-edge 0", {"adc": [4, 3]}),
        ("--without-edge a d --without-edge b c", {"abdc": [4, 6]}),
        ("--without-node 10.01,50.01", {"abc": [2, 6]}),
        ("--max-bend 30", {"abc": [2, 6]}),
        ("--bends --max-costs bends=10", {"abc": [2, 6, 0]}),
        ("--via b --via d --via b --no-u-turns", {}),
    ],
)
def test_flags(solve, options, expected):
    assert solve(*options.split()) == expected


def test_turns_go_with_preparing_and_with_a_batch(cli, solve, streets, write, tmp_path):
    turns = ["--turns", write("from,via,to,km\na,b,c,inf\na,d,c,0.5\n", "turns.csv")]
    assert cli("prepare", *streets, *turns, "-o", tmp_path / "s.prep")[0] == 0
    prepared = [*turns, "--prepared", tmp_path / "s.prep"]
    assert solve(*turns) == solve(*prepared) == {"adbc": [4, 5], "adc": [4.5, 3]}
    assert solve(*prepared, "--without-edge", 2) == {"abdc": [4, 6]}
    batch = [
        "batch",
        *streets,
        *turns,
        "--queries",
        write("a c\n"),
        "-o",
        tmp_path / "out",
        "--resume",
    ]
    assert cli(*batch, "--via", "b")[0] == 0
    assert json.loads((tmp_path / "out").read_text())["solutions"][0]["cost"] == [4, 5]
    assert "1 of them from before" in cli(*batch, "--via", "b")[2]
    assert "other options: via" in cli(*batch)[2]


def test_gpx_and_the_page(cli, streets, tmp_path):
    query = ["solve", *streets, "--start", "a", "--goal", "c", "--plot", tmp_path / "p.html"]
    output = cli(*query, "--format", "gpx", "--units", "km=km", "--title", "To school")[1]
    assert ElementTree.fromstring(output).findtext(".//{*}desc") == "km 2 km, stress 6"
    assert "<h1>To school</h1>" in (tmp_path / "p.html").read_text("utf-8")


def test_a_matrix(cli, streets, write):
    ends = ["--origins", write("a\n10.0199,50\n"), "--destinations", write("c\nb\n", "to.txt")]
    status, output, _ = cli("matrix", *streets, *ends, "--minimize", "stress")
    expected = [
        "origin,destination,km,stress",
        "a,c,4.0,3.0",
        "a,b,3.0,2.0",
        '"10.0199,50",c,0.0,0.0',
        '"10.0199,50",b,inf,inf',
    ]
    assert (status, output.split()) == (0, expected)
    assert (
        "input.txt, line 2: origin 'z'" in cli("matrix", *streets, "--origins", write("a\nz\n"))[2]
    )


def test_raster_options(cli, write):
    grid = write(
        "ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 100\n0 30 0\n0 5 0\n", "h.asc"
    )
    options = (
        "--neighbors 16 --no-cut-corners --steps grade walking_minutes --objectives length,grade"
    )
    query = ["solve", grid, "--start", "0,0", "--goal", "1,2", "--format", "json", *options.split()]
    best = json.loads(cli(*query, "--bottleneck", "grade", "--max-costs", "grade=0.1")[1])[
        "solutions"
    ]
    assert [it["cost"] for it in best] == [pytest.approx([100 * np.sqrt(5), 0])]
    assert "there is no 'slope'" in cli(*query, "--steps", "slope")[2]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--via z", "via 'z' is not in the graph"),
        ("--without-edge a b c", "a row or two nodes"),
        ("--max-bend -1", "at least 0 degrees"),
        ("--units metres=m", "unknown objective 'metres'"),
        ("--alternatives 2 --eps 0.1", "alternatives and eps"),
    ],
)
def test_bad_flags(cli, streets, options, message):
    status, _, messages = cli("solve", *streets, "--start", "a", "--goal", "c", *options.split())
    assert (status, message in messages) == (2, True)
