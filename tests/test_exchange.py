"""Other programs' files and other libraries' graphs."""

import argparse
import gzip
import json

import igraph
import networkx as nx
import polars as pl
import pytest

import mosp_mvh as mosp
from mosp_mvh import generators
from mosp_mvh.cli import main, reading
from support import DATA, needs_data, rows

RCSP = " 3 3 1\n 0\n 9\n 1\n 4\n 2\n 1 2 1 1\n 2 3 1 2\n 1 3 7 1\n"


def test_a_folder_is_its_files_by_name(tmp_path):
    (tmp_path / "time.gr").write_text("a 1 2 5\na 2 3 6\n")
    (tmp_path / "length.gr.gz").write_bytes(gzip.compress(b"a 1 2 1\na 2 3 2\n"))
    (tmp_path / "._time.gr").write_bytes(b"\0")
    graph = mosp.read_graph(tmp_path, directed=False)
    assert (graph.objectives, rows(mosp.solve(graph, 3, 1))) == (("length", "time"), [(3, 11)])
    for objectives in (["time", "length"], [1, 0]):
        assert rows(mosp.solve(mosp.read_dimacs(tmp_path, objectives=objectives), 1, 2)) == [(5, 1)]


@pytest.mark.parametrize("ids", [(1, 2, 3), (0, 1, 2), (0, 5, 9), (4, 5, 90), (7, 2**40, 2**41)])
def test_written_dimacs_suits_other_programs_and_reads_back(tmp_path, ids):
    graph = mosp.Graph([ids[0]], [ids[2]], [[1, 2.5]], objectives=["km", "é"], nodes=ids)
    mosp.write_dimacs(graph, tmp_path / "g.gr")
    *_, header, arc = map(str.split, (tmp_path / "g.gr").read_text().splitlines())
    assert int(arc[2]) <= int(header[2]) <= 100
    again = mosp.read_dimacs(tmp_path / "g.gr")
    assert (again.objectives, again.fingerprint) == (graph.objectives, graph.fingerprint)


def test_closed_missing_and_negative_costs_in_dimacs(write, tmp_path):
    path = write("a 1 2 inf 0\na 1 2 nan 1\na 1 2 5 -2\n")
    with pytest.raises(mosp.FormatError, match=r"line 2: .*missing="):
        mosp.read_dimacs(path)
    graph = mosp.read_dimacs(path, missing=3, allow_negative=True)
    assert rows(mosp.solve(graph, 1, 2)) == [(3, 1), (5, -2)]
    mosp.write_dimacs(graph, tmp_path / "g.gr")
    assert (tmp_path / "g.gr").read_text().endswith("p sp 2 2\na 1 2 3 1\na 1 2 5 -2\n")


def test_flags_for_missing_and_negative_costs(write, capsys):
    path = str(write("from,to,km,toll\n1,2,,-1\n1,2,3,\n"))
    flags = ["--missing", "km=7,toll=close", "--allow-negative", "--format", "json"]
    assert main(["info", path, *flags]) == 0
    assert [each["max"] for each in json.loads(capsys.readouterr().out)["costs"]] == [7, -1]


@pytest.mark.parametrize("scale", [1, 0.1, 2**0.5])
def test_a_heuristic_survives_as_text(tmp_path, scale):
    tails, heads, costs = generators.netmaker(40).to_arrays()
    graph, path = mosp.Graph(tails, heads, costs * scale), tmp_path / "h.txt"
    start, goal = graph.nodes[0], graph.nodes[-1]
    h = mosp.apex_mvh(graph, goal, 0.1)
    h.write_text(path)
    again = reading.load_heuristic(argparse.Namespace(heuristic=path), graph)
    assert (again.goal, again.size, again[start].tolist()) == (goal, h.size, h[start].tolist())
    expected = rows(mosp.solve(graph, start, goal))
    assert rows(mosp.solve(graph, start, goal, heuristic=again)) == expected


def test_a_node_that_a_text_heuristic_leaves_out(write):
    graph = mosp.Graph([1, 2, 1, 3], [2, 3, 3, 4], [[1, 5], [1, 5], [9, 1], [1, 1]])
    path = write("1\t2\t10\n1\t9\t1\n3\t0\t0\n")
    with pytest.warns(mosp.InputWarning, match="node 2 can reach the goal"):
        h = mosp.Heuristic.read_text(path, graph, 3)
    assert (h[2].tolist(), len(h[4])) == ([[0, 0]], 0)
    assert rows(mosp.solve(graph, 1, 3, heuristic=h)) == [(2, 10), (9, 1)]
    assert len(mosp.Heuristic.read_text(path, graph, 3, start=1)[2]) == 0
    with pytest.warns(mosp.InputWarning, match="node 2 is above its shortest"):
        mosp.Heuristic.read_text(write("1\t0\t1\n2\t5\t1\n3\t0\t0\n"), graph, 3)
    for text, message in [
        ("3\t0\t0\t0\n", "3 values, and the graph has 2"),
        ("3\t0\t0\n1\t4\n", "line 2: .*missing"),
        ("3\t0\t0\n8\t1\t1\n", "line 2: .*8 is not in the graph"),
        ("2\t0\t0\n", "seems to be for the goal 2"),
    ]:
        with pytest.raises(mosp.InputError, match=message):
            mosp.Heuristic.read_text(write(text), graph, 3)


def test_rcsp_counts_the_nodes_and_keeps_its_limits(write, capsys):
    path = write(RCSP)
    assert rows(mosp.solve(mosp.read_graph(path), 1, 3)) == [(2, 10), (7, 4)]
    assert mosp.read_rcsp_limits(path) == {"r1": 9}
    assert main(["solve", str(path), "--start", "1", "--goal", "3", "--format", "json"]) == 0
    assert [each["cost"] for each in json.loads(capsys.readouterr().out)["solutions"]] == [[7, 4]]
    assert mosp.read_graph(write(RCSP.replace("\n 0\n", "\n 4\n"))).num_edges == 3
    for text, message in [
        (RCSP.replace("\n 0\n", "\n 5\n"), "line 2: resource 1 has the lower limit 5"),
        (RCSP[:-4], "line 9: the rcsp file is cut short"),
        (RCSP.replace("2 3 1 2", "2 4 1 2"), "line 8: an arc's ends"),
    ]:
        with pytest.raises(mosp.FormatError, match=message):
            mosp.read_graph(write(text))


@needs_data
@pytest.mark.parametrize(("name", "least"), [("rcsp1.txt", 131), ("rcsp7.txt", 6)])
def test_published_rcsp_optima(name, least):
    path = DATA / "as-found" / name
    front = mosp.solve(mosp.read_graph(path), 1, 100, max_costs=mosp.read_rcsp_limits(path))
    assert front.costs[0, 0] == least


def test_graphml_as_osmnx_saves_it(tmp_path):
    G = nx.MultiDiGraph(crs="epsg:3857")
    G.add_nodes_from([(1, {"x": "0", "y": "0"}), (2, {"x": "9", "y": "0"})])
    G.add_edge(1, 2, osmid="7", length="2.5", climb="9", oneway="True")
    G.add_edge(1, 2, osmid="[8, 9]", length="4", climb="1", oneway="True")
    G.add_edge(2, 1, osmid="7", length="1", climb="20", oneway="True")
    nx.write_graphml(G, path := tmp_path / "streets.graphml.gz")
    graph = mosp.read_graph(path)
    front = mosp.solve(graph, 1, graph.nearest(8, 1))
    assert (rows(front), front.edges) == ([(2.5, 9), (4, 1)], [[(1, 2, 0)], [(1, 2, 1)]])
    assert len(mosp.solve(mosp.read_graph(path, directed=False), 1, 2)) == 3


GRAPHML = """<?xml version="1.0"?>%s<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="w" for="edge" attr.name="weight" attr.type="int"><default>4</default></key>
<graph edgedefault="undirected"><node id="a"/><node id="b"/><edge source="a" target="b"/></graph>
</graphml>"""


def test_graphml_defaults_and_entities(write):
    assert rows(mosp.solve(mosp.read_graph(write(GRAPHML % "")), "b", "a")) == [(4,)]
    for encoding in ("utf-8", "utf-16"):
        with pytest.raises(mosp.FormatError, match="entities are refused"):
            mosp.read_graph(write((GRAPHML % '<!DOCTYPE g [<!ENTITY a "b">]>').encode(encoding)))
    with pytest.raises(mosp.FormatError, match="cut short"):
        mosp.read_graph(write((GRAPHML % "")[:-5]))


def test_igraph():
    g = igraph.Graph([(0, 1), (0, 1), (1, 2)], edge_attrs={"km": [1, 2, 3], "toll": [5, 0, None]})
    front = mosp.solve(mosp.from_igraph(g, ["km", "toll"], missing=0), 2, 0)
    assert (rows(front), front.edges) == ([(4, 5), (5, 0)], [[2, 0], [2, 1]])
    g.vs["name"], g.vs["x"], g.vs["y"] = [30, 20, 10], [0, 1, 2], [0, 0, 0]
    graph = mosp.from_igraph(g, {"km": "km", "up": lambda u, v, _: max(0, v - u)})
    assert (rows(mosp.solve(graph, 30, 10)), rows(mosp.solve(graph, 10, 30))) == (
        [(4, 0)],
        [(4, 20)],
    )
    assert graph.nearest(2, 0) == 10
    with pytest.raises(mosp.InputError, match=r"g\.es\[2\].*missing="):
        mosp.from_igraph(g, "toll")
    with pytest.raises(mosp.InputError, match="no attribute 'time'; they have 'km'"):
        mosp.from_igraph(g, "time")


def test_what_cannot_be_taken_names_the_way_in(write):
    for call, way in [
        (lambda: mosp.from_pandas(nx.Graph()), "from_networkx"),
        (lambda: mosp.from_pandas(pl.LazyFrame()), "collect"),
        (lambda: mosp.from_pandas("links.csv"), "read_graph"),
        (lambda: mosp.from_igraph(pl.DataFrame(), "km"), "from_pandas"),
        (lambda: mosp.read_graph(igraph.Graph()), "from_igraph"),
        (lambda: mosp.read_graph(write(b"PAR1\0", "links.parquet")), "read_parquet"),
        (lambda: mosp.read_graph(write("<?xml?><osm/>", "map.osm")), "graph_from_xml"),
    ]:
        with pytest.raises(mosp.InputError, match=way):
            call()
