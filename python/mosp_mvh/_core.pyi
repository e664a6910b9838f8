from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

__all__ = [
    "MAX_EDGES",
    "MAX_NODES",
    "MAX_OBJECTIVES",
    "MISSING",
    "VERSION",
    "WAYS",
    "DimacsReader",
    "Graph",
    "Heuristic",
    "Hierarchy",
    "Limits",
    "Table",
    "cost_matrix",
    "flatten",
    "index_nodes",
    "number_columns",
    "potentials",
    "prune_paths",
    "quantise",
    "reweight",
    "round_down",
    "scale_as_written",
    "select",
    "simd_level",
    "solve",
    "solve_from",
    "solve_states",
    "step_of_products",
    "times_ratio",
    "trace_path",
    "unscale",
    "upper_bound",
    "widen",
    "with_bends",
    "with_plain_newlines",
    "with_turns",
]

_Indices: TypeAlias = NDArray[np.uint32]
_Costs: TypeAlias = NDArray[np.uint64]
# The values, the rows that are missing, and those that are infinite.
_Gapped: TypeAlias = tuple[NDArray[Any], _Indices, _Indices]
_Tolerances: TypeAlias = Sequence[tuple[int, int]] | None
# A raster's objective: the name of its measure, its cells and its factor.
_Layer: TypeAlias = tuple[str, NDArray[Any] | None, float]
# An objective, the arcs before and after some turns, and their costs.
_Turns: TypeAlias = Sequence[tuple[int, Sequence[_Indices], _Costs]]

MAX_OBJECTIVES: int
MAX_NODES: int
MISSING: list[str]
MAX_EDGES: int
VERSION: str
WAYS: list[tuple[int, int]]

@final
class Limits:
    def __new__(
        cls, time: float | None, memory: int | None, report: Callable[..., object] | None
    ) -> Limits: ...

@final
class Graph:
    def __new__(
        cls,
        num_nodes: int,
        ends: Sequence[_Indices],
        columns: Iterable[_Costs],
        directed: bool,
        zones: Sequence[int],
        tolerances: _Tolerances,
    ) -> Graph: ...
    def changed(
        self, columns: Sequence[tuple[int, _Costs]], closed: _Indices, tolerances: _Tolerances
    ) -> Graph: ...
    @staticmethod
    def raster(
        open: NDArray[np.bool_],
        forbidden: NDArray[np.uint16],
        lengths: NDArray[np.float64],
        cut_corners: bool,
        objectives: Iterable[_Layer],
        tolerances: _Tolerances,
    ) -> Graph: ...
    def with_layers(
        self, layers: Sequence[tuple[int, _Layer]], tolerances: _Tolerances
    ) -> Graph: ...
    def without(self, open: NDArray[np.bool_], closed: _Indices) -> Graph: ...
    def closed(self) -> NDArray[np.bool_] | None: ...
    def ceiling(self, objective: int) -> int: ...
    def usable(self, connected: bool) -> NDArray[np.bool_]: ...
    @property
    def num_edges(self) -> int: ...
    def cost_range(self, objective: int) -> tuple[int, int] | None: ...
    def layer(self, objective: int) -> _Layer: ...
    def ranks(self, edges: _Indices) -> _Indices: ...
    def ends(self) -> tuple[_Indices, _Indices]: ...
    def costs(self, objective: int) -> _Costs: ...

@final
class Heuristic:
    def __new__(
        cls, graph: Graph, ends: tuple[int | None, int], nodes: _Indices, values: _Costs
    ) -> Heuristic: ...
    @staticmethod
    def ideal_point(graph: Graph, goal: int, limits: Limits) -> Heuristic: ...
    @staticmethod
    def apex_mvh(
        graph: Graph,
        ends: tuple[int | None, int],
        eps: Sequence[float],
        max_vectors: int | None,
        limits: Limits,
    ) -> Heuristic: ...
    @staticmethod
    def shared(graph: Graph, query: _Query, limits: Limits) -> Heuristic | None: ...
    def is_consistent(self, graph: Graph, limits: Limits) -> bool: ...
    def make_consistent(self, graph: Graph, limits: Limits) -> Heuristic: ...
    def compact(self, k: int, limits: Limits) -> Heuristic: ...
    @property
    def ends(self) -> tuple[int | None, int]: ...
    @property
    def size(self) -> int: ...
    def vectors(self, graph: Graph, node: int) -> _Costs: ...
    def export(self) -> tuple[_Indices, _Costs]: ...

@final
class Hierarchy:
    def __new__(cls, graph: Graph, arrays: Sequence[_Indices], limits: Limits) -> Hierarchy: ...
    @staticmethod
    def prepare(graph: Graph, workers: int, limits: Limits) -> Hierarchy: ...
    def for_changed(self, graph: Graph, workers: int, limits: Limits) -> Hierarchy: ...
    def export(self) -> list[_Indices]: ...
    @property
    def contracted(self) -> int: ...
    @property
    def stopped_by(self) -> str | None: ...

@final
class Table:
    def __new__(
        cls,
        chunks: Iterable[str],
        dialect: str,
        delimiter: str,
        first_line: int,
        header: bool,
        width: int,
    ) -> Table: ...
    @property
    def header(self) -> list[str]: ...
    @property
    def shape(self) -> tuple[int, int]: ...
    def hashed(self) -> tuple[int, int]: ...
    def drop_hashed(self) -> None: ...
    def line(self, row: int) -> int: ...
    def survey(self, column: int) -> tuple[int, int]: ...
    def sample(self, column: int, count: int) -> list[str]: ...
    def integer_nodes(
        self, columns: Sequence[int]
    ) -> tuple[NDArray[np.int64], list[_Indices]] | None: ...
    def words(self, columns: Sequence[int]) -> tuple[NDArray[np.uint8], list[_Indices]]: ...
    def take_numbers(
        self, columns: Sequence[int], decimal: str | None, usual: str
    ) -> list[_Gapped]: ...

@final
class DimacsReader:
    def __new__(
        cls, decimal: str | None, allow_missing: bool, allow_negative: bool
    ) -> DimacsReader: ...
    def feed(self, lines: bytes) -> None: ...
    def end_file(self) -> tuple[int, int] | None: ...
    def finish(self) -> tuple[NDArray[np.int64], NDArray[np.int64], list[_Gapped]]: ...

# A `search._request.Query`, which is read by the names of its fields.
_Query: TypeAlias = tuple[Any, ...]
_Setting: TypeAlias = tuple[int, float, int | None, bool]
_Step: TypeAlias = tuple[float, int, float, tuple[int, int] | None]

def simd_level() -> str: ...
def solve(
    graph: Graph, hierarchy: Hierarchy | None, query: _Query, limits: Limits
) -> tuple[Any, ...]: ...
def solve_states(
    space: object,
    start: object,
    how: tuple[str, Sequence[float]],
    decimals: Sequence[int | None],
    limits: Limits,
) -> tuple[Any, tuple[list[Any], _Indices], BaseException | None]: ...
def solve_from(graph: Graph, start: int, query: _Query, limits: Limits) -> tuple[Any, ...]: ...
def cost_matrix(graph: Graph, hierarchy: Hierarchy, query: _Query, limits: Limits) -> _Costs: ...
def with_turns(
    graph: Graph,
    turns: _Turns,
    size: tuple[int, int],
    gained: Sequence[int],
    tolerances: _Tolerances,
) -> Graph: ...
def with_bends(
    graph: Graph, bends: _Costs, turns: _Turns, gained: Sequence[int], tolerances: _Tolerances
) -> Graph: ...
def select(rows: NDArray[np.float64], width: int, k: int) -> tuple[list[int], float]: ...
def trace_path(
    steps: _Indices, hops: _Indices, backward: bool, leaf: int
) -> tuple[_Indices, _Indices]: ...
def prune_paths(
    steps: _Indices, hops: _Indices, leaves: _Indices
) -> tuple[_Indices, _Indices, _Indices]: ...
def quantise(
    values: NDArray[np.float64], setting: _Setting, limit: int | None
) -> tuple[_Costs, _Step, bool, int | None]: ...
def step_of_products(
    sizes: Sequence[float],
    longest: float,
    decimals: int | None,
    setting: _Setting,
    limit: int | None,
) -> _Step: ...
def scale_as_written(
    values: NDArray[np.float64], num_nodes: int, limit: int | None
) -> tuple[_Costs, int]: ...
def widen(values: NDArray[np.float32]) -> NDArray[np.float64]: ...
def times_ratio(values: _Costs, numerator: int, denominator: int) -> _Costs: ...
def potentials(
    shape: tuple[int, bool],
    ends: Sequence[_Indices],
    closed: NDArray[np.bool_],
    costs: NDArray[np.int64],
    noise: int,
) -> NDArray[np.int64]: ...
def reweight(
    ends: Sequence[_Indices], costs: NDArray[np.int64], potentials: NDArray[np.int64]
) -> _Costs: ...
def index_nodes(lists: Sequence[NDArray[np.int64]]) -> tuple[NDArray[np.int64], list[_Indices]]: ...
def flatten(mappings: list[Any]) -> tuple[NDArray[np.intp], list[Any], list[Any]]: ...
def number_columns(dicts: list[Any], names: Sequence[Any]) -> list[NDArray[Any] | None]: ...
def unscale(costs: _Costs, decimals: Sequence[int]) -> NDArray[np.float64]: ...
def round_down(values: NDArray[np.float64], decimals: Sequence[int]) -> _Costs: ...
def with_plain_newlines(text: bytes) -> bytes: ...
def upper_bound(bound: float, decimals: int) -> int: ...
