"""Graphs from sparse matrices."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from .._base.extras import require
from ..errors import InputError
from ..graph import Decimals, Graph, Missing, as_names
from ..graph._nodes import index_nodes
from ..graph._objectives import positions_by_name


def from_scipy(
    matrices: Any,
    *,
    objectives: Sequence[str] | None = None,
    directed: bool = True,
    decimals: Decimals = None,
    missing: Missing = "error",
    allow_negative: bool = False,
) -> Graph:
    """From one square sparse matrix an objective, in a list or in a dict by name.

    Every stored entry is an edge, explicit zeros included, so all must store the same entries.
    As in scipy, duplicate entries add up. `front.edges` counts the entries row by row.
    """
    sparse = require("scipy.sparse", "scipy")
    if sparse.issparse(matrices):
        matrices = [matrices]
    elif isinstance(matrices, Mapping):
        objectives = list(matrices) if objectives is None else as_names(objectives)
        listed = list(matrices.values())
        matrices = [listed[i] for i in positions_by_name(list(matrices), objectives)]
    if not isinstance(matrices, Iterable) or not (matrices := list(matrices)):
        raise InputError("matrices must be a list of sparse matrices, one an objective")
    entries = []
    for number, matrix in enumerate(matrices):
        if not sparse.issparse(matrix):
            raise InputError(
                f"matrices[{number}] is not sparse, so a zero could be an edge or the lack of one: "
                "convert it with scipy.sparse.csr_array"
            )
        if matrix.format in ("bsr", "dia"):
            raise InputError(
                f"matrices[{number}] is a {matrix.format} matrix, whose padding looks like "
                "edges of zero cost: convert it with tocsr() and eliminate_zeros()"
            )
        if matrix.shape != (matrices[0].shape[0],) * 2:
            raise InputError(
                f"matrices[{number}] has the shape {matrix.shape}: all must be square, of one size"
            )
        rows = matrix.tocsr(copy=True)
        rows.sum_duplicates()
        entries.append(rows.tocoo(copy=False))
        _check_same_entries(entries[0], entries[-1], number)
    indexed = index_nodes(entries[0].row, entries[0].col, np.arange(entries[0].shape[0]))
    columns = [each.data for each in entries]
    return Graph._from_columns(
        indexed,
        columns,
        objectives,
        directed=directed,
        decimals=decimals,
        missing=missing,
        allow_negative=allow_negative,
    )


def _check_same_entries(first: Any, other: Any, number: int) -> None:
    if np.array_equal(first.row, other.row) and np.array_equal(first.col, other.col):
        return
    size = first.shape[0]
    cells = [each.row.astype(np.int64) * size + each.col for each in (first, other)]
    edge = divmod(int(np.setxor1d(*cells)[0]), size)
    raise InputError(
        f"the entry {edge} is stored in only one of matrices[0] and matrices[{number}]: "
        "store an explicit zero where an edge costs nothing"
    )
