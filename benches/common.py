"""What the benchmark programs share: lists of cases, side-by-side timing, and tables."""

import csv
import functools
import hashlib
import math
import time
from dataclasses import dataclass
from pathlib import Path

import mosp_mvh as mosp

read_graph = functools.lru_cache(maxsize=4)(mosp.read_graph)


@dataclass(frozen=True)
class Case:
    path: Path
    start: int
    goal: int
    digest: str | None = None
    kind: str | None = None

    @property
    def graph(self):
        return read_graph(self.path)

    def __str__(self):
        return f"{self.path.name.partition('.')[0]} {self.start} → {self.goal}"

    def solve(self, **options):
        return mosp.solve(self.graph, self.start, self.goal, **options)

    def check(self, front):
        text = "\n".join(" ".join(map(str, row)) for row in front.costs.tolist())
        if self.digest not in (None, "", hashlib.sha256(text.encode()).hexdigest()[:16]):
            raise SystemExit(f"{self}: {front.stats.algorithm} gave a wrong front")


def read_cases(path):
    """A CSV with graph, start and goal, and optionally digest and kind.

    A graph is a path from the CSV's folder, or NAME for graphs/NAME.gr.gz there.
    """

    def locate(name):
        beside = path.parent / name
        return beside if beside.is_file() else path.parent / "graphs" / f"{name}.gr.gz"

    with path.open(encoding="utf-8-sig") as file:
        return [
            Case(
                locate(r["graph"]), int(r["start"]), int(r["goal"]), r.get("digest"), r.get("kind")
            )
            for r in csv.DictReader(file)
        ]


def timed(function):
    began = time.perf_counter()
    result = function()
    return time.perf_counter() - began, result


def side_by_side(*functions, rounds=3):
    """The least seconds of each. They take turns, so that all meet the same noise."""
    times = [[timed(function)[0] for function in functions] for _ in range(rounds)]
    return [min(column) for column in zip(*times, strict=True)]


def geometric_mean(values):
    return math.exp(sum(map(math.log, values)) / len(values))


def row(*cells):
    """A row of a Markdown table."""
    shown = (f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells)
    print("|", " | ".join(shown), "|", flush=True)


def header(*names):
    print()
    row(*names)
    print("|---" * len(names) + "|")
