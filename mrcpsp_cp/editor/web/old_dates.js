// Which dates stand under the bars: the file's, those before the last change, or a scenario's.

/** @import { Chart, Span } from "gantt/types.js" */
/** @import { Session } from "./session.js" */
import { ask } from "./api.js";
import { orTell } from "./toast.js";

const SCENARIO = "scenario:";

export class OldDates extends EventTarget {
  /** Which old dates to show. It is empty until the user chooses. */
  #chosen = "";
  /** @type {Map<number, Span>} */ #ofAScenario = new Map();

  /** @param {Session} session */
  constructor(session) {
    super();
    this.session = session;
  }

  /** @returns {[string, string][]} */
  get options() {
    const { scenarios, file } = this.session.screen;
    /** @type {[string, string][]} */
    const options = [
      ["before", "before the last change"],
      ["none", "not shown"],
    ];
    if (file) options.unshift(["file", "in the file"]);
    for (const name of scenarios) options.push([SCENARIO + name, `in “${name}”`]);
    return options;
  }

  get chosen() {
    const { tool, chart } = this.session.screen;
    if (this.options.some(([value]) => value === this.#chosen)) return this.#chosen;
    return tool || chart.rows.some((row) => row.old) ? "file" : "before";
  }

  /** @param {string} value */
  async choose(value) {
    if (value.startsWith(SCENARIO)) {
      this.#ofAScenario = new Map(
        await orTell(ask("dates", { name: value.slice(SCENARIO.length) })),
      );
    }
    this.#chosen = value;
    this.dispatchEvent(new Event("change"));
  }

  /** @param {string} name */
  chooseScenario(name) {
    return this.choose(SCENARIO + name);
  }

  /** The chart with the chosen old dates, and a mark on what the last change moved. @returns {Chart} */
  get chart() {
    const { chart } = this.session.screen;
    const chosen = this.chosen;
    const rows = chart.rows.map((row) => {
      const known = { file: row.old, before: row.was, none: undefined };
      const old = chosen.startsWith(SCENARIO)
        ? this.#ofAScenario.get(row.key)
        : known[/** @type {"file"} */ (chosen)];
      const isOther = old !== undefined && String(old) !== String(row.bar?.span);
      return { ...row, old: isOther ? old : undefined, hasMoved: row.was !== undefined };
    });
    return { ...chart, rows };
  }
}
