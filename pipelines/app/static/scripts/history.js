// The trip's one owner. The trip is a row of steps, each with its keys and their plan.
//
// Whatever touches it waits for its turn, so each action finds the one before it complete.
// A change that has no plan is refused, and is no step.

import { ask, insist, Lane, newToken, progressText } from "./server.js";
import { clearShelf, shelve, takeDown, unsavedTripOf } from "./shelf.js";
import { cityPath, onScreen, state, update } from "./store.js";

const MOST_STEPS = 200;
const OTHER_PLANS = 3;
// Leaving a field for a button is one gesture, and the button must not hide the field's refusal.
const ONE_GESTURE_MS = 500;
// With these, "none" differs from "not said".
const MAY_BE_EMPTY = ["eaten"];

const lane = new Lane();
let steps = [];
let at = 0;
// The step that is in the file or, for a new trip, that there is no need to save.
let savedId = null;
// The step that a change has just made. Only its plan may yet give way to a better one.
let newest = null;
// The step for which other plans have been asked.
let othersFor = null;
let queue = Promise.resolve();
const waiting = [];

const present = () => steps[at];
const showProgress = (progress) => update({ progress: progressText(progress) });

function edited(keys, edit) {
  const copy = structuredClone(keys);
  edit(copy);
  for (const [key, value] of Object.entries(copy)) {
    const isEmpty = typeof value === "object" && !Object.keys(value ?? {}).length && !MAY_BE_EMPTY.includes(key);
    if (value === undefined || value === "" || isEmpty) delete copy[key];
  }
  return copy;
}

const isSame = (one, other) => JSON.stringify(one) === JSON.stringify(other);

function publish(changes = {}) {
  const step = present();
  const keys = waiting.reduce((sofar, { edit }) => (edit ? edited(sofar, edit) : sofar), step?.keys ?? {});
  const isUnsaved = Boolean(step) && (step.id !== savedId || !isSame(keys, step.keys));
  const history = { canUndo: at > 0 || waiting.some(({ edit }) => edit), canRedo: at < steps.length - 1 };
  update({ keys, isUnsaved, ...history, isBusy: waiting.length > 0, progress: "", ...changes });
  const work = { steps, at, savedId, keys, isUnsaved, file: state.file };
  if (step && !shelve(state.city.name, state.file?.name ?? "", work) && isUnsaved) {
    update({ notice: "This browser cannot keep your changes over a reload. Save them first." });
  }
}

function inTurn(action, edit) {
  if (state.isSearching) lane.cancel();
  waiting.push({ edit });
  publish({ isSearching: false });
  const done = queue.then(action).finally(() => {
    waiting.shift();
    const wantsMore = state.shown && (!present().isFinal || othersFor === present().id);
    publish({ isSearching: !waiting.length && wantsMore && (othersFor === present().id ? "others" : "better") });
    if (!waiting.length && state.shown) complete();
  });
  queue = done.catch(reportError);
  return done;
}

function request(route, { keys, plan, version }, before, search) {
  const body = { keys, plan, version, before, opened: state.file?.name ?? null };
  return lane.work(cityPath(route), { query: search && { search }, body }, waiting.length ? showProgress : null);
}

/** Make the server's answer the present step's. */
function take({ plan = null, version = null, screen }, isFinal) {
  const step = (steps[at] = { ...present(), plan, version, isFinal });
  const onlyDay = screen?.days.some((day) => day.number === state.onlyDay) ? state.onlyDay : null;
  update({ shown: screen ? { ...screen, ...step } : null, onlyDay });
}

/** Put the present step on screen. It is planned only if it has no plan for the city as it is. */
async function display(search = "kept") {
  const [step, before] = [present(), state.shown?.plan];
  const stored = step.plan && (await request("/show", step, before));
  const isGood = stored && !stored.refusal;
  const answer = isGood ? stored : await request("/plan", step, step.plan ?? before, search);
  take(answer, isGood ? step.isFinal : true);
  update({ refusal: answer.refusal ?? null });
}

/** Fetch what a plan is first shown without: its roads' shapes, and a thorough search's word. */
async function complete() {
  const { shown } = state;
  await fetchLines(shown);
  if (!state.isSearching || state.shown !== shown) return;
  const isNewest = newest?.id === shown.id;
  const wantsOthers = state.isSearching === "others";
  const keys = wantsOthers ? { ...shown.keys, alternatives: OTHER_PLANS } : shown.keys;
  const answer = await request("/plan", { ...shown, keys }, isNewest ? newest.before : null, isNewest ? "better" : "kept");
  if (answer.isLate || waiting.length) return;
  othersFor = null;
  if (wantsOthers && !answer.plan?.alternatives.length) update({ notice: "No other good plan was found." });
  if (!answer.refusal) take({ ...answer, screen: { ...answer.screen, news: answer.screen.news ?? shown.news } }, true);
  publish({ isSearching: false });
  fetchLines(state.shown);
}

async function fetchLines(shown) {
  if (shown.map.complete) return;
  const map = await ask(cityPath("/lines"), { body: onScreen() });
  shown.map = { ...(map.refusal ? shown.map : map), complete: true };
  if (state.shown === shown) update({});
}

/** Open a city at the trip of this name, or else at its unsaved or its first one. "" is a new trip. */
export function openTrip(name, trip) {
  update({ opening: state.opening + 1, selected: null });
  return inTurn(async () => {
    [steps, at, newest] = [[], 0, null];
    publish({ city: null, file: null, shown: null, refusal: null, notice: "", onlyDay: null });
    const facts = await lane.work(`cities/${encodeURIComponent(name)}`, {}, showProgress);
    update({ opening: state.opening - 1, refusal: facts.refusal ?? null });
    if (facts.refusal) return;
    const city = { ...state.cities.find((each) => each.name === name), ...facts };
    const wanted = trip ?? unsavedTripOf(name);
    const stored = wanted === "" ? null : city.trips.find((each) => each.name === wanted) ?? city.trips.find((each) => !each.fault);
    const file = stored && !stored.fault ? { name: stored.name, version: stored.version } : null;
    // Unsaved work is taken up even if its file has since been changed, broken or removed.
    const [own, usual] = [takeDown(name, wanted), takeDown(name, file?.name ?? "")];
    const work = own?.isUnsaved ? own : usual && (usual.isUnsaved || isSame(usual.file, file)) ? usual : null;
    if (work) ({ steps, at, savedId } = work);
    else steps = [{ id: (savedId = newToken()), keys: stored?.keys ?? city.new_trip }];
    if (work?.file && !city.trips.some((each) => each.name === work.file.name)) city.trips.push(work.file);
    // A reload may have come while a change was being planned.
    const resume = work && !isSame(work.keys, present().keys) && ((keys) => replaceAll(keys, work.keys));
    waiting[0].edit = resume;
    publish({ city, file: work ? work.file : file });
    await display(work ? "kept" : "saved");
    if (stored?.fault && !own?.isUnsaved) refuse({ message: stored.fault });
    if (resume) await makeStep(null, resume);
  });
}

function replaceAll(keys, others) {
  for (const key of Object.keys(keys)) delete keys[key];
  Object.assign(keys, others);
}

export const refuse = (refusal) => update({ refusal: { ...refusal, since: Date.now() } });

/**
 * The one way to change the trip. `edit` works on a copy of its keys, and may be run more than
 * once. A refusal is shown by the `field` of that name, and is also the answer.
 * The new plan keeps close to the present one, or to the one `from`; null plans afresh.
 */
export function change(field, edit, options = {}) {
  // The fields still show the trip that is being left.
  if (state.opening) return Promise.resolve(null);
  const older = state.refusal;
  const isOutdated = older && (older.field === field || !(Date.now() - older.since < ONE_GESTURE_MS));
  const forgetOlder = () => isOutdated && state.shown && state.refusal === older && update({ refusal: null });
  if (options.from === undefined && isSame(edited(state.keys, edit), state.keys)) {
    forgetOlder();
    return Promise.resolve(null);
  }
  return inTurn(async () => {
    const refusal = await makeStep(field, edit, options);
    if (!refusal) forgetOlder();
    return refusal;
  }, edit);
}

async function makeStep(field, edit, { from, isQuiet = false } = {}) {
  const step = present();
  if (!step) return null;
  const keys = edited(step.keys, edit);
  const plan = from === undefined ? step.plan : from;
  const answer = await request("/plan", { keys, plan }, step.plan, plan ? "quick" : "kept");
  waiting[0].edit = null;
  // A trip that came without a plan may need several changes to get one.
  if (answer.refusal && step.plan) {
    const refusal = { ...answer.refusal, field, edit };
    if (!isQuiet) refuse(refusal);
    return refusal;
  }
  steps = [...steps.slice(0, at + 1), { id: newToken(), keys }].slice(-MOST_STEPS);
  at = steps.length - 1;
  newest = from ? null : { id: present().id, before: step.plan };
  take(answer, !plan);
  if (!step.plan) update({ refusal: answer.refusal ?? null });
  return null;
}

function move(by) {
  return inTurn(async () => {
    // To the user, a change that was refused is the last one.
    if (by < 0 && state.refusal?.field && state.shown) return update({ refusal: null });
    if (!steps[at + by]) return;
    [at, newest] = [at + by, null];
    publish();
    await display();
  });
}

/** They are shown with the present plan, and are no change to the trip. */
export const findOtherPlans = () => inTurn(() => ([newest, othersFor] = [null, present()?.id]));

export const undo = () => move(-1);
export const redo = () => move(1);

/** Send the plan on screen somewhere, once every change is in it. From then on it stays. */
export function withPlan(use) {
  return inTurn(async () => {
    newest = null;
    if (!state.shown) return { refusal: { message: "The trip has no plan yet." } };
    const answer = await use(onScreen());
    if (answer.refusal?.is_stale) await display();
    return answer;
  });
}

export function save(name, isWanted) {
  return withPlan(async (draft) => {
    if (!isWanted()) return { refusal: { message: "This was cancelled." } };
    const { city, file } = state;
    const saved = await ask(cityPath("/save"), { body: { ...draft, name, trip_version: file?.version ?? null } });
    if (saved.refusal) return saved;
    clearShelf(city.name, file?.name ?? "");
    savedId = present().id;
    const trips = city.trips.some((trip) => trip.name === name) ? city.trips : [...city.trips, { name }];
    const { cities = state.cities } = await insist("start");
    update({ cities, city: { ...city, trips, is_new: false }, file: { name, version: saved.version } });
    return saved;
  });
}

/** Forget every step of this trip or, with `wholeCity`, of all the city's trips. */
export function forget(wholeCity = false) {
  return inTurn(() => {
    clearShelf(state.city.name, wholeCity ? undefined : state.file?.name ?? "");
    [steps, at] = [[], 0];
    update({ shown: null });
  });
}
