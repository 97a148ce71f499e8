// The first page: take a file, open the example, start empty, or go on with earlier edits.

/** @import { Saved } from "./types.js" */
/** @import { Session } from "./session.js" */
import { button, byId, div, html, refill } from "gantt/dom.js";
import { counted } from "gantt/times.js";
import { ask } from "./api.js";
import { line } from "./forms.js";
import { logo } from "./icons.js";
import { orTell, toast } from "./toast.js";

const MOST_BYTES = 32_000_000; // the server refuses more

export class Welcome {
  #recent = div("recent");
  #back = button("Back to the plan", () => this.hide(), { class: "link" });

  /** @param {Session} session */
  constructor(session) {
    this.session = session;
    /** @type {HTMLInputElement} */
    const picker = html("input", {
      type: "file",
      multiple: true,
      hidden: true,
      change: () => this.#upload(picker.files).then(() => (picker.value = "")),
    });
    const dropZone = button(
      html("b", {}, "Drop your plan here, or choose a file"),
      () => picker.click(),
      { class: "drop" },
    );
    dropZone.append(
      html(
        "span",
        { class: "muted" },
        "A saved plan, a spreadsheet, or a file of MS Project, Primavera or GanttProject",
      ),
    );

    refill(
      byId("welcome"),
      div(
        "",
        logo(),
        html("h1", {}, "Open a plan, change it, and watch it level"),
        html("p", { class: "muted" }, "It stays on this computer, and your file is never changed."),
        dropZone,
        picker,
        line(
          button("Open the example", () => session.open({ kind: "example" })),
          button("Start empty", () => session.open({ kind: "empty" })),
        ),
        this.#recent,
        this.#back,
      ),
    );
    this.#takeDrops();
    session.addEventListener("screen", () => this.hide());
  }

  async show() {
    byId("welcome").hidden = false;
    byId("editor").hidden = true;
    this.#back.hidden = !this.session.isOpen;
    this.#list(await orTell(ask("recent")));
  }

  hide() {
    byId("welcome").hidden = true;
    byId("editor").hidden = false;
  }

  /** @param {Saved[] | undefined} recent */
  #list(recent) {
    if (!recent) return;
    const entries = recent.map(({ id, name, changed, steps }) => {
      const discard = async () => {
        if (remove.textContent === "Delete") remove.textContent = "Delete for good?";
        else this.#list(await orTell(ask("discard", { name: id })));
      };
      const remove = button("Delete", discard, { class: "quiet" });
      const resume = button(name, () => this.session.open({ kind: "saved", id }), {
        class: "link",
      });
      return line(
        div("wide", resume),
        html("span", { class: "muted" }, `${counted(steps, "change")}, ${changed}`),
        remove,
      );
    });
    refill(
      this.#recent,
      entries.length > 0 && html("h2", {}, "Go on where you left off"),
      ...entries,
    );
  }

  #takeDrops() {
    addEventListener("dragover", (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.add("dropping");
    });
    addEventListener("dragleave", () => document.body.classList.remove("dropping"));
    addEventListener("drop", (event) => {
      document.body.classList.remove("dropping");
      if (!event.dataTransfer?.files.length) return;
      event.preventDefault();
      this.#upload(event.dataTransfer.files);
    });
  }

  /** @param {FileList | null} chosen */
  async #upload(chosen) {
    const files = [...(chosen ?? [])];
    if (!files.length) return;
    if (files.reduce((sum, file) => sum + file.size, 0) > MOST_BYTES) {
      return toast(`${files[0].name} is larger than the limit of ${MOST_BYTES / 1e6} MB`, true);
    }
    toast("Reading the file…");
    try {
      const contents = await Promise.all(
        files.map(async (file) => [file.name, await inBase64(file)]),
      );
      await this.session.open({ kind: "upload", files: Object.fromEntries(contents) });
    } catch (error) {
      if (!(error instanceof DOMException)) throw error;
      toast(`${files[0].name} cannot be read. Is it a folder?`, true);
    }
  }
}

/** @param {File} file @returns {Promise<string>} */
function inBase64(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split(",")[1] ?? "");
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(file);
  });
}
