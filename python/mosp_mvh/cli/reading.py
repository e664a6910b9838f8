"""The options that say how to read the graph."""

import argparse
import re

from ..graph import Graph
from ..io.detect import read_graph


def _column(text: str) -> str | int:
    return int(text) if re.fullmatch("[0-9]{1,9}", text) else text


def listed(words: list[str]) -> list[str]:
    """Values are one word with commas, or separate words, which may then hold commas."""
    return [item.strip() for item in words[0].split(",")] if len(words) == 1 else words


def add_graph(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help="DIMACS (one file, or one an objective), TNTP or CSV",
    )
    add = parser.add_argument_group("reading the graph").add_argument
    add("--objectives", nargs="+", metavar="NAME", help="the cost columns; for DIMACS, their names")
    add("--source", type=_column, metavar="COLUMN", help="CSV: a name, or a position from 0")
    add("--target", type=_column, metavar="COLUMN", help="CSV: a name, or a position from 0")
    add("--undirected", action="store_true", help="CSV: each edge can be taken both ways")
    add("--delimiter", metavar="CHAR", help="CSV: what separates the cells")
    add("--decimal", choices=[".", ","], metavar="MARK", help='the decimal mark: "." or ","')
    add("--decimals", type=int, metavar="N", help="round costs to this many decimals")
    add("--encoding", help="such as cp1251, for a file that is not in Unicode")


def load_graph(args: argparse.Namespace) -> Graph:
    return read_graph(
        *args.files,
        objectives=args.objectives and list(map(_column, listed(args.objectives))),
        source=args.source,
        target=args.target,
        directed=False if args.undirected else None,
        delimiter="\t" if args.delimiter == r"\t" else args.delimiter,
        decimal=args.decimal,
        decimals=args.decimals,
        encoding=args.encoding,
    )
