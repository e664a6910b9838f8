"""The columns of a pandas DataFrame, or through Narwhals of a polars or Arrow table."""

import re
from abc import abstractmethod
from collections.abc import Sequence
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.advice import advice
from .._base.extras import require
from .._base.values import is_number
from ..errors import InputError, listing
from ..graph._nodes import index_nodes
from ._columns import Columns, Indexed, Numbers, warn_of_twins

_SAMPLE = 1000
_NUMERIC = re.compile(r"\W*\d")


class Frame(Columns):
    # The columns' own names, which need not be text.
    labels: list[Any]

    @abstractmethod
    def array(self, column: int) -> Any:
        """Masked where a cell is null."""

    @abstractmethod
    def records(self) -> list[dict[Any, Any]]: ...

    def place(self, row: int | None = None) -> str:
        return "the frame" if row is None else f"row {row}"

    def find(self, column: Any) -> int:
        count = self.labels.count(column)
        if count == 1:
            return self.labels.index(column)
        problem = "several columns named" if count else "no column"
        raise InputError(f"the frame has {problem} {column!r}; it has {listing(self.labels)}")

    def nodes(self, source: int, target: int) -> Indexed:
        ends = self.array(source), self.array(target)
        roles = f"column {self.labels[source]!r}", f"column {self.labels[target]!r}"
        nodes, *_ = indexed = index_nodes(ends[0], ends[1], (), roles)
        if nodes.labels.dtype == object:
            words = [node for node in nodes.labels if isinstance(node, str)]
            warn_of_twins(words, self.warn)
            whole = (node for node in nodes.labels if isinstance(node, int)) if words else ()
            if (
                twin := next((n for n in whole if nodes.find(str(n)) is not None), None)
            ) is not None:
                self.warn(f"{twin} and '{twin}' are read as two nodes: give both columns one type")
        return indexed

    def words(self, column: int) -> tuple[list[str], NDArray[Any]]:
        cells = self.array(column)
        if cells.dtype.kind in "biuf" and not np.ma.is_masked(cells):
            distinct, codes = np.unique(cells, return_inverse=True)
            return list(map(str, distinct.tolist())), codes
        texts = list(map(str, cells.tolist()))
        known = {text: code for code, text in enumerate(dict.fromkeys(texts))}
        return list(known), np.fromiter(map(known.__getitem__, texts), np.intp, len(texts))

    def _values(self, column: int) -> Any:
        cells = np.ma.compressed(self.array(column))
        return cells[cells == cells] if cells.dtype.kind == "f" else cells

    def survey(self, column: int) -> tuple[int, int]:
        values = self._values(column)
        if values.dtype.kind in "OU":
            texts = (value for value in values if isinstance(value, str))
            numeric = sum(map(is_number, values)) + sum(1 for each in texts if _NUMERIC.match(each))
            return len(values), numeric
        return len(values), len(values) if values.dtype.kind in "iufm" else 0

    def sample(self, column: int) -> list[str]:
        return [cell for cell in islice(self._values(column), _SAMPLE) if isinstance(cell, str)]

    def numbers(self, columns: Sequence[int]) -> list[Numbers]:
        return [Numbers(self.array(column)) for column in columns]


class _Pandas(Frame):
    """The named levels of the index follow the columns, as with OSMnx's (u, v, key)."""

    def __init__(self, frame: Any) -> None:
        self._frame = frame
        levels = [name for name in frame.index.names if name is not None]
        self.labels = [*frame.columns, *(name for name in levels if name not in frame.columns)]
        self.names = list(map(str, self.labels))

    def place(self, row: int | None = None) -> str:
        if row is None:
            return super().place()
        return f"row {self._frame.index[row : row + 1].tolist()[0]!r}"

    def array(self, column: int) -> Any:
        if column < self._frame.shape[1]:
            series = self._frame.iloc[:, column]
        else:
            series = self._frame.index.get_level_values(self.labels[column])
        if series.dtype.kind == "M":  # as nodes, times come back as pandas gives them
            series = series.astype(object)
        if (isinstance(series.dtype, np.dtype) and series.dtype != object) or not series.hasnans:
            return np.asarray(series.to_numpy())
        # Otherwise a nullable column of integers would become floats.
        filled = series.fillna(0) if series.dtype.kind in "iu" else series
        return np.ma.MaskedArray(filled.to_numpy(), np.asarray(series.isna()))

    def records(self) -> list[dict[Any, Any]]:
        columns = [self._frame.iloc[:, column] for column in range(self._frame.shape[1])]
        columns += map(self._frame.index.get_level_values, self.labels[len(columns) :])
        rows = zip(*(column.tolist() for column in columns), strict=True)
        return [dict(zip(self.labels, row, strict=True)) for row in rows]


class _Narwhals(Frame):
    def __init__(self, frame: Any) -> None:
        self._frame = require("narwhals", "tables").from_native(frame, eager_only=True)
        self.labels = self.names = list(self._frame.columns)

    def array(self, column: int) -> Any:
        series = self._frame.get_column(self.labels[column])
        if not series.null_count():
            return series.to_numpy()
        filled = series.fill_null(0) if series.dtype.is_integer() else series
        return np.ma.MaskedArray(filled.to_numpy(), series.is_null().to_numpy())

    def records(self) -> list[dict[Any, Any]]:
        return list(self._frame.rows(named=True))


def open_frame(frame: Any) -> Frame:
    kinds = {(base.__module__.partition(".")[0], base.__name__) for base in type(frame).__mro__}
    if ("pandas", "DataFrame") in kinds:
        return _Pandas(frame)
    if ("pyarrow", "RecordBatch") in kinds:
        return _Narwhals(require("pyarrow", "tables").Table.from_batches([frame]))
    if kinds & {("polars", "DataFrame"), ("pyarrow", "Table"), ("narwhals", "DataFrame")}:
        return _Narwhals(frame)
    raise InputError(
        f"frame must be a pandas or polars DataFrame or an Arrow table, not {advice(frame)}"
    )
