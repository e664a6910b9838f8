"""Graphs from DataFrames."""

import warnings
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .._base.extras import require
from ..errors import InputError, InputWarning, listing
from ..graph import Decimals, Graph, as_names
from ..graph._nodes import index_nodes

if TYPE_CHECKING:
    import pandas


def from_pandas(
    frame: "pandas.DataFrame",
    source: Hashable,
    target: Hashable,
    objectives: Sequence[Hashable] | str,
    *,
    directed: bool = True,
    decimals: Decimals = None,
) -> Graph:
    """From a DataFrame with one edge a row. `front.edges` holds positions, for `frame.iloc`.

    A name may be that of a column, or of an index level as in OSMnx's `(u, v, key)`.
    """
    if not isinstance(frame, require("pandas", "pandas").DataFrame):
        raise InputError(f"frame must be a pandas DataFrame, not {type(frame).__name__}")

    def column(name: Any) -> NDArray[Any]:
        count = list(frame.columns).count(name)
        if count == 1:
            return np.asarray(frame[name].to_numpy())
        if count == 0 and name is not None and name in frame.index.names:
            return np.asarray(frame.index.get_level_values(name).to_numpy())
        problem = "several columns named" if count else "no column"
        raise InputError(f"the frame has {problem} {name!r}; it has {listing(frame.columns)}")

    names = as_names(objectives)
    roles = f"column {source!r}", f"column {target!r}"
    nodes, tails, heads = indexed = index_nodes(column(source), column(target), (), roles)
    if nodes.labels.dtype == object:
        twins = (n for n in nodes.labels if isinstance(n, int) and nodes.find(str(n)) is not None)
        if (twin := next(twins, None)) is not None:
            message = f"{twin} and '{twin}' are read as two nodes: give both columns one type"
            warnings.warn(message, InputWarning, stacklevel=2)
    return Graph._from_columns(
        indexed,
        [column(name) for name in names],
        names,
        directed=directed,
        decimals=decimals,
        describe=lambda row: (
            f"row {frame.index[row : row + 1].tolist()[0]!r} "
            f"(edge {nodes.label(tails[row])!r} -> {nodes.label(heads[row])!r})"
        ),
    )
