"""Heuristics: for each node, lower bounds on the cost of reaching one goal."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from os import PathLike
from typing import Any

from numpy.typing import ArrayLike, NDArray

from .. import _core
from .._base.limits import check_count, make_limits
from .._base.progress import search_progress
from ..errors import HeuristicError, InputError
from ..graph import Graph, check_graph
from ..graph._nodes import plain
from ..graph._objectives import check_eps
from . import _file, _given, _text

Eps = float | Sequence[float] | Mapping[str, float]
_COMPACTED_EPS = 0.1


class Heuristic:
    """A multi-valued heuristic for one graph and goal, and if query-directed for one start.

    Made by `ideal_point`, `apex_mvh`, `Heuristic.from_dict`, `load` or `read_text`.
    """

    __slots__ = ("_core", "_former_digest", "_former_vectors", "_graph")

    def __init__(self, graph: Graph, core: _core.Heuristic) -> None:
        self._graph, self._core = graph, core
        # How the batches of release 0.1 know it, if it was read from a file of theirs.
        self._former_digest: str | None = None
        # The nodes and values in their pickle, if those had to be converted.
        self._former_vectors: tuple[NDArray[Any], NDArray[Any]] | None = None

    @classmethod
    def from_dict(
        cls, graph: Graph, goal: Hashable, vectors: Mapping[Any, ArrayLike] | ArrayLike
    ) -> "Heuristic":
        """The user's own heuristic, which must be admissible. A search warns if it sees otherwise.

        A dict gives a node one vector or a list of them. A node left out gets the zero vector, and
        one with an empty list cannot reach the goal. An array has the shape (nodes, objectives) or
        (nodes, vectors, objectives), in the order of `graph.nodes`, and `inf` marks an unused row.
        Vectors are rounded down to the graph's resolution, sorted, and stripped of dominated ones.
        """
        _check_plain(graph)
        index = graph._nodes.index(goal, "goal")
        nodes, values = _given.read(graph, index, vectors)
        return from_arrays(graph, (None, index), nodes, values.ravel())

    @classmethod
    def load(cls, path: str | PathLike[str], graph: Graph) -> "Heuristic":
        """Reads what `save` wrote. Refuses a damaged file, and one made for another graph."""
        check_graph(graph)
        core, former_digest = _file.read(path, graph)
        heuristic = cls(graph, core)
        heuristic._former_digest = former_digest
        return heuristic

    def save(self, path: str | PathLike[str]) -> None:
        """Writes the heuristic atomically: `path` ends up whole, or as it was."""
        _file.write(path, self._graph, self._core)

    @classmethod
    def read_text(
        cls,
        path: str | PathLike[str],
        graph: Graph,
        goal: Hashable | None = None,
        *,
        start: Hashable | None = None,
    ) -> "Heuristic":
        """Reads the text of the paper's authors' program: a node and one vector a line.

        It must be admissible. `goal` is by default the one node that has the zero vector. A node
        that is left out but can reach the goal gets the zero vector, with a warning. With `start`
        it is pruned, as in their program, and the heuristic is valid for that start only.
        """
        _check_plain(graph)
        first = None if start is None else graph._nodes.index(start, "start")
        last = None if goal is None else graph._nodes.index(goal, "goal")
        return cls(graph, _text.read(path, graph, first, last))

    def write_text(self, path: str | PathLike[str]) -> None:
        """Writes what `read_text` reads. Unlike `save`, it records neither graph nor start."""
        _check_plain(self._graph)
        _text.write(path, self._graph, self._core)

    @property
    def graph(self) -> Graph:
        return self._graph

    @property
    def goal(self) -> Any:
        return self._graph._nodes.label(self._core.ends[1])

    @property
    def start(self) -> Any:
        """The only start that a query-directed MVH is valid for; otherwise None."""
        start = self._core.ends[0]
        return None if start is None else self._graph._nodes.label(start)

    @property
    def size(self) -> int:
        """The number of vectors, over all nodes."""
        return self._core.size

    def __getitem__(self, node: Hashable) -> NDArray[Any]:
        """The vectors of `node` in lexicographic order. None at all means that it is pruned."""
        index, units = self._graph._nodes.index(node), self._graph._units
        scaled = self._core.vectors(self._graph._core, index)
        return units.restore(scaled, units.offsets(index, self._core.ends[1]))

    __iter__ = None  # without this, Python would iterate by calling h[0], h[1], ...

    def is_consistent(self) -> bool:
        """Whether for each edge (s, s') and h' in H(s'), some h in H(s) has h ⪯ c(s, s') + h'."""
        return self._core.is_consistent(self._graph._core, make_limits(None, None))

    def make_consistent(
        self,
        *,
        time_limit: float | None = None,
        memory_limit: float | None = None,
        progress: bool = False,
    ) -> "Heuristic":
        """The paper's (C)-type, as a new heuristic. Raises `LimitError` at a limit."""
        return _build(
            self._graph,
            lambda limits: self._core.make_consistent(self._graph._core, limits),
            time_limit,
            memory_limit,
            progress,
        )

    def compact(
        self,
        k: int,
        *,
        time_limit: float | None = None,
        memory_limit: float | None = None,
        progress: bool = False,
    ) -> "Heuristic":
        """A new heuristic of at most `k` vectors a node, admissible wherever this one is.

        Groups of vectors are replaced by their least value in each objective, so `compact(1)` of an
        (A)-type is the ideal point. The result need not be consistent.
        """
        most = check_count("k", k)
        return _build(
            self._graph,
            lambda limits: self._core.compact(most, limits),
            time_limit,
            memory_limit,
            progress,
        )

    def _for(self, graph: Graph) -> "Heuristic":
        """This heuristic in the steps of `graph`, which may have been built apart from its own."""
        if graph._core is self._graph._core or graph.fingerprint == self._graph.fingerprint:
            return self
        # Release 0.1 pickled a graph without its floats, so it can come back with other steps.
        own, vectors = self._graph._former_scale(), self._former_vectors
        known_as = own.fingerprint if own and vectors else self._graph.fingerprint
        if (former := graph._former_scale()) and former.fingerprint == known_as:
            return restore(graph, self._core.ends, *(vectors or self._core.export()))
        if vectors and graph.fingerprint == known_as:
            return from_arrays(graph, self._core.ends, *vectors)
        raise HeuristicError("the heuristic was built for another graph")

    def __repr__(self) -> str:
        start = "" if self._core.ends[0] is None else f", from {self.start!r} only"
        return f"<Heuristic: {self.size:,} vectors, goal {self.goal!r}{start}>"

    def __reduce__(self) -> tuple[Any, ...]:
        if self._former_vectors is not None:
            return restore, (self._graph, self._core.ends, *self._former_vectors)
        return from_arrays, (self._graph, self._core.ends, *self._core.export())


def ideal_point(
    graph: Graph,
    goal: Hashable,
    *,
    time_limit: float | None = None,
    memory_limit: float | None = None,
) -> Heuristic:
    """The shortest distance to `goal` in each objective alone: consistent and single-valued."""
    check_graph(graph)
    index = graph._nodes.index(goal, "goal")
    limits = make_limits(time_limit, memory_limit)
    return Heuristic(graph, _core.Heuristic.ideal_point(graph._core, index, limits))


def apex_mvh(
    graph: Graph,
    goal: Hashable,
    eps: Eps | None = None,
    *,
    start: Hashable | None = None,
    max_vectors: int | None = None,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    progress: bool = False,
) -> Heuristic:
    """The paper's (A)-type MVH: the apexes of a backward A*pex. A smaller `eps` is tighter.

    It is admissible for every start. With `start` it is query-directed: far cheaper to build, and
    valid for that start only. With `max_vectors` it is compacted to at most so many vectors a node,
    and `eps` is by default 0.1. Raises `LimitError` at a limit.
    """
    check_graph(graph)
    nodes = graph._nodes
    ends = (None if start is None else nodes.index(start, "start"), nodes.index(goal, "goal"))
    most = None if max_vectors is None else check_count("max_vectors", max_vectors)
    if eps is None and most is None:
        raise InputError("apex_mvh needs eps, such as 0.2, or max_vectors, such as 8")
    each = check_eps(graph.objectives, _COMPACTED_EPS if eps is None else eps)
    return _build(
        graph,
        lambda limits: _core.Heuristic.apex_mvh(graph._core, ends, each, most, limits),
        time_limit,
        memory_limit,
        progress,
    )


def _check_plain(graph: Graph) -> None:
    check_graph(graph)
    if graph._turns:
        raise HeuristicError(
            "with turns, a heuristic has vectors for each way into a node, which a dict or a text "
            "cannot hold: use ideal_point or apex_mvh, and save()"
        )


def _build(
    graph: Graph,
    build: Callable[[_core.Limits], _core.Heuristic],
    time_limit: float | None,
    memory_limit: float | None,
    progress: bool,
) -> Heuristic:
    with search_progress(progress) as report:
        return Heuristic(graph, build(make_limits(time_limit, memory_limit, report)))


def from_arrays(
    graph: Graph, ends: tuple[int | None, int], nodes: NDArray[Any], values: NDArray[Any]
) -> Heuristic:
    return Heuristic(graph, _core.Heuristic(graph._core, ends, plain(nodes), plain(values)))


def restore(
    graph: Graph, ends: tuple[int | None, int], nodes: NDArray[Any], values: NDArray[Any]
) -> Heuristic:
    """What the pickles of release 0.1 call."""
    former = graph._former_scale()
    if former is None or former.fingerprint == graph.fingerprint:
        return from_arrays(graph, ends, nodes, values)
    heuristic = from_arrays(graph, ends, nodes, former.convert(values))
    heuristic._former_vectors = nodes, values
    return heuristic
