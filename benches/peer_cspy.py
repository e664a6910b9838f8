"""Prints the seconds and the cost of cspy's answer. Arguments: EDGES START GOAL BUDGET."""

import sys

import networkx as nx
import numpy as np
from common import timed
from cspy import BiDirectional

if __name__ == "__main__":
    start, goal, budget = map(int, sys.argv[2:])
    name = {start: "Source", goal: "Sink"}.get
    graph = nx.DiGraph(n_res=1)
    for tail, head, cost, use in np.loadtxt(sys.argv[1], int, ndmin=2).tolist():
        if head != start and tail != goal:
            graph.add_edge(name(tail, tail), name(head, head), weight=cost, res_cost=[use])
    search = BiDirectional(graph, [budget], [0], direction="forward")
    print(timed(search.run)[0], round(search.total_cost))
