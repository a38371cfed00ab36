// Confirming, on a map, where the names of a list were found.

import { checkbox, counted, fill, make } from "./dom.js";
import { drawStreets } from "./streets.js";

let map;

export function closeMatches() {
  map?.remove();
  map = null;
}

/** Returns a function that gives, by id, the position of each doubtful place, or null to leave it out. */
export function askAboutMatches(element, { matches, streets }) {
  const doubtful = matches.filter(({ doubt }) => doubt);
  const frame = make("div.map", { role: "application", ariaLabel: "Map of the matches" });
  const list = make("ol.matches");
  const found = `${counted(matches.length - doubtful.length, "place")} found for certain.`;
  fill(element, make("h3", {}, "Check these places"), make("p.hint", {}, `${found} Drag a numbered pin to correct it.`), frame, list);
  closeMatches();
  map = L.map(frame, { zoomSnap: 0.25, maxZoom: 19 });
  map.attributionControl.setPrefix(false);
  const points = matches.map(({ at }) => at).filter(Boolean);
  map.fitBounds(points, { padding: [24, 24], maxZoom: 16, animate: false });
  drawStreets(map, streets);
  for (const { at, name } of matches.filter(({ doubt }) => !doubt)) {
    L.circleMarker(at, { radius: 4, color: "#56616e" }).bindTooltip(make("bdi", {}, name)).addTo(map);
  }
  const answers = doubtful.map((match, at) => matchRow(match, at + 1, list, frame));
  return () => Object.fromEntries(answers.map((answer) => answer()));
}

function matchRow({ id, name, at, found, doubt }, number, list, frame) {
  const icon = L.divIcon({ html: make("div.pin", {}, make("span.mark", { "--day": "#7d4400" }, number)), className: "", iconSize: [24, 24] });
  const pin = L.marker(at ?? map.getCenter(), { icon, draggable: true, title: name });
  const keep = checkbox(make("bdi", {}, `${number}. ${name}`), { checked: Boolean(at) });
  const draw = () => (keep.control.checked ? pin.addTo(map) : pin.remove());
  keep.control.addEventListener("change", draw);
  const show = () => {
    keep.control.checked = true;
    draw();
    map.setView(pin.getLatLng(), Math.max(map.getZoom(), at ? 16 : 0), { animate: false });
    frame.scrollIntoView({ block: "nearest" });
  };
  list.append(make("li", {},
    keep,
    make("p.hint", {}, at ? `Taken to be ${found}. ${doubt}` : `${doubt} It is left out unless you put it there.`),
    make("button.small", { onclick: show, ariaLabel: `${at ? "Show" : "Put on the map"}: ${name}` }, at ? "Show" : "Put on the map"),
  ));
  draw();
  return () => {
    const { lat, lng } = pin.getLatLng().wrap();
    return [id, keep.control.checked ? [lat, lng] : null];
  };
}
