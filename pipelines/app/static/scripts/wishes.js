// What a traveller can ask about one place, as edits of the trip's keys.

import { isConfirmed } from "./dialogs.js";
import { change } from "./history.js";
import { state, update } from "./store.js";

const DAY_MS = 86_400_000;
const NAMING_PLACES = ["must_see", "skip", "seen", "only", "booked", "on_day", "ratings", "hotel", "arrive_at", "leave_from", "start", "at"];

/** The name of a field of the place's card. */
export const fieldOf = (place, name) => `${name} of ${place.id}`;

export const wishFor = (key, place) => (Object.hasOwn(state.keys[key] ?? {}, place.term) ? state.keys[key][place.term] : undefined);

export function priorityOf(place) {
  const { must_see: wanted = [], skip = [] } = state.keys;
  if (skip.includes(place.term)) return "skip";
  return place.must_see || wanted.includes(place.term) ? "must_see" : "optional";
}

function forget(keys, names, { term }) {
  for (const name of names) {
    if (keys[name] === term) delete keys[name];
    else if (Array.isArray(keys[name])) keys[name] = keys[name].filter((other) => other !== term);
    else if (typeof keys[name] === "object") delete keys[name][term];
  }
}

/** A ticket is never changed in passing. */
async function mayChangeBooking(place, question, yes) {
  const booking = bookingOf(place);
  const when = booking && `${booking.day ? `day ${booking.day} at ` : ""}${booking.time}`;
  const may = !booking || (await isConfirmed(`${place.name} is booked for ${when}. ${question}`, yes));
  if (!may) update({});
  return may;
}

/** `extraBudget` is what the planner says that it would take. */
export async function setPriority(place, priority, extraBudget = 0) {
  if (priority === "skip" && bookingOf(place) && !(await mayChangeBooking(place, "Skipping it removes the booking.", "Skip it"))) return;
  change(fieldOf(place, "priority"), (keys) => {
    forget(keys, ["must_see", "skip"], place);
    if (priority === "skip") forget(keys, ["on_day", "booked"], place);
    if (priority === "must_see") forget(keys, ["seen"], place);
    if (priority !== "optional") keys[priority] = [...(keys[priority] ?? []), place.term];
    if (extraBudget) keys.budget = Math.ceil((keys.budget + extraBudget) * 100 - 1e-6) / 100;
  });
}

/** Set, or with undefined remove, the place's entry in `on_day`, `booked` or `ratings`. */
export function setWish(key, place, wish, field = key) {
  change(fieldOf(place, field), (keys) => {
    if (wish === undefined) return forget(keys, [key], place);
    keys[key] = { ...keys[key], [place.term]: wish };
    if (key !== "ratings") forget(keys, ["skip"], place);
    if (key === "booked") forget(keys, ["on_day"], place);
  });
}

/** A day of the trip, counted from 1, from its number, "day 2" or its date. */
function dayIn(text) {
  const date = text.match(/^\d{4}-\d\d-\d\d/)?.[0];
  const sinceFirst = (Date.parse(date) - Date.parse(state.keys.date)) / DAY_MS;
  return (date ? sinceFirst + 1 : Number(text.match(/^(?:day\s*)?(\d+)(?![\d:])/i)?.[1])) || undefined;
}

export const fixedDayOf = (place) => dayIn(String(wishFor("on_day", place) ?? ""));

export function bookingOf(place) {
  const text = String(wishFor("booked", place) ?? "");
  const time = text.match(/(\d\d?:\d\d)(:\d\d)?$/)?.[1].padStart(5, "0");
  return time ? { time, day: dayIn(text) } : null;
}

/** By date where the trip has one: a ticket does not move when the trip does. */
export function book(place, day, time, field) {
  const first = Date.parse(state.keys.date);
  const date = first && new Date(first + (day - 1) * DAY_MS).toISOString().slice(0, 10);
  setWish("booked", place, time ? `${date || `day ${day}`} ${time}` : undefined, field);
}

/** With no day, the planner chooses again. */
export async function moveTo(place, day) {
  const booking = bookingOf(place);
  if (!booking) return setWish("on_day", place, day);
  if (booking.day === day) return;
  const [question, yes] = day ? [`Has the booking changed to day ${day}?`, "Move the booking"] : ["Remove the booking?", "Remove it"];
  if (await mayChangeBooking(place, question, yes)) book(place, day, day && booking.time, "on_day");
}

const isEntryOf = (place) => (entry) => entry.name === place.term || (place.is_own && "lat" in entry && entry.name === place.name);

/** The cells that this trip gives the place, in place of the list's. */
export const cellsOf = (place) => state.keys.places?.find?.(isEntryOf(place)) ?? {};

export function setCell(place, column, cell) {
  change(fieldOf(place, column), (keys) => {
    const entries = (keys.places ??= []);
    const entry = entries.find(isEntryOf(place)) ?? entries[entries.push({ name: place.term }) - 1];
    entry[column] = cell;
    if (cell === undefined) delete entry[column];
    keys.places = entries.filter((each) => Object.keys(each).length > 1);
  });
}

export function remove(place) {
  change(fieldOf(place, "remove"), (keys) => {
    keys.places = keys.places?.filter((entry) => !isEntryOf(place)(entry));
    if (Array.isArray(keys.hotel) && keys.hotel.includes(place.term)) delete keys.hotel;
    forget(keys, NAMING_PLACES, place);
    for (const pass of keys.passes ?? []) forget(pass, ["covers"], place);
    keys.passes = keys.passes?.filter((pass) => pass.covers.length);
  });
}
