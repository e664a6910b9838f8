"""The stored form of a heuristic. docs/formats.md describes the layout."""

import hashlib
import struct
from os import PathLike

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.sealed import Sealed
from ..errors import FormatError, HeuristicError, InputError
from ..graph import Graph

# The fields are objectives, fingerprint, start (-1 for every start), goal and vectors.
FILE = Sealed(
    "heuristic",
    b"MOSPMVH\n",
    1,
    struct.Struct("<8sII32sqqQ"),
    lambda width, *fields: fields[-1] * (8 * width + 4),
)


def write(path: str | PathLike[str], graph: Graph, heuristic: _core.Heuristic) -> None:
    start, goal = heuristic.ends
    nodes, values = heuristic.export()
    identity = (len(graph.objectives), bytes.fromhex(graph.fingerprint))
    fields = *identity, -1 if start is None else start, goal, len(nodes)
    FILE.write(path, fields, (values, nodes))


def digest(nodes: NDArray[np.uint32], values: NDArray[np.uint64]) -> str:
    """What the output of a batch knows a heuristic by."""
    return hashlib.sha256(
        nodes.astype("<u4").tobytes() + values.astype("<u8").tobytes()
    ).hexdigest()


def read(path: str | PathLike[str], graph: Graph) -> tuple[_core.Heuristic, str | None]:
    """The heuristic, and its `digest` as stored if it had to be converted."""
    (width, fingerprint, start, goal, count), body = FILE.read(path)
    former = None if fingerprint.hex() == graph.fingerprint else graph._former_scale()
    if fingerprint.hex() != (graph.fingerprint if former is None else former.fingerprint):
        raise HeuristicError(f"{path}: this heuristic was built for another graph")
    values = np.frombuffer(body, "<u8", count * width).astype(np.uint64)
    nodes = np.frombuffer(body, "<u4", count, offset=values.nbytes).astype(np.uint32)
    ends, as_stored = (None if start == -1 else start, goal), None
    try:
        if former is not None and width == len(graph.objectives):
            as_stored, values = digest(nodes, values), former.convert(values)
        return _core.Heuristic(graph._core, ends, nodes, values), as_stored
    except (InputError, OverflowError) as error:
        raise FormatError.at(path, None, f"the file is corrupt: {error}") from None
