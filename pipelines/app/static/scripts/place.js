// The card of one place, with all that can be asked about it.

import { about, whyLeftOut } from "./days.js";
import { $, $$, build, dayNumbers, fill, focusOn, make, numberIn, option, put } from "./dom.js";
import { change, dayCount, placeWith, state, subscribe, update } from "./store.js";
import { book, bookingOf, moveTo, priorityOf, setPriority, setWish, wishFor } from "./wishes.js";

const PRIORITIES = { must_see: "Must-see", optional: "If it fits", skip: "Skip" };
const card = $("#place");
const close = () => update({ selected: null });
let openFor = null;

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape" && card.open && !$("dialog:modal")) close();
});

function facts(place) {
  const fee = place.fee > 0 ? `${place.fee} ${state.city.currency}` : place.fee === 0 && "free";
  const score = place.score > 0 && `score ${place.score}`;
  return [place.category, place.visit_min > 0 && `${place.visit_min} min`, fee, score].filter(Boolean).join(" · ");
}

function plannedDay(place) {
  return state.shown?.days.find((day) => day.stops.some((stop) => stop.id === place.id));
}

function standing(place) {
  const skipped = state.shown?.plan.skipped.find(({ id }) => id === place.id);
  if (skipped && place.kind === "sight") return whyLeftOut(skipped, "fit");
  const day = plannedDay(place);
  const stop = day?.stops.find(({ id }) => id === place.id);
  return stop?.stays.length > 0 && [
    stop.stays.map(about),
    make("p.planned", { "--day": day.colour }, `Day ${day.number} at ${stop.time}`),
  ];
}

function sightFields(place) {
  const priority = ([value, title]) =>
    make("label", {}, make("input", {
      type: "radio", name: "priority", value,
      disabled: value === "optional" && place.must_see,
      onchange: () => setPriority(place, value),
    }), make("span", {}, title));
  const setBooking = ({ target }) => {
    const day = numberIn($("[name=day]", card)) ?? plannedDay(place)?.number ?? state.shown?.plan.first_day ?? 1;
    if (!target.validity.badInput) book(place, day, target.value);
  };
  const stars = [5, 4, 3, 2, 1].map((count) => option(count, `${"★".repeat(count)} ${count} of 5`));
  return make("div.fields", {},
    make("fieldset.field", { "data-keys": "priority" },
      make("legend.unseen", {}, "How much you want it"),
      make("div.segments", {}, Object.entries(PRIORITIES).map(priority))),
    make("div.field.half", { "data-keys": "on_day" }, make("label", {}, "Day",
      make("select", { name: "day", "data-focus": "day", onchange: ({ target }) => moveTo(place, numberIn(target)) },
        option("", "Any day"), dayNumbers(dayCount()).map((day) => option(day, `Day ${day}`))))),
    make("div.field.half", { "data-keys": "booked" },
      make("label", {}, "Booked for", make("input", { name: "time", type: "time", onchange: setBooking })),
      make("button.link", { name: "unbook", onclick: () => ($("[name=time]", card).focus(), book(place)) }, "Remove the booking")),
    make("div.field", { "data-keys": "ratings" }, make("label", {}, "Been there? Your rating steers the rest",
      make("select", { name: "rating", onchange: ({ target }) => setWish("ratings", place, numberIn(target)) },
        option("", "Not rated"), stars))),
  );
}

function hotelFields(place) {
  const stay = () => change({ key: "stay", place: place.id }, (keys) => {
    Object.assign(keys, { hotel: place.term, choose_hotel: undefined });
  });
  return make("div.field", { "data-keys": "stay" }, make("button", { onclick: stay }, "Stay here"));
}

function draw(place) {
  build(card, [place, dayCount()], () => [
    make("h2", { id: "place-name", tabIndex: -1 }, make("bdi", {}, place.name)),
    make("p.hint", {}, facts(place)),
    place.hours && make("p.hint.hours", { title: place.hours }, place.hours),
    make("div", { id: "standing" }),
    place.kind === "sight" && sightFields(place),
    place.kind === "hotel" && hotelFields(place),
    make("button.close", { ariaLabel: "Close", onclick: close }, "×"),
  ]);
  const hadFocus = card.contains(document.activeElement);
  fill($("#standing"), standing(place));
  if (hadFocus && !card.contains(document.activeElement)) $("#place-name").focus();
  if (place.kind !== "sight") return;
  const booking = bookingOf(place);
  for (const radio of $$("[name=priority]", card)) radio.checked = radio.value === priorityOf(place);
  put($("[name=day]", card), booking?.day ?? wishFor("on_day", place));
  put($("[name=time]", card), booking?.time);
  put($("[name=rating]", card), wishFor("ratings", place));
  $("[name=unbook]", card).hidden = !booking;
}

subscribe(({ selected }) => {
  const place = placeWith(selected);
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
