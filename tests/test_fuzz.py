"""Whatever the bytes, a reader returns or raises an InputError: it never crashes."""

import contextlib
import hashlib
import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

import mosp_mvh as mosp
from support import FIXTURES
from test_exchange import GRAPHML, RCSP
from test_readers import CSV, DIMACS, SAVED, TNTP

TOKENS = b'0 -1 1e308 1e-320 nan 99999999999999999999 9223372036854775807 , ; . " a p ~ < > \xe9 \0'
pieces = st.sampled_from(
    [*TOKENS.split(), b" ", b"\n", b"\t", b"\r", b"", b"#", b"inf"]
) | st.binary(max_size=3)
edits = st.lists(st.tuples(st.floats(0, 1), st.integers(0, 12), pieces), min_size=1, max_size=5)
READERS = [
    mosp.read_graph,
    mosp.read_dimacs,
    mosp.read_csv,
    mosp.read_tntp,
    mosp.read_queries,
    mosp.read_coordinates,
    mosp.read_rcsp,
    lambda path: mosp.read_graph(path, missing="close", allow_negative=True),
    lambda path: mosp.Heuristic.read_text(path, mosp.Graph([1], [2], [[3, 4]])),
]
TEXTS = [
    *(DIMACS, CSV, TNTP, RCSP, GRAPHML % ""),
    'c objectives ["km"]\nc renumbered ids [5, 9]\np sp 2 1\na 1 2 3\n',
    'a_node,b_node,direction,t_ab,t_ba,cost,reverse_cost\n1,"2",0,3,4,5,-1\n#2,3,-1,,4,5,6\n',
    "1 2\n3 4\n",
    "p aux sp p2p 1\nq 1 2\n",
    "id,x,y\n1,2,3\n",
    "Node\tX\tY\t;\n1\t2\t\t3\t;\n",
    "1\t3\t4\n2\t0\t0\n",
]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz") / "input"


@given(
    st.sampled_from(TEXTS),
    st.sampled_from(list(SAVED)),
    edits,
)
def test_readers(path, text, save, edits):
    data = bytearray(SAVED[save](text))
    for place, cut, piece in edits:
        at = int(place * len(data))
        data[at : at + cut] = piece
    path.write_bytes(data)
    for read in READERS:
        with contextlib.suppress(mosp.InputError), warnings.catch_warnings():
            warnings.simplefilter("ignore", mosp.InputWarning)
            graph = read(path)
            if isinstance(graph, mosp.Graph) and graph.num_nodes:
                assert mosp.solve(graph, graph.nodes[0], graph.nodes[-1]).complete


@given(
    st.lists(
        st.tuples(st.floats(0, 0.999), st.sampled_from([0, 1, 3, 4, 127, 128, 255])),
        min_size=1,
        max_size=4,
    )
)
def test_heuristic_files_with_a_valid_checksum(path, changes):
    graph = mosp.read_dimacs(FIXTURES / "small.gr")
    data = bytearray((FIXTURES / "heuristic-v1.mvh").read_bytes()[:-32])
    for place, value in changes:
        data[int(place * len(data))] = value
    path.write_bytes(data + hashlib.sha256(data).digest())
    with contextlib.suppress(mosp.InputError), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "the heuristic is not admissible")
        h = mosp.Heuristic.load(path, graph)
        assert mosp.solve(graph, 1, h.goal, heuristic=h).complete
        assert h.make_consistent().is_consistent()
