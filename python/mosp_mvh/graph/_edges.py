"""What the user calls an edge."""

from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class EdgeNames:
    """Edges go by their input row, or for networkx by `(u, v)` or `(u, v, keys[row])`."""

    by_ends: bool = False
    keys: NDArray[Any] | None = None
    # The input row of each edge, where one row can make two.
    rows: NDArray[Any] | None = None
