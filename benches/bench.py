"""Races versions and options on cases, and keeps the wrong answers that it meets."""

import dataclasses
import functools
import inspect
import sys

import cases
import numpy as np
from common import ratio
from versions import Version, WorkerError
from worker import digest


class Lacking(Exception):
    """The present version cannot run a measure."""


@dataclasses.dataclass
class Result:
    seconds: float | None  # None when it was stopped
    peak: float | None
    rows: list
    stopped: bool
    eps: float | None
    counters: list

    @functools.cached_property
    def costs(self):
        return np.array(self.rows)

    def __len__(self):
        return len(self.rows)


def speed_up(slow, fast):
    return ratio(slow.seconds, fast.seconds)


class Bench:
    """`new` is the present version, and `old` the one to compare with: by default, the same."""

    def __init__(self, args, python=None):
        self.args, self.new, self.old = args, Version(), Version(python)
        self.faults, self._exact = [], {}

    def close(self):
        self.new.close()
        self.old.close()

    def perform(self, tasks):
        """Runs the tasks that the command line names. One that fails does not stop the others."""
        for name in self.args.tasks:
            print(f"\n### {name}\n\n{inspect.getdoc(tasks[name])}", flush=True)
            try:
                tasks[name](self)
            except Lacking as feature:
                print(f"\nSkipped: this version has no {feature}.")
            except WorkerError as error:
                self.check(False, name, error)
        if self.faults:
            sys.exit(f"Wrong answers or failures: {len(self.faults)}. The first: {self.faults[0]}")

    def suites(self, *names):
        return cases.chosen(self.args, *names)

    def cases(self, *names):
        return [case for suite in self.suites(*names) for case in suite]

    def has(self, feature):
        return feature in self.new("features")

    def need(self, feature):
        if not self.has(feature):
            raise Lacking(feature)

    def check(self, holds, case, fault):
        if not holds:
            self.faults.append(f"{case}: {fault}")
            print(f"WRONG: {self.faults[-1]}", file=sys.stderr)

    def check_same(self, case, *results):
        digests = {digest(result.rows) for result in results if not result.stopped}
        self.check(len(digests | {case.digest} - {None}) <= 1, case, "the fronts differ")

    def run(self, group, version, **options):
        """A result for each of `group`, which are cases on one graph."""
        queries = [(case.start, case.goal) for case in group]
        options = {"time_limit": self.args.timeout} | options
        replies = version("solve", group[0].source, queries, **options)
        return [Result(**r | ({"seconds": None} if r["stopped"] else {})) for r in replies]

    def race_all(self, group, *entrants, weigh=False):
        """Each (version, options) runs the group in turn. Gives their quickest results, by case."""
        best = [self.run(group, version, weigh=weigh, **options) for version, options in entrants]
        for _ in range(self.args.rounds - 1):
            for (version, options), results in zip(entrants, best, strict=True):
                live = [i for i, result in enumerate(results) if not result.stopped]
                again = self.run([group[i] for i in live], version, **options) if live else []
                for i, result in zip(live, again, strict=True):
                    results[i].seconds = min(results[i].seconds, result.seconds or np.inf)
        return list(zip(*best, strict=True))

    def race(self, case, *entrants, weigh=False):
        return self.race_all([case], *entrants, weigh=weigh)[0] if entrants else ()

    def against_exact(self, case, *options):
        """The old exact search, which runs for the first measure that asks, then the new ones."""
        entrants = [(self.new, each) for each in options]
        if case in self._exact:
            return self._exact[case], *self.race(case, *entrants, weigh=True)
        results = self.race(case, (self.old, {}), *entrants, weigh=True)
        self._exact[case] = results[0]
        self.check_same(case, results[0])
        return results
