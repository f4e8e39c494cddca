// Every piece of text reaches the page as a text node, so none can become markup.

export const byId = (id) => document.getElementById(id);

// Okabe and Ito's colours, as in the report's figures.
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555", "#7a5195"];
export const colour = (number) => COLOURS[number % COLOURS.length];

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

export const html = (tag, attributes, ...children) => filled(document.createElement(tag), attributes, children);
export const svg = (tag, attributes, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** The first cell of each row heads it. A cell is text, a list of nodes, or a ready-made td. */
export function fillTable(table, headings, rows) {
  const cell = (content) => (content.tagName === "TD" ? content : html("td", {}, ...[content].flat()));
  const row = ([first, ...rest]) => html("tr", {}, html("th", { scope: "row" }, ...[first].flat()), ...rest.map(cell));
  const head = html("thead", {}, html("tr", {}, ...headings.map((text) => html("th", { scope: "col" }, text))));
  table.replaceChildren(...(rows.length ? [head, html("tbody", {}, ...rows.map(row))] : []));
}

export function showTip(event, text) {
  const tip = byId("tip");
  tip.hidden = !text;
  if (!text) return;
  tip.textContent = text;
  tip.style.left = `${Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 8)}px`;
  tip.style.top = `${Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 8)}px`;
}

/** The round step, of 1, 2 or 5 times a power of ten, that is next above `least`. */
export function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((multiple) => multiple * power >= least);
}

export const count = (number) => number.toLocaleString("en");
