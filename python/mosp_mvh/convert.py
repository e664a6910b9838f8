"""Graphs from networkx, scipy and pandas."""

import inspect
import warnings
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from itertools import compress
from operator import itemgetter
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._extras import require
from ._nodes import Indices, Nodes, index_nodes, object_array
from ._paths import EdgeNames
from .errors import InputError, InputWarning, listing
from .graph import Decimals, Graph, as_names

if TYPE_CHECKING:
    import pandas

# An attribute's name, or a function of (u, v, attributes) or of the attributes alone.
Objective = Hashable | Callable[..., Any]


def from_networkx(
    G: Any,
    objectives: Sequence[Objective] | Mapping[str, Objective] | str,
    *,
    decimals: Decimals = None,
) -> Graph:
    """From a `Graph`, `DiGraph`, `MultiGraph` or `MultiDiGraph`.

    Each objective is an attribute's name, or a function: of `(u, v, attributes)`, as networkx's
    weights are, or of the attributes alone. A dict gives the objectives names of their own.
    `front.edges` then holds `(u, v)`, or for a multigraph `(u, v, key)`.
    """
    if not isinstance(G, require("networkx", "networkx").Graph):
        raise InputError(f"G must be a networkx graph, not {type(G).__name__}")
    named = objectives if isinstance(objectives, Mapping) else _name(as_names(objectives))
    indexed, keys, attributes = _networkx_edges(G)
    nodes, tails, heads = indexed

    def describe(row: int) -> str:
        ends = nodes.label(tails[row]), nodes.label(heads[row])
        return f"edge {ends if keys is None else (*ends, keys[row])!r}"

    quick = _core.number_columns(attributes, list(named.values()))
    columns = [
        _read_objective(each, indexed, attributes, describe) if column is None else column
        for each, column in zip(named.values(), quick, strict=True)
    ]
    return Graph._from_columns(
        indexed,
        columns,
        list(named),
        directed=G.is_directed(),
        decimals=decimals,
        edge_names=EdgeNames(by_ends=True, keys=keys),
        describe=describe,
    )


def _name(objectives: list[Any]) -> dict[str, Any]:
    named: dict[str, Any] = {}
    for number, objective in enumerate(objectives, 1):
        name = getattr(objective, "__name__", "") if callable(objective) else str(objective)
        if callable(objective) and (not name.isidentifier() or name in named):
            name = f"c{number}"
        if name in named:
            raise InputError(f"objectives names {name!r} twice")
        named[name] = objective
    return named


def _networkx_edges(
    G: Any,
) -> tuple[tuple[Nodes, Indices, Indices], NDArray[Any] | None, list[Any]]:
    """The ends, keys and attributes of `G.edges`, in its order, with no Python loop an edge."""
    nodes, own, _ = index_nodes(list(G), list(G), ())
    degrees, neighbours, attributes = _core.flatten(list(map(itemgetter(1), G.adjacency())))
    tails, heads = np.repeat(own, degrees), nodes.indices(neighbours)
    if not G.is_directed():  # adjacency lists each edge from both ends
        position = np.argsort(own)
        first = position[tails] <= position[heads]
        tails, heads = tails[first], heads[first]
        attributes = list(compress(attributes, first.tolist()))
    if not G.is_multigraph():
        return (nodes, tails, heads), None, attributes
    counts, keys, attributes = _core.flatten(attributes)
    return (
        (nodes, np.repeat(tails, counts), np.repeat(heads, counts)),
        object_array(keys),
        attributes,
    )


def _takes_ends(function: Callable[..., Any]) -> bool:

    try:
        inspect.signature(function).bind({})
    except TypeError:
        return True
    except ValueError:  # no signature, as with operator.itemgetter
        return False
    return False


def _read_objective(
    objective: Any,
    indexed: tuple[Nodes, Indices, Indices],
    attributes: list[Any],
    describe: Callable[[int], str],
) -> list[Any]:
    function = objective if callable(objective) else itemgetter(objective)
    nodes, *ends = indexed
    arguments = [nodes.labels[end].tolist() for end in ends] if _takes_ends(function) else []
    values: list[Any] = []
    try:
        values.extend(map(function, *arguments, attributes))
    except KeyError as error:
        row = len(values)
        raise InputError(
            f"{describe(row)} has no attribute {error}; it has {listing(attributes[row]) or 'none'}"
        ) from error
    except (ArithmeticError, TypeError, ValueError) as error:
        raise InputError(f"{describe(len(values))}: the objective raised {error!r}") from error
    return values


def from_scipy(
    matrices: Any,
    *,
    objectives: Sequence[str] | None = None,
    directed: bool = True,
    decimals: Decimals = None,
) -> Graph:
    """From one square sparse matrix an objective, in a list or in a dict by name.

    Every stored entry is an edge, explicit zeros included, so all must store the same entries.
    As in scipy, duplicate entries add up. `front.edges` counts the entries row by row.
    """
    sparse = require("scipy.sparse", "scipy")
    if sparse.issparse(matrices):
        matrices = [matrices]
    elif isinstance(matrices, Mapping):
        objectives, matrices = objectives or list(matrices), matrices.values()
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
    return Graph._from_columns(indexed, columns, objectives, directed=directed, decimals=decimals)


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
