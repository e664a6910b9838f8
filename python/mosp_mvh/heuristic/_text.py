"""The text form of a heuristic, and what it means that a node is not in it."""

import warnings
from os import PathLike

import numpy as np

from .. import _core
from .._base.limits import make_limits
from ..errors import HeuristicError, InputWarning
from ..graph import Graph
from ..graph._nodes import plain
from ..io.mvh import read_vectors, write_vectors


def read(
    path: str | PathLike[str], graph: Graph, start: int | None, goal: int | None
) -> _core.Heuristic:
    nodes, rows = read_vectors(path, graph)
    values, label = graph._units.bounds_below(rows), graph._nodes.label
    zeros = np.unique(nodes[~rows.any(axis=1)])
    if goal is None and len(zeros) != 1:
        raise HeuristicError(f"{path}: {len(zeros)} nodes have the zero vector: name the goal")
    goal = int(zeros[0]) if goal is None else goal
    if goal not in zeros:
        hint = f": it seems to be for the goal {label(zeros[0])!r}" if len(zeros) == 1 else ""
        raise HeuristicError(f"{path}: the goal {label(goal)!r} must hold the zero vector{hint}")
    if start is None:
        ideal = _core.Heuristic.ideal_point(graph._core, goal, make_limits(None, None))
        reaching, distances = ideal.export()
        least = np.full((graph.num_nodes, values.shape[1]), np.iinfo(np.uint64).max, np.uint64)
        np.minimum.at(least, nodes, values)
        listed = np.isin(reaching, nodes)
        above = listed & (least[reaching] > distances.reshape(len(reaching), -1)).any(axis=1)
        doubt = None
        if above.any():
            doubt = (
                f"every vector of node {label(reaching[above][0])!r} is above its shortest "
                "distance in some objective, so solutions may be lost: is it for this graph, with "
                "the objectives in this order?"
            )
        elif not listed.all():
            doubt = (
                f"node {label(reaching[~listed][0])!r} can reach the goal but has no vector, so "
                f"it gets the zero vector (nodes like it: {np.sum(~listed):,})."
            )
        if doubt:
            remedy = "If it was built for one start, give start= to read_text, and save() it"
            warnings.warn(f"{path}: {doubt} {remedy}", InputWarning, stacklevel=3)
        nodes = np.concatenate([nodes, reaching[~listed]])
        values = np.concatenate([values, np.zeros_like(least[reaching[~listed]])])
    return _core.Heuristic(graph._core, (start, goal), plain(nodes), plain(values.ravel()))


def write(path: str | PathLike[str], graph: Graph, heuristic: _core.Heuristic) -> None:
    if graph._units.potentials:
        raise HeuristicError("text cannot hold a heuristic for negative costs: use save() instead")
    nodes, values = heuristic.export()
    order, width = np.argsort(nodes, kind="stable"), len(graph.objectives)
    steps, restored = values.reshape(-1, width), graph._units.restore(values)
    columns = [
        (restored if is_float else steps)[order, objective]
        for objective, is_float in enumerate(graph._units.is_float)
    ]
    write_vectors(path, graph, nodes[order], columns)
