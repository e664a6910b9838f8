"""Finds a graph file's format from its content."""

import re
from contextlib import closing
from itertools import islice
from pathlib import Path
from typing import Any

from ..errors import FormatError, InputError
from ..graph import Graph
from .csv import find_ends, read_csv
from .dimacs import read_dimacs
from .table import find_header
from .text import File, read_lines
from .tntp import read_tntp

_GAP = r'[\s";,]+'
_DIMACS_HEADER = re.compile(rf'[\s"]*p{_GAP}[a-z]+{_GAP}\d+{_GAP}\d+[\s";,]*$', re.IGNORECASE)
_DIMACS_LINE = re.compile(rf'[\s"]*(c|a{_GAP}\d+{_GAP}\d+){_GAP}', re.IGNORECASE)
_TNTP_LINE = re.compile(r'[\s";,]*(<(number of|first thru|end of)|~\W*init)', re.IGNORECASE)
_HEAD = 200
_CSV_ONLY = ("source", "target", "delimiter", "directed")


def _detect(path: File, encoding: str | None) -> str:
    if Path(path).is_fifo():
        raise FormatError.at(path, None, "a pipe cannot be read twice: save it to a file")
    with closing(read_lines(path, encoding, names_matter=False)) as lines:
        head = list(islice(filter(str.strip, lines), _HEAD))
    others = [line for line in head if not _DIMACS_LINE.match(line)]
    if any(map(_TNTP_LINE.match, head)):
        return "TNTP"
    if any(map(_DIMACS_HEADER.match, head)):
        return "DIMACS"
    if find_header(others, lambda cells: bool(find_ends(cells))):
        return "CSV"
    has_edge = any(_DIMACS_LINE.match(line) and line.lstrip()[0] not in "cC" for line in head)
    return "DIMACS" if (has_edge or len(head) == _HEAD) and len(head) > 2 * len(others) else "CSV"


def read_graph(*paths: File, **options: Any) -> Graph:
    """Reads DIMACS, TNTP or CSV, whichever the content is. Options go to that format's reader."""
    if not paths:
        raise InputError("read_graph needs at least one file")
    options = {name: value for name, value in options.items() if value is not None}
    kind = _detect(paths[0], options.get("encoding"))
    if kind != "CSV" and (extra := [name for name in _CSV_ONLY if name in options]):
        problem = f"this is a {kind} file, and the option {extra[0]!r} is for CSV files"
        raise FormatError.at(paths[0], None, problem)
    if kind == "DIMACS":
        return read_dimacs(*paths, **options)
    if len(paths) > 1:
        problem = "this is not a DIMACS file, and only those can be read side by side"
        raise FormatError.at(paths[0], None, problem)
    return read_tntp(paths[0], **options) if kind == "TNTP" else read_csv(paths[0], **options)
