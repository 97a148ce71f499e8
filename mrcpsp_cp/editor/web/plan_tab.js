// What holds for the whole plan: its calendar and its goal.

/** @import { Goal } from "./types.js" */
/** @import { Session } from "./session.js" */
import { div, html } from "gantt/dom.js";
import { choice, field, hint, labelled, remover, section } from "./forms.js";

export class PlanTab {
  title = "Plan";

  /** @param {Session} session */
  constructor(session) {
    this.session = session;
  }

  draw() {
    const { isDated } = this.session.screen.chart.axis;
    return [
      section("The plan", labelled("Name", this.#setting("name", ""))),
      section(
        "Calendar",
        labelled("First day", this.#setting("first day")),
        isDated && labelled("Weekdays", this.#setting("workdays", "Mon-Fri")),
        isDated ? this.#daysOff() : hint("Give it a first day, and it has dates and days off."),
      ),
      section(
        "Progress",
        labelled("Status date", this.#setting("status date")),
        hint("Work that has not started by then waits for it."),
      ),
      this.#goal(),
    ];
  }

  /** @param {string} name */
  #setting(name, placeholder = "YYYY-MM-DD") {
    const { session } = this;
    return field(
      session,
      name,
      session.screen.settings[name],
      (text) => ({ kind: "set plan", field: name, text }),
      { placeholder },
    );
  }

  #daysOff() {
    const { session } = this;
    const add = field(session, "days off", "", (text) => ({ kind: "set days off", text }), {
      placeholder: "Add a date, or FIRST..LAST",
    });
    const chips = session.screen.daysOff.map((day) => {
      const work = () => session.take({ kind: "set days off", text: day, are_off: false });
      return html("span", { class: "chip" }, day, remover(`Work on ${day}`, work));
    });
    return div("", labelled("Days off", add), div("chips", ...chips));
  }

  #goal() {
    const { session } = this;
    const { goal, resources, settings, chart } = session.screen;
    /** @param {Partial<Goal>} change */
    const step = (change) => ({ kind: "set goal", goal: { ...goal, ...change } });
    /** @type {[string, string][]} */
    const budgets = resources
      .filter((each) => each.isBudget)
      .map(({ fields }) => [fields.name, fields.name]);
    const isOfCost = goal.objective === "cost";
    const placeholder = chart.axis.isDated ? "YYYY-MM-DD" : `${chart.axis.unit} number`;
    /** @type {HTMLInputElement} */
    const unlimited = html("input", {
      type: "checkbox",
      name: "no resources",
      checked: goal.no_resources,
      change: () => session.take(step({ no_resources: unlimited.checked })),
    });
    return section(
      "Goal",
      labelled(
        "Finish by",
        field(session, "finish by", goal.finish_by, (text) => step({ finish_by: text }), {
          placeholder,
        }),
      ),
      settings["latest finish"] && labelled("The file's own", this.#setting("latest finish")),
      isOfCost &&
        labelled(
          "Cost is",
          choice("The budget to spend least of", budgets, goal.cost || budgets[0]?.[0], (cost) =>
            session.take(step({ cost })),
          ),
        ),
      isOfCost &&
        labelled(
          "Each day",
          field(session, "period cost", goal.period_cost, (text) => step({ period_cost: text }), {
            placeholder: "0",
          }),
        ),
      hint(
        isOfCost
          ? "Each working day may add to the cost. In a plan without days, each of its units does."
          : "To meet a date at least cost, give it here and optimise for the least cost.",
      ),
      html("label", { class: "line" }, unlimited, "Ignore the limits on resources"),
    );
  }
}
