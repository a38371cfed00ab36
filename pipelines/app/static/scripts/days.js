// The plan beside the map: its totals, its days, and the places that were left out.

import { $, $$, counted, fill, make } from "./dom.js";
import { change, findOtherPlans } from "./history.js";
import { missingMeals } from "./meals.js";
import { placeWith, places, state, subscribe, update } from "./store.js";
import { moveTo, priorityOf, setPriority, wishFor } from "./wishes.js";

const REPLANNING_KEYS = ["today", "now", "at", "seen", "eaten", "spent"];
const MOST_NOTES_ABOVE = 3;
// Whether the user has opened each folded list, by its title.
const unfolded = new Map();
let dragged = null;
let isPressed = false;
let drawn = {};

function dropTarget(day) {
  return {
    ondragover(event) {
      if (!dragged) return;
      event.preventDefault();
      event.currentTarget.classList.add("drop");
    },
    ondragleave: (event) => event.currentTarget.classList.remove("drop"),
    ondrop(event) {
      event.preventDefault();
      if (dragged && dragged.from !== day.number) moveTo(dragged.place, day.number);
    },
  };
}

/** A place's row. It opens the place; a sight can also be dragged, or moved by a digit. */
function placeButton(place, from, movable, ...content) {
  const moving = {
    draggable: true,
    "aria-describedby": "move-help",
    ondragstart(event) {
      dragged = { place, from };
      event.dataTransfer.setData("text/plain", place.name);
      event.dataTransfer.effectAllowed = "move";
    },
    ondragend() {
      dragged = null;
      for (const target of $$(".drop")) target.classList.remove("drop");
      update({});
    },
    onkeydown(event) {
      const day = state.shown.days.find(({ number }) => String(number) === event.key);
      if (day && !(event.ctrlKey || event.metaKey || event.altKey)) moveTo(place, day.number);
    },
  };
  const open = () => update({ selected: place.id });
  const focus = movable ? `place ${place.id}` : `stop ${from} ${place.id}`;
  // Firefox cannot drag a <button>.
  const button = make("div.row", { role: "button", tabIndex: 0, "data-id": place.id, "data-focus": focus, onclick: open, ...(movable && moving) }, content);
  button.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    open();
  });
  return button;
}

function tags(place, flags = []) {
  const stars = wishFor("ratings", place);
  const own = [
    priorityOf(place) === "must_see" && (place.kind === "restaurant" ? "must eat here" : "must-see"),
    wishFor("on_day", place) && "fixed to this day",
    stars && `rated ${stars}`,
  ];
  const tag = (text) => make(text.startsWith("check") ? "span.tag.doubt" : "span.tag", {}, text);
  return [...own, ...flags].filter(Boolean).map((text) => [" ", tag(text)]);
}

/** A line breaks between phrases rather than within one. */
function series(phrases) {
  return phrases.map((phrase, at) => [make("span.phrase", {}, phrase, at < phrases.length - 1 && "\u00a0·"), " "]);
}

function legRow(leg) {
  const step = ({ text, colour }) => make(colour ? "p.ride" : "p", { "--line": colour }, text);
  return make(`li.leg.${leg.mode}`, {},
    make("time", {}, leg.time),
    make("div", {}, leg.notes.join(" · "), leg.steps.map(step)),
  );
}

/** What the place is. It stands outside the row, since a button cannot hold a link. */
export function about({ description, link }) {
  return (description || link) && make("p.about", {},
    description && make("span", { dir: "auto" }, description),
    link && make("a", { href: link.url, target: "_blank", rel: "noopener noreferrer" }, link.site),
  );
}

function stopRows(stop, day) {
  const place = placeWith(stop.id);
  const purpose = stop.stays.find((stay) => !stay.is_break);
  const isSight = stop.role === "sight";
  const chief = make("li.stop", {},
    placeButton(place, day.number, isSight,
      make("time", {}, stop.time),
      make(isSight ? "span.mark" : "span.mark.base", {}, stop.mark),
      make("span.text", {},
        make("bdi", {}, place.name),
        purpose && make("small", {}, series(purpose.notes), tags(place, purpose.flags)),
      ),
    ),
    purpose && about(purpose),
  );
  const pause = (stay) => make("li.pause", {}, make("time", {}, stay.time), make("div", {}, stay.notes.join(" · ")));
  const stays = stop.stays.map((stay) => (stay === purpose ? chief : pause(stay)));
  return [stop.leg && legRow(stop.leg), !purpose && chief, stays];
}

function daySection(day) {
  return make("section.day", { "--day": day.colour, "data-day": day.number, ...dropTarget(day) },
    make("h3", {}, `Day ${day.number}`, day.date && [" ", make("span", {}, day.date)]),
    make("p.hint", {}, series(day.totals)),
    make("ol", {}, day.stops.map((stop) => stopRows(stop, day))),
  );
}

/** Why the place was left out, what it would take, and a button that does it. */
export function whyLeftOut(skipped, focus) {
  const place = placeWith(skipped.id);
  const why = state.shown.why[skipped.id];
  const remedy = skipped.would_take;
  const isSkipped = priorityOf(place) === "skip";
  const title = isSkipped ? "Bring back" : remedy?.extra_budget ? "Raise the budget and fit it in" : "Fit it in";
  const onclick = () => {
    if (!focus) $(`[data-focus="${CSS.escape(`place ${place.id}`)}"]`)?.focus({ preventScroll: true });
    setPriority(place, isSkipped ? "optional" : "must_see", remedy?.extra_budget);
  };
  return make("div.why", {},
    make("p", {}, why.detail, why.remedy && [" ", make("strong", {}, why.remedy)]),
    (why.may_fit || isSkipped) && make("button.small", { onclick, ariaLabel: `${title}: ${place.name}`, "data-focus": focus }, title),
  );
}

function leftOut(plan) {
  const all = plan.skipped.filter(({ id }) => placeWith(id)?.kind === "sight");
  const [seen, sights] = [true, false].map((isSeen) => all.filter(({ reason }) => (reason === "seen") === isSeen));
  const row = (skipped) => {
    const place = placeWith(skipped.id);
    const { label } = state.shown.why[skipped.id];
    const name = make("span.text", {}, make("bdi", {}, place.name), " ", label && make("span.tag.plain", {}, label));
    return make("li", {}, placeButton(place, null, true, make("span.mark.skipped"), name), whyLeftOut(skipped));
  };
  return [
    sights.length > 0 && make("section.left-out", { id: "left-out" }, make("h3", {}, "Left out"), make("ul", {}, sights.map(row))),
    placeList("Already seen", seen.map(({ id }) => placeWith(id))),
  ];
}

function notes(title, lines) {
  return lines.length > 0 &&
    make("section.notes", {}, make("h3", {}, title), make("ul", {}, lines.map((line) => make("li", {}, line))));
}

function folded(title, summary, isOpen, ...content) {
  const onclick = ({ currentTarget }) => unfolded.set(title, !currentTarget.parentElement.open);
  return make("details.notes", { open: unfolded.get(title) ?? isOpen },
    make("summary", { onclick, "data-focus": `summary ${title}` }, summary), content);
}

/** `action` makes a button for the entry of that number. */
function sections(found, action = () => null) {
  const row = (title) => ({ name, text, details }, at) =>
    make("li", {}, name && [make("strong", {}, name), make("br")], text, details.map((line) => make("small", {}, line)), action(title, at));
  return Object.entries(found).map(([title, entries]) =>
    folded(title, make("h3", {}, title), true, make("ul", {}, entries.map(row(title)))));
}

/** The end of a long list is folded, or each change would push the days out of sight. */
function news(lines) {
  const list = (part) => make("ul", {}, part.map((line) => make("li", {}, line)));
  const rest = lines?.slice(MOST_NOTES_ABOVE);
  return lines && make("section.notes", { id: "news" },
    make("h3", {}, "What has changed"),
    list(lines.slice(0, MOST_NOTES_ABOVE)),
    rest.length > 0 && folded("news", counted(rest.length, "more change"), false, list(rest)));
}

/** The trip takes the limit under which the other plan was made, so that it stays that plan. */
function takeAlternative(title, at) {
  const { plan, alternatives } = state.shown;
  const take = (keys) => Object.assign(keys, alternatives[at]);
  const onclick = () => change(null, take, { from: plan.alternatives[at] });
  return title === "Alternatives" && make("button.small", { onclick, ariaLabel: `Use alternative ${at + 1}` }, "Use this plan");
}

/** Those that are in no day, so that a keyboard can reach them too. */
function otherPlaces(kind, title) {
  const inDays = state.shown.days.flatMap((day) => day.stops.map(({ id }) => id));
  return placeList(title, places().filter((place) => place.kind === kind && !inDays.includes(place.id)));
}

function placeList(title, others) {
  const row = (place) => make("li", {}, placeButton(place, null, false,
    make("span.text", {}, make("bdi", {}, place.name), " ", priorityOf(place) === "skip" && make("span.tag.plain", {}, "skipped"), make("small", {}, place.cuisine))));
  return others.length > 0 && folded(title, make("h3", {}, `${title} (${others.length})`), false, make("ul", {}, others.map(row)));
}

function replanningNote(keys) {
  const forget = () => {
    $("#open-here").focus();
    change(null, (edited) => REPLANNING_KEYS.forEach((key) => delete edited[key]));
  };
  return keys.now && make("div.banner", {},
    make("p", {}, `The rest of the trip, from ${keys.now} on day ${keys.today ?? 1}.`),
    make("button.small", { onclick: forget }, "Plan the whole trip"),
  );
}

function dayTabs(days, onlyDay) {
  const tab = (number, text, more) =>
    make("button", {
      "data-focus": `tab ${number}`,
      ariaPressed: String(number === onlyDay),
      onclick: () => update({ onlyDay: number }),
      ...more,
    }, text);
  return days.length > 1 && [
    tab(null, "All days"),
    days.map((day) => tab(day.number, `Day ${day.number}`, { "--day": day.colour, ...dropTarget(day) })),
  ];
}

function draw({ city, shown, onlyDay, refusal }) {
  const { Alternatives, ...after } = shown?.after ?? {};
  $("#plan-title").textContent = city?.title ?? (refusal ? "The city cannot be opened" : "Opening the city");
  $("#subtitle").textContent = shown?.subtitle ?? "";
  const totals = Object.entries(shown?.totals ?? {});
  fill($("#totals"), totals.map(([name, figure]) => make("div", {}, make("dt", {}, name), make("dd", {}, figure))));
  fill($("#day-tabs"), shown && dayTabs(shown.days, onlyDay));
  fill($("#days"), shown && [
    replanningNote(shown.keys),
    Alternatives && sections({ Alternatives }, takeAlternative),
    news(shown.news),
    missingMeals(shown.missing_meals),
    sections(shown.before),
    shown.days.filter((day) => !onlyDay || day.number === onlyDay).map(daySection),
    shown.warnings.map((text) => make("p.warning", {}, text)),
    sections(after),
    leftOut(shown.plan),
    otherPlaces("restaurant", "Other restaurants"),
    otherPlaces("hotel", "Other hotels"),
    otherPlaces("station", "Stations and airports"),
    notes("Assumed", shown.assumed),
    notes("Credits", shown.credits),
  ]);
}

$("#other-plans").addEventListener("click", findOtherPlans);

function searchNote({ shown, isSearching }) {
  if (isSearching) return isSearching === "others" ? "Looking for other plans…" : "Looking for a better plan…";
  return shown?.is_cut_short ? "The search was cut short, so there may be a better plan." : "";
}

subscribe(({ city, shown, onlyDay, refusal, isBusy, isSearching, selected }) => {
  const now = { city: city ?? refusal, shown, onlyDay };
  // Redrawing would drop a visit that is being dragged, or a click that is halfway.
  if (!dragged && !isPressed && Object.keys(now).some((key) => now[key] !== drawn[key])) {
    draw(state);
    drawn = now;
  }
  $("#plan").ariaBusy = String(isBusy);
  $("#plan").dataset.final = !isBusy && !isSearching && !isPressed;
  $("#search-note").textContent = searchNote(state);
  $("#other-plans").disabled = !shown;
  for (const row of $$("#days .row")) row.classList.toggle("selected", row.dataset.id === selected);
});

$("#plan").addEventListener("pointerdown", () => (isPressed = true));
for (const end of ["pointerup", "pointercancel"]) {
  document.addEventListener(end, () => isPressed && setTimeout(() => ((isPressed = false), update({}))));
}
