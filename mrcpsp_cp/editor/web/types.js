// What the server sends, beside the chart's own types.
// views/screen.py, views/details.py and jobs.py make it.

/** @import { Axis, Chart, Facts, Row, Span } from "gantt/types.js" */

/** @typedef {{kind: string} & Record<string, unknown>} Step One of versions/steps.py, or an edit. */

/**
 * @typedef {object} Figures
 * @property {number} end
 * @property {string} length
 * @property {number | null} cost
 * @property {number} late How many tasks miss their targets.
 * @property {string} objective
 * @property {boolean} isProved
 * @property {string} bound
 */

/**
 * @typedef {object} Trouble
 * @property {string} headline
 * @property {string[]} statements
 * @property {{label: string, edit: Step}[]} waysOut
 * @property {number[]} tasks
 */

/**
 * @typedef {object} Reading
 * @property {{columns: Record<string, string>} & Record<string, unknown>} options
 * @property {string[]} notes
 * @property {string[]} warnings
 * @property {string[]} problems
 * @property {[string, string][]} columns Each title, and what it was read as.
 * @property {string[]} fields
 * @property {[string, string][]} projects Each name, and its description.
 */

/** @typedef {{key: number, isBudget: boolean, fields: Record<string, string>}} Resource */
/** @typedef {{id: string, name: string, changed: string, steps: number, isOutdated: boolean}} Saved */
/** @typedef {{objective: string, cost: string, period_cost: string, finish_by: string, no_resources: boolean}} Goal */

/**
 * @typedef {object} Screen
 * @property {number} revision
 * @property {number} readingNumber It is another for another plan, or another reading of its file.
 * @property {string} news
 * @property {string} alarm
 * @property {boolean} isSaved
 * @property {string} file
 * @property {string | null} tool
 * @property {Omit<Chart, "rows"> & {rows: (Row & {was?: Span})[]}} chart
 * @property {Figures | null} figures
 * @property {Trouble | null} trouble
 * @property {string[]} warnings Those that edits have brought.
 * @property {string} doubt Why the file may have been misread.
 * @property {boolean} hasGivenWay
 * @property {string | null} undo
 * @property {string | null} redo
 * @property {string[]} scenarios
 * @property {Record<string, string>} settings
 * @property {string[]} daysOff
 * @property {Goal} goal
 * @property {boolean} isPortfolio
 * @property {string[]} objectives
 * @property {Resource[]} resources
 * @property {Reading} reading
 * @property {Saved[]} offers
 */

/**
 * @typedef {object} Details
 * @property {number} key
 * @property {Record<string, string>} fields
 * @property {boolean} isPinned
 * @property {string[]} otherDates
 * @property {Record<string, string>[]} modes
 * @property {number} chosenMode
 * @property {{predecessor: number, successor: number, type: string, terms: string}[]} links
 * @property {Facts | null} facts
 */

/**
 * @typedef {object} Comparison
 * @property {(Figures & {axis: Axis})[]} sides
 * @property {{key: number, id: string, name: string, spans: (Span | null)[]}[]} differences
 */

/**
 * What a job has found so far. Each kind has its own of these.
 * @typedef {object} Report
 * @property {number} [limit]
 * @property {string} [best]
 * @property {string} [bound]
 * @property {[number, number | null, number | null][]} [points] Seconds, the value and the bound.
 * @property {string} [gain]
 * @property {{resource: string, extra: number, saved: number, words: string, isProved: boolean}[]} [savings]
 * @property {number} [share]
 * @property {string} [summary]
 * @property {string} [planned]
 * @property {[number, number][]} [dates] A percentage, and the time that has that chance.
 * @property {[number, number, string][]} [tasks] A key, its influence, and how often it is critical.
 * @property {[number, string, string][]} [chances] A key, one of its dates, and the chance of keeping it.
 */

/**
 * @typedef {object} Job
 * @property {number} number
 * @property {"optimise" | "savings" | "risk"} kind
 * @property {boolean} isRunning
 * @property {boolean} isOutdated
 * @property {number} seconds
 * @property {string} error
 * @property {Report} report
 */

export {};
