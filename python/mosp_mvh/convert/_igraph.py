"""Graphs from igraph."""

import warnings
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .._base.advice import advice
from .._base.extras import require
from ..errors import InputError, InputWarning, listing
from ..geo import places_of_nodes
from ..graph import Decimals, Graph, Missing
from ..graph._nodes import index_nodes, object_array
from ._columns import Numbers
from ._edge_table import Edges
from ._functions import compute
from ._links import BOTH
from ._networkx import Objective, _takes_ends, by_name


def _ids(g: Any) -> Any:
    if "name" not in g.vs.attributes():
        return np.arange(g.vcount())
    names = g.vs["name"]
    if None not in names and len(set(names)) == len(names):
        return object_array(names)
    problem = "none" if None in names else f"the same, {Counter(names).most_common(1)[0][0]!r}"
    message = f"the nodes are the vertices' indices, because some have for a name {problem}"
    warnings.warn(message, InputWarning, stacklevel=3)
    return np.arange(g.vcount())


def from_igraph(
    g: Any,
    objectives: Sequence[Objective] | Mapping[str, Objective] | str,
    *,
    decimals: Decimals = None,
    missing: Missing = "error",
    allow_negative: bool = False,
) -> Graph:
    """From an `igraph.Graph`. Objectives are edge attributes or functions, as in `from_networkx`.

    Nodes are the vertices' names, or without those their indices. `front.edges` holds the edges'
    indices, for `g.es`. The vertices' `x` and `y` and the graph's `crs` are kept for maps.
    """
    if not isinstance(g, require("igraph", "igraph").Graph):
        raise InputError(f"g must be an igraph.Graph, not {advice(g)}")
    named, attributes, ids = by_name(objectives), g.es.attributes(), _ids(g)
    functions = {name: each for name, each in named.items() if callable(each)}
    nodes, own, _ = index_nodes(ids, ids, ())
    tails, heads = own[np.array(g.get_edgelist(), np.intp).reshape(-1, 2).T]
    edges = Edges(lambda row: f"g.es[{row}]", (nodes, tails, heads), g.is_directed())
    if not edges.directed and any(map(_takes_ends, functions.values())):
        edges.follow(np.full(len(tails), BOTH, np.uint8))
        edges.directed = True
    costs = compute(edges, functions, [e.attributes() for e in g.es], {}) if functions else {}
    for name, attribute in named.items():
        if name in functions:
            continue
        if attribute not in attributes and len(tails):
            known = listing(attributes) or "none"
            raise InputError(f"the edges have no attribute {attribute!r}; they have {known}")
        values = Numbers(object_array(g.es[attribute] if len(tails) else []))
        costs[name] = edges.spread(values, values)
    edges.costs = [costs[name] for name in named]
    graph = edges.graph(
        list(named), decimals=decimals, missing=missing, allow_negative=allow_negative
    )
    if {"x", "y"} <= set(g.vs.attributes()):
        vertices = g.vs[np.argsort(own).tolist()]
        crs = g["crs"] if "crs" in g.attributes() else None
        graph._places = places_of_nodes(vertices["x"], vertices["y"], crs, edges.indexed[1:])
    return graph
