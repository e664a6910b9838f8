"""Words for what a front lacks of what was asked for."""

import math

from ..front import ParetoFront
from ._request import Request


def refutation(node: object) -> str:
    return (
        "the heuristic is not admissible, so solutions may be missing: a path that was found "
        f"costs less from {node!r} to the goal than the heuristic allows"
    )


def shortfall(request: Request, front: ParetoFront) -> str | None:
    limit, caveat, gap = front.stats.stopped_by, front._caveat, front.stats.gap
    if limit is None and caveat is None:
        return None
    proven = f"within eps={front.eps:.3g}" if front.eps < math.inf else "to no proven factor"
    if caveat is not None and caveat.kind == "inadmissible":
        return refutation(caveat.node)
    if caveat is not None and limit is None:
        by_name = dict(zip(front.objectives, request.eps, strict=True))
        asked = f"eps={request.eps[0]:g}" if len(set(request.eps)) == 1 else f"eps={by_name}"
        if caveat.kind == "too few":
            return (
                f"max_solutions={request.max_solutions} is too few for {asked}: these routes cover "
                f"the front {proven}"
            )
        return (
            f"these routes cover the front {proven}. That they meet {asked} is not proven: to be "
            f"sure of it, leave out max_solutions={request.max_solutions}"
        )
    stopped = f"{limit} stopped the search after {len(front):,} solutions: the front is incomplete"
    if gap is not None:
        best = (
            f"the path may be {gap:.2%} above the least" if gap < math.inf else "nothing is proven"
        )
        return f"{stopped}, and {best}. Raise the limit, or allow an eps"
    if request.routing.alternatives:
        return f"{stopped}, and there may be better routes or more. Raise the limit"
    if request.routing.bottleneck:
        return f"{stopped}. Raise the limit, or skip levels of the bottleneck with eps"
    if request.anytime or request.max_solutions is not None:
        return f"{stopped}, and covers the exact one {proven}"
    return (
        f"{stopped}. Raise the limit, or ask for less: anytime=True covers the whole front in the "
        "time allowed, max_solutions=5 or eps=0.05 gives a few routes that stand for all, and "
        "minimize= with max_costs the best route within a budget"
    )
