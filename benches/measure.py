"""The measurements of docs/performance.md that need no other solver. Memory needs glibc."""

import argparse
import ctypes
import multiprocessing
import os
import re
import signal
import tempfile
import threading
import time
import warnings
from functools import partial
from pathlib import Path

import numpy as np
from common import geometric_mean, header, read_cases, row, side_by_side, timed

import mosp_mvh as mosp
from mosp_mvh import generators


def _megabytes(field):
    return int(re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def _in_child(load, query, options):
    warnings.simplefilter("ignore", mosp.IncompleteFrontWarning)
    graph = load()
    ctypes.CDLL(None).malloc_trim(0)  # or the search would reuse what loading has freed
    Path("/proc/self/clear_refs").write_text("5")  # resets the peak
    before = _megabytes("VmRSS")
    seconds, front = timed(lambda: mosp.solve(graph, *query, **options))
    return seconds, _megabytes("VmHWM") - before, front.stats, front if front.complete else None


def alone(load, query, **options):
    """Seconds, peak MB above the loaded graph, stats and front of one solve in a new process."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(_in_child, (load, query, options))


def on(name, cases):
    return [case for case in cases if case.path.name.startswith(name)]


def exactness(cases):
    """Every front but the giant ones against its digest."""
    header("Algorithm", "Right fronts")
    for algorithm in ("auto", "namoa-dr", "l-namoa-dr-mvh"):
        checked = [c.check(c.solve(algorithm=algorithm)) for c in cases if c.kind != "giant"]
        row(algorithm, len(checked))


def auto(cases):
    """auto against namoa-dr, where that takes over 20 ms."""
    header("Case", "namoa-dr, s", "auto's speed-up")
    for case in (case for case in cases if case.kind != "giant"):
        plain, chosen = side_by_side(partial(case.solve, algorithm="namoa-dr"), case.solve)
        if plain > 0.02:
            row(case, plain, plain / chosen)


def mvh(cases):
    """The paper's claims on hard NetMaker queries, with an (A)-type MVH of eps 0.2."""
    header(
        "Case",
        "Build, s",
        "Search speed-up",
        "NAMOA*dr expands",
        "L-NAMOA*dr-mvh",
        "NAMOA*",
        "NAMOA*dr-mvh generates, times",
    )
    for case in (case for case in on("netmaker-3", cases) if case.kind != "quick"):
        build, h = timed(partial(mosp.apex_mvh, case.graph, case.goal, 0.2))
        runs = [
            ("namoa-dr", None),
            ("l-namoa-dr-mvh", h),
            ("namoa", h),
            ("namoa-dr-mvh", h.make_consistent()),
        ]
        rounds = [
            [case.solve(algorithm=a, heuristic=h).stats for a, h in runs[:n]] for n in (2, 2, 4)
        ]
        plain, lazy = (min(each[i].search_seconds for each in rounds) for i in (0, 1))
        stats = rounds[-1]
        row(
            case,
            build,
            plain / lazy,
            *(s.expanded for s in stats[:3]),
            stats[3].generated / stats[1].generated,
        )


def giant(cases):
    """Time and memory of the largest fronts."""
    header("Case", "Algorithm", "Solutions", "Expanded", "Seconds", "Peak MB")
    runs = [(case, "auto") for case in cases if case.kind == "giant"]
    runs += [(type(case)(case.path, 4949, 9999), "namoa-dr") for case in on("grid-3", cases)[:1]]
    for case, name in runs:
        load = partial(mosp.read_graph, case.path)
        seconds, peak, stats, front = alone(load, (case.start, case.goal), algorithm=name)
        case.check(front)
        row(case, name, len(front), stats.expanded, seconds, round(peak))


def floats(cases):
    """Each cost times a random factor within a millionth of pi, so that it has 17 digits."""
    header("Case", "Time over integers'", "Solutions", "Expansions", "Time for each expansion")
    ratios = []
    for case in (case for case in cases if case.kind == "speed"):
        tails, heads, costs = case.graph.to_arrays()
        factors = np.pi * np.random.default_rng(0).uniform(1, 1 + 1e-6, costs.shape)
        solve = partial(
            mosp.solve, mosp.Graph(tails, heads, costs * factors), case.start, case.goal
        )
        slower = np.divide(*side_by_side(solve, case.solve, rounds=2))
        noisy, whole = solve(), case.solve()
        more = noisy.stats.expanded / whole.stats.expanded
        ratios.append((slower, len(noisy) / len(whole), more, slower / more))
        row(case, *ratios[-1])
    row("Geometric mean", *map(geometric_mean, zip(*ratios, strict=True)))


def scaling(_):
    """The generated road network at New York's size and ten times that."""
    header("Nodes", "Query", "Expanded", "Seconds", "Search ns a label", "Peak MB")
    for nodes in (264_346, 2_643_460):
        width = int(np.ceil(nodes**0.5))
        centre = width * 200 + 200
        for blocks in (2, 90, 150):
            query = centre, centre + blocks * (width + 1)
            seconds, peak, stats, _ = alone(
                partial(generators.road, nodes), query, algorithm="namoa-dr"
            )
            each = round(1e9 * stats.search_seconds / stats.expanded)
            row(nodes, f"{blocks} blocks each way", stats.expanded, seconds, each, round(peak))


def loading(_):
    """A million edges with three costs, against the plainest way to touch the same data."""
    import networkx as nx
    import pandas as pd
    from scipy.sparse import csr_array

    random, names = np.random.default_rng(0), ["a", "b", "c"]
    tails, heads = random.integers(0, 250_000, (2, 10**6))
    header("Input", "Costs", "Against", "Time over its")
    for kind, costs in [
        ("integer", random.integers(1, 1000, (10**6, 3))),
        ("float", 100 * random.random((10**6, 3))),
    ]:
        frame = pd.DataFrame(costs, columns=names).assign(u=tails, v=heads)
        G = nx.from_pandas_edgelist(frame, "u", "v", names, nx.MultiDiGraph)
        with tempfile.TemporaryDirectory() as folder:
            mosp.write_dimacs(mosp.Graph(tails, heads, costs), path := Path(folder) / "g.gr")
            loadtxt = partial(np.loadtxt, path, costs.dtype, skiprows=2, usecols=range(1, 6))
            csr = partial(csr_array, (costs[:, 0].copy(), (tails, heads)))
            for name, ours, other, theirs in [
                ("DIMACS", partial(mosp.read_dimacs, path), "numpy.loadtxt", loadtxt),
                ("arrays", partial(mosp.Graph, tails, heads, costs), "one CSR matrix", csr),
                (
                    "DataFrame",
                    partial(mosp.from_pandas, frame, "u", "v", names),
                    "one CSR matrix",
                    csr,
                ),
                (
                    "networkx",
                    partial(mosp.from_networkx, G, names),
                    "iterating",
                    partial(_iterate, G),
                ),
            ]:
                row(name, kind, other, np.divide(*side_by_side(ours, theirs)))


def _iterate(G):
    for _, _, data in G.edges(data=True):
        _ = data["a"], data["b"], data["c"]


def limits(_):
    """On a chain of diamonds with 2^40 Pareto-optimal paths."""
    header("Algorithm", "Seconds at a limit of 2", "Peak MB at a limit of 40", "Ctrl-C takes, s")
    graph = generators.diamonds(40)
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    for name in mosp.ALGORITHMS:
        run = partial(alone, generators.diamonds, (0, 120), algorithm=name)
        threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT)).start()
        began = time.perf_counter()
        try:
            mosp.solve(graph, 0, 120, algorithm=name)
        except KeyboardInterrupt:
            delay = time.perf_counter() - began - 1
        row(name, run(time_limit=2)[0], round(run(memory_limit=40 << 20)[1]), delay)
    solve = partial(mosp.solve, generators.grid(50), 0, 2499)
    shown, silent = side_by_side(partial(solve, progress=True), solve, rounds=7)
    print(f"\nprogress=True takes {shown / silent:.3f} times as long")


def batch(cases):
    """solve_many."""
    header("Batch", "Against", "Speed-up")
    four = on("netmaker-4", cases)
    many = partial(mosp.solve_many, four[0].graph, [(case.start, case.goal) for case in four])
    one, two = side_by_side(partial(many, workers=1), partial(many, workers=2), rounds=5)
    row("netmaker-4's cases, two workers", "one worker", one / two)
    graph = on("netmaker-3", cases)[0].graph
    queries = [(start, 9999) for start in np.random.default_rng(0).choice(9999, 500, replace=False)]
    shared, separate = side_by_side(
        partial(mosp.solve_many, graph, queries, workers=1),
        lambda: [len(mosp.solve(graph, *query, algorithm="namoa-dr")) for query in queries],
        rounds=1,
    )
    row("500 starts to one goal on netmaker-3, one worker", "500 namoa-dr calls", separate / shared)


GENERATED = [scaling, loading, limits]
MEASURES = {f.__name__: f for f in [exactness, auto, mvh, giant, floats, batch, *GENERATED]}

if __name__ == "__main__":
    listed = "\n".join(f"  {name:10} {measure.__doc__}" for name, measure in MEASURES.items())
    parser = argparse.ArgumentParser(
        description=__doc__, epilog=listed, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("measures", nargs="+", choices=MEASURES, metavar="MEASURE")
    parser.add_argument("--cases", type=Path, help="the CSV of benchmark cases")
    args = parser.parse_args()
    if not args.cases and any(MEASURES[name] not in GENERATED for name in args.measures):
        parser.error("that measure needs --cases")
    for name in args.measures:
        MEASURES[name](read_cases(args.cases) if args.cases else [])
