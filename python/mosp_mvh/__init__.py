from .errors import *
from .graph import Graph
from .heuristic import *
from .search import solve, solve_from
from .io.dimacs import read_dimacs, write_dimacs
