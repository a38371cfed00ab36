// The meals of each day: which, between which hours, and why a day lacks one.

import { $, $$, build, checkbox, make, minutesOf, timeOf } from "./dom.js";
import { bind, put } from "./fields.js";
import { change } from "./history.js";
import { setOnDay } from "./settings.js";
import { subscribe } from "./store.js";

const USUAL = { Lunch: "12:00-14:30", Dinner: "19:00-21:30" };
const USUAL_MINUTES = 60;

/** Each as "12:00-14:30", or as one time. */
export const mealsOf = (keys) => (Array.isArray(keys.meal) ? keys.meal.map(String) : []);

/** As the planner names it. */
export const mealName = (meal) => (meal >= "04" && meal < "11" ? "Breakfast" : meal >= "11" && meal < "17" ? "Lunch" : "Dinner");

/** Without `old` it adds a meal, and without `meal` it takes one away. */
function replaceMeal(keys, old, meal) {
  const before = mealsOf(keys);
  const eaten = keys.eaten?.map((number) => (before[number - 1] === old ? meal : before[number - 1]));
  keys.meal = [...new Set([...before.filter((other) => other !== old), meal])].filter(Boolean).sort();
  keys.eaten = eaten?.filter(Boolean).map((over) => keys.meal.indexOf(over) + 1);
  if (!keys.meal.length) delete keys.meal_min;
}

/** When one end of its hours leaves no room for the meal, the other end moves along. */
function moved(meal, end, time, minutes) {
  const [from, until = from] = meal.split("-").map(minutesOf);
  const span = (until - from + 1440) % 1440;
  const times = { from, until: from + span, [end]: minutesOf(time) };
  if (end === "until" && times.until < Math.min(from, 5 * 60)) times.until += 1440;
  if (times.until - times.from < Math.min(minutes, span) || !span) {
    if (end === "from") times.until = times.from + span;
    else if (span || times.until < from) times.from = Math.max(times.until - Math.min(minutes, span), 0);
  }
  return [...new Set([times.from, times.until].map(timeOf))].join("-");
}

/** `at` counts the meals that are taken, and is null for one that is only on offer. */
function mealRow({ name, at }) {
  const label = checkbox(name, { "data-focus": name, checked: at !== null });
  bind(label.control, (isOn, field) =>
    change(field, (keys) => replaceMeal(keys, mealsOf(keys).find((meal) => mealName(meal) === name), isOn && USUAL[name])));
  const time = (end) =>
    bind(make("input", { type: "time", required: true, ariaLabel: `${name} ${end}`, "data-focus": `${name} ${end}` }), (value, field) =>
      change(field, (keys) => {
        const meal = mealsOf(keys)[at];
        if (meal) replaceMeal(keys, meal, moved(meal, end, value, keys.meal_min ?? USUAL_MINUTES));
      }));
  return make("div.meal", { "data-field": name }, label, at !== null && [time("from"), time("until")]);
}

/** Why days lack a meal, and a button that lengthens them. */
export function missingMeals(missing) {
  const makeRoom = (keys) => {
    for (const { day, day_start: start, day_end: end } of missing) setOnDay(keys, start ? "day_start" : "day_end", day, start ?? end);
  };
  return missing.length > 0 && make("div.warning", {},
    missing.map(({ text }) => make("p", {}, text)),
    make("button.small", { onclick: () => change("meal", makeRoom) }, missing.length > 1 ? "Lengthen these days" : "Lengthen the day"),
  );
}

subscribe(({ keys, shown }) => {
  const taken = mealsOf(keys).map((meal, at) => ({ meal, at }));
  const offered = Object.values(USUAL).filter((usual) => !taken.some(({ meal }) => mealName(meal) === mealName(usual)));
  const rows = [...taken, ...offered.map((meal) => ({ meal, at: null }))].sort((one, other) => one.meal.localeCompare(other.meal));
  const shape = rows.map(({ meal, at }) => ({ name: mealName(meal), at }));
  build($("#meals"), shape, () => shape.map(mealRow));
  $$("#meals .meal").forEach((row, number) => {
    const times = rows[number].meal.split("-");
    put($("[type=checkbox]", row), rows[number].at !== null);
    $$("[type=time]", row).forEach((input, end) => put(input, (times[end] ?? times[0]).replace("24:", "00:")));
  });
  const missing = shown?.missing_meals ?? [];
  build($("#missing-meals"), missing, () => missingMeals(missing));
});
