"""Turns the command line's suites, graphs and queries into cases."""

import argparse
import glob
import sys
from pathlib import Path
from typing import NamedTuple

import graphs
import numpy as np
from suites import ORIGINS, SUITES

import mosp_mvh as mosp


class Case(NamedTuple):
    name: str
    source: graphs.Source
    start: int | str
    goal: int | str
    digest: str | None = None

    def __str__(self):
        return f"{self.name} {self.start} → {self.goal}"


def _positive(text):
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)


def parser_for(description, tasks):
    """A command line that picks among `tasks`, which are functions by name, and picks cases."""
    lines = [f"  {name:14}{task.__doc__.splitlines()[0]}" for name, task in tasks.items()]
    origins = [f"  {names}: {origin}" for names, origin in ORIGINS.items()]
    parser = argparse.ArgumentParser(
        description=description,
        epilog="\n".join(["tasks:", *lines, "", "public graphs:", *origins]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("tasks", nargs="+", choices=tasks, metavar="TASK")
    add("--data", type=Path, metavar="FOLDER", help="public graphs (default: generated ones)")
    add("--suite", action="append", default=[], choices=SUITES, help="replaces the task's own")
    about = "a file, an SRTM tile or a generator, with options: grid:width=50,objectives=2"
    add("--graph", action="append", default=[], help=f"random queries on {about}")
    add("--case", nargs=3, action="append", default=[], metavar=("GRAPH", "START", "GOAL"))
    add("--count", type=_positive, default=25, help="random queries a graph (default: 25)")
    add("--seed", type=int, default=0)
    add("--rounds", type=_positive, default=3, help="a time is the least of these (default: 3)")
    add("--timeout", type=float, default=30, help="seconds for one search (default: 30)")
    add("--eps", type=float, nargs="+", default=[0.05, 0.01], help="default: 0.05 0.01")
    add("--cache", type=Path, default=Path("results/cache"), help="default: %(default)s")
    return parser


def _locate(text, data):
    """The graph's short name and its source, which is None if there is no such file."""
    source = graphs.parse(text)
    name = text.replace(source.origin, Path(source.origin).name.partition(".")[0], 1)
    if source.origin in mosp.generators.__all__:
        return name, source
    files = [Path(source.origin)]
    if data:
        files += sorted(data.rglob(glob.escape(files[0].name) + ".*"))
    found = next(filter(Path.is_file, files), None)
    return name, found and source._replace(origin=str(found.resolve()))


def random_pairs(graph, count, seed):
    # Unlike Generator's, this stream stays the same in every release of numpy.
    nodes, random = graph.nodes, np.random.RandomState(seed)
    return [(nodes[a], nodes[b]) for a, b in random.randint(len(nodes), size=(count, 2))]


def _expand(name, source, query, args):
    if not query:
        pairs = random_pairs(graphs.load(source), args.count, args.seed)
        return [Case(name, source, *pair) for pair in pairs]
    ends = [int(end) if end.lstrip("-").isdecimal() else end for end in query[:2]]
    return [Case(name, source, *ends, *query[2:])]


def _resolve(lines, args, required):
    cases = []
    for text, *query in lines:
        name, source = _locate(text, args.data)
        if source:
            cases += _expand(name, source, query, args)
        elif required:
            sys.exit(f"{text} is neither a file nor one of {', '.join(mosp.generators.__all__)}")
        else:
            print(f"{name} is not in {args.data}, and is left out", file=sys.stderr)
    return cases


def chosen(args, *suites):
    """A list of cases for each suite: those that the command line names, or else `suites`."""
    if args.data and not args.data.is_dir():
        sys.exit(f"{args.data} is not a folder")
    own = args.case + [[text] for text in args.graph]
    found = [_resolve(own, args, required=True)]
    for suite in args.suite or ([] if own else suites):
        public, generated = SUITES[suite]
        found.append(_resolve(map(str.split, public if args.data else generated), args, False))
    if not any(found):
        sys.exit("there are no cases to run")
    return [cases for cases in found if cases]


def by_graph(cases):
    groups = {}
    for case in cases:
        groups.setdefault(case.source, []).append(case)
    return list(groups.values())
