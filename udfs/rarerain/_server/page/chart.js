import { roundStep, showTip, svg } from "./dom.js";

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [620, 300, 44, 16, 10, 42];

export const gumbel = (years) => -Math.log(-Math.log1p(-1 / years));
export const GUMBEL_AXIS = {
  title: "Return period in years, on a Gumbel scale",
  ticks: [2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000].map((years) => [gumbel(years), `${years}`]),
};

function roundTicks(low, high, least = 0) {
  const step = roundStep(Math.max((high - low) / 6, least, 1e-6));
  const ticks = [];
  for (let at = Math.ceil(low / step); at * step <= high; at++) ticks.push([at * step, `${+(at * step).toPrecision(6)}`]);
  return ticks;
}

/** Lines are {colour, points: [{x, y, beyond}]}, dotted where `beyond`. Marks are {x, y, colour, text, tip}. */
export function drawChart(holder, description, axis, lines, marks = []) {
  const all = [...lines.flatMap((line) => line.points), ...marks];
  if (!all.length) return holder.replaceChildren();
  const [[x0, x1], [y0, y1]] = ["x", "y"].map((name) => {
    const values = all.map((point) => point[name]);
    const [low, high] = [Math.min(...values), Math.max(...values)];
    const margin = (high - low || 1) * 0.03;
    return [low - margin, high + margin];
  });
  const across = (x) => LEFT + ((x - x0) / (x1 - x0)) * (WIDTH - LEFT - RIGHT);
  const down = (y) => HEIGHT - BOTTOM - ((y - y0) / (y1 - y0)) * (HEIGHT - BOTTOM - TOP);
  const label = (x, y, text, anchor) => svg("text", { x, y, fill: "#526475", "text-anchor": anchor }, text);
  const rule = (d) => svg("path", { d, stroke: "#e6ecf1" });

  const chart = svg("svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": description });
  for (const [y, text] of roundTicks(y0, y1)) {
    chart.append(rule(`M${LEFT} ${down(y)}H${WIDTH - RIGHT}`), label(LEFT - 7, down(y) + 4, text, "end"));
  }
  for (const [x, text] of (axis.ticks ?? roundTicks(x0, x1, 1)).filter(([x]) => x >= x0 && x <= x1)) {
    chart.append(rule(`M${across(x)} ${TOP}V${HEIGHT - BOTTOM}`), label(across(x), HEIGHT - BOTTOM + 16, text, "middle"));
  }
  chart.append(label((LEFT + WIDTH) / 2, HEIGHT - 6, axis.title, "middle"));

  for (const mark of marks) {
    const [x, y] = [across(mark.x), down(mark.y)];
    const node = mark.text
      ? svg("text", { x, y: y + 4, fill: mark.colour, "text-anchor": "middle", "font-size": 10.5, "font-weight": 700 }, mark.text)
      : svg("circle", { cx: x, cy: y, r: mark.radius ?? 2, fill: mark.colour, stroke: "transparent", "stroke-width": 5 });
    node.classList.add("mark");
    node.addEventListener("pointermove", (event) => showTip(event, mark.tip));
    node.addEventListener("pointerleave", (event) => showTip(event, ""));
    chart.append(node);
  }
  for (const { colour, points } of lines) {
    const path = (kept) => kept.map((point, at) => `${at ? "L" : "M"}${across(point.x)} ${down(point.y)}`).join("");
    const look = { fill: "none", stroke: colour, "pointer-events": "none" };
    chart.append(
      svg("path", { ...look, d: path(points), "stroke-width": 1.6, "stroke-dasharray": "2 3" }),
      svg("path", { ...look, d: path(points.filter((point) => !point.beyond)), "stroke-width": 2.1 }),
    );
  }
  holder.replaceChildren(chart);
}
