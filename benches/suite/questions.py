"""Everyday queries, and the options that ask other questions. Each skips where it is absent."""

import inspect

import numpy as np

import mosp_mvh as mosp

from .workloads import query


def _need(option):
    if option not in inspect.signature(mosp.solve).parameters:
        raise NotImplementedError(option)


def _small_road():
    return mosp.generators.road(10_000, objectives=2)


class Everyday:
    """25 random pairs on a road network of two objectives."""

    params = ([False, True],)
    param_names = ("prepared",)

    def setup(self, prepared):
        if prepared and not hasattr(mosp, "prepare"):
            raise NotImplementedError("prepare")
        self.graph = mosp.prepare(_small_road()) if prepared else _small_road()
        self.pairs = np.random.RandomState(0).randint(10_000, size=(25, 2)).tolist()

    def time_queries(self, _):
        for pair in self.pairs:
            mosp.solve(self.graph, *pair)


class Prepare:
    def setup(self):
        if not hasattr(mosp, "prepare"):
            raise NotImplementedError("prepare")
        self.graph = _small_road()

    def time_prepare(self):
        mosp.prepare(self.graph, workers=1)


class Ask:
    params = ["grid-4", "netmaker-3"], ["eps", "max_solutions", "anytime", "minimize"]
    param_names = "graph", "option"

    def setup(self, name, option):
        _need(option)
        self.query = query(name)
        if option == "minimize":
            budgets = np.quantile(mosp.solve(*self.query).costs, 0.7, axis=0).tolist()
            first = self.query[0].objectives[0]
            self.options = {"minimize": first, "max_costs": [None, *budgets[1:]]}
        else:
            self.options = {
                "eps": {"eps": 0.05},
                "max_solutions": {"max_solutions": 5},
                "anytime": {"anytime": True, "eps": 0.1},
            }[option]

    def time_solve(self, *_):
        mosp.solve(*self.query, **self.options)

    def track_routes(self, *_):
        return len(mosp.solve(*self.query, **self.options))

    track_routes.unit = "routes"


class Plan:
    """What a planner asks, across a road network."""

    def setup(self):
        _need("alternatives")
        self.graph = _small_road()
        self.prepared, self.turned = mosp.prepare(self.graph), self.graph.with_turns(u_turns=False)
        self.costs = {"time": 2 * self.graph.to_arrays()[2][:, 1]}

    def time_alternatives(self):
        mosp.solve(self.graph, 0, 9999, alternatives=5)

    def time_turns(self):
        mosp.solve(self.turned, 0, 9999, alternatives=5)

    def time_with_costs(self):
        self.prepared.with_costs(self.costs)

    def time_matrix(self):
        ends = range(0, 10_000, 333)
        mosp.cost_matrix(
            self.prepared, ends, ends, minimize="time", max_detour={"distance": 0.2}, workers=1
        )


class Threads:
    """A query that is hard enough for threads to start."""

    params = ([1, 2],)
    param_names = ("workers",)

    def setup(self, _):
        _need("workers")
        self.graph = mosp.generators.grid(55)

    def time_solve(self, workers):
        mosp.solve(self.graph, 0, 55 * 55 - 1, workers=workers)
