import multiprocessing
import os
import pickle
import signal
import sys
import threading
import time
from collections import namedtuple
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from distributed import Client, LocalCluster

import mosp_mvh as mosp
from mosp_mvh import _pools, generators
from support import check_paths, rows

GRAPH = generators.netmaker(1000)
QUERIES = [(start, 500) for start in range(0, 960, 12)] + [(3, 7), (9, 9), (4, 7), (8, 600), (3, 7)]
EXPECTED = [rows(mosp.solve(GRAPH, *query, algorithm="namoa-dr")) for query in QUERIES]


@pytest.mark.parametrize("algorithm", mosp.ALGORITHMS)
def test_threads_give_the_fronts_in_order(algorithm):
    fronts = mosp.solve_many(GRAPH, iter(QUERIES), workers=3, algorithm=algorithm)
    assert list(map(rows, fronts)) == EXPECTED
    check_paths(GRAPH, fronts[-2])


def test_many_queries_to_one_goal_share_an_mvh_and_few_the_ideal_point():
    fronts = mosp.solve_many(GRAPH, [(start, 500) for start in range(400)] + [(3, 7), (4, 7)])
    ((algorithm, size),) = {(f.stats.algorithm, f.stats.heuristic_size) for f in fronts[:400]}
    assert (algorithm, size > 2000) == ("l-namoa-dr-mvh", True)
    assert fronts[-1].stats.heuristic_size == 1000


def test_all_nodes_are_checked_before_any_work():
    with pytest.raises(mosp.UnknownNodeError, match="query 1: goal -1"):
        mosp.solve_many(generators.diamonds(40), [(0, 120), (0, -1)])
    with pytest.raises(mosp.InputError, match="query 0 must be a pair"):
        mosp.solve_many(GRAPH, [0, 1])
    assert mosp.solve_many(GRAPH, []) == []


GOAL_FIRST = {"goal": [7], "start": [3]}


@pytest.mark.parametrize(
    "queries",
    [
        GOAL_FIRST,
        pd.DataFrame(GOAL_FIRST),
        pl.DataFrame(GOAL_FIRST),
        pa.table(GOAL_FIRST),
        pd.DataFrame(GOAL_FIRST).to_records(index=False),
        pd.DataFrame(GOAL_FIRST).to_dict("records"),
        list(pd.DataFrame(GOAL_FIRST).itertuples()),
        [pd.Series({"to": 7, "from": 3})],
        [namedtuple("Trip", "destination origin")(7, 3)],
        pd.DataFrame({"demand": [0.5], "Target": [7], "Source": [3]}),
        pd.DataFrame({"dropOffTo": [7], "pickUpFrom": [3]}),
        pd.DataFrame({"goal": [7], "depot": [3]}),
        pd.DataFrame({"a": [3], "b": [7]}),
        pd.DataFrame([[3, 7]]),
        np.array([[3, 7]]),
        {(3, 7): "demand"},
    ],
)
def test_queries_are_read_by_their_names(queries):
    assert [(front.start, front.goal) for front in mosp.solve_many(GRAPH, queries)] == [(3, 7)]


@pytest.mark.parametrize("queries", [[{"a": 3, "b": 7}], [{3, 7}], pd.DataFrame([[1, 3, 7]])])
def test_queries_with_no_clear_start_are_refused(queries):
    with pytest.raises(mosp.InputError, match="must be a pair"):
        mosp.solve_many(GRAPH, queries)


def test_one_querys_limit_does_not_affect_the_others():
    queries = [(0, 9), (0, 120), (111, 120)]
    with pytest.warns(mosp.IncompleteFrontWarning, match="1 of 3"):
        fronts = mosp.solve_many(generators.diamonds(40), queries, memory_limit=10 << 20)
    assert [front.complete for front in fronts] == [True, False, True]
    assert len(fronts[0]) == len(fronts[2]) == 8


def test_thread_and_process_executors():
    spawn = multiprocessing.get_context("spawn")
    for executor in (ThreadPoolExecutor(2), ProcessPoolExecutor(2, spawn)):
        with executor:
            fronts = mosp.solve_many(GRAPH, QUERIES, executor=executor)
            assert executor.submit(abs, -1).result() == 1
        assert list(map(rows, fronts)) == EXPECTED
        check_paths(GRAPH, fronts[0])


@pytest.mark.parametrize("other_machine", [False, True])
def test_the_graph_is_not_sent_with_each_query(monkeypatch, other_machine):
    sent = []

    class Recording(Executor):
        def submit(self, *call):
            sent.append(pickle.dumps(call))
            function, *arguments = pickle.loads(sent[-1])
            future = Future()
            with monkeypatch.context() as patch:
                if other_machine:
                    patch.setattr(_pools, "Path", lambda _: Path("absent"))
                try:
                    result = function(*arguments)
                except Exception as error:
                    future.set_exception(error)
                else:
                    future.set_result(result)
            return future

    _pools._UNPACKED.clear()
    fronts = mosp.solve_many(GRAPH, [(0, goal) for goal in range(20)], executor=Recording())
    assert len(fronts) == 20
    assert sum(len(call) > 10_000 for call in sent) == other_machine


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGKILL")
def test_a_cluster_that_loses_a_worker_gives_the_same_fronts(cli, write, tmp_path):
    queries = [(start, goal) for goal in range(0, 1000, 25) for start in range(0, 1000, 200)]
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        victim, killed = next(iter(client.run(os.getpid).values())), []

        def kill_part_way():
            while cluster.scheduler.n_tasks < 40:
                time.sleep(0.005)
            os.kill(victim, signal.SIGKILL)
            killed.append(cluster.scheduler.n_tasks)

        threading.Thread(target=kill_part_way, daemon=True).start()
        fronts = mosp.solve_many(GRAPH, queries, executor=client)
        assert killed[0] < len(queries)

        mosp.write_dimacs(GRAPH, tmp_path / "g.gr")
        files = [tmp_path / "g.gr", "--queries", write("0 5\n1 5\n"), "--output", tmp_path / "out"]
        assert cli("batch", *files, "--scheduler", cluster.scheduler_address)[0] == 0
    assert list(map(rows, fronts)) == list(map(rows, mosp.solve_many(GRAPH, queries)))
    assert len((tmp_path / "out").read_text().splitlines()) == 2


TOLLS = mosp.Graph([0, 0, 0], [3, 3, 3], {"a": [1, 2, 3], "b": [9, 5, 1]})
BUDGETS = [{"start": 0, "goal": 3, "max_costs": it} for it in ({"a": 2}, None, [1, None])]


@pytest.mark.parametrize("holder", [list, pd.DataFrame, lambda it: pd.DataFrame(it).itertuples()])
def test_a_query_has_its_own_options(holder):
    fronts = mosp.solve_many(TOLLS, holder(BUDGETS), minimize="b")
    assert list(map(rows, fronts)) == [[(2, 5)], [(3, 1)], [(1, 9)]]


def test_own_options_replace_those_of_the_batch_in_other_processes_too():
    table = pd.DataFrame({"start": 0, "goal": 3, "max_solutions": [1, None, 3], "demand": 7})
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        fronts = mosp.solve_many(TOLLS, table, max_solutions=2, executor=pool)
    assert list(map(len, fronts)) == [1, 2, 3]


def test_an_option_that_is_not_understood_is_never_dropped_in_silence():
    with pytest.raises(mosp.InputError, match="query 1 has the unknown key 'budget'"):
        mosp.solve_many(TOLLS, [(0, 3), {"start": 0, "goal": 3, "budget": 2}])
    with pytest.raises(mosp.InputError, match="query 0: max_costs"):
        mosp.solve_many(TOLLS, [{"start": 0, "goal": 3, "max_costs": {"c": 2}}])
    with pytest.warns(mosp.InputWarning, match="did you mean 'max_costs'"):
        mosp.solve_many(TOLLS, pd.DataFrame({"start": [0], "goal": [3], "max_cost": [2]}))


def test_a_dict_by_pair_may_hold_options():
    assert rows(mosp.solve_many(TOLLS, {(0, 3): {"max_costs": {"a": 1}}})[0]) == [(1, 9)]
