import mosp_mvh as mosp

from .workloads import NAMES, query


class Solve:
    """Whole calls, each with its default heuristic."""

    params = NAMES, ["auto", "l-namoa-dr-mvh", "namoa-dr-mvh", "namoa-dr", "namoa", "apex"]
    param_names = "graph", "algorithm"

    def setup(self, name, algorithm):
        self.query = query(name)
        self.options = {"algorithm": algorithm, "eps": 0.02 if algorithm == "apex" else None}
        if algorithm == "namoa-dr-mvh":  # with its default it is namoa-dr
            graph, _, goal = self.query
            self.options["heuristic"] = mosp.apex_mvh(graph, goal, 1.6).make_consistent()

    def time_solve(self, *_):
        mosp.solve(*self.query, **self.options)

    def peakmem_solve(self, *_):
        mosp.solve(*self.query, **self.options)

    def track_expanded(self, *_):
        return mosp.solve(*self.query, **self.options).stats.expanded

    track_expanded.unit = "labels"


class Many:
    def setup(self):
        self.netmaker, self.road = query("netmaker-3")[0], mosp.generators.road()

    def time_starts_to_one_goal(self):
        mosp.solve_many(self.netmaker, [(start, 0) for start in range(1, 4000, 50)], workers=1)

    def time_near_neighbours_on_a_large_graph(self):
        mosp.solve(self.road, 130_000, 130_003)
