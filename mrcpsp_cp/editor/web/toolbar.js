// The bar at the top: the plan's name, the commands, and Optimise.

/** @import { Gantt } from "gantt/gantt.js" */
/** @import { Command, commandsOf } from "./commands.js" */
/** @import { Session } from "./session.js" */
import { button, byId, div, html, refill } from "gantt/dom.js";
import { shortcut } from "./commands.js";
import { downloadMenu } from "./downloads.js";
import { choice, redraw } from "./forms.js";
import { icon, logo } from "./icons.js";

export const OBJECTIVES = /** @type {Record<string, string>} */ ({
  makespan: "Earliest finish",
  cost: "Least cost",
  tardiness: "Least lateness",
  total_project_delay: "Least project delay",
});

/** @type {[string, string][]} */
const LIMITS = [
  ["10", "10 s"],
  ["60", "1 min"],
  ["600", "10 min"],
];

export class Toolbar {
  #name = html("h1");
  #saved = html("span", { class: "muted", id: "saved" });
  #objective = div("");
  #limit = choice("The most time to search", LIMITS, "10", () => {});
  #optimise = button("", () => this.#optimiseOrStop(), { class: "primary", id: "optimise" });
  /** @type {[HTMLButtonElement, Command][]} */ #buttons = [];

  /**
   * @param {Session} session
   * @param {Gantt} gantt
   * @param {ReturnType<typeof commandsOf>} commands
   * @param {{showWelcome: () => void, togglePanel: () => void}} page
   */
  constructor(session, gantt, commands, { showWelcome, togglePanel }) {
    this.session = session;
    this.gantt = gantt;
    /** @param {("undo" | "redo" | "add" | "delete" | "outdent" | "indent" | "up" | "down")[]} names */
    const group = (...names) =>
      div("group", ...names.map((name) => this.#button(icon(name), commands[name])));
    const open = button(icon("open"), showWelcome, { class: "quiet" });
    open.append("Open");

    refill(
      byId("toolbar"),
      div("title", logo(), this.#name, this.#saved),
      group("undo", "redo"),
      group("add", "delete", "outdent", "indent", "up", "down"),
      div("group", open, ...downloadMenu(session)),
      div("optimising", this.#objective, this.#limit, this.#optimise),
      button(icon("panel"), togglePanel, {
        class: "quiet",
        "aria-label": "Show or hide the panel",
        title: "Show or hide the panel",
      }),
    );
    session.addEventListener("screen", () => this.#draw());
    session.addEventListener("job", () => this.#drawOptimise());
    gantt.addEventListener("select", () => this.#enable());
  }

  /** @param {SVGElement} picture @param {Command} command */
  #button(picture, command) {
    const run = () => {
      this.gantt.body.focus();
      command.run();
    };
    const title = `${command.label} (${shortcut(command.keys[0])})`;
    const made = button(picture, run, { class: "quiet", "aria-label": command.label, title });
    this.#buttons.push([made, command]);
    return made;
  }

  #draw() {
    const { session } = this;
    const { settings, goal, figures, objectives, isSaved } = session.screen;
    document.title = `${settings.name} · mrcpsp-cp`;
    this.#name.textContent = settings.name;
    this.#saved.textContent = isSaved ? "Edits saved" : "";
    const chosen = goal.objective || figures?.objective || "makespan";
    /** @type {[string, string][]} */
    const options = [...new Set([...objectives, chosen])].map((name) => [
      name,
      OBJECTIVES[name] ?? name,
    ]);
    /** @param {string} objective */
    const choose = (objective) =>
      session.take({
        kind: "set goal",
        goal: { ...goal, ...pricesFor(objective, session), objective },
      });
    redraw(this.#objective, () => [choice("What to optimise", options, chosen, choose)]);
    this.#enable();
    this.#drawOptimise();
  }

  #enable() {
    for (const [element, command] of this.#buttons) element.disabled = !command.isPossible();
    this.#buttons[0][0].disabled = this.session.screen.undo === null;
    this.#buttons[1][0].disabled = this.session.screen.redo === null;
  }

  get #isOptimising() {
    return this.session.job?.kind === "optimise" && this.session.job.isRunning;
  }

  #drawOptimise() {
    const label = this.#isOptimising ? "Stop" : "Optimise";
    this.#optimise.disabled = !this.session.isOpen || !this.session.screen.chart.rows.length;
    if (this.#optimise.textContent === label) return;
    refill(this.#optimise, icon(this.#isOptimising ? "stop" : "play"), label);
  }

  #optimiseOrStop() {
    if (this.#isOptimising) return this.session.stop();
    return this.session.start({ kind: "optimise", seconds: Number(this.#limit.value) });
  }
}

/** The goal's prices for an objective: the first budget for cost, and otherwise none. @param {string} objective @param {Session} session */
function pricesFor(objective, session) {
  if (objective !== "cost") return { cost: "", period_cost: "" };
  return {
    cost: session.screen.resources.find((resource) => resource.isBudget)?.fields.name ?? "",
  };
}
