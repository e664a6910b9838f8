"""The nearest charger by time or by energy, for a car that recovers some of it downhill."""

import numpy as np

import mosp_mvh as mosp

tails, heads, costs = mosp.generators.road(10_000, objectives=2).to_arrays()
metres, tenths = costs.T
row, column = np.divmod(np.arange(10_000), 100)
height = 80 * np.sin(row / 9) * np.cos(column / 13)
rise = height[heads] - height[tails]
# Watt-hours: 0.15 a metre of road, 6 a metre of climb, and 4 back for a metre of descent.
energy = np.round(0.15 * metres + np.where(rise > 0, 6, 4) * rise)
graph = mosp.Graph(tails, heads, {"seconds": tenths / 10, "Wh": energy}, allow_negative=True)

chargers = [2030, 2275, 7525, 7880, 9055]
front = mosp.solve(graph, 5050, chargers)
print(f"{len(front)} solutions")
for route in front:
    print(f"charger {route.goal}: {route.cost[0] / 60:.1f} min, {route.cost[1] / 1000:.2f} kWh")
