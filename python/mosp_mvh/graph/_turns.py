"""The arguments of `with_turns`, checked and evaluated."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.values import is_number
from ..errors import InputError
from ._costs import called_on_arrays
from ._junctions import Arcs, Junctions

Turns = Mapping[tuple[Any, Any, Any], Mapping[str, float] | None]
ByAngle = Mapping[str, Callable[[NDArray[np.float64]], ArrayLike]]


@dataclass(frozen=True, eq=False)
class Rule:
    """What some turns add to an objective, in the user's units. `inf` forbids a turn."""

    objective: str
    arcs: Arcs
    costs: NDArray[np.float64]


def rules_of(
    junctions: Junctions, names: Sequence[str], turns: Turns | None, by_angle: Any, u_turns: Any
) -> list[Rule]:
    """`names` are the objectives so far."""
    if not isinstance(u_turns, bool | np.bool_):
        raise InputError(f"u_turns must be True or False, not {u_turns!r}")
    rules = [] if turns is None else list(_listed(junctions, names[0], turns))
    if by_angle is not None:
        rules += _by_angle(junctions, by_angle)
    if not u_turns:
        rules.append(_of_all(junctions, names[0], np.where(junctions.u_turns(), np.inf, 0)))
    return rules


def _of_all(junctions: Junctions, objective: str, costs: NDArray[np.float64]) -> Rule:
    """A node whose turns are all free need not be split, so those are left out."""
    if (arcs := junctions.arcs) is None:
        return Rule(objective, None, costs)
    priced = np.flatnonzero(costs)
    return Rule(objective, (arcs[0][priced], arcs[1][priced]), costs[priced])


def _by_angle(junctions: Junctions, by_angle: Any) -> Iterator[Rule]:
    if not isinstance(by_angle, Mapping):
        raise InputError(
            "by_angle must be a dict from an objective to a function of the angles, not "
            f"{type(by_angle).__name__}"
        )
    angles = junctions.angles() if by_angle else np.zeros(0)
    for name, function in by_angle.items():
        costs = called_on_arrays(function, [angles], f"by_angle: the function for {name!r}")
        if not (costs >= 0).all():
            at = int(np.argmin(costs >= 0))
            raise InputError(
                f"by_angle: the function for {name!r} gives {costs[at]:g} at {angles[at]:g} "
                "degrees. A turn's cost cannot be negative or NaN, and inf forbids it. Right turns "
                "have negative angles"
            )
        yield _of_all(junctions, str(name), costs)


def _listed(junctions: Junctions, first: str, turns: Any) -> Iterator[Rule]:
    if not isinstance(turns, Mapping):
        raise InputError(
            "turns must be a dict from (u, v, w) to a dict of costs, or to None to forbid that "
            f"turn, not {type(turns).__name__}"
        )
    listed: dict[str, list[tuple[int, int, float]]] = {}
    for turn, costs in turns.items():
        pairs = turn_arcs(junctions, turn)
        if costs is not None and not isinstance(costs, Mapping):
            raise InputError(
                f"turn {turn!r} must have a dict of costs by objective, such as "
                f"{{{first!r}: 1}}, or None to forbid it, not {costs!r}"
            )
        for name, cost in ({first: math.inf} if costs is None else costs).items():
            if not (is_number(cost) and cost >= 0):
                raise InputError(
                    f"turn {turn!r}: cost {name!r} is {cost!r}. It must be a number, and cannot be "
                    "negative or NaN"
                )
            listed.setdefault(str(name), []).extend((*pair, float(cost)) for pair in pairs)
    for name, rows in listed.items():
        before, after, values = zip(*rows, strict=True)
        yield Rule(
            name, (np.array(before, np.uint32), np.array(after, np.uint32)), np.array(values)
        )


def turn_arcs(junctions: Junctions, turn: Any) -> list[tuple[int, int]]:
    """Each pair of parallel arcs that makes the turn `(u, v, w)`."""
    if not isinstance(turn, tuple) or len(turn) != 3:
        raise InputError(f"a turn is three nodes (u, v, w), from u by way of v to w, not {turn!r}")
    index = junctions.index
    nodes = [index.nodes.index(node, f"turn {turn!r}: node") for node in turn]
    arcs = [index.arcs(*nodes[at : at + 2]) for at in (0, 1)]
    for at in (0, 1):
        if not arcs[at]:
            raise InputError(
                f"turn {turn!r} is not between two edges that meet: no edge leads from "
                f"{turn[at]!r} to {turn[at + 1]!r}"
            )
    return list(product(arcs[0], arcs[1]))
