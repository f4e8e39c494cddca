// The search box, which follows the ARIA pattern for a combobox.

import { byId, capital, html } from "./dom.js";
import { inTurn } from "./server.js";

const NOT_FOUND = "Nothing was found. Try a larger town nearby, or a latitude and longitude.";

export function startSearch(onChoose) {
  const [box, list, notice] = ["search", "found", "not-found"].map(byId);
  let [found, active, shownFor, timer] = [[], 0, null, null];

  function show(places, text = null) {
    [found, active, shownFor] = [places, 0, text];
    const option = (place, at) =>
      html("li", { id: `found-${at}`, role: "option" },
        html("span", {}, place.name, " ", html("small", {}, place.detail)), html("small", {}, capital(place.kind)));
    list.replaceChildren(...places.map(option));
    list.hidden = !places.length;
    box.ariaExpanded = String(!list.hidden);
    notice.textContent = text && !places.length ? NOT_FOUND : "";
    mark();
  }

  function mark() {
    [...list.children].forEach((option, at) => (option.ariaSelected = String(at === active)));
    if (found.length) box.setAttribute("aria-activedescendant", `found-${active}`);
    else box.removeAttribute("aria-activedescendant");
  }

  function close() {
    clearTimeout(timer);
    inTurn("search", () => show([]));
  }

  function choose(place) {
    box.value = place.name;
    close();
    onChoose(place);
  }

  function search(takeFirst) {
    clearTimeout(timer);
    const text = box.value.trim();
    inTurn("search", async (ask) => {
      show(text ? await ask("search", { text }) : [], text);
      if (takeFirst && found.length) choose(found[0]);
    }, (error) => (notice.textContent = error.message));
  }

  box.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(search, 150, false);
  });
  box.addEventListener("focus", () => box.select());
  box.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === "Escape" || event.key === "Tab") close();
    if (!step || !found.length) return;
    event.preventDefault();
    active = (active + step + found.length) % found.length;
    mark();
  });
  list.addEventListener("click", ({ target }) => {
    const option = target.closest("li");
    if (option) choose(found[[...list.children].indexOf(option)]);
  });
  addEventListener("pointerdown", ({ target }) => target.closest("#finder") || close());
  byId("finder").addEventListener("submit", (event) => {
    event.preventDefault();
    if (found.length && shownFor === box.value.trim()) choose(found[active]);
    else search(true);
  });
}
