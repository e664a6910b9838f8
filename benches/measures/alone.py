"""Figures of the present version alone: limits, and states that are never listed."""

import math
import os
import signal
import threading
import time
from collections import deque
from functools import partial
from itertools import chain

import graphs
import numpy as np
from common import Table, side_by_side

import mosp_mvh as mosp
from mosp_mvh import generators


def limits(bench):
    """Time limits, memory limits and Ctrl-C, on a chain of diamonds with 2^40 optimal paths."""
    names = "Seconds at a limit of 2", "Peak MB at a limit of 40", "Ctrl-C takes, s"
    table, source = Table("Algorithm", *names), graphs.parse("diamonds")
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    for name in mosp.ALGORITHMS:
        timer = threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT))
        began, delay = time.perf_counter(), None
        try:
            timer.start()
            mosp.solve(graphs.load(source), 0, 120, algorithm=name)
        except KeyboardInterrupt:
            delay = time.perf_counter() - began - 1
        finally:
            timer.cancel()
        bench.ours.close()  # so that memory starts afresh
        run = partial(bench.ours, "solve", source, 0, 120, algorithm=name)
        peak = run(memory_limit=40 << 20, weigh=True)["peak"]
        table.row(name, run(time_limit=2)["seconds"], peak, delay)
    solve = partial(mosp.solve, generators.grid(50), 0, 2499)
    shown, silent = side_by_side(partial(solve, progress=True), solve, rounds=7)
    print(f"\nprogress=True takes {shown / silent:.3f} times as long")


def states(bench):
    """solve_states on the 8-puzzle and on a grid: the share of the time that the callbacks take."""
    table = Table("Space", "States expanded", "Seconds", "Callbacks, µs a state", "Their share")
    side, solved = math.isqrt(bench.args.edges // 12), (1, 2, 3, 4, 5, 6, 7, 8, 0)
    walk, random = [solved], np.random.RandomState(bench.args.seed)
    for _ in range(side):
        boards = [board for board, _ in _slides(walk[-1])]
        walk.append(boards[random.randint(len(boards))])
    # A walk can end near where it began, and so short a search would time only its set-up.
    board = max(walk, key=_manhattan)

    def steps(cell):
        x, y = cell
        for near in (x + 1, y), (x, y + 1), (x - 1, y), (x, y - 1):
            if 0 <= min(near) <= max(near) < side:
                yield near, (1, 1)

    for name, *space in [
        ("8-puzzle, with a heuristic", board, _slides, solved, _manhattan),
        ("8-puzzle, with none", board, _slides, solved, None),
        (f"Grid of {side} by {side}", (0, 0), steps, (side - 1, side - 1), None),
    ]:
        table.row(name, *_callbacks_share(*space, rounds=bench.args.rounds))


_DISTANCES = [[abs(a // 3 - b // 3) + abs(a % 3 - b % 3) for a in range(9)] for b in range(9)]


def _slides(board):
    blank = board.index(0)
    for place, distance in enumerate(_DISTANCES[blank]):
        if distance == 1:
            moved = list(board)
            moved[blank], moved[place] = board[place], 0
            yield tuple(moved), (1, board[place])


def _manhattan(board):
    moves = effort = 0
    for place, tile in enumerate(board):
        if tile:
            moves += _DISTANCES[place][tile - 1]
            effort += _DISTANCES[place][tile - 1] * tile
    return moves, effort


def _callbacks_share(start, successors, goal, heuristic, rounds):
    """The calls that a search makes are noted, and then timed alone."""
    expanded, estimated = [], []
    mosp.solve_states(
        start,
        lambda state: expanded.append(state) or successors(state),
        goal,
        heuristic=heuristic and (lambda state: estimated.append(state) or heuristic(state)),
    )

    def alone():
        deque(chain.from_iterable(map(successors, expanded)), maxlen=0)
        deque(map(heuristic, estimated), maxlen=0)

    search = partial(mosp.solve_states, start, successors, goal, heuristic=heuristic)
    whole, inside = side_by_side(search, alone, rounds=rounds)
    return len(expanded), whole, inside / len(expanded) * 1e6, inside / whole
