// What the page knows, and the only ways to change it. The views redraw from it.

import { ask, cancelWork, work } from "./server.js";

const MOST_UNDOS = 200;
const listeners = [];

export const state = {
  city: null,
  // The trip's file, with its `name` and `version`, or null until it is saved.
  file: null,
  // The trip's `keys` and the places `added`. `saved` is the draft that is in the file.
  draft: { keys: {}, added: [] },
  saved: null,
  // The last good plan, with the `draft` that it answers. A `conflict` says why it is not newer.
  shown: null,
  conflict: null,
  busy: false,
  status: "",
  past: [],
  future: [],
  selected: null,
  onlyDay: null,
};

export const subscribe = (listener) => listeners.push(listener);

export function update(changes) {
  Object.assign(state, changes);
  for (const listener of listeners) listener(state);
}

export const places = () => state.shown?.places ?? state.city?.places ?? [];
export const placeWith = (id) => places().find((place) => place.id === id);
export const cityPath = (rest = "") => `cities/${encodeURIComponent(state.city.name)}${rest}`;
export const isUnsaved = () => Boolean(state.saved) && state.draft !== state.saved;

export function dayCount() {
  const days = state.draft.keys.days;
  return Number.isInteger(days) && days >= 1 && days <= 100 ? days : state.shown?.days.length ?? 1;
}

/** The plan on screen and what it answers, as the server takes them. */
export function onScreen() {
  return { ...state.shown.draft, plan: state.shown.plan, opened: state.file?.name ?? null };
}

export function showProgress(message, done, total) {
  const count = total ? `: ${done} of ${total}` : "";
  update({ status: message ? `${message}${count}` : "Working…" });
}

/** Open a city, at the trip of this name, or at its first. "" is a new trip. */
export async function openCity(name, trip) {
  const blank = { shown: null, conflict: null, selected: null, onlyDay: null, past: [], future: [] };
  update({ ...blank, city: null, saved: null, file: null, busy: true, status: "" });
  const city = await work(`cities/${encodeURIComponent(name)}`, {}, showProgress);
  if (!city) return;
  if (city.conflict) return update({ conflict: city.conflict, busy: false, status: "" });
  const sound = city.trips.filter((each) => !each.fault);
  const file = trip === "" ? null : city.trips.find((each) => each.name === trip) ?? sound[0];
  const keys = file?.keys ?? { days: 2, ...(city.first_date && { date: city.first_date }) };
  const draft = { keys, added: [] };
  update({ city, file: file?.fault ? null : file ?? null, draft, saved: draft });
  if (file?.fault) return update({ conflict: { message: file.fault }, busy: false, status: "" });
  await replan(null);
}

/**
 * Edit a copy of the draft, and plan it. `cause` says where a conflict belongs: the `key` of a
 * field, and the `place` if it is one of a place's fields. Answers with the conflict, if any.
 */
export function change(cause, edit) {
  const draft = structuredClone(state.draft);
  edit(draft.keys, draft.added);
  for (const [key, value] of Object.entries(draft.keys)) {
    const isEmpty = typeof value === "object" && !Object.keys(value ?? {}).length;
    if (value === undefined || value === "" || isEmpty) delete draft.keys[key];
  }
  if (JSON.stringify(draft) === JSON.stringify(state.draft)) return Promise.resolve(null);
  update({ draft, past: [...state.past, moment()].slice(-MOST_UNDOS), future: [], busy: true });
  return replan(cause);
}

/** Like `change`, but one that conflicts is taken back. For dialogs, which stay open then. */
export async function attempt(edit) {
  const { draft, conflict: older, past, future } = state;
  const conflict = await change(null, edit);
  if (conflict) restore({ draft, shown: state.shown, conflict: older }, { past, future });
  return conflict;
}

export function undo() {
  if (!state.past.length) return;
  restore(state.past.at(-1), { past: state.past.slice(0, -1), future: [...state.future, moment()] });
}

export function redo() {
  if (!state.future.length) return;
  restore(state.future.at(-1), { past: [...state.past, moment()], future: state.future.slice(0, -1) });
}

const moment = () => ({ draft: state.draft, shown: state.shown, conflict: state.conflict });

function restore(then, history) {
  if (state.busy) cancelWork();
  update({ ...then, ...history, busy: false, status: "" });
  if (then.shown?.draft !== then.draft && !then.conflict) replan(null);
  else if (then.shown) complete(then.shown);
}

async function replan(cause) {
  const { draft, shown, file, conflict: older } = state;
  update({ busy: true });
  const body = { ...draft, plan: shown?.plan ?? null, opened: file?.name ?? null };
  // A trip that is just opened gets the very plan that the command would give.
  const isFinal = !shown;
  const answer = await work(cityPath("/plan"), { query: { first: !isFinal }, body }, showProgress);
  if (!answer) return null;
  if (answer.conflict) {
    // The change that first broke the plan is its cause, whichever key the planner tripped on.
    const unrelated = older && older.key === answer.conflict.key && cause?.key !== older.key;
    const conflict = { ...answer.conflict, cause: unrelated ? older.cause : cause };
    update({ conflict, busy: false, status: "" });
    return conflict;
  }
  const onlyDay = answer.days.some((day) => day.number === state.onlyDay) ? state.onlyDay : null;
  update({ shown: { ...answer, draft, isFinal }, conflict: null, onlyDay, busy: false, status: "" });
  complete(state.shown);
  return null;
}

/** Fetch what a plan is first shown without: its roads' shapes, and a thorough search's word. */
async function complete(shown) {
  await fetchLines(shown);
  if (shown.isFinal || state.shown !== shown || state.draft !== shown.draft) return;
  const answer = await work(cityPath("/plan"), { body: onScreen() }, () => {});
  if (!answer || state.shown !== shown) return;
  const final = answer.conflict ? shown : withChangesOf(shown, answer);
  update({ shown: { ...final, draft: shown.draft, isFinal: true } });
  fetchLines(state.shown);
}

/** The thorough plan knows only how it differs from the quick one, not what the edit changed. */
function withChangesOf(quick, answer) {
  const title = answer.changes_title;
  if (!quick.before[title]) return answer;
  const { [title]: later = [], ...others } = answer.before;
  return { ...answer, before: { [title]: [...quick.before[title], ...later], ...others } };
}

async function fetchLines(shown) {
  if (shown.map.complete) return;
  const map = await ask(cityPath("/lines"), { body: onScreen() });
  shown.map = { ...(map.conflict ? shown.map : map), complete: true };
  if (state.shown === shown) update({});
}
