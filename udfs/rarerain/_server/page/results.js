// Each function shows one answer from the server.

import { GUMBEL_AXIS, drawChart, gumbel } from "./chart.js";
import { byId, colour, count, fillTable, html } from "./dom.js";

const depthText = (row) => (row.depth_mm === null ? "–" : row.depth_mm.toFixed(1) + (row.extrapolated ? "*" : ""));
const limitsText = (row) => [row.lower_mm, row.upper_mm].map((mm) => mm.toFixed(+(row.index_mm < 20))).join(" to ");
const curveOf = (rows, column) =>
  rows
    .filter((row) => row[column] !== null)
    .map((row) => ({ x: gumbel(row.return_period), y: row[column], beyond: row.extrapolated }));

// Those of other durations fold away where they would push the table out of sight.
function showWarnings(warnings, duration) {
  const isUrgent = (text) => warnings.length <= 3 || text.split(":")[0].split(", ").includes(duration);
  const notice = (text) => html("p", { class: "warning" }, text);
  const others = warnings.filter((text) => !isUrgent(text));
  const folded = html("details", { class: "warning" }, html("summary", {}, `Warnings at other durations (${others.length})`), ...others.map((text) => html("p", {}, text)));
  byId("warnings").replaceChildren(...warnings.filter(isUrgent).map(notice), ...(others.length ? [folded] : []));
}

export function showTable(table, state, labelOf, limitsPending) {
  const chosen = table.rows.find((row) => row.duration_hours === state.duration && row.return_period === state.period);
  const level = `${+(100 * table.level).toFixed(1)}% limits`;
  const answered = table.rows.some((row) => row.depth_mm !== null);
  byId("headline-title").textContent =
    `${count(state.period)}-year, ${labelOf(state.duration)} rainfall at ${state.latitude}, ${state.longitude}`;
  byId("headline").textContent = chosen?.depth_mm ? `${chosen.depth_mm.toFixed(1)} mm` : "No estimate";
  byId("headline-detail").textContent = [
    chosen?.lower_mm ? `${level}: ${limitsText(chosen)} mm.` : limitsPending && answered ? "Working out the limits…" : "",
    chosen?.extrapolated ? "Extrapolated beyond the data." : "",
  ].join(" ");
  showWarnings(table.warnings, labelOf(state.duration));
  byId("details").hidden = byId("download").hidden = byId("report").hidden = !answered;

  const [durations, periods] = ["duration_hours", "return_period"].map((name) => [...new Set(table.rows.map((row) => row[name]))]);
  const cell = (row) =>
    html("td", row === chosen ? { class: "chosen" } : {}, html("span", {}, depthText(row)), html("small", {}, row.lower_mm ? limitsText(row) : ""));
  byId("table-subtitle").textContent = limitsPending ? "mm" : `mm, with ${level}`;
  byId("depths").classList.toggle("stacked", durations.length > 3);
  fillTable(
    byId("depths"),
    ["Return period", ...durations.map(labelOf)],
    periods.map((years) => [`${count(years)} years`, ...table.rows.filter((row) => row.return_period === years).map(cell)]),
  );
  byId("notes").replaceChildren(...table.notes.map((text) => html("p", {}, text)));
  fillTable(byId("support"), Object.keys(table.support[0] ?? {}), table.support.map(Object.values));
  return answered;
}

export function showWorking({ points, curves }, state, methods) {
  const rowsOf = (method) => curves.filter((row) => row.method === method);
  const marks = points.map((point) => ({
    x: point.y,
    y: point.x,
    colour: point.kind === "netmax" ? colour(point.network - 1) : "#8595a4",
    text: point.kind === "netmax" ? `${point.network}` : "",
    tip: `Gauge ${point.gauge_id}, ${point.water_year}\n${point.depth_mm.toFixed(1)} mm, ${point.x.toFixed(2)} times its median\n`
      + `${point.kind === "netmax" ? "Maximum" : "Pooled point"} of network ${point.network}`,
  }));
  const own = { colour: "#16293a", points: curveOf(rowsOf(state.method), "growth_factor") };
  drawChart(byId("growth"), "The growth curve, with pooled points as dots and network maxima as numbers", GUMBEL_AXIS, [own], marks);

  const distinct = new Map(points.map((point) => [`${point.water_year} ${point.gauge_id}`, point]));
  const largest = [...distinct.values()].sort((a, b) => b.x - a.x).slice(0, 10);
  byId("points-details").hidden = !largest.length;
  fillTable(
    byId("points"),
    ["Gauge", "Year", "Depth (mm)", "Over its median"],
    largest.map((point) => [point.gauge_id, `${point.water_year}`, point.depth_mm.toFixed(1), point.x.toFixed(2)]),
  );

  const lines = methods.map((method, at) => ({ colour: colour(at), points: curveOf(rowsOf(method), "depth_mm") }));
  drawChart(byId("comparison"), "Depth against return period by each method", GUMBEL_AXIS, lines);
  fillTable(
    byId("methods"),
    ["Method", `${count(state.period)}-year depth`, "Status"],
    methods.map((method, at) => {
      const row = rowsOf(method).find((row) => row.return_period === state.period);
      return [[html("span", { class: "swatch", style: `background: ${colour(at)}` }), method], depthText(row), [row.status, row.remedy].filter(Boolean).join(". ")];
    }),
  );
}

export function showHistory({ replay, published }) {
  const points = replay.filter((row) => row.depth_mm !== null).map((row) => ({
    x: row.as_of,
    y: row.depth_mm,
    radius: 3.2,
    colour: colour(0),
    tip: `Up to ${row.as_of}: ${depthText(row)} mm`,
  }));
  drawChart(byId("replay"), "The estimate as the records grew", { title: "Last water year used" }, [{ colour: colour(0), points }], points);
  fillTable(
    byId("published"),
    ["Published (UTC)", "Refit", "Depth (mm)", "Why"],
    published.map((row) => [row.refitted_at.slice(0, 16).replace("T", " "), `${row.refit_id}`, depthText(row), row.reason]),
  );
}
