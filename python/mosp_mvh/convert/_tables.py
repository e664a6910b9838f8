"""Graphs from DataFrames and Arrow tables."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from ..geo import places_of_frame
from ..graph import Decimals, Graph, Missing
from ._columns import end_columns
from ._edge_table import read_edges
from ._frames import Frame
from ._functions import compute
from ._networkx import Objective, _takes_ends, by_name


def from_pandas(
    frame: Any,
    source: Hashable = None,
    target: Hashable = None,
    objectives: Sequence[Objective] | Mapping[str, Objective] | str | None = None,
    *,
    directed: bool = True,
    decimals: Decimals = None,
    zones: Iterable[Hashable] | None = None,
    missing: Missing = "error",
    allow_negative: bool = False,
) -> Graph:
    """From a pandas or polars DataFrame, or an Arrow table, with one link a row.

    `front.edges` holds positions, for `frame.iloc`. A name may be that of a column, or of an index
    level as in OSMnx's `(u, v, key)`. Columns that are not named are found as by `read_csv`, and so
    are the links that run both ways. A GeoDataFrame's lines and CRS are kept for maps.

    As in `from_networkx`, an objective may be a function, of `(u, v, row)` or of the row alone,
    which is a dict. It closes an edge by returning `None`. A dict gives objectives their names.
    """
    table = Frame(frame)
    named = {} if objectives is None else by_name(objectives)
    functions = {name: each for name, each in named.items() if callable(each)}
    columns = {name: each for name, each in named.items() if name not in functions}
    edges = read_edges(
        table,
        end_columns(table, source, target),
        None if objectives is None else list(columns.values()),
        directed=directed,
        allow_negative=allow_negative,
        computed=bool(functions),
        each_way=any(map(_takes_ends, functions.values())),
    )
    if functions:
        swaps = {table.labels[pair.forward]: table.labels[pair.backward] for pair in edges.pairs}
        swaps |= {backward: forward for forward, backward in swaps.items()}
        costs = dict(zip(columns, edges.costs, strict=True))
        costs |= compute(edges, functions, table.records(), swaps)
        edges.costs = [costs[name] for name in named]
    graph = edges.graph(
        edges.names if objectives is None else list(named),
        decimals=decimals,
        zones=() if zones is None else zones,
        missing=missing,
        allow_negative=allow_negative,
    )
    _, tails, heads = edges.indexed
    graph._places = places_of_frame(frame, graph.num_nodes, tails, heads, edges.rows)
    return graph
