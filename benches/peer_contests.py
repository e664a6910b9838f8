"""Has our whole solve() calls and the peers take turns, and divides their times by ours."""

import math
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass, field

from cases import Case
from common import Table, geometric_mean, mean_cell, ratio, show
from peer_programs import Peer, Question
from versions import WorkerError

# A crash, a timeout, or output that is not an answer.
FAILURES = subprocess.SubprocessError, OSError, ValueError, IndexError, StopIteration, WorkerError
_PATIENCE = 2  # a peer that times out this often on a graph is given no more of it


@dataclass
class Contest:
    """One query: our options, the peers' question, the check of their answer, and least times."""

    case: Case
    options: dict
    question: Question
    is_right: Callable
    ours: float = math.inf
    seconds: dict = field(default_factory=dict)
    answers: dict = field(default_factory=dict)

    def record(self, name, seconds, answer):
        if self.is_right(answer):
            self.seconds[name] = min(self.seconds.get(name, math.inf), seconds)
            self.answers[name] = answer
        else:
            remark(self.case, name, f"gave a wrong answer: {str(answer)[:40]}")

    def over_ours(self, *names):
        """The time of the fastest of these peers, over ours."""
        return ratio(min((self.seconds.get(n, math.inf) for n in names), default=None), self.ours)


def remark(case, name, what):
    print(f"{case}: {name} {what}", file=sys.stderr)


def as_peer(bench, variant):
    def run(contest, timeout):
        options = contest.options | variant.options | {"time_limit": timeout}
        result = bench.run(contest.case, variant.version, **options)
        if result.stopped:
            raise subprocess.TimeoutExpired(variant.name, timeout)
        fault = f"the answer of {variant.name} differs"
        bench.check(contest.is_right(result.rows), contest.case, fault)
        return result.seconds, result.rows

    return Peer(variant.name, run, True, range(100), variant.options.get("workers", 1), True)


def time_ours(bench, contests):
    for contest in contests:
        seconds = bench.run(contest.case, **contest.options).seconds
        contest.ours = min(contest.ours, seconds or math.inf)


def _time_peer(peer, inputs, contests, timeout, first, cut, rivals):
    timeouts = 0
    for contest in contests:
        best = min((contest.seconds.get(name, math.inf) for name in rivals), default=math.inf)
        # Only a first round is spent on a peer that failed, or that is slow and far behind.
        hopeless = math.inf if peer.is_ours else max(2 * best, 0.2)
        if not first and contest.seconds.get(peer.name, math.inf) >= hopeless:
            continue
        limit = min(timeout, 3 * best + 1) if cut and not peer.is_ours else timeout
        asked = [contest] if peer.is_ours else [inputs, contest.question]
        try:
            contest.record(peer.name, *peer.run(*asked, limit))
        except subprocess.TimeoutExpired:
            remark(contest.case, peer.name, f"was cut off at {limit:.3g} s")
            if (timeouts := timeouts + 1) == _PATIENCE:
                return
        except FAILURES as error:
            remark(contest.case, peer.name, f"failed: {error}")


def applies(peer, inputs):
    return inputs.objectives in peer.objectives and (peer.is_ours or inputs.usable)


def hold(bench, inputs, contests, peers, cut=False):
    """`cut` stops another solver once it is far behind a third."""
    rivals = [peer.name for peer in peers if not peer.is_ours]
    for number in range(bench.args.rounds):
        time_ours(bench, contests)
        for peer in peers:
            if applies(peer, inputs):
                _time_peer(peer, inputs, contests, bench.args.timeout, number == 0, cut, rivals)


def _with_least(ratios):
    known = list(filter(None, ratios))
    return show(mean_cell(ratios)) + (f", least {show(min(known))}" if len(known) > 1 else "")


class Standings(Table):
    """A row for each list of contests, by geometric means, with the least ratio beside each.

    The last column is the headline: the fastest other solver on one thread, and with `whole`, the
    fastest whose time includes its heuristic.
    """

    def __init__(self, peers, whole=False):
        print()
        for peer in peers:
            heuristic = "includes" if peer.with_heuristic else "leaves out"
            threads = "one thread" if peer.threads == 1 else f"{peer.threads} threads"
            print(f"- {peer.name}: {threads}; its time {heuristic} its heuristic.")
        self.columns = [[peer.name] for peer in peers]
        names = [f"{peer.name} ×" for peer in peers]
        if len(others := [peer for peer in peers if not peer.is_ours]) > 1:
            alike = [p.name for p in others if p.threads == 1 and (p.with_heuristic or not whole)]
            self.columns.append(alike)
            names.append(f"Fastest {'whole solve ' * whole}on one thread ×")
        super().__init__("Queries", "Ours, ms", *names)

    def add(self, contests):
        case = contests[0].case
        name = str(case) if len(contests) == 1 else f"{len(contests)} on {case.name}"
        ours = geometric_mean(ratio(1000 * contest.ours, 1) for contest in contests)
        ratios = [[contest.over_ours(*names) for contest in contests] for names in self.columns]
        shown = name, ours, *map(_with_least, ratios)
        self.row(name, ours, *map(geometric_mean, ratios), shown=shown)
