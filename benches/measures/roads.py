"""How prepare and its queries grow with a road network."""

import math

import graphs
from cases import Case
from common import Table, geometric_mean
from numpy.random import RandomState

_BUILD = "Build, s", "Build's peak MB", "File MB", "Load, s"


def _milliseconds(results):
    return geometric_mean(1000 * result.seconds for result in results if result.seconds)


def scaling(bench):
    """prepare on the generated road network of two objectives, at each of --nodes.

    Near queries span 2 and 90 blocks each way, and far ones join random pairs. Preparing may take
    --timeout for each 100,000 nodes.
    """
    near = "2 blocks, ms", "Prepared", "90 blocks, ms", "Prepared"
    table = Table("Nodes", *_BUILD, *near, "Far, prepared, ms", "Its solutions", "Finished")
    for nodes in bench.args.nodes:
        bench.ours.close()  # so that memory starts afresh
        name = f"road:nodes={nodes},objectives=2"
        source, width = graphs.parse(name), math.ceil(nodes**0.5)
        built = bench.ours("prepare", source, time_limit=bench.args.timeout * max(1, nodes / 1e5))
        cells, start = [], width // 3 * (width + 1)
        for blocks in (2, 90):
            case = Case(name, source, start, min(start + blocks * (width + 1), nodes - 1))
            results = bench.race(case, {}, {"prepared": True})
            bench.check_same(case, *results)
            cells += [_milliseconds([result]) for result in results]
        pairs = RandomState(bench.args.seed).randint(nodes, size=(bench.args.count, 2)).tolist()
        far = [bench.run(Case(name, source, *pair), prepared=True) for pair in pairs]
        sizes = [len(result) for result in far if not result.stopped]
        cells += _milliseconds(far), geometric_mean(sizes), f"{len(sizes)} of {len(far)}"
        table.row(nodes, *built, *cells)
    bench.ours.close()
