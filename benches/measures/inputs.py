"""Reading a large table."""

import tempfile
from pathlib import Path

import numpy as np
from common import Table, ratio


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
                bench.ours.close()  # each read has a process of its own
                read = bench.ours("read_table", str(path), columns, with_pandas, **layout)
                runs[with_pandas].append(read)
            ours, theirs = map(min, runs)
            bench.check(ours[2] == theirs[2], name, "the graphs differ")
            seconds, peaks, _ = zip(ours, theirs, strict=True)
            table.row(name, *seconds, ratio(*seconds), *peaks, ratio(*peaks))
    table.means()
