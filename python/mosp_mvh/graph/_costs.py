"""Costs in the user's units: checked on the way in, and restored on the way out."""

import math
import numbers
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.values import is_number
from ..errors import InputError, listing
from ._nodes import plain

MAX_COST = 2**63 - 1


def split_columns(costs: Any, num_edges: int, objectives: int | None) -> list[Any]:
    """The columns of an (edges, d) array or list of rows. A flat one is a single objective."""
    if hasattr(costs, "iloc") and costs.ndim == 2:  # a DataFrame's columns differ in type
        return [costs.iloc[:, i].to_numpy() for i in range(costs.shape[1])]
    # As objects, a list's large integers are not rounded to floats.
    table = np.asarray(costs, dtype=None if hasattr(costs, "__array__") else object)
    if table.ndim == 1 and table.dtype == object and any(map(np.ndim, table)):
        widths = [np.size(row) for row in table]
        edge = next((i for i, width in enumerate(widths) if width != widths[0]), None)
        if edge is not None:
            raise InputError(f"edge {edge} has {widths[edge]} costs, and edge 0 has {widths[0]}")
        table = np.array([list(np.ravel(row)) for row in table], dtype=object)
    if table.ndim == 1:
        table = table.reshape(len(table), 1 if len(table) else objectives or 1)
    if table.ndim != 2 or len(table) != num_edges:
        raise InputError(f"costs must have the shape ({num_edges}, objectives), not {table.shape}")
    return list(table.T)


def _parse(value: Any) -> int | float:
    """Numbers stored as text, as GraphML has them, count as numbers."""
    if isinstance(value, str) and "_" not in value:
        return int(value) if value.strip().lstrip("+-").isdecimal() else float(value)
    if isinstance(value, numbers.Integral | np.bool_) and not isinstance(value, np.timedelta64):
        return int(value)
    if isinstance(value, np.float32 | np.float16):
        return float(str(value))
    if is_number(value):
        return float(value)
    raise ValueError(value)


def check_column(values: Any, place: Callable[[int], str]) -> NDArray[Any]:
    """One objective as uint64 or float64. `place` words where the value in a row came from."""

    def refuse(row: int, problem: str) -> InputError:
        value = values[row].item() if isinstance(values[row], np.generic) else values[row]
        return InputError(f"{place(row)} is {value!r}, which {problem}")

    if isinstance(values, np.ndarray) and values.dtype.kind in "biuf":
        column = values
    elif isinstance(values, np.ndarray) and values.dtype.kind in "mM":
        raise InputError(f"{place(0)} is a {values.dtype}: convert it to a number of seconds")
    else:
        items = values.tolist() if isinstance(values, np.ndarray) else values
        kinds = set(map(type, items))
        if not kinds <= {int, float, np.int64, np.float64}:
            items = list(items)
            for row, value in enumerate(items):
                try:
                    items[row] = _parse(value)
                except ValueError:
                    raise refuse(row, "is not a number") from None
            kinds = set(map(type, items))
        try:
            column = np.array(items, dtype=np.int64 if kinds <= {int, np.int64} else np.float64)
        except OverflowError:
            row = max(range(len(items)), key=lambda row: abs(items[row]))
            raise refuse(row, "does not fit in 63 bits") from None

    if column.dtype.kind == "f" and column.dtype.itemsize < 8:
        column = column.astype(str)  # float32(0.1) means 0.1, not 0.10000000149
    floats = column.dtype.kind in "fU"
    if column.dtype.kind != "u":
        column = plain(column, np.float64 if floats else np.int64)
    if column.size and not column.min() >= 0:
        row = int(np.argmin(column >= 0))
        raise refuse(row, "is negative" if column[row] < 0 else "is not a number")
    if column.size and column.dtype.kind != "i":
        row = int(column.argmax())
        if column.item(row) == math.inf if floats else column.item(row) > MAX_COST:
            raise refuse(row, "is infinite" if floats else "does not fit in 63 bits")
    return column if floats else plain(column, np.int64).view(np.uint64)


@dataclass(frozen=True)
class Units:
    """How the engine's integers relate to the user's costs."""

    names: tuple[str, ...]
    decimals: tuple[int, ...]
    is_float: tuple[bool, ...]

    def restore(self, scaled: NDArray[np.uint64]) -> NDArray[Any]:
        """Rows of the engine's integers, end to end, as a (k, d) array in the user's units."""
        if any(self.is_float):
            return _core.unscale(scaled, self.decimals).reshape(-1, len(self.names))
        return scaled.view(np.int64).reshape(-1, len(self.names))

    def bound(self, objective: int, value: Any) -> int:
        """The largest of the engine's integers that is reported as at most `value`."""
        if value is None:
            return MAX_COST
        if not is_number(value) or value != value or value < 0:
            name = self.names[objective]
            raise InputError(f"max_costs for {name!r} must be None or at least 0, not {value!r}")
        if self.is_float[objective]:
            return _core.upper_bound(
                min(_parse(value), sys.float_info.max), self.decimals[objective]
            )
        return int(min(value, MAX_COST))


def per_objective(names: Sequence[str], values: Any, what: str, default: Any) -> list[Any]:
    """A sequence with one value an objective, or a mapping by name, as a list."""
    if hasattr(values, "to_dict") and all(isinstance(name, str) for name in values.index):
        values = values.to_dict()  # a pandas Series by name
    if isinstance(values, Mapping):
        for name in values:
            if name not in names:
                raise InputError(f"{what}: unknown objective {name!r}; there are {listing(names)}")
        return [values.get(name, default) for name in names]
    listed = hasattr(values, "__len__") and getattr(values, "ndim", 1) == 1
    if isinstance(values, str) or not listed or len(values) != len(names):
        raise InputError(
            f"{what} needs one value for each objective ({listing(names)}) or a dict by name, "
            f"not {values!r}"
        )
    return list(values)


def check_eps(names: Sequence[str], eps: Any) -> list[float]:
    values = [eps] * len(names) if is_number(eps) else per_objective(names, eps, "eps", 0)
    if not all(is_number(value) and 0 <= value < math.inf for value in values):
        raise InputError(f"eps must be finite and at least 0, not {eps!r}")
    return [float(value) for value in values]
