"""Writes a seeded benchmark graph in DIMACS format."""

import argparse
import inspect
import sys

from .. import generators
from ..io.dimacs import dimacs_text, write_dimacs
from . import options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    families = parser.add_subparsers(required=True, metavar="FAMILY", dest="family")
    for name in generators.__all__:
        generator = getattr(generators, name)
        about = inspect.getdoc(generator) or ""
        family = families.add_parser(name, help=about.partition("\n")[0], description=about)
        for each in inspect.signature(generator).parameters.values():
            shown = "default: the width" if each.default is None else "default: %(default)s"
            family.add_argument(f"--{each.name}", type=int, default=each.default, help=shown)
        family.add_argument(
            "--output", "-o", metavar="FILE", help="may end in .gz (default: standard output)"
        )
        options.add_overwrite(family)


def run(args: argparse.Namespace) -> int:
    if args.output is not None:
        options.check_output(args.output, args.overwrite)
    generator = getattr(generators, args.family)
    graph = generator(
        **{name: vars(args)[name] for name in inspect.signature(generator).parameters}
    )
    if args.output is None:
        sys.stdout.writelines(dimacs_text(graph))
    else:
        write_dimacs(graph, args.output)
        options.tell(
            f"wrote {graph.num_nodes:,} nodes and {graph.num_edges:,} edges to {args.output}"
        )
    return options.SUCCESS
