"""Seeded benchmark graphs, with nodes numbered from 0.

`netmaker`, `road` and `arm` resemble the paper's netM-10, NY-3obj and panda-RRG-8 in family and
size. They are not those files.
"""

from ._arm import arm
from ._road import road
from ._synthetic import diamonds, grid, netmaker

__all__ = ["arm", "diamonds", "grid", "netmaker", "road"]
