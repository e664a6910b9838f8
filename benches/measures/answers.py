"""Covers and a few routes, each judged by the exact front."""

import cover
import numpy as np
from bench import speed_up
from common import Table, ratio, show

_SLACK = 1e-9


def judge(bench, case, exact, result, asked=np.inf):
    """The true factor of `result`, which must be within what was asked and what it claims."""
    if exact.stopped:
        return None
    factor = cover.true_factor(result.costs, exact.costs)
    if result.eps is not None:
        fault = f"front.eps is {result.eps}, and the true factor {factor}"
        bench.check(factor <= result.eps + _SLACK, case, fault)
    if not result.stopped:
        worst = max(factor, result.eps or 0)
        bench.check(worst <= asked + _SLACK, case, f"the factor is {worst} for an eps of {asked}")
    return factor


def eps(bench):
    """eps under auto: time against the exact search, and routes against a greedy cover."""
    all_eps = bench.args.eps
    runs = {c: bench.race(c, {}, *({"eps": e} for e in all_eps)) for c in bench.cases("hard")}
    for i, asked in enumerate(all_eps, 1):
        names = "Exact, s", "Seconds", "Speed-up ×", "True factor", "front.eps"
        table = Table(f"Case, eps {asked}", *names, "Routes", "Greedy cover", "Routes over it ×")
        for case, results in runs.items():
            exact, result = results[0], results[i]
            times = exact.seconds, result.seconds, speed_up(exact, result)
            factors = judge(bench, case, exact, result, asked), result.eps
            greedy = None if exact.stopped else cover.greedy_cover(exact.costs, asked)
            excess = None if result.stopped else ratio(len(result), greedy)
            table.row(case, *times, *factors, len(result), greedy, excess)
        table.means()


def max_solutions(bench):
    """k routes: time against the exact search, and their factor against the best possible.

    The best is bracketed by proof, and the last column divides by the lower end.
    """
    k = bench.args.routes
    names = "Seconds", "Speed-up ×", "front.eps", "True factor", "Best possible"
    table = Table(f"Case, {k} routes", *names, "Over the best, at most ×")
    for case in bench.cases("hard"):
        exact, result = bench.race(case, {}, {"max_solutions": k})
        bench.check(len(result) <= k, case, f"there are {len(result)} routes")
        factor = judge(bench, case, exact, result)
        low, high = (None, None) if exact.stopped else cover.best_factor(exact.costs, k)
        best = low if low == high else f"{show(low)} to {show(high)}"
        times = result.seconds, speed_up(exact, result)
        table.row(case, *times, result.eps, factor, best, ratio(factor, low))
    table.means()
