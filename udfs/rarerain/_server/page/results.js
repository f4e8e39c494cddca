// The answer itself: the headline, the warnings, the table with its curves, and the storm.

import { chart, gumbel, rarityAxis } from "./chart.js";
import { byId, capital, colour, folded, html, note, tableParts } from "./dom.js";

const USUAL_PERIODS = [1000, 100, 10, 2];

function warningBox(warnings, others = []) {
  const list = (texts) => html("ul", {}, ...texts.map((text) => html("li", {}, text)));
  const advice = [...warnings, ...others].map((one) => one.advice).filter(Boolean);
  return warnings.length + others.length === 0 ? "" : html("div", { class: "warning" },
    warnings.length ? list(warnings.map((one) => one.text)) : "",
    others.length ? folded(`Warnings at other durations (${others.length})`, list(others.map((one) => one.text))) : "",
    advice.length ? folded("Details for the analyst", list(advice)) : "");
}

export function showHeadline(table, areLimitsPending) {
  const chief = table.cells.find((cell) => cell.is_chief);
  const hasDepth = chief.depth !== null;
  byId("headline-title").textContent = table.title;
  byId("location").textContent = table.location;
  byId("headline").textContent = hasDepth ? `${chief.text} ${table.unit}` : "No estimate";
  byId("headline-limits").textContent = chief.limits
    ? `${table.level} limits: ${chief.limits} ${table.unit}`
    : !hasDepth ? "" : areLimitsPending ? "Working out the limits…" : "No limits can be given.";
  byId("headline-detail").textContent = table.detail;

  // Those of other durations fold away where they would push the table out of sight.
  const others = table.warnings.length > 3 ? table.warnings.filter((one) => !one.is_urgent) : [];
  byId("warnings").replaceChildren(warningBox(table.warnings.filter((one) => !others.includes(one)), others));
}

/** `names` has the labels of durations and of return periods. */
export function showTable(table, names, rarity, onChoose) {
  const [durations, periods] = ["hours", "years"].map((name) => [...new Set(table.cells.map((cell) => cell[name]))]);
  const hasLimits = table.cells.some((cell) => cell.limits);
  const cell = (one) => {
    const node = html("td", one.is_chief ? { class: "chosen", "aria-current": true } : {}, one.text, " ", html("small", {}, one.limits));
    node.addEventListener("click", () => onChoose(one));
    return node;
  };
  byId("table-title").replaceChildren(`Design ${table.quantities} `, html("span", {}, `in ${table.unit_in_words}` + (hasLimits ? `, with ${table.level} limits` : "")));
  byId("depths").classList.toggle("stacked", durations.length > 2);
  byId("depths").replaceChildren(...tableParts(
    [capital(table.heading), ...durations.map(names.duration)],
    periods.map((years) => [names.period(years), ...table.cells.filter((one) => one.years === years).map(cell)]),
  ));
  byId("notes").textContent = table.notes.join(" ");
  byId("curves").replaceChildren(curves(table, durations, periods, names, rarity));
  revealChosenCell();
}

/** Sideways only, so that the page does not jump. The first column stays put and must not cover it. */
export function revealChosenCell() {
  const [chosen, holder] = [byId("depths").querySelector(".chosen"), byId("depths").parentElement];
  byId("more-durations").hidden = holder.scrollWidth <= holder.clientWidth;
  if (!chosen) return;
  const [heading, ...cells] = chosen.parentElement.children;
  const start = (cell) => cell.offsetLeft - heading.offsetWidth;
  const least = chosen.offsetLeft + chosen.offsetWidth - holder.clientWidth;
  if (holder.scrollLeft >= least && holder.scrollLeft <= start(chosen)) return;
  // A column that is cut on its left would show limits with their first figure missing.
  holder.scrollLeft = start(cells.find((cell) => start(cell) >= least) ?? chosen);
}

function curves(table, durations, periods, names, rarity) {
  const known = table.cells.filter((cell) => cell.depth);
  const isOneCurve = durations.length === 1;
  const chief = table.cells.find((cell) => cell.is_chief).years;
  const shown = periods.filter((years) => years === chief || USUAL_PERIODS.includes(years)).toReversed();
  const series = isOneCurve
    ? [[names.duration(durations[0]), known]]
    : shown.map((years) => [names.period(years), known.filter((cell) => cell.years === years)]);
  const lines = series.map(([, cells], at) => ({
    colour: colour(at),
    points: cells.map((cell) => ({
      ...cell,
      x: isOneCurve ? gumbel(cell.years) : cell.hours,
      y: cell.depth,
      colour: colour(at),
      shape: at,
      text: "",
      tip: `${names.period(cell.years)}, ${names.duration(cell.hours)}: ${cell.text} ${table.unit}`,
    })),
  }));
  const byDuration = { title: "Duration", isLog: true, ticks: durations.map((hours) => [hours, names.duration(hours)]) };
  const key = [
    ...series.map(([name], at) => [name, colour(at), at]),
    ...(known.some((cell) => cell.lower) ? [[`Bands are ${table.level} limits`]] : []),
    ...(known.some((cell) => cell.beyond) ? [["Hollow points are extrapolated"]] : []),
  ];
  return chart({
    description: `The table's ${table.quantities} as curves`,
    x: isOneCurve ? rarityAxis(rarity) : byDuration,
    y: { title: table.axis, isLog: !isOneCurve },
    lines,
    marks: lines.flatMap((line) => line.points),
  }, key);
}

export function stormPanel(storm) {
  const [unit, minutes] = storm.steps.length * storm.step_minutes <= 120 ? ["minutes", 1] : ["hours", 60];
  const time = (steps) => (steps * storm.step_minutes) / minutes;
  const plan = storm.totals.length === 1
    ? { y: { title: storm.axis, fromZero: true }, bars: storm.steps.map((y, at) => ({ x: time(at), to: time(at + 1), y, colour: colour(0), tip: y.toPrecision(3) })) }
    : { y: { title: storm.total_axis, fromZero: true }, lines: storm.totals.map((totals, at) => ({ colour: colour(at), points: [0, ...totals].map((y, step) => ({ x: time(step), y })) })) };
  return [
    html("p", {}, storm.summary + (storm.totals.length > 1 ? ` Each line is one of its ${storm.totals.length} shapes.` : "")),
    warningBox(storm.warnings),
    chart({ description: "The design storm against time", x: { title: `Time (${unit})`, fromZero: true }, ...plan }),
    note(storm.notes.join(" ")),
  ];
}
