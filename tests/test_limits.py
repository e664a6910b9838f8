import signal
import subprocess
import sys
import time

import numpy as np
import pytest

import mosp_mvh as mosp
from mosp_mvh import _limits, generators
from mosp_mvh._base import cgroups

DIAMONDS, GOAL = generators.diamonds(40), 120
LIMITS = [{"time_limit": 0.5}, {"memory_limit": 8 << 20}]
posix = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's signals and rlimits")


def python(code, **options):
    prelude = "import mosp_mvh as mosp; graph = mosp.generators.diamonds(40)\n"
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-c", prelude + code], **pipes, **options)


@pytest.mark.parametrize("limit", LIMITS, ids=str)
@pytest.mark.parametrize("algorithm", mosp.ALGORITHMS)
def test_a_limit_returns_pareto_optimal_solutions(algorithm, limit):
    with pytest.warns(mosp.IncompleteFrontWarning, match=next(iter(limit))):
        front = mosp.solve(DIAMONDS, 0, GOAL, algorithm=algorithm, **limit)
    assert not front.complete
    assert len(front) > 0
    assert np.all(front.costs.sum(axis=1) == 2**40 - 1)
    assert len(front.paths[-1]) == 81


@pytest.mark.parametrize("megabytes", [1, 4, 16])
def test_auto_leaves_scarce_memory_to_the_search(megabytes):
    with pytest.warns(mosp.IncompleteFrontWarning):
        auto, plain = (
            mosp.solve(DIAMONDS, 0, GOAL, algorithm=name, memory_limit=megabytes << 20)
            for name in ("auto", "namoa-dr")
        )
    assert len(auto) > 0.9 * len(plain)


@pytest.mark.parametrize("limit", LIMITS, ids=str)
def test_a_limit_stops_heuristics_and_solve_from(limit):
    with pytest.raises(mosp.LimitError):
        mosp.apex_mvh(DIAMONDS, GOAL, 0, **limit)
    unreachable = {node: [] for node in range(GOAL)}
    with pytest.raises(mosp.LimitError):
        mosp.Heuristic.from_dict(DIAMONDS, GOAL, unreachable).make_consistent(**limit)
    with pytest.warns(mosp.IncompleteFrontWarning):
        assert not mosp.solve_from(DIAMONDS, 0, **limit)[3].complete


@posix
def test_the_process_survives_under_ulimit():
    child = python(
        "import resource\n"
        "used = int(open('/proc/self/statm').read().split()[0]) * resource.getpagesize()\n"
        "resource.setrlimit(resource.RLIMIT_AS, (used + (400 << 20),) * 2)\n"
        "print(mosp.solve(graph, 0, 120).stats.stopped_by)\n"
        "print([f.complete for f in mosp.solve_many(graph, [(0, 120), (3, 120)], workers=2)])"
    )
    assert child.communicate(timeout=120)[0] == "memory_limit\n[False, False]\n"


@posix
@pytest.mark.parametrize(
    "call",
    [
        "solve(graph, 0, 120)",
        "apex_mvh(graph, 120, 0)",
        "solve_many(graph, [(0, 120)] * 3, workers=2)",
    ],
)
def test_ctrl_c_leaves_the_graph_usable(call):
    child = python(
        f"try: print(flush=True); mosp.{call}\n"
        "except KeyboardInterrupt: print(len(mosp.solve(graph, 0, 9)))",
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    child.stdout.readline()
    time.sleep(0.3)
    child.send_signal(signal.SIGINT)
    assert child.communicate(timeout=60)[0] == "8\n"


def lay_out(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder / "self", folder


def test_cgroup_limits_of_both_versions_count_and_cached_files_do_not(tmp_path):
    files = {
        "self": "0::/job/step\n4:memory:/job\n",
        "job/memory.max": "1000",
        "job/memory.current": "400",
        "job/memory.stat": "inactive_file 100\nactive_file 50\nshmem 70\n",
        "job/step/memory.max": "max",
        "memory/job/memory.limit_in_bytes": "900",
        "memory/job/memory.usage_in_bytes": "400",
        "memory/job/memory.stat": "active_file 1\ntotal_active_file 20\ntotal_inactive_file 10\n",
    }
    assert list(_limits._cgroup_room(*lay_out(tmp_path, files))) == [750, 530]


@posix
@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({"self": "0::/a/b", "a/cpu.max": "250000 100000\n", "a/b/cpu.max": "max 100000\n"}, 3),
        ({"self": "0::/", "cpu.max": "10000 100000\n"}, 1),
        ({"self": "0::/", "cpu.max": "9900000 100000\n"}, 16),
        ({"self": "2:cpu:/", "cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100"}, 16),
        (
            {
                "self": "3:cpuset:/\n2:cpu,cpuacct:/docker/seen-from-the-host",
                "cpu,cpuacct/cpu.cfs_quota_us": "200000\n",
                "cpu,cpuacct/cpu.cfs_period_us": "100000\n",
            },
            2,
        ),
    ],
)
def test_a_cpu_quota_limits_the_cores(files, cores, tmp_path, monkeypatch):
    for name, path in zip(("MEMBERSHIP", "MOUNT"), lay_out(tmp_path, files), strict=True):
        monkeypatch.setattr(cgroups, name, path)
    monkeypatch.setattr(_limits, "_cpu_quota", _limits._cpu_quota.__wrapped__)
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(16))
    assert _limits.available_cores() == cores


def test_memory_is_shared_only_among_queries_that_exist(monkeypatch):
    monkeypatch.setattr(_limits, "_system_memory", lambda _: 64 << 20)
    assert mosp.solve_many(DIAMONDS, [(0, 48)], workers=64)[0].complete
    with pytest.warns(mosp.IncompleteFrontWarning):
        mosp.solve_many(DIAMONDS, [(0, 48)] * 64, workers=64)


def test_progress_goes_to_standard_error(capsys):
    with pytest.warns(mosp.IncompleteFrontWarning):
        mosp.solve(DIAMONDS, 0, GOAL, time_limit=1, progress=True)
    mosp.solve_many(DIAMONDS, [(0, 3), (0, 6)], progress=True)
    output, shown = capsys.readouterr()
    assert not output
    assert "solutions" in shown
    assert "2/2" in shown
