"""The DIMACS shortest-path format."""

import contextlib
import json
import re
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from ..convert._edge_table import build
from ..errors import FormatError, InputError, InputWarning, listing
from ..graph import Decimals, Graph, Missing, as_names, check_graph
from ..graph._nodes import index_nodes
from .table import as_numbers
from .text import File, check_decimal, locating, read_chunks
from .writing import rows_as_text, write_text

_IDS_A_LINE = 1000
# Other programs size their arrays by the largest id, so ids far beyond this are renumbered.
_LARGEST_ID = 10_000_000
_NOTE = re.compile(rb"^c (objectives|ids|renumbered ids) (\[.*\])$", re.MULTILINE)


@dataclass
class _Notes:
    """What `write_dimacs` says in comments above the header, since the format cannot."""

    objectives: list[str] = field(default_factory=list)
    ids: list[int] = field(default_factory=list)
    renumbered: bool = False
    ended: bool = False

    def read(self, chunk: bytes) -> None:
        if self.ended:
            return
        end = re.search(rb"^[pa]\s", chunk, re.MULTILINE | re.IGNORECASE)
        self.ended = bool(end)
        for kind, listed in _NOTE.findall(chunk, 0, end.start() if end else len(chunk)):
            with contextlib.suppress(ValueError, RecursionError):  # someone else's comment
                items = json.loads(listed)
                if kind == b"objectives":
                    self.objectives = list(map(str, items))
                elif all(type(item) is int and 0 <= item < 2**63 for item in items):
                    self.ids += items
                    self.renumbered = kind != b"ids"


def _folder(path: Path) -> dict[str, Path]:
    """The .gr files by name. A compressed one counts unless it is there unpacked too."""
    found: dict[str, Path] = {}
    for file in sorted(path.iterdir(), key=lambda file: file.name):
        named = re.fullmatch(r"([^.].*)\.gr(\.gz|\.bz2|\.xz)?", file.name, re.IGNORECASE)
        if named and file.is_file():
            found.setdefault(named[1], file)
    if not found:
        raise FormatError.at(path, None, "this folder has no .gr files")
    return found


def pick_objectives(
    known: Sequence[str], count: int, objectives: Any, *, positions: bool = False
) -> tuple[Sequence[int], Sequence[str] | None]:
    """Which of `count` columns to read, and their names. Those not `known` are new names."""
    known = known if len(known) == len(set(known)) == count else []
    if objectives is None:
        return range(count), known or None
    names = as_names(objectives)
    if all(name in known for name in names):
        return [known.index(name) for name in names], names
    if (positions or len(names) != count) and all(name in range(count) for name in names):
        return names, [known[column] if known else f"c{column + 1}" for column in names]
    if len(names) != count and known:
        raise InputError(f"objectives must be among {listing(known)}, or {count} new names")
    if any(name in known and name != old for name, old in zip(names, known, strict=False)):
        message = f"the costs {listing(known)} are renamed {listing(names)}, in that order"
        warnings.warn(message, InputWarning, stacklevel=3)
    return range(count), names


def read_dimacs(
    *paths: File,
    objectives: Sequence[str | int] | None = None,
    directed: bool = True,
    decimals: Decimals = None,
    missing: Missing = "error",
    allow_negative: bool = False,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Graph:
    """Reads one file an objective, or all the costs in one: the columns go side by side.

    A folder is its .gr files in alphabetical order, which name the objectives. `objectives` picks
    among the names that the costs have, or gives them new ones. Files may be compressed with gzip,
    bzip2 or xz. `encoding` and `decimal` are needed only where a message asks for them.
    """
    if not paths:
        raise InputError("read_dimacs needs at least one file")
    check_decimal(decimal)
    files: list[tuple[str | None, File]] = []
    for path in paths:
        is_folder = isinstance(path, str | PathLike) and Path(path).is_dir()
        files += _folder(Path(path)).items() if is_folder else [(None, path)]
    lenient = not isinstance(missing, str) or missing != "error"
    reader, headers, notes = _core.DimacsReader(decimal, lenient, bool(allow_negative)), [], []
    for _, path in files:
        notes.append(_Notes())
        with locating(path):
            for _line, chunk in read_chunks(path, encoding):
                reader.feed(chunk)
                notes[-1].read(chunk)
            headers.append(reader.end_file())
    tails, heads, columns = reader.finish()
    for (_, path), header in zip(files, headers, strict=True):
        if header is not None and header[1] < len(tails):
            message = (
                f"{path}: the header declares {header[1]} edges, and all {len(tails)} are read"
            )
            warnings.warn(message, InputWarning, stacklevel=2)

    stems = [stem for stem, _ in files if stem is not None]
    known = [name for each in notes for name in each.objectives]
    known = stems if len(stems) == len(columns) and len(set(known)) != len(stems) else known
    picked, names = pick_objectives(known, len(columns), objectives, positions=bool(stems))
    with locating(paths[0]):
        ids = np.array(notes[0].ids, np.int64)
        if notes[0].renumbered:
            if any(np.any((ends < 1) | (ends > len(ids))) for ends in (tails, heads)):
                raise FormatError.at(files[0][1], None, "a node is not among the renumbered ids")
            tails, heads = ids[tails - 1], ids[heads - 1]
        elif not len(ids):
            ids = declared_nodes(headers[0][0] if headers[0] else 0, tails, heads)
        indexed = index_nodes(tails, heads, ids)
        del tails, heads
        return build(
            indexed,
            [as_numbers(*columns[column]) for column in picked],
            names,
            directed=directed,
            decimals=decimals,
            missing=missing,
            allow_negative=allow_negative,
        )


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

    An undirected edge becomes two, and closed edges are left out. Unless every id is a whole number
    of moderate size, nodes are numbered from 1 in the order of `graph.nodes`. Comments give their
    ids, and the names of the objectives.
    """
    check_graph(graph)
    write_text(path, dimacs_text(graph))


def dimacs_text(graph: Graph) -> Iterator[str]:
    if graph._zones:
        raise InputError("DIMACS cannot record zones, and paths would pass through them")
    if graph._turns:
        raise InputError("DIMACS cannot record turns: write the graph as it was before with_turns")
    graph = graph._plain
    graph._check_listing()
    ids, numbered = graph._nodes.labels, np.arange(1, graph.num_nodes + 1)
    yield f"c objectives {json.dumps(graph.objectives)}\n"
    if ids.dtype != np.int64 or ids.min(initial=0) < 0:
        for number, label in enumerate(graph.nodes, 1):
            yield f"c node {number} {json.dumps(label, default=str)}\n"
        ids = numbered
    elif len(ids) and (ids[0] > 1 or ids[-1] - ids[0] >= len(ids)):
        far = ids[-1] >= min(max(_LARGEST_ID, 4 * len(ids)), _core.MAX_NODES)
        for first in range(0, len(ids), _IDS_A_LINE):
            listed = ids[first : first + _IDS_A_LINE].tolist()
            yield f"c {'renumbered ids' if far else 'ids'} {listed}\n"
        ids = numbered if far else ids
    columns = [ids[ends] for ends in graph._core.ends()] + graph._restored_columns()
    is_open = np.logical_and.reduce([np.isfinite(column) for column in columns])
    if not is_open.all():
        whole = [True, True, *(not is_float for is_float in graph._units.is_float)]
        columns = [
            column[is_open].astype(np.int64 if integer else float)
            for column, integer in zip(columns, whole, strict=True)
        ]
    tails, heads, *costs = columns
    directions = [(tails, heads)] if graph.directed else [(tails, heads), (heads, tails)]
    count = int(ids[-1]) + int(ids[0] == 0) if len(ids) else 0
    yield f"p sp {count} {len(tails) * len(directions)}\n"
    for ends in directions:
        yield from rows_as_text("a" + " %r" * len(columns) + "\n", [*ends, *costs])
