// Every piece of text reaches the page as a text node, so none can become markup.

export const byId = (id) => document.getElementById(id);

/** A colour of look.css, which the report and the figures share. */
export const look = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
export const colour = (number) => look(`series-${number % 8}`);

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

export const html = (tag, attributes, ...children) => filled(document.createElement(tag), attributes, children);
export const svg = (tag, attributes, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const note = (text) => html("p", { class: "quiet" }, text);
export const words = (text) => html("td", { class: "words" }, text);
export const capital = (text) => text[0].toUpperCase() + text.slice(1);
export const count = (number) => number.toLocaleString("en");

/** The first cell of each row heads it. A cell is text, a list of nodes, or a ready-made td. */
export function tableParts(headings, rows) {
  const cell = (content) => (content.tagName === "TD" ? content : html("td", {}, ...[content].flat()));
  const row = ([first, ...rest]) => html("tr", {}, html("th", { scope: "row" }, ...[first].flat()), ...rest.map(cell));
  const heading = (text, at) => html("th", { scope: "col", class: rows[0]?.[at]?.className ?? "" }, text);
  return [html("thead", {}, html("tr", {}, ...headings.map(heading))), html("tbody", {}, ...rows.map(row))];
}

/** It scrolls sideways where the screen is narrow, so the keyboard must be able to reach it. */
export const table = (name, headings, rows) =>
  html("div", { class: "scroll", tabindex: 0, role: "group", "aria-label": name }, html("table", {}, ...tableParts(headings, rows)));

export const folded = (summary, ...children) => html("details", {}, html("summary", {}, summary), ...children);
