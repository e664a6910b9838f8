"""Runs the paper's evaluation, and writes results.csv and its four figures."""

import argparse
import csv
import dataclasses
import sys
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import paper_figures
from common import timed

import mosp_mvh as mosp
from mosp_mvh import generators

# The paper's eps for each family of benchmark.
EPS = {"road": [0.08, 0.1, 0.2, 0.4], "netmaker": [0.2, 0.6, 1.6, 2.4], "arm": [0.6, 1, 1.5, 2]}
RUNS = {
    "A": ["l-namoa-dr-mvh", "namoa"],
    "C": ["l-namoa-dr-mvh", "namoa", "namoa-dr-mvh"],
    "compact": ["l-namoa-dr-mvh"],
}
STATS = [field.name for field in dataclasses.fields(mosp.Stats)]
COLUMNS = ["benchmark", "start", "goal", "mvh", "eps", "build_seconds", "solutions", *STATS]


def arguments():
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--small", action="store_true", help="small graphs, 12 queries and 5 s a run")
    add(
        "--graph",
        nargs="+",
        action="append",
        metavar=("FAMILY", "FILE"),
        help=f"files in place of the generators. FAMILY, one of {', '.join(EPS)}, picks the eps",
    )
    add("--queries", nargs="+", default=["random"], metavar="FILE", help="a list for each --graph")
    add("--count", type=int, help="queries a graph (default: 50)")
    add("--time-limit", type=float, help="seconds for each build and each search (default: 3600)")
    add("--output", type=Path, default=Path("results/paper"), help="default: %(default)s")
    add("--figures-only", action="store_true", help="draw again from the output's results.csv")
    args = parser.parse_args()
    if any(family not in EPS or not files for family, *files in args.graph or []):
        parser.error(f"--graph takes one of {', '.join(EPS)}, and then files")
    args.count = args.count or (12 if args.small else 50)
    args.time_limit = args.time_limit or (5 if args.small else 3600)
    return args


def benchmarks(args):
    if args.graph:
        for family, *files in args.graph:
            yield Path(files[0]).name.partition(".")[0], mosp.read_graph(*files), EPS[family]
        return
    for family in EPS:
        size = {"nodes": 60_000} if args.small and family == "road" else {}
        yield family, getattr(generators, family)(**size), EPS[family]


def queries(graph, source, count):
    if source != "random":
        return mosp.read_queries(source, graph)[:count]
    nodes, random = graph.nodes, np.random.default_rng(0)
    return [[nodes[i] for i in random.choice(len(nodes), 2, replace=False)] for _ in range(count)]


def heuristics(graph, goal, all_eps, limit):
    """Each MVH that can be built in time. A (C)-type's time includes that of its (A)-type.

    A compact MVH has at most a third of the vectors that a node has on average in the (A)-type.
    """
    for eps in all_eps:
        try:
            seconds, mvh = timed(partial(mosp.apex_mvh, graph, goal, eps, time_limit=limit))
            yield "A", eps, seconds, mvh
            third = {"max_vectors": max(mvh.size // (3 * graph.num_nodes), 1), "time_limit": limit}
            yield "compact", eps, *timed(partial(mosp.apex_mvh, graph, goal, eps, **third))
            more, fixed = timed(partial(mvh.make_consistent, time_limit=limit))
            yield "C", eps, seconds + more, fixed
        except mosp.LimitError as error:
            print(f"  an MVH of eps {eps} was {error}", file=sys.stderr)


def evaluate(graph, start, goal, all_eps, limit):
    solve = partial(mosp.solve, graph, start, goal, time_limit=limit)
    seconds, ideal = timed(partial(mosp.ideal_point, graph, goal))
    baseline = solve(algorithm="namoa-dr", heuristic=ideal)
    yield "ideal", "", seconds, baseline
    for kind, eps, seconds, mvh in heuristics(graph, goal, all_eps, limit):
        for algorithm in RUNS[kind]:
            front = solve(algorithm=algorithm, heuristic=mvh)
            if (
                front.complete
                and baseline.complete
                and not np.array_equal(front.costs, baseline.costs)
            ):
                sys.exit(f"{algorithm} and namoa-dr disagree from {start} to {goal}")
            yield kind, eps, seconds, front


def main():
    args = arguments()
    warnings.simplefilter("ignore", mosp.IncompleteFrontWarning)
    args.output.mkdir(parents=True, exist_ok=True)
    results = args.output / "results.csv"
    if not args.figures_only:
        with results.open("w", newline="", encoding="utf-8", buffering=1) as file:
            writer = csv.writer(file)
            writer.writerow(COLUMNS)
            for number, (name, graph, all_eps) in enumerate(benchmarks(args)):
                source = args.queries[number] if number < len(args.queries) else "random"
                for start, goal in queries(graph, source, args.count):
                    print(f"{name}: {start} to {goal}", file=sys.stderr)
                    for *built, front in evaluate(graph, start, goal, all_eps, args.time_limit):
                        stats = dataclasses.astuple(front.stats)
                        writer.writerow([name, start, goal, *built, len(front), *stats])
    paper_figures.draw_all(results, args.output)


if __name__ == "__main__":
    main()
