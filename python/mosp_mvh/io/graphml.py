"""GraphML, as OSMnx, networkx, igraph and Gephi save it."""

import contextlib
import io
import re
import warnings
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any
from xml.etree.ElementTree import ParseError
from xml.parsers import expat

from .._base.extras import require
from ..convert import Objective, from_networkx
from ..convert._columns import is_identifier, may_be_no_cost
from ..errors import FormatError, InputError, InputWarning, listing
from ..graph import Decimals, Graph, Missing
from .text import File, decompressed

# The whole document is held as a tree, at some twenty times its size.
MAX_BYTES = 1 << 30
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,30}")


class _Begun(Exception):
    """The root element is reached, so no more entities can be declared."""


def _document(path: File) -> bytes:
    """Refuses entities, by which a small file can expand without end or take in another file."""
    data = bytearray()
    for chunk in decompressed(path):
        data += chunk
        if len(data) > MAX_BYTES:
            raise FormatError.at(path, None, f"over the limit of {MAX_BYTES >> 30} GiB for GraphML")
    parser = expat.ParserCreate()

    def declared(name: str, *_: object) -> None:
        problem = (
            f"it declares the entity {name[:40]!r}, and entities are refused: GraphML needs none"
        )
        raise FormatError.at(path, parser.CurrentLineNumber, problem)

    def begun(*_: object) -> None:
        raise _Begun

    parser.EntityDeclHandler, parser.StartElementHandler = declared, begun
    with contextlib.suppress(_Begun):
        parser.Parse(data, True)
    return bytes(data)


def _read(path: File) -> Any:
    networkx = require("networkx", "networkx")
    try:
        G = networkx.read_graphml(io.BytesIO(_document(path)), force_multigraph=True)
    except InputError:
        raise
    except (ParseError, expat.ExpatError) as error:
        raise FormatError.at(path, None, f"the XML is malformed or cut short ({error})") from None
    except (networkx.NetworkXError, AttributeError, LookupError, TypeError, ValueError) as error:
        raise FormatError.at(path, None, f"not valid GraphML ({error!r:.200})") from None
    # networkx sets the keys' defaults aside.
    for name, value in G.graph.get("edge_default", {}).items():
        for *_, attributes in G.edges(data=True):
            attributes.setdefault(name, value)
    if all(map(_INTEGER.fullmatch, G)):
        G = networkx.relabel_nodes(G, {node: int(node) for node in G})
    return G


def _is_number(value: Any) -> bool:
    with contextlib.suppress(TypeError, ValueError):
        float(value)
        return not isinstance(value, bool)
    return False


def _guess_costs(path: File, G: Any) -> list[str]:
    """The attributes that are numbers on most edges, but for ids, speeds and the like."""
    counts = Counter(
        name
        for *_, attributes in G.edges(data=True)
        for name, value in attributes.items()
        if _is_number(value)
    )
    names = [name for name in counts if not is_identifier(name)]
    costs = [n for n in names if 2 * counts[n] >= G.number_of_edges() and not may_be_no_cost(n)]
    remedy = "name the costs with objectives= (--objectives)"
    if not costs:
        raise FormatError.at(path, None, f"no attribute of the edges looks like a cost: {remedy}")
    if others := [name for name in names if name not in costs]:
        message = f"{path}: the costs are {listing(costs)}, and not {listing(others)}: {remedy}"
        warnings.warn(message, InputWarning, stacklevel=3)
    return costs


def read_graphml(
    path: File,
    objectives: Sequence[Objective] | Mapping[str, Objective] | str | None = None,
    *,
    directed: bool = True,
    decimals: Decimals = None,
    missing: Missing = "error",
    allow_negative: bool = False,
) -> Graph:
    """Reads GraphML through networkx. `objectives` are those of `from_networkx`.

    Nodes are integers if all are written as such, and `front.edges` holds `(u, v, key)`. OSMnx
    saves every attribute as text, so an objective that is a function gets text.
    """
    G = _read(path)
    objectives = _guess_costs(path, G) if objectives is None else objectives
    if not directed and G.is_directed():
        # to_undirected would merge an edge with its opposite, and lose the costs of one.
        G, edges = G.to_undirected(), list(G.edges(data=True))
        G.clear_edges()
        G.add_edges_from(edges)
    try:
        return from_networkx(
            G, objectives, decimals=decimals, missing=missing, allow_negative=allow_negative
        )
    except InputError as error:
        raise FormatError.at(path, None, str(error)) from error.__cause__
