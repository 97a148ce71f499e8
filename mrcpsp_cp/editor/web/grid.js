// The grid's columns, and typing into its cells.

/** @import { Axis, Column, Row } from "gantt/types.js" */
/** @import { Gantt } from "gantt/gantt.js" */
/** @import { Session } from "./session.js" */
/** @import { Step } from "./types.js" */
import { commonColumns } from "gantt/columns.js";
import { closest, html } from "gantt/dom.js";
import { typed } from "gantt/times.js";

const LEAST_WIDTH = 150; // of the box to type in
const WIDE_SCREEN = 1700;
const OF_GROUPS = ["id", "name", "predecessors"];

/** @param {() => Axis} axis @returns {Column[]} */
export function editorColumns(axis) {
  const { id, name, start, finish } = commonColumns(axis);
  /** @param {string} field @param {string} title @param {number} width @returns {Column} */
  const own = (field, title, width) => ({
    field,
    title,
    width,
    text: (row) => row.cells?.[field] ?? "",
  });
  return [
    id,
    { ...name, width: innerWidth < WIDE_SCREEN ? 220 : 290 },
    own("duration", "Duration", 74),
    start,
    finish,
    own("predecessors", "Follows", 92),
    own("needs", "Needs", 180),
    own("progress", "Done", 58),
  ];
}

export class Grid {
  /** @type {HTMLInputElement | null} */ #input = null;

  /** @param {Session} session @param {Gantt} gantt */
  constructor(session, gantt) {
    this.session = session;
    this.gantt = gantt;
    gantt.body.addEventListener("dblclick", (event) => {
      if (closest(event, ".cell") && !closest(event, ".fold")) this.edit();
    });
    gantt.body.addEventListener("keydown", (event) => {
      if (event.target !== gantt.body || event.defaultPrevented) return;
      const isShortcut =
        (event.ctrlKey || event.metaKey || event.altKey) && !event.getModifierState("AltGraph");
      const isLetter = event.key.length === 1;
      if (isShortcut || !(isLetter || ["Enter", "F2", "Backspace"].includes(event.key))) return;
      event.preventDefault();
      this.edit(isLetter ? event.key : event.key === "Backspace" ? "" : undefined);
    });
  }

  /** Opens the active cell. @param {string} [first] What is typed in place of its text. */
  edit(first) {
    const { gantt } = this;
    const row = gantt.outline.byKey.get(gantt.selected ?? NaN);
    const field = gantt.field;
    if (!row?.cells || this.#input || (row.isGroup && !OF_GROUPS.includes(field))) return;
    gantt.goTo(row.key);
    const old = this.#text(row, field);
    const seen = this.session.screen.revision;
    const title = gantt.columns.find((column) => column.field === field)?.title;

    /** @param {boolean} isKept */
    const close = (isKept) => {
      if (this.#input !== input) return;
      this.#input = null;
      if (document.activeElement === input) gantt.body.focus();
      input.remove();
      if (isKept && input.value !== old) this.#send(row, field, input.value, seen);
    };
    const input = html("input", {
      class: "cell-editor",
      "aria-label": title,
      spellcheck: "false",
      blur: () => setTimeout(close, 0, true),
      keydown: (/** @type {KeyboardEvent} */ event) => this.#key(event, close),
    });
    input.value = first ?? old;
    this.#input = input;
    this.#place(input, row.key, field);
    input.focus({ preventScroll: true });
    if (first === undefined) input.select();
  }

  /** @param {KeyboardEvent} event @param {(isKept: boolean) => void} close */
  #key(event, close) {
    const arrow = {
      Tab: event.shiftKey ? "ArrowLeft" : "ArrowRight",
      ArrowUp: "ArrowUp",
      ArrowDown: "ArrowDown",
    }[event.key];
    if (event.isComposing || !(arrow || event.key === "Enter" || event.key === "Escape")) return;
    event.preventDefault();
    event.stopPropagation();
    close(event.key !== "Escape");
    if (arrow)
      this.gantt.body.dispatchEvent(new KeyboardEvent("keydown", { key: arrow, cancelable: true }));
  }

  /** @param {HTMLInputElement} input @param {number} key @param {string} field */
  #place(input, key, field) {
    const origin = this.gantt.content.getBoundingClientRect();
    const box = (this.gantt.rows.cell(key, field) ?? this.gantt.content).getBoundingClientRect();
    const isList = field === "needs" || field === "predecessors";
    input.style.left = `${box.left - origin.left}px`;
    input.style.top = `${box.top - origin.top}px`;
    input.style.width = `${Math.max(box.width, isList ? 2.4 * LEAST_WIDTH : LEAST_WIDTH)}px`;
    this.gantt.content.append(input);
  }

  /** Sends a cell's text. If it is refused, the cell opens again to be put right. @param {Row} row @param {string} field @param {string} text @param {number} seen */
  async #send(row, field, text, seen) {
    const { gantt } = this;
    const cell = gantt.rows.cell(row.key, field);
    if (cell?.lastChild instanceof Text) cell.lastChild.data = text;
    cell?.classList.add("pending");
    if (await this.session.take(stepFor(row.key, field, text), seen)) return;
    gantt.refresh();
    const isStillThere = gantt.selected === row.key && gantt.field === field;
    if (isStillThere && document.activeElement === gantt.body) this.edit(text);
  }

  /** @param {Row} row @param {string} field */
  #text(row, field) {
    const span = row.bar?.span;
    const axis = this.gantt.chart.axis;
    if (field === "id") return row.id;
    if (field === "name") return row.name || row.id;
    if (field === "start") return span ? typed(axis, span[0]) : "";
    if (field === "finish") return span ? typed(axis, span[1], true) : "";
    return row.cells?.[field] ?? "";
  }
}

/** @param {number} task @param {string} field @param {string} text @returns {Step} */
export function stepFor(task, field, text) {
  const isOfAMode = field === "duration" || field === "needs";
  return { kind: isOfAMode ? "set mode" : "set task", task, field, text };
}
