"""Measures this version, "new", beside an earlier one, "old": by default, itself.

The two take turns, and every answer is checked: a wrong one makes the exit status 1. A dash is a
search that met --timeout, or a figure that does not exist. The tasks of one call share one timing
of the old exact search. Peak memory is counted above the loaded graph, and needs glibc.
"""

from contextlib import closing

import cases
import versions
from bench import Bench
from measures import alone, answers, exact, inputs, rasters, roads

_ALL = [
    *(exact.exact, exact.counters, exact.auto, exact.threads, exact.floats),
    *(answers.eps, answers.max_solutions, answers.anytime, answers.budget),
    *(roads.everyday, roads.scaling, inputs.tables, inputs.loading, rasters.rasters),
    *(alone.mvh, alone.limits, alone.batch),
]
MEASURES = {measure.__name__: measure for measure in _ALL}


def arguments():
    parser = cases.parser_for(__doc__, MEASURES)
    old = parser.add_mutually_exclusive_group().add_argument
    old("--against", metavar="COMMIT", help="the old version, which is built once into --cache")
    old("--against-python", metavar="PATH", help="a Python that has the old version installed")
    add = parser.add_argument
    add("--workers", type=int, default=2, help="for threads and batch (default: 2)")
    add("--routes", type=int, default=5, help="for max_solutions (default: 5)")
    add("--nodes", type=int, nargs="+", default=[264_346, 2_643_460], help="for scaling")
    add("--edges", type=int, default=2_000_000, help="for tables and loading")
    add("--tile", type=int, default=3601, help="for rasters: its width in cells")
    return parser.parse_args()


def main():
    args = arguments()
    python = versions.build(args.against, args.cache) if args.against else args.against_python
    with closing(Bench(args, python)) as bench:
        bench.perform(MEASURES)


if __name__ == "__main__":
    main()
