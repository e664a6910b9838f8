"""Makes the graph that a text names: `road:objectives=2`, `roads.csv:decimals=0`, `N42E001.hgt`."""

import functools
import math
import re
import zipfile
from pathlib import Path
from typing import NamedTuple

import numpy as np

import mosp_mvh as mosp

_VOID = -32768
_METRES_A_DEGREE = 111_120


class Source(NamedTuple):
    """A generator or a file, with its options. `scale` then multiplies every cost."""

    origin: str
    options: tuple = ()
    scale: float = 1


def parse(text):
    origin, options = re.fullmatch(r"(.*?)(?::((?:\w+=[^,]+,?)+))?", text).groups("")
    pairs = re.findall(r"(\w+)=([^,]+)", options)
    return Source(origin, tuple((k, int(v) if v.isdecimal() else v) for k, v in pairs))


def hills(width, seed):
    """Made-up heights."""
    random, along = np.random.RandomState(seed), np.arange(width)
    heights = 1500 + random.normal(0, 2, (width, width))
    for scale in (60, 25, 9, 4):
        down, across = np.sin(along / scale + random.uniform(0, 6, (2, 1)))
        heights += 6 * scale * np.outer(down, across)
    return heights.astype(np.int16)


def terrain(tile, size=600, objectives=2, row=500, column=500):
    """A square of an SRTM tile with eight neighbours a cell, numbered row by row.

    The costs, in whole metres, are length, climb, and length times the square of the slope.
    """
    if not (named := re.match(r"[NS](\d\d)[EW]\d{3}", tile.name, re.IGNORECASE)):
        raise mosp.InputError(f"{tile}: a tile's name gives its place, as in N42E001.hgt")
    if zipfile.is_zipfile(tile):
        with zipfile.ZipFile(tile) as archive:
            data = archive.read(archive.namelist()[0])
    else:
        data = tile.read_bytes()
    side = math.isqrt(len(data) // 2)
    if 2 * side * side != len(data) or max(row, column) + size > side:
        raise mosp.InputError(f"{tile} has no square of {size} cells at {row}, {column}")
    heights = np.frombuffer(data, ">i2").reshape(side, side).astype(np.int64)
    heights = heights[row : row + size, column : column + size].ravel()
    latitude = int(named[1]) + (0.5 if tile.name[0] in "Nn" else -0.5)
    tall = _METRES_A_DEGREE / (side - 1)
    tall, wide = round(tall, 1), round(tall * math.cos(math.radians(latitude)), 1)

    cells = np.where(heights == _VOID, -1, np.arange(size * size)).reshape(size, size)
    around = np.lib.stride_tricks.sliding_window_view(np.pad(cells, 1, constant_values=-1), (3, 3))
    down, right, *place = np.nonzero((around.transpose(2, 3, 0, 1) >= 0) & (cells >= 0))
    tails, heads = cells[tuple(place)], around[(*place, down, right)]
    length = np.hypot((down - 1) * tall, (right - 1) * wide)
    rise = heights[heads] - heights[tails]
    moves = tails != heads
    costs = np.column_stack([length[moves], rise[moves].clip(0), rise[moves] ** 2 / length[moves]])
    return mosp.Graph(tails[moves], heads[moves], np.rint(costs[:, :objectives]).astype(np.int64))


@functools.lru_cache(maxsize=6)
def load(source):
    origin, options, scale = source
    if scale != 1:
        tails, heads, costs = load(Source(origin, options)).to_arrays()
        return mosp.Graph(tails, heads, costs * scale)
    if origin in mosp.generators.__all__:
        return getattr(mosp.generators, origin)(**dict(options))
    if ".hgt" in Path(origin).suffixes:
        return terrain(Path(origin), **dict(options))
    return mosp.read_graph(origin, **dict(options))
