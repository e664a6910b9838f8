"""Making a graph from a file or from another library's object."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from common import Table, ratio, side_by_side

import mosp_mvh as mosp


def _table_files(folder, edges):
    """Writes each file, and yields its name, path, columns, and the options that pandas needs."""
    import pandas as pd

    random = np.random.RandomState(0)
    nodes, columns = edges // 4 + 2, ["init_node", "term_node", "length", "free_flow_time"]
    ends, costs = random.randint(1, nodes + 1, (2, edges)), 100 * random.rand(2, edges)
    frame = pd.DataFrame(dict(zip(columns, [*ends, *costs.round(3)], strict=True)))
    frame.to_csv(folder / "numbers.csv", index=False)
    yield "CSV", folder / "numbers.csv", columns, {}

    computed = frame.assign(**dict(zip(columns[2:], costs, strict=True)))
    computed.to_csv(folder / "computed.csv", index=False)
    yield "CSV with 17-digit costs", folder / "computed.csv", columns, {}

    named = frame.assign(**{end: "n" + frame[end].astype(str) for end in columns[:2]})
    named.to_csv(folder / "names.csv", index=False)
    yield "CSV with named nodes", folder / "names.csv", columns, {}

    header, rows = (folder / "numbers.csv").read_text().replace(",", "\t").split("\n", 1)
    metadata = f"<NUMBER OF NODES> {nodes}\n<NUMBER OF LINKS> {edges}\n<END OF METADATA>\n"
    rows = "\t" + rows.rstrip().replace("\n", "\t;\n\t") + "\t;\n"
    (folder / "net.tntp").write_text(f"{metadata}~\t{header}\t;\n{rows}")
    yield "TNTP", folder / "net.tntp", columns, {"sep": "\t", "skiprows": 3}


def tables(bench):
    """A file of --edges through our readers, against from_pandas(pandas.read_csv(...))."""
    table = Table("File", "Ours, s", "pandas, s", "Time ×", "Ours, MB", "pandas, MB", "Memory ×")
    with tempfile.TemporaryDirectory() as folder:
        for name, path, columns, layout in _table_files(Path(folder), bench.args.edges):
            runs = [], []
            for with_pandas in [False, True] * bench.args.rounds:
                bench.new.close()  # each read has a process of its own
                read = bench.new("read_table", str(path), columns, with_pandas, **layout)
                runs[with_pandas].append(read)
            ours, theirs = map(min, runs)
            bench.check(ours[2] == theirs[2], name, "the graphs differ")
            seconds, peaks, _ = zip(ours, theirs, strict=True)
            table.row(name, *seconds, ratio(*seconds), *peaks, ratio(*peaks))
    table.means()


def _iterate(G):
    for _, _, data in G.edges(data=True):
        _ = data["a"], data["b"], data["c"]


def loading(bench):
    """Half of --edges with three costs, against the plainest way to touch the same data."""
    import networkx as nx
    import pandas as pd
    from scipy.sparse import csr_array

    random, names, edges = np.random.default_rng(0), ["a", "b", "c"], bench.args.edges // 2
    tails, heads = random.integers(0, edges // 4, (2, edges))
    table = Table("Input", "Costs", "Against", "Time over its")
    for kind, costs in [
        ("integer", random.integers(1, 1000, (edges, 3))),
        ("float", 100 * random.random((edges, 3))),
    ]:
        frame = pd.DataFrame(costs, columns=names).assign(u=tails, v=heads)
        G = nx.from_pandas_edgelist(frame, "u", "v", names, nx.MultiDiGraph)
        with tempfile.TemporaryDirectory() as folder:
            mosp.write_dimacs(mosp.Graph(tails, heads, costs), path := Path(folder) / "g.gr")
            with path.open() as file:
                preamble = next(i for i, line in enumerate(file) if line.startswith("a "))
            layout = {"skiprows": preamble, "usecols": range(1, 6)}
            loadtxt = "numpy.loadtxt", partial(np.loadtxt, path, costs.dtype, **layout)
            csr = "one CSR matrix", partial(csr_array, (costs[:, 0].copy(), (tails, heads)))
            iterating = "iterating", partial(_iterate, G)
            for name, ours, (other, theirs) in [
                ("DIMACS", partial(mosp.read_dimacs, path), loadtxt),
                ("arrays", partial(mosp.Graph, tails, heads, costs), csr),
                ("DataFrame", partial(mosp.from_pandas, frame, "u", "v", names), csr),
                ("networkx", partial(mosp.from_networkx, G, names), iterating),
            ]:
                seconds = side_by_side(ours, theirs, rounds=bench.args.rounds)
                table.row(name, kind, other, ratio(*seconds))
