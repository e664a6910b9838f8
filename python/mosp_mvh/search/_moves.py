"""What the user's functions say of a state, checked and made plain for the engine."""

import gc
import math
import numbers
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

import numpy as np

from ..errors import HeuristicError, InputError
from ..graph._objectives import by_name, per_objective
from ..graph._units import MAX_COST, Rounding, Units

# The objects that are looked at to measure one state.
_WEIGHED = 1000
# By objective: its decimals, whether it is of floats, its tolerance, and whether a cost is blurred.
Steps = Sequence[tuple[int, bool, tuple[int, int] | None, bool]]
# Words for a message, made only if one is needed: a state can be slow to print.
Place = Callable[[], str]


class _Single(float):
    """What came as a float32, and so may have more noise than its digits show."""


@dataclass
class Space:
    """The engine calls the functions itself, and these methods with what it cannot read."""

    successors: Callable[[Any], Any]
    # Those of the start, if they have been asked for already.
    first_moves: Iterator[Any] | None
    goals: list[Any]
    is_goal: Callable[[Any], object] | None
    heuristic: Callable[[Any], Any] | None
    names: tuple[str, ...]
    max_costs: list[Any]
    units: Units = field(init=False)
    blurred: list[str] = field(init=False)
    _weighed: dict[int, object] = field(default_factory=dict)
    _sizes: deque[int] = field(default_factory=lambda: deque(maxlen=9))

    def rescale(self, steps: Steps) -> list[int]:
        """Takes note of the steps that costs are counted in, and returns `max_costs` in them."""
        decimals, is_float, tolerances, blurred = zip(*steps, strict=True)
        roundings = {i: Rounding(tolerance=it) for i, it in enumerate(tolerances) if it}
        self.units = Units(self.names, decimals, is_float, roundings)
        self.blurred = [name for name, it in zip(self.names, blurred, strict=True) if it]
        bounds = (self.units.bound(i, value) for i, value in enumerate(self.max_costs))
        return [MAX_COST if bound is None else bound for bound in bounds]

    @staticmethod
    def moves(state: Any, given: Any) -> Iterable[Any]:
        if not isinstance(given, Iterable):
            raise InputError(
                f"successors({state!r:.200}) must yield (next_state, costs), "
                f"not return {given!r:.80}"
            )
        return given.items() if isinstance(given, Mapping) else given

    def move(self, state: Any, given: Any) -> tuple[tuple[Any, list[Any]] | None, list[int]]:
        """None if it is closed by an infinite cost, and then which costs came as float32."""

        def place() -> str:
            return f"the move from the state {state!r:.200} to {head!r:.200}"

        head, costs = _split(state, given)
        check_hashable(head, lambda: f"a successor of the state {state!r:.200}")
        vector = self._vector(costs, place, InputError)
        if math.inf in vector:
            return None, []
        return (head, vector), [i for i, cost in enumerate(vector) if isinstance(cost, _Single)]

    def vectors(self, state: Any, given: Any) -> list[list[Any]]:
        def place() -> str:
            return f"the heuristic of the state {state!r:.200}"

        listed = list(given) if _is_several(by_name(given)) else [given]
        if listed and len(self.names) > 1 and not (_is_vector(listed[0]) or given is listed[0]):
            listed = [listed]
        vectors = [self._vector(vector, place, HeuristicError) for vector in listed]
        # An infinite bound covers no path.
        return [vector for vector in vectors if math.inf not in vector]

    def _vector(self, given: Any, place: Place, error: type[InputError]) -> list[Any]:
        values = by_name(given) if _is_vector(given) else [given]
        if isinstance(values, Mapping):
            is_known = all(name in self.names for name in values)
            values = per_objective(self.names, values, "" if is_known else place(), None)
        if len(values) != len(self.names) or None in (vector := list(map(_number, values))):
            raise error(
                f"{place()} must have {len(self.names)} numbers, one for each objective, "
                f"not {given!r:.80}"
            )
        for name, value in zip(self.names, vector, strict=True):
            if not value >= 0:
                raise error(f"{place()} has {value!r} for {name!r}: a cost must be at least 0")
            if isinstance(value, int) and value > MAX_COST:
                raise error(f"{place()} has a value for {name!r} that exceeds 63 bits")
        return vector

    def overflow(self, state: Any, objective: int) -> InputError:
        return InputError(
            f"with the moves from the state {state!r:.200}, the cost of a path could exceed 62 "
            f"bits in {self.names[objective]!r}: divide its costs by a constant, or give floats"
        )

    def weigh(self, state: Any) -> int:
        """The typical bytes of late samples, each without what it shares with the one before."""
        shared, self._weighed, pending, size = self._weighed, {}, [state], 0
        while pending and len(self._weighed) < _WEIGHED:
            if id(item := pending.pop()) not in self._weighed and not callable(item):
                self._weighed[id(item)] = item
                size += 0 if id(item) in shared else sys.getsizeof(item) + 8
                pending += gc.get_referents(item)[:_WEIGHED]
        self._sizes.append(size)
        return sorted(self._sizes)[(len(self._sizes) - 1) // 2]


def _split(state: Any, given: Any) -> tuple[Any, Any]:
    if not isinstance(given, tuple | list) or len(given) != 2:
        raise InputError(
            f"successors({state!r:.200}) must yield pairs (next_state, costs), not {given!r:.80}"
        )
    return given[0], given[1]


def check_hashable(state: Any, role: Place) -> None:
    try:
        hash(state)
    except TypeError as error:
        if "unhashable" not in str(error):
            raise
        raise InputError(
            f"{role()} is {state!r:.200}, which is not hashable: use tuples for lists and arrays"
        ) from error


def first_costs(state: Any, move: Any) -> Any:
    """A bare number is refused, since a state such as (x, y) would pass for a move and its cost."""
    if not _is_vector(costs := _split(state, move)[1]):
        raise InputError(
            f"successors({state!r:.200}) must yield (next_state, costs) with a tuple of costs, "
            f"not {move!r:.80}. If each move has one bare cost, say so with objectives=1"
        )
    return by_name(costs)


def _is_vector(given: Any) -> bool:
    is_unordered = isinstance(given, str | bytes | Set)
    return hasattr(given, "__len__") and getattr(given, "ndim", 1) == 1 and not is_unordered


def _is_several(given: Any) -> bool:
    is_one = isinstance(given, str | bytes | Mapping) or getattr(given, "ndim", 1) == 0
    return isinstance(given, Iterable) and not is_one


def _number(value: Any) -> Any:
    if isinstance(value, numbers.Integral | np.bool_):
        return int(value)
    if isinstance(value, np.float32 | np.float16):  # each stands for its shortest decimal
        return _Single(str(value))
    return float(value) if isinstance(value, numbers.Real | Decimal) else None
