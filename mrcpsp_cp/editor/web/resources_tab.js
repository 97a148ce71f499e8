// The resources: their capacities, skills and days off.

/** @import { Resource } from "./types.js" */
/** @import { Panel } from "./panel.js" */
/** @import { Session } from "./session.js" */
import { button, div } from "gantt/dom.js";
import { field, hint, labelled, line, remover, section } from "./forms.js";
import { icon } from "./icons.js";

export class ResourcesTab {
  title = "Resources";
  /** The keys of the resources that show all their fields. @type {Set<number>} */
  #unfolded = new Set();

  /** @param {Session} session @param {Panel} panel */
  constructor(session, panel) {
    this.session = session;
    this.panel = panel;
  }

  draw() {
    const { session } = this;
    /** @param {boolean} isBudget */
    const entries = (isBudget) =>
      session.screen.resources
        .filter((each) => each.isBudget === isBudget)
        .map((each) => this.#entry(each));
    /** @param {string} words @param {boolean} isBudget */
    const adder = (words, isBudget) =>
      button(words, () => session.take({ kind: "add resource", is_budget: isBudget }), {
        class: "link",
      });
    return [
      section(
        "People and equipment",
        hint("How many there are at any one time. Leave it empty for no limit."),
        ...entries(false),
        adder("Add a resource", false),
      ),
      section(
        "Budgets",
        hint("How much there is for the whole plan, such as money."),
        ...entries(true),
        adder("Add a budget", true),
      ),
    ];
  }

  /** @param {Resource} resource */
  #entry({ key, isBudget, fields }) {
    const { session } = this;
    /** @param {string} name @param {string} placeholder */
    const own = (name, placeholder, more = {}) =>
      field(
        session,
        `${name} of resource ${key}`,
        fields[name],
        (text) => ({ kind: "set resource", resource: key, field: name, text }),
        { placeholder, ...more },
      );
    const isUnfolded = this.#unfolded.has(key);
    const toggle = () => {
      if (!this.#unfolded.delete(key)) this.#unfolded.add(key);
      this.panel.draw();
    };
    const unfolding = {
      class: "quiet unfolder",
      "aria-expanded": String(isUnfolded),
      "aria-label": `More about ${fields.name}`,
    };
    const span = session.screen.chart.axis.isDated ? "2027-03-15..2027-03-19" : "10..15";
    return div(
      "resource",
      line(
        !isBudget && button(icon("more"), toggle, unfolding),
        own("name", "Name", { "aria-label": "The resource's name" }),
        own("capacity", "no limit", {
          class: "amount",
          "aria-label": `The capacity of ${fields.name}`,
        }),
        remover(`Delete ${fields.name}`, () =>
          session.take({ kind: "delete resource", resource: key }),
        ),
      ),
      isUnfolded &&
        div(
          "card",
          labelled("Skills", own("skills", "Weld, Fit")),
          labelled("Weekdays", own("workdays", "Mon-Thu")),
          labelled("Days off", own("days off", span)),
          labelled("For a time", own("other capacities", `${span} = 2`)),
        ),
    );
  }
}
