// What the toolbar's buttons and the keyboard's shortcuts do.

/** @import { Gantt } from "gantt/gantt.js" */
/** @import { Grid } from "./grid.js" */
/** @import { Session } from "./session.js" */
import { byId } from "gantt/dom.js";

/**
 * @typedef {object} Command
 * @property {string} label
 * @property {string[]} keys The first is the one that is shown.
 * @property {() => unknown} run
 * @property {() => boolean} isPossible
 * @property {boolean} [isOfTheGrid] Whether its keys work only while the grid has the focus.
 */

/** @param {Session} session @param {Gantt} gantt @param {Grid} grid */
export function commandsOf(session, gantt, grid) {
  const hasATask = () => (gantt.selected ?? -1) >= 0;
  /** @param {string} label @param {string[]} keys @param {string} kind @returns {Command} */
  const ofTheTask = (label, keys, kind, more = {}) => ({
    label,
    keys,
    isOfTheGrid: true,
    isPossible: hasATask,
    run: () => session.take({ kind, task: gantt.selected, ...more }),
  });
  /** @param {string} label @param {string[]} keys @param {"undo" | "redo"} kind @returns {Command} */
  const travel = (label, keys, kind) => ({
    label,
    keys,
    isPossible: () => session.screen[kind] !== null || document.body.ariaBusy === "true",
    run: () => session.take({ kind }),
  });
  const deletion = ofTheTask("Delete the task", ["Delete"], "delete task");
  return {
    undo: travel("Undo", ["Ctrl+Z"], "undo"),
    redo: travel("Redo", ["Ctrl+Y", "Ctrl+Shift+Z"], "redo"),
    add: {
      label: "Add a task",
      keys: ["Ctrl+Enter", "Insert"],
      isPossible: () => !session.screen.reading.problems.length,
      run: () => addTask(session, gantt, grid),
    },
    delete: { ...deletion, run: () => thenSelectANeighbour(gantt, deletion.run) },
    outdent: ofTheTask("Take it out of its group", ["Alt+Shift+ArrowLeft"], "outdent"),
    indent: ofTheTask("Put it into the task above", ["Alt+Shift+ArrowRight"], "indent"),
    up: ofTheTask("Move it up", ["Alt+Shift+ArrowUp"], "move task", { step: -1 }),
    down: ofTheTask("Move it down", ["Alt+Shift+ArrowDown"], "move task", { step: 1 }),
    find: {
      label: "Find a task",
      keys: ["Ctrl+F"],
      isPossible: () => true,
      run: () => byId("search").focus(),
    },
  };
}

/** @param {Session} session @param {Gantt} gantt @param {Record<string, Command>} commands */
export function listenForShortcuts(session, gantt, commands) {
  addEventListener("keydown", (event) => {
    const isTyping = event.target instanceof HTMLInputElement;
    if (!session.isOpen || byId("editor").hidden || isTyping) return;
    const modifiers = [
      (event.ctrlKey || event.metaKey) && "Ctrl",
      event.altKey && "Alt",
      event.shiftKey && "Shift",
    ];
    const key = event.key.length === 1 ? event.key.toUpperCase() : event.key;
    const pressed = [...modifiers, key].filter(Boolean).join("+");
    const command = Object.values(commands).find(({ keys }) => keys.includes(pressed));
    if (!command || (command.isOfTheGrid && event.target !== gantt.body)) return;
    event.preventDefault();
    if (command.isPossible()) command.run();
  });
}

/** @param {string} keys */
export function shortcut(keys) {
  const arrows = { ArrowLeft: "←", ArrowRight: "→", ArrowUp: "↑", ArrowDown: "↓" };
  const short = keys.replace(
    /Arrow\w+/,
    (name) => arrows[/** @type {keyof typeof arrows} */ (name)],
  );
  return navigator.userAgent.includes("Mac")
    ? short.replace("Ctrl", "⌘").replace("Alt", "⌥")
    : short;
}

/** Adds a task. What is typed before its row is there becomes its name. @param {Session} session @param {Gantt} gantt @param {Grid} grid */
async function addTask(session, gantt, grid) {
  const known = new Set(gantt.outline.byKey.keys());
  const waiting = new AbortController();
  let early = "";
  /** @param {KeyboardEvent} event */
  const keep = (event) => {
    if (event.key.length === 1 && !event.ctrlKey && !event.metaKey) early += event.key;
    event.preventDefault();
    event.stopPropagation();
  };
  addEventListener("keydown", keep, { capture: true, signal: waiting.signal });
  const after = (gantt.selected ?? -1) >= 0 ? gantt.selected : null;
  await session.take({ kind: "add task", after }).finally(() => waiting.abort());
  const added = gantt.outline.rows.find((row) => !known.has(row.key));
  if (!added) return;
  gantt.goTo(added.key, "name");
  grid.edit(early || undefined);
}

/** @param {Gantt} gantt @param {() => unknown} remove */
async function thenSelectANeighbour(gantt, remove) {
  const position = gantt.outline.positions.get(gantt.selected ?? NaN) ?? 0;
  await remove();
  const row = gantt.outline.shown[position] ?? gantt.outline.shown.at(-1);
  if (row && gantt.selected === null) gantt.goTo(row.key);
}
