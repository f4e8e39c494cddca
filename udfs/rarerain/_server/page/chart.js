// Line and bar charts, drawn at the size that they are shown so that their words stay readable on a phone.

import { html, look, svg } from "./dom.js";

const [LEFT, RIGHT, TOP, BOTTOM] = [50, 14, 10, 42];
// Shapes tell series apart as well as colours do. They are those of the report's figures.
const SHAPES = ["M-3.3 0a3.3 3.3 0 1 0 6.6 0a3.3 3.3 0 1 0 -6.6 0", "M-3 -3h6v6h-6z", "M0 -4l4 7h-8z", "M0 -4l4 4l-4 4l-4 -4z",
  "M0 4l4 -7h-8z", "M-4 0l7 4v-8z", "M4 0l-7 4v-8z", "M0 -4l4 3l-1.5 4.5h-5l-1.5 -4.5z"];

export const gumbel = (years) => -Math.log(-Math.log1p(-1 / years));

export function rarityAxis(rarity) {
  const [title, values, yearsOf] = {
    years: ["Return period (years)", [2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000], (years) => years],
    aep: ["AEP (%)", [50, 20, 10, 5, 2, 1, 0.5, 0.2, 0.1, 0.05, 0.02], (percent) => 100 / percent],
    ey: ["Exceedances a year", [1, 0.5, 0.2, 0.1, 0.05, 0.02, 0.01, 0.005, 0.002, 0.001], (rate) => -1 / Math.expm1(-rate)],
  }[rarity];
  return { title: `${title}, on a Gumbel scale`, ticks: values.map((value) => [gumbel(yearsOf(value)), `${value}`]) };
}

function roundTicks(low, high, least = 0) {
  const rough = Math.max((high - low) / 6, least, 1e-6);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((multiple) => multiple * power >= rough);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, at) => +((first + at) * step).toPrecision(6))
    .map((value) => [value, `${value}`]);
}

function logTicks(low, high) {
  const powers = Array.from({ length: 8 }, (_, at) => 10 ** (at - 3));
  return powers.flatMap((power) => [1, 2, 5].map((step) => +(step * power).toPrecision(1)))
    .filter((value) => value >= low && value <= high).map((value) => [value, `${value}`]);
}

function scale(values, axis, from, to) {
  const bend = axis.isLog ? Math.log : (value) => value;
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const margin = (bend(high) - bend(low) || 1) * 0.03;
  const [start, end] = [axis.fromZero ? 0 : bend(low) - margin, bend(high) + margin];
  const [least, most] = axis.isLog ? [Math.exp(start), Math.exp(end)] : [start, end];
  const ticks = axis.ticks ?? (axis.isLog ? logTicks(least, most) : roundTicks(least, most, axis.leastStep));
  return {
    at: (value) => from + ((bend(value) - start) / (end - start)) * (to - from),
    ticks: ticks.filter(([value]) => value >= least && value <= most),
  };
}

export const symbol = (colour, shape) =>
  svg("svg", { width: 12, height: 12, viewBox: "-6 -6 12 12", "aria-hidden": true }, svg("path", { d: SHAPES[shape % 8], fill: colour }));

function drawing(width, { description, x, y, lines = [], marks = [], bars = [] }) {
  const height = Math.round(Math.min(Math.max(width * 0.5, 220), 320));
  const all = [...lines.flatMap((line) => line.points), ...marks, ...bars];
  const across = scale(all.flatMap((point) => [point.x, point.to ?? point.x]), x, LEFT, width - RIGHT);
  const down = scale(all.flatMap((point) => [point.y, point.lower ?? point.y, point.upper ?? point.y]), y, height - BOTTOM, TOP);
  const label = (text, anchor, place) => svg("text", { ...place, fill: look("quiet"), "text-anchor": anchor }, text);
  const rule = (d) => svg("path", { d, stroke: look("grid") });
  const path = (points, name = "y") => points.map((point, at) => `${at ? "L" : "M"}${across.at(point.x)} ${down.at(point[name])}`).join("");
  const told = (node, tip) => (tip && node.append(svg("title", {}, tip)), node);

  const chart = svg("svg", { width, height, role: "img", "aria-label": description });
  for (const [value, text] of down.ticks) {
    chart.append(rule(`M${LEFT} ${down.at(value)}H${width - RIGHT}`), label(text, "end", { x: LEFT - 6, y: down.at(value) + 4 }));
  }
  let free = 0;
  for (const [value, text] of across.ticks) {
    const at = across.at(value);
    if (at - 3.6 * text.length < free) continue;
    free = at + 3.6 * text.length + 5;
    chart.append(rule(`M${at} ${TOP}V${height - BOTTOM}`), label(text, "middle", { x: at, y: height - BOTTOM + 16 }));
  }
  chart.append(
    label(x.title, "middle", { x: (LEFT + width - RIGHT) / 2, y: height - 6 }),
    label(y.title, "middle", { transform: `translate(11 ${(TOP + height - BOTTOM) / 2}) rotate(-90)` }),
  );
  for (const bar of bars) {
    const d = `M${across.at(bar.x)} ${down.at(0)}V${down.at(bar.y)}H${across.at(bar.to)}V${down.at(0)}z`;
    chart.append(told(svg("path", { d, fill: bar.colour, stroke: bar.colour, "stroke-width": 0.6 }), bar.tip));
  }
  for (const { colour, points } of lines) {
    const banded = points.filter((point) => point.lower);
    const band = path(banded, "upper") + path(banded.toReversed(), "lower").replace("M", "L");
    chart.append(
      svg("path", { d: band, fill: colour, opacity: 0.15 }),
      svg("path", { d: path(points), fill: "none", stroke: colour, "stroke-width": 1.5, "stroke-dasharray": "2 3" }),
      svg("path", { d: path(points.filter((point) => !point.beyond)), fill: "none", stroke: colour, "stroke-width": 2 }),
    );
  }
  for (const mark of marks) {
    const transform = `translate(${across.at(mark.x)} ${down.at(mark.y)}) scale(${mark.size ?? 1})`;
    const node = mark.text
      ? svg("text", { transform, y: 4, fill: mark.colour, "text-anchor": "middle", "font-size": 10.5, "font-weight": 700 }, mark.text)
      : svg("path", { transform, d: SHAPES[(mark.shape ?? 0) % 8], stroke: mark.colour, fill: mark.beyond ? "#fff" : mark.colour });
    chart.append(told(node, mark.tip));
  }
  return chart;
}

const plans = new WeakMap();
const resized = new ResizeObserver((entries) => {
  for (const { target, contentRect } of entries) {
    const width = Math.floor(contentRect.width);
    if (!target.isConnected) resized.unobserve(target);
    else if (width && width !== target.drawnAt) requestAnimationFrame(() => target.replaceChildren(drawing((target.drawnAt = width), plans.get(target))));
  }
});

/**
 * Axes are {title, ticks, isLog, fromZero}. Lines are {colour, points: [{x, y, lower, upper, beyond}]}, dotted where
 * `beyond`. Marks are {x, y, colour, shape, text, tip}, bars {x, to, y, colour, tip}, and the key [text, colour, shape].
 */
export function chart(plan, key = []) {
  if (![...(plan.lines ?? []).flatMap((line) => line.points), ...(plan.marks ?? []), ...(plan.bars ?? [])].length) return "";
  const holder = html("div", { style: "min-height: 220px; contain: inline-size" });
  plans.set(holder, plan);
  resized.observe(holder);
  const entry = ([text, colour, shape = 0]) => html("span", {}, colour ? symbol(colour, shape) : "", text);
  return html("div", { class: "chart" }, holder, html("p", { class: "key" }, ...key.map(entry)));
}
