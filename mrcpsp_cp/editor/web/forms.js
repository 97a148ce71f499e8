// Fields that send an edit when they change, in panels that are drawn again while the user types.

/** @import { Attributes, Child } from "gantt/dom.js" */
/** @import { Session } from "./session.js" */
/** @import { Step } from "./types.js" */
import { button, div, html, refill } from "gantt/dom.js";
import { icon } from "./icons.js";

/** The redraws that wait for the pointer to be let go. @type {Map<Element, () => void> | null} */
let heldBack = null;
let isRedrawing = false;

addEventListener("pointerdown", () => (heldBack ??= new Map()), true);
for (const name of ["pointerup", "pointercancel", "change", "keydown"]) {
  addEventListener(name, () => setTimeout(release), true);
}

function release() {
  const waiting = heldBack ?? [];
  heldBack = null;
  for (const [, draw] of waiting) draw();
}

/**
 * Refills an element, keeping the focus and what is being typed. Under a click, it waits.
 * @param {HTMLElement} element
 * @param {() => Child[]} children
 */
export function redraw(element, children) {
  if (heldBack && element.matches(":hover")) {
    heldBack.set(element, () => redraw(element, children));
    return;
  }
  const active = element.contains(document.activeElement) ? document.activeElement : null;
  isRedrawing = true;
  refill(element, ...children());
  isRedrawing = false;
  if (!(active instanceof HTMLElement)) return;
  const controls = element.querySelectorAll("input, select, button, summary");
  const twin = [...controls].find((control) => nameOf(control) === nameOf(active));
  if (twin instanceof HTMLElement) twin.focus({ preventScroll: true });
  if (twin instanceof HTMLInputElement && active instanceof HTMLInputElement) carryOn(active, twin);
}

/** @param {Element} control */
function nameOf(control) {
  return control.getAttribute("name") ?? control.ariaLabel ?? control.textContent;
}

/** @param {HTMLInputElement} old @param {HTMLInputElement} twin */
function carryOn(old, twin) {
  if (old.type !== "text") return;
  if (old.dataset.seen) {
    twin.value = old.value;
    twin.dataset.seen = old.dataset.seen;
  }
  twin.setSelectionRange(old.selectionStart, old.selectionEnd);
}

/**
 * A text field that sends a step on Enter or when it is left. Escape puts the old text back.
 * @param {Session} session
 * @param {string} name It tells this field from all others, and stays the same.
 * @param {string} value
 * @param {(text: string) => Step} step
 * @param {Attributes} attributes
 */
export function field(session, name, value, step, attributes = {}) {
  const send = async () => {
    const seen = input.dataset.seen;
    if (isRedrawing || !seen) return;
    delete input.dataset.seen;
    if (input.value === value) return;
    input.ariaInvalid = String(!(await session.take(step(input.value), Number(seen))));
  };
  /** @type {HTMLInputElement} */
  const input = html("input", {
    type: "text",
    name,
    value,
    autocomplete: "off",
    spellcheck: "false",
    input: () => (input.dataset.seen ??= String(session.screen.revision)),
    blur: send,
    keydown: (/** @type {KeyboardEvent} */ event) => {
      if (event.key === "Enter") send();
      if (event.key !== "Escape") return;
      input.value = value;
      input.ariaInvalid = "false";
    },
    ...attributes,
  });
  return input;
}

/**
 * @param {string} name
 * @param {[string, string][]} options Each value, and its words.
 * @param {string} value
 * @param {(value: string) => unknown} change
 */
export function choice(name, options, value, change) {
  const items = options.map(([each, words]) => html("option", { value: each }, words));
  /** @type {HTMLSelectElement} */
  const select = html(
    "select",
    { name, "aria-label": name, change: () => change(select.value) },
    ...items,
  );
  select.value = value;
  return select;
}

/** @param {string} words @param {Child[]} controls */
export function labelled(words, ...controls) {
  return html("label", { class: "labelled" }, html("span", {}, words), ...controls);
}

/** @param {string} title @param {Child[]} children */
export function section(title, ...children) {
  return html("section", {}, html("h2", {}, title), ...children);
}

/** @param {Child[]} children */
export const hint = (...children) => html("p", { class: "hint" }, ...children);

/** @param {Child[]} children */
export const line = (...children) => div("line", ...children);

/** @param {string} label @param {() => unknown} click */
export function remover(label, click) {
  return button(icon("close"), click, { class: "quiet", "aria-label": label, title: label });
}

/** @param {string[]} texts @param {string} [kind] */
export function list(texts, kind = "") {
  return (
    texts.length > 0 && html("ul", { class: kind }, ...texts.map((text) => html("li", {}, text)))
  );
}

/** @param {Child[]} titles @param {Child[][]} rows */
export function table(titles, rows) {
  /** @param {"th" | "td"} tag @param {Child[]} cells */
  const row = (tag, cells) => html("tr", {}, ...cells.map((cell) => html(tag, {}, cell)));
  return html(
    "table",
    {},
    html("thead", {}, row("th", titles)),
    html("tbody", {}, ...rows.map((cells) => row("td", cells))),
  );
}
