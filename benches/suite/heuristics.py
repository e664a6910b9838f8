import mosp_mvh as mosp

from .workloads import NAMES, query

_BUILDERS = {
    "ideal": lambda graph, _, goal: mosp.ideal_point(graph, goal),
    "A": lambda graph, _, goal: mosp.apex_mvh(graph, goal, 0.6),
    "C": lambda graph, _, goal: mosp.apex_mvh(graph, goal, 0.6).make_consistent(),
    "compact": lambda graph, _, goal: mosp.apex_mvh(graph, goal, 0.6, max_vectors=4),
    "query-directed": lambda graph, start, goal: mosp.apex_mvh(graph, goal, 0.1, start=start),
}


class Build:
    params = NAMES, list(_BUILDERS)
    param_names = "graph", "heuristic"

    def setup(self, name, _):
        self.query = query(name)

    def time_build(self, _, kind):
        _BUILDERS[kind](*self.query)

    def peakmem_build(self, _, kind):
        _BUILDERS[kind](*self.query)

    def track_size(self, _, kind):
        return _BUILDERS[kind](*self.query).size

    track_size.unit = "vectors"
