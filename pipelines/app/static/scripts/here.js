// "I am here now": planning the rest of the trip from a time and a place.
//
// The form starts as if all had gone to plan. What the traveller corrects stays as they put it.

import { onSubmit, openDialog, showRefusal } from "./dialogs.js";
import { $, $$, checkbox, dayNumbers, fill, make, minutesOf, option } from "./dom.js";
import { read } from "./fields.js";
import { change, withPlan } from "./history.js";
import { map } from "./map.js";
import { mealName, mealsOf } from "./meals.js";
import { dayCount, placeWith, places, state, subscribe } from "./store.js";

const dialog = $("#here");
const form = $("form", dialog);
const fields = form.elements;
const corrected = new Set();

const ticked = (list) => $$(`${list} :checked`).map((box) => box.value);
const assume = (input, value) => corrected.has(input) || (input[input.type === "checkbox" ? "checked" : "value"] = value);
const sum = (amounts) => amounts.reduce((total, amount) => total + (amount ?? 0), 0);

/** The plan's visits, meals or legs, each with the number of its day. */
function partsOf(kind) {
  const { plan } = state.shown;
  return plan.days.flatMap((day, at) => day[kind].map((part) => ({ ...part, day: plan.first_day + at })));
}

const today = () => Number(fields.today.value);
const hasBegun = ({ day, start, depart }) => day < today() || (day === today() && (start ?? depart) < minutesOf(fields.now.value));

/** The number of the trip's meal that a planned one is. */
const numberOf = (meal) => mealsOf(state.shown.keys).filter((hours) => minutesOf(hours.slice(0, 5)) <= (meal.start % 1440) + 0.01).length || 1;

const isEaten = (meal) => meal.day < today() || (meal.day === today() && ticked("#eaten").includes(String(numberOf(meal))));

function open() {
  const now = new Date();
  const { plan, keys } = state.shown;
  const dated = plan.days.findIndex(({ date }) => date === now.toLocaleDateString("sv"));
  corrected.clear();
  fill(fields.today, dayNumbers(dayCount()).map((day) => option(day, `Day ${day}`)));
  fill(fields.at, places().map((place) => option(place.term, place.name)));
  fields.today.value = dated < 0 ? state.onlyDay ?? plan.first_day : plan.first_day + dated;
  fields.now.value = now.toTimeString().slice(0, 5);

  const planned = partsOf("visits").map(({ id }) => placeWith(id));
  const others = places().filter((place) => place.kind === "sight" && !planned.includes(place));
  const [earlier, unplanned] = [true, false].map((is) => others.filter(({ term }) => Boolean(keys.seen?.includes(term)) === is));
  const box = ({ term, name }) => checkbox(make("bdi", {}, name), { value: term });
  fill($("#seen"), [...earlier, ...planned].map(box), unplanned.length > 0 && make("p.hint", {}, "Not in the plan"), unplanned.map(box));
  fill($("#eaten"), mealsOf(keys).map((meal, at) => checkbox(mealName(meal), { value: at + 1 })));
  $("#eaten").parentElement.hidden = !mealsOf(keys).length;
  assumeAsPlanned();
  openDialog(dialog);
}

function assumeAsPlanned() {
  if (!fields.now.value) return;
  const { plan, keys } = state.shown;
  const visited = partsOf("visits").filter(hasBegun).map(({ id }) => placeWith(id));
  const arrived = partsOf("legs").filter((leg) => hasBegun({ day: leg.day, start: leg.depart + leg.duration_min - 0.01 }));
  const whereabouts = placeWith(arrived.at(-1)?.destination ?? visited.at(-1)?.id ?? plan.days[0].route[0]);
  if (whereabouts) assume(fields.at, whereabouts.term);

  // Whoever says that they are at a sight is taken to be seeing it.
  const seen = [...(keys.seen ?? []), ...visited.map(({ term }) => term), corrected.has(fields.at) && fields.at.value];
  for (const box of $$("#seen input")) assume(box, seen.includes(box.value));

  const meals = partsOf("meals").filter((meal) => meal.day === today());
  $$("#eaten input").forEach((box, at) => {
    const meal = meals.find((each) => numberOf(each) === at + 1);
    const wasOver = (keys.today ?? 1) === today() && keys.eaten?.includes(at + 1);
    assume(box, meal ? hasBegun(meal) : Boolean(wasOver) || mealsOf(keys)[at].slice(-5) < fields.now.value);
  });
  assume(fields.spent, Math.round(100 * spentSoFar(arrived)) / 100);
}

/** Each fee and meal counts if it is ticked, and so is never paid again in the rest of the plan. */
function spentSoFar(legs) {
  const { plan, keys } = state.shown;
  const visits = partsOf("visits");
  const feeOf = (term) => {
    const place = places().find((each) => each.term === term);
    return visits.find(({ id }) => id === place?.id)?.fee ?? (place?.kind === "sight" ? place.party_fee : 0);
  };
  const [before, seen] = [keys.seen ?? [], ticked("#seen")];
  const hasSeenToday = visits.some(({ id, day }) => day === today() && seen.includes(placeWith(id).term));
  const passes = plan.passes.filter((pass) => !pass.already_paid && pass.first_day < today() + hasSeenToday);
  const paid = [...legs, ...partsOf("meals").filter(isEaten)].map(({ cost }) => cost);
  const fees = sum(seen.filter((term) => !before.includes(term)).map(feeOf)) - sum(before.filter((term) => !seen.includes(term)).map(feeOf));
  return Math.max(sum([keys.spent, fees, ...paid, ...passes.map(({ price }) => price)]), 0);
}

function locate() {
  const found = ({ coords }) => {
    const away = (place) => map.distance(place.at, [coords.latitude, coords.longitude]);
    const nearest = places().filter(({ at }) => at).sort((one, other) => away(one) - away(other))[0];
    if (nearest) fields.at.value = nearest.term;
    corrected.add(fields.at);
    assumeAsPlanned();
  };
  const failed = () => showRefusal(dialog, { field: "at", message: "The browser gave no position. Choose the nearest place." });
  navigator.geolocation.getCurrentPosition(found, failed, { timeout: 10_000 });
}

onSubmit(dialog, () => {
  const offered = $$("#seen input").map((box) => box.value);
  const tables = partsOf("meals").filter((meal) => meal.restaurant && isEaten(meal)).map(({ at }) => placeWith(at).term);
  const others = (state.shown.keys.seen ?? []).filter((term) => !offered.includes(term));
  const standing = {
    today: today(),
    now: read(fields.now),
    at: fields.at.value,
    seen: [...new Set([...others, ...ticked("#seen"), ...tables])],
    eaten: ticked("#eaten").map(Number),
    spent: read(fields.spent) ?? 0,
  };
  return change(null, (keys) => Object.assign(keys, standing), { isQuiet: true });
});

form.addEventListener("input", ({ target }) => corrected.add(target));
form.addEventListener("change", assumeAsPlanned);
$("#locate").addEventListener("click", locate);
$("#open-here").addEventListener("click", () => withPlan(() => (open(), {})));
subscribe(({ shown }) => ($("#open-here").disabled = !shown));
