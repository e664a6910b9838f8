"""The DIMACS shortest-path format."""

import contextlib
import json
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.files import atomic_write
from ..errors import InputError, InputWarning
from ..graph import Decimals, Graph, check_graph
from ..graph._nodes import index_nodes
from .text import COMPRESSIONS, File, check_decimal, locating, read_chunks

_ROWS_A_WRITE = 50_000


def read_dimacs(
    *paths: File,
    objectives: Sequence[str] | None = None,
    decimals: Decimals = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Graph:
    """Reads one file an objective, or all the costs in one: the columns go side by side.

    Files may be compressed with gzip, bzip2 or xz. `encoding` and `decimal` (the decimal mark)
    are needed only where a message asks for them.
    """
    if not paths:
        raise InputError("read_dimacs needs at least one file")
    check_decimal(decimal)
    reader, headers = _core.DimacsReader(decimal), []
    for path in paths:
        with locating(path):
            for chunk in read_chunks(path, encoding):
                reader.feed(chunk)
            headers.append(reader.end_file())
    tails, heads, columns = reader.finish()
    for path, header in zip(paths, headers, strict=True):
        if header is not None and header[1] < len(tails):
            message = (
                f"{path}: the header declares {header[1]} edges, and all {len(tails)} are read"
            )
            warnings.warn(message, InputWarning, stacklevel=2)
    declared = declared_nodes(headers[0][0] if headers[0] else 0, tails, heads)
    indexed = index_nodes(tails, heads, declared)
    return Graph._from_columns(indexed, columns, objectives, decimals=decimals)


def declared_nodes(count: int, tails: NDArray[Any], heads: NDArray[Any]) -> NDArray[np.int64]:
    """The ids that a header's count of nodes stands for, so that those with no edge exist too.

    There are none if the edges name other ids, or if the count is out of proportion to the file.
    """
    first = int(min(tails.min(initial=1), heads.min(initial=1)))
    last = int(max(tails.max(initial=0), heads.max(initial=0)))
    plausible = first >= 0 and last <= count <= 2 * len(tails) + 65_536
    return np.arange(first, first + count if plausible else first, dtype=np.int64)


def write_dimacs(graph: Graph, path: File) -> None:
    """Writes all the costs in one file, compressed if `path` ends in .gz, .bz2 or .xz.

    An undirected edge becomes two. Unless every id is a whole number, nodes are numbered from 1 in
    the order of `graph.nodes`, and a comment gives each one's name.
    """
    check_graph(graph)
    compression = COMPRESSIONS.get(Path(path).suffix.lower())
    with (
        atomic_write(path) as raw,
        compression[1](raw, "wb") if compression else contextlib.nullcontext(raw) as file,
    ):
        for text in dimacs_text(graph):
            file.write(text.encode())


def dimacs_text(graph: Graph) -> Iterator[str]:
    if graph._zones:
        raise InputError("DIMACS cannot record zones, and paths would pass through them")
    ids = graph._nodes.labels
    yield f"c objectives {json.dumps(graph.objectives)}\n"
    if ids.dtype == object or ids.min(initial=0) < 0:
        for number, label in enumerate(graph.nodes, 1):
            yield f"c node {number} {json.dumps(label, default=str)}\n"
        ids = np.arange(1, len(ids) + 1)
    tails, heads = (ids[ends] for ends in graph._core.ends())
    columns = graph._restored_columns()
    directions = [(tails, heads)] if graph.directed else [(tails, heads), (heads, tails)]
    yield f"p sp {graph.num_nodes} {graph.num_edges * len(directions)}\n"
    line = "a" + " %r" * (2 + len(columns)) + "\n"
    for ends in directions:
        for first in range(0, graph.num_edges, _ROWS_A_WRITE):
            block = (column[first : first + _ROWS_A_WRITE].tolist() for column in (*ends, *columns))
            yield "".join(line % row for row in zip(*block, strict=True))
