"""OR-Library's resource-constrained shortest-path problems, of Beasley and Christofides.

A file is numbers apart by white space: the counts of nodes, arcs and resources; each resource's
lower limit, then its upper limit; each node's use of each; then each arc's ends, cost and uses.
"""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.limits import make_limits
from ..convert._columns import Numbers
from ..convert._edge_table import build
from ..errors import FormatError
from ..graph import Decimals, Graph, Missing
from ..graph._nodes import index_nodes
from .dimacs import pick_objectives
from .text import File, Text, locating

# The published problems are under 1 MiB.
MAX_BYTES = 256 << 20


def looks_like_rcsp(head: Sequence[str]) -> bool:
    rows = [line.split() for line in head]
    if len(rows) < 3 or len(rows[0]) != 3 or re.search(r"[^-+.0-9\s]", "".join(head)):
        return False
    # A table of three columns begins in the same way.
    return any(len(row) != 3 for row in rows) or (rows[0][2] == "3" and rows[1] == ["0"] * 3)


class _Problem:
    def __init__(self, path: File, encoding: str | None) -> None:
        self.path, parts, size = path, [], 0
        with Text(path, encoding, names_matter=False) as text:
            for chunk in text.after(0):
                if (size := size + len(chunk)) > MAX_BYTES:
                    raise FormatError.at(path, None, f"over the limit of {MAX_BYTES >> 20} MiB")
                parts.append(chunk)
        self._text = "".join(parts)
        values = self._numbers()
        counts = values[:3]
        if len(counts) < 3 or not np.all((counts >= 0) & (counts < 2**31) & (counts % 1 == 0)):
            raise self.refuse("an rcsp file begins with its counts of nodes, arcs and resources", 0)
        nodes, arcs, resources = map(int, counts)
        if not nodes or not 1 <= resources < _core.MAX_OBJECTIVES:
            raise self.refuse(
                f"there must be nodes, and 1 to {_core.MAX_OBJECTIVES - 1} resources", 2
            )
        self._first_arc = 3 + (2 + nodes) * resources
        expected = self._first_arc + arcs * (3 + resources)
        if len(values) != expected:
            problem = "is cut short" if len(values) < expected else "goes on too long"
            problem = f"the rcsp file {problem}: {len(values)} numbers in place of {expected}"
            raise self.refuse(problem, min(len(values) - 1, expected))
        rows = values[3 : self._first_arc].reshape(-1, resources)
        self.lower, self.upper, self.uses = rows[0], rows[1], rows[2:]
        self.arcs = values[self._first_arc :].reshape(arcs, 3 + resources)
        if not (known := np.isin(self.arcs[:, :2], np.arange(1, nodes + 1)).all(axis=1)).all():
            place = self.place(int(known.argmin()))
            raise FormatError(f"{place}: an arc's ends must be among the nodes 1 to {nodes}")
        self.names = ["cost", *(f"r{number}" for number in range(1, resources + 1))]

    def _numbers(self) -> NDArray[Any]:
        if bad := re.search(r"(?<!\S)(?![-+]?([0-9]{1,15}(\.[0-9]*)?|\.[0-9]+)\s)\S+", self._text):
            line = self._text.count("\n", 0, bad.start()) + 1
            raise FormatError.at(self.path, line, f"{bad[0][:40]!r} is not a number")
        return np.array(self._text.split(), float if "." in self._text else np.int64)

    def _line(self, position: int) -> int:
        ends = np.cumsum([len(line.split()) for line in self._text.split("\n")])
        return int(ends.searchsorted(position, "right")) + 1

    def refuse(self, problem: str, position: int) -> FormatError:
        return FormatError.at(self.path, self._line(position), problem)

    def place(self, arc: int) -> str:
        return f"{self.path}, line {self._line(self._first_arc + arc * self.arcs.shape[1])}"

    def graph(self, picked: Sequence[int], names: Sequence[str] | None, **options: Any) -> Graph:
        tails, heads = self.arcs[:, :2].T.astype(np.int64)
        costs = self.arcs[:, 2:].copy()
        # A node's use is paid on entering it, but that of node 1, where paths begin, on leaving it.
        costs[:, 1:] += self.uses[heads - 1] * (heads != 1)[:, None]
        costs[tails == 1, 1:] += self.uses[0]
        indexed = index_nodes(tails, heads, np.arange(1, len(self.uses) + 1))
        columns = [Numbers(costs[:, column]) for column in picked]
        with locating(self.path):
            return build(indexed, columns, names, describe=self.place, **options)

    def check_lower_limits(self) -> None:
        """One that every path from the first node to the last meets is harmless."""
        if not len(limited := np.flatnonzero(self.lower > 0)):
            return
        graph = self.graph((limited + 1).tolist(), None)
        ideal = _core.Heuristic.ideal_point(
            graph._core, len(self.uses) - 1, make_limits(None, None)
        )
        for least in graph._units.restore(ideal.vectors(graph._core, 0)):
            for resource in limited[least < self.lower[limited]][:1].tolist():
                raise self.refuse(
                    f"resource {resource + 1} has the lower limit {self.lower[resource]:g}, which "
                    "some path does not reach, and only upper limits can be kept",
                    3 + resource,
                )


def read_rcsp(
    path: File,
    *,
    objectives: Sequence[str | int] | None = None,
    decimals: Decimals = None,
    missing: Missing = "error",
    allow_negative: bool = False,
    encoding: str | None = None,
) -> Graph:
    """Reads an OR-Library rcsp file. The objectives are cost, r1, r2, ...

    The problem is to go from node 1 to the last within `read_rcsp_limits`.
    """
    problem = _Problem(path, encoding)
    problem.check_lower_limits()
    picked, names = pick_objectives(problem.names, len(problem.names), objectives)
    return problem.graph(
        picked, names, decimals=decimals, missing=missing, allow_negative=allow_negative
    )


def read_rcsp_limits(
    path: File, *, objectives: Sequence[str | int] | None = None, encoding: str | None = None
) -> dict[str, float]:
    """The upper limits of an rcsp file, as `max_costs` for the graph with the same `objectives`."""
    problem = _Problem(path, encoding)
    picked, names = pick_objectives(problem.names, len(problem.names), objectives)
    chosen = zip(names or (), picked, strict=True)
    return {str(name): problem.upper[column - 1].item() for name, column in chosen if column}
