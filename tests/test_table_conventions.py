"""Which ways a table's links run, and which of its columns are costs."""

import datetime
import io
import warnings

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import mosp_mvh as mosp
from support import rows


@pytest.fixture(params=["file", "pandas", "polars", "arrow"])
def read(request, write):
    def read(lines, **options):
        text = lines.replace(" / ", "\n") + "\n"
        if request.param == "file":
            return mosp.read_csv(write(text), **options)
        frame = pd.read_csv(io.StringIO(text))
        holder = {"pandas": pd.DataFrame, "polars": pl.from_pandas, "arrow": pa.table}
        return mosp.from_pandas(holder[request.param](frame), **options)

    return read


def costs(graph, start, goal):
    return rows(mosp.solve(graph, start, goal))


@pytest.mark.parametrize(
    "pair",
    ["link_id,reverse_link_id", "bearing,reverse_bearing", "lanes_ab,lanes_ba", "id,id_reverse"],
)
@pytest.mark.parametrize("objectives", [None, "km"])
def test_a_pair_that_is_no_cost_opens_no_way_back(read, pair, objectives):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*not read as costs")
        graph = read(f"{pair},from,to,km / 3,,b,c,1 / 4,,c,a,9 / 1,2,a,b,1", objectives=objectives)
    assert costs(graph, "c", "b") == [(10,)]


def test_a_pair_of_names_or_of_unknown_numbers_opens_none_in_silence(read):
    assert not costs(read("from,to,km,name,reverse_name / a,b,1,up,down"), "b", "a")
    table = "from,to,km,foo,reverse_foo / a,b,1,2,3"
    with pytest.warns(mosp.InputWarning, match="not taken to open a way back"):
        assert not costs(read(table, objectives="km"), "b", "a")
    with pytest.warns(mosp.InputWarning, match="taken for a cost each way"):
        assert costs(read(table), "b", "a") == [(1, 3)]
    assert costs(read(table, objectives="foo"), "b", "a") == [(3,)]


def test_a_cost_that_is_not_chosen_opens_both_ways_unless_it_is_pgroutings(read):
    for cells in [",", "1,1", "1,free"]:
        graph = read(f"from,to,km,toll_ab,toll_ba / 1,2,5,{cells}", objectives="km")
        assert costs(graph, 2, 1) == [(5,)]
    assert not costs(read("u,v,km,cost,reverse_cost / 1,2,5,1,-1", objectives="km"), 2, 1)


@pytest.mark.parametrize(
    ("table", "doubt"),
    [
        ("u,v,oneway,length / 1,2,,5 / 2,3,yes,6", "runs both ways, but no row goes back"),
        ("u,v,oneway,length / 1,2,reversible,5", "runs both ways, but no row goes back"),
        ("u,v,oneway,length / 2,3,yes,6 / 3,4,-1,7", "runs backwards only"),
        ("u,v,oneway,length / 2,3,1,6 / 3,4,-1,7 / 4,3,1,7", "runs backwards only"),
        ("source,target,length,cost,reverse_cost / 1,2,0.5,0.01,1000000", "older pgRouting"),
        ("source,target,length,cost,reverse_cost / 1,2,0.5,99999,3", "older pgRouting"),
        ("source,target,length,reverse_length / 1,2,20000,1000000", "older pgRouting"),
        ("u,v,length,time,reverse_time / 1,2,5,1,-1", "a cost for only one"),
        ("u,v,length,time_ab,time_ba / 1,2,5,1,1 / 2,3,5,1,", "a cost for only one"),
        ("u,v,oneway,length,time_ab,time_ba / 1,2,yes,5,1,1", "marked as one-way"),
        ("u,v,from,to,length / 1,2,1,2,5 / 2,3,3,2,6", "'from' and 'to' have this link the other"),
        ("a_node,b_node,direction,length / 1,2,1,5 / 2,1,-1,5", "turned round already"),
    ],
)
def test_a_doubtful_direction_is_said_aloud(read, table, doubt):
    source, target = table.split(",")[:2]
    with pytest.warns(mosp.InputWarning, match=doubt):
        read(table, source=source, target=target, objectives="length")


@pytest.mark.parametrize(
    "table",
    [
        "u,v,oneway,length / 1,2,False,5 / 2,1,False,5 / 2,3,True,6",
        "u,v,from,to,length / 1,2,1,2,5 / 2,3,2,3,6",
        "source,target,cost,reverse_cost / 1,2,50000,60000 / 2,3,1000000,-1",
        "a_node,b_node,link_id,direction,distance / 1,2,1,1,5 / 2,3,2,-1,5",
    ],
)
def test_a_clean_table_has_one_cost_and_no_warning(read, table):
    source, target = table.split(",")[:2]
    assert len(read(table, source=source, target=target).objectives) == 1


@pytest.mark.parametrize(
    "table",
    [
        "link_id,a_node,b_node,direction,distance / 1,1,2,1,5 / 1,2,1,-1,5",
        "link_id,a_node,b_node,direction,distance,__supernet_id__ / 1,2,1,-1,5,0",
    ],
)
def test_the_rows_of_aequilibraes_graph_are_turned_round_already(read, table):
    assert costs(read(table), 2, 1) == [(5,)]


def test_a_link_in_several_pieces_is_no_such_graph(read):
    graph = read("link_id,a_node,b_node,direction,km / 1,1,2,1,5 / 1,2,3,1,5 / 2,3,4,-1,7")
    assert costs(graph, 4, 3) == [(7,)]


@pytest.mark.parametrize(
    "cells",
    [
        ("0102000020E610000002000000" + "3F" * 32, "0102000020E610000002000000" + "40" * 32),
        ("5th Avenue", "42nd Street"),
        ("10 Downing Street", "Broadway"),
        ("2024-01-31", "2025-12-01"),
    ],
)
def test_text_that_begins_with_a_digit_is_no_cost(read, cells):
    assert read(f"from,to,km,x1a / a,b,1,{cells[0]} / b,c,2,{cells[1]}").objectives == ("km",)


def test_a_number_with_its_unit_is_not_dropped(read):
    with pytest.raises(mosp.InputError, match=r"3 min.* not a number"):
        read("from,to,km,wait / a,b,1,3 min / b,c,2,12 minutes")
    assert read(f"u,v,km,wait / 1,2,3,0.{'3' * 40}").objectives == ("km", "wait")


def test_a_cost_of_minus_one_is_told_how_to_close_the_edge(read):
    with pytest.raises(mosp.InputError, match=r"allow_negative.* close the edge .* inf"):
        read("source,target,cost / 1,2,-1")


@pytest.mark.parametrize("holder", [pl.DataFrame, pl.DataFrame.to_arrow])
def test_nested_columns_are_left_alone(holder):
    nested = {"tags": [{"a": 1}, None], "box": pl.Series([[1, 2], [3, 4]], dtype=pl.Array(int, 2))}
    frame = pl.DataFrame({"u": [1, 2], "v": [2, 3], "km": [4, 5], "via": [[7], [8, 9]], **nested})
    assert costs(mosp.from_pandas(holder(frame)), 1, 3) == [(9,)]
    assert costs(mosp.from_pandas(holder(frame), objectives=lambda row: row["box"][1]), 1, 3) == [
        (6,)
    ]


def test_integers_of_128_bits_are_nodes_and_costs():
    frame = pl.DataFrame(
        {"u": [1, 2**100], "v": [2**100, 3], "km": [4, 5]},
        dict.fromkeys(["u", "v", "km"], pl.Int128),
    )
    assert costs(mosp.from_pandas(frame), 1, 2**100) == [(4,)]


@pytest.mark.parametrize("holder", [pl.DataFrame, pl.DataFrame.to_arrow, pl.DataFrame.to_pandas])
def test_times_with_a_zone_are_nodes(holder):
    times = pl.Series([datetime.datetime(2025, 1, 1, hour) for hour in (8, 9, 10)])
    times = times.dt.replace_time_zone("Europe/Berlin")
    graph = mosp.from_pandas(holder(pl.DataFrame({"u": times[:2], "v": times[1:], "km": [4, 5]})))
    assert costs(graph, times[0], pd.Timestamp("2025-01-01 09:00", tz="UTC")) == [(9,)]


def test_regular_and_irregular_lines_read_alike(write):
    lines = [f"{i},{i + 1},{i % 7}.5,{'x' * (i % 50)}" for i in range(3000)]
    expected = mosp.read_csv(write('"u",v,km,name\n' + "\n".join(lines))).fingerprint
    lines[5], lines[900] = " 5 , 6 ,\u00a05.5", lines[900] + ",,"
    lines[77:77] = ["", ",,,", "# a, comment, with, commas"]
    assert mosp.read_csv(write("u,v,km,name\n" + "\n".join(lines))).fingerprint == expected
    lines[2000] = "1,2,x,y"
    with pytest.raises(mosp.FormatError, match="line 2002"):
        mosp.read_csv(write("u,v,km,name\n" + "\n".join(lines)))


@pytest.mark.parametrize("gap", ["", "NULL", "n/a", "#N/A", "\\N", "-1"])
def test_a_way_with_no_cost_in_a_pair_that_is_not_read_is_pointed_out(read, gap):
    table = f"from,to,km,time,reverse_time / a,b,1,2,3 / b,c,1,2,{gap}"
    with pytest.warns(mosp.InputWarning, match="'time' has a cost for only one"):
        assert costs(read(table, objectives="km"), "c", "a") == [(2,)]
