"""A graph in the formats of other solvers. Each file is written once, and kept in the cache."""

import numpy as np


def _lines(prefix, table):
    return "".join(f"{prefix}{' '.join(map(str, row))}\n" for row in table.tolist())


class Inputs:
    def __init__(self, graph, cache):
        tails, heads, costs = graph.to_arrays()
        nodes = np.sort(graph.nodes)
        self.index = nodes.searchsorted  # from a node's id to its number, from 0
        self.nodes, self.objectives = len(nodes), costs.shape[1]
        # The other solvers need whole costs, and know no zones.
        self.usable = not graph.zones and bool((costs == np.rint(costs)).all())
        edges = np.column_stack([self.index(tails), self.index(heads), costs]).astype(np.int64)
        self.edges = edges[tails != heads]  # no route takes a loop
        self.folder = cache.resolve() / f"graph-{graph.fingerprint[:16]}"

    def file(self, name, text):
        """The name of a file in `folder`, where the peers run. `text` makes it if need be."""
        if not (self.folder / name).exists():
            self.folder.mkdir(parents=True, exist_ok=True)
            (draft := self.folder / f"{name}.part").write_text(text())
            draft.replace(self.folder / name)
        return name

    def _from_one(self):
        return self.edges + ([1, 1] + [0] * self.objectives)

    def _problem(self):
        return f"p sp {self.nodes} {len(self.edges)}\n"

    def dimacs(self):
        """All costs in one file, with nodes from 0."""
        return self.file("all.gr", lambda: self._problem() + _lines("a ", self.edges))

    def dimacs_by_objective(self):
        """A file an objective, with nodes from 1."""

        def one(column):
            edges = self._from_one()[:, [0, 1, column]]
            return self.file(f"c{column - 1}.gr", lambda: self._problem() + _lines("a ", edges))

        return [one(column) for column in range(2, 2 + self.objectives)]

    def plain(self):
        """Bare numbers, with nodes from 1."""
        counts = f"{self.nodes} {len(self.edges)}\n"
        return self.file("plain.txt", lambda: counts + _lines("", self._from_one()))

    def xy(self):
        """Ahmadi's format, with nodes from 0 and no real coordinates."""

        def text():
            places = "".join(f"v {node} 0 0\n" for node in range(self.nodes))
            return f"nodes {self.nodes} edges {len(self.edges)}\n{places}{_lines('e ', self.edges)}"

        return self.file("graph.xy", text)

    def _simple(self):
        """The edges, with each parallel one led through a new node."""
        edges = self.edges
        first = np.unique(edges[:, :2], axis=0, return_index=True)[1]
        into = np.delete(edges, first, axis=0)
        out = np.zeros_like(into)
        out[:, 0], out[:, 1] = self.nodes + np.arange(len(into)), into[:, 1]
        into[:, 1] = out[:, 0]
        return self.nodes + len(into), np.concatenate([edges[first], into, out])

    def simple(self):
        return self.file("simple.txt", lambda: _lines("", self._simple()[1]))

    def pathwyse(self):
        """The command line replaces its ends and its budget."""

        def text():
            nodes, edges = self._simple()
            places = "".join(f"{node} 0 0\n" for node in range(nodes))  # it crashes with none
            return (
                f"NAME : graph\nSIZE : {nodes}\nDIRECTED : 1\nCYCLIC : 0\nORIGIN : 0\n"
                "DESTINATION : 1\nRESOURCES : 1\nRES_NAMES : 0\n"
                "RES_TYPE\n0 TIME\nEND\nRES_BOUND\n0 0 1\nEND\n"
                f"EDGE_COST\n{_lines('', edges[:, :3])}END\n"
                f"EDGE_CONSUMPTION\n{_lines('0 ', edges[:, [0, 1, 3]])}END\n"
                f"COORD\n{places}END\n"
            )

        return self.file("pathwyse.txt", text)
