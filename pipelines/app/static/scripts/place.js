// The card of one place: what it is, and all that can be asked about it.

import { about, whyLeftOut } from "./days.js";
import { $, $$, build, capitalised, dayNumbers, focusOn, make, option, spaced } from "./dom.js";
import { bind, put } from "./fields.js";
import { change } from "./history.js";
import { dayCount, placeWith, state, subscribe, update } from "./store.js";
import { book, bookingOf, cellsOf, fieldOf, fixedDayOf, moveTo, priorityOf, remove, setCell, setPriority, setWish, wishFor } from "./wishes.js";

const PRIORITIES = {
  sight: { must_see: "Must-see", optional: "If it fits", skip: "Skip" },
  restaurant: { must_see: "Eat here", optional: "If it suits", skip: "Skip" },
};
const card = $("#place");
const close = () => update({ selected: null });
let openFor = null;

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape" && card.open && !$("dialog:modal")) close();
});

function facts(place) {
  const isSight = place.kind === "sight";
  const fee = place.fee > 0 ? `${place.fee} ${state.city.currency}` : place.fee === 0 && isSight && "free";
  const length = isSight && place.visit_min > 0 && `${place.visit_min} min`;
  const layer = place.layer !== place.category && place.layer && `on your map under “${place.layer.replaceAll("; ", "” and “")}”`;
  const all = [spaced(place.category) || place.kind, place.cuisine, length, fee, isSight && place.score > 0 && `score ${place.score}`, layer];
  return capitalised(all.filter(Boolean).join(" · "));
}

/** Each day and stop at which the plan stays there. */
function staysAt(place) {
  const isThere = (stop) => stop.id === place.id && stop.stays.some((stay) => !stay.is_break);
  return state.shown?.days.flatMap((day) => day.stops.filter(isThere).map((stop) => ({ day, stop }))) ?? [];
}

function standing(place) {
  const skipped = state.shown?.plan.skipped.find(({ id }) => id === place.id);
  if (skipped && place.kind in PRIORITIES) return whyLeftOut(skipped, "fit");
  return staysAt(place).map(({ day, stop }) => make("p.planned", { "--day": day.colour }, `Day ${day.number} at ${stop.time}`));
}

const field = (place, name, width, ...content) => make(`div.field.${width}`, { "data-field": fieldOf(place, name) }, content);

function wishFields(place) {
  const priority = ([value, title]) =>
    make("label", {},
      bind(make("input", { type: "radio", name: "priority", value, disabled: value === "optional" && place.must_see }), () => setPriority(place, value)),
      make("span", {}, title));
  const setBooking = (time) =>
    book(place, Number($("[name=day]", card).value) || (staysAt(place)[0]?.day.number ?? state.shown?.plan.first_day ?? 1), time);
  const days = [option("", "Any day"), dayNumbers(dayCount()).map((day) => option(day, `Day ${day}`))];
  const stars = [option("", "Not rated"), [5, 4, 3, 2, 1].map((count) => option(count, `${"★".repeat(count)} ${count} of 5`))];
  return make("div.fields", {},
    field(place, "priority", "", make("fieldset", {},
      make("legend.unseen", {}, "How much you want it"),
      make("div.segments", {}, Object.entries(PRIORITIES[place.kind]).map(priority)))),
    field(place, "on_day", "half", make("label", {}, "Day",
      bind(make("select", { name: "day", "data-focus": "day" }, days), (day) => moveTo(place, day && Number(day))))),
    field(place, "booked", "half",
      make("label", {}, "Booked for", bind(make("input", { name: "time", type: "time" }), setBooking)),
      make("button.link", { name: "unbook", onclick: () => ($("[name=time]", card).focus(), book(place)) }, "Remove the booking")),
    place.kind === "sight" && field(place, "ratings", "", make("label", {}, "Been there? Your rating steers the rest",
      bind(make("select", { name: "rating" }, stars), (count) => setWish("ratings", place, count && Number(count))))),
  );
}

function cellFields(place) {
  const cell = (column, title, width, more = { inputMode: "decimal" }) =>
    field(place, column, width, make("label", {}, title,
      bind(make("input", { "data-cell": column, autocomplete: "off", ...more }), (value) => setCell(place, column, value))));
  const isSight = place.kind === "sight";
  return make("details", {},
    make("summary", {}, "Change its details"),
    make("div.fields", {},
      isSight && [cell("score", "Score", "narrow"), cell("visit_min", "Minutes", "narrow")],
      place.kind in PRIORITIES && [
        cell("fee", `${isSight ? "Entry" : "A meal for one"} (${state.city.currency})`, isSight ? "narrow" : ""),
        cell("opening_hours", "Opening hours", "", {}),
      ],
      cell("category", "Category, such as museum, restaurant or hotel", "", {}),
      make("p.hint", {}, "For this trip only. An empty field takes what the city's list says."),
    ));
}

function hotelField(place) {
  const stay = () => change(fieldOf(place, "stay"), (keys) => Object.assign(keys, { hotel: place.term, choose_hotel: undefined }));
  return field(place, "stay", "", make("button", { onclick: stay }, "Stay here"));
}

function draw(place) {
  const isVisited = place.kind in PRIORITIES;
  build(card, [state.city.name, place.id, place.term, place.kind, place.must_see, dayCount()], () => [
    make("h2", { id: "place-name", tabIndex: -1 }, make("bdi", {}, place.name)),
    make("div", { id: "facts" }),
    make("div", { id: "standing" }),
    isVisited && wishFields(place),
    place.kind === "hotel" && hotelField(place),
    cellFields(place),
    place.is_own && field(place, "remove", "", make("button", { onclick: () => remove(place) }, "Remove from this trip")),
    make("button.close", { ariaLabel: "Close", onclick: close }, "×"),
  ]);
  const hadFocus = card.contains(document.activeElement);
  build($("#facts"), place, () => [
    make("p.hint", {}, facts(place)),
    place.opening_hours && make("p.hint.hours", { title: place.opening_hours }, place.opening_hours),
    about(place),
  ]);
  build($("#standing"), [place.id, state.shown?.why[place.id], staysAt(place), priorityOf(place)], () => standing(place));
  if (hadFocus && !card.contains(document.activeElement)) $("#place-name").focus();
  const listed = state.city.places.find(({ id }) => id === place.id);
  for (const input of $$("[data-cell]", card)) {
    put(input, cellsOf(place)[input.dataset.cell]);
    input.placeholder = listed?.[input.dataset.cell] ?? "";
  }
  if (!isVisited) return;
  const booking = bookingOf(place);
  for (const radio of $$("[name=priority]", card)) radio.checked = radio.value === priorityOf(place);
  put($("[name=day]", card), booking?.day ?? fixedDayOf(place));
  put($("[name=time]", card), booking?.time);
  $("[name=unbook]", card).hidden = !booking;
  for (const input of $$("[name=rating]", card)) put(input, wishFor("ratings", place));
}

subscribe(({ selected }) => {
  const place = placeWith(selected);
  // What was being typed belongs to the place that is leaving the card.
  if (place?.id !== openFor && card.contains(document.activeElement) && document.activeElement.dataset.typing) $("#place-name").focus();
  if (place) {
    draw(place);
    if (openFor !== selected) {
      card.show();
      $("#place-name").focus({ preventScroll: true });
    }
  } else if (card.open) {
    const hadFocus = card.contains(document.activeElement);
    card.close();
    if (hadFocus) focusOn(`place ${openFor}`);
  }
  openFor = place?.id ?? null;
});
