// A web Mercator map on a canvas. World coordinates run from 0 to 1 round the Earth.

import { colour, roundStep, showTip } from "./dom.js";

const RADIANS = Math.PI / 180;
const EARTH_RADIUS_KM = 6371.0088;
const TILE = 256;
export const RAMP = ["#f2d64b", "#8fcd6b", "#35b0a5", "#2b7fb8", "#2a4a9c", "#2a1d5e"];

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const wrapped = (turns) => turns - Math.round(turns);
const worldX = (longitude) => longitude / 360 + 0.5;
const worldY = (latitude) => 0.5 - Math.asinh(Math.tan(clamp(latitude, -85, 85) * RADIANS)) / (2 * Math.PI);
const longitudeOf = (x) => wrapped(x - 0.5) * 360;
const latitudeOf = (y) => Math.atan(Math.sinh((0.5 - y) * 2 * Math.PI)) / RADIANS;

export class GaugeMap {
  gauges = [];
  networks = [];
  place = null;
  view = { x: 0.5, y: 0.5, zoom: 2 };
  #tiles = new Map();

  constructor(canvas, { tileUrl, onPick, onMove }) {
    Object.assign(this, { canvas, tileUrl, onPick, onMove });
    this.#listen();
    new ResizeObserver(() => this.draw()).observe(canvas);
  }

  get scale() {
    return TILE * 2 ** this.view.zoom;
  }

  showAll() {
    if (!this.gauges.length) return;
    const origin = worldX(this.gauges[0].longitude);
    const span = (values) => values.reduce(([low, high], value) => [Math.min(low, value), Math.max(high, value)], [9, -9]);
    const [west, east] = span(this.gauges.map((gauge) => origin + wrapped(worldX(gauge.longitude) - origin)));
    const [north, south] = span(this.gauges.map((gauge) => worldY(gauge.latitude)));
    const room = Math.min(this.canvas.clientWidth / (east - west), this.canvas.clientHeight / (south - north));
    this.moveTo({ x: (west + east) / 2, y: (north + south) / 2, zoom: Math.min(Math.log2((0.86 * room) / TILE), 10) });
  }

  reveal(place) {
    const [x, y] = this.#screen(place);
    if (x < 0 || y < 0 || x > this.canvas.clientWidth || y > this.canvas.clientHeight) {
      this.moveTo({ ...this.view, x: worldX(place.longitude), y: worldY(place.latitude) });
    }
  }

  moveTo({ x, y, zoom }) {
    this.view = { x, y: clamp(y, 0, 1), zoom: clamp(zoom, 1.5, 15) };
    this.draw();
    this.onMove();
  }

  zoomBy(steps, dx = 0, dy = 0) {
    const zoom = clamp(this.view.zoom + steps, 1.5, 15);
    const shift = (1 - 2 ** (this.view.zoom - zoom)) / this.scale;
    this.moveTo({ x: this.view.x + dx * shift, y: this.view.y + dy * shift, zoom });
  }

  draw() {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    Object.assign(this.canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    const pen = this.canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    Object.assign(pen, { fillStyle: "#f8fafc", font: "11px system-ui, sans-serif" });
    pen.fillRect(0, 0, width, height);
    if (this.tileUrl) this.#drawTiles(pen, width, height);
    this.#drawGraticule(pen, width, height);
    const radius = clamp(Math.min(this.view.zoom * 0.7 - 0.6, 2 + 3000 / this.gauges.length + this.view.zoom / 8), 1.7, 6);
    for (const gauge of this.gauges) {
      pen.beginPath();
      pen.arc(...this.#screen(gauge), radius, 0, 7);
      Object.assign(pen, { fillStyle: gauge.colour ?? "#fff", strokeStyle: gauge.colour ? "#ffffffb0" : "#8595a4", lineWidth: 0.7 });
      pen.fill();
      if (radius > 2.6 || !gauge.colour) pen.stroke();
    }
    if (this.place) this.#drawPlace(pen);
    this.#drawScale(pen, width, height);
    if (this.canvas.matches(":focus-visible")) {
      Object.assign(pen, { strokeStyle: "#16293a", lineWidth: 1 });
      pen.stroke(new Path2D(`M${width / 2 - 14} ${height / 2}h28m-14 -14v28`));
    }
  }

  #screen({ latitude, longitude }) {
    return [
      wrapped(worldX(longitude) - this.view.x) * this.scale + this.canvas.clientWidth / 2,
      (worldY(latitude) - this.view.y) * this.scale + this.canvas.clientHeight / 2,
    ];
  }

  #placeAt(x, y) {
    return {
      latitude: +latitudeOf(this.view.y + (y - this.canvas.clientHeight / 2) / this.scale).toFixed(4),
      longitude: +longitudeOf(this.view.x + (x - this.canvas.clientWidth / 2) / this.scale).toFixed(4),
    };
  }

  #gaugeAt(x, y) {
    return this.gauges.findLast((gauge) => {
      const [across, down] = this.#screen(gauge);
      return Math.hypot(across - x, down - y) < 5;
    });
  }

  #listen() {
    const { canvas } = this;
    let drag = null;
    const pan = (dx, dy) => this.moveTo({ ...this.view, x: this.view.x + dx / this.scale, y: this.view.y + dy / this.scale });
    canvas.addEventListener("pointerdown", (event) => {
      drag = { x: event.offsetX, y: event.offsetY, moved: false };
      canvas.setPointerCapture(event.pointerId);
    });
    canvas.addEventListener("pointermove", (event) => {
      const { offsetX: x, offsetY: y } = event;
      showTip(event, drag ? "" : this.#gaugeAt(x, y)?.tip);
      if (drag && (drag.moved || Math.hypot(x - drag.x, y - drag.y) > 4)) {
        pan(drag.x - x, drag.y - y);
        drag = { x, y, moved: true };
      }
    });
    canvas.addEventListener("pointerup", ({ offsetX: x, offsetY: y }) => {
      if (drag && !drag.moved) this.onPick(this.#gaugeAt(x, y) ?? this.#placeAt(x, y));
      drag = null;
    });
    canvas.addEventListener("pointerleave", (event) => showTip(event, ""));
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      const [dx, dy] = [event.offsetX - canvas.clientWidth / 2, event.offsetY - canvas.clientHeight / 2];
      this.zoomBy(clamp(-event.deltaY / 250, -1, 1), dx, dy);
    }, { passive: false });
    const keys = {
      ArrowLeft: () => pan(-40, 0),
      ArrowRight: () => pan(40, 0),
      ArrowUp: () => pan(0, -40),
      ArrowDown: () => pan(0, 40),
      "+": () => this.zoomBy(1),
      "=": () => this.zoomBy(1),
      "-": () => this.zoomBy(-1),
      Enter: () => this.onPick(this.#placeAt(canvas.clientWidth / 2, canvas.clientHeight / 2)),
    };
    canvas.addEventListener("keydown", (event) => {
      if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      keys[event.key]();
    });
    for (const change of ["focus", "blur"]) canvas.addEventListener(change, () => this.draw());
  }

  #drawTiles(pen, width, height) {
    const z = Math.round(this.view.zoom);
    const [side, size] = [2 ** z, this.scale / 2 ** z];
    const [left, top] = [this.view.x * this.scale - width / 2, this.view.y * this.scale - height / 2];
    for (let x = Math.floor(left / size); x * size < left + width; x++) {
      for (let y = Math.max(Math.floor(top / size), 0); y * size < top + height && y < side; y++) {
        const url = this.tileUrl.replace("{z}", z).replace("{x}", ((x % side) + side) % side).replace("{y}", y);
        if (!this.#tiles.has(url)) this.#tiles.set(url, Object.assign(new Image(), { onload: () => this.draw(), src: url }));
        if (this.#tiles.get(url).naturalWidth) pen.drawImage(this.#tiles.get(url), x * size - left, y * size - top, size, size);
      }
    }
  }

  #drawGraticule(pen, width, height) {
    const step = Math.min(roundStep((90 * 360) / this.scale), 30);
    const name = (degrees, letters) => `${+Math.abs(degrees).toFixed(3)}°${letters[+(degrees < 0)]}`;
    Object.assign(pen, { strokeStyle: "#dfe6ed", fillStyle: "#526475", lineWidth: 1 });
    const west = (this.view.x - 0.5 - width / 2 / this.scale) * 360;
    for (let at = Math.ceil(west / step); at * step < west + (width / this.scale) * 360; at++) {
      const x = ((at * step - west) / 360) * this.scale;
      pen.stroke(new Path2D(`M${x} 0V${height}`));
      pen.fillText(name(longitudeOf(worldX(at * step)), "EW"), x + 4, height - 6);
    }
    const [north, south] = [0, height].map((y) => this.#placeAt(0, y).latitude);
    for (let at = Math.ceil(south / step); at * step < north; at++) {
      const [, y] = this.#screen({ latitude: at * step, longitude: 0 });
      pen.stroke(new Path2D(`M0 ${y}H${width}`));
      pen.fillText(name(at * step, "NS"), 6, y - 4);
    }
  }

  #drawPlace(pen) {
    const latitude = this.place.latitude * RADIANS;
    for (const network of this.networks) {
      const arc = network.radius_km / EARTH_RADIUS_KM;
      const ring = Array.from({ length: 91 }, (_, at) => {
        const bearing = at * 4 * RADIANS;
        const sine = Math.sin(latitude) * Math.cos(arc) + Math.cos(latitude) * Math.sin(arc) * Math.cos(bearing);
        const east = Math.atan2(Math.sin(bearing) * Math.sin(arc) * Math.cos(latitude), Math.cos(arc) - Math.sin(latitude) * sine);
        return this.#screen({ latitude: Math.asin(sine) / RADIANS, longitude: this.place.longitude + east / RADIANS });
      });
      Object.assign(pen, { strokeStyle: colour(network.network - 1), fillStyle: colour(network.network - 1), lineWidth: 1.6 });
      pen.stroke(new Path2D(`M${ring.join("L")}`));
      const hidden = this.networks.some((next) => next.network > network.network && next.radius_km < 1.2 * network.radius_km);
      if (ring[45][1] - ring[0][1] > 90 && !hidden) pen.fillText(`${network.network}: ${network.gauges} gauges`, ring[0][0] - 30, ring[0][1] - 4);
    }
    const pin = new Path2D(`M${this.#screen(this.place)}c-4 -8 -9 -12 -9 -18a9 9 0 0 1 18 0c0 6 -5 10 -9 18z`);
    Object.assign(pen, { fillStyle: "#c2371b", strokeStyle: "#fff", lineWidth: 2 });
    pen.stroke(pin);
    pen.fill(pin);
  }

  #drawScale(pen, width, height) {
    const kmPerPixel = (2 * Math.PI * EARTH_RADIUS_KM * Math.cos(latitudeOf(this.view.y) * RADIANS)) / this.scale;
    const km = roundStep(60 * kmPerPixel);
    Object.assign(pen, { strokeStyle: "#16293a", fillStyle: "#16293a", lineWidth: 1.2, textAlign: "right" });
    pen.stroke(new Path2D(`M${width - 16} ${height - 34}v5h${-km / kmPerPixel}v-5`));
    pen.fillText(`${+km.toPrecision(3)} km`, width - 21, height - 34);
  }
}
