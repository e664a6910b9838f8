"""A raster as a graph. The engine holds its cells, and computes an edge when a search needs it."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from ..errors import InputError, listing
from ..geo._grid import Grid
from . import Graph
from ._cells import Cells
from ._edges import EdgeNames
from ._layers import Layer
from ._nodes import Indices, plain
from ._units import Units

# Listing edges takes some 60 bytes each.
MAX_LISTED = 25_000_000

_Parts = Iterable[tuple[str, NDArray[Any] | None, float]]


@dataclass(frozen=True)
class _Rows:
    """Reads as an array that has, for each of the engine's edges, its row in `to_arrays`."""

    core: _core.Graph

    def __getitem__(self, edges: Indices) -> Indices:
        return self.core.ranks(plain(edges, np.uint32))


class RasterGraph(Graph):
    """What `from_raster` returns. Its nodes are `(row, column)`."""

    __slots__ = ("_diagonals", "_lengths", "_open")

    def __init__(
        self, grid: Grid, lengths: NDArray[Any], diagonals: bool, layers: Mapping[str, Layer]
    ) -> None:
        each = list(layers.values())
        units = Units(
            tuple(layers),
            tuple(it.decimals for it in each),
            tuple(it.is_float for it in each),
            {i: it.rounding for i, it in enumerate(each) if it.rounding is not None},
        )
        parts = [(it.measure, it.cells, it.factor) for it in each]
        self._build(grid.open, lengths, diagonals, units, parts)
        self._places = grid

    def _build(
        self,
        open: NDArray[np.bool_],
        lengths: NDArray[Any],
        diagonals: bool,
        units: Units,
        parts: _Parts,
    ) -> None:
        parts = ((name, it if it is None else plain(it), factor) for name, it, factor in parts)
        try:
            self._core = _core.Graph.raster(
                open, lengths.tolist(), diagonals, parts, units.tolerances()
            )
        except OverflowError as error:
            raise InputError(
                "the cost of a path could exceed 63 bits in objective "
                f"{units.names[error.args[0]]!r}: divide its cells by a constant. To close a cell, "
                "mask it or make it NaN"
            ) from None
        self._open, self._lengths, self._diagonals = open, lengths, diagonals
        self._nodes, self._units, self._num_edges = Cells(open), units, self._core.num_edges
        self._directed, self._zones, self._given = True, [], {}
        self._digest = self._former = None
        rows: Any = _Rows(self._core)
        self._edge_names = EdgeNames(rows=rows)

    @property
    def shape(self) -> tuple[int, ...]:
        """The numbers of rows and columns."""
        return self._open.shape

    def _layers(self) -> _Parts:
        return map(self._core.layer, range(len(self.objectives)))

    def _hash(self, units: Units, replaced: Mapping[int, NDArray[np.uint64]]) -> str:
        steps = list(map(units.step, range(len(units.names))))
        about = "raster", self.shape, self._diagonals, steps, units.tolerances()
        digest = hashlib.sha256(ascii(about).encode() + np.packbits(self._open).tobytes())
        # The last bits of a cosine differ from one machine to the next.
        digest.update(" ".join(f"{length:.10g}" for length in self._lengths.flat).encode())
        for measure, cells, factor in self._layers():
            digest.update(f" {measure} {factor:.10g}".encode())
            if cells is not None:
                digest.update(cells.astype(cells.dtype.newbyteorder("<"), copy=False).data)
        return digest.hexdigest()

    def _cost_ranges(self) -> list[tuple[Any, Any]]:
        ranges = list(map(self._core.cost_range, range(len(self.objectives))))
        if None in ranges:
            return [(None, None)] * len(ranges)
        least, most = self._units.restore(np.array(ranges, np.uint64).T.flatten()).tolist()
        return list(zip(least, most, strict=True))

    def _check_listing(self) -> None:
        if self.num_edges > MAX_LISTED:
            raise InputError(
                f"this raster has {self.num_edges:,} edges, which a search computes as it needs "
                f"them, and at most {MAX_LISTED:,} can be listed: take a part of the raster"
            )

    def _restored_columns(self) -> list[NDArray[Any]]:
        self._check_listing()
        units, columns = self._units, []
        for i, name in enumerate(units.names):
            own = {0: units.rounding(i)}
            alone = Units((name,), (units.decimals[i],), (units.is_float[i],), own)
            columns.append(alone.restore(self._core.costs(i))[:, 0])
        return columns

    def __repr__(self) -> str:
        return (
            f"<Graph: {self.shape[0]:,} x {self.shape[1]:,} cells, {self.num_edges:,} edges, "
            f"objectives {listing(self.objectives)}>"
        )

    def __getstate__(self) -> dict[str, Any]:
        parts = self._open, self._lengths, self._diagonals, self._units, list(self._layers())
        return {"version": 1, "parts": parts, "places": self._places}

    def __setstate__(self, state: Any) -> None:
        self._check_version(state, 1)
        self._build(*state["parts"])
        self._places = state["places"]
