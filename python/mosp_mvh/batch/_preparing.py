"""Whether a batch gains from preparing its graph. It is counted, not timed, so that runs repeat."""

import dataclasses
from typing import Protocol

from .._base.limits import available_cores, check_workers
from .._base.progress import contraction_progress
from ..prepared import PreparedGraph, contract
from ..search import Request
from ..search._found import End

# Preparing an edge of a road network costs what it saves queries whose backward searches would
# scan this many nodes of the whole graph.
_EDGE_PRICE = 250
# The queries that are tried to tell how far those of the batch reach.
_PROBES = 6
# On a graph with fewer edges, most of a query's time is the call itself.
_FEWEST_EDGES = 2000


class _Queries(Protocol):
    def __len__(self) -> int: ...

    def __getitem__(self, query: int, /) -> tuple[End, End]: ...


def prepared_if_it_pays(
    request: Request, ends: _Queries, workers: int | None, progress: bool
) -> Request:
    graph = request.graph
    if isinstance(graph, PreparedGraph) or not request.can_use_hierarchy:
        return request
    price = _EDGE_PRICE * graph.num_edges
    if graph.num_edges < _FEWEST_EDGES or len(ends) * graph.num_nodes < price:
        return request
    # The shortest path in one objective takes one backward search and next to nothing else.
    limits = {"time_limit": request.time_limit, "memory_limit": request.memory_limit}
    probe = Request.check(graph, minimize=graph.objectives[0], **limits)  # type: ignore[arg-type]
    probes = [ends[i] for i in range(0, len(ends), len(ends) // _PROBES + 1)]
    reach = sum(probe.solve(it, 1, None).stats.heuristic_size for it in probes) / len(probes)
    if len(ends) * reach < price:
        return request
    threads = min(check_workers(workers), available_cores())
    with contraction_progress(progress, graph.num_nodes) as report:
        prepared = contract(graph, threads, (None, request.memory_limit), report)
    return dataclasses.replace(request, graph=prepared)
