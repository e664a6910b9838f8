"""Graphs from the objects of other libraries."""

from ._igraph import from_igraph
from ._networkx import Objective, from_networkx
from ._raster import from_raster
from ._scipy import from_scipy
from ._tables import from_pandas

__all__ = ["Objective", "from_igraph", "from_networkx", "from_pandas", "from_raster", "from_scipy"]
