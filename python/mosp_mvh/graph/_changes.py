"""New costs for some objectives of a graph, which keeps the others."""

import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, InputWarning
from ._costs import Column, Missing, check_column, check_missing
from ._edges import EdgeIndex
from ._objectives import Decimals, check_decimals, check_names
from ._scaling import Edges, Scaled, scale
from ._units import Units


def check_changes(units: Units, costs: Any) -> dict[str, Any]:
    """The values by the name of their objective."""
    if hasattr(costs, "columns") and hasattr(costs, "iloc"):
        costs = {name: costs[name] for name in costs.columns}
    if not isinstance(costs, Mapping):
        raise InputError(
            f"with_costs takes a dict {{objective: values}}, not {type(costs).__name__}"
        )
    named = {str(name): values for name, values in costs.items()}
    names = list(dict.fromkeys([*units.names, *named]))
    check_names(names, len(names))
    stems = {name.casefold().rstrip("s"): name for name in units.names}
    for name in names[len(units.names) :]:
        if len(name) > 2 and (meant := stems.get(name.casefold().rstrip("s"))):
            message = f"{name!r} is added as a new objective: did you mean {meant!r}?"
            warnings.warn(message, InputWarning, stacklevel=3)
    return named


def _patched(
    column: list[Any], changes: Mapping[Any, Any], index: EdgeIndex, what: str
) -> list[Any]:
    for name, value in changes.items():
        for edge in index.find(name, what):
            column[edge] = value
    return column


def scale_changes(
    index: EdgeIndex,
    units: Units,
    costs: Mapping[str, Any],
    old: Callable[[int], NDArray[Any]],
    options: tuple[Decimals, Missing, bool],
) -> tuple[Scaled, NDArray[np.uint32]]:
    """The new objectives alone, and the edges that they close. `old` gives an objective's costs."""
    (decimals, missing, allow_negative), names = options, tuple(costs)
    closed, label = index.core.closed(), index.nodes.label

    def describe(edge: int) -> str:
        return f"edge {edge} ({label(index.ends[0][edge])!r} -> {label(index.ends[1][edge])!r})"

    def checked(name: str, remedy: Any) -> Column:
        values, what, single = costs[name], f"with_costs: {name!r}", False
        values = values.to_dict() if index.is_named_by(values) else values
        if not isinstance(values, Mapping):
            values = index.by_edge(values, what)
        elif name in units.names:
            objective = units.names.index(name)
            values = _patched(old(objective).tolist(), values, index, what)
            single = units.rounding(objective).is_of_singles
        else:
            values = _patched([0] * index.core.num_edges, values, index, what)
        signed = allow_negative or units.signed
        column = check_column(
            values, lambda it: f"{describe(it)}: cost {name!r}", remedy, signed, closed
        )
        return replace(column, single=column.single or single)

    columns = list(map(checked, names, check_missing(names, missing)))
    masks = [column.closes for column in columns if column.closes is not None]
    closes = np.any(masks, axis=0)
    newly = np.flatnonzero(closes).astype(np.uint32)
    if len(newly):
        closed = closes if closed is None else closed | closes
    edges = Edges(index.nodes, index.core.ends, index.directed, closed, describe)
    return scale(edges, columns, names, check_decimals(names, decimals)), newly


@contextmanager
def within_63_bits(units: Units, remedy: str) -> Iterator[None]:
    """Words the engine's `OverflowError(objective)`."""
    try:
        yield
    except OverflowError as error:
        raise InputError(
            "the cost of a path could exceed 63 bits in objective "
            f"{units.names[error.args[0]]!r}: {remedy}"
        ) from None
