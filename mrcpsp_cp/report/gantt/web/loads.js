// Each resource's load against its capacity, lined up under the bars.

/** @import { Load, Span } from "gantt/types.js" */
/** @import { Outline } from "gantt/outline.js" */
/** @import { Viewport } from "gantt/viewport.js" */
import { pixels } from "gantt/bars.js";
import { div, html, placed, refill, svg } from "gantt/dom.js";
import { titleOf } from "gantt/outline.js";
import { DAY, amount, fromTo, midnight } from "gantt/times.js";

const HEIGHT = 34;
const FLOOR = HEIGHT;
const HEADROOM = 5;
const MOST_LANES = 3;

/** @param {Span[]} steps */
const highest = (steps) => steps.reduce((most, [, level]) => Math.max(most, level), 0);

export class Loads {
  element = html("div", { class: "loads", role: "list", tabindex: 0, "aria-label": "Loads" });
  #content = div("content");
  /** @type {Load[]} */ #loads = [];

  /** @param {Outline} outline @param {() => void} scrolled */
  constructor(outline, scrolled) {
    this.outline = outline;
    this.element.append(this.#content);
    this.element.addEventListener("scroll", scrolled);
  }

  /** @param {Load[]} loads */
  take(loads) {
    const project = this.outline.project;
    this.#loads = loads.filter((load) => project === null || load.projects.includes(project));
    this.element.hidden = !this.#loads.length;
    this.#content.style.height = `${this.#loads.length * HEIGHT}px`;
  }

  /** @param {Viewport} view @param {boolean} isWhole Whether to draw those out of sight too. */
  draw(view, isWhole) {
    const { scrollTop, clientHeight } = this.element;
    const first = isWhole ? 0 : Math.max(0, Math.floor(scrollTop / HEIGHT) - 3);
    const last = isWhole ? Infinity : Math.ceil((scrollTop + clientHeight) / HEIGHT) + 3;
    const rows = this.#loads.slice(first, last).map((load) => this.#row(view, load));
    rows.forEach((row, offset) => (row.style.top = `${(first + offset) * HEIGHT}px`));
    refill(this.#content, ...rows);
  }

  /** @param {Viewport} view @param {Load} load */
  #row(view, load) {
    const peak = amount(highest(load.load));
    const limit = load.capacity.length ? `of ${amount(highest(load.capacity))}` : "not levelled";
    const label = div(
      "label",
      html("span", { class: "name", title: load.name }, load.name),
      load.overloads.length > 0 &&
        html("span", { class: "badge warning" }, "overloaded in the file"),
      html("span", { class: "peak" }, `peak ${peak}${load.capacity.length ? " " : ", "}${limit}`),
    );
    const isFew = load.duties && highest(load.load) <= MOST_LANES;
    const work = isFew ? this.#duties(view, load) : [histogram(view, load)];
    const track = div("track", ...work, ...timeOff(view, load), ...overloads(view, load));
    return html("div", { class: "load", role: "listitem" }, label, track);
  }

  /** Who does what. Several alike get a lane each. @param {Viewport} view @param {Load} load */
  #duties(view, load) {
    const rows = (load.duties ?? []).flatMap((key) => {
      const row = this.outline.byKey.get(key);
      return row?.bar ? [{ row, span: row.bar.span }] : [];
    });
    const lanes = Array(Math.max(1, Math.ceil(highest(load.load)))).fill(-Infinity);
    const height = (HEIGHT - 8) / lanes.length;
    rows.sort((a, b) => a.span[0] - b.span[0]);
    return rows.map(({ row, span }) => {
      const lane = Math.max(
        0,
        lanes.findIndex((free) => free <= span[0]),
      );
      lanes[lane] = span[1];
      const title = titleOf(row);
      const duty = html("div", { class: "duty", title, "data-key": row.key }, title);
      duty.style.top = `${4 + lane * height}px`;
      duty.style.lineHeight = `${height - 1}px`;
      return placed(duty, ...pixels(view, span));
    });
  }
}

/** @param {Viewport} view @param {Load} load */
function histogram(view, load) {
  const top = Math.max(highest(load.load), highest(load.capacity)) || 1;
  const { isDated, hasHours } = view.axis;
  /** @param {Span[]} steps */
  const stairs = (steps) => {
    let path = "";
    let before = 0;
    for (const [time, level] of steps) {
      const onTheDay =
        level < before && steps === load.load ? midnight(time - 1) + DAY : midnight(time);
      const x = view.x(isDated && !hasHours ? onTheDay : time);
      const y = FLOOR - Math.round(((FLOOR - HEADROOM) * level) / top);
      path = x < 0 || !path ? `M${Math.max(x, -1)} ${FLOOR}V${y}` : `${path}H${x}V${y}`;
      before = level;
      if (x > view.width) break;
    }
    return path && `${path}H${view.width + 1}`;
  };
  const area = stairs(load.load);
  return svg(
    "svg",
    { "aria-hidden": "true" },
    svg("path", { class: "used", d: area && `${area}V${FLOOR}` }),
    svg("path", { class: "capacity", d: stairs(load.capacity).replace(/ \d+V/, " ") }),
  );
}

/** @param {Viewport} view @param {Load} load */
function timeOff(view, load) {
  const inSight = load.off.filter(([start, end]) => end > view.left && start < view.right);
  return inSight.map((span) => {
    const title = `${load.name} is off from ${fromTo(view.axis, span)}`;
    return placed(html("div", { class: "away", title }), ...pixels(view, span));
  });
}

/** @param {Viewport} view @param {Load} load */
function overloads(view, load) {
  const inSight = load.overloads.filter(([start, end]) => end > view.left && start < view.right);
  return inSight.map((span) => {
    const title = `The file's dates overload ${load.name} from ${fromTo(view.axis, span)}`;
    return placed(html("div", { class: "overload", title }), ...pixels(view, span));
  });
}
