// Making elements. Text only ever becomes text nodes, so no name can turn into markup.

export const $ = (selector, within = document) => within.querySelector(selector);
export const $$ = (selector, within = document) => [...within.querySelectorAll(selector)];

const present = (children) => children.flat(Infinity).filter((child) => child || child === 0);

/** `make("button.primary", {onclick, "aria-label": "Go"}, "Go")`. False children are left out. */
export function make(kind, properties = {}, ...children) {
  const [tag, ...classes] = kind.split(".");
  const element = document.createElement(tag);
  if (tag === "button") element.type = "button";
  element.classList.add(...classes.filter(Boolean));
  element.append(...present(children));
  for (const [name, value] of Object.entries(properties)) {
    if (value === undefined || value === null) continue;
    if (name.startsWith("--")) element.style.setProperty(name, value);
    else if (name.includes("-") || name === "role") element.setAttribute(name, value);
    else element[name] = value;
  }
  return element;
}

/** Replace an element's content. The focus returns to whatever has the same `data-focus`. */
export function fill(element, ...children) {
  const focus = element.contains(document.activeElement) && document.activeElement.dataset.focus;
  element.replaceChildren(...present(children));
  if (focus) focusOn(focus, element);
}

export function focusOn(name, within = document) {
  const element = $(`[data-focus="${CSS.escape(name)}"]`, within);
  element?.focus();
  return element;
}

/** Like `fill`, but only when `shape` is new, so that a field is not replaced under the cursor. */
export function build(element, shape, children) {
  const signature = JSON.stringify(shape);
  if (element.builtFor !== signature) fill(element, children());
  element.builtFor = signature;
}

export const option = (value, text) => make("option", { value }, text);

export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

export const dayNumbers = (count) => Array.from({ length: count }, (_, at) => at + 1);

export const spaced = (word) => word.replaceAll("_", " ");

export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

export const minutesOf = (time) => time.split(":").reduce((hours, minutes) => hours * 60 + Number(minutes), 0);

export const timeOf = (minutes) => new Date(minutes * 60_000).toISOString().slice(11, 16);

export const checkbox = (label, properties = {}) =>
  make("label.check", {}, make("input", { type: "checkbox", ...properties }), label);
