// Starts the page. Each module below draws its own part whenever the store changes, in this order.

import "./settings.js";
import "./meals.js";
import "./passes.js";
import "./days.js";
import "./place.js";
import "./notices.js";
import { offerTiles } from "./map.js";
import "./add.js";
import "./here.js";
import "./files.js";
import { openAsAddressed } from "./cities.js";
import { offerTariffs } from "./new-city.js";
import { $, $$ } from "./dom.js";
import { redo, undo } from "./history.js";
import { insist, watchServer } from "./server.js";
import { subscribe, update } from "./store.js";

for (const button of $$("#panels button")) {
  button.addEventListener("click", () => {
    document.body.dataset.panel = button.dataset.panel;
    for (const other of $$("#panels button")) other.ariaPressed = String(other === button);
    update({});
  });
}

$("#undo").addEventListener("click", undo);
$("#redo").addEventListener("click", redo);
document.addEventListener("keydown", (event) => {
  const key = (event.ctrlKey || event.metaKey) && !$("dialog:modal") && event.key.toLowerCase();
  if (key !== "z" && key !== "y") return;
  event.preventDefault();
  const wasTyping = event.target.dataset.typing;
  delete event.target.dataset.typing;
  if (wasTyping) update({});
  else if (key === "y" || event.shiftKey) redo();
  else undo();
});

subscribe(({ canUndo, canRedo, refusal }) => {
  // Never `disabled`, which would swallow the click that ends the typing of a first change.
  $("#undo").ariaDisabled = String(!canUndo && !refusal?.field);
  $("#redo").ariaDisabled = String(!canRedo);
});

const start = await insist("start");
update({ cities: start.cities ?? [], refusal: start.refusal ?? null });
if (!start.refusal) {
  offerTiles(start.tiles);
  offerTariffs(start.tariffs);
  openAsAddressed();
}
watchServer();
