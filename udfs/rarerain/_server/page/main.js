// Starts the page, and brings each part of it up to date when the state changes.

import { byId, count, html, look, note } from "./dom.js";
import { comparisonPanel, gaugePanel, historyPanel, workingPanel } from "./evidence.js";
import { GaugeMap } from "./map.js";
import { revealChosenCell, showHeadline, showTable, stormPanel } from "./results.js";
import { startSearch } from "./search.js";
import { address, ask, inTurn } from "./server.js";
import { names, offerChoices, questions, readAddress, readControl, showControls, state } from "./state.js";

let choices, map, addressTimer, shouldReveal;
// The question that each part of the page now answers, so that a change redraws only what it bears on.
const shown = {};
const isShown = (part, question) => shown[part] === address("", question);

function fail(error) {
  for (const part in shown) delete shown[part];
  Object.assign(byId("problem"), { hidden: false, textContent: error.message });
  byId("answer").hidden = true;
  byId("results").ariaBusy = "false";
}

const tell = (text) => Object.assign(byId("notice"), { hidden: !text, textContent: text });

function writeAddress(how) {
  history[how](null, "", address("", { ...state, view: map.view }));
}

function change(values, reveal = false) {
  tell("");
  Object.assign(state, values);
  shouldReveal ||= reveal;
  writeAddress("pushState");
  showAll();
}

const goTo = ([latitude, longitude], reveal) => change({ latitude, longitude, catchment: null, gauge: null }, reveal);

function showAll() {
  showControls();
  showGauge();
  return inTurn("results", async (ask) => {
    const hasPlace = state.catchment !== null || (state.latitude !== null && state.longitude !== null);
    [byId("problem").hidden, byId("welcome").hidden] = [true, hasPlace];
    byId("results").ariaBusy = "true";
    if (!isShown("layer", questions().layer)) {
      delete shown.layer;
      showLegend("Fitting the gauges…", map.showValues({ values: {} }));
    }
    if (hasPlace) await showPlace(ask);
    else clearPlace();
    byId("results").ariaBusy = "false";
    await showPart("layer", "map", questions().layer, ask, (layer) => {
      const edges = map.showValues(layer);
      showLegend(edges.length ? layer.title + (byId("warming").value ? ", without warming" : "") : "The gauges", edges);
    });
  }, fail);
}

function clearPlace() {
  for (const part of ["place", "table", "working"]) delete shown[part];
  byId("answer").hidden = byId("legend-weights").hidden = true;
  map.showPlace(null);
}

async function showPart(part, path, question, ask, draw) {
  if (isShown(part, question)) return;
  delete shown[part];
  await draw(await ask(path, question));
  shown[part] = address("", question);
}

function showLegend(title, edges) {
  byId("legend-title").textContent = title;
  byId("ramp").replaceChildren(...(edges.length ? [0, 1, 2, 3, 4, 5] : []).map((at) => html("span", { style: `background: ${look(`ramp-${at}`)}` })));
  byId("ramp-labels").replaceChildren(...edges.map((value) => html("span", {}, `${+value.toPrecision(3)}`)));
}

async function showPlace(ask) {
  const { point, table, storm } = questions();
  const panels = {
    working: [point, (working) => workingPanel(working, state.rarity, (gauge) => change({ gauge }))],
    storm: [storm, stormPanel],
    comparison: [point, (comparison) => comparisonPanel(comparison, state.rarity)],
    history: [point, historyPanel],
  };
  const showPanel = (part, then = () => {}) => showPart(part, part, panels[part][0], ask, (answer) => {
    byId(part).replaceChildren(...(answer.refusal ? [html("p", { class: "warning" }, answer.refusal)] : panels[part][1](answer)));
    byId(part).style.minHeight = "";
    then(answer);
  });
  for (const [part, [question]] of Object.entries(panels).filter(([part, [question]]) => !isShown(part, question))) {
    delete shown[part];
    byId(part).style.minHeight = `${byId(part).offsetHeight}px`;
    byId(part).replaceChildren(note("Working this out…"));
    if (part === "storm") showStormLinks(question, false);
  }
  if (!isShown("table", table)) byId("answer").classList.add("stale");
  else showReportLinks();
  if (!state.catchment) await movePin([state.latitude, state.longitude], ask);
  await showPart("table", "table", table, ask, async (answer) => {
    showAnswer(answer, true);
    await movePin(answer.place, ask);
  });
  if (state.catchment && shouldReveal) map.reveal(shown.centre);
  const wasRevealed = shouldReveal;
  shouldReveal = false;
  if (byId("details").hidden) return;
  await showPanel("working", ({ gauges = [] }) => {
    map.showWeights(gauges);
    byId("legend-weights").hidden = !gauges.length;
    if (wasRevealed && !state.catchment) map.takeIn(shown.centre, gauges);
  });
  await showPart("limits", "table", { ...table, limits: true }, ask, (answer) => showAnswer(answer, false));
  await showPanel("storm", ({ refusal }) => {
    shown.refused = refusal && address("", storm);
    showStormLinks(storm, !refusal);
    showReportLinks();
  });
  await showPanel("comparison");
  await showPanel("history");
}

async function movePin(place, ask) {
  const question = { place, catchment: state.catchment };
  if (!isShown("place", question)) {
    map.showPlace(place, state.catchment && (await ask("outline", { catchment_id: state.catchment })));
    Object.assign(shown, { place: address("", question), centre: place, working: null });
    byId("legend-weights").hidden = true;
  }
  if (shouldReveal && !state.catchment) map.reveal(place);
}

function showAnswer(table, areLimitsPending) {
  if (table.refusal) throw new Error(table.refusal);
  if (areLimitsPending) delete shown.limits;
  const isAnswered = table.cells.some((cell) => cell.depth !== null);
  byId("answer").hidden = false;
  byId("answer").classList.remove("stale");
  byId("details").hidden = byId("download").hidden = !isAnswered;
  byId("report").hidden = byId("report-file").hidden = table.cells.find((cell) => cell.is_chief).depth === null;
  byId("download").href = address("page/table.csv", { ...questions().table, limits: true });
  showReportLinks();
  showHeadline(table, areLimitsPending && isAnswered);
  showTable(table, names, state.rarity, (cell) => change({ duration: cell.hours, period: cell.years }));
}

/** A report refuses a pattern that makes no storm, so it is then asked for without one. */
function showReportLinks() {
  const { table, storm } = questions();
  const isRefused = isShown("refused", storm);
  byId("report").href = byId("report-file").href = address("page/report", isRefused ? table : storm);
}

function showStormLinks(question, isMade) {
  // Naming the store's own method to the API would rule out the stand-in that the page has shown.
  const asked = { ...question, method: question.method === choices.method ? null : question.method };
  for (const [id, format] of [["swmm", "swmm"], ["storm-csv", "csv"]]) {
    Object.assign(byId(id), { hidden: !isMade, href: address("api/v1/hyetograph", { ...asked, format }) });
  }
}

function showGauge() {
  const dialog = byId("gauge");
  return inTurn("gauge", async (ask) => {
    if (!state.gauge) return dialog.close();
    const gauge = await ask("gauge", { gauge_id: state.gauge, duration_hours: state.duration, units: state.units });
    byId("gauge-name").textContent = gauge.name ?? state.gauge;
    byId("gauge-record").replaceChildren(...(gauge.refusal ? [gauge.refusal] : gaugePanel(gauge)));
    byId("gauge-estimate").hidden = (gauge.latitude ?? null) === null;
    dialog.returnValue = "";
    dialog.onclose = () => {
      if (dialog.returnValue === "estimate") goTo([gauge.latitude, gauge.longitude], true);
      else if (state.gauge) change({ gauge: null });
    };
    if (!dialog.open) dialog.showModal();
  }, fail);
}

function openAddress() {
  const { view, altered } = readAddress();
  const notOffered = altered.length ? `The address asks for what this page does not offer: ${altered.join(", ")}. Check the controls.` : "";
  tell(sessionStorage.getItem("notice") ?? notOffered);
  sessionStorage.removeItem("notice");
  if (!map.moveTo(view)) {
    map.showAll();
    shouldReveal = true;
  }
  map.draw();
  return showAll();
}

function listen() {
  for (const form of ["question", "storm-options"].map(byId)) {
    form.addEventListener("submit", (event) => event.preventDefault());
    form.addEventListener("change", ({ target }) => {
      if (target.checkValidity()) return change(readControl(target), target.id === "catchment");
      tell(`${target.closest("label").firstChild.data.trim()} was not changed. ${target.validationMessage}`);
      showControls();
    });
  }
  startSearch((found) => {
    if (found.kind === "catchment") change({ catchment: found.id, latitude: null, longitude: null }, true);
    else goTo([found.latitude, found.longitude], true);
  });
  // A download is made from the newest snapshot, so the page first makes sure that it shows the same.
  for (const link of document.querySelectorAll("a.button")) {
    link.addEventListener("click", (event) => {
      if (!event.isTrusted || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      ask("snapshot").then(() => link.click(), fail);
    });
  }
  byId("skip").addEventListener("click", (event) => {
    event.preventDefault();
    byId("results").focus();
  });
  byId("share").addEventListener("click", async ({ target }) => {
    await (navigator.clipboard?.writeText(location.href) ?? Promise.reject()).then(
      () => (target.textContent = "Copied"),
      () => prompt("The link to this view", location.href),
    );
    setTimeout(() => (target.textContent = "Copy link"), 1500);
  });
  const narrow = matchMedia("(max-width: 860px)");
  (narrow.onchange = () => (byId("options").open = !narrow.matches))();
  addEventListener("resize", revealChosenCell);
  addEventListener("popstate", openAddress);
}

inTurn("start", async (ask) => {
  let gauges;
  [choices, gauges] = await Promise.all([ask("choices"), ask("gauges")]);
  byId("holdings").textContent = `${count(choices.gauges)} gauge${choices.gauges === 1 ? "" : "s"} · ${count(choices.maxima)} yearly maxima`;
  byId("credit").textContent = `Snapshot ${choices.snapshot} of the store. ${choices.credit}`;
  byId("example").textContent = (gauges[0]?.slice(2) ?? [42.65, -73.75]).map((degrees) => degrees.toFixed(2)).join(", ");
  if (!choices.durations.length) throw new Error("The store holds no yearly maxima yet. Load some with rarerain load.");
  offerChoices(choices);
  listen();
  map = new GaugeMap(byId("map"), {
    tiles: choices.tiles,
    credit: choices.tiles ? choices.tiles_credit : "GSHHG, GeoNames",
    onPick: goTo,
    onGauge: (gauge) => change({ gauge }),
    onMove: () => {
      clearTimeout(addressTimer);
      addressTimer = setTimeout(writeAddress, 250, "replaceState");
    },
  });
  map.addGauges(gauges);
  await openAddress();
}, fail);
