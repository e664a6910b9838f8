"""How to call other solvers. Each runner returns its reported search seconds and front size."""

import subprocess

import numpy as np


def _run(folder, timeout, *command):
    options = {"capture_output": True, "text": True, "check": True}
    return subprocess.run(list(map(str, command)), cwd=folder, timeout=timeout, **options).stdout


def _numbered(case):
    """The edges and the query with nodes numbered from 0."""
    tails, heads, costs = case.graph.to_arrays()
    index = np.array(case.graph.nodes).searchsorted
    return np.column_stack([index(tails), index(heads), costs]), index(case.start), index(case.goal)


def _write(path, first_line, prefix, table):
    np.savetxt(
        path, table, prefix + " ".join(["%d"] * table.shape[1]), header=first_line, comments=""
    )


def targeted_mosp(program, algorithm):
    """T-MDA ("MDA") and lazy NAMOA*dr ("NAMOA"). `program` has {} for the count of objectives."""

    def run(case, folder, timeout):
        edges, start, goal = _numbered(case)
        _write(folder / "g.gr", f"p sp {case.graph.num_nodes} {len(edges)}", "a ", edges)
        path = str(program).format(len(case.graph.objectives))
        fields = _run(folder, timeout, path, "g.gr", start, goal, algorithm).split(";")
        return float(fields[7]), int(fields[6])

    return run


def boa_family(program, objectives):
    """BOA*, and LTMOA* with AVX-512. They number nodes from 1."""

    def run(case, folder, timeout):
        count = len(case.graph.objectives)
        if count not in objectives:
            return None
        edges, start, goal = _numbered(case)
        edges[:, :2] += 1
        _write(folder / "g.txt", f"{case.graph.num_nodes} {len(edges)}", "", edges)
        output = _run(folder, timeout, program, "g.txt", start + 1, goal + 1, *[count][: count - 2])
        fields = output.replace(":", ";").split(";")
        return float(fields[3]) / 1000, int(fields[2])

    return run


def apex(program, eps):
    """The reference A*pex, with the merge rule that ours has."""

    def run(case, folder, timeout):
        edges, start, goal = _numbered(case)
        files = [f"c{i}.gr" for i in range(len(case.graph.objectives))]
        for column, name in enumerate(files, 2):
            first_line = f"p sp {case.graph.num_nodes} {len(edges)}"
            _write(folder / name, first_line, "a ", edges[:, [0, 1, column]])
        (folder / "output").mkdir(exist_ok=True)
        query = ["-s", start, "-g", goal, "-e", eps, "-a", "Apex", "--merge", "MORE_SLACK"]
        _run(folder, timeout, program, "-m", *files, *query, "-o", "result", "-t", 10**6)
        fields = (folder / "output" / "result").read_text().splitlines()[-1].split("\t")
        return float(fields[6]), int(fields[5])

    return run
