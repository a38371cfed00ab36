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

/** What could be done about it, as buttons. */
function waysOut({ key, field, edit, may_borrow_dates: mayBorrow }) {
  const borrow = (keys) => {
    edit?.(keys);
    keys.same_weekday = true;
  };
  const mayDrop = !state.shown && key !== "days" && Object.hasOwn(state.keys, key);
  return [
    mayBorrow && make("button.small", { onclick: () => change(field, borrow) }, "Use the same weekday's timetable"),
    mayDrop && make("button.small", { onclick: () => change(null, (keys) => delete keys[key]) }, "Plan without this setting"),
  ];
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
  $("#offline").hidden = !isOffline;
  const status = isOffline || refusal?.edit ? "" : progress || notice;
  if ($("#status").textContent !== status) $("#status").textContent = status;
  drawRefusal(refusal);
});
