"""Runs versions and options on cases, and keeps the wrong answers that it meets."""

import dataclasses
import functools
import inspect
import sys
from typing import NamedTuple

import cases
import numpy as np
from common import ratio
from versions import Version, WorkerError, build
from worker import digest


@dataclasses.dataclass
class Result:
    seconds: float | None  # None when it was stopped
    peak: float | None
    rows: list
    stopped: bool
    eps: float | None

    @functools.cached_property
    def costs(self):
        return np.array(self.rows)

    def __len__(self):
        return len(self.rows)


def speed_up(slow, fast):
    return ratio(slow.seconds, fast.seconds)


class Variant(NamedTuple):
    """A version of this package, and the options that it adds to every query."""

    name: str
    version: Version
    options: dict


class Bench:
    """`ours` is the present version, and `variants` are those that the command line names."""

    def __init__(self, args):
        self.args, self.ours, self.faults = args, Version(), []
        pythons = {commit: build(commit, args.cache) for commit in args.against}
        pythons |= {python: python for python in args.against_python}
        self.variants = [
            *(Variant(name, Version(python), {}) for name, python in pythons.items()),
            *(Variant(f"{name}={it}", self.ours, {name: it}) for name, it in args.option),
            *(Variant(tuning, self.ours, {"tuning": tuning}) for tuning in args.tuning),
        ]

    def close(self):
        for version in [self.ours, *(variant.version for variant in self.variants)]:
            version.close()

    def perform(self, tasks):
        """Runs the tasks that the command line names. One that fails does not stop the others."""
        for name in self.args.tasks:
            print(f"\n### {name}\n\n{inspect.getdoc(tasks[name])}", flush=True)
            try:
                tasks[name](self)
            except WorkerError as error:
                self.check(False, name, error)
        if self.faults:
            sys.exit(f"Wrong answers or failures: {len(self.faults)}. The first: {self.faults[0]}")

    def suites(self, *names):
        return cases.chosen(self.args, *names)

    def cases(self, *names):
        return [case for suite in self.suites(*names) for case in suite]

    def check(self, holds, case, fault):
        if not holds:
            self.faults.append(f"{case}: {fault}")
            print(f"WRONG: {self.faults[-1]}", file=sys.stderr)

    def check_same(self, case, *results):
        digests = {digest(result.rows) for result in results if not result.stopped}
        self.check(len(digests | {case.digest} - {None}) <= 1, case, "the fronts differ")

    def run(self, case, version=None, **options):
        options = {"time_limit": self.args.timeout} | options
        reply = (version or self.ours)("solve", case.source, case.start, case.goal, **options)
        return Result(**reply | ({"seconds": None} if reply["stopped"] else {}))

    def race(self, case, *entrants):
        """Each of these options runs in turn. Gives their quickest results."""
        best = [self.run(case, **options) for options in entrants]
        for _ in range(self.args.rounds - 1):
            for options, result in zip(entrants, best, strict=True):
                if not result.stopped:
                    again = self.run(case, **options).seconds or np.inf
                    result.seconds = min(result.seconds, again)
        return best
