// Two questions about the schedule: what more of each resource would save, and what to promise.

/** @import { Gantt } from "gantt/gantt.js" */
/** @import { Job, Report } from "./types.js" */
/** @import { Panel } from "./panel.js" */
/** @import { Session } from "./session.js" */
import { button, div, html } from "gantt/dom.js";
import { reference } from "gantt/facts.js";
import { amount, inFull } from "gantt/times.js";
import { hint, labelled, line, section, table } from "./forms.js";

export class AdviceTab {
  title = "Advice";
  #spread = "-10%..+30%";
  /** The latest job of each kind, while the plan is as it was then. @type {Map<string, Job>} */
  #jobs = new Map();
  #revision = 0;

  /** @param {Session} session @param {Gantt} gantt @param {Panel} panel */
  constructor(session, gantt, panel) {
    this.session = session;
    this.gantt = gantt;
    this.panel = panel;
    session.addEventListener("job", () => this.#take());
    session.addEventListener("screen", () => {
      if (session.screen.revision !== this.#revision) this.#jobs.clear();
      this.#revision = session.screen.revision;
      this.#mark();
    });
  }

  #take() {
    const job = this.session.job;
    if (!job || job.isOutdated || job.kind === "optimise" || !this.session.isOpen) return;
    this.#jobs.set(job.kind, job);
    this.#mark();
    this.panel.draw(this.title);
  }

  #mark() {
    const dates = this.#jobs.get("risk")?.report.dates ?? [];
    this.gantt.setMarkers(
      dates
        .filter(([percent]) => percent === 80)
        .map(([percent, time]) => ({ time, label: `${percent}%` })),
    );
  }

  draw() {
    /** @type {HTMLInputElement} */
    const spread = html("input", {
      type: "text",
      name: "spread",
      value: this.#spread,
      input: () => (this.#spread = spread.value),
    });
    const savings = this.#jobs.get("savings");
    const risk = this.#jobs.get("risk");
    return [
      section(
        "What would one more save?",
        hint(
          "The plan is solved again with one more of each resource, and a tenth more of each budget.",
        ),
        line(this.#starter("savings", "Try each resource")),
        savings && this.#savings(savings),
      ),
      section(
        "What date can be promised?",
        hint(
          "The schedule is carried out 10,000 times. A task without estimates of its own may be off by this much.",
        ),
        line(labelled("Spread", spread), this.#starter("risk", "Simulate")),
        risk && this.#risk(risk.report),
      ),
    ];
  }

  /** @param {Job["kind"]} kind @param {string} words */
  #starter(kind, words) {
    const { session } = this;
    if (this.#jobs.get(kind)?.isRunning)
      return button("Stop", () => session.stop(), { name: kind });
    const disabled = !session.screen.figures || Boolean(session.screen.trouble);
    return button(words, () => session.start({ kind, spread: this.#spread }), {
      name: kind,
      disabled,
    });
  }

  /** @param {Job} job */
  #savings({ report: { savings = [], gain }, isRunning }) {
    const best = [...savings].sort((a, b) => b.saved - a.saved);
    const rows = best.map(({ resource, extra, saved, words, isProved }) => {
      const found =
        saved > 0
          ? html("b", {}, isProved ? words : `about ${words}`)
          : isProved
            ? "nothing"
            : "none found";
      return [`${resource} +${amount(extra)}`, found];
    });
    return div(
      "savings",
      gain && hint(`Optimise alone would save ${gain}. These come on top of that.`),
      rows.length > 0 && table(["With", "It saves"], rows),
      isRunning ? html("progress") : !rows.length && hint("No resource was tried."),
    );
  }

  /** @param {Report} report */
  #risk({ share, summary, planned, dates = [], tasks = [], chances = [] }) {
    const { gantt } = this;
    const end = this.session.screen.figures?.end;
    if (!summary || end === undefined)
      return share !== undefined && html("progress", { value: share });
    /** @param {number} time */
    const when = (time) => inFull({ ...gantt.chart.axis, hasHours: false }, time, true);
    const promises = dates.map(([percent, time]) => [
      percent === 80 ? html("b", {}, when(time)) : when(time),
      `${percent}%`,
    ]);
    return div(
      "risk",
      table(["Finished by", "Chance"], [[`${when(end)}, as planned`, planned], ...promises]),
      table(
        ["Tasks to watch", "Critical"],
        tasks.map(([key, , critical]) => [reference(gantt, key), critical]),
      ),
      chances.length > 0 &&
        table(
          ["Dates at risk", "Kept"],
          chances.map(([key, rule, chance]) => [
            div("", reference(gantt, key), `: ${rule}`),
            chance,
          ]),
        ),
      hint(summary),
    );
  }
}
