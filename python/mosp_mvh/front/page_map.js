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

class RouteMap {
  constructor(data, coloured) {
    Object.assign(this, data);
    const [left, bottom, right, top] = this.box;
    const margin = 0.08 * Math.max((right - left) / this.aspect, top - bottom);
    const [across, up] = [margin * this.aspect, margin];
    const line = (solution, color, width) => {
      const points = pointsOf(solution, this.steps);
      const [x, y] = [0, 1].map((side) => points.map((point) => point[side]));
      return { type: "scatter", mode: "lines", hoverinfo: "skip", x, y, line: { color, width, simplify: false } };
    };
    // Later routes are thinner, so that one shows inside another where they overlap.
    const width = (rank) => 2.5 + Math.min(1.3, 7 / coloured.length) * (coloured.length - 1 - rank);
    const shape = (color, width, lines) => ({ type: "path", layer: "between", path: this.path(lines), line: { color, width } });
    const axis = { visible: false };
    Plotly.newPlot(
      "map",
      [
        ...coloured.map((solution, rank) => line(solution, "#fff", width(rank) + 2)),
        ...coloured.map((solution, rank) => line(solution, solution.colour, width(rank))),
      ],
      {
        shapes: [shape("#d2d2d2", 1, this.streets ?? []), shape("#8fa3b3", 1.5, [])],
        images: this.image ? [this.drawRaster()] : [],
        xaxis: { ...axis, range: [left - across, right + across] },
        yaxis: { ...axis, range: [bottom - up, top + up], scaleanchor: "x", scaleratio: this.aspect },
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

  // Plotly redraws a whole plot for any change, too slowly to follow the pointer. So what is lit is
  // drawn over it. The ends are those of `shown`.
  light(lit, colour, shown) {
    const points = shown ? pointsOf(shown, this.steps).map((point) => toPixels("map", point)) : [];
    for (const id of ["casing", "route"]) $(id).setAttribute("points", lit ? points.join(" ") : "");
    $("route").style.stroke = colour;
    place("start", points[0]);
    place("goal", points.at(-1));
    this.drawScale();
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
