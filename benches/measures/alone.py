"""Figures of the present version alone: the paper's MVHs, limits and batches."""

import os
import signal
import threading
import time
from functools import partial

import graphs
from cases import random_pairs
from common import Table, ratio, side_by_side, timed

import mosp_mvh as mosp
from mosp_mvh import generators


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


def limits(bench):
    """Time limits, memory limits and Ctrl-C, on a chain of diamonds with 2^40 optimal paths."""
    names = "Seconds at a limit of 2", "Peak MB at a limit of 40", "Ctrl-C takes, s"
    table, source = Table("Algorithm", *names), graphs.parse("diamonds")
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    for name in mosp.ALGORITHMS:
        timer = threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT))
        began, delay = time.perf_counter(), None
        try:
            timer.start()
            mosp.solve(graphs.load(source), 0, 120, algorithm=name)
        except KeyboardInterrupt:
            delay = time.perf_counter() - began - 1
        finally:
            timer.cancel()
        bench.ours.close()  # so that memory starts afresh
        run = partial(bench.ours, "solve", source, 0, 120, algorithm=name)
        peak = run(memory_limit=40 << 20, weigh=True)["peak"]
        table.row(name, run(time_limit=2)["seconds"], peak, delay)
    solve = partial(mosp.solve, generators.grid(50), 0, 2499)
    shown, silent = side_by_side(partial(solve, progress=True), solve, rounds=7)
    print(f"\nprogress=True takes {shown / silent:.3f} times as long")


def batch(bench):
    """solve_many: several workers against one, and many starts to one goal against single calls."""
    args, case = bench.args, bench.cases("netmaker")[0]
    graph = graphs.load(case.source)
    table = Table(f"Batch on {case.name}", "Against", "Speed-up")
    many = partial(mosp.solve_many, graph, random_pairs(graph, args.count, args.seed))
    runs = (partial(many, workers=workers) for workers in (1, args.workers))
    faster = ratio(*side_by_side(*runs, rounds=args.rounds))
    table.row(f"{args.count} random pairs, {args.workers} workers", "One worker", faster)
    queries = [(start, case.goal) for start, _ in random_pairs(graph, 20 * args.count, args.seed)]
    seconds = side_by_side(
        lambda: [len(mosp.solve(graph, *query, algorithm="namoa-dr")) for query in queries],
        partial(mosp.solve_many, graph, queries, workers=1),
        rounds=1,
    )
    table.row(f"{len(queries)} starts to one goal, one worker", "namoa-dr calls", ratio(*seconds))
