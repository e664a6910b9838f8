"""The 8-puzzle with two costs: the moves, and the effort, which is the number on each tile moved.

Its 181,440 states are never listed. The search asks only for those that it reaches.
"""

from itertools import pairwise

import mosp_mvh as mosp

SOLVED = (1, 2, 3, 4, 5, 6, 7, 8, 0)


def distance(a, b):
    return abs(a // 3 - b // 3) + abs(a % 3 - b % 3)


def successors(board):
    blank = board.index(0)
    for place, tile in enumerate(board):
        if distance(place, blank) == 1:
            moved = list(board)
            moved[blank], moved[place] = tile, 0
            yield tuple(moved), (1, tile)


def heuristic(board):
    """Each tile must move at least as far as it is from its place."""
    away = {tile: distance(place, tile - 1) for place, tile in enumerate(board) if tile}
    return sum(away.values()), sum(tile * steps for tile, steps in away.items())


start = (1, 8, 0, 6, 3, 5, 2, 7, 4)
front = mosp.solve_states(
    start, successors, SOLVED, heuristic=heuristic, objectives=["moves", "effort"]
)
print(f"{len(front)} solutions, after {front.stats.expanded:,} expansions")
for (moves, effort), boards in front:
    tiles = [after[before.index(0)] for before, after in pairwise(boards)]
    print(f"{moves} moves, effort {effort}:", *tiles)
