// The page's state lives in its address, so that every view can be shared.

import { byId, count, html } from "./dom.js";
import { GaugeMap, RAMP } from "./map.js";
import { showHistory, showTable, showWorking } from "./results.js";

let choices, map, state, addressTimer;
const latest = {};
const labelOf = (hours) => choices.durations.find((held) => held.hours === hours)?.label ?? `${hours} h`;
const address = (path, parameters) => `${path}?${new URLSearchParams(parameters)}`;

async function ask(path, parameters = {}) {
  const response = await fetch(new URL(address(`page/${path}`, parameters), location.origin + location.pathname));
  const body = await response.json();
  if (!response.ok) throw new Error(body.detail[0].msg ?? body.detail);
  return body;
}

/** Run a job that asks the server. It is dropped as soon as a newer one of the same name starts. */
async function inTurn(name, job) {
  const turn = (latest[name] = {});
  try {
    await job(async (...request) => {
      const answer = await ask(...request);
      if (latest[name] !== turn) throw turn;
      return answer;
    });
  } catch (error) {
    if (latest[name] === turn) Object.assign(byId("problem"), { hidden: false, textContent: error.message });
  }
}

function readAddress() {
  const given = new URLSearchParams(location.search);
  const number = (name) => (given.get(name) && Number.isFinite(+given.get(name)) ? +given.get(name) : null);
  const nearest = (values, to) => values.toSorted((a, b) => Math.abs(Math.log(a / to)) - Math.abs(Math.log(b / to)))[0];
  state = {
    latitude: number("latitude"),
    longitude: number("longitude"),
    duration: nearest(choices.durations.map((held) => held.hours), number("duration") ?? 24),
    period: nearest(choices.periods, number("period") ?? 100),
    method: choices.methods.includes(given.get("method")) ? given.get("method") : choices.method,
  };
  const [x, y, zoom] = (given.get("view") ?? "").split("_").map(Number);
  return Number.isFinite(x + y + zoom) ? { x, y, zoom } : null;
}

function writeAddress(how) {
  const view = [map.view.x.toFixed(7), map.view.y.toFixed(7), map.view.zoom.toFixed(2)].join("_");
  history[how](null, "", address("", Object.entries({ ...state, view }).filter(([, value]) => value !== null)));
}

function showLayer() {
  const { method, duration, period } = state;
  byId("legend-title").textContent = "Fitting the gauges…";
  return inTurn("layer", async (ask) => {
    const rows = await ask("map", { method, duration_hours: duration, return_period: period });
    const depths = rows.map((row) => row[4]).filter(Boolean).sort((a, b) => a - b);
    const edges = depths.length ? RAMP.slice(1).map((_, at) => depths[Math.floor(((at + 1) * depths.length) / RAMP.length)]) : [];
    map.gauges = rows.map(([id, name, latitude, longitude, mm]) => ({
      latitude,
      longitude,
      colour: mm && RAMP[edges.filter((edge) => edge <= mm).length],
      tip: `${name ? `${name} (${id})` : id}\n${mm ? `${mm.toFixed(1)} mm` : `No estimate by ${method}`}`,
    }));
    const bands = RAMP.map((shade, at) => `${shade} ${(100 * at) / RAMP.length}% ${(100 * (at + 1)) / RAMP.length}%`);
    byId("legend-title").textContent = `${count(period)}-year, ${labelOf(duration)} depth in mm`;
    byId("ramp").style.background = `linear-gradient(90deg, ${bands})`;
    byId("ramp-labels").replaceChildren(...["", ...edges.map((mm) => mm.toFixed(+(mm < 20))), ""].map((text) => html("span", {}, text)));
    map.draw();
  });
}

function showPlace() {
  const { latitude, longitude, method, duration, period } = state;
  const chosen = latitude !== null && longitude !== null;
  for (const [id, value] of Object.entries(state)) byId(id).value = value ?? "";
  Object.assign(map, { place: chosen ? { latitude, longitude } : null, networks: [] }).draw();
  [byId("problem").hidden, byId("welcome").hidden, byId("answer").hidden] = [true, chosen, true];
  for (const id of ["growth", "points", "comparison", "methods", "replay", "published"]) byId(id).replaceChildren();
  const place = { latitude, longitude, method };
  const curve = { ...place, duration_hours: duration, return_period: period };
  byId("report").href = address("page/report", curve);
  return inTurn("place", async (ask) => {
    if (!chosen) return;
    byId("results").ariaBusy = true;
    const table = await ask("table", place);
    const answered = showTable(table, state, labelOf, true);
    // Another method may have stood in for the one chosen.
    const used = { method: table.rows.find((row) => row.duration_hours === duration)?.method ?? method };
    byId("download").href = address("api/v1/design-rainfall", { ...place, ...used, limits: true, format: "csv" });
    byId("answer").hidden = false;
    if (answered) {
      const working = await ask("working", { ...curve, ...used });
      Object.assign(map, { networks: working.networks }).draw();
      showWorking(working, { ...state, ...used }, choices.methods);
      showTable(await ask("table", { ...place, limits: true }), state, labelOf, false);
      showHistory(await ask("history", { ...curve, ...used }));
    }
    byId("results").ariaBusy = false;
  });
}

function change(values) {
  Object.assign(state, values);
  writeAddress("pushState");
  showPlace();
  if (!("latitude" in values)) showLayer();
}

async function open() {
  const view = readAddress();
  if (view) map.moveTo(view);
  await showLayer();
  if (!view) map.showAll();
  showPlace();
}

inTurn("start", async (ask) => {
  choices = await ask("choices");
  byId("holdings").textContent = `${count(choices.gauges)} gauges · ${count(choices.maxima)} annual maxima · snapshot ${choices.snapshot}`;
  if (!choices.durations.length) throw new Error("The store holds no annual maxima yet.");
  byId("duration").append(...choices.durations.map((held) => new Option(held.label, held.hours)));
  byId("period").append(...choices.periods.map((years) => new Option(`${count(years)} years`, years)));
  byId("method").append(...choices.methods.map((method) => new Option(method)));
  map = new GaugeMap(byId("map"), {
    tileUrl: choices.tiles,
    onPick: ({ latitude, longitude }) => change({ latitude, longitude }),
    onMove: () => {
      clearTimeout(addressTimer);
      addressTimer = setTimeout(writeAddress, 250, "replaceState");
    },
  });
  byId("question").addEventListener("submit", (event) => {
    event.preventDefault();
    change({ latitude: +byId("latitude").value, longitude: +byId("longitude").value });
    map.reveal(map.place);
  });
  for (const id of ["duration", "period", "method"]) {
    byId(id).addEventListener("change", () => change({ [id]: id === "method" ? byId(id).value : +byId(id).value }));
  }
  byId("zoom-in").addEventListener("click", () => map.zoomBy(1));
  byId("zoom-out").addEventListener("click", () => map.zoomBy(-1));
  byId("zoom-all").addEventListener("click", () => map.showAll());
  byId("share").addEventListener("click", async ({ target }) => {
    await (navigator.clipboard?.writeText(location.href) ?? Promise.reject()).then(
      () => (target.textContent = "Copied"),
      () => prompt("The link to this view", location.href),
    );
    setTimeout(() => (target.textContent = "Copy link"), 1500);
  });
  addEventListener("popstate", open);
  await open();
});
