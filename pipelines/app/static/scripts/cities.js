// Picking a city and a trip. The address says which are open.

import { isConfirmed } from "./dialogs.js";
import { $, build, make, option } from "./dom.js";
import { forget, openTrip, refuse } from "./history.js";
import { ask, insist } from "./server.js";
import { cityPath, state, subscribe, update } from "./store.js";

let current;

export function openCity(name, trip) {
  current = name;
  return openTrip(name, trip);
}

const usualCity = () => state.cities.find((city) => city.has_extract && !city.is_new) ?? state.cities[0];

export function openAsAddressed() {
  const asked = new URLSearchParams(location.hash.slice(1));
  const city = state.cities.find(({ name }) => name === asked.get("city"));
  openCity((city ?? usualCity()).name, city ? asked.get("trip") ?? undefined : undefined);
}

export async function listCities() {
  update({ cities: (await insist("start")).cities });
}

$("#city").addEventListener("decide", ({ target }) => openCity(target.value));
$("#trip").addEventListener("decide", ({ target }) => openCity(current, target.value));
window.addEventListener("hashchange", openAsAddressed);

$("#unsaved-city button").addEventListener("click", async () => {
  if (!(await isConfirmed(`Remove ${state.city.title}, with its places and your trip? This cannot be undone.`, "Remove"))) return;
  const { refusal } = await ask(cityPath("/discard"), { body: {} });
  if (refusal) return refuse(refusal);
  await forget(true);
  await listCities();
  openCity(usualCity().name);
});

subscribe(({ cities, city, file }) => {
  const trips = city?.trips.map(({ name }) => name) ?? [];
  build($("#city"), cities, () => cities.map(({ name, label }) => option(name, label)));
  build($("#trip"), trips, () => [trips.map((name) => option(name, name)), option("", "New trip")]);
  if (!$("#city").dataset.typing) $("#city").value = current;
  if (!$("#trip").dataset.typing) $("#trip").value = file?.name ?? "";
  $("#unsaved-city").hidden = !city?.is_new;
  build($("#city-notes"), city?.notes, () => city?.notes?.map((text) => make("li", {}, text)));
  $("#city-notes").parentElement.hidden = !city?.notes?.length;
  if (!city) return;
  document.title = `${city.title} · Wayfare`;
  const address = `#${new URLSearchParams({ city: city.name, trip: file?.name ?? "" })}`;
  if (location.hash !== address) history.replaceState(null, "", address);
});
