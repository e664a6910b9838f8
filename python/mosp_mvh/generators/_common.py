"""What the generators share."""

import numbers
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..graph import Graph


def check_range(name: str, value: int, least: int, most: int) -> None:
    if not isinstance(value, numbers.Integral) or not least <= value <= most:
        raise InputError(f"{name} must be a whole number from {least} to {most}, not {value!r}")


def seeded(seed: int) -> np.random.RandomState:
    check_range("seed", seed, 0, 2**32 - 1)
    # Unlike Generator's, this stream stays the same in every release of numpy.
    return np.random.RandomState(seed)


def both_ways(
    tails: NDArray[Any], heads: NDArray[Any], costs: NDArray[Any], names: Sequence[str] | None
) -> Graph:
    """Two directed edges for each pair, as the benchmark files have them."""
    ends = np.column_stack([tails, heads])
    return Graph(ends.ravel(), ends[:, ::-1].ravel(), costs.repeat(2, axis=0), objectives=names)
