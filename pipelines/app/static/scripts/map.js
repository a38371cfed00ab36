// The map: streets from the extract or from a tile server, the plan's lines, and the places.

import { $, $$, make } from "./dom.js";
import { insist } from "./server.js";
import { cityPath, places, state, subscribe, update } from "./store.js";
import { CREDIT, drawStreets } from "./streets.js";

const SHAPES_WAIT_MS = 400;

export const map = L.map("map", { zoomSnap: 0.25, maxZoom: 19, zoomControl: false }).setView([30, 10], 2);
map.attributionControl.setPrefix(false);
L.control.zoom({ position: "bottomright" }).addTo(map);
L.control.scale({ imperial: false }).addTo(map);

const lines = L.layerGroup().addTo(map);
const markers = L.layerGroup().addTo(map);
let streets;
let drawn = {};
let straightLines;

export function offerTiles(url) {
  // OpenStreetMap's policy: a credit, a referrer, and no tile that is not on screen.
  const tiles = L.tileLayer(url, { attribution: CREDIT, maxZoom: 19, updateWhenIdle: true, updateWhenZooming: false });
  const box = $("#tiles");
  box.checked = false;
  box.parentElement.title = `Fetches the streets on screen from ${new URL(url).host}`;
  box.addEventListener("change", () => {
    if (box.checked) tiles.addTo(map);
    else tiles.remove();
    drawHint();
  });
  tiles.on("tileerror", () => drawHint("The online map cannot be reached."));
}

function drawHint(trouble) {
  const isBare = state.city && !state.city.has_extract && !$("#tiles").checked;
  const hint = trouble ?? (isBare ? "This city has no offline streets. Turn on the online map to see them." : "");
  Object.assign($("#map-hint"), { textContent: hint, hidden: !hint });
}

async function fetchStreets(city) {
  streets?.remove();
  drawHint();
  if (!city?.has_extract) return;
  const basemap = await insist(cityPath("/basemap"));
  if (state.city?.name !== city.name) return;
  if (basemap.refusal) return drawHint(basemap.refusal.message);
  streets?.remove();
  streets = drawStreets(map, basemap);
}

const isOnShow = (day) => !state.onlyDay || day === state.onlyDay;

/** Straight lines would flash before the roads' shapes come, so they wait a moment. */
function drawLines(shapes) {
  const draw = () => {
    lines.clearLayers();
    const visible = shapes?.lines.filter(({ day }) => isOnShow(day)) ?? [];
    for (const { points } of visible) {
      L.polyline(points, { color: "#fff", weight: 7, opacity: 0.8, interactive: false }).addTo(lines);
    }
    for (const { points, style, colour } of visible) {
      const stroke = { walk: { weight: 4, dashArray: "0.1 7" }, taxi: { weight: 3 }, dashed: { weight: 3, dashArray: "6 7" }, ride: { weight: 5 } }[style];
      L.polyline(points, { color: colour, interactive: false, className: "leg-line", ...stroke }).addTo(lines);
    }
  };
  clearTimeout(straightLines);
  if (!shapes || shapes.complete) draw();
  else straightLines = setTimeout(draw, SHAPES_WAIT_MS);
}

function drawPlaces() {
  markers.clearLayers();
  const stops = new Map();
  for (const day of state.shown?.days ?? []) {
    for (const stop of day.stops) {
      if (!stops.has(stop.id) || day.number === state.onlyDay) stops.set(stop.id, { ...stop, day });
    }
  }
  const skipped = new Map(Object.entries(state.shown?.why ?? {}));
  for (const place of places().filter(({ at }) => at)) {
    const stop = stops.get(place.id);
    if (stop && !isOnShow(stop.day.number)) continue;
    const why = place.kind === "sight" ? skipped.get(place.id) : null;
    const kind = stop ? (stop.role === "sight" ? "" : "base") : place.kind === "sight" ? "skipped" : "other";
    const pin = make("div.pin", { "data-id": place.id, "data-rank": stop ? 0 : why ? 1 : 2 },
      make(`span.mark.${kind}`, { "--day": stop?.day.colour }, stop?.mark),
      make("span.label", {}, make("bdi", {}, place.name), why?.label && make("i", {}, why.label)),
    );
    const tip = make("div", {}, make("strong", {}, place.name), why && make("p", {}, why.detail, " ", why.remedy));
    const icon = L.divIcon({ html: pin, className: "", iconSize: [24, 24] });
    // The keyboard reaches every place through the days.
    L.marker(place.at, { icon, keyboard: false, zIndexOffset: stop ? 500 : 0 })
      .bindTooltip(tip, { direction: "top", offset: [0, -12] })
      .on("click", () => update({ selected: place.id }))
      .addTo(markers);
  }
  placeLabels();
}

/** Each name goes right or left of its pin, or nowhere if it would cover something. */
function placeLabels() {
  const frame = $("#map").getBoundingClientRect();
  const meets = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  const pins = $$(".pin")
    .map((pin) => ({ pin, box: pin.firstChild.getBoundingClientRect(), size: pin.lastChild.getBoundingClientRect() }))
    .sort((one, other) => one.pin.dataset.rank - other.pin.dataset.rank);
  const tools = $$(".map-tools, .leaflet-control").map((tool) => tool.getBoundingClientRect());
  const taken = [...tools, ...pins.filter(({ pin }) => pin.dataset.rank < 2).map(({ box }) => box)];
  for (const { pin, box, size } of pins) {
    const middle = (box.left + box.right) / 2;
    const top = (box.top + box.bottom - size.height) / 2;
    const spot = (left) => ({ left, right: left + size.width, top, bottom: top + size.height });
    const sides = { right: spot(middle + 15), left: spot(middle - 15 - size.width) };
    const fits = (at) => at.left > frame.left && at.right < frame.right && !taken.some((other) => meets(at, other));
    const isWanted = meets(box, frame) && (pin.dataset.rank < 2 || map.getZoom() >= 17);
    const side = isWanted && Object.keys(sides).find((name) => fits(sides[name]));
    pin.dataset.side = side || "none";
    if (side) taken.push(sides[side]);
  }
}

function fit(wanted) {
  const points = wanted.map((place) => place.at).filter(Boolean);
  map.invalidateSize();
  const margins = { paddingTopLeft: [36, 60], paddingBottomRight: [48, 36] };
  if (points.length) map.fitBounds(points, { ...margins, maxZoom: 17, animate: false });
}

function fitDay() {
  const ids = state.shown?.days.filter((day) => isOnShow(day.number)).flatMap((day) => day.stops.map(({ id }) => id));
  fit(ids?.length ? places().filter(({ id }) => ids.includes(id)) : places());
}

function markSelected(isNew) {
  for (const pin of $$(".pin")) pin.classList.toggle("selected", pin.dataset.id === state.selected);
  const at = places().find(({ id }) => id === state.selected)?.at;
  if (!at || !isNew) return;
  const [card, frame] = [$("#place"), $("#map")].map((element) => element.getBoundingClientRect());
  const covered = card.top < frame.top + 100 ? card.right - frame.left : 0;
  map.panInside(at, { paddingTopLeft: [Math.min(covered, frame.width - 120) + 40, 60], paddingBottomRight: [60, 40] });
}

map.on("moveend", placeLabels);
$("#fit").addEventListener("click", () => fit(places()));

subscribe(({ city, shown, onlyDay, selected }) => {
  const now = { city: city?.name, shown, shapes: shown?.map, onlyDay, selected };
  const changed = (...keys) => keys.some((key) => now[key] !== drawn[key]);
  if (changed("city")) {
    fit(places());
    fetchStreets(city);
  }
  if (changed("onlyDay") || (shown && !drawn.shown)) fitDay();
  if (changed("shapes", "onlyDay")) drawLines(now.shapes);
  if (changed("city", "shown", "onlyDay")) drawPlaces();
  markSelected(changed("selected"));
  drawn = now;
});
