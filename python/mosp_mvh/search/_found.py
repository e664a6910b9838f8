"""The engine's answer on its way back to the user's nodes and units."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..front import ParetoFront, Stats
from ..front._paths import Paths
from ..front._solutions import NOTHING_ASKED, Asked, Caveat
from ..graph import Graph
from ..graph._units import Units, engine_bounds

# One node's index, or several in ascending order.
End = int | tuple[int, ...]


@dataclass
class Found:
    """What the engine returned, with its costs still scaled."""

    graph: Graph
    start: End
    costs: NDArray[np.uint64]
    paths: Paths
    stats: Stats
    eps: float | None
    units: Units
    bounds: list[int | None]
    caveat: Caveat | None = None

    @classmethod
    def of(cls, graph: Graph, start: End, result: Any, bounds: list[int | None]) -> "Found":
        costs, (steps, hops, leaves, backward), (counts, rest), eps, caveat = result
        paths = Paths(steps, hops, leaves, backward, graph._nodes.labels, graph._edge_names)
        costs, units = costs.reshape(-1, len(graph.objectives)), graph._units
        if caveat is not None:
            caveat = Caveat(caveat[0], None if caveat[1] is None else graph._nodes.label(caveat[1]))
        return cls(graph, start, costs, paths, Stats(*counts, *rest), eps, units, bounds, caveat)

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "units" not in state:  # pickled by release 0.1
            state = {**state, "eps": None, "units": state["graph"]._former.units, "bounds": []}
        self.__dict__.update(state)

    def front(
        self,
        goal: End,
        offsets: Mapping[int, int],
        rows: NDArray[Any] | None = None,
        asked: Asked = NOTHING_ASKED,
    ) -> ParetoFront:
        """That of `rows`, or of all. `offsets` is what reweighting took off each path."""
        scaled, paths, graph = self.costs, self.paths, self.graph
        if self.bounds and (offsets or self.units.signed):
            rows = np.arange(len(scaled)) if rows is None else rows
            bounds = engine_bounds(self.bounds, offsets) or [-1]
            rows = rows[(scaled[rows].view(np.int64) <= np.array(bounds)).all(axis=1)]
        if rows is not None:
            scaled, paths = scaled[rows], dataclasses.replace(paths, leaves=paths.leaves[rows])
        costs, label = self.units.restore(scaled.ravel(), offsets), graph._nodes.label
        ends = [
            list(map(label, it)) if isinstance(it, tuple) else label(it)
            for it in (self.start, goal)
        ]
        rest = self.stats, paths, graph._places, self.eps, self.caveat, asked
        return ParetoFront(ends[0], ends[1], graph.objectives, costs, *rest)
