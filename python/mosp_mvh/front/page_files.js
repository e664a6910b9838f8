// The files that the page offers. Each is made of the routes that the table then shows.
function offerDownloads({ header, objectives, map }, listed) {
  const xml = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
  const degrees = (solution) => pointsOf(solution, map.degrees ?? map.steps);

  // Excel needs the mark to read UTF-8.
  const csv = () => `\ufeff${[header, ...listed().map((it) => [it.name, ...it.exact])].join("\r\n")}\r\n`;

  function track(solution) {
    const about = objectives.map((name, objective) => `${name} ${solution.text[objective]}`).join(", ");
    const point = ([x, y]) => `<trkpt lat="${y.toFixed(7)}" lon="${(x === 180 ? -x : x).toFixed(7)}"/>\n`;
    const points = degrees(solution).map(point).join("");
    return `<trk><name>${solution.name}</name><desc>${xml(about)}</desc><trkseg>\n${points}</trkseg></trk>\n`;
  }

  function feature(solution) {
    const costs = objectives.map((name, objective) => [name, solution.cost[objective]]);
    const properties = Object.fromEntries([["route", solution.name], ...costs]);
    return { type: "Feature", id: solution.index, properties, geometry: { type: "LineString", coordinates: degrees(solution) } };
  }

  const gpx = () => `${map.gpx}${listed().map(track).join("")}</gpx>\n`;
  const geojson = () => JSON.stringify({ type: "FeatureCollection", features: listed().map(feature) });
  const onEarth = [["gpx", "GPX for a phone", gpx], ["geojson", "GeoJSON for a GIS", geojson]];
  for (const [id, textContent, write] of [["csv", "Table (CSV)", csv], ...(map?.gpx ? onEarth : [])]) {
    const button = Object.assign(document.createElement("button"), { id, textContent });
    $("downloads").append(button);
    button.onclick = () => {
      const href = URL.createObjectURL(new Blob([write()], { type: "application/octet-stream" }));
      Object.assign(document.createElement("a"), { href, download: `routes.${id}` }).click();
    };
  }
}
