"""The names of objectives, and options that have a value for each."""

import math
import numbers
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from .. import _core
from .._base.values import is_number
from ..errors import InputError, listing

Decimals = int | Sequence[int | None] | Mapping[str, int] | None


def as_names(objectives: Any) -> list[Any]:
    """A lone name means one objective, not one a letter."""
    if isinstance(objectives, str) or not isinstance(objectives, Iterable):
        return [objectives]
    return list(objectives)


def check_names(objectives: Sequence[str] | None, count: int) -> tuple[str, ...]:
    if not 1 <= count <= _core.MAX_OBJECTIVES:
        raise InputError(f"a graph has 1 to {_core.MAX_OBJECTIVES} objectives, not {count}")
    if objectives is None:
        return tuple(f"c{i + 1}" for i in range(count))
    names = tuple(map(str, as_names(objectives)))
    if len(names) != count:
        raise InputError(f"objectives has {len(names)} names for {count} costs an edge")
    if len(set(names)) != count:
        raise InputError(f"objectives must have distinct names, not {listing(names)}")
    return names


def positions_by_name(columns: Sequence[Any], objectives: Sequence[Any] | None) -> list[int]:
    """Objectives that are the names of columns select them. Other names rename them in order."""
    have, wanted = list(map(str, columns)), list(map(str, objectives or ()))
    if wanted and all(have.count(name) == 1 for name in wanted):
        return list(map(have.index, wanted))
    moved = [n for i, n in enumerate(wanted) if n in have and have[i : i + 1] != [n]]
    if moved:
        raise InputError(
            f"objectives has {moved[0]!r} in another place than the costs do, and not all its "
            f"names select one column: the costs have {listing(have)}"
        )
    return list(range(len(have)))


def by_name(values: Any) -> Any:
    """A pandas Series that is labelled by names as a dict, and all else as it is."""
    if _is_series(values) and all(isinstance(name, str) for name in values.index):
        return dict(zip(values.index, values.to_numpy(), strict=True))
    return values


def in_order(names: Sequence[Any], rows: Any) -> Any:
    """A pandas Series, table or list of Series in the order of `names`, if it has those labels."""
    if isinstance(rows, list | tuple) and rows and _is_series(rows[0]):
        return [in_order(names, row) for row in rows]
    if not hasattr(rows, "iloc"):
        return rows
    labels = list(rows.axes[-1])
    is_shuffled = labels != list(names) and len(labels) == len(names) and {*labels} == {*names}
    return rows[list(names)] if is_shuffled else rows


def _is_series(values: Any) -> bool:
    return hasattr(values, "iloc") and values.ndim == 1


def per_objective(names: Sequence[str], values: Any, what: str, default: Any) -> list[Any]:
    """A sequence with one value an objective, or a mapping by name, as a list."""
    values = by_name(values)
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


def check_weights(names: Sequence[str], weights: Any, what: str) -> list[Any]:
    """An objective that a dict leaves out has the weight 0."""
    each = per_objective(names, weights, what, 0)
    if not all(is_number(weight) and 0 <= weight < math.inf for weight in each) or not any(each):
        raise InputError(f"{what} must be finite, at least 0 and not all 0, not {weights!r}")
    return each


def check_decimals(names: Sequence[str], decimals: Decimals) -> list[int | None]:
    single = decimals is None or isinstance(decimals, numbers.Number)
    each = [decimals] * len(names) if single else per_objective(names, decimals, "decimals", None)
    if not all(
        n is None or (isinstance(n, numbers.Integral) and -300 <= int(n) <= 300) for n in each
    ):
        raise InputError(f"decimals must be whole numbers from -300 to 300, not {decimals!r}")
    return [None if n is None else int(n) for n in each]  # type: ignore[arg-type]
