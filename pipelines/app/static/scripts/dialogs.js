// The dialogs' forms, and a question that is answered with yes or no.

import { $, $$ } from "./dom.js";
import { fieldNamed, mark, refusalFor } from "./fields.js";
import { update } from "./store.js";

document.addEventListener("close", () => update({}), true);

for (const button of $$("[data-close]")) {
  button.addEventListener("click", () => button.closest("dialog").close());
}

/** By its field if the dialog shows one, and else above the buttons. */
export function showRefusal(dialog, refusal) {
  const field = [refusal?.field, refusal?.key].map((name) => fieldNamed(name, dialog)).find((found) => found && !found.closest("[hidden]"));
  mark(dialog, refusal && (field ?? $(".last", dialog)), refusal?.message);
}

export function openDialog(dialog) {
  showRefusal(dialog, null);
  dialog.showModal();
  update({});
}

/** Run a dialog's form. `submit` answers with a refusal to show, false to stay, or nothing to close. */
export function onSubmit(dialog, submit) {
  const form = $("form", dialog);
  form.noValidate = true;
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (form.ariaBusy) return;
    form.ariaBusy = "true";
    showRefusal(dialog, null);
    const refusal = await (async () => submit(form.elements))().catch(refusalFor).finally(() => (form.ariaBusy = null));
    if (refusal) showRefusal(dialog, refusal);
    else if (refusal !== false) dialog.close();
  });
}

export function isConfirmed(question, yes) {
  const dialog = $("#question");
  $("p", dialog).textContent = question;
  $(".primary", dialog).textContent = yes;
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve(dialog.returnValue === "yes"), { once: true }));
}

$("#question .primary").addEventListener("click", () => $("#question").close("yes"));
