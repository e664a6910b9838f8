"""A graph with a contraction hierarchy, for many queries."""

import struct
import warnings
from collections.abc import Callable, Sequence
from os import PathLike
from typing import Any, SupportsIndex

import numpy as np

from . import _core
from ._base.limits import check_workers, make_limits
from ._base.progress import contraction_progress
from ._base.sealed import Sealed
from .errors import FormatError, InputError, InputWarning
from .graph import Graph, check_graph
from .graph._nodes import plain
from .graph._turns import Rule

# The fields are the graph's fingerprint, and the lengths of three arrays. See docs/formats.md.
_FILE = Sealed(
    "prepared graph",
    b"MOSPPRE\n",
    1,
    struct.Struct("<8sI32sQQQ"),
    lambda _fingerprint, *lengths: 4 * sum(lengths),
)


class PreparedGraph(Graph):
    """What `prepare` returns. It goes wherever its graph does, and gives the same fronts sooner."""

    __slots__ = ("_hierarchy", "_original")

    def __init__(self, graph: Graph, hierarchy: _core.Hierarchy) -> None:
        if not isinstance(hierarchy, _core.Hierarchy):
            raise TypeError("a PreparedGraph comes from prepare(graph) or PreparedGraph.load")
        for name in Graph.__slots__[1:]:
            setattr(self, name, getattr(graph, name))
        self._original: Graph = graph._original if isinstance(graph, PreparedGraph) else graph
        self._hierarchy = hierarchy

    @property
    def graph(self) -> Graph:
        """The graph that was prepared."""
        return self._original

    @property
    def contracted(self) -> int:
        """The nodes that searches can skip. With 0, they run as on the graph itself."""
        return self._hierarchy.contracted

    @property
    def stopped_by(self) -> str | None:
        """The limit that cut the preparation short, if any."""
        return self._hierarchy.stopped_by

    def save(self, path: str | PathLike[str]) -> None:
        """Writes the preparation, without the graph. `path` ends up whole, or as it was."""
        arrays = self._hierarchy.export()
        _FILE.write(path, (bytes.fromhex(self.fingerprint), *map(len, arrays)), arrays)

    @classmethod
    def load(cls, path: str | PathLike[str], graph: Graph) -> "PreparedGraph":
        """Reads what `save` wrote. Refuses a damaged file, and one made for another graph."""
        check_graph(graph)
        (fingerprint, *lengths), body = _FILE.read(path)
        if fingerprint.hex() != graph.fingerprint:
            raise FormatError.at(
                path, None, "prepared for another graph, or for this one read with other options"
            )
        arrays = np.split(np.frombuffer(body, "<u4").astype(np.uint32), np.cumsum(lengths[:-1]))
        try:
            return cls(graph, _core.Hierarchy(graph._core, arrays, make_limits(None, None)))
        except (InputError, OverflowError) as error:
            raise FormatError.at(path, None, f"the file is corrupt: {error}") from None

    @property
    def _plain(self) -> Graph:
        return self._original._plain

    def _like(self, graph: Graph, more: Sequence[Rule] = ()) -> "PreparedGraph":
        changed, threads = super()._like(graph, more), check_workers(None)
        # New turns make new nodes, which have no place in the order yet.
        if more:
            return contract(changed, threads, (None, None), None)
        limits = make_limits(None, None)
        return PreparedGraph(changed, self._hierarchy.for_changed(changed._core, threads, limits))

    def __reduce_ex__(self, protocol: SupportsIndex) -> Any:
        return object.__reduce_ex__(self, protocol)

    def __getstate__(self) -> dict[str, Any]:
        return {"version": 1, "graph": self._original, "arrays": self._hierarchy.export()}

    def __setstate__(self, state: Any) -> None:
        self._check_version(state, 1)
        graph, unlimited = state["graph"], _core.Limits(None, None, None)
        arrays = list(map(plain, state["arrays"]))
        PreparedGraph.__init__(self, graph, _core.Hierarchy(graph._core, arrays, unlimited))

    def __repr__(self) -> str:
        return f"<Prepared{repr(self._original)[1:-1]}; {self.contracted:,} nodes contracted>"

    def __getattr__(self, name: str) -> Any:
        """What only a raster has."""
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(self._original, name)


def prepare(
    graph: Graph,
    *,
    workers: int | None = None,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    progress: bool = False,
) -> PreparedGraph:
    """Spends seconds on a road network once, so that each query on it takes far less.

    Where little can be gained, as on grids, it gives up at once, and queries run as before.

    Args:
        workers: Threads. By default, one a core. The result is the same for any number.
        time_limit, memory_limit: In seconds and bytes. At a limit it stops contracting, with a
            warning. Queries are then slower than they could be, and still exact.
        progress: Shows how many nodes are contracted.

    >>> from mosp_mvh import generators, solve
    >>> graph = generators.road(2000, objectives=2)
    >>> solve(prepare(graph), 0, 1999).costs.tolist() == solve(graph, 0, 1999).costs.tolist()
    True
    """
    check_graph(graph)
    threads = check_workers(workers)
    with contraction_progress(progress, graph.num_nodes) as report:
        prepared = contract(graph, threads, (time_limit, memory_limit), report)
    if prepared.stopped_by is not None:
        message = (
            f"{prepared.stopped_by} stopped the preparation with {prepared.contracted:,} of "
            f"{graph.num_nodes:,} nodes contracted: queries are exact, but slower than they can be"
        )
        warnings.warn(message, InputWarning, stacklevel=2)
    return prepared


def contract(
    graph: Graph,
    workers: int,
    limits: tuple[float | None, float | None],
    report: Callable[..., object] | None,
) -> PreparedGraph:
    hierarchy = _core.Hierarchy.prepare(graph._core, workers, make_limits(*limits, report))
    return PreparedGraph(graph, hierarchy)


def hierarchy_of(graph: Graph) -> _core.Hierarchy | None:
    return graph._hierarchy if isinstance(graph, PreparedGraph) and graph.contracted else None
