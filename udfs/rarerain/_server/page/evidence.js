// What lies behind the answer: the gauges, the other methods, the history, and one gauge's record.

import { chart, gumbel, rarityAxis, symbol } from "./chart.js";
import { colour, count, folded, html, look, note, table, words } from "./dom.js";

const GAUGES_LISTED = 10;
const STATES = {
  used: ["Used", 0, 0],
  doubted: ["Used, but in doubt", 4, 3],
  "set aside": ["Left out, as it cannot be rain", 1, 1],
  excluded: ["Left out by an analyst", 6, 2],
};

export function workingPanel(working, rarity, onGauge) {
  const row = (gauge) => {
    const link = html("button", { class: "link" }, gauge.name ?? gauge.gauge_id);
    link.addEventListener("click", () => onGauge(gauge.gauge_id));
    const name = [link, gauge.is_doubted ? html("small", {}, " has doubts") : ""];
    return [name, `${gauge.km.toFixed(1)} km`, `${gauge.years}`, gauge.index[1], gauge.growth[1]];
  };
  const headings = ["Gauge", "Distance", "Years", "Weight in the 2-year depth", "Weight in the growth curve"];
  const [first, others] = [working.gauges.slice(0, GAUGES_LISTED), working.gauges.slice(GAUGES_LISTED)];
  const marks = working.points.map((point) => ({
    x: point.y,
    y: point.x,
    size: point.kind === "netmax" ? 1 : 0.45,
    colour: point.kind === "netmax" ? colour(point.network - 1) : look("quiet"),
    text: point.kind === "netmax" ? `${point.network}` : "",
    tip: `Gauge ${point.gauge_id}, year ${point.water_year}: ${point.depth}, ${point.x.toFixed(2)} times its median`,
  }));
  const key = [["Yearly maxima of the nearest gauges", look("quiet")], ["A number is a year's largest in that circle of gauges. Higher numbers are wider circles."]];
  return [
    note(`${working.count === 1 ? "One gauge has" : `${count(working.count)} gauges have`} a say in the ${working.duration} depths. `
      + "A depth is the 2-year depth times the growth curve, and a gauge has a weight in each. Choose one to see its record."),
    table("The gauges with most weight", headings, first.map(row)),
    others.length ? folded(`The next ${others.length} gauges`, table("The other gauges", headings, others.map(row))) : "",
    html("h3", {}, "The growth curve"),
    chart({
      description: "The growth curve, with the recorded storms that it is fitted to",
      x: rarityAxis(rarity),
      y: { title: "Depth over the 2-year depth" },
      lines: [{ colour: look("ink"), points: working.curve }],
      marks,
    }, [...(marks.length ? key : []), ["Dotted where extrapolated"]]),
  ];
}

export function comparisonPanel({ methods, axis, heading }, rarity) {
  const lines = methods.map(({ number, curve }) => ({
    colour: colour(number),
    points: curve.filter((cell) => cell.depth !== null).map((cell) => ({ x: gumbel(cell.years), y: cell.depth, beyond: cell.beyond })),
  }));
  const marks = lines.flatMap(({ colour, points }, at) =>
    points.filter((_, step) => step % 24 === 3 * at + 2).map((point) => ({ ...point, colour, shape: methods[at].number })));
  const row = (method) =>
    [[symbol(colour(method.number), method.number), method.title, html("small", { class: "remark" }, method.remark)], method.text];
  return [
    chart({ description: "The curve of each method", x: rarityAxis(rarity), y: { title: axis }, lines, marks }, [["Dotted, or marked *, where extrapolated"]]),
    table("Each method's estimate", ["Method", heading], methods.map(row)),
    note("The spread of the methods is a doubt beyond the limits of any one."),
  ];
}

export function historyPanel({ replay, changes, about, axis, unit }) {
  const marks = replay.map((point) => ({ ...point, colour: colour(0), tip: `Up to ${point.x}: ${point.y.toPrecision(4)} ${unit}` }));
  const row = (change) => [change.refit, change.text, change.change, words(change.why)];
  return [
    note(about),
    changes.length ? table("The last refits", ["Refit", "Estimate", "Change", "Why"], changes.map(row)) : "",
    html("h3", {}, "The point estimate, as the records grew"),
    chart({
      description: "The estimate with the records up to each year",
      x: { title: "Last year of the records used", leastStep: 1 },
      y: { title: axis },
      lines: [{ colour: colour(0), points: replay }],
      marks,
    }),
  ];
}

export function gaugePanel(gauge) {
  const marks = gauge.maxima.map(({ year, value, text, state }) => {
    const [words, tint, shape] = STATES[state];
    return { x: year, y: value, colour: colour(tint), shape, size: state === "used" ? 0.9 : 1.5, tip: `${year}: ${text}. ${words}.` };
  });
  const stems = marks.map(({ x, y }) => ({ x: x - 0.08, to: x + 0.08, y, colour: look("faint") }));
  const key = Object.entries(STATES).filter(([state]) => gauge.maxima.some((one) => one.state === state));
  const doubts = [...gauge.findings, ...gauge.decisions];
  const year = (one) => [`${one.year}`, one.text, one.date ?? "", words(STATES[one.state][0])];
  return [
    note(gauge.facts),
    chart({ description: "The gauge's yearly maxima", x: { title: "Year", leastStep: 1 }, y: { title: gauge.axis, fromZero: true }, marks, bars: stems },
      key.map(([, [text, tint, shape]]) => [text, colour(tint), shape])),
    note(gauge.about),
    html("h3", {}, "Doubts"),
    doubts.length
      ? table("Doubts", ["Years", "State", "Why"], doubts.map((one) => [one.years || "all", words(one.state), words(one.why)]))
      : html("p", {}, "The checks found nothing to doubt in this record."),
    marks.length ? folded("Every year", table("Every year", ["Year", "Depth", "Date", "State"], gauge.maxima.map(year))) : "",
  ];
}
