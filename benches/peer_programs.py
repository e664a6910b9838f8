"""How to call other solvers, and what the time that each reports includes."""

import json
import re
import subprocess
import tempfile
from collections.abc import Callable, Container
from pathlib import Path
from typing import NamedTuple

from common import timed

PROGRAMS = {
    "tmda": "maristanyPedro/targetedMosp, with {} for the number of objectives",
    "boa": "boa, of jorgebaier/BOAstar",
    "ltmoa": "LTMOA* with AVX-512, of carlos-hu70/moavectorizated",
    "ahmadi": "roadhog, of nalek0/WCSPP_solving",
    "ch-build": "contraction, of HanZhang39/Bi-Objective-Contraction-Hierarchy",
    "ch-query": "ch_solver, of the same",
    "mohs": "mohs, of HanZhang39/MultiObjectiveSearch",
    "apex": "HanZhang39/A-pex",
    "pathwyse": "pathwyse/pathwyse",
    "cspy": "a Python that has cspy",
}


class Question(NamedTuple):
    """Nodes are numbered from 0. The budget lies `percent` of the way along the front's range."""

    start: int
    goal: int
    percent: int | None = None
    budget: int | None = None
    eps: float | None = None

    def from_one(self, start_flag="-s", goal_flag="-g"):
        return start_flag, self.start + 1, goal_flag, self.goal + 1


class Peer(NamedTuple):
    """`run(inputs, question, timeout)` gives its seconds, and a front's size or a least cost.

    A variant of our own takes a contest in place of both, and gives the front's costs.
    """

    name: str
    run: Callable
    with_heuristic: bool
    objectives: Container = (2,)
    threads: int = 1
    is_ours: bool = False


def _run(inputs, timeout, *command):
    options = {"capture_output": True, "text": True, "check": True, "timeout": timeout}
    return subprocess.run(list(map(str, command)), cwd=inputs.folder, **options).stdout


def _report(inputs, timeout, *command, output="result"):
    """Standard output, and the tab-separated rows that Zhang's programs append to a file."""
    (path := inputs.folder / output).parent.mkdir(exist_ok=True)
    path.unlink(missing_ok=True)
    printed = _run(inputs, timeout, *command, "-o", path.name)
    return printed, [line.split("\t") for line in path.read_text().splitlines()]


def targeted_mosp(program):
    """`program` has {} for the count of objectives."""

    def peer(name, algorithm):
        def run(inputs, question, timeout):
            path = str(program).replace("{}", str(inputs.objectives))
            fields = _run(inputs, timeout, path, inputs.dimacs(), *question[:2], algorithm)
            return float(fields.split(";")[7]), int(fields.split(";")[6])

        return Peer(name, run, False, range(2, 100))

    return [peer("T-MDA", "MDA"), peer("lazy NAMOA*dr", "NAMOA")]


def _boa_family(program):
    def run(inputs, question, timeout):
        query = question.start + 1, question.goal + 1, *[inputs.objectives][: inputs.objectives - 2]
        fields = re.split("[:;]", _run(inputs, timeout, program, inputs.plain(), *query))
        return float(fields[3]) / 1000, int(fields[2])

    return run


def boa(program):
    return [Peer("BOA*", _boa_family(program), True)]


def ltmoa(program):
    return [Peer("LTMOA*", _boa_family(program), True, (3, 4))]


def _ahmadi(program, name, algorithm, threads=1):
    def run(inputs, question, timeout):
        command = [program, "--alg", algorithm, "--input", inputs.xy(), "--zero", "--noheader"]
        command += question.from_one("--start", "--goal")
        if question.percent:
            command += "--constraint", question.percent
        if algorithm != "WC_A":  # which takes this option for the width of its buckets
            command += "--nruns", 2  # so that its caches are warm, as ours are
        rows = [line.split() for line in _run(inputs, timeout, *command).splitlines()]
        fields = min(rows, key=lambda fields: float(fields[-2]))
        return float(fields[-2]), int(fields[-4 if question.percent else -3])

    return Peer(name, run, True, threads=threads)


def ahmadi(program):
    return [_ahmadi(program, "enhanced BOA*", "BOA_enh"), _ahmadi(program, "BOBA*", "BOBA", 2)]


def ahmadi_budget(program):
    solvers = [("WC-A*", "WC_A"), ("WC-EBBA*", "WC_EBBA"), ("WC-BA*", "WC_BA", 2)]
    return [_ahmadi(program, *solver) for solver in solvers]


def ltmoa_r(program):
    def run(inputs, question, timeout):
        command = program, "-m", *inputs.dimacs_by_objective(), *question.from_one()
        fields = _report(inputs, timeout, *command, "-a", "LTMOAR", "-t", 10**6)[1][-1]
        return float(fields[-1]), int(fields[5])

    return [Peer("LTMOA*-R", run, False, range(3, 100))]


def wc_apex(program):
    def run(inputs, question, timeout):
        command = program, "-m", *inputs.dimacs_by_objective(), *question.from_one()
        options = "-a", "WCApex", "-e", 0, "--bound", question.percent
        fields = _report(inputs, timeout, *command, *options)[1][-1]
        return float(fields[-1]), int(fields[-3])

    return [Peer("WC-A*pex", run, False)]


def pathwyse(program):
    def run(inputs, question, timeout):
        inputs.file("pathwyse.set", lambda: "verbosity = 1\nmain_algorithm = PWAcyclic\n")
        query = "-o", question.start, "-d", question.goal, "-ub", question.budget
        printed = _run(inputs, timeout, program, inputs.pathwyse(), *query)
        seconds, cost = (re.findall(rf"{word}: (\S+)", printed)[-1] for word in ("time", "Obj"))
        return float(seconds), int(cost)

    return [Peer("PathWyse", run, True)]


def cspy(python):
    def run(inputs, question, timeout):
        script = Path(__file__).resolve().with_name("peer_cspy.py")
        query = *question[:2], question.budget
        seconds, cost = _run(inputs, timeout, python, script, inputs.simple(), *query).split()[-2:]
        return float(seconds), int(cost)

    return [Peer("cspy", run, True)]


def anytime_apex(program):
    """Its answer is the costs that it had when it ended its pass at the question's eps."""

    def run(inputs, question, timeout):
        command = program, "-m", *inputs.dimacs_by_objective(), *question.from_one()
        # It starts at 0.2. Halving, where its default is quartering, gives it a pass at 0.1.
        options = "-a", "AnytimeApexHybrid", "--param1", 2, "--verbal", 1
        # It runs on until its limit, so try a short one first. A limit of n stops it at n + 1 s.
        for limit in sorted({0, int(timeout)}):
            with tempfile.TemporaryDirectory() as log:
                more = "-t", limit, "--logsolutions", log
                printed = _report(inputs, 2 * limit + 20, *command, *options, *more)[0]
                found = [
                    json.loads(f"[{x}]") for x in next(Path(log).iterdir()).read_text().split()
                ]
            passes = re.findall(r"eps:(\S+).*?elapse time: (\S+)", printed, re.DOTALL)
            ends = [float(end) for eps, end in passes if float(eps) <= question.eps]
            end = ends[0] if ends else float(passes[-1][1])  # a last pass in time was exact
            if end < limit + 1:
                return end, [cost for _, cost, seconds in found if seconds <= end]
        raise subprocess.TimeoutExpired(program, timeout)

    return [Peer("anytime A*pex", run, False, range(2, 7))]


def apex(program):
    """The reference A*pex, with the merge rule that ours has."""

    def run(inputs, question, timeout):
        command = program, "-m", *inputs.dimacs_by_objective(), *question.from_one()
        options = "-e", question.eps, "-a", "Apex", "--merge", "MORE_SLACK", "-t", 10**6
        fields = _report(inputs, timeout, *command, *options, output="output/result")[1][-1]
        return float(fields[6]), int(fields[5])

    return [Peer("A*pex", run, False, range(2, 100))]


def build_hierarchy(program, inputs, timeout):
    """The seconds of Zhang's whole program, contracting the share that its README does."""
    command = program, "-m", *inputs.dimacs_by_objective(), "-o", "hierarchy.txt", "-l", 0.9995
    return timed(lambda: _run(inputs, timeout, *command))[0]


def query_hierarchy(program, inputs, questions, timeout):
    """Seconds, with the heuristic, and the front's size for each question, from one process."""
    pairs = "".join(f"{each.start + 1},{each.goal + 1}\n" for each in questions)
    (inputs.folder / "queries.txt").write_text(pairs)
    rows = _report(inputs, timeout, program, "-i", "hierarchy.txt", "-q", "queries.txt")[1]
    return [(float(fields[6]), int(fields[5])) for fields in rows]
