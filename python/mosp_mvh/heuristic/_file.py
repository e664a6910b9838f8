"""The stored form of a heuristic. docs/formats.md describes the layout."""

import hashlib
import os
import struct
from os import PathLike
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.files import atomic_write
from ..errors import FormatError, HeuristicError, InputError
from ..graph import Graph

_MAGIC = b"MOSPMVH\n"
_VERSION = 1
# Magic, version, objectives, fingerprint, start (-1 for every start), goal, vectors.
_HEADER = struct.Struct("<8sII32sqqQ")
_CHECKSUM_SIZE = 32


def write(path: str | PathLike[str], graph: Graph, heuristic: _core.Heuristic) -> None:
    start, goal = heuristic.ends
    nodes, values = heuristic.export()
    identity = (len(graph.objectives), bytes.fromhex(graph.fingerprint))
    header = _HEADER.pack(
        _MAGIC, _VERSION, *identity, -1 if start is None else start, goal, len(nodes)
    )
    checksum = hashlib.sha256()
    with atomic_write(path) as file:
        arrays = values.astype("<u8", copy=False), nodes.astype("<u4", copy=False)
        for part in (memoryview(header), *(array.data for array in arrays)):
            checksum.update(part)
            file.write(part)
        file.write(checksum.digest())


def digest(nodes: NDArray[np.uint32], values: NDArray[np.uint64]) -> str:
    """What the output of a batch knows a heuristic by."""
    return hashlib.sha256(
        nodes.astype("<u4").tobytes() + values.astype("<u8").tobytes()
    ).hexdigest()


def read(path: str | PathLike[str], graph: Graph) -> tuple[_core.Heuristic, str | None]:
    """The heuristic, and its `digest` as stored if it had to be converted."""

    def refuse(problem: str) -> FormatError:
        return FormatError.at(path, None, problem)

    with Path(path).open("rb") as file:
        header = file.read(_HEADER.size)
        if not header.startswith(_MAGIC):
            raise refuse("not a heuristic file of mosp-mvh")
        if len(header) < _HEADER.size:
            raise refuse("the file is cut short")
        _, version, width, fingerprint, start, goal, count = _HEADER.unpack(header)
        if version != _VERSION:
            raise refuse(
                f"format version {version} is unknown: it is corrupt, or a newer release's"
            )
        size = os.fstat(file.fileno()).st_size
        expected = _HEADER.size + count * (8 * width + 4) + _CHECKSUM_SIZE
        if size != expected:
            raise refuse(f"the file is cut short or corrupt: {size} bytes in place of {expected}")
        body, stored = file.read(expected - _HEADER.size - _CHECKSUM_SIZE), file.read()
    checksum = hashlib.sha256(header)
    checksum.update(body)
    if checksum.digest() != stored:
        raise refuse("the file is corrupt: its checksum does not match")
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
        raise refuse(f"the file is corrupt: {error}") from None
