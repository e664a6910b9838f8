"""Describes a graph: its size, its node ids and its objectives."""

import argparse
import sys
from typing import Any

from ..front._export import aligned, csv_line, format_cost, printable, to_json
from ..graph import Graph
from . import options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--format", choices=["table", "csv", "json"], default="table")
    options.add_graph(parser)


def _objectives(graph: Graph) -> list[dict[str, Any]]:
    each = zip(graph.objectives, graph._plain._cost_ranges(), graph.resolution, strict=True)
    return [
        {"objective": name, "min": least, "max": most, "resolution": resolution}
        for name, (least, most), resolution in each
    ]


def run(args: argparse.Namespace) -> int:
    graph = options.load_graph(args)
    costs, labels = _objectives(graph), graph._nodes.labels
    if args.format == "json":
        counts = {"nodes": graph.num_nodes, "edges": graph.num_edges, "zones": len(graph.zones)}
        about = {"directed": graph.directed, "fingerprint": graph.fingerprint}
        print(to_json({**counts, **about, "objectives": graph.objectives, "costs": costs}))
    elif args.format == "csv":
        sys.stdout.writelines(map(csv_line, [costs[0], *(row.values() for row in costs)]))
    else:
        ids = labels.tolist() if len(labels) <= 4 else [*labels[:3].tolist(), "...", labels[-1]]
        print(f"nodes        {graph.num_nodes:,} ({', '.join(map(printable, ids))})")
        print(
            f"edges        {graph.num_edges:,} ({'directed' if graph.directed else 'undirected'})"
        )
        if graph.zones:
            print(f"zones        {len(graph.zones):,}")
        print(f"objectives   {len(graph.objectives)}")
        print(f"fingerprint  {graph.fingerprint}\n")
        rows = [
            [printable(name), *("" if value is None else format_cost(value) for value in values)]
            for name, *values in map(dict.values, costs)
        ]
        print(aligned([list(costs[0]), *rows], left=0))
    return options.SUCCESS
