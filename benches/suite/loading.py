import numpy as np

import mosp_mvh as mosp


class Load:
    """A road network of 100,000 nodes."""

    params = (["road.gr", "road.gr.gz", "road.csv", "integers.npz", "floats.npz"],)
    param_names = ("input",)

    def setup_cache(self):
        graph = mosp.generators.road(100_000)
        tails, heads, costs = graph.to_arrays()
        mosp.write_dimacs(graph, "road.gr")
        mosp.write_dimacs(graph, "road.gr.gz")
        table = np.column_stack([tails, heads, costs])
        np.savetxt("road.csv", table, "%d", ",", header="from,to,a,b,c", comments="")
        np.savez("integers.npz", tails, heads, costs)
        np.savez("floats.npz", tails, heads, costs * np.pi)

    def setup(self, name):
        self.arrays = list(np.load(name).values()) if name.endswith("npz") else None

    def load(self, name):
        return mosp.Graph(*self.arrays) if self.arrays else mosp.read_graph(name)

    def time_load(self, name):
        self.load(name)

    def peakmem_load(self, name):
        self.load(name)
