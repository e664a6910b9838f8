"""A front as one web page. `page.html` and `page.js` show the data that is gathered here."""

import html
import json
import re
from importlib.resources import files
from typing import Any

import numpy as np

from .._base.extras import require
from ..geo import Places
from ._export import csv_line, printable, summary
from ._figures import COLOURS, FEW, Figures
from ._page_map import map_data
from ._routes import Routes
from ._solutions import Solutions
from ._spread import spread

# What a browser still shows quickly.
_SOLUTIONS = 2_000
_STEPS = 1_000_000


class Page(str):
    """The text of a page. A notebook shows the page itself, in a frame that keeps it apart."""

    __slots__ = ()

    def __repr__(self) -> str:
        return f"<a page of {len(self) / 1e6:.1f} MB>"

    def _repr_html_(self) -> str:
        return (
            '<iframe title="Routes" sandbox="allow-scripts allow-downloads" '
            f'style="width: 100%; height: 760px; border: 0" srcdoc="{html.escape(self)}"></iframe>'
        )


def page(
    front: Solutions,
    places: Places | None,
    figures: Figures,
    heading: tuple[str | None, str | None],
    details: bool,
) -> Page:
    plotly, (title, note) = require("plotly.offline", "html").get_plotlyjs(), heading
    data = json.dumps(
        _gather(front, places, figures, details), separators=(",", ":"), allow_nan=False
    )
    count = {0: "No route was found", 1: "One route"}.get(
        len(front), f"{len(front):,} routes compared"
    )
    parts = {
        "title": html.escape(printable(count if title is None else title)),
        "note": html.escape(printable(note or "")),
        "data": data.replace("<", "\\u003c"),  # so that no name can end the script
        "plotly": plotly,
        "script": "".join(map(_source, ["page_map.js", "page_files.js", "page.js"])),
    }
    return Page(re.sub(r"\{\{(\w+)\}\}", lambda match: parts[match[1]], _source("page.html")))


def _source(name: str) -> str:
    return files(__package__).joinpath(name).read_text("utf-8")


def _notes(front: Solutions, shown: int, details: bool) -> list[str]:
    notes = [printable(summary(front))] if details else []
    if not front.complete:
        notes.append("The search was stopped early, so there may be better routes.")
    elif not len(front):
        notes.append("No path leads from the start to the goal within the limits that were set.")
    if shown < len(front):
        notes.append(
            f"This page shows {shown:,} of {len(front):,} routes: the best in each respect, and an "
            "even spread of the others."
        )
    return notes


def _gather(
    front: Solutions, places: Places | None, figures: Figures, details: bool
) -> dict[str, Any]:
    routes = next(Routes.batches(front._paths, spread(front.costs, _SOLUTIONS), _STEPS), None)
    pairs = zip(figures.objectives, figures.units, strict=True)
    labels = [f"{name} ({unit})" if unit else name for name, unit in pairs]
    data: dict[str, Any] = {
        "objectives": figures.objectives,
        "labels": labels,
        "header": csv_line(["route", *labels]).rstrip("\n"),
        "notes": _notes(front, len(routes.solutions) if routes else 0, details),
        "isFew": len(front) <= FEW,
        "solutions": [],
    }
    if routes is None:
        return data
    best = dict.fromkeys(front.costs.argmin(axis=0).tolist())
    colours = dict(
        zip(
            range(len(front)) if data["isFew"] else best,
            COLOURS[: FEW - (not data["isFew"])],
            strict=False,
        )
    )

    def names(nodes: Any) -> list[str]:
        return list(map(printable, routes.labels[nodes].tolist()))

    starts = names(routes.starts) if details else [None] * len(routes.starts)
    for index, start, steps in sorted(zip(routes.solutions, starts, routes.steps, strict=True)):
        cost = front.costs[index].tolist()
        # A browser's numbers have 53 bits, so what people read is written here.
        solution = {
            "index": index,
            "colour": colours.get(index),
            "cost": cost,
            "start": start,
            "name": figures.name(index),
            "text": figures.of(index),
            "exact": list(map(str, cost)),
            "against": figures.against_the_best(index),
            "steps": steps.tolist(),
        }
        data["solutions"].append(solution)
    if details:
        data["heads"] = names(routes.heads)
    if places is not None and len(routes.edges):
        data["map"] = map_data(routes.shapes(places), places, figures)
        passed = np.array([it in front._asked.via for it in routes.labels[routes.heads].tolist()])
        data["map"]["via"] = places.points(np.unique(routes.heads[passed])).tolist()
    return data
