"""Every Pareto-optimal path in a graph whose edges have several costs."""

from . import _moved, generators, steps  # noqa: F401
from ._core import VERSION, simd_level
from .batch import cost_matrix, solve_many
from .convert import from_igraph, from_networkx, from_pandas, from_raster, from_scipy
from .errors import (
    FormatError,
    HeuristicError,
    IncompleteFrontWarning,
    InputError,
    InputWarning,
    LimitError,
    UnknownNodeError,
)
from .front import ParetoFront, Solution, Stats
from .graph import Graph
from .heuristic import Heuristic, apex_mvh, ideal_point
from .io.csv import read_csv
from .io.detect import read_graph
from .io.dimacs import read_dimacs, write_dimacs
from .io.graphml import read_graphml
from .io.lists import read_coordinates, read_queries
from .io.rcsp import read_rcsp, read_rcsp_limits
from .io.tntp import read_tntp
from .io.turns import read_turns
from .prepared import PreparedGraph, prepare
from .search import ALGORITHMS, solve, solve_from, solve_states

__version__ = VERSION

__all__ = [
    "ALGORITHMS",
    "FormatError",
    "Graph",
    "Heuristic",
    "HeuristicError",
    "IncompleteFrontWarning",
    "InputError",
    "InputWarning",
    "LimitError",
    "ParetoFront",
    "PreparedGraph",
    "Solution",
    "Stats",
    "UnknownNodeError",
    "apex_mvh",
    "cost_matrix",
    "from_igraph",
    "from_networkx",
    "from_pandas",
    "from_raster",
    "from_scipy",
    "generators",
    "ideal_point",
    "prepare",
    "read_coordinates",
    "read_csv",
    "read_dimacs",
    "read_graph",
    "read_graphml",
    "read_queries",
    "read_rcsp",
    "read_rcsp_limits",
    "read_tntp",
    "read_turns",
    "simd_level",
    "solve",
    "solve_from",
    "solve_many",
    "solve_states",
    "steps",
    "write_dimacs",
]
