"""Turns checked costs into the engine's integers, and says what that would lose."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from ..errors import InputError, InputWarning
from ._costs import Column
from ._nodes import Indices, Nodes
from ._units import Rounding, Units

CLOSED = np.uint64(2**64 - 1)
# A cost this large that leaves no digits for the others stands for a closed edge.
_HUGE = 1e9
# Reweighting can make paths dearer, and must still leave them within 63 bits.
_SIGNED_HEADROOM = 100.0
# In steps. Rounding each edge can bring a cycle that costs nothing below zero.
_CYCLE_NOISE = 2


@dataclass(frozen=True)
class Scaled:
    columns: list[NDArray[np.uint64]]
    units: Units
    # The objectives that their integers do not give back, each with its limit on decimals.
    given: dict[int, tuple[NDArray[Any], int | None]]


@dataclass(frozen=True)
class Edges:
    nodes: Nodes
    # Lists the tails and heads, which only negative costs need.
    ends: Callable[[], Sequence[Indices]]
    directed: bool
    closed: NDArray[np.bool_] | None
    describe: Callable[[int], str]


def scale(
    edges: Edges, columns: Sequence[Column], names: tuple[str, ...], limits: Sequence[int | None]
) -> Scaled:
    scaled, decimals, roundings, potentials, given = [], [0] * len(names), {}, {}, {}
    for objective, (column, name, limit) in enumerate(zip(columns, names, limits, strict=True)):
        values = column.values if edges.closed is None else np.where(edges.closed, 0, column.values)
        signed = bool(values.size and values.min() < 0)
        sizes = np.abs(values) if signed else values
        integers, tolerance = sizes.view(np.uint64), None
        if values.dtype.kind == "f":
            setting = (
                len(edges.nodes.labels),
                _SIGNED_HEADROOM if signed else 1.0,
                None,
                column.single,
            )
            integers, step, computed, blurred = _core.quantise(sizes, setting, limit)
            unit, decimals[objective], drift, tolerance = step
            if computed:
                roundings[objective] = Rounding(unit, drift, tolerance)
                given[objective] = values.copy(), limit  # it may be the caller's array
            if blurred is not None:
                _report_blurred(edges, name, sizes, blurred)
        if signed:
            steps = np.where(values < 0, -integers.view(np.int64), integers.view(np.int64))
            try:
                found = _potentials(edges, name, steps, _CYCLE_NOISE if tolerance else 0)
            except InputError:
                if values.dtype.kind != "f" or not (computed or column.single or limit is not None):
                    raise
                step_size = unit * 10.0 ** -decimals[objective]
                found = _unrounded_potentials(edges, name, values / step_size, column.single)
            potentials[objective] = found
            integers = _core.reweight(edges.ends(), steps, found)
        scaled.append(integers)
    is_float = tuple(column.values.dtype.kind == "f" for column in columns)
    return Scaled(scaled, Units(names, tuple(decimals), is_float, roundings, potentials), given)


def restored(core: _core.Graph, units: Units, i: int) -> NDArray[Any]:
    """Undoes `scale` for one objective."""
    steps = core.costs(i)
    column: NDArray[Any] = np.where(steps == CLOSED, 0, steps.view(np.int64))
    if i in units.potentials:
        tails, heads = core.ends()
        column += units.potentials[i][heads] - units.potentials[i][tails]
    alone = Units(("",), (units.decimals[i],), (units.is_float[i],), {0: units.rounding(i)})
    sizes = alone.restore(np.abs(column).view(np.uint64))[:, 0]
    return np.where(column < 0, -sizes, sizes)


def _report_blurred(edges: Edges, name: str, sizes: NDArray[Any], small: int) -> None:
    large = int(sizes.argmax())
    message = (
        f"{edges.describe(large)}: cost {name!r} is {sizes[large]:g}, and beside it "
        f"{sizes[small]:g} on {edges.describe(small)} is rounded"
    )
    if sizes[large] >= _HUGE and sizes[large] >= 1e15 * sizes[small] > _HUGE:
        raise InputError(
            f"{message} away. To close an edge, give it the cost inf. "
            "To accept the rounding, choose it with decimals="
        )
    warnings.warn(
        f"{message}: solutions that differ by so little may be taken as equal. To close an edge, "
        "give it the cost inf. To accept the rounding, choose it with decimals=",
        InputWarning,
        stacklevel=6,
    )


def _unrounded_potentials(
    edges: Edges, name: str, steps: NDArray[np.float64], single: bool
) -> NDArray[np.int64]:
    """For a cycle that rounding may have made: they fit the costs as given, but for their noise."""
    sizes = np.abs(steps)
    finer = 2.0**61 / sizes.sum()
    highest = np.ceil((steps + sizes * 2.0 ** (-23 if single else -40)) * finer).astype(np.int64)
    rounded: NDArray[np.float64] = np.rint(_potentials(edges, name, highest, 0) / finer)
    return rounded.astype(np.int64)


def _potentials(edges: Edges, name: str, steps: NDArray[np.int64], noise: int) -> NDArray[np.int64]:
    closed = np.zeros(len(steps), bool) if edges.closed is None else edges.closed
    shape = len(edges.nodes.labels), not edges.directed
    try:
        return _core.potentials(shape, edges.ends(), closed, steps, noise)
    except OverflowError:
        raise InputError(
            f"the cost of a path exceeds 63 bits in objective {name!r}: divide its costs by a "
            "constant, or give them as floats"
        ) from None
    except InputError:
        raise
    except ValueError as error:
        cycle = [repr(edges.nodes.label(node)) for node in (*error.args[0], error.args[0][0])]
    shown = cycle if len(cycle) <= 40 else [*cycle[:30], f"({len(cycle) - 31} more)", cycle[-1]]
    why = "" if edges.directed else ", since an undirected edge can be taken back and forth"
    raise InputError(
        f"objective {name!r} has a negative cycle{why}, so no path is the cheapest: "
        + " -> ".join(shown)
    )
