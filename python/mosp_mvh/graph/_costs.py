"""Costs as the user gives them: checked, and with closed edges and missing costs settled."""

import math
import numbers
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.values import is_number
from ..errors import InputError
from ._nodes import is_missing, plain
from ._objectives import in_order, per_objective, positions_by_name
from ._units import MAX_COST

_Remedy = Literal["error", "close"] | str | float
Missing = _Remedy | Mapping[str, _Remedy]


@dataclass(frozen=True)
class Column:
    """One objective as int64 or float64, with 0 wherever it closes an edge."""

    values: NDArray[Any]
    closes: NDArray[np.bool_] | None
    # It came as float32 or less, and has that much noise.
    single: bool


def split_columns(costs: Any, num_edges: int, objectives: Sequence[Any] | None) -> list[Any]:
    """The columns of a table, an (edges, d) array or a list of rows. A flat one is one column."""
    if (named := _named_columns(costs)) is not None:
        columns = [named[i][1] for i in positions_by_name([n for n, _ in named], objectives)]
        if any(np.ndim(column) != 1 or len(column) != num_edges for column in columns):
            raise InputError(f"each column of costs must have {num_edges} values, one an edge")
        return columns
    if isinstance(costs, list | tuple) and costs and hasattr(costs[0], "iloc"):
        costs = in_order(objectives or list(costs[0].index), costs)
    if isinstance(costs, list | tuple) and any(map(np.ma.isMaskedArray, costs[:1])):
        costs = [np.ma.asarray(row).tolist() for row in costs]
    # As objects, a list's large integers are not rounded to floats.
    table = np.asanyarray(costs, dtype=None if hasattr(costs, "__array__") else object)
    if isinstance(table, np.matrix):
        table = np.asarray(table)
    if table.ndim == 1 and table.dtype == object and any(map(np.ndim, table)):
        widths = [np.size(row) for row in table]
        edge = next((i for i, width in enumerate(widths) if width != widths[0]), None)
        if edge is not None:
            raise InputError(f"edge {edge} has {widths[edge]} costs, and edge 0 has {widths[0]}")
        table = np.array([list(np.ravel(row)) for row in table], dtype=object)
    if table.ndim == 1:
        table = table.reshape(len(table), 1 if len(table) else len(objectives or "c"))
    if table.ndim != 2 or len(table) != num_edges:
        raise InputError(f"costs must have the shape ({num_edges}, objectives), not {table.shape}")
    return list(table.T)


def _named_columns(costs: Any) -> list[tuple[Any, Any]] | None:
    if hasattr(costs, "iloc") and costs.ndim == 2:
        return [(name, costs.iloc[:, i].to_numpy()) for i, name in enumerate(costs.columns)]
    if isinstance(costs, Mapping):
        return [(n, c.to_numpy() if hasattr(c, "to_numpy") else c) for n, c in costs.items()]
    if hasattr(costs, "schema"):  # polars or Arrow
        names = costs.column_names if hasattr(costs, "column_names") else costs.columns
        return [(name, np.asarray(costs[name])) for name in names]
    if isinstance(costs, np.ndarray) and costs.dtype.names:
        return [(name, costs[name]) for name in costs.dtype.names]
    return None


def called_on_arrays(function: Any, arguments: Sequence[NDArray[Any]], what: str) -> NDArray[Any]:
    """What the user's `function` gives for each place in `arguments`, as floats."""
    if not callable(function):
        raise InputError(f"{what} is {function!r}, which cannot be called")
    try:
        with np.errstate(all="ignore"):
            result = function(*(it.copy() for it in arguments))
    except MemoryError:
        raise
    except Exception as error:
        raise InputError(
            f"{what} raised {error!r}. It is given whole arrays, so it may need numpy.where in "
            "place of if, and numpy's functions in place of those of math"
        ) from error
    values: Any = np.ma.asarray(result)
    if values.dtype.kind not in "biuf" or values.shape not in [(), arguments[0].shape]:
        given = (
            f"an array of {values.dtype} of shape {values.shape}" if values.ndim else repr(result)
        )
        raise InputError(
            f"{what} must give a number for each of {len(arguments[0]):,}, not {given}"
        )
    return np.array(np.broadcast_to(values.astype(np.float64).filled(np.nan), arguments[0].shape))


def check_missing(names: Sequence[str], missing: Missing) -> list[Any]:
    lone = isinstance(missing, str) or is_number(missing) or missing is None
    each: list[Any] = (
        [missing] * len(names) if lone else per_objective(names, missing, "missing", "error")
    )
    if not all(it in ("error", "close") or (is_number(it) and it == it) for it in each):
        raise InputError(
            f'missing must be "error", "close", a number, or a dict of these, not {missing!r}'
        )
    return [math.inf if it == "close" else it if it == "error" else _parse(it) for it in each]


def _parse(value: Any) -> int | float:
    """Numbers stored as text, as GraphML has them, count as numbers. NaN is a missing one."""
    if isinstance(value, str) and "_" not in value:
        whole = value.strip().lstrip("+-").isdecimal()
        return int(value) if whole else float(value.strip() or "nan")
    if isinstance(value, numbers.Integral | np.bool_) and not isinstance(value, np.timedelta64):
        return int(value)
    if isinstance(value, np.float32 | np.float16):
        return float(str(value))
    if is_number(value):
        return float(value)
    if value is np.ma.masked or (np.ndim(value) == 0 and is_missing(value)):
        return math.nan
    raise ValueError(value)


def _as_numbers(values: Any, refuse: Callable[[int, str], InputError]) -> tuple[Any, Any]:
    """An array of numbers, and where it is not masked, or None, what stands in place of each."""
    if isinstance(values, np.ndarray) and values.dtype.kind in "biuf":
        if np.ma.is_masked(values):
            return np.ma.filled(values, 0), np.where(np.ma.getmaskarray(values), math.nan, 0)
        return np.asarray(values), None
    items = values.tolist() if isinstance(values, np.ndarray) else list(values)
    kinds = set(map(type, items))
    if not kinds <= {int, float, np.int64, np.float64}:
        for row, value in enumerate(items):
            try:
                items[row] = _parse(value)
            except ValueError:
                raise refuse(row, "is not a number") from None
        kinds = set(map(type, items))
    gaps = None
    # Integers stay integers beside gaps and closed edges.
    if len(kinds) > 1 and not any(isinstance(x, float) and math.isfinite(x) for x in items):
        gaps = np.array([x if isinstance(x, float) else 0 for x in items], np.float64)
        items, kinds = [0 if isinstance(x, float) else x for x in items], {int}
    try:
        return np.array(items, dtype=np.int64 if kinds <= {int, np.int64} else np.float64), gaps
    except OverflowError:
        row = max(range(len(items)), key=lambda row: abs(items[row]))
        raise refuse(row, "does not fit in 63 bits: inf closes an edge") from None


def _widened(values: NDArray[Any]) -> NDArray[np.float64]:
    """float32(0.1) means 0.1, not 0.10000000149."""
    is_half = values.itemsize < 4
    wide = np.full(len(values), np.nan) if is_half else _core.widen(plain(values, np.float32))
    rest = np.flatnonzero(np.isnan(wide))
    distinct, where = np.unique(values[rest], return_inverse=True)
    wide[rest] = distinct.astype(str).astype(np.float64)[where]
    return wide


def check_column(
    values: Any,
    place: Callable[[int], str],
    missing: Any,
    allow_negative: bool,
    closed: NDArray[np.bool_] | None,
) -> Column:
    """`place` words where the value in a row came from. Rows that are `closed` need no cost."""

    def refuse(row: int, problem: str) -> InputError:
        value = values[row].item() if isinstance(values[row], np.generic) else values[row]
        return InputError(f"{place(row)} is {value!r}, which {problem}")

    if isinstance(values, np.ndarray) and values.dtype.kind in "mM":
        raise InputError(f"{place(0)} is a {values.dtype}: convert it to a number of seconds")
    column, gaps = _as_numbers(values, refuse)
    single = column.dtype.kind == "f" and column.dtype.itemsize < 8
    column = _widened(column) if single else column
    if column.dtype.kind == "u" and column.size and column.max() > MAX_COST:
        raise refuse(int(column.argmax()), "does not fit in 63 bits: inf closes an edge")
    column = plain(column, np.float64 if column.dtype.kind == "f" else np.int64)
    if column.dtype.kind == "f" and not np.isfinite(column).all():
        finite = np.isfinite(column)
        gaps, column = (
            np.where(finite, 0 if gaps is None else gaps, column),
            np.where(finite, column, 0),
        )
    if closed is not None:
        column = np.where(closed, 0, column)
    closes = None
    if gaps is not None:
        gaps = gaps if closed is None else np.where(closed, 0, gaps)
        absent, closes = np.isnan(gaps), gaps == math.inf
        if (gaps == -math.inf).any():
            raise refuse(int(np.argmax(gaps == -math.inf)), "is no cost: inf closes an edge")
        if missing == math.inf:
            closes |= absent
        elif missing != "error" and absent.any():
            column = np.where(absent, missing, column)
        elif absent.any():
            raise InputError(
                f"{place(int(absent.argmax()))} is nan or missing: close such edges with "
                'missing="close", or give them a number with missing= (--missing on the command '
                "line)"
            )
    if not allow_negative and column.size and column.min() < 0:
        row = int(np.argmax(column < 0))
        raise InputError(
            f"{place(row)} is {column.item(row)!r}, which is negative: if that is meant, pass "
            "allow_negative=True (--allow-negative on the command line). If it means no way, as "
            "pgRouting's -1 does, close the edge by giving it the cost inf"
        )
    return Column(column, closes, single)
