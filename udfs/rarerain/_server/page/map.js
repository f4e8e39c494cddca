// The map, on Leaflet: the gauges by their depths, those behind an estimate by their weights, and the place.

import { colour, html, look } from "./dom.js";
import { addGround } from "./ground.js";

const PIXELS_FOR_ALL_WEIGHT = 42;
// In a large network seen from afar, every click would land on some gauge.
const [GAUGES_OPEN_FROM_ZOOM, FEW_GAUGES] = [8, 300];
const SHARE_FRAMED = 0.9;

export class GaugeMap {
  #gauges = new Map();
  #radius = 0;

  constructor(element, { tiles, credit, onPick, onGauge, onMove }) {
    const isCalm = matchMedia("(prefers-reduced-motion: reduce)").matches;
    const map = (this.map = L.map(element, { preferCanvas: true, minZoom: 2, maxZoom: 15, zoomAnimation: !isCalm, zoomControl: false }));
    Object.assign(this, { onPick, onGauge });
    L.control.zoom({ position: "topright" }).addTo(map);
    L.control.scale({ position: "topleft" }).addTo(map);
    map.attributionControl.setPrefix("Leaflet");
    if (tiles) L.tileLayer(tiles, { maxZoom: 15, attribution: html("span", {}, credit).innerHTML }).addTo(map);
    else addGround(map, credit);
    this.weights = L.layerGroup().addTo(map);
    this.place = L.layerGroup().addTo(map);
    this.tip = L.tooltip({ direction: "top", offset: [0, -6] });
    map.on("click", ({ latlng }) => this.#pick(latlng));
    map.on("zoomend", () => this.#sizeGauges());
    map.on("moveend", onMove);
    element.addEventListener("keydown", (event) => event.key === "Enter" && event.target === element && this.#pick(map.getCenter()));
    new ResizeObserver(() => map.invalidateSize()).observe(element);
  }

  /** The centre, from 0 to 1 across and down the world, and the zoom. */
  get view() {
    const { x, y } = this.map.project(this.map.getCenter(), 0).divideBy(256);
    return [x.toFixed(7), y.toFixed(7), this.map.getZoom()].join("_");
  }

  /** False if the text is no view. */
  moveTo(view) {
    const [x, y, zoom] = (view ?? "").split("_").map(Number);
    if (!Number.isFinite(x + y + zoom) || Math.abs(x) > 3 || y < 0 || y > 1) return false;
    this.map.setView(this.map.unproject([256 * x, 256 * y], 0), Math.round(zoom), { animate: false });
    return true;
  }

  addGauges(rows) {
    // A network that straddles the 180th meridian is drawn in one piece.
    this.origin = rows[0]?.[3] ?? 0;
    for (const [id, name, latitude, longitude] of rows) {
      const marker = L.circleMarker(this.#at(latitude, longitude), { radius: 2, weight: 0.6, fillOpacity: 1 });
      this.#gauges.set(id, this.#answering(marker, id, name ? `${name} (${id})` : id));
    }
    this.showValues({ values: {}, unit: "" });
  }

  draw() {
    for (const marker of this.#gauges.values()) marker.addTo(this.map);
    this.#sizeGauges();
  }

  showAll() {
    const places = [...this.#gauges.values()].map((marker) => marker.getLatLng());
    if (places.length) this.map.fitBounds(places, { maxZoom: 9, padding: [20, 20], animate: false });
    else this.map.setView([20, 0], 2);
  }

  /** Colours the gauges in six classes of equal count, and gives the values at which the classes part. */
  showValues({ values, unit }) {
    const sorted = Object.values(values).map(Number).sort((a, b) => a - b);
    const edges = sorted.length ? [1, 2, 3, 4, 5].map((at) => sorted[Math.floor((at * sorted.length) / 6)]) : [];
    const ramp = [0, 1, 2, 3, 4, 5].map((at) => ({ fillColor: look(`ramp-${at}`), color: "#fff" }));
    const blank = { fillColor: "#fff", color: look("quiet") };
    for (const [id, marker] of this.#gauges) {
      const isKnown = Object.hasOwn(values, id);
      marker.detail = isKnown ? `${values[id]} ${unit}` : "";
      marker.setStyle(isKnown ? ramp[edges.filter((edge) => edge <= values[id]).length] : blank);
    }
    return edges;
  }

  showPlace(place, outline) {
    this.place.clearLayers();
    this.weights.clearLayers();
    if (!place) return;
    const icon = L.divIcon({ className: "pin", iconSize: [0, 0] });
    this.place.addLayer(L.marker(this.#at(...place), { icon, interactive: false, keyboard: false }));
    const style = { color: look("pin"), weight: 2, fillOpacity: 0.06 };
    const coordsToLatLng = ([longitude, latitude]) => this.#at(latitude, longitude);
    this.outline = outline && L.geoJSON(outline, { style, coordsToLatLng, interactive: false }).addTo(this.place);
  }

  showWeights(gauges) {
    this.weights.clearLayers();
    const looks = {
      growth: { stroke: false, fillColor: colour(0), fillOpacity: 0.45 },
      index: { color: colour(1), weight: 2, fillOpacity: 0 },
    };
    for (const gauge of gauges) {
      for (const [kind, style] of Object.entries(looks).filter(([kind]) => gauge[kind][0] > 0)) {
        const radius = Math.max(PIXELS_FOR_ALL_WEIGHT * Math.sqrt(gauge[kind][0]), 2);
        const marker = L.circleMarker(this.#at(gauge.latitude, gauge.longitude), { ...style, radius });
        marker.detail = `${gauge.index[1]} of the 2-year depth\n${gauge.growth[1]} of the growth curve`;
        this.weights.addLayer(this.#answering(marker, gauge.gauge_id, gauge.name ?? gauge.gauge_id, true));
      }
    }
  }

  /** Go to a place, or to the catchment that is shown. */
  reveal(place) {
    if (this.outline) this.map.fitBounds(this.outline.getBounds().pad(0.6), { animate: false });
    else this.map.setView(this.#at(...place), Math.max(this.map.getZoom(), 9), { animate: false });
  }

  /** Widen the view, if need be, to take in the gauges that have most of the weight in the 2-year depth. */
  takeIn(place, gauges) {
    let share = 0;
    const last = gauges.toSorted((a, b) => a.km - b.km).find((gauge) => (share += gauge.index[0]) >= SHARE_FRAMED);
    const zoom = last ? this.map.getBoundsZoom(this.#at(...place).toBounds(2200 * last.km + 1)) : Infinity;
    if (zoom < this.map.getZoom()) this.map.setZoom(zoom, { animate: false });
  }

  #at(latitude, longitude) {
    return L.latLng(latitude, longitude - 360 * Math.round((longitude - this.origin) / 360));
  }

  #pick(place) {
    const { lat, lng } = place.wrap();
    this.onPick([+lat.toFixed(4), +lng.toFixed(4)], this.map.getZoom() < GAUGES_OPEN_FROM_ZOOM);
  }

  #answering(marker, id, name, alwaysOpens = false) {
    return marker.on({
      click: (event) => {
        if (!alwaysOpens && this.map.getZoom() < GAUGES_OPEN_FROM_ZOOM && this.#gauges.size > FEW_GAUGES) return;
        L.DomEvent.stopPropagation(event);
        this.onGauge(id);
      },
      // Leaflet takes a string as markup, so the name goes in as a node.
      mouseover: () => this.tip.setLatLng(marker.getLatLng()).setContent(html("span", {}, `${name}\n${marker.detail}`.trim())).openOn(this.map),
      mouseout: () => this.tip.close(),
    });
  }

  #sizeGauges() {
    const zoom = this.map.getZoom();
    const radius = zoom >= GAUGES_OPEN_FROM_ZOOM || this.#gauges.size <= FEW_GAUGES ? 4.5 : zoom > 5 ? 3 : 2;
    if (radius === this.#radius) return;
    this.#radius = radius;
    for (const marker of this.#gauges.values()) marker.setRadius(radius);
  }
}
