from pathlib import Path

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


class Tables:
    """Two million edges, by our reader and by way of pandas, which should be no faster on a CSV."""

    params = (["integers.csv", "floats.csv", "names.csv", "net.tntp"], ["own", "pandas"])
    param_names = ("input", "reader")
    timeout = 600

    def setup_cache(self):
        import pandas as pd

        random, edges = np.random.default_rng(0), 2_000_000
        names = ["init_node", "term_node", "length", "free_flow_time"]
        frame = pd.DataFrame(random.integers(1, edges // 4, (edges, 4)), columns=names)
        frame.to_csv("integers.csv", index=False)
        frame[names[2:]] /= 1000
        frame.to_csv("floats.csv", index=False)
        with Path("net.tntp").open("w") as file:
            file.write(f"<NUMBER OF LINKS> {edges}\n")
            frame.to_csv(file, sep="\t", index=False)
        frame[names[:2]] = "n" + frame[names[:2]].astype(str)
        frame.to_csv("names.csv", index=False)

    def load(self, name, reader):
        if reader == "own":
            return mosp.read_graph(name)
        import pandas as pd

        frame = pd.read_csv(name, **({"sep": "\t", "skiprows": 1} if "tntp" in name else {}))
        return mosp.from_pandas(frame, *frame.columns[:2], list(frame.columns[2:]))

    def time_load(self, name, reader):
        self.load(name, reader)

    def peakmem_load(self, name, reader):
        self.load(name, reader)
