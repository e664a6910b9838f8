"""What counts as a number."""

import numbers
from decimal import Decimal

import numpy as np


def is_number(value: object) -> bool:
    if type(value) in (int, float):  # an abstract class is slow to ask
        return True
    return isinstance(value, numbers.Real | Decimal) and not isinstance(
        value, bool | np.timedelta64
    )
