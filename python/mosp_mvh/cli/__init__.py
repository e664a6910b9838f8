"""The `mosp-mvh` command."""

import argparse
import io
import os
import re
import sys
import warnings
from collections.abc import Sequence

from .._core import VERSION
from ..errors import InputError, LimitError
from . import batch, demo, generate, heuristic, info, matrix, prepare, solve
from .options import BAD_INPUT, INTERRUPTED, STOPPED, tell

_BROKEN_PIPE = 141


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="mosp-mvh",
        description="Finds every Pareto-optimal path in a graph whose edges have several costs.",
        epilog="Exit status: 0 on success, 2 on bad input, 3 at a limit, 130 on Ctrl-C.",
    )
    parser.add_argument("--version", action="version", version=f"mosp-mvh {VERSION}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in (demo, solve, batch, matrix, prepare, heuristic, info, generate):
        name = module.__name__.rpartition(".")[2]
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def _attach_negatives(arguments: Sequence[str]) -> list[str]:
    """argparse would take the place in `--start -73.9,40.7` for an option."""
    words: list[str] = []
    for word in arguments:
        if words and re.fullmatch(r"--[\w-]+", words[-1]) and re.match(r"-\.?\d[\d.]*[,eE ]", word):
            words[-1] += f"={word}"
        else:
            words.append(word)
    return words


def main(arguments: Sequence[str] | None = None) -> int:
    args = _parser().parse_args(_attach_negatives(sys.argv[1:] if arguments is None else arguments))
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_: tell(f"warning: {message}")
            status: int = args.run(args)
        sys.stdout.flush()
    except KeyboardInterrupt:
        tell("interrupted")
        return INTERRUPTED
    except BrokenPipeError:
        # Otherwise Python complains once more when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _BROKEN_PIPE
    except (LimitError, MemoryError) as error:
        tell(f"error: {str(error) or 'out of memory'}")
        return STOPPED
    except (InputError, ImportError, OSError) as error:
        named = isinstance(error, OSError) and error.filename is not None
        tell(f"error: {error.filename}: {error.strerror}" if named else f"error: {error}")  # type: ignore[union-attr]
        return BAD_INPUT
    return status
