"""A raster as a graph. The engine holds its cells, and computes an edge when a search needs it."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from ..errors import InputError, listing
from ..geo._bands import Band
from ..geo._cover import as_shapes, covered_cells
from ..geo._grid import Frame, Grid
from ..geo._xarray import read_band
from . import Decimals, Graph, Missing
from ._cells import Cells
from ._changes import within_63_bits
from ._edges import EdgeIndex, EdgeNames, is_mask, node_mask
from ._junctions import Junctions, RasterJunctions
from ._layers import Layer, Part, Scaler
from ._moves import Moves
from ._nodes import Indices, plain
from ._objectives import check_decimals
from ._units import Units

# Listing edges takes some 60 bytes each.
MAX_LISTED = 25_000_000

_TOO_DEAR = "divide its cells by a constant. To close a cell, mask it or make it NaN"
_NO_EDGES = np.zeros(0, np.uint32)


@dataclass(frozen=True)
class _Rows:
    """Reads as an array that has, for each of the engine's edges, its row in `to_arrays`."""

    core: _core.Graph

    def __getitem__(self, edges: Indices) -> Indices:
        return self.core.ranks(plain(edges, np.uint32))


class _CellEdges(EdgeIndex):
    """An arc is the engine's number for a move, and an edge its row."""

    def __init__(self, core: _core.Graph, cells: Cells, ways: int) -> None:
        super().__init__(core, cells, EdgeNames(), True)
        self._columns, self._ways = cells.open.shape[1], _core.WAYS[:ways]

    def arcs(self, tail: int, head: int) -> list[int]:
        (row, column), (to_row, to_column) = (divmod(it, self._columns) for it in (tail, head))
        try:
            arcs = [tail * len(self._ways) + self._ways.index((to_row - row, to_column - column))]
            self.edges_of(arcs)
        except (ValueError, IndexError):
            return []
        return arcs

    def edges_of(self, arcs: list[int]) -> list[int]:
        return list(self.core.ranks(np.array(arcs, np.uint32)).tolist())


def _units_of(layers: Mapping[str, Layer]) -> Units:
    each = list(layers.values())
    return Units(
        tuple(layers),
        tuple(it.decimals for it in each),
        tuple(it.is_float for it in each),
        {i: it.rounding for i, it in enumerate(each) if it.rounding is not None},
    )


class RasterGraph(Graph):
    """What `from_raster` returns. Its nodes are `(row, column)`."""

    # `_open` and the rows in `_closed` say what has been closed since it was made with `_moves`.
    __slots__ = ("_closed", "_moves", "_open")

    def __init__(self, grid: Grid, moves: Moves, layers: Mapping[str, Layer]) -> None:
        self._build(moves, _units_of(layers), [it.part for it in layers.values()])
        self._places = grid

    def _build(self, moves: Moves, units: Units, parts: Iterable[Part]) -> None:
        parts = ((name, it if it is None else plain(it), factor) for name, it, factor in parts)
        forbidden = np.zeros(0, np.uint16) if moves.forbidden is None else moves.forbidden.ravel()
        shape = moves.open, plain(forbidden), moves.by_way(), moves.cut_corners
        with within_63_bits(units, _TOO_DEAR):
            self._core = _core.Graph.raster(*shape, parts, units.tolerances())
        self._moves, self._open, self._closed = moves, moves.open, _NO_EDGES
        self._nodes, self._units, self._num_edges = Cells(moves.open), units, self._core.num_edges
        self._directed, self._zones, self._given = True, [], {}
        self._digest = self._former = self._turns = None
        rows: Any = _Rows(self._core)
        self._edge_names = EdgeNames(rows=rows)

    @property
    def shape(self) -> tuple[int, ...]:
        """The numbers of rows and columns."""
        return self._open.shape

    @property
    def _frame(self) -> Frame:
        return self._places.frame if isinstance(self._places, Grid) else Frame(0, 0, 1, -1)

    def _layers(self) -> Iterable[Part]:
        return map(self._core.layer, range(len(self.objectives)))

    def _edge_index(self) -> EdgeIndex:
        return _CellEdges(self._core, Cells(self._open), self._moves.ways)

    def _junctions(self) -> Junctions:
        moves = self._moves
        return RasterJunctions(self._edge_index(), self._frame, moves.lengths, moves.ways)

    def _band(self, layer: Any, what: str) -> Band:
        band = read_band(layer, what).facing(self._frame)
        if band.values.shape != self.shape:
            raise InputError(
                f"{what} has the shape {band.values.shape}, and the raster {self.shape}"
            )
        own = band.frame
        if own and own.crs and self._frame.crs and not own.matches(self._frame, self.shape):
            raise InputError(
                f"{what} lies on another grid than the raster, or in another CRS: resample it, as "
                "with rio.reproject_match"
            )
        return band

    def _with_free(self, names: Sequence[str]) -> Graph:
        return self._with_layers(dict.fromkeys(names, Layer("length", None, 0.0, is_float=False)))

    def _with_costs(
        self,
        costs: Mapping[str, Any],
        options: tuple[Decimals, Missing, bool] = (None, "error", False),
    ) -> Graph:
        decimals, missing, allow_negative = options
        if missing != "error" or allow_negative:
            raise InputError(
                "a raster takes neither missing nor allow_negative: a cell that is masked, NaN or "
                "infinite is closed, and no cost may be negative"
            )
        for name in {"length", "climb"} & costs.keys() & {*self.objectives}:
            if self._core.layer(self.objectives.index(name))[0] != "mean":
                raise InputError(
                    f"with_costs: {name!r} is measured on the raster, and is no layer: give the "
                    "layer another name, or call from_raster again"
                )
        bands = {name: self._band(layer, f"layer {name!r}") for name, layer in costs.items()}
        open = reduce(np.logical_and, (~band.closed for band in bands.values()), self._open)
        scaler, limits = Scaler(self._moves), check_decimals(list(bands), decimals)
        layers = {
            name: scaler.mean(name, np.where(open, band.values, 0), limit)
            for (name, band), limit in zip(bands.items(), limits, strict=True)
        }
        graph = self if np.array_equal(open, self._open) else self._closing(open, _NO_EDGES)
        return graph._with_layers(layers)

    def _with_layers(self, layers: Mapping[str, Layer]) -> "RasterGraph":
        units, places = self._units.merged(_units_of(layers))
        parts = [(place, it.part) for place, it in zip(places, layers.values(), strict=True)]
        with within_63_bits(units, _TOO_DEAR):
            return self._copy(self._core.with_layers(parts, units.tolerances()), units)

    def _without(self, edges: Indices, nodes: Any) -> Graph:
        if nodes is None:
            return self._closing(self._open, edges)
        if (shapes := as_shapes(nodes, self._frame.crs)) is not None:
            closed = covered_cells(shapes, self._frame, self.shape)
            if not closed.any() and len(shapes):
                raise InputError(
                    "without: the geometry lies on no cell of the raster: is it in the raster's "
                    "CRS, with x before y?"
                )
        elif self._is_mask(nodes):
            band = self._band(nodes, "the mask")
            closed = band.values.astype(bool) & ~band.closed
        else:
            closed = node_mask(self._nodes, nodes).reshape(self.shape)
        return self._closing(self._open & ~closed, edges)

    def _is_mask(self, nodes: Any) -> bool:
        """GIS tools write masks of 0 and 1. With two columns, that could be a list of cells."""
        has_shape = getattr(nodes, "shape", None) == self.shape and self.shape[1] != 2
        return has_shape or is_mask(nodes[0] if isinstance(nodes, list) and nodes else nodes)

    def _closing(self, open: NDArray[np.bool_], edges: Indices) -> "RasterGraph":
        graph = self._copy(self._core.without(open, plain(edges)), self._units)
        graph._open, graph._nodes = open, Cells(open)
        graph._closed = np.union1d(self._closed, edges)
        if isinstance(self._places, Grid):
            graph._places = self._places.with_open(open)
        return graph

    def _hash(self, units: Units, replaced: Mapping[int, NDArray[np.uint64]]) -> str:
        moves, steps = self._moves, list(map(units.step, range(len(units.names))))
        about = "raster", self.shape, moves.ways > 4, steps, units.tolerances()
        digest = hashlib.sha256(ascii(about).encode() + np.packbits(moves.open).tobytes())
        # The last bits of a cosine differ from one machine to the next.
        digest.update(" ".join(f"{length:.10g}" for length in moves.lengths.flat).encode())
        for measure, cells, factor in self._layers():
            digest.update(f" {measure} {factor:.10g}".encode())
            if cells is not None:
                digest.update(cells.astype(cells.dtype.newbyteorder("<"), copy=False).data)
        # These add nothing to the fingerprint of a raster that has none of them.
        if moves.ways > 8 or not moves.cut_corners:
            digest.update(f" ways {moves.ways} {moves.cut_corners}".encode())
        if moves.forbidden is not None:
            digest.update(b" forbidden" + moves.forbidden.astype("<u2").tobytes())
        if len(self._closed) or not np.array_equal(self._open, moves.open):
            digest.update(np.packbits(self._open).tobytes() + self._closed.astype("<u4").tobytes())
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

    def __repr__(self) -> str:
        return (
            f"<Graph: {self.shape[0]:,} x {self.shape[1]:,} cells, {self.num_edges:,} edges, "
            f"objectives {listing(self.objectives)}{', with turns' if self._turns else ''}>"
        )

    def __getstate__(self) -> dict[str, Any]:
        parts = self._moves, self._units, list(self._layers())
        closures = self._open, self._closed
        return {"version": 2, "parts": parts, "closures": closures, "places": self._places}

    def __setstate__(self, state: Any) -> None:
        if state["version"] == 1:
            open, lengths, diagonals, *rest = state["parts"]
            parts = Moves(open, lengths, 8 if diagonals else 4), *rest
            state = {**state, "version": 2, "parts": parts, "closures": (open, _NO_EDGES)}
        self._check_version(state, 2)
        self._build(*state["parts"])
        self._places, (self._open, self._closed) = state["places"], state["closures"]
        if len(self._closed) or self._open is not self._moves.open:
            self._core = self._core.without(self._open, plain(self._closed))
            self._nodes = Cells(self._open)
