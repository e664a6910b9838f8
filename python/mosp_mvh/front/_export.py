"""A front as a table, HTML, CSV or JSON. In each, the user's names stay plain text."""

import csv
import dataclasses
import html
import io
import json
import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from os import PathLike
from typing import Any

import numpy as np

from .._base.files import atomic_write
from ..graph._nodes import object_array
from ._routes import Routes
from ._solutions import Solutions

_MAX_ROWS = 20
_MAX_NODES = 7


def printable(name: object) -> str:
    """Spells out control characters, which a terminal would obey."""
    return "".join(c if c.isprintable() or _is_harmless(c) else ascii(c)[1:-1] for c in str(name))


def _is_harmless(character: str) -> bool:
    """Spaces and joiners are, but not the marks that turn the rest of a line round."""
    turns = "\u202a" <= character <= "\u202e" or "\u2066" <= character <= "\u2069"
    return unicodedata.category(character) in ("Zs", "Cf") and not turns


def format_cost(value: float) -> str:
    return str(value) if isinstance(value, int) else f"{value:.10g}"


def _rounded_up(value: float) -> float:
    """To three digits."""
    step = 10.0 ** (math.floor(math.log10(value)) - 2)
    return math.ceil(value / step - 1e-9) * step


def summary(front: Solutions) -> str:
    count = f"{len(front):,} solution{'' if len(front) == 1 else 's'}"
    state = "" if front.complete else f", incomplete: stopped by {front.stats.stopped_by}"
    if 0 < front.eps < math.inf and front.stats.gap is None:
        state = f", within eps {_rounded_up(front.eps):g} of the front{state}"
    names = printable(", ".join(front.objectives))
    ends = front.start, front.goal
    start, goal = (f"'{printable(it)}'" if type(it) is str else repr(it) for it in ends)
    return f"{count} from {start} to {goal} ({names}){state}"


def free_name(front: Solutions, name: str) -> str:
    """For a column beside those of the objectives."""
    while name in front.objectives:
        name += "_"
    return name


def _preview(front: Solutions) -> tuple[list[list[str]], str]:
    """The cells of a table, and a note if it leaves rows out."""
    shown, note = set(range(min(len(front), _MAX_ROWS))), ""
    if len(front) > _MAX_ROWS:
        shown = set(front.costs.argmin(axis=0).tolist())
        spread = np.linspace(0, len(front) - 1, max(_MAX_ROWS - len(shown), 2))
        shown |= set(spread.round().astype(int).tolist())
        note = (
            f"{len(shown)} of {len(front):,} shown: the best in each objective, and an even "
            "spread. CSV and JSON hold them all."
        )
    rows = [["#", *map(printable, front.objectives), "edges", "path"]]
    for index in sorted(shown):
        path = front.paths[index]
        nodes = path if len(path) <= _MAX_NODES else [*path[:3], "...", *path[-2:]]
        costs = map(format_cost, front.costs[index].tolist())
        rows.append([str(index), *costs, str(len(path) - 1), " > ".join(map(printable, nodes))])
    return rows, note


def _width(text: str) -> int:
    wide = sum(unicodedata.east_asian_width(c) in "WF" for c in text)
    return len(text) + wide - sum(unicodedata.combining(c) > 0 for c in text)


def aligned(rows: Sequence[Sequence[str]], left: int = -1) -> str:
    """Columns aligned to the right, but for the one at index `left`."""
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]

    def pad(column: int, cell: str) -> str:
        space = " " * (widths[column] - _width(cell))
        return cell + space if column == left % len(widths) else space + cell

    return "\n".join("  ".join(pad(*each) for each in enumerate(row)).rstrip() for row in rows)


def table(front: Solutions) -> str:
    rows, note = _preview(front)
    return "\n".join(filter(None, [summary(front), aligned(rows) if len(front) else "", note]))


def html_table(front: Solutions) -> str:
    (header, *rows), note = _preview(front)

    def row(tag: str, cells: list[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    # The classes keep a notebook from typesetting a name that has dollar signs.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p>{html.escape(summary(front))}</p>'
        f"<table><thead>{row('th', header)}</thead>"
        f"<tbody>{''.join(row('td', cells) for cells in rows)}</tbody></table><p>{note}</p></div>"
    )


def _plain(item: object) -> object:
    is_number = isinstance(item, np.generic) and item.dtype.kind in "biuf"
    return item.item() if is_number else str(item)  # type: ignore[attr-defined]


_ENCODERS = {
    ascii_only: json.JSONEncoder(default=_plain, ensure_ascii=ascii_only, check_circular=False)
    for ascii_only in (False, True)
}


def to_json(value: object, *, ascii_only: bool = True) -> str:
    return _ENCODERS[ascii_only].encode(value)


def _json_paths(front: Solutions, *, ascii_only: bool) -> Iterator[tuple[str, str]]:
    """The nodes and the edges of each solution as JSON lists. What many share is written once."""

    def write(item: object) -> str:
        return str(item) if type(item) is int else to_json(item, ascii_only=ascii_only)

    for path, edges in named_paths(front, write):
        yield f"[{', '.join(path)}]", f"[{', '.join(edges)}]"


def named_paths(
    front: Solutions, name: Callable[[Any], Any]
) -> Iterator[tuple[list[Any], list[Any]]]:
    """The nodes and the edges of each solution, as `name` gives each."""

    def named(items: list[Any]) -> Any:
        return object_array(list(map(name, items)))

    for routes in Routes.batches(front._paths, range(len(front))):
        starts, heads = (named(routes.labels[n].tolist()) for n in (routes.starts, routes.heads))
        edges = named(front._paths.name_edges(routes.tails, routes.heads, routes.edges))
        for start, steps in zip(starts, routes.steps, strict=True):
            yield [start, *heads[steps].tolist()], edges[steps].tolist()


def _finite(factor: float | None) -> float | None:
    """JSON has no infinity."""
    return None if factor == math.inf else factor


def json_parts(front: Solutions, first: Mapping[str, Any] | None = None) -> Iterator[str]:
    """One line of JSON in pieces, so that a long front need not be held as text."""
    stats = {**dataclasses.asdict(front.stats), "gap": _finite(front.stats.gap)}
    state = {"complete": front.complete, "eps": _finite(front.eps), "stats": stats}
    fields = {"objectives": front.objectives, **state}
    yield to_json({**(first or {}), **fields})[:-1] + ', "solutions": ['
    for index, (path, edges) in enumerate(_json_paths(front, ascii_only=True)):
        cost = to_json(front.costs[index].tolist())
        yield f'{", " if index else ""}{{"cost": {cost}, "path": {path}, "edges": {edges}}}'
    yield "]}\n"


def csv_line(cells: Iterable[object]) -> str:
    """A spreadsheet would run a name that begins as a formula does, so it gets an apostrophe."""

    def inert(cell: object) -> object:
        formula = isinstance(cell, str) and re.match(r"[\t\r]|\s*[-=+@]", cell)
        return f"'{cell}" if formula else cell

    text = io.StringIO()
    csv.writer(text).writerow(map(inert, cells))
    return text.getvalue()[:-2] + "\n"


def csv_lines(front: Solutions, *, ascii_only: bool = False) -> Iterator[str]:
    """Paths are JSON lists, so no node name begins a cell or can be taken for a separator."""

    def cell(text: str) -> str:  # the csv module takes several times as long over long cells
        return '"' + text.replace('"', '""') + '"' if "," in text or '"' in text else text

    yield csv_line([*front.objectives, free_name(front, "path"), free_name(front, "edges")])
    for cost, lists in zip(front.costs, _json_paths(front, ascii_only=ascii_only), strict=True):
        yield ",".join([*map(str, cost.tolist()), *map(cell, lists)]) + "\n"


def deliver(parts: Iterable[str], path: str | PathLike[str] | None) -> str:
    text = "".join(parts)
    if path is not None:
        with atomic_write(path) as file:
            # Excel needs the mark to read UTF-8.
            file.write(text.encode("ascii" if text.isascii() else "utf-8-sig", "backslashreplace"))
    return text
