"""A user's own vectors, in a dict or an array, as the engine takes them."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..errors import HeuristicError
from ..graph import Graph
from ..graph._cells import Cells
from ..graph._objectives import in_order
from ..graph._units import floats_below

# The node of each vector, and the vectors.
Rows = tuple[NDArray[Any], NDArray[np.uint64]]


def read(graph: Graph, goal: int, vectors: Mapping[Any, ArrayLike] | ArrayLike) -> Rows:
    if isinstance(vectors, Mapping):
        nodes, values = _of_dict(graph, vectors)
    elif isinstance(vectors, np.ndarray | list | tuple):
        nodes, values = _of_array(graph, vectors)
    else:
        raise HeuristicError(
            "the vectors must be a dict, {node: [vector, ...]}, or an array with a row for each "
            f"node, not {type(vectors).__name__}"
        )
    if values[nodes == goal].any(axis=1).all():
        label = graph._nodes.label(goal)
        raise HeuristicError(f"the heuristic of the goal {label!r} must hold the zero vector")
    return nodes.astype(np.uint32), values


def _of_dict(graph: Graph, vectors: Mapping[Any, ArrayLike]) -> Rows:
    rows = {
        graph._nodes.index(node, "the heuristic's node"): _of_node(graph, node, listed)
        for node, listed in vectors.items()
    }
    given = np.array(list(rows), dtype=np.uint32)
    others = np.setdiff1d(np.arange(graph.num_nodes, dtype=np.uint32), given)
    counts = np.array([len(listed) for listed in rows.values()], dtype=np.intp)
    zeros = np.zeros((len(others), len(graph.objectives)), np.uint64)
    return np.concatenate([np.repeat(given, counts), others]), np.concatenate(
        [*rows.values(), zeros]
    )


def _of_node(graph: Graph, node: Hashable, listed: ArrayLike) -> NDArray[np.uint64]:
    width, rows = len(graph.objectives), _numbers(in_order(graph.objectives, listed))
    if rows.shape in [(0,), (width,)] or (width == 1 and not rows.ndim):
        rows = rows.reshape(-1, width)
    if rows.dtype.kind not in "iuf" or rows.ndim != 2 or rows.shape[1] != width:
        raise HeuristicError(
            f"the heuristic of node {node!r} must be a list of vectors of {width} numbers, or one "
            f"such vector, not {listed!r:.80}"
        )
    if not np.all(rows >= 0):
        raise _negative(node)
    # An infinite bound covers no path.
    return graph._units.bounds_below(rows[np.isfinite(rows).all(axis=1)])


def _of_array(graph: Graph, vectors: ArrayLike) -> Rows:
    nodes, width = graph._nodes, len(graph.objectives)
    rows = _numbers(in_order(graph.objectives, vectors))
    if isinstance(nodes, Cells) and rows.ndim > 2 and rows.shape[:2] == nodes.open.shape:
        rows = rows.reshape(-1, *rows.shape[2:])
    is_shaped = rows.ndim in (2, 3) and (len(rows), rows.shape[-1]) == (graph.num_nodes, width)
    if rows.dtype.kind not in "iuf" or not is_shaped:
        raise HeuristicError(
            f"an array of vectors must hold numbers in the shape ({graph.num_nodes}, {width}), or "
            f"({graph.num_nodes}, k, {width}) for k a node, not {rows.dtype} in {rows.shape}"
        )
    owners = np.repeat(np.arange(graph.num_nodes), rows.shape[1] if rows.ndim == 3 else 1)
    rows = rows.reshape(-1, width)
    # A cell that cannot be entered is often NaN in all that is computed from the raster.
    usable = nodes.open.ravel()[owners] if isinstance(nodes, Cells) else np.ones(len(rows), bool)
    if (bad := usable & ~(rows >= 0).all(axis=1)).any():
        raise _negative(nodes.label(owners[bad.argmax()]))
    usable &= np.isfinite(rows).all(axis=1)
    return owners[usable], graph._units.bounds_below(rows[usable])


def _numbers(given: ArrayLike) -> NDArray[Any]:
    """A masked value tells nothing, and so is 0."""
    try:
        filled = np.ma.filled(given, 0) if np.ma.isMaskedArray(given) else given
        rows = np.asarray(filled)
        # Only a large integer among floats can have been rounded.
        is_rounded = rows is not filled and rows.dtype == np.float64 and (rows > 2**53).any()
        return floats_below(filled) if is_rounded or rows.dtype == object else rows
    except (TypeError, ValueError, OverflowError):
        return np.array("ragged, or not numbers")


def _negative(node: Hashable) -> HeuristicError:
    return HeuristicError(f"the heuristic of node {node!r} has a negative or NaN value")
