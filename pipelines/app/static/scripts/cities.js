// Picking a city and a trip, or starting a city from an uploaded list.

import { $, build, counted, fill, make, onSubmit, openDialog, option } from "./dom.js";
import { ask, work } from "./server.js";
import { isUnsaved, openCity, showProgress, state, subscribe, update } from "./store.js";

const MOST_BYTES = 10_000_000;
const ROLES = {
  lat: "latitude", lon: "longitude", point: "coordinates", visit_min: "visit length",
  fee: "entry fee", must_see: "must-see", opening_hours: "opening hours", "": "not used",
};
const dialog = $("#upload");
const fields = $("form", dialog).elements;
let cities = [];
let current;

export function offerCities(offered, tariffs) {
  cities = offered;
  const presets = tariffs.map((name) => option(name, name === "paper" ? "Istanbul, as in the paper" : name));
  fill(fields.tariff, [option("", "Not known"), ...presets]);
  const asked = new URLSearchParams(location.hash.slice(1));
  const byDefault = cities.find((city) => city.has_extract) ?? cities[0];
  open((cities.find((city) => city.name === asked.get("city")) ?? byDefault).name, asked.get("trip") ?? undefined);
}

function open(name, trip) {
  current = name;
  return openCity(name, trip);
}

const mayLeave = () => !isUnsaved() || confirm("Your changes are not saved. Leave them?");

$("#city").addEventListener("change", ({ target }) => (mayLeave() ? open(target.value) : update({})));
$("#trip").addEventListener("change", ({ target }) => (mayLeave() ? open(current, target.value) : update({})));

$("#new-city").addEventListener("click", () => {
  if (!mayLeave()) return;
  $("form", dialog).reset();
  fill($("#preview"));
  const mapped = cities.filter((city) => city.has_extract);
  fill(fields.roads_of, option("", "Estimate from straight lines"), mapped.map((city) => option(city.name, `The map of ${city.title}`)));
  openDialog(dialog);
});

async function preview() {
  const [file] = fields.list.files;
  fill($("#preview"));
  if (!file) return;
  fields.name.value ||= file.name.replace(/\.[^.]*$/, "").replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "").toLowerCase();
  const query = { filename: file.name, encoding: fields.encoding.value.trim() };
  const read = tooLarge(file) ?? (await ask("preview", { query, body: file }));
  $(".conflict", dialog).textContent = read.conflict?.message ?? "";
  if (!read.conflict) fill($("#preview"), previewOf(read));
}

const tooLarge = (file) => (file.size > MOST_BYTES ? { conflict: { message: `${file.name} is larger than 10 MB.` } } : null);

function previewOf({ count, unlocated, columns, warnings }) {
  const title = ({ title: text, role }) =>
    make("th", { scope: "col" }, make("bdi", {}, text), make(role ? "span.tag" : "span.tag.plain", {}, ROLES[role] ?? role));
  const row = (_, at) => make("tr", {}, columns.map(({ cells }) => make("td", {}, cells[at])));
  const lost = `${counted(unlocated, "place")} without coordinates: choose a map under Roads, to look up the names in it.`;
  return [
    make("p", { role: "status" }, `${counted(count, "place")}. The columns were understood like this:`),
    make("div.table", { tabIndex: 0, role: "region", ariaLabel: "The first rows" },
      make("table", {}, make("thead", {}, make("tr", {}, columns.map(title))), make("tbody", {}, columns[0].cells.map(row)))),
    [...warnings, unlocated > 0 && lost].filter(Boolean).map((text) => make("p.warning", {}, text)),
  ];
}

fields.list.addEventListener("change", preview);
fields.encoding.addEventListener("change", preview);

onSubmit(dialog, async () => {
  const [file] = fields.list.files;
  const query = { filename: file.name };
  for (const key of ["name", "roads_of", "tariff", "encoding"]) query[key] = fields[key].value.trim();
  query.name = query.name.replace(/\s+/g, "-");
  const city = tooLarge(file) ?? (await work("cities", { query, body: file }, showProgress));
  update({ status: "" });
  if (!city || city.conflict) return city?.conflict;
  cities = [...cities, city];
  open(city.name);
});

subscribe(({ city, file }) => {
  const trips = city?.trips.map(({ name }) => name) ?? [];
  build($("#city"), cities, () => cities.map(({ name, title }) => option(name, title)));
  build($("#trip"), trips, () => [trips.map((name) => option(name, name)), option("", "New trip")]);
  $("#city").value = current;
  $("#trip").value = file?.name ?? "";
  if (!city) return;
  document.title = `${city.title} · Wayfare`;
  const address = `#${new URLSearchParams({ city: city.name, trip: state.file?.name ?? "" })}`;
  if (location.hash !== address) history.replaceState(null, "", address);
});
