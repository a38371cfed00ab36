// What the page shows. The views redraw from it, and only history.js changes the trip in it.

const listeners = [];

export const state = {
  cities: [],
  city: null,
  // The trip's file, with its `name` and `version`, or null until it is saved.
  file: null,
  // The trip's keys, with any changes that are still being planned.
  keys: {},
  // The present step's `keys`, `plan` and `version`, and all that the server says of them.
  shown: null,
  // Why the last change was not made: a `message`, and the name of the `field` that it came from.
  refusal: null,
  canUndo: false,
  canRedo: false,
  isUnsaved: false,
  isBusy: false,
  // What is being looked for in the background: a "better" plan, or "others".
  isSearching: false,
  // How many trips have been asked for and are not yet open.
  opening: 0,
  isOffline: false,
  progress: "",
  notice: "",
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

export function dayCount() {
  const { days } = state.keys;
  return Number.isInteger(days) && days >= 1 && days <= 100 ? days : state.shown?.days.length ?? 1;
}

/** The plan on screen and what it answers, as the server takes them. */
export function onScreen() {
  const { keys, plan, version } = state.shown;
  return { keys, plan, version, opened: state.file?.name ?? null };
}
