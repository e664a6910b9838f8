import bz2
import gzip
import lzma
import re

import pytest

import mosp_mvh as mosp
from mosp_mvh import generators
from support import rows

DIMACS = "c a comment\np sp 3 3\na 1 2 1.5 4\na 2 3 2.25 1\na 1 3 9 2\n"
CSV = "source,target,km,toll\n1,2,1.5,4\n2,3,2.25,1\n1,3,9,2\n"
TNTP = (
    "<NUMBER OF NODES> 3\n<FIRST THRU NODE> 1\n<NUMBER OF LINKS> 3\n<END OF METADATA>\n"
    "~ init_node term_node length free_flow_time ;\n1 2 1.5 4 ;\n2 3 2.25 1\n1 3 9 2 ;\n"
)
SAVED = {
    "plain": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "no final newline": lambda text: text.strip().encode(),
    "blank rows": lambda text: text.replace("\n", "\n\n \n").encode(),
    "title": lambda text: f"Roads from Genève to Bern\n\n{text}".encode(),
    "upper case": lambda text: text.upper().encode(),
    "tabs": lambda text: re.sub(r"[ ,](?![A-Z])", "\t", text).encode(),
    "semicolons": lambda text: re.sub(r"[ ,](?![A-Z])", ";", text).replace(".", ",").encode(),
    "quotes": lambda text: re.sub(r"(\d\.\d+|source|km)", r'"\1"', text).encode(),
    "gz": lambda text: gzip.compress(text.encode()),
    "bz2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
}


@pytest.mark.parametrize("text", [DIMACS, CSV, TNTP], ids=["dimacs", "csv", "tntp"])
@pytest.mark.parametrize("save", SAVED)
def test_a_file_reads_the_same_however_it_was_saved(write, text, save):
    graph = mosp.read_graph(write(SAVED[save](text)))
    assert rows(mosp.solve(graph, 1, 3)) == [(3.75, 5), (9, 2)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (DIMACS.replace("sp 3 3", "sp 3 400000000"), "line 5: the file is cut short"),
        (DIMACS.replace("sp 3 3", "sp 3 99999999999"), "line 2: .*limits"),
        (DIMACS.replace("2.25 1", "2.25"), "line 4: this edge has 1 costs"),
        (DIMACS.replace("2.25", "-2"), "line 4: .*negative"),
        (DIMACS.replace("2.25", "nan"), "line 4: .*not a number"),
        ("p sp 2 1\na 1 2" + " 1" * 33, "line 2: 33 objectives"),
        (CSV.replace("2.25", ""), "line 3 .*'km' .*missing="),
        (CSV.replace("2.25", "2,25"), "line 3: 5 cells"),
        (CSV.replace("2.25", '"2.25'), "line 3: a quoted cell"),
        (CSV.replace("2,3,", ",3,"), "line 3: column 'source': a node is empty"),
        (CSV.replace("source", "left"), "line 1: .*source="),
        (CSV.partition("\n")[2], "line 1: there is no header.*source=0"),
        ("from;to;km\n1;2;1.234\n", "line 2: .*decimal="),
        (TNTP.replace("2.25", ""), "line 7: 3 values for the 4 columns"),
        (TNTP.replace("LINKS> 3", "LINKS> 4"), "line 8: the file is cut short"),
        ("from,to,km\nМосква,Тверь,1\n".encode("cp1251"), "line 2: .*encoding="),
        (gzip.compress(DIMACS.encode())[:-9], "cut short or corrupt"),
        ("c " + "x" * 2**20 + "\n", "line 1: the line is over the limit"),
        ("", "empty"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "bytes",
)
def test_bad_files_are_refused_with_their_place(write, text, message):
    with pytest.raises(mosp.FormatError, match=rf"input\.txt.*{message}"):
        mosp.read_graph(write(text))


def test_long_integers_and_odd_spacing_follow_plain_lines(write):
    graph = mosp.read_dimacs(write(f"a 1 2 3\na 2 {10**18} {2**62}\na 2  3 007 \n"))
    assert [each.tolist() for each in graph.to_arrays()[1:]] == [
        [2, 10**18, 3],
        [[3], [2**62], [7]],
    ]


def test_a_compression_bomb_is_refused(write):
    with pytest.raises(mosp.FormatError, match="decompressed size"):
        mosp.read_dimacs(write(gzip.compress((b"c" * 1023 + b"\n") * 1024) * 200))


def test_dimacs_files_go_side_by_side_and_must_line_up(write):
    first = write(DIMACS, "first.gr")
    graph = mosp.read_dimacs(first, str(first), objectives=list("abcd"))
    assert rows(mosp.solve(graph, 1, 2)) == [(1.5, 4, 1.5, 4)]
    with pytest.raises(mosp.FormatError, match=r"second\.gr, line 4: the files do not line up"):
        mosp.read_dimacs(first, write(DIMACS.replace("a 2 3", "a 3 2"), "second.gr"))
    with pytest.raises(FileNotFoundError):
        mosp.read_dimacs(first.with_name("absent.gr"))


@pytest.mark.parametrize("name", ["g.gr", "g.gr.gz"])
def test_dimacs_round_trip(tmp_path, name):
    for graph in (generators.netmaker(50), mosp.Graph([1, 2], [2, 3], [[0.1, 1e-7], [3, 2]])):
        mosp.write_dimacs(graph, tmp_path / name)
        assert mosp.read_dimacs(tmp_path / name).fingerprint == graph.fingerprint


def test_csv_node_names_are_never_merged_or_lost(write):
    with pytest.warns(mosp.InputWarning, match="'007' and '7' look alike"):
        graph = mosp.read_csv(write('from,to,km\n007,NA,1\nNA,"Zürich, 東京",1\n7,null,1\n'))
    assert set(graph.nodes) == {"007", "7", "NA", "null", "Zürich, 東京"}


@pytest.mark.parametrize("header", ["from to a b\n", ""])
def test_an_edge_from_u_to_v_is_not_a_header(write, header):
    ends = {} if header else {"source": 0, "target": 1}
    assert mosp.read_graph(write(header + "s u 1 2\nu v 3 4\nv t 4 5"), **ends).num_edges == 3
    assert len(mosp.read_queries(write("s t\nu v\nu t"))) == 3


def test_only_ids_are_left_out_of_the_costs(write):
    path = write(f"von,nach,€,f,NO,paid,geometry_id,wkt\nc,d,1,2,3,4,5,{'x' * 200_000}\n")
    assert mosp.read_graph(path, source="von", target="nach").objectives == ("€", "f", "NO", "paid")


def test_code_pages(write):
    with pytest.warns(mosp.InputWarning, match="Windows-1252"):
        assert "Genève" in mosp.read_csv(write("from,to,km\nGenève,Bern,1\n".encode("cp1252")))
    path = write("from,to,km\nМосква,Тверь,1\n".encode("cp1251"))
    assert "Тверь" in mosp.read_csv(path, encoding="cp1251")


def test_csv_columns(write):
    path = write(",id,From Node,road,To Node,km,h\n0,7,a,High St,b,2,3\n,,,,,,\n")
    assert mosp.read_csv(path).objectives == ("km", "h")
    graph = mosp.read_csv(path, source="to_node", target=2, objectives=["H"], directed=False)
    assert rows(mosp.solve(graph, "a", "b")) == [(3,)]
    with pytest.raises(mosp.FormatError, match=r"no column 'time'; there are .*'km'"):
        mosp.read_csv(path, objectives=["time"])
    headless = mosp.read_csv(write("a b 1 2\nb c 3 4\n"), source=0, target=1)
    assert (headless.objectives, headless.num_edges) == (("c1", "c2"), 2)


def test_tntp_zones_begin_and_end_paths_only(write):
    graph = mosp.read_tntp(write(TNTP.replace("NODE> 1", "NODE> 3")))
    assert (mosp.solve(graph, 1, 3).paths, mosp.solve(graph, 1, 2).paths) == ([[1, 3]], [[1, 2]])


@pytest.mark.parametrize(
    "text",
    [
        "1 2\n3\t1",
        "1.0,2\n3.0,1\n",
        "1, 2\r\n3 , 1\r\n",
        "# pairs\ngoal;note;start\n2;x;1\n\n1;y;3\n",
        "c DIMACS\np aux sp p2p 2\nq 1 2\nq 3 1\n",
    ],
)
def test_query_lists(write, text):
    assert mosp.read_queries(write(text)) == [(1, 2), (3, 1)]
    with pytest.raises(mosp.UnknownNodeError, match=r"line \d: start 3 is not"):
        mosp.read_queries(write(text), mosp.Graph([1], [2], [1]))


@pytest.mark.parametrize(
    "text",
    [
        "Node\tX\tY\t;\n1\t-2.5\t3\t;\n",
        "Node X Y\n1 -2.5 3 ;\n",
        "Node \tX \tY \t;\n1 \t-2.5 \t \t3 \t \t; \n",
        "node,x,y\n1,-2.5,3;\n",
        "p aux sp co 1\nv 1 -2.5 3\n",
        "fid;lat;lon;node_id\n9;3;-2,5;1",
    ],
)
def test_coordinates(write, text):
    assert mosp.read_coordinates(write(text)) == {1: (-2.5, 3)}


def test_coordinates_take_the_care_that_costs_do(write):
    path = write('node,x,y\n1,"2,600","1,200"\n')
    with pytest.raises(mosp.FormatError, match=r"line 2: .*decimal="):
        mosp.read_coordinates(path)
    assert mosp.read_coordinates(path, decimal=".") == {1: (2600, 1200)}
    with pytest.raises(mosp.FormatError, match="line 2: column 'y': a coordinate is missing"):
        mosp.read_coordinates(write("node,x,y\n1,2,\n"))


def test_a_list_of_queries_that_is_cut_short(write):
    with pytest.raises(mosp.FormatError, match="cut short: 1 of its 3"):
        mosp.read_queries(write("p aux sp p2p 3\nq 1 2\n"))


def test_tntp_with_an_empty_cell_and_an_unnamed_column(write):
    path = write(
        "~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\t\t;\n"
        "\t1\t2\t9\t1\t\t7\t;\n\t1\t2\t9\t0\tinf\t7\t;\n\t1\t2\t9\t2\t3\t7;\n"
    )
    with pytest.raises(mosp.FormatError, match=r"line 2 .*'free_flow_time'.*missing="):
        mosp.read_tntp(path)
    assert rows(mosp.solve(mosp.read_tntp(path, missing=8), 1, 2)) == [(1, 8), (2, 3)]
