// The menu of files to download.

/** @import { Session } from "./session.js" */
import { button, html } from "gantt/dom.js";
import { ask } from "./api.js";
import { icon } from "./icons.js";
import { orTell, toast } from "./toast.js";

const EACH_PROJECT = ".zip";
const FORMATS = [
  [".plan.json", "The plan, to open again"],
  [".xlsx", "Workbook, to edit and open again"],
  [".xml", "MS Project"],
  [".xer", "Primavera"],
  [EACH_PROJECT, "Each project in its own file"],
  [".html", "Page with this chart"],
  [".pdf", "Chart to print"],
  [".png", "Picture"],
  [".svg", "Drawing"],
  [".csv", "Dates only, with commas"],
  [".tsv", "Dates only, with tabs"],
  [".json", "Dates only, for programs"],
];
const KEPT = 60_000; // milliseconds, for the browser to save it
const MOST_LETTERS = 220; // of a warning

/** The button that opens the menu of downloads, and the menu. @param {Session} session */
export function downloadMenu(session) {
  const menu = html("div", { id: "downloads", popover: "auto" });
  for (const [kind, words] of FORMATS) {
    const item = button(html("span", {}, words), () => download(session, kind), {
      class: "quiet",
      "data-kind": kind,
    });
    item.append(html("span", { class: "muted" }, kind));
    menu.append(item);
  }
  menu.addEventListener("click", () => menu.hidePopover());
  const opener = html(
    "button",
    { class: "quiet", popovertarget: "downloads" },
    icon("download"),
    "Download",
  );
  opener.addEventListener("click", () => {
    menu.style.left = `${opener.getBoundingClientRect().left}px`;
    const isP6Xml = session.screen.tool === "Primavera" && /\.xml$/i.test(session.screen.file);
    const item = (/** @type {string} */ kind) => menu.querySelector(`[data-kind="${kind}"]`);
    item(".xml")?.firstElementChild?.replaceChildren(isP6Xml ? "Primavera" : "MS Project");
    item(EACH_PROJECT)?.toggleAttribute("hidden", !session.screen.isPortfolio);
  });
  return [opener, menu];
}

/** @param {Session} session @param {string} kind */
async function download(session, kind) {
  await session.settled();
  toast("Writing the file…");
  /** @type {{name: string, content: string, warnings: string[]} | undefined} */
  const file = await orTell(ask("download", { name: kind }));
  if (!file) return;
  const bytes = Uint8Array.from(atob(file.content), (letter) => letter.charCodeAt(0));
  const address = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  html("a", { href: address, download: file.name }).click();
  setTimeout(() => URL.revokeObjectURL(address), KEPT);
  const losses = file.warnings.map(
    (text) => `• ${text.slice(0, MOST_LETTERS)}${text.length > MOST_LETTERS ? "…" : ""}`,
  );
  toast([`Downloaded ${file.name}.`, ...losses].join("\n"));
}
