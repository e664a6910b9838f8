"""Solves a list of queries on all cores or on a cluster, and writes one JSON line for each."""

import argparse
import logging
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from typing import Any

from .._base.extras import require
from ..batch import as_completed, locate_all
from ..batch._dask import ClusterError
from ..errors import InputError
from ..io.lists import read_queries
from ..search import Request, shortfall
from . import options, rules
from .journal import Journal


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--queries", required=True, metavar="FILE", help="a start and a goal on each line")
    add("--output", "-o", required=True, metavar="FILE")
    existing = parser.add_mutually_exclusive_group()
    existing.add_argument("--resume", action="store_true", help="skip what the output already has")
    options.add_overwrite(existing)
    add("--workers", type=int, metavar="N", help="queries at once (default: one a core)")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler's workers")
    options.add_graph(parser)
    options.add_search(parser)
    rules.add_turns(parser)
    rules.add_closures(parser)


@contextmanager
def _connect(address: str) -> Iterator[Any]:
    try:
        client = require("distributed", "dask").Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler {address}: {error}") from None
    # Dask logs a traceback for each connection that breaks. One message says it all.
    muted = logging.root.manager.disable
    logging.disable(logging.CRITICAL)
    try:
        yield client
    except ClusterError as error:
        raise ClusterError(f"{error}. The finished queries are kept: go on with --resume") from None
    finally:
        with suppress(Exception):
            client.close(timeout=2)
        logging.disable(muted)


def run(args: argparse.Namespace) -> int:
    remedy = "continue it with --resume, replace it with --overwrite"
    options.check_output(args.output, args.overwrite or args.resume, remedy)
    if args.workers is not None and args.workers < 1:
        raise InputError(f"--workers must be at least 1, not {args.workers}")
    graph = rules.graph_to_search(args)
    request = Request.check(graph, **options.search(args, graph))
    queries = read_queries(args.queries, graph, encoding=args.encoding)
    ends = locate_all(request, queries)
    with ExitStack() as stack:
        client = None if args.scheduler is None else stack.enter_context(_connect(args.scheduler))
        journal = stack.enter_context(closing(Journal(args.output, request, queries, args.resume)))
        earlier = len(journal.complete)
        left = {index: each for index, each in enumerate(ends) if index not in journal.complete}
        fronts = as_completed(request, left, args.workers, client, options.progress(args))
        for index, front in stack.enter_context(closing(fronts)):
            journal.append(index, front)
            if front._caveat is not None:
                options.tell(f"query {index}: {shortfall(request, front)}")
    stopped = sum(not complete for complete in journal.complete.values())
    options.tell(
        f"{len(queries):,} queries in {args.output}"
        + (f", {earlier:,} of them from before" if earlier else "")
        + (f"; a limit left {stopped:,} incomplete" if stopped else "")
    )
    return options.STOPPED if stopped else options.SUCCESS
