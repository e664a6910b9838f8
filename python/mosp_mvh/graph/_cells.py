"""The nodes of a raster, whose labels `(row, column)` are made only when they are asked for."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.values import is_number
from ..errors import InputError
from ._nodes import Indices, Nodes, object_array, place_hint

_CELL = re.compile(r"\s*[(\[]?\s*(\d{1,18})\s*[, ]\s*(\d{1,18})\s*[)\]]?\s*")


class _Labels:
    """Reads as an array of objects does."""

    dtype = np.dtype(object)

    def __init__(self, rows: int, columns: int) -> None:
        self._all, self._columns = range(rows * columns), columns

    def __len__(self) -> int:
        return len(self._all)

    def item(self, index: Any) -> tuple[int, int]:
        return divmod(self._all[int(index)], self._columns)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            index = np.arange(*index.indices(len(self)))
        if np.ndim(index) == 0:
            return self.item(index)
        if len(index) > len(self):  # so that a cell's tuple is made once
            return self[:][index]
        rows, columns = np.divmod(index, self._columns)
        return object_array(list(zip(rows.tolist(), columns.tolist(), strict=True)))

    def tolist(self) -> list[tuple[int, int]]:
        return list(self[:])


class Cells(Nodes):
    """Every cell is a node, but one that is not `open` has no edges, and is no start or goal."""

    def __init__(self, open: NDArray[np.bool_]) -> None:
        labels: Any = _Labels(*open.shape)
        super().__init__(labels)
        self.open = open

    def __reduce__(self) -> tuple[Any, ...]:
        return Cells, (self.open,)

    def find(self, node: Any) -> int | None:
        if isinstance(node, np.ndarray) and node.shape == (2,):
            node = tuple(node)
        if not isinstance(node, tuple) or len(node) != 2:
            return None
        for value, size in zip(node, self.open.shape, strict=True):
            if not (is_number(value) and 0 <= value < size and value == int(value)):
                return None
        return int(int(node[0]) * self.open.shape[1] + int(node[1]))

    def index(self, node: Any, role: str = "node") -> int:
        index = super().index(node, role)
        if role in ("start", "goal", "via", "origin", "destination") and not self.open.flat[index]:
            raise InputError(
                f"{role} {self.label(index)} cannot be entered: that cell is closed, masked, "
                "NaN or infinite. graph.nearest(x, y), or a place X,Y, gives the nearest that can"
            )
        return index

    def indices(self, known: list[Any]) -> Indices:
        return np.fromiter(map(self.index, known), np.uint32, len(known))

    def from_text(self, text: str) -> Any:
        cell = _CELL.fullmatch(text)
        return text if cell is None else (int(cell[1]), int(cell[2]))

    def _hint(self, node: Any) -> str:
        return f": a cell is a tuple (row, column), from (0, 0) to {self.label(-1)}" + (
            place_hint(node)
        )
