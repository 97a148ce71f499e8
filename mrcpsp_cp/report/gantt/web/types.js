// What the Python side sends. Times are minutes since 1970, or without dates the plan's own units.

/** @typedef {[number, number]} Span */

/**
 * @typedef {object} Axis
 * @property {boolean} isDated
 * @property {boolean} hasHours Whether a period is shorter than a day.
 * @property {string} unit
 * @property {number} period The length of one.
 * @property {number} origin When the plan begins.
 * @property {Span[][]} week The working minutes of each weekday, from Monday.
 * @property {Record<number, Span[]>} exceptions Those of single days, by their midnights.
 */

/**
 * @typedef {object} Bar
 * @property {Span} span
 * @property {boolean} [isCritical]
 * @property {boolean} [isPinned]
 * @property {number} [done] A share of it.
 * @property {number} [deadline]
 * @property {number} [target]
 * @property {string} [late]
 * @property {string} [mode]
 * @property {Span[]} [pauses]
 */

/**
 * @typedef {object} Row
 * @property {number} key
 * @property {string} id
 * @property {string} name
 * @property {number} depth
 * @property {boolean} [isGroup]
 * @property {number} [project]
 * @property {string} [note]
 * @property {Bar} [bar]
 * @property {Span} [old] Where it stood in the schedule that this one is set beside.
 * @property {boolean} [hasMoved] By the last change.
 * @property {Record<string, string>} [cells]
 */

/** @typedef {[number, number, string]} Link Two rows' keys, and FS, SS, FF or SF. */

/**
 * @typedef {object} Load
 * @property {string} name
 * @property {number[]} projects
 * @property {Span[]} load Steps: a time, and the amount from then on.
 * @property {Span[]} capacity The same. It is empty if the resource is no limit.
 * @property {Span[]} off Its own time off.
 * @property {Span[]} overloads Those of the file's own dates.
 * @property {number[]} [duties] For a person with skills, the keys of their tasks.
 */

/** @typedef {{name: string, used: number, limit: number | null}} Budget */

/**
 * @typedef {object} Chart
 * @property {Axis} axis
 * @property {Row[]} rows In the order of the outline.
 * @property {Link[]} links
 * @property {Load[]} loads
 * @property {Budget[]} budgets
 */

/**
 * @typedef {object} Facts
 * @property {string[]} details
 * @property {string} slack
 * @property {string} wait
 * @property {number | null} awaited
 * @property {[number, string][]} after
 * @property {[number, string][]} before
 */

/**
 * @typedef {object} Column
 * @property {string} field
 * @property {string} title
 * @property {number} width
 * @property {(row: Row, span: Span | undefined) => string} text
 */

/** @typedef {{time: number, label: string}} Marker A line across the chart. */

export {};
