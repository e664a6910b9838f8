"""Batches on a Dask cluster that changes under them, and batches that are abandoned."""

import json
import multiprocessing
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing

import pytest
from distributed import Client, LocalCluster

import mosp_mvh as mosp
from mosp_mvh import generators
from mosp_mvh.batch import as_completed
from mosp_mvh.search import Request

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs signals")

DIAMONDS = generators.diamonds(40)
QUICK, ENDLESS = (0, 9), (0, 120)
# It keeps every label and finds each slowly, so it runs for hours in little memory.
SLOW = {"algorithm": "namoa"}


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)


@pytest.fixture
def cluster():
    options = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **options) as cluster:
        yield cluster


def busy(cluster):
    return sum(len(worker.state.executing) for worker in list(cluster.workers.values()))


@pytest.fixture
def spawn():
    children = []

    def start(*arguments, stderr=subprocess.DEVNULL):
        child = subprocess.Popen(
            [sys.executable, "-m", *arguments],
            stderr=stderr,
            text=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        children.append(child)
        return child

    yield start
    for child in children:
        child.kill()
        child.wait()


@pytest.fixture
def command(spawn, tmp_path, write):
    mosp.write_dimacs(DIAMONDS, tmp_path / "g.gr")
    files = [tmp_path / "g.gr", "--queries", write("0 9\n0 120\n"), "--output", tmp_path / "out"]
    batch = ["mosp_mvh", "batch", *files, "--algorithm", "namoa", "--workers", "1", "--scheduler"]
    return lambda address: spawn(*batch, address, stderr=subprocess.PIPE)


def test_workers_that_join_late_are_used_and_an_abandoned_batch_stops(cluster):
    queries = [(0, 120 - 3 * i) for i in range(6)]
    with Client(cluster) as client:

        def watch():
            try:
                wait_for(lambda: cluster.scheduler.n_tasks >= 3 and busy(cluster))
                cluster.scale(3)
                wait_for(lambda: busy(cluster) == 3)
                seen.append(3)
            finally:
                signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

        seen, handler = [], signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Thread(target=watch, daemon=True).start()
        with pytest.raises(KeyboardInterrupt):
            mosp.solve_many(DIAMONDS, queries, executor=client, **SLOW)
        signal.signal(signal.SIGINT, handler)
        assert seen == [3]
        wait_for(lambda: busy(cluster) == 0)
        assert len(mosp.solve_many(DIAMONDS, [QUICK], executor=client)[0]) == 8


def test_ctrl_c_on_the_command_stops_the_searches(cluster, command):
    child = command(cluster.scheduler_address)
    wait_for(lambda: cluster.scheduler.n_tasks >= 3 and busy(cluster))
    child.send_signal(signal.SIGINT)
    assert (child.communicate(timeout=60)[1], child.returncode) == ("mosp-mvh: interrupted\n", 130)
    wait_for(lambda: busy(cluster) == 0)


def test_a_lost_scheduler_gives_one_message_and_keeps_the_output(spawn, command, tmp_path):
    file, output = tmp_path / "scheduler.json", tmp_path / "out"
    where = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"]
    scheduler = spawn("dask", "scheduler", *where, "--port", "0", "--scheduler-file", file)
    spawn("dask", "worker", *where, "--no-nanny", "--scheduler-file", file)
    wait_for(lambda: file.exists() and file.read_text().endswith("}"))
    child = command(json.loads(file.read_text())["address"])
    wait_for(lambda: output.exists() and output.stat().st_size)
    scheduler.kill()
    (message,) = child.communicate(timeout=90)[1].splitlines()
    assert (child.returncode, "was lost" in message, "--resume" in message) == (2, True, True)
    assert json.loads(output.read_text())["query"] == 0


def test_an_abandoned_batch_frees_the_processes():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
        request = Request.check(DIAMONDS, time_limit=100, **SLOW)
        with closing(as_completed(request, {0: QUICK, 1: ENDLESS}, None, executor, False)) as done:
            assert next(done)[0] == 0
        assert executor.submit(abs, -1).result(timeout=60) == 1
