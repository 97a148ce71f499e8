// The selected task: why it stands where it does, and all that can be changed of it.

/** @import { Row } from "gantt/types.js" */
/** @import { Gantt } from "gantt/gantt.js" */
/** @import { Command } from "./commands.js" */
/** @import { Details } from "./types.js" */
/** @import { Panel } from "./panel.js" */
/** @import { Session } from "./session.js" */
import { button, div, html } from "gantt/dom.js";
import { explanation, reference } from "gantt/facts.js";
import { titleOf } from "gantt/outline.js";
import { typed } from "gantt/times.js";
import { ask } from "./api.js";
import { field, hint, labelled, line, remover, section } from "./forms.js";
import { stepFor } from "./grid.js";
import { overview } from "./overview.js";
import { orTell } from "./toast.js";

export class TaskTab {
  title = "Task";
  /** @type {Details | null} */ #details = null;
  #isAsking = false;

  /** @param {Session} session @param {Gantt} gantt @param {Panel} panel @param {Record<string, Command>} commands */
  constructor(session, gantt, panel, commands) {
    this.session = session;
    this.gantt = gantt;
    this.panel = panel;
    this.commands = commands;
    session.addEventListener("screen", () => this.#ask());
    gantt.addEventListener("select", () => {
      this.#ask();
      if (gantt.selected === null) panel.draw(this.title);
    });
  }

  /** Fetches the selected task's details, one request at a time however fast the selection moves. */
  async #ask() {
    const question = () => `${this.gantt.selected} ${this.session.screen.revision}`;
    const asked = question();
    if (this.#isAsking || this.gantt.selected === null || this.session.isCutOff) return;
    this.#isAsking = true;
    this.#details = (await orTell(ask(`task/${this.gantt.selected}`))) ?? null;
    this.#isAsking = false;
    if (asked === question()) this.panel.draw(this.title);
    else this.#ask();
  }

  draw() {
    const details = this.#details;
    const row = this.gantt.outline.byKey.get(details?.key ?? NaN);
    if (!details || !row || this.gantt.selected === null)
      return overview(this.session, this.commands);
    return [
      section(titleOf(row), explanation(this.gantt, row.key, details.facts)),
      !row.isGroup && this.#modes(details),
      this.#dates(row, details),
      this.#links(details),
    ];
  }

  /** @param {Details} details */
  #modes({ key: task, modes, chosenMode }) {
    const { session } = this;
    const areSeveral = modes.length > 1;
    const cards = modes.map((values, mode) => {
      /** @param {string} name @param {string} placeholder */
      const own = (name, placeholder) =>
        field(
          session,
          `${name} of mode ${mode} of ${task}`,
          values[name],
          (text) => ({ kind: "set mode", task, mode, field: name, text }),
          { placeholder },
        );
      const name = own("name", `Mode ${mode + 1}`);
      name.ariaLabel = "The mode's name";
      const remove = remover(`Delete mode ${mode + 1}`, () =>
        session.take({ kind: "delete mode", task, mode }),
      );
      return div(
        areSeveral ? `card${mode === chosenMode ? " chosen" : ""}` : "",
        areSeveral &&
          line(
            name,
            mode === chosenMode && html("span", { class: "badge good" }, "In use"),
            remove,
          ),
        labelled("Duration", own("duration", "3 days")),
        labelled("Needs", own("needs", "Crew: 2, Crane")),
      );
    });
    const add = button("Add another way to do it", () => session.take({ kind: "add mode", task }), {
      class: "link",
    });
    return section(areSeveral ? "Ways to do it" : "Work", ...cards, add);
  }

  /** @param {Row} row @param {Details} details */
  #dates(row, { key, fields, isPinned, otherDates }) {
    const { session } = this;
    const axis = this.gantt.chart.axis;
    /** @param {string} name @param {string} value */
    const own = (
      name,
      value = fields[name],
      placeholder = axis.isDated ? "YYYY-MM-DD" : `${axis.unit} number`,
    ) =>
      field(session, `${name} of ${key}`, value, (text) => stepFor(key, name, text), {
        placeholder,
      });
    const shown = row.bar ? typed(axis, row.bar.span[0]) : "";
    const start = (session.screen.trouble && fields.pin) || shown;
    const hasStarted = Boolean(fields.progress);
    const toggle = button(isPinned ? "Unpin" : "Pin", () =>
      session.take(stepFor(key, "start", isPinned ? "" : start)),
    );
    const clear = remover("Clear these dates", () => session.take(stepFor(key, "other dates", "")));
    return section(
      "Dates",
      !row.isGroup &&
        line(
          labelled(
            hasStarted ? "Started" : "Pinned to",
            own("start", isPinned || hasStarted ? start : ""),
          ),
          !hasStarted && toggle,
        ),
      labelled("Not before", own("release")),
      labelled("Deadline", own("deadline")),
      labelled("Target", own("target")),
      otherDates.length > 0 && line(hint(otherDates.join(". ")), clear),
      !row.isGroup && labelled("Done", own("progress", fields.progress, "0%")),
    );
  }

  /** @param {Details} details */
  #links({ key, links }) {
    const { session, gantt } = this;
    /** @param {Details["links"][number]} link */
    const entry = ({ predecessor, successor, type, terms }) => {
      const other = predecessor === key ? successor : predecessor;
      const id = gantt.outline.byKey.get(other)?.id;
      /** @param {string} text */
      const step = (text) => ({ kind: "set link", predecessor, successor, type, terms: text });
      const attributes = { class: "terms", "aria-label": `The link with ${id}` };
      return line(
        div("wide", reference(gantt, other)),
        field(session, `${type} link from ${predecessor} to ${successor}`, terms, step, attributes),
        remover(`Unlink ${id}`, () => session.take(step(""))),
      );
    };
    const written = gantt.outline.byKey.get(key)?.cells?.predecessors;
    const attributes = {
      placeholder: "Add a task's id or name",
      "aria-label": "Add a task that it follows",
    };
    const add = field(
      session,
      `predecessor of ${key}`,
      "",
      (text) => stepFor(key, "predecessors", written ? `${written}, ${text}` : text),
      attributes,
    );
    const later = links.filter((link) => link.predecessor === key);
    return div(
      "",
      section("Follows", ...links.filter((link) => link.successor === key).map(entry), line(add)),
      later.length > 0 && section("Comes before", ...later.map(entry)),
    );
  }
}
