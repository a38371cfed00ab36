// The passes that the traveller could buy. The plan says which of them pay.

import { onSubmit, openDialog } from "./dialogs.js";
import { $, $$, build, capitalised, checkbox, counted, fill, make, spaced } from "./dom.js";
import { read } from "./fields.js";
import { change } from "./history.js";
import { places, state, subscribe } from "./store.js";

const FIELDS = ["name", "price", "child_price", "days"];
const dialog = $("#pass");
const fields = $("form", dialog).elements;
let editing;

const passesOf = (keys) => (Array.isArray(keys.passes) ? keys.passes : []);
const without = (keys, name) => passesOf(keys).filter((pass) => pass.name !== name);

function open(pass = { covers: [] }) {
  editing = pass.name;
  for (const key of FIELDS) fields[key].value = pass[key] ?? "";
  const sights = places().filter((place) => place.kind === "sight");
  const categories = [...new Set(sights.map((place) => place.category).filter(Boolean))];
  const choices = new Map([
    ...(state.city.modes.includes("transit") ? [["transit", "Public transport"]] : []),
    ...categories.map((category) => [category, `Every ${spaced(category)}`]),
    ...sights.map((place) => [place.term, place.name]),
  ]);
  for (const term of pass.covers) if (!choices.has(term)) choices.set(term, capitalised(term));
  fill($("#covers"), [...choices].map(([value, title]) => checkbox(make("bdi", {}, title), { value, checked: pass.covers.includes(value) })));
  openDialog(dialog);
}

$("#open-pass").addEventListener("click", () => open());

onSubmit(dialog, async () => {
  const pass = Object.fromEntries(FIELDS.map((key) => [key, read(fields[key])]));
  pass.covers = $$("#covers :checked").map((box) => box.value);
  if (!pass.covers.length) return { field: "covers", message: "Tick what the pass covers." };
  if (without(state.keys, editing).some(({ name }) => name === pass.name)) return { field: "name", message: "Another pass has this name." };
  const replaced = editing;
  return change(null, (keys) => (keys.passes = [...without(keys, replaced), pass]), { isQuiet: true });
});

function passRow(pass, isBought) {
  const terms = [`${pass.price} ${state.city.currency}`, pass.days && counted(pass.days, "day"), isBought ? "worth buying" : "not worth buying for this plan"];
  const remove = () => change("passes", (keys) => (keys.passes = without(keys, pass.name)));
  return make("li", {},
    make("button.offer", { onclick: () => open(pass) }, make("bdi", {}, pass.name), make("small", {}, terms.filter(Boolean).join(" · "))),
    make("button.link", { onclick: remove, ariaLabel: `Remove ${pass.name}` }, "Remove"),
  );
}

subscribe(({ shown, keys }) => {
  const passes = passesOf(shown?.keys ?? keys);
  const bought = shown?.plan.passes.map(({ name }) => name) ?? [];
  build($("#passes"), [passes, bought], () => passes.map((pass) => passRow(pass, bought.includes(pass.name))));
});
