"""Release 0.1 scaled floats as written, noise and all. What it stored is read through this."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .. import _core
from ._nodes import plain
from ._units import MAX_COST, Units

Integers = NDArray[np.uint64]


@dataclass(frozen=True)
class FormerScale:
    fingerprint: str
    units: Units
    # By objective: a fraction that is at most any edge's new integer over its former one, or
    # the new steps in a former one and a share of them that covers the noise.
    ratios: Mapping[int, tuple[int, int]]
    factors: Mapping[int, tuple[float, float]]

    @classmethod
    def between(
        cls,
        fingerprint: str,
        former: Units,
        columns: Mapping[int, Integers],
        units: Units,
        costs: Callable[[int], Integers],
    ) -> "FormerScale":
        """`columns` has the former integers of the objectives that differ, and `costs` the new."""
        ratios, factors = {}, {}
        for objective, old in columns.items():
            new = costs(objective)
            factor = former.step(objective) / units.step(objective)
            # No path is further than this from what its former cost says.
            error = float(np.abs(old * factor - new).sum()) + 1e-14 * float(new.sum(dtype=float))
            if error < 0.25:
                factors[objective] = factor, error
            elif old.any():
                least = float((new[old > 0] / old[old > 0]).min()) * (1 - 1e-15)
                denominator = 2**62 // int(least + 1)
                ratios[objective] = int(least * denominator * (1 - 1e-15)), denominator
        return cls(fingerprint, former, ratios, factors)

    def convert(self, values: Integers) -> Integers:
        """A heuristic's vectors, end to end, in today's steps.

        Both conversions take a sum of former edges to at most the sum of the new ones, so what
        was admissible or consistent still is.
        """
        rows = values.reshape(-1, len(self.units.names)).copy()
        for objective, ratio in self.ratios.items():
            rows[:, objective] = _core.times_ratio(plain(rows[:, objective]), *ratio)
        for objective, (factor, error) in self.factors.items():
            steps = np.ceil(rows[:, objective] * factor - error - 1e-9)
            rows[:, objective] = np.clip(steps, 0, MAX_COST / 2)
        return rows.ravel()
