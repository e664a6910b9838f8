"""Measures this version, alone or against peers.

A peer is another solver, an earlier commit, or this version with other options or another tuning.
Peers take turns with us, and a ratio is a peer's time divided by ours. Every answer is checked, and
a wrong one of our own makes the exit status 1. A dash is a peer that does not apply, was wrong, or
met --timeout: standard error says which. Peak memory is counted above the loaded graph, with glibc.
"""

import argparse
import ast
from contextlib import closing
from pathlib import Path

import cases
from bench import Bench
from measures import alone, answers, contests, heuristics, inputs, planning, rasters, roads
from peer_programs import PROGRAMS

_ALL = [
    *(contests.exact, contests.everyday, contests.prepared, contests.memory),
    *(contests.hierarchy, contests.budget, contests.anytime, contests.apex),
    *(answers.eps, answers.max_solutions, roads.scaling, inputs.tables, rasters.rasters),
    *(heuristics.mvh, heuristics.compact, heuristics.batch, alone.limits, alone.states),
    *(planning.turns, planning.bends, planning.what_if, planning.matrix),
]
MEASURES = {measure.__name__: measure for measure in _ALL}


def _option(text):
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} is not of the form workers=2")
    try:
        return name, ast.literal_eval(value)
    except (ValueError, SyntaxError):
        return name, value


def arguments():
    parser = cases.parser_for(__doc__, MEASURES)
    add = parser.add_argument
    add("--workers", type=int, default=2, help="for batch and matrix (default: 2)")
    add("--routes", type=int, default=5, help="for max_solutions (default: 5)")
    add("--nodes", type=int, nargs="+", default=[264_346, 2_643_460], help="for scaling")
    add("--edges", type=int, default=2_000_000, help="for tables and states")
    add("--tile", type=int, default=3601, help="for rasters and bends: its width in cells")
    add("--build-timeout", type=float, default=120, help="seconds for a peer's hierarchy")
    add("--chart", type=Path, help="save the last column of exact as a picture")

    add, many = parser.add_argument_group("peers").add_argument, {"action": "append", "default": []}
    add("--against", metavar="COMMIT", help="an earlier commit, built once into --cache", **many)
    add("--against-python", metavar="PATH", help="a Python that has another version", **many)
    add("--option", type=_option, help="ourselves with an option: algorithm=namoa-dr", **many)
    add("--tuning", help="ourselves with other settings, for an ablation: core_from=inf", **many)
    for name, about in PROGRAMS.items():
        add(f"--{name}", type=lambda text: Path(text).absolute(), metavar="PROGRAM", help=about)
    return parser.parse_args()


def main():
    with closing(Bench(arguments())) as bench:
        bench.perform(MEASURES)


if __name__ == "__main__":
    main()
