"""Graphs from networkx."""

import inspect
import math
import warnings
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from itertools import compress
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.advice import advice
from .._base.extras import require
from ..errors import InputError, InputWarning, listing
from ..geo import Places, places_of_nodes
from ..geo._crs import WGS84
from ..graph import Decimals, Graph, Missing, as_names
from ..graph._edges import EdgeNames
from ..graph._nodes import Indices, Nodes, index_nodes, object_array

# An attribute's name, or a function of (u, v, attributes) or of the attributes alone.
Objective = Hashable | Callable[..., Any]


def from_networkx(
    G: Any,
    objectives: Sequence[Objective] | Mapping[str, Objective] | str,
    *,
    decimals: Decimals = None,
    missing: Missing = "error",
    allow_negative: bool = False,
) -> Graph:
    """From a `Graph`, `DiGraph`, `MultiGraph` or `MultiDiGraph`.

    Each objective is an attribute's name, or a function: of `(u, v, attributes)`, as networkx's
    weights are, or of the attributes alone. A dict gives the objectives names of their own.
    `front.edges` then holds `(u, v)`, or for a multigraph `(u, v, key)`.

    A function closes an edge by returning `None`. An absent attribute is a `missing` cost. In an
    undirected graph a function of the ends is asked in both directions, and if the answers differ
    the result is directed, with an edge each way.

    The nodes' `x` and `y`, the edges' `geometry` and the graph's `crs` are kept for maps.
    """
    if not isinstance(G, require("networkx", "networkx").Graph):
        raise InputError(f"G must be a networkx graph, not {advice(G)}")
    named = by_name(objectives)
    indexed, keys, attributes = _networkx_edges(G)
    edges, directed = _Edges(*indexed, keys, attributes), G.is_directed()
    columns = edges.read(named)
    if not directed and (asked := {n: each for n, each in named.items() if _takes_ends(each)}):
        back = edges.turned().read(asked)
        if not all(all(map(_same, columns[name], back[name])) for name in asked):
            edges, directed = edges.both_ways(), True
            columns = {name: [*each, *back.get(name, each)] for name, each in columns.items()}
    closed = _take_closed(named, columns, len(edges.attributes))
    _check_absent(edges, named, columns, closed, missing)
    graph = Graph._from_columns(
        (edges.nodes, edges.tails, edges.heads),
        list(columns.values()),
        list(named),
        directed=directed,
        decimals=decimals,
        missing=missing,
        allow_negative=allow_negative,
        closed=closed if closed.any() else None,
        edge_names=EdgeNames(by_ends=True, keys=edges.keys),
        describe=edges.describe,
    )
    graph._places = _places(G, edges)
    return graph


@dataclass(frozen=True)
class _Edges:
    nodes: Nodes
    tails: Indices
    heads: Indices
    keys: NDArray[Any] | None
    attributes: list[Any]

    def describe(self, row: int) -> str:
        ends = self.nodes.label(self.tails[row]), self.nodes.label(self.heads[row])
        return f"edge {ends if self.keys is None else (*ends, self.keys[row])!r}"

    def turned(self) -> "_Edges":
        return _Edges(self.nodes, self.heads, self.tails, self.keys, self.attributes)

    def both_ways(self) -> "_Edges":
        ends = np.concatenate([self.tails, self.heads]), np.concatenate([self.heads, self.tails])
        keys = None if self.keys is None else np.tile(self.keys, 2)
        return _Edges(self.nodes, *ends, keys, 2 * self.attributes)

    def read(self, named: Mapping[str, Any]) -> dict[str, Any]:
        """Each objective's values: an array where all are plain numbers, or else a list."""
        quick = _core.number_columns(self.attributes, list(named.values()))
        return {
            name: self._values(name, objective) if column is None else column
            for (name, objective), column in zip(named.items(), quick, strict=True)
        }

    def _values(self, name: str, objective: Any) -> list[Any]:
        if not isinstance(objective, Hashable) and not callable(objective):
            raise InputError(f"objective {name!r} must be an attribute's name or a function")
        if not callable(objective):
            return [each.get(objective) for each in self.attributes]
        ends = (self.tails, self.heads) if _takes_ends(objective) else ()
        arguments = zip(
            *(self.nodes.labels[e].tolist() for e in ends), self.attributes, strict=True
        )
        values: list[Any] = []
        try:
            for each in arguments:  # `map` would take a StopIteration for the last edge
                values.append(objective(*each))
        except MemoryError:
            raise
        except Exception as error:
            edge, problem = self.describe(len(values)), f"objective {name!r} raised {error!r}"
            if isinstance(error, KeyError):
                raise InputError(
                    f"{self.lacks(len(values), str(error))} (the {problem})"
                ) from error
            raise InputError(f"{edge}: the {problem}") from error
        return values

    def lacks(self, row: int, attribute: str) -> str:
        present = listing(self.attributes[row]) or "none"
        return f"{self.describe(row)} has no attribute {attribute}; it has {present}"


def _same(one: Any, other: Any) -> bool:
    """But for rounding, as when a distance is computed from either end."""
    if isinstance(one, float | np.floating) and isinstance(other, float | np.floating):
        return math.isclose(one, other, rel_tol=1e-14) or (math.isnan(one) and math.isnan(other))
    return one is other or (one == other) is True or (one == other) is np.True_


def _take_closed(
    named: Mapping[str, Any], columns: dict[str, Any], count: int
) -> NDArray[np.bool_]:
    """The edges for which a function returned None. Their costs become 0, which is not missing."""
    closed = np.zeros(count, bool)
    for name, column in columns.items():
        if callable(named[name]):
            for row in [row for row, value in enumerate(column) if value is None]:
                closed[row], column[row] = True, 0
    return closed


def _check_absent(
    edges: _Edges,
    named: Mapping[str, Any],
    columns: Mapping[str, Any],
    closed: NDArray[np.bool_],
    missing: Missing,
) -> None:
    """An absent attribute is often a misspelt one, so the message lists those that there are."""
    for name, attribute in named.items():
        if callable(attribute) or not isinstance(columns[name], list):
            continue
        rows = [row for row, each in enumerate(edges.attributes) if attribute not in each]
        if (missing.get(name, "error") if isinstance(missing, Mapping) else missing) == "error":
            for row in rows:
                if not closed[row]:
                    raise InputError(
                        f"{edges.lacks(row, repr(attribute))}. For such edges, give "
                        f'missing="close" or a number as the cost {name!r}'
                    )
        elif rows and len(rows) == len(closed):
            message = f"every cost {name!r} is missing: {edges.lacks(0, repr(attribute))}"
            warnings.warn(message, InputWarning, stacklevel=3)


def _places(G: Any, edges: _Edges) -> Places | None:
    """From `x` and `y` as in OSMnx, `lon` and `lat`, or `pos` as in networkx's own drawings."""
    given = set().union(*map(itemgetter(1), G.nodes(data=True)))
    axes = next((pair for pair in [("x", "y"), ("lon", "lat")] if given.issuperset(pair)), None)
    if axes is None and "pos" not in given:
        return None
    data = list(map(G.nodes.__getitem__, edges.nodes.labels.tolist()))
    if axes is None:
        pairs = [each.get("pos") for each in data]
        pairs = [
            p if isinstance(p, tuple | list | np.ndarray) and len(p) > 1 else (None, None)
            for p in pairs
        ]
        xs, ys = ([pair[axis] for pair in pairs] for axis in (0, 1))
    else:
        xs, ys = ([each.get(axis) for each in data] for axis in axes)
    crs = WGS84 if axes == ("lon", "lat") else G.graph.get("crs")
    geometry = [each.get("geometry") for each in edges.attributes]
    return places_of_nodes(xs, ys, crs, (edges.tails, edges.heads), geometry)


def by_name(objectives: Any) -> Mapping[str, Any]:
    if isinstance(objectives, Mapping):
        return objectives
    named: dict[str, Any] = {}
    for number, objective in enumerate(as_names(objectives), 1):
        name = getattr(objective, "__name__", "") if callable(objective) else str(objective)
        if callable(objective) and (not name.isidentifier() or name in named):
            name = f"c{number}"
        if name in named:
            raise InputError(f"objectives names {name!r} twice")
        named[name] = objective
    return named


def _networkx_edges(
    G: Any,
) -> tuple[tuple[Nodes, Indices, Indices], NDArray[Any] | None, list[Any]]:
    """The ends, keys and attributes of `G.edges`, in its order, with no Python loop an edge."""
    nodes, own, _ = index_nodes(list(G), list(G), ())
    degrees, neighbours, attributes = _core.flatten(list(map(itemgetter(1), G.adjacency())))
    tails, heads = np.repeat(own, degrees), nodes.indices(neighbours)
    if not G.is_directed():  # adjacency lists each edge from both ends
        position = np.argsort(own)
        first = position[tails] <= position[heads]
        tails, heads = tails[first], heads[first]
        attributes = list(compress(attributes, first.tolist()))
    if not G.is_multigraph():
        return (nodes, tails, heads), None, attributes
    counts, keys, attributes = _core.flatten(attributes)
    return (
        (nodes, np.repeat(tails, counts), np.repeat(heads, counts)),
        object_array(keys),
        attributes,
    )


def _takes_ends(function: Any) -> bool:
    if not callable(function):
        return False
    try:
        inspect.signature(function).bind({})
    except TypeError:
        return True
    except ValueError:  # no signature, as with operator.itemgetter
        return False
    return False
