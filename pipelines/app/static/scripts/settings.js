// The form of the trip's settings.

import { $, $$, build, dayNumbers, make, numberIn, option, put } from "./dom.js";
import { change, dayCount, places, state, subscribe } from "./store.js";

const USUAL = { day_start: "09:00", day_end: "18:00" };
const MEALS = { Lunch: ["12:00", "14:30"], Dinner: ["19:00", "21:30"] };
// No place's term starts with a space.
const CHOOSE = " choose";
const VARIES = " varies";

const form = $("#settings");
const set = (key, value) => change({ key }, (keys) => (keys[key] = value));
const ofDay = (value, at) => (Array.isArray(value) ? value[Math.min(at, value.length - 1)] : value);

form.addEventListener("submit", (event) => event.preventDefault());
form.addEventListener("change", ({ target }) => {
  const key = target.name;
  // A year passes through 0002 and 0202 as it is typed.
  if (!key || target.validity.badInput || (key === "date" && /^0/.test(target.value))) return;
  if (key === "days") setDays(numberIn(target) ?? 1);
  else if (key === "hotel") setHotel(target.value);
  else set(key, target.type === "number" ? numberIn(target) : target.value);
});

/** What is given day by day grows and shrinks with the trip. */
function setDays(days) {
  change({ key: "days" }, (keys) => {
    keys.days = days;
    if (!Number.isInteger(days) || days < 1 || days > 100) return;
    const lengths = { day_start: days, day_end: days, hotel: Math.max(days - 1, 1) };
    for (const [key, length] of Object.entries(lengths)) {
      if (Array.isArray(keys[key])) keys[key] = oneOrEach(length, (at) => ofDay(keys[key], at));
    }
    keys.rain_days = keys.rain_days?.filter((day) => day <= days);
    keys.on_day = Object.fromEntries(Object.entries(keys.on_day ?? {}).filter(([, day]) => day <= days));
  });
}

function oneOrEach(length, valueAt) {
  const values = Array.from({ length }, (_, at) => valueAt(at));
  return new Set(values).size > 1 ? values : values[0];
}

function setHotel(choice) {
  change({ key: "hotel" }, (keys) => {
    keys.choose_hotel = choice === CHOOSE || undefined;
    keys.hotel = choice === CHOOSE ? undefined : choice;
  });
}

const hotels = () => places().filter((place) => place.kind === "hotel");
const usualHotel = () => hotels()[0]?.term ?? "none";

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
  const named = (mode) => mode[0].toUpperCase() + mode.slice(1);
  const onchange = () => {
    const chosen = $$("#modes :checked").map((box) => box.value);
    const modes = chosen.length ? chosen : ["walk"];
    set("modes", String(modes) === String(usual) ? undefined : modes).then(() => drawModes(state.draft.keys));
  };
  build($("#modes"), offered, () =>
    offered.map((value) => make("label.check", {}, make("input", { type: "checkbox", value, onchange }), named(value))),
  );
  for (const box of $$("#modes input")) box.checked = (keys.modes ?? usual).includes(box.value);
}

const mealName = (from) => (from < "10:30" ? "Breakfast" : from < "17:00" ? "Lunch" : "Dinner");

function drawMeals(keys) {
  const given = (Array.isArray(keys.meal) ? keys.meal : []).map((range) => String(range).split("-"));
  const absent = Object.entries(MEALS).filter(([name]) => !given.some(([from]) => mealName(from) === name));
  const meals = [...given.map((span) => ({ span, taken: true })), ...absent.map(([, span]) => ({ span }))];
  meals.sort((one, other) => one.span[0].localeCompare(other.span[0]));
  const onchange = ({ target }) => {
    if (target.type === "time" && !target.value) return;
    const rows = $$("#meals .meal").map((row) => $$("input", row));
    const spans = rows.filter(([box]) => box.checked).map(([, from, to]) => [from.value, to.value]);
    change({ key: "meal" }, (edited) => {
      edited.meal = spans.map(([from, to]) => (from === to ? from : `${from}-${to}`));
      if (!spans.length) delete edited.meal_min;
    });
  };
  build($("#meals"), meals.length, () =>
    meals.map((_, at) =>
      make("div.meal", { onchange },
        make("label.check", {}, make("input", { type: "checkbox", "data-focus": `meal ${at}` }), make("span")),
        make("input", { type: "time" }),
        make("input", { type: "time" }),
      ),
    ),
  );
  $$("#meals .meal").forEach((row, at) => {
    const { span, taken = false } = meals[at];
    const [box, from, to] = $$("input", row);
    const name = ($("span", row).textContent = mealName(span[0]));
    Object.assign(box, { checked: taken });
    Object.assign(from, { hidden: !taken, ariaLabel: `${name} from` });
    Object.assign(to, { hidden: !taken, ariaLabel: `${name} until` });
    put(from, span[0]);
    put(to, span.at(-1));
  });
}

function dayFields(day, count) {
  const setOfDay = (key, length, usual) => ({ target }) => {
    const old = state.draft.keys[key] ?? usual();
    if (!target.value) return;
    change({ key }, (keys) => {
      keys[key] = oneOrEach(length, (at) => (at === day - 1 ? target.value : ofDay(old, at)));
      if (key === "hotel") delete keys.choose_hotel;
    });
  };
  const time = (key, title) =>
    make("label.field.half", {}, title,
      make("input", { type: "time", "data-key": key, onchange: setOfDay(key, count, () => USUAL[key]) }));
  const setRain = () => set("rain_days", dayNumbers(count).filter((_, at) => $$("#by-day [type=checkbox]")[at].checked));
  return make("fieldset.fields", {},
    make("legend", {}, `Day ${day}`),
    time("day_start", "Start at"),
    time("day_end", "Back by"),
    day < count && hotels().length > 1 && make("label.field", {}, "That night's hotel",
      make("select", { "data-key": "hotel", onchange: setOfDay("hotel", count - 1, usualHotel) }, placeOptions("hotel", "Hotels"))),
    make("label.check", {}, make("input", { type: "checkbox", onchange: setRain }), "Rain is likely"),
  );
}

function drawByDay(keys, terms) {
  const count = dayCount();
  build($("#by-day"), [count, terms], () => dayNumbers(count).map((day) => dayFields(day, count)));
  $$("#by-day fieldset").forEach((fields, at) => {
    for (const field of $$("[data-key]", fields)) {
      put(field, ofDay(keys[field.dataset.key], at) ?? USUAL[field.dataset.key] ?? usualHotel());
    }
    $("[type=checkbox]", fields).checked = keys.rain_days?.includes(at + 1) ?? false;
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
  const hotel = keys.choose_hotel ? CHOOSE : varies ? VARIES : keys.hotel ?? usualHotel();
  const values = { ...USUAL, days: 1, ...keys, hotel };
  for (const field of $$("[name]", form)) put(field, ofDay(values[field.name], 0));
  for (const key of Object.keys(USUAL)) {
    fields[key].parentElement.classList.toggle("varies", Array.isArray(keys[key]));
  }
  $("#transit-fare").hidden = !state.city.modes.includes("transit");
}

subscribe(({ city, draft }) => {
  form.inert = !city;
  if (!city) return;
  const terms = places().map((place) => place.term);
  drawFields(draft.keys, terms);
  drawModes(draft.keys);
  drawMeals(draft.keys);
  drawByDay(draft.keys, terms);
  for (const label of $$(".currency")) label.textContent = city.currency && `(${city.currency})`;
});
