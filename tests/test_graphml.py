"""GraphML is read as its schema says, where networkx's reader departs from that."""

import igraph
import networkx as nx
import pytest

import mosp_mvh as mosp
from support import rows

KEY = '<key id="w" for="edge" attr.name="km" attr.type="int"/>'
SPACE = "http://graphml.graphdrawing.org/xmlns"


def edge(tail, head, km=1, more=""):
    data = "" if km is None else f'<data key="w">{km}</data>'
    return f'<edge source="{tail}" target="{head}" {more}>{data}</edge>'


def graph(*content, default="directed"):
    return f'<graph edgedefault="{default}">{"".join(content)}</graph>'


@pytest.fixture
def read(write):
    def read(graphs, keys=KEY, space=SPACE, **options):
        return mosp.read_graph(
            write(f'<graphml xmlns="{space}">{keys}{graphs}</graphml>'), **options
        )

    return read


def costs(graph, start="a", goal="b"):
    return rows(mosp.solve(graph, start, goal))


@pytest.mark.parametrize("kind", ["", 'yfiles.foldertype="folder"', 'yfiles.foldertype="group"'])
def test_nested_graphs_are_read(read, kind):
    inner = f'<node id="h">{graph(edge("c", "b", 4), default="undirected")}</node>'
    found = read(graph(f'<node id="g" {kind}>{graph(inner, edge("a", "c", 2))}</node>'))
    assert (costs(found), costs(found, "b", "c"), costs(found, "c", "a")) == ([(6,)], [(4,)], [])


def test_what_is_left_out_or_guessed_is_said(read):
    with pytest.warns(mosp.InputWarning, match="first of its 2 graphs"):
        assert read(graph(edge("a", "b")) + graph(edge("b", "c"))).num_edges == 1
    with pytest.warns(mosp.InputWarning, match="edgedefault"):
        assert not read(f"<graph>{edge('a', 'b')}</graph>").directed


@pytest.mark.parametrize("ids", [("1_2", "12"), ("7", "007"), ("e", "e"), (None, "0")])
def test_parallel_edges_are_both_kept(read, ids):
    edges = [edge("a", "b", km, f'id="{id}"' if id else "") for km, id in enumerate(ids, 1)]
    found = read(graph(*edges))
    assert (found.num_edges, costs(found)) == (2, [(1,)])


def test_an_attribute_named_key_merges_no_edges(read):
    edges = [
        edge("a", "b", km).replace("</edge>", '<data key="k">0</data></edge>') for km in (1, 2)
    ]
    assert read(graph(*edges), KEY + '<key id="k" attr.name="key"/>').num_edges == 2


@pytest.mark.parametrize("default", ["directed", "undirected"])
@pytest.mark.parametrize(("yes", "no"), [("1", "0"), ("true", "false")])
def test_each_edge_runs_as_it_says(read, default, yes, no):
    edges = edge("a", "b", 1, f'directed="{yes}"'), edge("b", "c", 2, f'directed="{no}"')
    found = read(graph(*edges, edge("c", "d", 4), default=default))
    backwards = [bool(costs(found, *ends)) for ends in ["ba", "cb", "dc"]]
    assert (costs(found, "a", "d"), backwards) == ([(7,)], [False, True, default == "undirected"])
    assert read(graph(*edges, default=default), directed=False).num_edges == 2


@pytest.mark.parametrize("domain", ['for="all"', 'for="edge"', ""])
def test_defaults_are_used(read, domain):
    key = f'<key id="w" {domain} attr.name="km" attr.type="double"><default>3</default></key>'
    assert costs(read(graph(edge("a", "c", None), edge("c", "b", 2)), key)) == [(5,)]


@pytest.mark.parametrize(
    "options",
    [
        {"keys": '<key id="w" for="edge"/>'},
        {"keys": KEY.replace("/>", "><default/></key>")},
        {"keys": KEY + '<key id="b" attr.name="lit" attr.type="boolean"><default/></key>'},
        {"space": SPACE + "/graphml"},
        {"space": ""},
    ],
)
def test_valid_spellings_are_read(read, options):
    assert costs(read(graph(edge("a", "b", 5)), **options)) == [(5,)]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('<edge source="a"/>', "has no target"),
        (edge("a", "b", more='directed="maybe"'), "directed='maybe'"),
        (edge("a", "b").replace('"w"', '"z"'), "no <key> declares 'z'"),
        ("<hyperedge/>", "hyperedge"),
        (edge("a", "b") + edge("b", "c", "far"), "'b', 'c'.* 'far'"),
    ],
)
def test_faults_are_named(read, content, cause):
    with pytest.raises(mosp.FormatError, match=cause):
        read(graph(content))


def test_the_ends_that_osmnx_adds_are_no_costs(tmp_path):
    ends = dict.fromkeys(["from", "to", "u_original", "v_original", "osmid"], "7")
    G = nx.MultiDiGraph(
        [(1, 2, {"length": "2.5", "name": "5th Avenue", "maxspeed": "30 mph", **ends})]
    )
    nx.write_graphml(G, tmp_path / "g.graphml")
    assert mosp.read_graph(tmp_path / "g.graphml").objectives == ("length",)


def test_the_name_of_igraphs_node_leads_to_its_id(tmp_path):
    igraph.Graph.TupleList([("Bern", "Genf", 3)], weights=True).write_graphml(str(tmp_path / "g"))
    found = mosp.read_graph(tmp_path / "g")
    with pytest.raises(mosp.UnknownNodeError, match="name of the node 'n1'"):
        mosp.solve(found, "n0", "Genf")


def test_a_default_for_all_that_only_nodes_state_is_no_cost(read):
    size = '<key id="s" attr.name="size" attr.type="int"><default>9</default></key>'
    node = '<node id="a"><data key="s">3</data></node>'
    assert read(graph(node, edge("a", "b")), KEY + size).objectives == ("km",)
