"""Conventions and guesses, which hold alike in files and in each library's tables."""

import csv
import io
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import polars as pl
import pyarrow.csv
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mosp_mvh as mosp
from support import DATA, needs_data, rows

FOUND = DATA / "as-found"
FRAMES = {
    "pandas": pd.read_csv,
    "nullable": lambda path: pd.read_csv(path).convert_dtypes(),
    "text": lambda path: pd.read_csv(path, dtype=str),
    "polars": pl.read_csv,
    "arrow": pyarrow.csv.read_csv,
}


@pytest.fixture(params=["file", *FRAMES])
def load(request, write):
    def load(text, objectives=None, **options):
        path = write(text.replace(" / ", "\n") + "\n")
        if request.param == "file":
            return mosp.read_graph(path, objectives=objectives, **options)
        return mosp.from_pandas(FRAMES[request.param](path), objectives=objectives, **options)

    return load


def costs(graph, start, goal):
    return rows(mosp.solve(graph, start, goal))


@pytest.mark.parametrize(
    ("text", "objectives", "there", "back"),
    [
        ("from_node_id,to_node_id,directed,length / a,b,0,5", None, [(5,)], [(5,)]),
        (
            "from_node_id,to_node_id,directed,length / a,b,true,5 / b,a,FALSE,7",
            None,
            [(5,)],
            [(7,)],
        ),
        ("from_node_id,to_node_id,directed,length / a,b,1,5", "length", [(5,)], []),
        ("id,source,target,cost,reverse_cost / 1,a,b,3,8", None, [(3,)], [(8,)]),
        ("id,source,target,cost,reverse_cost / 1,a,b,3,-1", "cost", [(3,)], []),
        ("id,source,target,cost,reverse_cost / 1,a,b,-1,0 / 2,a,b,-1,-1", None, [], [(0,)]),
        ("source,target,cost_s,reverse_cost_s,m / a,b,-2.5,2.5,9", None, [], [(2.5, 9)]),
        ("source,target,cost,reverse_cost,m / a,b,1,-1,9 / a,b,1,1,11", "m", [(9,)], [(11,)]),
        ("source,target,cost,reverse_cost / a,b,3,8", ["cost", "reverse_cost"], [(3, 8)], []),
        ("a_node,b_node,direction,time_ab,time_ba / a,b,0,3,8", None, [(3,)], [(8,)]),
        ("a_node,b_node,direction,time_ab,time_ba / a,b,1,3, / a,b,-1,,8", "time", [(3,)], [(8,)]),
        ("a_node,b_node,direction,distance / a,b,-1,3", None, [], [(3,)]),
        ("from,to,Dir,AB_Time,BA_Time / a,b,0,3,8", "AB_Time", [(3,)], [(8,)]),
        ("Source,Target,Type,Weight / a,b,Undirected,4 / a,b,Directed,1", None, [(1,)], [(4,)]),
        ("from,to,type,km / a,b,ferry,4", None, [(4,)], []),
    ],
)
def test_links_run_the_ways_that_their_table_says(load, text, objectives, there, back):
    graph = load(text, objectives)
    assert (costs(graph, "a", "b"), costs(graph, "b", "a")) == (there, back)


def test_the_way_back_goes_by_its_row(load):
    text = "a_node,b_node,direction,t_ab,t_ba / a,b,1,1,1 / b,c,0,1,2 / c,d,0,1,"
    with pytest.raises(mosp.InputError, match=r"(line 4|row 2) .*'t_ba'.*missing="):
        load(text)
    graph = load(text, missing=7)
    assert (graph.objectives, costs(graph, "d", "b")) == (("t",), [(9,)])
    assert mosp.solve(graph, "d", "b").edges == [[2, 1]]
    assert costs(load(text, missing="close", directed=False), "d", "a") == [(3,)]


def test_missing_closed_and_negative_costs(load):
    text = "from,to,km,toll / a,b,1, / a,b,2,5 / a,b,inf,0"
    with pytest.raises(mosp.InputError, match=r"(line 2|row 0) .*'toll'.*missing="):
        load(text, ["km", "toll"])
    assert costs(load(text, ["km", "toll"], missing="close"), "a", "b") == [(2, 5)]
    assert costs(load(text, ["km", "toll"], missing={"toll": 9}), "a", "b") == [(1, 9), (2, 5)]
    assert costs(load("from,to,kwh / a,b,-2.5", allow_negative=True), "a", "b") == [(-2.5,)]


@pytest.mark.parametrize("name", ["roadID", "segmentId", "OBJECTID_1", "id_road", "ROADID", "fid"])
def test_ids_and_empty_notes_are_no_costs(load, name):
    assert costs(load(f"from,to,{name},km,note / a,b,9,1, / a,b,4,2,"), "a", "b") == [(1,)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,to,km,price / a,b,1,CHF 3.50 / a,b,2,CHF 1.00", "'price' is mostly text"),
        ("from,to,km,Preis / a,b,1,Fr. 3 / a,b,2,Fr. 1", "'Preis' is mostly text"),
        ("from,to,km,grade / a,b,1,2 / a,b,2,flat / a,b,3,steep", "'grade' is mostly text"),
        ("from,to,km,toll / a,b,1,", "'toll' is empty"),
        ("from,to,km,lanes / a,b,1,2", "may be no costs: 'lanes'"),
        ("from,to,directed,km,lanes / a,b,0,1,2", "not read as costs: 'lanes'"),
        ("from,to,km / work,home,1 / HOME,shop,2", "'HOME' and 'home' look alike"),
        ("from,to,km,oneway / a,b,1,no", "'oneway' may say that this link runs both ways"),
        ("from,to,directed,km / a,b,maybe,1", "'maybe' in column 'directed'"),
    ],
)
def test_a_guess_is_said_aloud(load, text, message):
    with pytest.warns(mosp.InputWarning, match=message):
        load(text)


@pytest.mark.parametrize(
    ("last", "message"), [("Total,3,5,2", "may be a total"), ("3,NULL,5,2", "'NULL' is read as a")]
)
def test_what_a_spreadsheet_leaves_behind(write, last, message):
    with pytest.warns(mosp.InputWarning, match=f"line 4: .*{message}"):
        mosp.read_csv(write(f"id,from,to,km\n1,1,2,1\n2,2,3,1\n{last}\n"))


def test_rows_that_begin_with_a_hash(write):
    with pytest.warns(mosp.InputWarning, match="line 3: this row is skipped as a comment"):
        graph = mosp.read_csv(write('from,to,km\n1,2,1\n#3,4,1\n# a, "b, c\n#note\n2,5,1\n'))
    assert graph.nodes == [1, 2, 5]
    with pytest.warns(mosp.InputWarning, match="line 3: this row is read as data"):
        assert "#b" in mosp.read_csv(write("from,to,km\na,b,1\n#b,c,1\n"))
    assert costs(mosp.read_csv(write("from,to,km\na,#b,1\n#b,c,1\n")), "a", "c") == [(2,)]


def test_functions_zones_and_the_way_back():
    frame = pd.DataFrame({"u": [1, 2], "v": [2, 3], "cost": [3, 1], "reverse_cost": [8, -1]})
    for each in (frame, pl.from_pandas(frame)):
        objectives = {"twice": lambda row: 2 * row["cost"], "up": lambda u, v, _: max(0, v - u)}
        graph = mosp.from_pandas(each, "u", "v", objectives | {"own": "cost"})
        assert [costs(graph, *ends) for ends in [(1, 3), (2, 1), (3, 2)]] == [
            [(8, 2, 4)],
            [(16, 0, 8)],
            [],
        ]
    plain = frame[["u", "v"]]
    graph = mosp.from_pandas(plain, "u", "v", [lambda u, v, _: max(0, v - u)], directed=False)
    assert (costs(graph, 3, 1), costs(graph, 1, 3)) == ([(0,)], [(2,)])
    assert costs(mosp.from_pandas(plain, "u", "v", [lambda row: None]), 1, 2) == []
    assert costs(mosp.from_pandas(frame, "u", "v", "cost", zones=[2]), 1, 3) == []


def test_times_as_nodes_come_back_as_given():
    times = pd.to_datetime(["2026-01-01 08:00", "2026-01-01 09:00"]).as_unit("ns")
    graph = mosp.from_pandas(pd.DataFrame({"u": times[:1], "v": times[1:], "km": [1]}))
    assert mosp.solve(graph, *times).paths == [list(times)]


def test_a_geodataframe_keeps_its_places():
    geopandas = pytest.importorskip("geopandas")
    lines = geopandas.GeoSeries.from_wkt(["LINESTRING (0 0, 5 1)", "LINESTRING (5 1, 9 9)"])
    columns = {"u": [1, 2], "v": [2, 3], "directed": [0, 1], "km": [1, 2]}
    graph = mosp.from_pandas(geopandas.GeoDataFrame(columns, geometry=lines, crs=3857))
    assert (graph.objectives, graph.nearest(8, 8), graph.nearest(1, 0)) == (("km",), 3, 1)


cells = st.text('ab7 ,;|§"\n\té#', min_size=1).map(lambda text: f"n{text}n")


@pytest.mark.filterwarnings("ignore::mosp_mvh.InputWarning")
@given(
    st.lists(st.tuples(cells, cells, st.integers(0, 10**9)), min_size=1, max_size=5),
    st.sampled_from(",;|§\t"),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_what_the_csv_module_writes_reads_back(tmp_path_factory, edges, delimiter, quoting):
    text, path = io.StringIO(), tmp_path_factory.getbasetemp() / "written.csv"
    csv.writer(text, delimiter=delimiter, quoting=quoting).writerows([("u", "v", "km"), *edges])
    path.write_bytes(text.getvalue().encode())
    tails, heads, read = mosp.read_csv(path, delimiter=delimiter).to_arrays()
    assert list(zip(tails, heads, read[:, 0], strict=True)) == edges


def test_quoted_line_ends_across_a_large_file(write):
    text = "from,to,km,note\n" + '1,2,3,"' + "x\n" * 50 + '"\n'
    text += text.partition("\n")[2] * 19_999
    assert mosp.read_csv(write(text)).num_edges == 20_000
    with pytest.raises(mosp.FormatError, match=f"line {2 + 51 * 20_000}: column 'km'"):
        mosp.read_csv(write(text + "1,2,3x\n"))


@pytest.mark.parametrize(("sep", "decimal"), [(",", "."), (";", ",")])
def test_a_large_file_of_computed_costs_reads_as_its_frame(write, sep, decimal):
    random, rows = np.random.default_rng(0), 100_000
    frame = pd.DataFrame({end: random.integers(-9, 10**7, rows) for end in ("from", "to")})
    frame = frame.assign(km=random.random(rows), toll=random.integers(0, 99, rows) / 4)
    text = frame.to_csv(index=False, sep=sep, decimal=decimal, lineterminator="\n")
    read, expected = mosp.read_csv(write(text)), mosp.from_pandas(frame)
    assert all(map(np.array_equal, read.to_arrays(), expected.to_arrays()))
    # Of two faults the first is named, however far other threads have read.
    with pytest.raises(mosp.FormatError, match=f"line {rows + 2}: 5 cells"):
        mosp.read_csv(write(text + sep.join("12345") + "\n" + text[:200_000] + "\0"))


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on address space")
@pytest.mark.parametrize(
    ("top", "row"), [("", "a 1 2 3 4.5"), ("u,v,a,b", "1,2,3,4"), ("u,v,a", "x,y,3")]
)
def test_a_file_too_large_for_memory_raises(write, top, row):
    script = """
import resource, sys, mosp_mvh
for spare in range(20, 400, 20):
    used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + (spare << 20), -1))
    try:
        print(mosp_mvh.read_graph(sys.argv[1]).num_edges)
        break
    except MemoryError:
        print("short")
"""
    path = write(f"{top}\n" + f"{row}\n" * 1_000_000)
    done = subprocess.run([sys.executable, "-c", script, path], capture_output=True, text=True)
    assert re.fullmatch(r"(short\n)+1000000\n", done.stdout), done.stderr


@needs_data
def test_tables_as_found():
    with pytest.raises(mosp.FormatError, match=r"line 1418 .*'free_flow_time'.*missing="):
        mosp.read_graph(FOUND / "munich_net.tntp.gz")
    munich = mosp.read_graph(FOUND / "munich_net.tntp.gz", missing="close")
    assert (munich.num_nodes, np.isinf(munich.to_arrays()[2]).any()) == (742, True)
    assert mosp.read_graph(FOUND / "Hessen-Asym_net.tntp.gz").num_edges == 6674
    assert len(mosp.read_coordinates(FOUND / "berlin-tiergarten_node.tntp")) == 361
    arlington = mosp.read_graph(FOUND / "gmns-arlington-link.csv", objectives="length")
    assert arlington.num_edges == 27 + 13
    assert costs(arlington, 61, 21) == costs(arlington, 21, 61) == [(0.106060606,)]
