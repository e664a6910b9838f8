"""What the benchmark programs share: timing, memory and Markdown tables."""

import ctypes
import math
import re
import statistics
import sys
import time
from pathlib import Path


def timed(function):
    began = time.perf_counter()
    result = function()
    return time.perf_counter() - began, result


def side_by_side(*functions, rounds=3):
    """The least seconds of each. They take turns, so that all meet the same noise."""
    times = [[timed(function)[0] for function in functions] for _ in range(rounds)]
    return [min(column) for column in zip(*times, strict=True)]


def _megabytes(field):
    return int(re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def weighed(function):
    """Seconds, result, and the peak MB above what was in use before, or None without glibc."""
    if sys.platform != "linux" or not hasattr(libc := ctypes.CDLL(None), "malloc_trim"):
        return *timed(function), None
    libc.malloc_trim(0)  # or the call would reuse what earlier ones have freed
    Path("/proc/self/clear_refs").write_text("5")  # resets the peak
    before = _megabytes("VmRSS")
    return *timed(function), _megabytes("VmHWM") - before


def ratio(a, b):
    return a / b if a is not None and b and math.isfinite(a) and math.isfinite(b) else None


def geometric_mean(values):
    """Of the values that are known and positive, or None."""
    known = [value for value in values if value]
    return statistics.geometric_mean(known) if known else None


def show(cell):
    if cell is None:
        return "–"
    if isinstance(cell, float) and not 999 < cell < math.inf:
        return f"{cell:.3g}"
    return f"{cell:,.0f}" if isinstance(cell, int | float) else str(cell).replace("|", r"\|")


def mean_cell(values):
    """A geometric mean that says when it leaves values out."""
    mean, known = geometric_mean(values), sum(map(bool, values))
    return f"{show(mean)} ({known} of {len(values)})" if 0 < known < len(values) else mean


class Table:
    """Prints rows at once. A name that ends in a times sign marks ratios, which get a mean."""

    def __init__(self, *names):
        self.names, self.rows = names, []
        print()
        self._print(names)
        print("|---" * len(names) + "|")

    def _print(self, cells):
        print("|", " | ".join(map(show, cells)), "|", flush=True)

    def row(self, *cells, shown=None):
        self.rows.append(cells)
        self._print(shown or cells)

    def means(self):
        if len(self.rows) > 1:
            columns = list(zip(self.names, zip(*self.rows, strict=True), strict=True))[1:]
            means = (mean_cell(cells) if name.endswith("×") else "" for name, cells in columns)
            self._print(["Geometric mean", *means])
