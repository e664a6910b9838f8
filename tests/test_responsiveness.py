"""Every long call keeps asking whether it may go on, and none aborts for lack of memory.

Limits and Ctrl-C are looked at in the same place, so a loop that hears the one obeys the other.
Silence is counted in the processor time of this thread, which other load does not stretch.
"""

import contextlib
import signal
import subprocess
import sys
import time
import warnings
from functools import partial

import numpy as np
import pytest

import mosp_mvh as mosp
from mosp_mvh import generators
from support import check_paths

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs timers and RLIMIT_AS")

# In seconds. Signals are handled every 0.1, and a loop that ignores them takes several here.
LONGEST_SILENCE, ENOUGH = 1.0, 1.5


def chain(costs, **options):
    return mosp.Graph(np.arange(len(costs)), np.arange(len(costs)) + 1, costs, **options)


def star(leaves, hubs=1):
    spokes = np.repeat(np.arange(hubs), leaves), np.tile(np.arange(leaves) + hubs, hubs)
    costs = np.random.default_rng(0).integers(1, 100, (hubs * leaves, 2))
    return mosp.Graph(*spokes, costs, directed=False)


def bundles(count):
    """Two runs of parallel edges, none of which dominates another."""
    costs = np.column_stack([np.arange(count), count - np.arange(count)]) + 1
    tails = np.repeat([0, 1], count)
    return mosp.Graph(tails, tails + 1, np.vstack([costs, costs * count]))


def diamonds_and_road(count, free):
    tails, heads, costs = generators.diamonds(count).to_arrays()
    road, tolls = 3 * count + np.arange(5000), np.ones((5000, costs.shape[1]), int)
    tolls[free] = 0
    return mosp.Graph([*tails, *road], [*heads, *road + 1], np.vstack([costs, tolls]))


def long_front(objectives, count=100_000):
    costs = (np.random.default_rng(0).dirichlet([1] * objectives, count) * 1e9).astype(int) + 10**7
    costs[:, -1] += 2 * 10**9 - costs.sum(axis=1)
    return mosp.solve(mosp.Graph([0] * count, [1] * count, costs), 0, 1)


def terrain(side):
    heights = np.random.default_rng(0).normal(size=(side, side)).cumsum(0).cumsum(1)
    return mosp.from_raster(elevation=heights / 9, cell_size=30)


def on_diamonds(**options):
    return partial(mosp.solve, generators.diamonds(40), 0, 120, time_limit=0.4, **options)


def past_a_road(free):
    prepared = mosp.prepare(diamonds_and_road(18, free))
    return partial(mosp.solve, prepared, 0, 5054, time_limit=0.5)


CALLS = {
    "a cover of every cell": lambda: partial(
        mosp.solve_from, terrain(700), (9, 9), eps=0.05, time_limit=1
    ),
    "every cell, with noise": lambda: partial(mosp.solve_from, terrain(700), (9, 9), time_limit=1),
    "one free edge": lambda: past_a_road(7),
    "a free road": lambda: past_a_road(slice(None)),
    "selecting of two": lambda: partial(long_front(2).select, 100),
    "selecting of four": lambda: partial(long_front(4, 40_000).select, 3000),
    "a few of a stopped front": lambda: on_diamonds(algorithm="namoa-dr", max_solutions=100),
    "a fine cover": lambda: on_diamonds(eps=1e-9, max_solutions=30),
    "levels of a bottleneck": lambda: partial(mosp.solve, bundles(20_000), 0, 2, bottleneck="c2"),
    "alternatives": lambda: partial(mosp.solve, terrain(900), (9, 9), (880, 880), alternatives=500),
    "bends and a via point": lambda: partial(
        mosp.solve,
        terrain(700).with_turns(by_angle={"bends": np.abs}),
        (9, 9),
        (9, 600),
        via=[(600, 9)],
    ),
    "a matrix": lambda: partial(
        mosp.cost_matrix, mosp.prepare(generators.road(3000)), range(3000), range(3000), workers=1
    ),
    "compacting": lambda: partial(mosp.apex_mvh(generators.diamonds(18), 54, 0).compact, 10**5),
    "a star": lambda: partial(mosp.prepare, star(200_000)),
    "two hubs": lambda: partial(mosp.prepare, star(60_000, 2)),
    "parallel edges": lambda: partial(mosp.prepare, bundles(60_000)),
    "parallel shortcuts": lambda: partial(mosp.prepare, bundles(200)),
    "a descending chain": lambda: partial(chain, -np.ones(300_000, int), allow_negative=True),
    "a free chain": lambda: partial(
        mosp.solve, chain(np.zeros((10**6, 2), int)), 0, 10**6, algorithm="namoa-dr"
    ),
}


class Enough(Exception):
    pass


@pytest.mark.parametrize("name", CALLS)
def test_no_loop_is_deaf(name):
    call, heard = CALLS[name](), [time.thread_time()]

    def hear(*_):
        heard.append(time.thread_time())
        if heard[-1] - heard[0] > ENOUGH >= heard[-2] - heard[0]:
            raise Enough

    former = signal.signal(signal.SIGALRM, hear)
    signal.setitimer(signal.ITIMER_REAL, 0.02, 0.02)
    try:
        with contextlib.suppress(Enough), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            call()
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, former)
    assert np.diff([*heard, time.thread_time()]).max() < LONGEST_SILENCE


def test_long_shared_roads_and_hubs_give_the_right_fronts():
    graph = diamonds_and_road(6, 7)
    check_paths(graph, front := mosp.solve(mosp.prepare(graph), 0, 5018))
    assert len(front) == 64
    graph = star(1500, 3)
    prepared = mosp.prepare(graph)
    assert prepared.contracted >= 1500
    for ends in [(0, 1), (5, 2), (7, 900)]:
        assert np.array_equal(mosp.solve(prepared, *ends).costs, mosp.solve(graph, *ends).costs)


SQUEEZED = """
import ctypes, pickle, resource, sys
import numpy as np
import mosp_mvh as mosp

ctypes.CDLL(None).mallopt(-3, 1 << 17)  # large blocks go back to the system when they are freed
graph = mosp.generators.road(80_000)
tails, heads, costs = graph.to_arrays()
prepared, ideal = mosp.prepare(graph, workers=1), mosp.ideal_point(graph, 0)
prepared.save(sys.argv[1])
pickles, heights = [pickle.dumps(it) for it in (prepared, ideal)], np.ones((500, 500))
raster = mosp.from_raster(elevation=heights)
hub = mosp.Graph([0] * 1500, range(1, 1501), [1] * 1500, directed=False)
calls = [
    lambda: mosp.Graph(tails, heads, costs),
    lambda: mosp.Graph(tails, heads, costs * np.pi, directed=False),
    lambda: mosp.Graph(tails, heads, costs + (tails - heads)[:, None], allow_negative=True),
    lambda: mosp.PreparedGraph.load(sys.argv[1], graph),
    lambda: pickle.loads(pickles[0]),
    lambda: pickle.loads(pickles[1]),
    lambda: pickle.dumps((prepared, ideal, raster)),
    lambda: mosp.from_raster({"cost": heights * np.pi}, elevation=heights),
    raster.to_arrays,
    lambda: hub.with_turns({(1, 0, 2): None}),
    lambda: graph.with_turns(u_turns=False),
]
for call in calls:
    for megabytes in [1, 3, 6, 12, *range(20, 1000, 12)]:
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + (megabytes << 20), -1))
        try:
            call()
            print(megabytes)
            break
        except MemoryError:
            pass
        finally:
            resource.setrlimit(resource.RLIMIT_AS, (-1, -1))
"""


def test_a_lack_of_memory_is_a_memory_error(tmp_path):
    command = [sys.executable, "-c", SQUEEZED, tmp_path / "prepared"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
    needed = list(map(int, done.stdout.split()))
    assert (len(needed), np.median(needed) > 12) == (11, True)
