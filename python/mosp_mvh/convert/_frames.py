"""The columns of a pandas or polars DataFrame or an Arrow table, through Narwhals."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.advice import advice
from .._base.extras import require
from .._base.values import is_number
from ..errors import InputError, listing
from ..graph._nodes import index_nodes, object_array
from ._columns import DIGIT_FIRST, SAMPLE, Columns, Indexed, Numbers, warn_of_twins

_KINDS = {("pyarrow", "Table"), *((it, "DataFrame") for it in ("pandas", "polars", "narwhals"))}


class Frame(Columns):
    """The named levels of a pandas index follow the columns, as with OSMnx's (u, v, key)."""

    def __init__(self, frame: Any) -> None:
        self._nw = require("narwhals", "tables")
        kinds = {(base.__module__.partition(".")[0], base.__name__) for base in type(frame).__mro__}
        if ("pyarrow", "RecordBatch") in kinds:
            frame = require("pyarrow", "tables").Table.from_batches([frame])
        elif not kinds & _KINDS:
            raise InputError(
                f"frame must be a pandas or polars DataFrame or an Arrow table, not {advice(frame)}"
            )
        # The columns' own names need not be text, nor distinct, which Narwhals would refuse.
        self._index = frame.index if ("pandas", "DataFrame") in kinds else None
        if self._index is None:
            frame = self._nw.from_native(frame, eager_only=True)
            columns = [(name, frame.get_column(name)) for name in frame.columns]
        else:
            levels = enumerate(self._index.names)
            columns = [*frame.items()]
            named = [(at, it) for at, it in levels if it is not None and it not in frame.columns]
            columns += [(it, self._index.get_level_values(at).to_series()) for at, it in named]
        self.labels: list[Any] = [label for label, _ in columns]
        self.names = list(map(str, self.labels))
        self._series = [self._nw.from_native(series, series_only=True) for _, series in columns]

    def array(self, column: int) -> Any:
        """Masked where a cell is null."""
        series, nw = self._series[column], self._nw
        kind = series.dtype
        gaps = series.is_null().to_numpy() if not kind.is_float() and series.null_count() else None
        if gaps is not None and kind.is_integer():  # or they would become floats
            series = series.fill_null(0)
        # As nodes, times come back as their library gives them.
        timed = kind == nw.Datetime and (kind.time_zone or self._index is not None)
        if timed or kind.is_nested() or kind in (nw.Int128, nw.UInt128):
            cells = object_array(series.to_list())
        else:
            cells = series.to_numpy()
        return cells if gaps is None else np.ma.MaskedArray(cells, gaps)

    def records(self) -> list[dict[Any, Any]]:
        rows = zip(*(series.to_list() for series in self._series), strict=True)
        return [dict(zip(self.labels, row, strict=True)) for row in rows]

    def place(self, row: int | None = None) -> str:
        if row is None:
            return "the frame"
        return f"row {row if self._index is None else self._index[row : row + 1].tolist()[0]!r}"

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

    def survey(self, column: int) -> tuple[int, int]:
        values = np.ma.compressed(self.array(column))
        kind = values.dtype.kind
        if kind in "OU":
            texts = (it for it in values if isinstance(it, str) and DIGIT_FIRST.match(it))
            return len(values), sum(map(is_number, values)) + sum(1 for _ in texts)
        filled = int(np.count_nonzero(values == values)) if kind == "f" else len(values)
        return filled, filled if kind in "iufm" else 0

    def sample(self, column: int) -> list[str]:
        cells = np.ma.compressed(self.array(column))[:SAMPLE]
        return [cell for cell in cells if isinstance(cell, str)]

    def numbers(self, columns: Sequence[int]) -> list[Numbers]:
        return [Numbers(self.array(column)) for column in columns]
