// The panel beside the chart, and its tabs.

/** @import { Child } from "gantt/dom.js" */
import { button, byId, div, html } from "gantt/dom.js";
import { redraw } from "./forms.js";

/**
 * @typedef {object} Tab
 * @property {string} title
 * @property {() => Child[]} draw
 * @property {() => number} [count] How many things in it deserve a look.
 */

export class Panel {
  /** @type {Tab[]} */ tabs = [];
  chosen = "Task";
  #titles = html("div", { role: "tablist", class: "tabs" });
  #content = html("div", { role: "tabpanel", class: "tab" });

  constructor() {
    byId("panel").append(this.#titles, this.#content);
  }

  toggle() {
    byId("panel").hidden = !byId("panel").hidden;
  }

  /** @param {string} title */
  show(title) {
    this.chosen = title;
    byId("panel").hidden = false;
    this.#content.scrollTop = 0;
    this.draw();
  }

  /** Shows a tab, unless the panel is hidden. @param {string} title */
  turnTo(title) {
    if (!byId("panel").hidden && title !== this.chosen) this.show(title);
  }

  /** @param {string} [title] Nothing is drawn unless this tab is the one in sight. */
  draw(title = this.chosen) {
    if (title !== this.chosen) return;
    redraw(this.#titles, () => this.tabs.map((tab) => this.#title(tab)));
    redraw(this.#content, () => [
      div("", ...(this.tabs.find((tab) => tab.title === this.chosen)?.draw() ?? [])),
    ]);
  }

  /** @param {Tab} tab */
  #title({ title, count }) {
    const attributes = { role: "tab", name: title, "aria-selected": String(title === this.chosen) };
    const made = button(title, () => this.show(title), attributes);
    if (count?.()) made.append(html("span", { class: "badge critical" }, count()));
    return made;
  }
}
