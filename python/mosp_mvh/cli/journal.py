"""The output of a batch: JSON lines that survive a kill. docs/formats.md describes them."""

import json
import os
import stat
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, BinaryIO

from .. import _core
from ..errors import FormatError, InputError
from ..front import ParetoFront
from ..front._export import json_parts, to_json
from ..graph._units import MAX_COST
from ..heuristic import _file
from ..search import Request

_VERSION = 2


def _stamp(request: Request) -> dict[str, Any]:
    """What each line begins with, in a form that is the same for equal requests."""
    given = request.heuristic
    options = {
        "algorithm": request.algorithm,
        "heuristic": None if given is None else _file.digest(*given._core.export()),
        "eps": request.eps if any(request.eps) else None,
        "max_costs": _binding(request.bounds),
        "time_limit": request.time_limit,
        "memory_limit": request.memory_limit,
        "max_solutions": request.max_solutions,
        "anytime": request.anytime or None,
        "minimize": request.minimize and request.minimize[0],
        # As JSON gives them back.
        **{name: json.loads(to_json(it or None)) for name, it in request.routing._asdict().items()},
    }
    return {"version": _VERSION, "graph": request.graph.fingerprint, "options": options}


def _binding(bounds: Iterable[int | None]) -> list[int | None] | None:
    """The bounds that a cost can exceed, or None if there are none."""
    capped = [None if bound is None or bound >= MAX_COST else bound for bound in bounds]
    return capped if any(bound is not None for bound in capped) else None


def _former_stamp(request: Request, stamp: dict[str, Any]) -> dict[str, Any]:
    """As release 0.1 wrote it, which allowed for no noise in costs or bounds."""
    graph, options = request.graph, dict(stamp["options"])
    former = graph._former_scale()
    units = graph._units if former is None else former.units

    def bound(objective: int, value: float | None) -> int | None:
        if value is None or not 0 <= value <= sys.float_info.max:
            return None
        if units.is_float[objective]:
            return _core.upper_bound(value, units.decimals[objective])
        return int(value)

    options["max_costs"] = _binding(bound(*each) for each in enumerate(request.max_costs))
    if request.heuristic is not None:
        options["heuristic"] = request.heuristic._former_digest or options["heuristic"]
    digest = graph.fingerprint if former is None else former.fingerprint
    return {"version": 1, "graph": digest, "options": options}


def _lock(file: BinaryIO, path: str) -> None:
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"{path}: another batch is writing to it") from None
        except OSError:  # some network file systems have no locks
            return


class Journal:
    """`complete` has the number of each query in the file, and whether its front is whole."""

    def __init__(
        self, path: str, request: Request, queries: Sequence[tuple[Any, Any]], resume: bool
    ) -> None:
        self._path, self._queries, self._objectives = path, queries, list(request.graph.objectives)
        self._stamp = _stamp(request)
        self._stamps = (
            {1: _former_stamp(request, self._stamp), _VERSION: self._stamp} if resume else {}
        )
        self.complete: dict[int, bool] = {}
        self._file = Path(path).open("ab")  # noqa: SIM115
        try:
            if stat.S_ISREG(os.fstat(self._file.fileno()).st_mode):
                _lock(self._file, path)
                self._file.truncate(self._read() if resume else 0)
        except BaseException:
            self.close()
            raise

    def _read(self) -> int:
        """Returns the size of the whole lines."""
        size = 0
        with Path(self._path).open("rb") as file:
            for number, line in enumerate(file, 1):
                if not line.endswith(b"\n") and self._is_torn(line):
                    break
                try:
                    problem = (
                        self._take(json.loads(line))
                        if line.endswith(b"\n")
                        else "is from elsewhere"
                    )
                except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
                    problem = "is corrupt, or not the output of a batch"
                if problem:
                    raise FormatError.at(self._path, number, f"cannot resume: the line {problem}")
                size += len(line)
        return size

    def _is_torn(self, line: bytes) -> bool:
        """Whether it is the start of a line of this batch. A crash can leave zeros after it."""
        # Version 1 has no options after the limits.
        texts = [to_json(stamp) for stamp in self._stamps.values()]
        starts = [text[: text.rindex(', "max_solutions"')].encode() for text in texts]
        line = line.rstrip(b"\0")
        return bool(self.complete) or any(line.startswith(s) or s.startswith(line) for s in starts)

    def _take(self, record: dict[str, Any]) -> str | None:
        """Counts a line's query as done, or says what is wrong with it."""
        if (stamp := self._stamps.get(record["version"])) is None:
            return f"has the unknown format version {record['version']!r}"
        if record["graph"] != stamp["graph"] or record["objectives"] != self._objectives:
            return "is for another graph"
        for name, value in stamp["options"].items():
            if (theirs := record["options"].get(name)) != value:
                return f"was written with other options: {name} was {theirs!r}, and is {value!r}"
        index, ends = record["query"], (record["start"], record["goal"])
        if not 0 <= index < len(self._queries) or to_json(self._queries[index]) != to_json(ends):
            return f"is for another list of queries, in which number {index} is {ends}"
        self.complete[index] = record["complete"]
        return None

    def append(self, index: int, front: ParetoFront) -> None:
        first = {**self._stamp, "query": index, "start": front.start, "goal": front.goal}
        self._file.writelines(part.encode() for part in json_parts(front, first))
        self._file.flush()
        self.complete[index] = front.complete

    def close(self) -> None:
        self._file.close()
