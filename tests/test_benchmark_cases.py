"""Public benchmark graphs with known fronts, and files as their authors saved them."""

import pytest

import mosp_mvh as mosp
from support import DATA, EXACT, benchmark_graph, cases, check_paths, digest, needs_data, rows

pytestmark = needs_data
FOUND = DATA / "as-found"


@pytest.mark.parametrize("case", cases("quick"), ids="{0[graph]}-{0[start]}-{0[goal]}".format)
def test_quick_cases(case):
    graph = benchmark_graph(case["graph"])
    for algorithm in [*EXACT, "apex"]:
        front = mosp.solve(graph, int(case["start"]), int(case["goal"]), algorithm=algorithm)
        assert (len(front), digest(front)) == (int(case["size"]), case["digest"]), algorithm
        check_paths(graph, front)


def test_the_papers_claims_on_counts():
    graph, ends = benchmark_graph("netmaker-3"), (532, 1834)
    mvh = mosp.apex_mvh(graph, ends[1], 0.2)
    plain = mosp.solve(graph, *ends, algorithm="namoa-dr")
    lazy, full = (
        mosp.solve(graph, *ends, algorithm=name, heuristic=mvh)
        for name in ("l-namoa-dr-mvh", "namoa")
    )
    paired = mosp.solve(graph, *ends, algorithm="namoa-dr-mvh", heuristic=mvh.make_consistent())
    assert rows(lazy) == rows(full) == rows(paired) == rows(plain)
    assert lazy.stats.expanded <= plain.stats.expanded / 8
    assert lazy.stats.expanded == pytest.approx(
        full.stats.expanded, rel=0.02
    )  # they differ in ties
    assert paired.stats.generated > 5 * lazy.stats.generated


def test_dimacs_files():
    front = mosp.solve(mosp.read_dimacs(FOUND / "minExample_3d.gr"), 0, 4)
    assert rows(front) == [(4, 6, 2), (5, 5, 2)]
    graph = mosp.read_graph(*(FOUND / f"ex1-c{i}.gr" for i in (1, 2, 3)))
    assert (graph.num_nodes, graph.num_edges, len(graph.objectives)) == (5, 14, 3)
    graph = mosp.read_dimacs(FOUND / "roadmap-length.gr.gz", FOUND / "roadmap-time.gr.gz")
    assert (graph.num_nodes, graph.num_edges) == (5003, 154_414)
    with pytest.raises(mosp.FormatError, match="line 32:"):
        mosp.read_graph(FOUND / "Grid-Problem9.grid.gz")


def test_query_lists():
    assert mosp.read_queries(FOUND / "NY-queries")[1] == (198561, 195430)
    assert mosp.read_queries(FOUND / "USA-road-NY-queries")[2] == (192239, 27042)


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("SiouxFalls_net.tntp", (24, 76, 0)),
        ("Anaheim_net.tntp", (416, 914, 38)),
        ("Philadelphia_net.tntp.gz", (13389, 40003, 1525)),
        ("Sydney_net.tntp.gz", (33113, 75379, 3264)),
    ],
)
def test_tntp_networks_keep_paths_out_of_zones(name, counts):
    graph = mosp.read_graph(FOUND / name)
    assert (graph.num_nodes, graph.num_edges, len(graph.zones)) == counts
    for goal in (7, 20, counts[2] or 24):
        paths = mosp.solve(graph, 1, goal).paths
        assert paths
        assert all(node > counts[2] for path in paths for node in path[1:-1])


def test_coordinates_and_csv():
    assert mosp.read_coordinates(FOUND / "SiouxFalls_node.tntp")[2] == (-96.71125063, 43.60581298)
    assert len(mosp.read_coordinates(FOUND / "Sydney_node.tntp.gz")) == 33113
    with pytest.raises(mosp.FormatError, match="source="):
        mosp.read_csv(FOUND / "SiouxFalls_net.csv")
    graph = mosp.read_csv(
        FOUND / "SiouxFalls_net.csv", source="A", target="B", objectives=["a0", "a4"]
    )
    assert (graph.num_edges, mosp.solve(graph, 1, 2).costs[0, 0]) == (76, 6)
