// Coasts, borders, rivers and towns from the server's own packages, for when there are no tiles from elsewhere.

import { html, look } from "./dom.js";
import { ask, inTurn } from "./server.js";

const [TILE_PIXELS, TILE_UNITS] = [512, 2048];
const LETTER_PIXELS = 7;

function paint(canvas, layers) {
  const pen = canvas.getContext("2d");
  const pixel = TILE_UNITS / TILE_PIXELS;
  pen.scale(canvas.width / TILE_UNITS, canvas.height / TILE_UNITS);
  pen.lineJoin = "round";
  const looks = {
    land: { fill: "land", line: "coast", width: 0.8 },
    lakes: { fill: "sea", line: "coast", width: 0.6 },
    islands: { fill: "land", line: "coast", width: 0.6 },
    rivers: { line: "river", width: 1 },
    states: { line: "border", width: 0.7, dashes: [5 * pixel, 3 * pixel] },
    countries: { line: "border", width: 1.2 },
  };
  for (const [layer, outlines] of Object.entries(layers)) {
    const { fill, line, width, dashes = [] } = looks[layer];
    const path = new Path2D(outlines.map((outline) => `M${outline.join(" ")}`).join(""));
    Object.assign(pen, { fillStyle: look(fill ?? line), strokeStyle: look(line), lineWidth: (fill ? 2 : 1) * width * pixel });
    pen.setLineDash(dashes);
    // Filling after the outline hides the cuts along which GSHHG splits a continent.
    pen.stroke(path);
    if (fill) pen.fill(path);
  }
}

export function addGround(map, credit) {
  const Ground = L.GridLayer.extend({
    createTile({ x, y, z }, done) {
      const size = TILE_PIXELS * Math.min(devicePixelRatio, 2);
      const canvas = html("canvas", { width: size, height: size });
      ask(`ground/${z - 1}/${x}/${y}`).then((layers) => done(paint(canvas, layers), canvas), (error) => done(error, canvas));
      return canvas;
    },
  });
  new Ground({ tileSize: TILE_PIXELS, attribution: credit }).addTo(map);

  const names = L.layerGroup().addTo(map);
  map.createPane("towns").ariaHidden = "true";
  map.getPane("towns").style.cssText = "z-index: 450; pointer-events: none";
  map.on("moveend", () => inTurn("towns", async (ask) => {
    const [west, south, east, north] = map.getBounds().toBBoxString().split(",");
    const towns = await ask("towns", { west, south, east, north });
    const taken = [];
    names.clearLayers();
    for (const [name, latitude, longitude] of towns) {
      const at = map.latLngToContainerPoint([latitude, longitude]);
      const room = L.bounds(at.subtract([22, 20]), at.add([30 + LETTER_PIXELS * name.length, 20]));
      if (taken.some((other) => other.intersects(room))) continue;
      taken.push(room);
      const icon = L.divIcon({ className: "town", html: html("span", {}, name), iconSize: [0, 0] });
      names.addLayer(L.marker([latitude, longitude], { icon, pane: "towns", interactive: false, keyboard: false }));
    }
  }, () => names.clearLayers()));
}
