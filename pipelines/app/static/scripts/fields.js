// Fields: when the user has decided, what the text means, and where a refusal stands.

import { $, $$, make } from "./dom.js";
import { refuse } from "./history.js";
import { state } from "./store.js";

class Unreadable extends Error {
  constructor(message, input) {
    super(message);
    this.refusal = { message, field: input.closest("[data-field]")?.dataset.field };
  }
}

const isTyped = (input) => input.matches?.("select, input:not([type=checkbox], [type=radio], [type=file])");

function decide(input) {
  delete input.dataset.typing;
  input.dispatchEvent(new Event("decide"));
}

// A browser reports a change after each digit of a time. What is typed counts only once it is left.
document.addEventListener("keydown", ({ target, key, ctrlKey, metaKey, altKey }) => {
  if (!isTyped(target) || ctrlKey || metaKey || altKey) return;
  if (key === "Enter" && target.dataset.typing) decide(target);
  else if (/^(\S|Arrow(Up|Down)|Backspace|Delete)$/.test(key)) target.dataset.typing = "yes";
});
document.addEventListener("input", ({ target }) => target.type === "text" && (target.dataset.typing = "yes"));
document.addEventListener("focusout", ({ target }) => target.dataset?.typing && document.activeElement !== target && decide(target));
document.addEventListener("change", ({ target }) => target.type !== "text" && !target.dataset.typing && decide(target));

function numberFrom(text, input) {
  if (/\d,\d{3}\b/.test(text)) throw new Unreadable("Write it with no mark between the thousands.", input);
  if (!/^-?(\d+[.,]?\d*|[.,]\d+)$/.test(text)) throw new Unreadable(`“${text}” is not a number.`, input);
  return Number(text.replace(",", "."));
}

/** A field's value. An empty one is undefined. */
export function read(input) {
  if (input.type === "checkbox") return input.checked;
  if (input.validity.badInput) throw new Unreadable(`This is not a whole ${input.type}.`, input);
  const text = input.value.trim();
  if (!text && input.required) throw new Unreadable("This is needed.", input);
  if (!text) return undefined;
  if ("numbers" in input.dataset) return text.split(/[\s,;]+|and/).filter(Boolean).map((part) => numberFrom(part, input));
  return input.inputMode ? numberFrom(text, input) : text;
}

export function refusalFor(error) {
  if (error instanceof Unreadable) return error.refusal;
  throw error;
}

/** Call `use(value, name of the field)` whenever the user has decided. Returns the input. */
export function bind(input, use) {
  input.addEventListener("decide", () => {
    try {
      use(read(input), input.closest("[data-field]")?.dataset.field);
    } catch (error) {
      refuse(refusalFor(error));
    }
  });
  return input;
}

/** Give a field its value, unless it holds what someone is typing, or typed and was refused. */
export function put(input, value) {
  const isRefused = input.tagName === "INPUT" && state.refusal?.field && input.closest("[data-field]")?.dataset.field === state.refusal.field;
  if (input.type === "checkbox") input.checked = Boolean(value);
  else if (!input.dataset.typing && !isRefused && (input.value !== String(value ?? "") || input.validity.badInput)) input.value = value ?? "";
}

export const fieldNamed = (name, within) => (name ? $(`[data-field="${CSS.escape(name)}"]`, within) : null);

/** Show a note below a field's row, or with no field take it away. */
export function mark(within, field, ...content) {
  for (const old of $$(".refusal", within)) old.remove();
  for (const input of $$("[aria-invalid]", within)) {
    input.removeAttribute("aria-invalid");
    input.removeAttribute("aria-describedby");
  }
  if (!field) return null;
  field.closest("details")?.setAttribute("open", "");
  let last = field;
  while (field.offsetParent && last.nextElementSibling?.offsetTop === field.offsetTop) last = last.nextElementSibling;
  const note = make("div.refusal", { id: `refusal-in-${within.id}`, role: "alert" }, content);
  last.after(note);
  for (const input of $$("input, select", field)) {
    input.setAttribute("aria-invalid", "true");
    input.setAttribute("aria-describedby", note.id);
  }
  note.scrollIntoView({ block: "nearest" });
  return note;
}
