"""Multi-valued heuristics: the paper's claims, compact MVHs, and batches that share one."""

from functools import partial

import graphs
from cases import random_pairs
from common import Table, geometric_mean, ratio, side_by_side, timed

import mosp_mvh as mosp

# The eps of an (A)-type, and the vectors that it is compacted to. The first is the yardstick.
MVHS = [(0.2, None), (0.05, None), (0.2, 8), (0.1, 8), (0.05, 8), (0.02, 16), (0.01, 24)]
HARD = 100_000


def mvh(bench):
    """The paper's claims on hard NetMaker queries, with an (A)-type MVH of eps 0.2."""
    counts = "NAMOA*dr expands", "L-NAMOA*dr-mvh", "NAMOA*", "NAMOA*dr-mvh generates ×"
    table = Table("Case", "Build, s", "Search speed-up ×", *counts)
    for case in bench.cases("netmaker"):
        graph = graphs.load(case.source)
        solve = partial(mosp.solve, graph, case.start, case.goal, time_limit=bench.args.timeout)
        build, h = timed(partial(mosp.apex_mvh, graph, case.goal, 0.2))
        runs = [("namoa-dr", None), ("l-namoa-dr-mvh", h)] * bench.args.rounds
        runs += [("namoa", h), ("namoa-dr-mvh", h.make_consistent())]
        *turns, full, eager = (solve(algorithm=name, heuristic=h).stats for name, h in runs)
        faster = ratio(*(min(stats.search_seconds for stats in turns[i::2]) for i in (0, 1)))
        expanded = (stats.expanded for stats in (*turns[:2], full))
        table.row(case, build, faster, *expanded, ratio(eager.generated, turns[1].generated))
    table.means()


def compact(bench):
    """Algorithm 2 against NAMOA*dr on random pairs, with (A)-types and compact MVHs in hand.

    A pair is hard if NAMOA*dr expands over 100,000 labels. The worst pair is in brackets.
    """
    args, case = bench.args, bench.cases("netmaker")[0]
    graph = graphs.load(case.source)
    pairs = [pair for pair in random_pairs(graph, args.count, args.seed) if pair[0] != pair[1]]
    results = [_against_namoa_dr(bench, graph, *pair) for pair in pairs]
    hard = [each for expanded, each in results if expanded > HARD]
    names = "Vectors a node", "Build, s", "Compacting, s", "Expansions", "Speed-up"
    table = Table("MVH", *names, f"On {len(hard)} hard pairs of {len(pairs)}")
    for row, (eps, k) in enumerate(MVHS):
        size, build, compacting, expanded, faster = zip(
            *(it[row] for _, it in results), strict=True
        )
        more = [count / each[0][3] for count, (_, each) in zip(expanded, results, strict=True)]
        table.row(
            f"eps {eps}" + (f", compacted to {k}" if k else ""),
            *map(geometric_mean, (size, build, compacting)),
            _with_worst(more, max),
            _with_worst(faster, min),
            _with_worst([each[row][-1] for each in hard], min),
        )
    for variant in bench.variants:
        _against_variant(bench, case.source, pairs, variant)


def _with_worst(values, worst):
    return f"{geometric_mean(values):.3g} ({worst(values):.2g})" if values else None


def _against_namoa_dr(bench, graph, start, goal):
    """What NAMOA*dr expands, and a row for each MVH."""
    solve, rows, built = partial(mosp.solve, graph, start, goal), [], {}
    for eps, k in MVHS:
        built[eps] = built.get(eps) or timed(partial(mosp.apex_mvh, graph, goal, eps))
        compacting, h = timed(partial(built[eps][1].compact, k)) if k else (None, built[eps][1])
        runs = [("namoa-dr", None), ("l-namoa-dr-mvh", h)] * bench.args.rounds
        fronts = [solve(algorithm=name, heuristic=h) for name, h in runs]
        same = fronts[0].costs.tolist() == fronts[1].costs.tolist()
        bench.check(same, f"{start} → {goal}", "the fronts differ")
        faster = ratio(*(min(it.stats.search_seconds for it in fronts[i::2]) for i in (0, 1)))
        size, expanded = h.size / graph.num_nodes, fronts[1].stats.expanded
        rows.append((size, built[eps][0], compacting, expanded or 1, faster))
    return fronts[0].stats.expanded, rows


def _against_variant(bench, source, pairs, variant):
    def over_ours(*call, **options):
        turns = [bench.ours, variant.version] * bench.args.rounds
        replies = [version(*call, **options) for version in turns]
        seconds = [it["seconds"] if isinstance(it, dict) else it for it in replies]
        return min(seconds[1::2]) / min(seconds[::2])

    table = Table("Task", f"The time of {variant.name} over ours")
    plain = [over_ours("solve", source, *pair, algorithm="namoa-dr") for pair in pairs]
    table.row("namoa-dr", _with_worst(plain, min))
    for eps in (0.8, 0.2, 0.05):
        builds = [over_ours("apex_mvh", source, goal, eps) for _, goal in pairs[:5]]
        table.row(f"Building an (A)-type of eps {eps}", _with_worst(builds, min))


def batch(bench):
    """solve_many: several workers against one, and many starts to one goal against single calls."""
    args, case = bench.args, bench.cases("netmaker")[0]
    graph = graphs.load(case.source)
    table = Table(f"Batch on {case.name}", "Against", "Speed-up")
    many = partial(mosp.solve_many, graph, random_pairs(graph, args.count, args.seed))
    runs = (partial(many, workers=workers) for workers in (1, args.workers))
    faster = ratio(*side_by_side(*runs, rounds=args.rounds))
    table.row(f"{args.count} random pairs, {args.workers} workers", "One worker", faster)
    for _, goal in random_pairs(graph, args.rounds, args.seed):
        queries = [(start, goal) for start, _ in random_pairs(graph, 20 * args.count, args.seed)]
        name = f"{len(queries)} starts to {goal}, one worker"
        ours, digest = bench.ours("solve_many", case.source, queries)
        plain = partial(mosp.solve, graph, algorithm="namoa-dr")
        table.row(name, "namoa-dr calls", timed(partial(_each, plain, queries))[0] / ours)
        for variant in bench.variants:
            theirs, other = variant.version("solve_many", case.source, queries, **variant.options)
            bench.check(digest == other, name, "the fronts differ")
            table.row(name, variant.name, theirs / ours)


def _each(solve, queries):
    return [len(solve(*query)) for query in queries]
