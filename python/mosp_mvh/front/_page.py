"""A front as one web page. `page.html` and `page.js` show the data that is gathered here."""

import html
import json
import math
import re
from importlib.resources import files
from typing import Any

import numpy as np

from .._base.extras import require
from ..geo import Image, Lines, Places, _crs
from ._export import format_cost, printable, summary
from ._routes import Routes, box_of
from ._solutions import Solutions
from ._spread import spread

# What a browser still shows quickly.
_SOLUTIONS = 2_000
_STEPS = 1_000_000
_BACKGROUND = 40_000


class Page(str):
    """The text of a page. A notebook shows the page itself, in a frame that keeps it apart."""

    __slots__ = ()

    def __repr__(self) -> str:
        return f"<a page of {len(self) / 1e6:.1f} MB>"

    def _repr_html_(self) -> str:
        return (
            '<iframe title="Pareto front" sandbox="allow-scripts" '
            f'style="width: 100%; height: 720px; border: 0" srcdoc="{html.escape(self)}"></iframe>'
        )


def page(front: Solutions, places: Places | None) -> Page:
    plotly = require("plotly.offline", "html").get_plotlyjs()
    data = json.dumps(_gather(front, places), separators=(",", ":"), allow_nan=False)
    parts = {
        "title": html.escape(printable(summary(front))),
        "data": data.replace("<", "\\u003c"),  # so that no name can end the script
        "plotly": plotly,
        "script": files(__package__).joinpath("page.js").read_text("utf-8"),
    }
    template = files(__package__).joinpath("page.html").read_text("utf-8")
    return Page(re.sub(r"\{\{(\w+)\}\}", lambda match: parts[match[1]], template))


def _gather(front: Solutions, places: Places | None) -> dict[str, Any]:
    data: dict[str, Any] = {"objectives": list(map(printable, front.objectives)), "solutions": []}
    routes = next(Routes.batches(front._paths, spread(front.costs, _SOLUTIONS), _STEPS), None)
    if routes is None:
        return data
    if len(routes.solutions) < len(front):
        data["note"] = (
            f"Thinned to {len(routes.solutions):,} of {len(front):,} solutions: the best in each "
            "objective, and an even spread. CSV and JSON hold them all."
        )

    def names(nodes: Any) -> list[str]:
        return list(map(printable, routes.labels[nodes].tolist()))

    data["heads"] = names(routes.heads)
    for index, start, steps in sorted(
        zip(routes.solutions, names(routes.starts), routes.steps, strict=True)
    ):
        cost = front.costs[index].tolist()
        # A browser's numbers have 53 bits, so what people read is written here.
        text = list(map(format_cost, cost))
        each = {"index": index, "cost": cost, "text": text, "start": start, "steps": steps.tolist()}
        data["solutions"].append(each)
    if places is not None and len(routes.edges):
        data["map"] = _map(routes.shapes(places), places)
    return data


def _map(shapes: Lines, places: Places) -> dict[str, Any]:
    box = box_of(shapes.points)
    decimals = 6 - math.floor(math.log10(max(box[2] - box[0], box[3] - box[1]) or 1))

    def paths(lines: Lines) -> list[str]:
        """As in SVG."""
        points = [f"{x},{y}" for x, y in lines.points.round(decimals).tolist()]
        spans = zip(lines.starts.tolist(), lines.counts.tolist(), strict=True)
        return ["M" + "L".join(points[start : start + count]) for start, count in spans]

    aspect = _crs.aspect(places.crs, shapes.points)
    data: dict[str, Any] = {"steps": paths(shapes), "box": box, "aspect": aspect}
    background = places.background(box, _BACKGROUND)
    if isinstance(background, Lines):
        data["streets"] = "".join(paths(background))
    elif isinstance(background, Image):
        data["image"] = {"values": _listed(background.values), "box": background.box}
    return data


def _listed(values: Any) -> Any:
    """JSON has no NaN."""
    return np.where(np.isfinite(values), values, np.array(None)).tolist()
