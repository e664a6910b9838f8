// Links the table, the chart, the ranges and the map. The user's names are only ever set as text.
(() => {
  const data = JSON.parse($("data").textContent);
  const { objectives, labels, solutions, heads, isFew } = data;
  const add = (parent, tag, properties) =>
    parent.appendChild(Object.assign(document.createElement(tag), properties));
  const hint = isFew
    ? "No route beats another in every respect. Choose one in the table to pick it out."
    : "The table has the best route in each respect. Choose a dot in the chart to add its route.";
  for (const textContent of [...(solutions.length > 1 ? [hint] : []), ...data.notes]) add($("notes"), "p", { textContent });
  $("where").hidden = !data.map;
  $("chart").hidden = objectives.length < 2 || solutions.length < 2;
  $("axes").hidden = objectives.length < 3;
  $("filters").hidden = $("shading").hidden = isFew;
  $("path").hidden = !heads;
  document.querySelector("main").hidden = !solutions.length;
  if (!solutions.length) return;

  const column = (some, objective) => some.map((solution) => solution.cost[objective]);
  const axis = (id) => Number($(id).value);
  // Plotly reads some HTML in its labels.
  const label = (objective) => labels[objective].replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  const colourOf = (solution) => solution?.colour ?? "#000";
  const coloured = solutions.filter((solution) => solution.colour);

  let visible = solutions;
  // A click keeps a route, which is lit again when the pointer has left the others.
  let [kept, lit, map] = [];
  const listed = () => [...new Set([...coloured, lit ?? kept])].filter(Boolean);

  ["x", "y", "colour"].forEach((id, position) => {
    objectives.forEach((name, value) => add($(id), "option", { textContent: name, value }));
    $(id).value = Math.min(position, objectives.length - 1);
    $(id).onchange = drawChart;
  });

  const ranges = objectives.map((name, objective) => {
    const costs = column(solutions, objective);
    const whole = [Math.min(...costs), Math.max(...costs)];
    const row = add($("ranges").tBodies[0], "tr");
    add(row, "th", { textContent: labels[objective] });
    const cells = ["", "slider", ""].map((className) => add(row, "td", { className }));
    const range = { whole, bounds: [...whole] };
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
        if (box !== edited) box.value = Math.abs(bound) >= 1000 ? Math.round(bound) : +bound.toPrecision(4);
        if (slider !== edited) slider.value = 1000 * share;
      });
    return range;
  });

  function rowOf(solution) {
    const row = Object.assign(document.createElement("tr"), { solution, tabIndex: 0 });
    const head = add(row, "th", { scope: "row" });
    add(head, "span", { className: "swatch" }).style.background = colourOf(solution);
    const [word, letter] = solution.name.split(" ");
    add(head, "span", { className: "word", textContent: `${word} ` });
    head.append(letter);
    solution.text.forEach((textContent, objective) => {
      const against = solution.against[objective];
      const cell = add(row, "td", { textContent, className: against === "best" ? "best" : "" });
      add(cell, "small", { textContent: against || "\u00a0" });
    });
    row.onpointerenter = (event) => event.pointerType === "mouse" && show(solution);
    row.onclick = () => keep(solution);
    row.onkeydown = (event) => event.key === "Enter" && keep(solution);
    return row;
  }

  function drawTable() {
    const body = $("routes").tBodies[0];
    // The kept route stays while the pointer is on the table, or its row could not be reached.
    const wanted = [...new Set([...coloured, lit?.colour ? kept : lit])].filter(Boolean);
    for (const row of [...body.rows]) if (!wanted.includes(row.solution)) row.remove();
    body.append(...wanted.slice(body.rows.length).map(rowOf));
    for (const row of body.rows) row.className = row.solution === lit ? "lit" : "";
    // A row's room is kept for the route that is pointed at, so that the chart does not move.
    const spare = isFew || wanted.length > coloured.length ? 0 : body.rows[0].offsetHeight;
    $("routes").style.marginBottom = `${spare}px`;
  }

  function drawChart() {
    const dots = (some, marker, more) => {
      const [x, y] = ["x", "y"].map((id) => column(some, axis(id)));
      return { type: "scatter", mode: "markers", hoverinfo: "none", x, y, marker, meta: some.map((it) => it.index), ...more };
    };
    const size = solutions.length > 300 ? 6 : 9;
    const [cmin, cmax] = ranges[axis("colour")].whole;
    const colorbar = { title: { text: label(axis("colour")), side: "right" }, thickness: 12, outlinewidth: 0 };
    const colorscale = [[0, "#c9d6e0"], [1, "#2f4558"]];
    const others = isFew ? [] : visible;
    const shades = { color: column(others, axis("colour")), colorscale, cmin, cmax, colorbar };
    const shown = new Set(visible);
    const own = { size: isFew ? 19 : 13, color: coloured.map(colourOf), line: { color: "#fff", width: 1 } };
    const letters = { mode: "markers+text", text: coloured.map((it) => it.name.at(-1)), textfont: { color: "#fff", size: 12, weight: 700 } };
    const titled = (id) => {
      const [low, high] = ranges[axis(id)].whole;
      const margin = 0.09 * (high - low || Math.abs(high) || 1);
      const title = { text: label(axis(id)), standoff: 8 };
      const digits = { exponentformat: Math.abs(high) < 1e9 ? "none" : "power", separatethousands: true };
      return { title, range: [low - margin, high + margin], zeroline: false, automargin: true, fixedrange: isFew, ...digits };
    };
    Plotly.react(
      "tradeoffs",
      [
        dots(solutions.filter((it) => !shown.has(it)), { size, color: "#ececec" }, { hoverinfo: "skip" }),
        dots(others, { size, ...(objectives.length > 2 && !isFew ? shades : { color: "#8fa3b3" }) }),
        dots(coloured, own, isFew ? letters : {}),
      ],
      {
        xaxis: titled("x"),
        yaxis: titled("y"),
        font: { family: "system-ui, sans-serif", size: 13 },
        margin: { l: 50, r: 10, t: isFew ? 6 : 24, b: 40 },
        showlegend: false,
        hovermode: "closest",
        dragmode: isFew ? false : "select",
        selectdirection: "d",
      },
      { ...plotConfig(["select2d", "zoom2d", "resetScale2d"]), ...(isFew && { displayModeBar: false }) },
    );
    show(kept);
  }

  function light() {
    place("ring", lit && toPixels("tradeoffs", [lit.cost[axis("x")], lit.cost[axis("y")]]));
    $("ring").style.stroke = colourOf(lit);
    map?.light(lit, colourOf(lit), lit ?? solutions[0]);
  }

  function show(solution) {
    lit = solution;
    const { name, start, steps } = solution ?? solutions[0];
    if (heads) $("path").textContent = `${name}: ${[start, ...steps.map((step) => heads[step])].join(" > ")}`;
    drawTable();
    light();
  }

  const keep = (solution) => show((kept = solution === kept ? undefined : solution));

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
    if (!visible.includes(kept)) kept = undefined;
    const counts = [visible, solutions].map((some) => some.length.toLocaleString("en"));
    $("count").textContent = `${counts.join(" of ")} within the ranges`;
    if (!isFew) map?.showOthers(visible);
    drawChart();
  }

  const move = (by) => () => {
    const at = kept ? visible.indexOf(kept) + by : Math.min(by, 0);
    show((kept = visible.at(at % visible.length)));
  };
  $("previous").onclick = move(-1);
  $("next").onclick = move(1);
  $("reset").onclick = () => {
    ranges.forEach((range) => (range.bounds = [...range.whole]));
    filter();
  };

  for (const textContent of objectives) add($("routes").tHead.rows[0], "th", { textContent, scope: "col" });
  ranges.forEach((range) => range.show());
  offerDownloads(data, listed);
  if (data.map) map = new RouteMap(data.map, coloured);
  refresh();
  map?.drawLines();
  for (const event of ["plotly_afterplot", "plotly_relayout", "plotly_relayouting"]) {
    $("tradeoffs").on(event, light);
    if (map) for (const draw of [light, () => map.drawLines()]) $("map").on(event, draw);
  }
  const pointed = ({ points: [{ data, pointIndex }] }) => solutions.find((it) => it.index === data.meta[pointIndex]);
  $("tradeoffs").on("plotly_hover", (event) => show(pointed(event)));
  $("tradeoffs").on("plotly_click", (event) => keep(pointed(event)));
  for (const id of ["tradeoffs", "routes"]) $(id).addEventListener("mouseleave", () => show(kept));
  $("tradeoffs").on("plotly_selected", (event) => {
    if (!event?.range) return;
    for (const id of ["x", "y"]) ranges[axis(id)].bounds = [...event.range[id]].sort((a, b) => a - b);
    filter();
  });
})();
