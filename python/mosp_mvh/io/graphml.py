"""GraphML, as its schema has it and as OSMnx, networkx, igraph, Gephi and yEd save it.

networkx's own reader loses nested graphs and parallel edges, and refuses mixed graphs.
"""

import contextlib
import re
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any
from xml.etree.ElementTree import Element

from .._base.extras import require
from ..convert import Objective, from_networkx
from ..convert._columns import SAMPLE, Cells, guess_costs
from ..errors import FormatError, InputError, InputWarning
from ..graph import Decimals, Graph, Missing
from .text import File
from .xml import MAX_BYTES, read_xml

__all__ = ["MAX_BYTES", "read_graphml"]

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,30}")
_TRUTH = {"true": True, "1": True, "false": False, "0": False}
_TYPES: dict[str | None, Callable[[str], Any]] = {
    **dict.fromkeys(["int", "integer", "long"], int),
    **dict.fromkeys(["float", "double"], float),
    "boolean": lambda text: _TRUTH[text.strip().lower()],
}


def _typed(key: Element, text: str) -> Any:
    """What is not of its type stays text, to be refused only if it is a cost."""
    try:
        return _TYPES.get(key.get("attr.type"), str)(text)
    except (KeyError, ValueError):
        return text


class _Document:
    """The nodes and edges of a file's first graph, and of the graphs nested in that."""

    def __init__(self, path: File) -> None:
        self._path, root = path, read_xml(path)
        for element in root.iter():  # files differ in their namespace
            element.tag = element.tag.rpartition("}")[2]
        self._keys: dict[tuple[str, str | None], tuple[str, Element]] = {}
        self._defaults: dict[str, dict[str, Any]] = {"graph": {}, "node": {}, "edge": {}}
        self._for_edges = {it.get("attr.name") for it in root.findall("key[@for='edge']")}
        for key in root.findall("key"):
            name = key.get("yfiles.type") or key.get("attr.name") or key.get("id", "")
            for domain, defaults in self._defaults.items():
                applies = key.get("for", "all") in (domain, "all")
                if applies or (domain, key.get("id")) not in self._keys:
                    self._keys[domain, key.get("id")] = name, key
                if applies and (default := key.findtext("default", "")).strip():
                    defaults[name] = _typed(key, default)
        if root.tag != "graphml" or not (graphs := root.findall("graph")):
            raise self._refuse("it has no <graph>")
        if len(graphs) > 1:
            self._warn(f"only the first of its {len(graphs)} graphs is read")
        self.nodes: dict[str, dict[str, Any]] = {}
        # The ends, the id, the attributes, and whether it is directed.
        self.edges: list[tuple[str, str, str | None, dict[str, Any], bool]] = []
        # By name, the kinds of element that state an attribute.
        self._stated: dict[str, set[str]] = {}
        self.about = self._data(graphs[0])
        try:
            self.directed = self._add(graphs[0], None)
        except RecursionError:
            raise self._refuse("its graphs are nested too deeply") from None

    def _refuse(self, problem: str) -> FormatError:
        return FormatError.at(self._path, None, f"not valid GraphML: {problem}")

    def _warn(self, doubt: str) -> None:
        warnings.warn(f"{self._path}: {doubt}", InputWarning, stacklevel=4)

    def _needed(self, element: Element, name: str) -> str:
        if (value := element.get(name)) is None:
            raise self._refuse(f"a <{element.tag}> has no {name}, only {element.attrib!r:.100}")
        return value

    def _data(self, element: Element) -> dict[str, Any]:
        data: dict[str, Any] = {}
        for each in element.findall("data"):
            if (known := self._keys.get((element.tag, each.get("key")))) is None:
                raise self._refuse(f"no <key> declares {each.get('key')!r:.100}")
            if not len(each):
                data[known[0]] = _typed(known[1], each.text or "")
            # yEd keeps a place and a label among its graphics.
            elif (box := each.find(".//Geometry")) is not None:
                data |= {"x": box.get("x"), "y": box.get("y")}
            if len(each) and (label := each.findtext(f".//{element.tag.title()}Label")):
                data["label"] = label
        for name in data:
            self._stated.setdefault(name, set()).add(element.tag)
        return data | {n: it for n, it in self._defaults[element.tag].items() if n not in data}

    def _add(self, graph: Element, outer: str | None) -> bool:
        """Returns whether its edges are directed by default."""
        default, edges = graph.get("edgedefault", outer), graph.findall("edge")
        if graph.find("hyperedge") is not None:
            raise FormatError.at(self._path, None, "it has a hyperedge, which no path can take")
        if default not in ("directed", "undirected") and any(not e.get("directed") for e in edges):
            self._warn(
                'its edges are read both ways, since no edgedefault="directed" says otherwise'
            )
        for element in [*graph.findall("node"), *edges]:
            if element.tag == "node":
                self.nodes.setdefault(self._needed(element, "id"), {}).update(self._data(element))
            else:
                ends = self._needed(element, "source"), self._needed(element, "target")
                said = element.get("directed", str(default == "directed"))
                if (directed := _TRUTH.get(said.strip().lower())) is None:
                    raise self._refuse(f"the edge {ends} has directed={said!r:.100}")
                self.edges.append((*ends, element.get("id"), self._data(element), directed))
                for end in ends:
                    self.nodes.setdefault(end, {})
            for nested in element.findall("graph"):
                self._add(nested, default)
        return default == "directed"

    def is_of_edges(self, name: str) -> bool:
        """A default for all gives the edges even what is meant for the nodes."""
        return "edge" in self._stated.get(name, {"edge"}) or name in self._for_edges

    def to_networkx(self, *, as_it_says: bool) -> Any:
        """In a mixed graph an undirected edge is two. Unless `as_it_says`, none is directed."""
        networkx = require("networkx", "networkx")
        directed = any(edge[-1] for edge in self.edges) if self.edges else self.directed
        G = networkx.MultiDiGraph() if directed else networkx.MultiGraph()
        label = int if all(map(_INTEGER.fullmatch, self.nodes)) else str
        G.add_nodes_from((label(node), data) for node, data in self.nodes.items())
        for tail, head, name, data, one_way in self.edges:
            key = int(name) if name and _INTEGER.fullmatch(name) else name or data.get("key")
            ends = label(tail), label(head)
            twice = directed and as_it_says and not one_way and tail != head
            for u, v in [ends, ends[::-1]][: 1 + twice]:
                G.add_edges_from([(u, v, None if G.has_edge(u, v, key) else key, data)])
        if directed and not as_it_says:
            # to_undirected would merge an edge with its opposite, and lose the costs of one.
            G, both = networkx.MultiGraph(), G
            G.add_nodes_from(both.nodes(data=True))
            G.add_edges_from(both.edges(data=True))
        G.graph.update(self.about)
        return G


class _Attributes(Cells):
    """Those of the edges. One that an edge lacks counts as no number."""

    def __init__(self, path: File, records: list[dict[str, Any]]) -> None:
        self._path, self._records = path, records
        self.names = list(dict.fromkeys(name for record in records for name in record))

    def place(self, row: int | None = None) -> str:
        return str(self._path)

    def refuse(self, problem: str, row: int | None = None) -> FormatError:
        return FormatError.at(self._path, None, problem)

    def _values(self, column: int) -> Iterator[Any]:
        return (record.get(self.names[column]) for record in self._records)

    def survey(self, column: int) -> tuple[int, int]:
        return len(self._records), sum(map(_is_number, self._values(column)))

    def sample(self, column: int) -> list[str]:
        return [it for it in islice(self._values(column), SAMPLE) if isinstance(it, str)]


def _is_number(value: Any) -> bool:
    with contextlib.suppress(TypeError, ValueError, OverflowError):
        float(value)
        return not isinstance(value, bool)
    return False


def read_graphml(
    path: File,
    objectives: Sequence[Objective] | Mapping[str, Objective] | str | None = None,
    *,
    directed: bool = True,
    decimals: Decimals = None,
    missing: Missing = "error",
    allow_negative: bool = False,
) -> Graph:
    """Reads GraphML, for which it needs networkx. `objectives` are those of `from_networkx`.

    Nodes are integers if all are written as such, and `front.edges` holds `(u, v, key)`. OSMnx
    saves every attribute as text, so an objective that is a function gets text.
    """
    document = _Document(path)
    G = document.to_networkx(as_it_says=directed)
    if objectives is None:
        cells = _Attributes(path, [data for *_, data in G.edges(data=True)])
        own = [column for column, name in enumerate(cells.names) if document.is_of_edges(name)]
        costs = guess_costs(cells, own, standard=True)
        objectives = [cells.names[column] for column in costs]
    try:
        graph = from_networkx(
            G, objectives, decimals=decimals, missing=missing, allow_negative=allow_negative
        )
    except InputError as error:
        raise FormatError.at(path, None, str(error)) from error.__cause__
    # igraph and yEd number the nodes, and keep what users call them in an attribute.
    names = ((data.get("name", data.get("label")), node) for node, data in G.nodes(data=True))
    graph._nodes.names = {name: node for name, node in names if name is not None}
    return graph
