"""Graphs from networkx."""

import inspect
from collections.abc import Callable, Hashable, Mapping, Sequence
from itertools import compress
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.extras import require
from ..errors import InputError, listing
from ..graph import Decimals, Graph, as_names
from ..graph._edges import EdgeNames
from ..graph._nodes import Indices, Nodes, index_nodes, object_array

# An attribute's name, or a function of (u, v, attributes) or of the attributes alone.
Objective = Hashable | Callable[..., Any]


def from_networkx(
    G: Any,
    objectives: Sequence[Objective] | Mapping[str, Objective] | str,
    *,
    decimals: Decimals = None,
) -> Graph:
    """From a `Graph`, `DiGraph`, `MultiGraph` or `MultiDiGraph`.

    Each objective is an attribute's name, or a function: of `(u, v, attributes)`, as networkx's
    weights are, or of the attributes alone. A dict gives the objectives names of their own.
    `front.edges` then holds `(u, v)`, or for a multigraph `(u, v, key)`.
    """
    if not isinstance(G, require("networkx", "networkx").Graph):
        raise InputError(f"G must be a networkx graph, not {type(G).__name__}")
    named = objectives if isinstance(objectives, Mapping) else _name(as_names(objectives))
    indexed, keys, attributes = _networkx_edges(G)
    nodes, tails, heads = indexed

    def describe(row: int) -> str:
        ends = nodes.label(tails[row]), nodes.label(heads[row])
        return f"edge {ends if keys is None else (*ends, keys[row])!r}"

    quick = _core.number_columns(attributes, list(named.values()))
    columns = [
        _read_objective(each, indexed, attributes, describe) if column is None else column
        for each, column in zip(named.values(), quick, strict=True)
    ]
    return Graph._from_columns(
        indexed,
        columns,
        list(named),
        directed=G.is_directed(),
        decimals=decimals,
        edge_names=EdgeNames(by_ends=True, keys=keys),
        describe=describe,
    )


def _name(objectives: list[Any]) -> dict[str, Any]:
    named: dict[str, Any] = {}
    for number, objective in enumerate(objectives, 1):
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


def _takes_ends(function: Callable[..., Any]) -> bool:

    try:
        inspect.signature(function).bind({})
    except TypeError:
        return True
    except ValueError:  # no signature, as with operator.itemgetter
        return False
    return False


def _read_objective(
    objective: Any,
    indexed: tuple[Nodes, Indices, Indices],
    attributes: list[Any],
    describe: Callable[[int], str],
) -> list[Any]:
    function = objective if callable(objective) else itemgetter(objective)
    nodes, *ends = indexed
    arguments = [nodes.labels[end].tolist() for end in ends] if _takes_ends(function) else []
    values: list[Any] = []
    try:
        values.extend(map(function, *arguments, attributes))
    except KeyError as error:
        row = len(values)
        raise InputError(
            f"{describe(row)} has no attribute {error}; it has {listing(attributes[row]) or 'none'}"
        ) from error
    except (ArithmeticError, TypeError, ValueError) as error:
        raise InputError(f"{describe(len(values))}: the objective raised {error!r}") from error
    return values
