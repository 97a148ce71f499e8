// This tab's view of the server: what is on screen, and the job that is running.

/** @import { Job, Screen, Step } from "./types.js" */
import { Refusal, Unreachable, ask } from "./api.js";
import { hideToast, orTell, toast } from "./toast.js";

const IDLE_PULSE = 700; // milliseconds
const BUSY_PULSE = 150;

/** The server's state. It fires "screen" and "job" when those change, and "opened" for another plan. */
export class Session extends EventTarget {
  /** @type {Screen | null} */ #screen = null;
  /** @type {Job | null} */ job = null;
  isCutOff = false;
  #tab = crypto.randomUUID();
  #queue = Promise.resolve();
  #waiting = 0;
  #timer = 0;

  get isOpen() {
    return this.#screen !== null;
  }

  get screen() {
    if (!this.#screen) throw new Error("no plan is open");
    return this.#screen;
  }

  async begin() {
    this.#show(await orTell(ask("screen")));
    this.#listenSoon(0);
  }

  /**
   * Sends a step to the server, after all those that the user made before it.
   * @param {Step} step
   * @param {number} seen The revision that was on screen when the user began it.
   * @returns {Promise<boolean>} Whether it was taken.
   */
  take(step, seen = this.screen.revision) {
    return this.#change("take", { step, seen, tab: this.#tab });
  }

  /** @param {Step} request One of `Open` in server/requests.py. */
  async open(request) {
    const isDone = await this.#change("open", request);
    if (isDone) this.dispatchEvent(new Event("opened"));
    return isDone;
  }

  /** @param {Step} request One of `Start` in server/requests.py. */
  start(request) {
    return this.#command("start", request);
  }

  stop() {
    return this.#command("stop", {});
  }

  /** A promise that resolves once all steps so far have been answered. */
  settled() {
    return this.#queue;
  }

  /** @param {string} name @param {object} request */
  async #command(name, request) {
    await this.#queue;
    const pulse = await orTell(ask(name, request));
    if (pulse) this.#setJob(pulse.job);
    this.#listenSoon(0);
  }

  /** @param {string} name @param {object} request */
  #change(name, request) {
    this.#count(1);
    const done = this.#queue.then(async () => {
      const screen = await orTell(ask(name, request));
      if (screen) hideToast();
      this.#show(screen);
      return Boolean(screen);
    });
    const finish = () => {
      this.#count(-1);
      this.#listenSoon(0);
    };
    this.#queue = done.then(finish, finish);
    return done;
  }

  /** @param {number} more */
  #count(more) {
    this.#waiting += more;
    document.body.ariaBusy = String(this.#waiting > 0);
  }

  /** @param {Screen | null | undefined} screen */
  #show(screen) {
    if (!screen || screen.revision <= (this.#screen?.revision ?? 0)) return;
    this.#screen = screen;
    this.dispatchEvent(new Event("screen"));
    document.body.dataset.revision = String(screen.revision);
  }

  /** @param {Job | null} job */
  #setJob(job) {
    /** @param {Job | null} each */
    const state = (each) => `${each?.number} ${each?.isRunning} ${each?.isOutdated}`;
    const hasChanged = job?.isRunning || state(job) !== state(this.job);
    const hasFailed =
      job?.error && !job.isRunning && (this.job?.number !== job.number || this.job.isRunning);
    this.job = job;
    if (hasFailed) toast(job.error, true);
    if (hasChanged) this.dispatchEvent(new Event("job"));
  }

  /** @param {number} delay */
  #listenSoon(delay) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#listen(), delay);
  }

  /** Notices a better schedule, or what another tab has done. */
  async #listen() {
    try {
      const { revision, job } = await ask("pulse");
      if (!this.#waiting && revision > (this.#screen?.revision ?? 0)) {
        const isOfASearch = job?.kind === "optimise" && (job.isRunning || this.job?.isRunning);
        const screen = await ask("screen");
        const isOfAnotherTab =
          this.isOpen && !isOfASearch && screen.revision > this.screen.revision;
        if (isOfAnotherTab && !this.#waiting && screen.news)
          toast(`In another tab: ${screen.news}`);
        this.#show(screen);
      }
      this.#setJob(job);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (error instanceof Unreachable) return this.#cutOff();
    }
    this.#listenSoon(this.job?.isRunning ? BUSY_PULSE : IDLE_PULSE);
  }

  #cutOff() {
    this.isCutOff = true;
    this.#setJob(null);
    if (this.isOpen) this.dispatchEvent(new Event("screen"));
  }
}
