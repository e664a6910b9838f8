"""Exact searches: speed, memory, threads, counters and floats."""

import math

from bench import speed_up
from common import Table, ratio

_NAMED = {
    "namoa-dr": None,
    "l-namoa-dr-mvh": None,
    "namoa-dr-mvh": None,
    "namoa": None,
    "apex": 0.05,
}


def exact(bench):
    """Time and peak memory of the exact search on one thread, old against new."""
    for suite in bench.suites("speed", "roadmap", "hard"):
        table = Table(
            "Case", "Solutions", "Old, s", "New, s", "Speed-up ×", "Old MB", "New MB", "Memory ×"
        )
        for case in suite:
            old, new = bench.against_exact(case, {})
            bench.check_same(case, old, new)
            peaks = [None if r.peak is None else round(r.peak) for r in (old, new)]
            times = old.seconds, new.seconds, speed_up(old, new)
            table.row(case, len(new), *times, *peaks, ratio(new.peak, old.peak))
        table.means()


def counters(bench):
    """Whether the named algorithms count what they did in the old version."""
    table, cases = (
        Table("Algorithm", "Cases compared", "With the same counters"),
        bench.cases("quick"),
    )
    for name, eps in _NAMED.items():
        same = []
        for case in cases:
            old, new = (
                bench.run([case], version, algorithm=name, eps=eps)[0]
                for version in (bench.old, bench.new)
            )
            if not (old.stopped or new.stopped):
                same.append((old.counters, old.rows) == (new.counters, new.rows))
                bench.check(same[-1], case, f"{name} differs: {old.counters}, {new.counters}")
        table.row(name, len(same), sum(same))


def _pairs(bench, suite, **options):
    """The new version with the first options, against itself with the second."""
    table = Table("Case", "Solutions", *(f"{name}, s" for name in options), "Speed-up ×")
    for case in bench.cases(suite):
        slow, fast = bench.race(case, *((bench.new, each) for each in options.values()))
        bench.check_same(case, slow, fast)
        table.row(case, len(fast), slow.seconds, fast.seconds, speed_up(slow, fast))
    table.means()


def auto(bench):
    """auto against namoa-dr, on one thread."""
    _pairs(bench, "speed", **{"namoa-dr": {"algorithm": "namoa-dr"}, "auto": {}})


def threads(bench):
    """Several workers against one."""
    bench.need("workers")
    many = bench.args.workers
    _pairs(bench, "hard", **{"1 worker": {}, f"{many} workers": {"workers": many}})


def floats(bench):
    """Integer costs times π, against the integers. The front should be the same."""
    table = Table("Case", "Solutions", "With floats", "Time ×", "Expansions ×")
    for case in bench.cases("speed"):
        twins = case, case._replace(source=case.source._replace(scale=math.pi))
        rounds = [[bench.run([c], bench.new)[0] for c in twins] for _ in range(bench.args.rounds)]
        whole, scaled = (
            min(results, key=lambda result: result.seconds or math.inf)
            for results in zip(*rounds, strict=True)
        )
        more = ratio(scaled.counters[0], whole.counters[0])
        table.row(case, len(whole), len(scaled), speed_up(scaled, whole), more)
    table.means()
