"""Over the ridge or round by the pass? Routes that trade length against climb.

Usage: python mountain_crossing.py [HEIGHTS X,Y X,Y], with a GeoTIFF or .hgt file and two places in
its CRS. Without them, the mountains are made up. It saves a map, with the extra `plot`.
"""

import sys

import numpy as np

import mosp_mvh as mosp


def made_up_mountains():
    """A ridge with a high pass and a low one further off, and a lake that cannot be entered."""
    south, east = np.mgrid[0:1:100j, 0:1:140j]

    def bump(distance, width):
        return np.exp(-((distance / width) ** 2))

    crest = 1500 - 600 * bump(south - 0.55, 0.06) - 1150 * bump(south - 0.88, 0.07)
    heights = 800 + crest * bump(east - 0.5 - 0.06 * np.sin(9 * south), 0.14)
    heights += 40 * np.sin(31 * east) * np.sin(23 * south)
    lake = np.hypot(south - 0.55, east - 0.8) < 0.07
    return np.ma.masked_array(heights.astype(int), lake)


options = {"neighbors": 16, "cut_corners": False, "decimals": 0}
if sys.argv[1:]:
    graph = mosp.read_graph(sys.argv[1], **options)
    start, goal = (graph.nearest(*map(float, place.split(","))) for place in sys.argv[2:])
else:
    graph = mosp.from_raster(elevation=made_up_mountains(), cell_size=90, **options)
    start, goal = (25, 8), (30, 132)

routes = mosp.solve(graph, start, goal, alternatives=5)
print(f"{len(routes)} solutions that really differ:")
for length, climb in routes.costs:
    print(f"{length / 1000:6.1f} km, {climb:5.0f} m up")
axes = routes.plot_routes(units={"length": "m", "climb": "m"})
axes.figure.savefig("mountain_crossing.png", dpi=150, bbox_inches="tight")
