"""Finds a graph file's format from its content."""

import inspect
import re
from collections.abc import Callable
from contextlib import closing
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import Any

from .._base.advice import advice
from ..convert._columns import find_ends
from ..errors import FormatError, InputError
from ..graph import Graph
from .csv import read_csv
from .dimacs import read_dimacs
from .graphml import read_graphml
from .layout import find_header
from .raster import is_raster, read_raster
from .rcsp import looks_like_rcsp, read_rcsp
from .text import COMPRESSIONS, HEAD, File, Text, decompressed
from .tntp import read_tntp

_GAP = r'[\s";,]+'
_DIMACS_HEADER = re.compile(rf'[\s"]*p{_GAP}[a-z]+{_GAP}\d+{_GAP}\d+[\s";,]*$', re.IGNORECASE)
_DIMACS_LINE = re.compile(rf'[\s"]*(c|a{_GAP}\d+{_GAP}\d+){_GAP}', re.IGNORECASE)
_TNTP_LINE = re.compile(r'[\s";,]*(<(number of|first thru|end of)|~\W*init)', re.IGNORECASE)
_READERS: dict[str, Callable[..., Graph]] = {
    "CSV": read_csv,
    "DIMACS": read_dimacs,
    "GraphML": read_graphml,
    "raster": read_raster,
    "rcsp": read_rcsp,
    "TNTP": read_tntp,
}
# By a file's ending, the way in for one that cannot be read.
_ELSEWHERE = {
    ".osm .xml": "from_networkx(osmnx.graph_from_xml(path), objectives)",
    ".pbf": "from_pandas on the edges of pyrosm.OSM(path).get_network(nodes=True)",
    ".shp .gpkg .geojson .fgb .kml .dbf": "from_pandas(geopandas.read_file(path), ...)",
    ".parquet": "from_pandas(pandas.read_parquet(path), ...)",
    ".feather .arrow": "from_pandas(pandas.read_feather(path), ...)",
    ".xlsx .xls .ods": "from_pandas(pandas.read_excel(path), ...)",
    ".sqlite .db": "from_pandas(pandas.read_sql(query, connection), ...)",
    ".json": "from_networkx(networkx.node_link_graph(data), objectives), or from_pandas",
    ".gml": "from_networkx(networkx.read_gml(path), objectives)",
    ".gexf": "from_networkx(networkx.read_gexf(path), objectives)",
    ".mtx": "from_scipy([scipy.io.mmread(path)])",
    ".npz .npy": "Graph(tails, heads, costs) on the arrays of numpy.load(path), or from_scipy",
    ".pkl .pickle .gpickle": "from_networkx or from_pandas on what it holds, if you trust it",
}


def detect(path: File, options: dict[str, Any]) -> str:
    """The name of the format. `options` are those of `read_graph`."""
    if Path(path).is_dir():
        return "DIMACS"
    if Path(path).is_fifo():
        raise FormatError.at(path, None, "a pipe cannot be read twice: save it to a file")
    if is_raster(path):
        return "raster"
    # XML may be one long line, so it is told by its bytes, in any of Unicode's encodings.
    with closing(decompressed(path)) as chunks:
        start = (
            next(chunks, b"")[:65_536].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
        )
    if start.startswith(b"<") and re.search(rb"<(\w+:|!DOCTYPE\s+)?graphml\b", start):
        return "GraphML"
    if start.startswith(b"<?xml"):
        raise FormatError.at(path, None, "this is XML, but not GraphML")
    with Text(path, options.get("encoding"), names_matter=False) as text:
        head = list(islice(filter(str.strip, text.lines()), HEAD))
    if options.get("source") is None and looks_like_rcsp(head):
        return "rcsp"
    others = [line for line in head if not _DIMACS_LINE.match(line)]
    if any(map(_TNTP_LINE.match, head)):
        return "TNTP"
    if any(map(_DIMACS_HEADER.match, head)):
        return "DIMACS"
    if find_header(others, lambda cells: bool(find_ends(cells))):
        return "CSV"
    has_edge = any(_DIMACS_LINE.match(line) and line.lstrip()[0] not in "cC" for line in head)
    return "DIMACS" if (has_edge or len(head) == HEAD) and len(head) > 2 * len(others) else "CSV"


def _read(paths: tuple[File, ...], options: dict[str, Any]) -> Graph:
    kind = detect(paths[0], options)
    reader = _READERS[kind]
    for name in options:
        if name not in inspect.signature(reader).parameters:
            takers = [
                k for k, each in _READERS.items() if name in inspect.signature(each).parameters
            ]
            if not takers:
                raise TypeError(f"read_graph() got an unexpected keyword argument {name!r}")
            problem = (
                f"this is a {kind} file, and the option {name!r} is for {', '.join(takers)} files"
            )
            raise FormatError.at(paths[0], None, problem)
    if len(paths) > 1 and kind not in ("DIMACS", "raster"):
        problem = "this is not a DIMACS file or a raster, and only those can be read side by side"
        raise FormatError.at(paths[0], None, problem)
    return reader(*paths, **options)


def read_graph(*paths: File, **options: Any) -> Graph:
    """Reads DIMACS, TNTP, CSV, GraphML, rcsp, GeoTIFF, .asc or .hgt, whichever the content is.

    Options go to that format's reader.
    """
    if not paths:
        raise InputError("read_graph needs at least one file")
    if not isinstance(paths[0], str | PathLike):
        raise InputError(f"read_graph takes the name of a file, not {advice(paths[0])}")
    try:
        return _read(paths, {name: value for name, value in options.items() if value is not None})
    except FormatError as error:
        endings = [end for end in Path(str(paths[0]).lower()).suffixes if end not in COMPRESSIONS]
        for known, way in _ELSEWHERE.items():
            if endings and endings[-1] in known.split():
                raise FormatError(f"{error}. For a {endings[-1]} file, use {way}") from None
        raise
