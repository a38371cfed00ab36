// Saving the trip into the city's folder, and downloading the plan.

import { isConfirmed, onSubmit, openDialog, showRefusal } from "./dialogs.js";
import { $, $$, make } from "./dom.js";
import { read } from "./fields.js";
import { forget, openTrip, save, withPlan } from "./history.js";
import { ask } from "./server.js";
import { hasUnsavedWork } from "./shelf.js";
import { cityPath, state, subscribe, update } from "./store.js";

const saving = $("#save");
const downloading = $("#download");

function freeName() {
  const names = state.city.trips.map(({ name }) => name);
  return ["my-trip", ...names.map((_, at) => `my-trip-${at + 2}`)].find((name) => !names.includes(name));
}

$("#open-save").addEventListener("click", () => {
  $("input", saving).value = state.file?.name ?? freeName();
  openDialog(saving);
  $("input", saving).select();
});

onSubmit(saving, async (fields) => {
  const saved = await save(read(fields.name).replace(/\s+/g, "-"), () => saving.open);
  if (saved.refusal) return { ...saved.refusal, message: saved.refusal.message + (saved.refusal.key ? "" : " Nothing was saved.") };
  update({ notice: `Saved as ${saved.file}. The plan's page is in ${saved.results}.` });
});

$("#discard").addEventListener("click", async () => {
  if (!(await isConfirmed("Discard every change since the trip was saved? This cannot be undone.", "Discard"))) return;
  saving.close();
  forget();
  openTrip(state.city.name, state.file?.name ?? "");
});

$("#open-download").addEventListener("click", () => openDialog(downloading));

for (const button of $$(".offer", downloading)) {
  button.addEventListener("click", async () => {
    button.ariaBusy = "true";
    const { file, refusal } = await withPlan((body) => ask(cityPath(`/download/${button.value}`), { body }));
    button.ariaBusy = null;
    showRefusal(downloading, refusal);
    if (refusal) return;
    const href = URL.createObjectURL(file);
    make("a", { href, download: `${state.city.name}.${button.value}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  });
}

// A reload would lose nothing, but the browser does not say whether the tab is closing.
window.addEventListener("beforeunload", (event) => (state.isUnsaved || hasUnsavedWork()) && event.preventDefault());

subscribe(({ city, shown, keys, refusal, isUnsaved }) => {
  $("#open-download").disabled = $("#open-save").disabled = !city;
  $("#open-save").classList.toggle("unsaved", isUnsaved || Boolean(city?.is_new));
  $("[value=ics]", downloading).disabled = !keys.date;
  $("#discard").hidden = !isUnsaved;
  $("#left-unsaved").textContent = shown && refusal?.field ? `Your last change was not made, and will not be saved. ${refusal.message}` : "";
});
