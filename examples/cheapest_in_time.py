"""A resource-constrained shortest path: the cheapest drive that arrives in time."""

import mosp_mvh as mosp

graph, start, goal = mosp.generators.road(10_000), 0, 9_999
few = mosp.solve(graph, start, goal, max_solutions=5)
print(f"{len(few)} solutions stand for every trade-off within {few.eps:.0%}")

fastest = mosp.solve(graph, start, goal, minimize="time")[0].cost[1]
for slack in (1.0, 1.05, 1.2):
    in_time = mosp.solve(graph, start, goal, minimize="money", max_costs={"time": slack * fastest})
    metres, tenths, money = in_time[0].cost
    km, minutes, euros = metres / 1000, tenths / 600, money / 1000
    print(f"{slack - 1:4.0%} slack: {km:.1f} km, {minutes:.1f} min, {euros:.2f} EUR")
