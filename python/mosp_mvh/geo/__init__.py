"""Where a graph lies on a map. Importing this needs only numpy."""

from ._frames import places_of_frame
from ._network import Network, places_of_nodes
from ._places import Background, Box, Image, Lines, Places, Points

__all__ = [
    "Background",
    "Box",
    "Image",
    "Lines",
    "Network",
    "Places",
    "Points",
    "places_of_frame",
    "places_of_nodes",
]
