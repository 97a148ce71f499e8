// Dragging a bar to pin it, its end to resize it, and from one bar to another to link them.
// The page only says where it was let go. The server works out what that means.

/** @import { Row, Span } from "gantt/types.js" */
/** @import { Gantt } from "gantt/gantt.js" */
/** @import { Session } from "./session.js" */
/** @import { Step } from "./types.js" */
import { pixels } from "gantt/bars.js";
import { closest, div, followPointer, placed, svg } from "gantt/dom.js";
import { titleOf } from "gantt/outline.js";
import { DAY, HOUR, inFull, typed } from "gantt/times.js";
import { stepFor } from "./grid.js";

const SLIGHT = 4; // pixels; less is a click
const PIXELS_FOR_HOURS = 170; // in a day
const PIXELS_FOR_A_PERIOD = 8;

/** @typedef {{step: Step, words: string, span?: Span, target?: HTMLElement}} Proposal */

/** @param {Session} session @param {Gantt} gantt */
export function enableDragging(session, gantt) {
  gantt.body.addEventListener("pointerdown", (event) => {
    const row = gantt.outline.byKey.get(Number(closest(event, ".row")?.dataset.key));
    if (!event.button && row?.cells && closest(event, ".bar")) new Drag(session, gantt, row, event);
  });
}

class Drag {
  /** @type {Proposal | null} */ #proposal = null;
  #hasBegun = false;
  #ghost = div("ghost");
  #tip = div("drag-tip");
  #line = svg("path");
  #overlay = svg("svg", { class: "drag-line" }, this.#line);

  /** @param {Session} session @param {Gantt} gantt @param {Row} row @param {PointerEvent} down */
  constructor(session, gantt, row, down) {
    this.gantt = gantt;
    this.row = row;
    this.down = down;
    this.handle = closest(down, ".handle");
    this.isResizing = Boolean(closest(down, ".grip"));
    const seen = session.screen.revision;
    followPointer(
      (event) => this.#follow(event),
      async (event) => {
        this.#tip.remove();
        this.#overlay.remove();
        this.#proposal?.target?.classList.remove("link-target");
        gantt.element.classList.remove("linking");
        if (event && this.#proposal) await session.take(this.#proposal.step, seen);
        this.#ghost.remove();
      },
    );
  }

  /** @param {PointerEvent} event */
  #follow(event) {
    const { down, gantt } = this;
    this.#hasBegun ||=
      Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) > SLIGHT;
    if (!this.#hasBegun) return;
    const under = document.elementFromPoint(event.clientX, event.clientY);
    const other = /** @type {HTMLElement | null} */ (under?.closest(".gantt .row") ?? null);
    const isOverAnother = other !== null && Number(other.dataset.key) !== this.row.key;
    const isOnItsBar = isOverAnother && Boolean(under?.closest(".bar"));
    const isLinking = Boolean(this.handle) || (isOnItsBar && !this.isResizing);

    this.#proposal?.target?.classList.remove("link-target");
    if (isLinking) this.#proposal = isOverAnother ? this.#link(other, under) : null;
    else this.#proposal = this.#shift((event.clientX - down.clientX) / gantt.view.scale);
    gantt.element.classList.toggle("linking", isLinking);
    this.#draw(event, isLinking);
  }

  /** @param {HTMLElement} target @param {Element | null} under @returns {Proposal | null} */
  #link(target, under) {
    const successor = this.gantt.outline.byKey.get(Number(target.dataset.key));
    if (!successor?.cells) return null;
    const from = this.handle?.matches(".from-start") ? "Start" : "Finish";
    const to = under?.matches(".from-finish") ? "finish" : "start";
    const type = `${from[0]}${to[0].toUpperCase()}`;
    const step = { kind: "add link", predecessor: this.row.key, successor: successor.key, type };
    return { step, words: `${from} to ${to} of ${titleOf(successor)}`, target };
  }

  /** The edit for a bar dragged so far, in whole days, or hours if those can be seen. @param {number} distance @returns {Proposal | null} */
  #shift(distance) {
    const { axis, pixelsPerDay, scale } = this.gantt.view;
    const withHours = axis.hasHours && pixelsPerDay >= PIXELS_FOR_HOURS;
    const withoutDates =
      axis.period * scale < PIXELS_FOR_A_PERIOD ? Math.max(1, axis.period) : axis.period;
    const stride = axis.isDated ? (withHours ? HOUR : DAY) : withoutDates;
    const shift = Math.round(distance / stride) * stride;
    if (!shift || !this.row.bar) return null;

    const [start, finish] = this.row.bar.span;
    const isFinish = this.isResizing;
    const moved = Math.max(axis.origin, start + shift);
    /** @type {Span} */
    const span = isFinish
      ? [start, Math.max(start, finish + shift)]
      : [moved, moved + finish - start];
    const time = span[Number(isFinish)];
    const text = typed(axis, time, isFinish && span[0] < span[1], withHours);
    const shown = inFull({ ...axis, hasHours: withHours }, time, isFinish);
    const verb = this.row.bar.done === undefined ? "Pin to" : "Started";
    const step = stepFor(this.row.key, isFinish ? "finish" : "start", text);
    return { step, words: `${isFinish ? "Finish" : verb} ${shown}`, span };
  }

  /** @param {PointerEvent} event @param {boolean} isLinking */
  #draw({ clientX, clientY }, isLinking) {
    const proposal = this.#proposal;
    proposal?.target?.classList.add("link-target");
    this.#ghost.hidden = !proposal?.span;
    if (proposal?.span) {
      placed(this.#ghost, ...pixels(this.gantt.view, proposal.span));
      this.gantt.rows.elements.get(this.row.key)?.lastElementChild?.append(this.#ghost);
    }
    this.#line.setAttribute(
      "d",
      isLinking ? `M${this.down.clientX} ${this.down.clientY}L${clientX} ${clientY}` : "",
    );
    this.#tip.hidden = !proposal;
    this.#tip.textContent = proposal?.words ?? "";
    this.#tip.style.top = `${clientY + 18}px`;
    placed(this.#tip, clientX + 12);
    document.body.append(this.#overlay, this.#tip);
  }
}
