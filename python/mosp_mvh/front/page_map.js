// The map of the page. The user's names are only ever set as text.
const $ = (id) => document.getElementById(id);
const plotConfig = (buttons) => ({ responsive: true, displaylogo: false, modeBarButtons: [buttons] });
// The points of a route, from those of each step.
const pointsOf = (solution, steps) => solution.steps.flatMap((step, at) => steps[step].slice(at ? 1 : 0));

function toPixels(plot, point) {
  return ["xaxis", "yaxis"].map((name, vertical) => {
    const { range: [low, high], _offset, _length } = $(plot)._fullLayout[name];
    const share = (point[vertical] - low) / (high - low);
    return _offset + _length * (vertical ? 1 - share : share);
  });
}

function place(id, point) {
  $(id).style.display = point ? "" : "none";
  if (point) $(id).setAttribute("transform", `translate(${point})`);
}

// Each of `points` is x and y in pixels, and how many to move it sideways. Those that are too close
// to have a direction are left out.
function shifted(points) {
  const kept = points.slice(0, 1);
  for (const it of points) if (Math.hypot(it[0] - kept.at(-1)[0], it[1] - kept.at(-1)[1]) > 3) kept.push(it);
  kept.splice(Math.max(kept.length - 1, 1), 1, points.at(-1));
  const normal = (from, to) => {
    const [dx, dy] = from && to ? [to[0] - from[0], to[1] - from[1]] : [0, 0];
    return [-dy, dx].map((it) => it / (Math.hypot(dx, dy) || 1));
  };
  return kept.map((point, at) => {
    const [a, b] = [normal(kept[at - 1], point), normal(point, kept[at + 1])];
    const mitre = point[2] / Math.max(1 + a[0] * b[0] + a[1] * b[1], 0.7);
    return [0, 1].map((side) => point[side] + (a[side] + b[side]) * mitre);
  });
}

class RouteMap {
  constructor(data, coloured) {
    Object.assign(this, data);
    const users = this.steps.map(() => []);
    for (const solution of coloured) for (const step of new Set(solution.steps)) users[step].push(solution);
    this.lines = coloured.map((solution) => {
      const lane = (step) => users[step].indexOf(solution) - (users[step].length - 1) / 2;
      const points = solution.steps.flatMap((step) => this.steps[step].map((point) => [...point, lane(step)]));
      const line = $("lines").appendChild($("route").cloneNode());
      line.removeAttribute("id");
      line.style.stroke = solution.colour;
      return { line, points };
    });
    // A few closed streets are too short to be seen without a sign.
    const closed = this.closed ?? [];
    const middle = (points) => [0, 1].map((side) => (points.at(points.length / 2 - 0.5)[side] + points.at(points.length / 2)[side]) / 2);
    const mark = (kind) => (point) => ({ point, sign: $("marks").appendChild($("shapes").content.querySelector(kind).cloneNode(true)) });
    this.marks = [...(closed.length > 24 ? [] : closed).map(middle).map(mark(".shut")), ...this.via.map(mark(".via"))];
    $("closures").hidden = !closed.length;
    const [left, bottom, right, top] = this.box;
    const margin = 0.08 * Math.max((right - left) / this.aspect, top - bottom);
    const [across, up] = [margin * this.aspect, margin];
    const shape = (color, width, lines) => ({ type: "path", layer: "between", path: this.path(lines), line: { color, width } });
    const axis = { visible: false };
    Plotly.newPlot(
      "map",
      [{ type: "scatter", x: [], y: [] }],
      {
        shapes: [shape("#d2d2d2", 1, this.streets ?? []), shape("#8fa3b3", 1.5, []), shape("#c00", 2, closed)],
        images: this.image ? [this.drawRaster()] : [],
        xaxis: { ...axis, range: [left - across, right + across] },
        yaxis: { ...axis, range: [bottom - 2.2 * up, top + up], scaleanchor: "x", scaleratio: this.aspect },
        margin: { l: 0, r: 0, t: 0, b: 0 },
        plot_bgcolor: this.image ? "#eef1f4" : "#fff",
        showlegend: false,
        dragmode: "pan",
      },
      { ...plotConfig(["zoomIn2d", "zoomOut2d", "resetScale2d"]), scrollZoom: true, displayModeBar: true },
    );
  }

  path(lines) {
    return lines.map((points) => `M${points.join("L")}`).join("");
  }

  drawRaster() {
    const { source, box: [left, bottom, right, top], name, ends, ramp, closed } = this.image;
    $("legend").hidden = false;
    [$("layer").textContent, $("low").textContent, $("high").textContent] = [name, ...ends];
    $("ramp").style.background = `linear-gradient(to right, ${ramp})`;
    $("closed").hidden = !closed;
    $("closed").firstChild.style.background = closed;
    const box = { x: left, y: top, sizex: right - left, sizey: top - bottom };
    return { source, ...box, xref: "x", yref: "y", sizing: "stretch", layer: "below" };
  }

  // The routes that have no colour of their own.
  showOthers(solutions) {
    const steps = new Set();
    for (const solution of solutions) for (const step of solution.steps) steps.add(step);
    Plotly.relayout("map", { "shapes[1].path": this.path(Array.from(steps, (step) => this.steps[step])) });
  }

  // As on a transit map, routes that share a street run side by side.
  drawLines() {
    const width = Math.min(3.5, 18 / this.lines.length);
    for (const { line, points } of this.lines.filter((it) => it.points.length)) {
      const pixels = points.map((point) => [...toPixels("map", point), width * point[2]]);
      line.setAttribute("points", shifted(pixels).join(" "));
      line.style.strokeWidth = width;
    }
    for (const { sign, point } of this.marks) sign.setAttribute("transform", `translate(${toPixels("map", point)})`);
    this.drawScale();
  }

  // Plotly redraws a whole plot for any change, too slowly to follow the pointer. So what is lit is
  // drawn over it. The ends are those of `shown`.
  light(lit, colour, shown) {
    const points = shown ? pointsOf(shown, this.steps).map((point) => toPixels("map", point)) : [];
    for (const id of ["casing", "route"]) $(id).setAttribute("points", lit ? points.join(" ") : "");
    $("route").style.stroke = colour;
    place("start", points[0]);
    place("goal", points.at(-1));
    $("lines").style.opacity = lit ? 0.45 : 1;
  }

  drawScale() {
    const { range: [low, high], _length } = $("map")._fullLayout.yaxis;
    const perPixel = ((this.metres ?? 1) * (high - low)) / _length;
    const power = 10 ** Math.floor(Math.log10(120 * perPixel));
    const length = power * [5, 2, 1].find((digit) => digit * power <= 120 * perPixel);
    const unit = this.metres ? "m" : this.unit || "map units";
    const [number, name] = unit === "m" && length >= 1000 ? [length / 1000, "km"] : [length, unit];
    $("distance").textContent = `${number.toLocaleString("en", { maximumSignificantDigits: 1 })} ${name}`;
    $("bar").style.width = `${length / perPixel}px`;
  }
}
