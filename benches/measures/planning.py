"""What a planner asks: turns, what-ifs and matrices. Those on streets take --graph FILE."""

import os
from contextlib import contextmanager
from functools import partial

import cases
import graphs
import numpy as np
from common import Table, geometric_mean, ratio, side_by_side, timed

import mosp_mvh as mosp

_QUESTIONS = "Shortest", "Least within a detour", "alternatives=5", "eps=0.05"
_CELL = 30
_BENDS = {
    "A fifth of a cell each": lambda angle: _CELL / 5 * (angle != 0),
    "A cell for each 45 degrees": lambda angle: _CELL * np.abs(angle) / 45,
    "A fifth, and none over 60 degrees": lambda angle: np.where(
        np.abs(angle) > 60, np.inf, _CELL / 5 * (angle != 0)
    ),
}


@contextmanager
def _one_core():
    """A prepared graph's `with_costs` takes every core that the process has."""
    cores = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else None
    if cores:
        os.sched_setaffinity(0, [min(cores)])
    try:
        yield
    finally:
        if cores:
            os.sched_setaffinity(0, cores)


def _each_graph(bench):
    for group in cases.by_graph(bench.cases("everyday")):
        yield group, graphs.load(group[0].source), np.random.RandomState(bench.args.seed)


def _random_turns(graph, random):
    """Each turn adds 0, a tenth or three tenths of a typical edge, and a U-turn six tenths."""
    tails, heads, costs = graph.to_arrays()
    leaving, tenth = {}, max(round(np.median(costs[:, 0]) / 10), 1)
    for tail, head in zip(tails.tolist(), heads.tolist(), strict=True):
        leaving.setdefault(tail, set()).add(head)
    listed = [
        (u, v, w) for u in leaving for v in sorted(leaving[u]) for w in sorted(leaving.get(v, ()))
    ]
    drawn = zip(listed, random.choice([0, 1, 3], len(listed)).tolist(), strict=True)
    return {
        it: {graph.objectives[0]: tenth * (6 if it[0] == it[2] else cost)} for it, cost in drawn
    }


def _slowdowns(bench, turned, plain, pairs):
    """For each of `_QUESTIONS`, the geometric mean and the worst."""
    first, second, *_ = plain.objectives
    within = {"minimize": second, "max_detour": {first: 0.2}}
    for options in ({"minimize": first}, within, {"alternatives": 5}, {"eps": 0.05}):
        solve = partial(mosp.solve, workers=1, time_limit=bench.args.timeout, **options)
        runs = ([partial(solve, graph, *pair) for graph in (turned, plain)] for pair in pairs)
        ratios = [ratio(*side_by_side(*each, rounds=bench.args.rounds)) for each in runs]
        yield f"{geometric_mean(ratios):.1f} ({max(ratios):.0f})"


def turns(bench):
    """A query's time with a cost on every turn, divided by its time without. The worst follows."""
    table = Table("Graph", *_QUESTIONS)
    for group, plain, random in _each_graph(bench):
        turned = plain.with_turns(_random_turns(plain, random))
        pairs = [(it.start, it.goal) for it in group]
        table.row(group[0].name, *_slowdowns(bench, turned, plain, pairs))


def bends(bench):
    """The same on made-up hills a third as wide as --tile, with ends up to half of that apart."""
    table, random = Table("Bends", *_QUESTIONS), np.random.RandomState(bench.args.seed)
    width = max(bench.args.tile // 3, 8)
    plain = mosp.from_raster(elevation=graphs.hills(width, bench.args.seed), cell_size=_CELL)
    middles = random.uniform(width / 4, 3 * width / 4 - 1, (bench.args.count, 1, 2))
    halves = random.uniform(-width / 6, width / 6, (bench.args.count, 1, 2)) * [[-1], [1]]
    pairs = [list(map(tuple, it)) for it in (middles + halves).astype(int).tolist()]
    for name, cost in _BENDS.items():
        turned = plain.with_turns(by_angle={"length": cost})
        table.row(name, *_slowdowns(bench, turned, plain, pairs))


def what_if(bench):
    """with_costs on one core, divided by building or preparing anew.

    The second objective is multiplied by factors from 0.5 to 1.5, and given as floats or integers.
    """
    plain = "Floats, ms", "Over reading the file", "Over Graph(arrays)", "Integers over that"
    table = Table("Graph", *plain, "Prepared, s", "Over preparing", "Its queries over those")
    for group, graph, random in _each_graph(bench):
        (tails, heads, costs), name = graph.to_arrays(), graph.objectives[1]
        columns = dict(zip(graph.objectives, costs.T.copy(), strict=True))
        floats, times = columns[name] * random.uniform(0.5, 1.5, len(tails)), []
        with _one_core():
            for new in ({name: floats}, {name: floats.astype(int)}):
                runs = (
                    partial(graph.with_costs, new),
                    partial(mosp.Graph, tails, heads, columns | new),
                )
                times.append(side_by_side(*runs, rounds=5 * bench.args.rounds))
            reading = timed(partial(graphs.load.__wrapped__, group[0].source))[0]
            kept, changed = timed(partial(mosp.prepare(graph).with_costs, new))
            afresh, anew = timed(partial(mosp.prepare, graph.with_costs(new)))

        def queries(graph, group=group):
            return [
                mosp.solve(graph, it.start, it.goal, alternatives=5).costs[:1].tolist()
                for it in group
            ]

        bench.check(queries(changed) == queries(anew), group[0].name, "the best routes differ")
        slower = ratio(*side_by_side(partial(queries, changed), partial(queries, anew)))
        shares = times[0][0] / reading, ratio(*times[0]), ratio(*times[1])
        table.row(group[0].name, 1000 * times[0][0], *shares, kept, kept / afresh, slower)


def _pair_by_pair(graph, origins, destinations):
    first, second, *_ = graph.objectives
    costs = np.full((len(origins), len(destinations), len(graph.objectives)), np.inf)
    for row, column in np.ndindex(costs.shape[:2]):
        solve = partial(mosp.solve, graph, origins[row], destinations[column], workers=1)
        if shortest := solve(minimize=first):
            bound = {first: 1.2 * shortest.costs[0, 0]}
            costs[row, column] = solve(minimize=second, max_costs=bound).costs[0]
    return costs


def matrix(bench):
    """cost_matrix of --count by --count: the least second cost within a 20% detour in the first."""
    table = Table("Graph", "Seconds", "Two calls a pair, over that ×", "Gain from --workers ×")
    for group, graph, _ in _each_graph(bench):
        prepared, ends = (
            mosp.prepare(graph),
            ([it.start for it in group], [it.goal for it in group]),
        )
        asked = {"minimize": graph.objectives[1], "max_detour": {graph.objectives[0]: 0.2}}
        runs = [
            partial(mosp.cost_matrix, prepared, *ends, **asked, workers=it)
            for it in (1, bench.args.workers)
        ]
        (loop, expected), (one, many) = (
            timed(partial(_pair_by_pair, prepared, *ends)),
            side_by_side(*runs, rounds=bench.args.rounds),
        )
        bench.check(np.allclose(runs[1](), expected, rtol=1e-9), group[0].name, "the costs differ")
        table.row(group[0].name, one, loop / one, one / many)
    table.means()
