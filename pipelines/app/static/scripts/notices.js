// Saying what happened: a refusal by its field or else over the map, progress, and the latest news.

import { $, counted, fill, make } from "./dom.js";
import { fieldNamed, mark } from "./fields.js";
import { change } from "./history.js";
import { state, subscribe, update } from "./store.js";

const NOTICE_MS = 7000;
const main = $("main");
const trouble = $("#trouble");
let drawn = {};
let fading;

const without = (mode) => (keys) =>
  (keys.modes = (keys.modes ?? state.city.modes.filter((usual) => usual !== "bicycle")).filter((other) => other !== mode));
const WAYS_OUT = {
  same_weekday: ["Use the same weekday's timetable", (keys) => (keys.same_weekday = true)],
  transit: ["Do without public transport", without("transit")],
  taxi: ["Do without taxis", without("taxi")],
};

/** Only the place that the message quotes, if it quotes one. */
function dropping(key, message) {
  const value = state.keys[key];
  const nameOf = (item) => item?.name ?? item;
  const names = typeof value === "object" && !Array.isArray(value) ? Object.keys(value) : [value].flat().map(nameOf);
  const name = names.find((each) => message.includes(`'${each}'`) || message.includes(`"${each}"`));
  const drop = (keys) => {
    if (name === undefined || typeof value !== "object") delete keys[key];
    else if (Array.isArray(value)) keys[key] = keys[key]?.filter((item) => nameOf(item) !== name);
    else delete keys[key]?.[name];
  };
  return [name === undefined ? "Plan without this setting" : `Plan without ${name}`, drop];
}

/** Buttons that make the refused change again, with something else changed too. */
function waysOut({ message, key, field, edit, ways_out: names = [] }) {
  const offers = names.map((name) => WAYS_OUT[name]);
  if (!state.shown && key !== "days" && Object.hasOwn(state.keys, key)) offers.push(dropping(key, message));
  return offers.map(([title, also]) => make("button.small", { onclick: () => change(field, (keys) => (edit?.(keys), also(keys))) }, title));
}

function drawRefusal(refusal) {
  const field = fieldNamed(refusal?.field ?? (state.shown ? null : refusal?.key), main);
  const isInSight = Boolean(field?.closest("#settings, #place")?.checkVisibility());
  const now = { refusal, field, isInSight };
  if (Object.keys(now).every((part) => now[part] === drawn[part])) return;
  Object.assign(drawn, now);
  const content = () => [
    make("p", {}, refusal.message, refusal.edit && state.shown && " The trip stays as it was."),
    waysOut(refusal),
  ];
  mark(main, isInSight && field, refusal && content());
  trouble.hidden = !refusal || isInSight;
  const close = state.shown && make("button.small", { onclick: () => update({ refusal: null }) }, "OK");
  fill(trouble, !trouble.hidden && [content(), close]);
}

function inBrief([first, ...others]) {
  return others.length ? `${first} And ${counted(others.length, "more change")}.` : first;
}

subscribe(({ refusal, shown, notice, progress, isOffline }) => {
  const news = shown?.news && `${shown.id} ${shown.news}`;
  if (news !== drawn.news) {
    drawn.news = news;
    if (news) state.notice = notice = inBrief(shown.news);
  }
  if (notice !== drawn.notice) {
    drawn.notice = notice;
    clearTimeout(fading);
    if (notice) fading = setTimeout(() => update({ notice: "" }), NOTICE_MS);
  }
  const [offline, onTop] = [$("#offline"), $("dialog:modal") ?? $("#notices")];
  offline.hidden = !isOffline;
  if (offline.parentElement !== onTop) onTop.prepend(offline);
  const status = isOffline || refusal?.edit ? "" : progress || notice;
  if ($("#status").textContent !== status) $("#status").textContent = status;
  drawRefusal(refusal);
});
