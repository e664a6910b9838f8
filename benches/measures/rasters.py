"""Rasters, whose edges are computed on demand."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import graphs
import numpy as np
from common import Table, ratio, side_by_side

import mosp_mvh as mosp

_SHORT_QUERY = r"""
import re, sys, time, mosp_mvh as mosp
began = time.perf_counter()
graph = mosp.read_graph(sys.argv[1])
loaded, middle, reach = time.perf_counter(), graph.shape[0] // 2, min(graph.shape[0] // 4, 30)
front = mosp.solve(graph, (middle, middle), (middle + reach, middle + reach // 2))
status = open("/proc/self/status").read() if sys.platform == "linux" else "VmHWM: nan"
print(loaded - began, time.perf_counter() - loaded, re.search(r"VmHWM:\s*(\w+)", status)[1])
"""


def _memory(bench):
    width = bench.args.tile
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "N42E001.hgt"
        graphs.hills(width, bench.args.seed).astype(">i2").tofile(path)
        output = subprocess.check_output([sys.executable, "-c", _SHORT_QUERY, path], text=True)
    load, query, kilobytes = map(float, output.split())
    print(
        f"\n{width} x {width} heights load in {load:.3g} s, and a short query takes {query:.3g} s. "
        f"The process peaks at {kilobytes / 1024:.0f} MB."
    )


def rasters(bench):
    """Memory for a --tile of heights, and the speed of a search over that on the explicit graph."""
    table = Table(
        "Objectives", "Algorithm", "Width", "Solutions", "Raster, s", "Explicit, s", "Speed ×"
    )
    for objectives, width in [
        (["cover"], 600),
        (["length", "climb"], 300),
        (["climb", "cover"], 150),
        (["length", "climb", "cover"], 60),
    ]:
        width = max(width * bench.args.tile // 3601, 8)
        heights, cover = (graphs.hills(width, bench.args.seed + i) for i in (0, 1))
        options = {"cell_size": 30, "objectives": objectives, "decimals": 1}
        raster = mosp.from_raster({"cover": 1 + cover % 300 // 60}, elevation=heights, **options)
        *ends, costs = raster.to_arrays()
        tails, heads = (np.array(cells.tolist()) @ (width, 1) for cells in ends)
        explicit, name = mosp.Graph(tails, heads, costs), ", ".join(objectives)
        for algorithm in ("auto", "namoa-dr"):
            solve = partial(mosp.solve, algorithm=algorithm)
            runs = (
                partial(solve, raster, (0, 0), (width - 1, width - 1)),
                partial(solve, explicit, 0, width * width - 1),
            )
            ours, theirs = (run().costs.tolist() for run in runs)
            bench.check(ours == theirs, name, "the fronts differ")
            seconds = side_by_side(*runs, rounds=bench.args.rounds)
            table.row(name, algorithm, width, len(ours), *seconds, ratio(*seconds[::-1]))
    table.means()
    _memory(bench)
