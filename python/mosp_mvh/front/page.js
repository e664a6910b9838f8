// Links the trade-offs, the ranges and the map. The user's names are only ever set as text.
(() => {
  "use strict";
  const $ = (id) => document.getElementById(id);
  const { objectives, solutions, heads, map, note } = JSON.parse($("data").textContent);
  $("note").textContent = note ?? "";
  $("map").parentNode.hidden = !map;
  $("axes").hidden = objectives.length < 3;
  if (!solutions.length) {
    $("hint").textContent = "No path was found.";
    document.querySelector("main").hidden = true;
    return;
  }

  const BLUE = "#0072B2";
  const config = (buttons) => ({ responsive: true, displaylogo: false, modeBarButtons: [buttons] });
  const column = (some, objective) => some.map((solution) => solution.cost[objective]);
  const axis = (id) => Number($(id).value);
  // Plotly reads some HTML in its labels.
  const label = (objective) => objectives[objective].replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  const add = (parent, tag, properties) =>
    parent.appendChild(Object.assign(document.createElement(tag), properties));

  let visible = solutions;
  // A click keeps a solution, which shows again when the pointer has left the others.
  let kept = solutions[0];
  let lit = kept;

  ["x", "y", "colour"].forEach((id, position) => {
    objectives.forEach((name, value) => add($(id), "option", { textContent: name, value }));
    $(id).value = Math.min(position, objectives.length - 1);
    $(id).onchange = drawTradeoffs;
  });

  const ranges = objectives.map((name, objective) => {
    const costs = column(solutions, objective);
    const whole = [Math.min(...costs), Math.max(...costs)];
    const row = add(document.querySelector("tbody"), "tr");
    add(row, "th", { textContent: name });
    const cells = ["", "slider", "", "value"].map((className) => add(row, "td", { className }));
    const range = { whole, bounds: [...whole], value: cells[3] };
    const inputs = ["from", "to"].map((word, side) => {
      const ariaLabel = `${name} ${word}`;
      const box = add(cells[2 * side], "input", { type: "number", step: "any", ariaLabel });
      const slider = add(cells[1], "input", { type: "range", max: 1000, ariaLabel });
      box.oninput = () => {
        range.bounds[side] = box.value === "" ? whole[side] : Number(box.value);
        filter(box);
      };
      slider.oninput = () => {
        const share = slider.value / 1000;
        range.bounds[side] = whole[0] * (1 - share) + whole[1] * share;
        filter(slider);
      };
      return { box, slider };
    });
    range.show = (edited) =>
      inputs.forEach(({ box, slider }, side) => {
        const bound = range.bounds[side];
        const share = whole[1] > whole[0] ? (bound - whole[0]) / (whole[1] - whole[0]) : side;
        if (box !== edited) box.value = Number.isInteger(bound) ? bound : +bound.toPrecision(6);
        if (slider !== edited) slider.value = 1000 * share;
      });
    return range;
  });

  const line = (steps) => Array.from(steps, (step) => map.steps[step]).join("");

  function padded([low, high]) {
    const margin = 0.05 * (high - low || Math.abs(high) || 1);
    return [low - margin, high + margin];
  }

  function drawTradeoffs() {
    const points = (some) => ({ x: column(some, axis("x")), y: column(some, axis("y")) });
    const dots = { type: "scatter", mode: "markers", hoverinfo: "skip" };
    const size = solutions.length > 300 ? 6 : 10;
    const [cmin, cmax] = ranges[axis("colour")].whole;
    const colorbar = { title: { text: label(axis("colour")), side: "right" }, thickness: 12, outlinewidth: 0 };
    const colours = { color: column(visible, axis("colour")), colorscale: "Viridis", cmin, cmax, colorbar };
    const marker = { size, ...(objectives.length > 2 ? colours : { color: BLUE }) };
    const shown = new Set(visible);
    const others = solutions.filter((solution) => !shown.has(solution));
    const titled = (id) => ({
      title: { text: label(axis(id)) }, range: padded(ranges[axis(id)].whole), zeroline: false, automargin: true,
    });
    Plotly.react(
      "tradeoffs",
      [
        { ...dots, ...points(others), marker: { size, color: "#e4e4e4" } },
        { ...dots, ...points(visible), marker, hoverinfo: "none" },
      ],
      {
        xaxis: titled("x"),
        yaxis: titled("y"),
        margin: { l: 50, r: 10, t: 24, b: 40 },
        showlegend: false,
        hovermode: "closest",
        dragmode: "select",
        selectdirection: "d",
      },
      config(["select2d", "zoom2d", "resetScale2d"]),
    );
    show(kept);
  }

  function drawMap() {
    const lines = (color, width, path = "") => ({ type: "path", path, line: { color, width } });
    let background = { type: "scatter", x: [], y: [] };
    if (map.image) {
      const { values, box: [left, bottom, right, top] } = map.image;
      const [dx, dy] = [(right - left) / values[0].length, (bottom - top) / values.length];
      const colorscale = [[0, "#8a8a8a"], [1, "#fafafa"]];
      const cells = { z: values, x0: left + dx / 2, dx, y0: top + dy / 2, dy };
      background = { type: "heatmap", ...cells, colorscale, showscale: false, hoverinfo: "skip" };
    }
    const [left, bottom, right, top] = map.box;
    const margin = 0.06 * Math.max(right - left, top - bottom);
    Plotly.newPlot(
      "map",
      [background],
      {
        shapes: [lines("#dcdcdc", 1, map.streets), lines("#7db4d8", 2)],
        xaxis: { visible: false, range: [left - margin, right + margin] },
        yaxis: { visible: false, range: [bottom - margin, top + margin], scaleanchor: "x", scaleratio: map.aspect },
        margin: { l: 0, r: 0, t: 0, b: 0 },
        showlegend: false,
        dragmode: "pan",
      },
      { ...config(["zoomIn2d", "zoomOut2d", "resetScale2d"]), scrollZoom: true },
    );
  }

  // Plotly redraws a whole plot for any change, too slowly to follow the pointer. So what is lit is
  // drawn over the plots.
  function light() {
    const pixels = (plot, point) =>
      ["xaxis", "yaxis"].map((name, vertical) => {
        const { range: [low, high], _offset, _length } = $(plot)._fullLayout[name];
        const share = (point[vertical] - low) / (high - low);
        return _offset + _length * (vertical ? 1 - share : share);
      });
    const put = (id, point) => {
      $(id).style.display = point ? "" : "none";
      if (point) $(id).setAttribute("transform", `translate(${point})`);
    };
    put("ring", lit && pixels("tradeoffs", [lit.cost[axis("x")], lit.cost[axis("y")]]));
    if (!map) return;
    const texts = line(lit?.steps ?? []).split(/[ML]/).slice(1);
    const points = texts.map((text) => pixels("map", text.split(",").map(Number)));
    $("route").setAttribute("points", points.join(" "));
    put("start", points[0]);
    put("goal", points.at(-1));
  }

  function show(solution) {
    lit = solution;
    ranges.forEach((range, objective) => (range.value.textContent = solution?.text[objective] ?? ""));
    const steps = solution?.steps ?? [];
    const edges = `${steps.length.toLocaleString("en")} edge${steps.length === 1 ? "" : "s"}`;
    $("chosen").textContent = solution ? `Solution ${solution.index}, ${edges}` : "No solution is within the ranges";
    $("path").textContent = solution ? [solution.start, ...steps.map((step) => heads[step])].join(" > ") : "";
    light();
  }

  // A slider reports more often than the plots can be drawn.
  let waiting = false;
  function filter(edited) {
    ranges.forEach((range) => range.show(edited));
    if (waiting) return;
    waiting = true;
    setTimeout(() => {
      waiting = false;
      refresh();
    });
  }

  function refresh() {
    const within = (cost, objective) => ranges[objective].bounds[0] <= cost && cost <= ranges[objective].bounds[1];
    visible = solutions.filter((solution) => solution.cost.every(within));
    if (!visible.includes(kept)) kept = visible[0];
    const counts = [visible, solutions].map((some) => some.length.toLocaleString("en"));
    $("count").textContent = `${counts.join(" of ")} within the ranges`;
    if (map) {
      const steps = new Set();
      for (const solution of visible) for (const step of solution.steps) steps.add(step);
      Plotly.relayout("map", { "shapes[1].path": line(steps) });
    }
    drawTradeoffs();
  }

  const move = (by) => () => show((kept = visible.at((visible.indexOf(kept) + by) % visible.length)));
  $("previous").onclick = move(-1);
  $("next").onclick = move(1);
  $("reset").onclick = () => {
    ranges.forEach((range) => (range.bounds = [...range.whole]));
    filter();
  };

  // The plots take the room that the text leaves, so the text comes first.
  ranges.forEach((range) => range.show());
  $("count").textContent = $("chosen").textContent = "…";
  if (map) drawMap();
  refresh();
  for (const plot of map ? ["tradeoffs", "map"] : ["tradeoffs"]) {
    for (const event of ["afterplot", "relayout", "relayouting"]) $(plot).on(`plotly_${event}`, light);
  }
  const pointed = (event) => visible[event.points[0].pointIndex];
  $("tradeoffs").on("plotly_hover", (event) => show(pointed(event)));
  $("tradeoffs").on("plotly_click", (event) => show((kept = pointed(event))));
  $("tradeoffs").addEventListener("mouseleave", () => show(kept));
  $("tradeoffs").on("plotly_selected", (event) => {
    if (!event?.range) return;
    for (const id of ["x", "y"]) ranges[axis(id)].bounds = [...event.range[id]].sort((a, b) => a - b);
    filter();
  });
})();
