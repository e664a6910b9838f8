"""The options that say which routes count and how they must differ, as the engine takes them."""

import math
from collections.abc import Iterable, Mapping, Set
from typing import Any, NamedTuple

import numpy as np

from .._base.limits import check_count
from .._base.values import is_number
from ..errors import InputError, listing
from ..graph import Graph, as_names
from ..graph._objectives import per_objective

DEFAULT_OVERLAP = 0.7


class Routing(NamedTuple):
    """Nodes and objectives go by their indices."""

    via: tuple[int, ...] = ()
    bottleneck: tuple[int, ...] = ()
    max_detour: tuple[tuple[int, float], ...] = ()
    # How many, their overlap, and the objective that it is measured in.
    alternatives: tuple[int, float, int | None] | None = None

    @classmethod
    def check(
        cls,
        graph: Graph,
        via: Any,
        bottleneck: Any,
        max_detour: Any,
        alternatives: Any,
        max_overlap: Any,
    ) -> "Routing":
        if (
            via is bottleneck is max_detour is alternatives is None
            and max_overlap is DEFAULT_OVERLAP
        ):
            return NO_ROUTING
        dearest = () if bottleneck is None else _bottleneck(graph, bottleneck)
        return cls(
            () if via is None else _via(graph, via),
            dearest,
            () if max_detour is None else _max_detour(graph, max_detour),
            _alternatives(graph, alternatives, max_overlap, dearest),
        )

    @property
    def changes_graph(self) -> bool:
        """Whether it is searched on another graph, for which no heuristic or hierarchy is made."""
        return bool(self.via or self.bottleneck)


# Most queries have none, and a prepared one would feel the checks.
NO_ROUTING = Routing()


def _via(graph: Graph, via: Any) -> tuple[int, ...]:
    if isinstance(via, Set | Mapping) and via not in graph:
        raise InputError(f"via must be a list of nodes in order, not a {type(via).__name__}")
    is_one = isinstance(via, str | bytes) or not isinstance(via, Iterable)
    if is_one or (isinstance(via, tuple | frozenset | np.ndarray) and via in graph):
        via = [via]
    return tuple(graph._nodes.index(node, "via") for node in via)


def _unsigned(graph: Graph, objective: int, why: str) -> int:
    if objective in graph._units.potentials:
        raise InputError(f"{why}, and those of {graph.objectives[objective]!r} can be negative")
    return objective


def _bottleneck(graph: Graph, bottleneck: Any) -> tuple[int, ...]:
    names, chosen = graph.objectives, as_names(bottleneck)
    if isinstance(bottleneck, Mapping):
        raise InputError("bottleneck is a list of objectives: give their limits in max_costs")
    for name in chosen:
        if name not in names:
            raise InputError(f"bottleneck: unknown objective {name!r}; there are {listing(names)}")
    why = "bottleneck needs costs of at least 0"
    return tuple(_unsigned(graph, i, why) for i, name in enumerate(names) if name in chosen)


def _max_detour(graph: Graph, max_detour: Any) -> tuple[tuple[int, float], ...]:
    shares = per_objective(graph.objectives, max_detour, "max_detour", None)
    for name, share in zip(graph.objectives, shares, strict=True):
        if share is not None and not (is_number(share) and share >= 0):
            raise InputError(
                f"max_detour for {name!r} must be a share of at least 0, such as 0.2 for 20%, "
                f"not {share!r}"
            )
    why = "max_detour is a share of the least of some costs"
    return tuple(
        (_unsigned(graph, i, why), float(str(share) if isinstance(share, np.floating) else share))
        for i, share in enumerate(shares)
        if share not in (None, math.inf)
    )


def _alternatives(
    graph: Graph, count: Any, max_overlap: Any, bottleneck: tuple[int, ...]
) -> tuple[int, float, int | None] | None:
    if not (is_number(max_overlap) and 0 <= max_overlap <= 1):
        raise InputError(f"max_overlap must be a share from 0 to 1, not {max_overlap!r}")
    if count is None:
        if max_overlap != DEFAULT_OVERLAP:
            raise InputError(
                "max_overlap says how alternatives may overlap: give alternatives= too"
            )
        return None
    unfit = {*bottleneck, *graph._units.potentials}
    summed = (i for i in range(len(graph.objectives)) if i not in unfit)
    return check_count("alternatives", count), float(max_overlap), next(summed, None)
