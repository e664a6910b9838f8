"""A few routes, any time, or one within a budget: each judged by the old version's exact front."""

import cover
import numpy as np
from bench import speed_up
from common import Table, ratio, show

ANYTIME_EPS = 0.1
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
    """eps under auto: time against the old exact search, and routes against a greedy cover."""
    all_eps = bench.args.eps
    runs = {c: bench.against_exact(c, *({"eps": e} for e in all_eps)) for c in bench.cases("hard")}
    for i, asked in enumerate(all_eps, 1):
        names = "Old exact, s", "Seconds", "Speed-up ×", "True factor", "front.eps"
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
    """k routes: time against the old exact search, and their factor against the best possible.

    The best is bracketed by proof, and the last column divides by the lower end.
    """
    bench.need("max_solutions")
    k = bench.args.routes
    names = "Seconds", "Speed-up ×", "front.eps", "True factor", "Best possible"
    table = Table(f"Case, {k} routes", *names, "Over the best, at most ×")
    for case in bench.cases("hard"):
        exact, result = bench.against_exact(case, {"max_solutions": k})
        bench.check(len(result) <= k, case, f"there are {len(result)} routes")
        factor = judge(bench, case, exact, result)
        low, high = (None, None) if exact.stopped else cover.best_factor(exact.costs, k)
        best = low if low == high else f"{show(low)} to {show(high)}"
        times = result.seconds, speed_up(exact, result)
        table.row(case, *times, result.eps, factor, best, ratio(factor, low))
    table.means()


def anytime(bench):
    """The time to a proven 0.1, and what is proven in a fifth of the old exact search's time."""
    bench.need("anytime")
    names = "Seconds to 0.1", "Speed-up ×", "front.eps in a fifth", "Its true factor"
    table = Table("Case", "Old exact, s", *names)
    for case in bench.cases("hard"):
        exact, result = bench.against_exact(case, {"anytime": True, "eps": ANYTIME_EPS})
        judge(bench, case, exact, result, ANYTIME_EPS)
        fifth = (exact.seconds or bench.args.timeout) / 5
        (cut,) = bench.run([case], bench.new, anytime=True, time_limit=fifth)
        times = exact.seconds, result.seconds, speed_up(exact, result)
        table.row(case, *times, cut.eps, judge(bench, case, exact, cut))
    table.means()


def half_budgets(costs):
    """Bounds on all objectives but the first, at the least common rank that leaves half a front."""
    others = costs[:, 1:]
    ranked = np.sort(others, axis=0)
    ranks = [np.searchsorted(*pair) for pair in zip(ranked.T, others.T, strict=True)]
    rank = np.sort(np.max(ranks, axis=0))[(len(costs) - 1) // 2]
    return [None, *ranked[rank].tolist()]


def budget(bench):
    """minimize, with budgets that leave half the front, against the old front within them."""
    bench.need("minimize")
    table = Table("Case", "Solutions", "Within budget", "Old, s", "minimize, s", "Speed-up ×")
    for case in bench.cases("hard"):
        (exact,) = bench.against_exact(case)
        if exact.stopped or not len(exact) or exact.costs.shape[1] < 2:
            table.row(case, *[None] * 5)
            continue
        bounded = {"max_costs": half_budgets(exact.costs)}
        first = [1] + [0] * (exact.costs.shape[1] - 1)
        old, new = bench.race(
            case, (bench.old, bounded), (bench.new, bounded | {"minimize": first})
        )
        within = exact.costs[(exact.costs[:, 1:] <= bounded["max_costs"][1:]).all(axis=1)]
        right = new.stopped or new.rows == within[:1].tolist()
        bench.check(right, case, f"minimize gave {new.rows}, not {within[0]}")
        table.row(case, len(exact), len(within), old.seconds, new.seconds, speed_up(old, new))
    table.means()
