"""The timed calls. Run as a program, it makes them on request with whatever version it imports."""

import hashlib
import importlib
import os
import pickle
import sys
import tempfile
import traceback
import warnings
from functools import partial
from pathlib import Path

import graphs
from common import timed, weighed

import mosp_mvh as mosp

_prepared = {}


def digest(rows):
    text = "\n".join(" ".join(map(str, row)) for row in rows)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def solve(source, start, goal, weigh=False, prepared=False, tuning="", **options):
    """Plain data on a query. It runs on one thread unless `workers` says otherwise."""
    if prepared and source not in _prepared:
        prepare(source)
    graph = _prepared[source] if prepared else graphs.load(source)
    if "workers" in (mosp.solve.__kwdefaults__ or ()):  # which release 0.1 lacks
        options.setdefault("workers", 1)
    os.environ["MOSP_MVH_TUNING"] = tuning
    call = partial(mosp.solve, graph, start, goal, **options)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", mosp.IncompleteFrontWarning)
        seconds, front, peak = weighed(call) if weigh else (*timed(call), None)
    return {
        "seconds": seconds,
        "peak": peak,
        "rows": front.costs.tolist(),
        "stopped": front.stats.stopped_by is not None,
        "eps": getattr(front, "eps", None),
    }


def solve_many(source, queries, tuning="", **options):
    """Seconds on one thread, and a digest of all the fronts."""
    os.environ["MOSP_MVH_TUNING"] = tuning
    call = partial(mosp.solve_many, graphs.load(source), queries, **{"workers": 1, **options})
    seconds, fronts = timed(call)
    return seconds, digest([digest(front.costs.tolist())] for front in fronts)


def apex_mvh(source, goal, eps):
    """The seconds that it takes to build."""
    return timed(partial(mosp.apex_mvh, graphs.load(source), goal, eps))[0]


def can_prepare():
    return hasattr(mosp, "prepare")


def prepare(source, **options):
    """Build seconds, peak MB, file MB and load seconds. Later queries use the loaded copy."""
    graph = graphs.load(source)
    _prepared.clear()
    seconds, built, peak = weighed(partial(mosp.prepare, graph, **options))
    with tempfile.TemporaryDirectory() as folder:
        built.save(path := Path(folder) / "prepared")
        del built
        loading, _prepared[source] = timed(partial(mosp.PreparedGraph.load, path, graph))
        return seconds, peak, path.stat().st_size / 2**20, loading


def read_table(path, columns, with_pandas, **layout):
    """Seconds, peak MB and a checksum of the graph in a file, read by us or through pandas."""
    # Both sides start with the same in memory, and neither is timed as it imports.
    pandas = importlib.import_module("pandas")
    mosp.from_pandas(pandas.DataFrame({"u": [0], "v": [1], "km": [1]}), "u", "v", ["km"])

    def read():
        if with_pandas:
            return mosp.from_pandas(pandas.read_csv(path, **layout), *columns[:2], columns[2:])
        reader = mosp.read_tntp if path.endswith(".tntp") else mosp.read_csv
        return reader(path, objectives=columns[2:])

    seconds, graph, peak = weighed(read)
    tails, heads, costs = graph.to_arrays()
    ends = [tails[::997].tolist(), heads[::997].tolist()]
    return seconds, peak, (graph.num_edges, ends, costs.sum(axis=0).round(2).tolist())


def serve():
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # a stray print must not reach the replies
    while sys.stdin.buffer.peek(1):
        name, arguments, options = pickle.load(sys.stdin.buffer)
        try:
            reply = globals()[name](*arguments, **options), None
        except Exception:
            reply = None, traceback.format_exc()
        pickle.dump(reply, replies)
        replies.flush()


if __name__ == "__main__":
    serve()
