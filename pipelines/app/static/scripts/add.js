// Adding a place, by its name in the extract or by a click on the map.

import { onSubmit, openDialog } from "./dialogs.js";
import { $, fill, make, option, spaced } from "./dom.js";
import { read } from "./fields.js";
import { change } from "./history.js";
import { map } from "./map.js";
import { ask } from "./server.js";
import { cityPath, placeWith, places, state, subscribe, update } from "./store.js";

const CELLS = ["name", "lat", "lon", "category", "visit_min", "score", "fee", "opening_hours"];
const TYPING_MS = 200;
const dialog = $("#add");
const fields = $("form", dialog).elements;
const hint = (text) => ($("#add-hint").textContent = text);
let typing;
// The other names of the place that was picked from the map.
let names = [];

function open(at) {
  $("form", dialog).reset();
  fill($("#found"));
  names = [];
  const categories = new Set([...places().map((place) => place.category), "hotel", "restaurant", "station"]);
  fill($("#categories"), [...categories].filter(Boolean).map((category) => option(category)));
  const scores = places().map((place) => place.score).filter(Boolean).sort((a, b) => a - b);
  fields.score.value = scores[scores.length >> 1] ?? "";
  if (at) [fields.lat.value, fields.lon.value] = [at.lat.toFixed(6), at.lng.toFixed(6)];
  const byName = state.city.has_extract ? "Type a name to look it up, or close" : "Give its coordinates, or close";
  hint(at ? "" : `${byName} this and click on the map.`);
  dialog.dataset.lookUp = !at && state.city.has_extract ? "yes" : "";
  openDialog(dialog);
}

async function lookUp() {
  const query = fields.name.value.trim();
  if (query.length < 2) return fill($("#found"));
  hint("Looking…");
  const found = await ask(cityPath("/find"), { query: { query } });
  if (query !== fields.name.value.trim()) return;
  if (found.refusal) return hint(found.refusal.message);
  hint(found.length ? `${found.length} found on the map.` : "The map has no place of that name.");
  fill($("#found"), found.map(offer));
}

function offer(place) {
  const isListed = places().some(({ name }) => place.names.includes(name));
  const about = [spaced(place.category), place.street, isListed && "already in your list"];
  const take = () => {
    for (const key of ["name", "lat", "lon", "category", "visit_min", "opening_hours"]) fields[key].value = place[key] ?? "";
    names = place.names;
    fill($("#found"));
    hint("");
    $(".primary", dialog).focus();
  };
  return make("li", {}, make("button.offer", { type: "button", onclick: take },
    make("bdi", {}, place.name), make("small", {}, about.filter(Boolean).join(" · "))));
}

fields.name.addEventListener("input", () => {
  clearTimeout(typing);
  if (dialog.dataset.lookUp) typing = setTimeout(lookUp, TYPING_MS);
});

onSubmit(dialog, async () => {
  const place = Object.fromEntries(CELLS.map((key) => [key, read(fields[key])]).filter(([, cell]) => cell !== undefined));
  const found = await ask(cityPath("/admit"), { body: { keys: { places: state.keys.places }, place, names } });
  if (found.refusal) return found.refusal;
  const isMustSee = fields.must_see.checked && ["sight", "restaurant"].includes(found.kind);
  const add = (keys) => {
    keys.places = [...(keys.places ?? []), place];
    if (isMustSee) keys.must_see = [...(keys.must_see ?? []), found.term];
  };
  const refusal = !found.is_listed && (await change(null, add, { isQuiet: true }));
  if (refusal) return refusal;
  dialog.close();
  update({ selected: found.id });
  if (found.is_listed) update({ notice: `${placeWith(found.id)?.name ?? place.name} is in the list already.` });
});

$("#open-add").addEventListener("click", () => open());

map.on("click", ({ latlng }) => {
  if (state.selected) return update({ selected: null });
  if (!state.city) return;
  const onclick = () => {
    map.closePopup();
    open(latlng.wrap());
  };
  map.openPopup(make("button.primary", { onclick }, "Add a place here"), latlng, { closeButton: false });
});

subscribe(({ city, progress }) => {
  $("#open-add").disabled = !city;
  if ($("form", dialog).ariaBusy) hint(progress);
});
