// The form of the trip's settings, but for its meals and passes.

import { $, $$, build, capitalised, checkbox, dayNumbers, make, option } from "./dom.js";
import { bind, put } from "./fields.js";
import { change } from "./history.js";
import { dayCount, places, state, subscribe } from "./store.js";

// No place's term starts with a colon.
const CHOOSE = ":choose";
const VARIES = ":varies";

const form = $("#settings");
const ofDay = (value, at) => (Array.isArray(value) ? value[Math.min(at, value.length - 1)] : value);
const hotels = () => places().filter((place) => place.kind === "hotel");
const usualHotel = () => hotels()[0]?.term ?? "none";

function oneOrEach(length, valueAt) {
  const values = Array.from({ length }, (_, at) => valueAt(at));
  return new Set(values).size > 1 ? values : values[0];
}

/** What a key has for one day or night, with the planner's own where the trip does not say. */
function valueOn(keys, key, at) {
  const usual = key === "hotel" ? usualHotel() : state.shown?.[key];
  return ofDay(keys[key] ?? usual, at) ?? { day_start: "09:00", day_end: "18:00" }[key];
}

export function setOnDay(keys, key, day, value) {
  const length = key === "hotel" ? Math.max(keys.days - 1, 1) : keys.days;
  const old = { ...keys };
  keys[key] = oneOrEach(length, (at) => (at === day - 1 && value) || valueOn(old, key, at));
  if (key === "hotel") delete keys.choose_hotel;
}

// How a field changes the keys, where that is more than setting its own.
const SETTERS = {
  /** What is given day by day grows and shrinks with the trip. */
  days(keys, days) {
    keys.days = days;
    if (!Number.isInteger(days) || days < 1 || days > 100) return;
    const lengths = { day_start: days, day_end: days, hotel: Math.max(days - 1, 1) };
    for (const [key, length] of Object.entries(lengths)) {
      if (Array.isArray(keys[key])) keys[key] = oneOrEach(length, (at) => ofDay(keys[key], at));
    }
    keys.rain_days = keys.rain_days?.filter((day) => day <= days);
  },
  hotel(keys, choice) {
    if (choice === VARIES) return;
    keys.choose_hotel = choice === CHOOSE || undefined;
    keys.hotel = choice === CHOOSE ? undefined : choice;
  },
  /** Children count among the people, but not in place of every adult. */
  children(keys, ages = []) {
    const adults = Math.max(keys.party - (keys.children?.length ?? 0), 1);
    if (keys.party <= ages.length) keys.party = adults + ages.length;
    keys.children = ages;
  },
};

form.addEventListener("submit", (event) => event.preventDefault());
const plainFields = $$("[name]", form);
for (const input of plainFields) {
  const setOwn = (keys, value) => (keys[input.name] = value === false ? undefined : value);
  bind(input, (value, field) => change(field, (keys) => (SETTERS[input.name] ?? setOwn)(keys, value)));
}
$("#afresh").addEventListener("click", () => change("afresh", () => {}, { from: null }));

/** Places of one kind first, and then the others. */
function placeOptions(kind, title) {
  const group = (label, members) =>
    members.length > 0 && make("optgroup", { label }, members.map((place) => option(place.term, place.name)));
  return [
    group(title, places().filter((place) => place.kind === kind)),
    group("Other places", places().filter((place) => place.kind !== kind)),
  ];
}

function drawModes(keys) {
  const offered = state.city.modes;
  const usual = offered.filter((mode) => mode !== "bicycle");
  const toggle = (mode) => (isOn, field) =>
    change(field, (edited) => {
      const modes = offered.filter((other) => (other === mode ? isOn : (edited.modes ?? usual).includes(other)));
      edited.modes = String(modes) === String(usual) ? undefined : modes.length ? modes : ["walk"];
    }).then(() => drawModes(state.keys));
  const names = { transit: "Public transport" };
  build($("#modes"), offered, () =>
    offered.map((value) => {
      const label = checkbox(names[value] ?? capitalised(value), { value });
      bind(label.control, toggle(value));
      return label;
    }));
  for (const box of $$("#modes input")) put(box, (keys.modes ?? usual).includes(box.value));
}

function dayFields(day, count) {
  const field = (key, title, input, width = "half") => {
    input.dataset.key = key;
    bind(input, (value, name) => change(name, (keys) => setOnDay(keys, key, day, value)));
    return make(`label.field.${width}`, { "data-field": `${key} ${day}` }, title, input);
  };
  const rain = checkbox("Rain is likely");
  rain.dataset.field = `rain ${day}`;
  bind(rain.control, (isOn, name) =>
    change(name, (keys) => {
      keys.rain_days = dayNumbers(count).filter((other) => (other === day ? isOn : keys.rain_days?.includes(other)));
    }));
  return make("fieldset.fields", {},
    make("legend", {}, `Day ${day}`),
    field("day_start", "Start at", make("input", { type: "time", required: true })),
    field("day_end", "Back by", make("input", { type: "time", required: true })),
    day < count && hotels().length > 1 && field("hotel", "That night's hotel", make("select", {}, placeOptions("hotel", "Hotels")), ""),
    rain,
  );
}

function drawByDay(keys, terms) {
  const count = dayCount();
  build($("#by-day"), [count, terms], () => dayNumbers(count).map((day) => dayFields(day, count)));
  $$("#by-day fieldset").forEach((fields, at) => {
    for (const input of $$("[data-key]", fields)) put(input, valueOn(keys, input.dataset.key, at));
    put($("[type=checkbox]", fields), keys.rain_days?.includes(at + 1));
  });
}

function drawFields(keys, terms) {
  const fields = form.elements;
  const varies = Array.isArray(keys.hotel);
  build(fields.hotel, [terms, varies], () => [
    varies && option(VARIES, "Differs by night"),
    hotels().length > 1 && option(CHOOSE, "Choose the best for me"),
    option("none", "No hotel"),
    placeOptions("hotel", "Hotels"),
  ]);
  for (const key of ["arrive_at", "leave_from"]) {
    build(fields[key], terms, () => [option("", "The hotel"), placeOptions("station", "Stations and airports")]);
  }
  const shown = {
    ...keys,
    hotel: keys.choose_hotel ? CHOOSE : varies ? VARIES : keys.hotel ?? usualHotel(),
    day_start: valueOn(keys, "day_start", 0),
    day_end: valueOn(keys, "day_end", 0),
    children: keys.children?.join?.(", "),
  };
  for (const input of plainFields) put(input, shown[input.name]);
  for (const key of ["day_start", "day_end"]) fields[key].parentElement.classList.toggle("varies", Array.isArray(keys[key]));
  fields.party.placeholder = 1 + (keys.children?.length ?? 0);
  fields.pace.options[0].text = keys.children?.length ? "As suits children: easy" : "As usual: steady";
  for (const field of $$(".with-transit")) field.hidden = !state.city.modes.includes("transit");
  $("[data-field=step_free]").hidden = !state.city.knows_steps && !keys.step_free;
}

subscribe(({ city, keys, opening }) => {
  form.inert = !city || opening > 0;
  if (!city) return;
  const terms = places().map((place) => place.term);
  drawFields(keys, terms);
  drawModes(keys);
  drawByDay(keys, terms);
  for (const label of $$(".currency")) label.textContent = city.currency && `(${city.currency})`;
});
