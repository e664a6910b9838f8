"""The result of `solve_from`."""

import warnings
from collections.abc import Hashable, Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import IncompleteFrontWarning, UnknownNodeError
from ..front import ParetoFront
from ._found import Found


class _MissingNodeError(UnknownNodeError, KeyError):
    """A `KeyError`, as a mapping must raise."""


class Fronts(Mapping[Any, ParetoFront]):
    """Makes a node's front when it is asked for, with at most `most` solutions."""

    _most: int | None = None

    def __init__(self, found: Found, most: int | None) -> None:
        self._found, self._most = found, most
        self._groups: tuple[NDArray[Any], NDArray[Any]] | None = None

    def __getitem__(self, node: Hashable) -> ParetoFront:
        found = self._found
        try:
            index = found.graph._nodes.index(node)
        except UnknownNodeError as error:
            raise _MissingNodeError(*error.args) from None
        if self._groups is None:
            nodes = found.paths.last_nodes()
            counts = np.bincount(nodes, minlength=len(found.graph._nodes.labels))
            self._groups = np.argsort(nodes, kind="stable"), np.concatenate([[0], counts.cumsum()])
        rows, first = self._groups
        assert isinstance(found.start, int)
        offsets = found.units.offsets(found.start, index)
        front = found.front(index, offsets, rows[first[index] : first[index + 1]])
        if self._most is None or len(front) <= self._most:
            return front
        if found.eps and front.complete:
            message = (
                f"max_solutions={self._most} leaves some nodes with fewer routes than are proven "
                "to meet eps: the eps of each front says how well it covers"
            )
            warnings.warn(message, IncompleteFrontWarning, stacklevel=2)
        return front.select(self._most)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._found.graph.nodes)

    def __len__(self) -> int:
        return self._found.graph.num_nodes

    def __repr__(self) -> str:
        return f"<fronts of {len(self):,} nodes, with {len(self._found.costs):,} solutions>"
