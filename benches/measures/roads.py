"""Many easy queries on one network, with and without prepare."""

import math

import graphs
from bench import speed_up
from cases import Case, by_graph
from common import Table, geometric_mean
from numpy.random import RandomState

_BUILD = "Build, s", "Build's peak MB", "File MB", "Load, s"


def _milliseconds(results):
    return geometric_mean(1000 * result.seconds for result in results if result.seconds)


def everyday(bench):
    """Random pairs on one thread, by geometric means: old, new and prepared.

    Preparing uses every core. The queries run on a copy that was saved and loaded.
    """
    entrants = [(bench.old, {}), (bench.new, {})]
    names = ["Old, ms", "New, ms", "Speed-up ×"]
    if can_prepare := bench.has("prepare"):
        entrants.append((bench.new, {"prepared": True}))
        names += ["Prepared, ms", "Prepared over old ×", *_BUILD]
    for suite in bench.suites("everyday", "more-roads", "off-road"):
        table = Table("Graph", "Finished", "With a route", *names)
        for group in by_graph(suite):
            limit = bench.args.timeout
            built = bench.new("prepare", group[0].source, time_limit=limit) if can_prepare else ()
            runs = bench.race_all(group, *entrants)
            for case, results in zip(group, runs, strict=True):
                bench.check_same(case, *results)
            runs = [results for results in runs if not any(r.stopped for r in results)]
            cells = [_milliseconds(results[0] for results in runs)]
            for i in range(1, len(entrants)):
                cells.append(_milliseconds(results[i] for results in runs))
                cells.append(geometric_mean(speed_up(results[0], results[i]) for results in runs))
            counts = f"{len(runs)} of {len(group)}", sum(len(results[0]) > 0 for results in runs)
            table.row(group[0].name, *counts, *cells, *built)
        table.means()


def scaling(bench):
    """prepare on the generated road network of two objectives, at each of --nodes.

    Near queries span 2 and 90 blocks each way, and far ones join random pairs. Preparing may take
    --timeout for each 100,000 nodes.
    """
    bench.need("prepare")
    near = "2 blocks, ms", "Prepared", "90 blocks, ms", "Prepared"
    table = Table("Nodes", *_BUILD, *near, "Far, prepared, ms", "Its solutions", "Finished")
    for nodes in bench.args.nodes:
        bench.new.close()  # so that memory starts afresh
        name = f"road:nodes={nodes},objectives=2"
        source, width = graphs.parse(name), math.ceil(nodes**0.5)
        built = bench.new("prepare", source, time_limit=bench.args.timeout * max(1, nodes / 1e5))
        cells, start = [], width // 3 * (width + 1)
        for blocks in (2, 90):
            case = Case(name, source, start, min(start + blocks * (width + 1), nodes - 1))
            results = bench.race(case, (bench.new, {}), (bench.new, {"prepared": True}))
            bench.check_same(case, *results)
            cells += [_milliseconds([result]) for result in results]
        pairs = RandomState(bench.args.seed).randint(nodes, size=(bench.args.count, 2)).tolist()
        far = bench.run([Case(name, source, *pair) for pair in pairs], bench.new, prepared=True)
        sizes = [len(result) for result in far if not result.stopped]
        cells += _milliseconds(far), geometric_mean(sizes), f"{len(sizes)} of {len(far)}"
        table.row(nodes, *built, *cells)
    bench.new.close()
