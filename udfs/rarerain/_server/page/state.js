// What the page shows. It lives in the address, so that every view can be shared, and the controls mirror it.

import { byId } from "./dom.js";

const WARMING = ["warming_k", "allowance_percent", "scenario", "year"];
const CHOSEN = ["duration", "period", "units", "intensity", "rarity", "method", "catchment", "reduction", "region", "pattern", "step"];
const NUMBERS = ["latitude", "longitude", "duration", "period", "warming_k", "allowance_percent", "year", "step"];

export const state = {};
let choices;

const offer = (id, pairs) => byId(id).append(...pairs.map(([value, text]) => new Option(text, value)));
const showField = (id, isShown) => (byId(id).closest("label").hidden = !isShown);

export function offerChoices(given) {
  choices = given;
  for (const id of ["duration", "method", "catchment", "reduction", "pattern", "step"]) offer(id, choices[`${id}s`]);
  offer("region", choices.regions.map((name) => [name, name.replaceAll("_", " ")]));
  offer("warming", choices.scenarios.map((name) => [`scenario ${name}`, name]));
  showField("catchment", choices.catchments.length);
}

export const names = {
  duration: (hours) => choices.durations.find(([held]) => Math.abs(held - hours) < 1e-6)?.[1] ?? `${hours} h`,
  period: (years) => choices.periods[state.rarity].find(([held]) => held === years)?.[1] ?? `${years} years`,
};

/** Gives the map's view, and the choices that were not on offer, which give way to the nearest or to the default. */
export function readAddress() {
  const given = new URLSearchParams(location.search);
  const number = (name) => (given.get(name) && Number.isFinite(+given.get(name)) ? +given.get(name) : null);
  const offered = (id) => ([...byId(id).options].some((option) => option.value === given.get(id)) ? given.get(id) : null);
  const nearest = (pairs, to) => pairs.map(([value]) => value).sort((a, b) => Math.abs(Math.log(a / to)) - Math.abs(Math.log(b / to)))[0];
  for (const name of NUMBERS) state[name] = number(name);
  Object.assign(state, {
    duration: nearest(choices.durations, state.duration ?? 24),
    period: nearest(choices.periods.years, state.period ?? 100),
    method: offered("method") ?? choices.method,
    units: offered("units") ?? "mm",
    rarity: offered("rarity") ?? "years",
    ...Object.fromEntries(["intensity", "reduction", "region", "pattern"].map((id) => [id, offered(id) || null])),
    ...Object.fromEntries(["catchment", "scenario", "gauge"].map((name) => [name, given.get(name) || null])),
  });
  const isKept = ([name, text]) => !text || !(name in state) || `${state[name]}` === text || (state[name] !== null && Math.abs(state[name] - text) < 1e-3);
  return { view: given.get("view"), altered: [...given].filter((pair) => !isKept(pair)).map((pair) => pair.join(" = ")) };
}

export function showControls() {
  byId("period").replaceChildren();
  offer("period", choices.periods[state.rarity]);
  for (const id of CHOSEN) byId(id).value = state[id] ?? byId(id).options[0].value;
  byId("warming").value = state.scenario ? `scenario ${state.scenario}` : (WARMING.find((name) => state[name] !== null) ?? "");
  for (const id of ["warming_k", "allowance_percent", "year"]) {
    showField(id, state[id] !== null);
    byId(id).value = state[id] ?? byId(id).defaultValue;
  }
  showField("reduction", state.catchment);
  showField("region", state.catchment && state.reduction === "arr");
}

/** The change that a control asks for. */
export function readControl(control) {
  if (control.id === "warming") {
    const scenario = control.value.startsWith("scenario ") ? control.value.slice("scenario ".length) : null;
    const amount = scenario ? "year" : control.value;
    const none = Object.fromEntries(WARMING.map((name) => [name, null]));
    return { ...none, scenario, ...(amount && { [amount]: state[amount] ?? +byId(amount).defaultValue }) };
  }
  const value = control.value === "" ? null : NUMBERS.includes(control.id) ? +control.value : control.value;
  return { [control.id]: value, ...(control.id === "catchment" && { latitude: null, longitude: null }) };
}

/** The parameters of each thing that the page asks for. */
export function questions() {
  const { latitude, longitude, catchment, method, units, intensity, rarity } = state;
  const layer = { method, duration_hours: state.duration, return_period: state.period, units, intensity, rarity };
  const point = { ...(catchment ? { catchment_id: catchment } : { latitude, longitude }), ...layer };
  const reduction = catchment ? { reduction: state.reduction, region: state.reduction === "arr" ? state.region : null } : {};
  const table = { ...point, ...reduction, ...Object.fromEntries(WARMING.map((name) => [name, state[name]])) };
  return { layer, point, table, storm: { ...table, pattern: state.pattern, step_minutes: state.step } };
}
