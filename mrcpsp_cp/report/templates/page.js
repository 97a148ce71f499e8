const tip = document.getElementById("tip");
function show(target, x, y) {
  const row = target.closest("[data-details]");
  tip.hidden = !row;
  if (!row) return;
  tip.textContent = row.dataset.details;
  tip.style.left = Math.max(0, Math.min(x + 14, innerWidth - tip.offsetWidth - 20)) + "px";
  tip.style.top = (y + tip.offsetHeight + 24 > innerHeight ? y - tip.offsetHeight - 12 : y + 16) + "px";
}
document.addEventListener("mousemove", event => show(event.target, event.clientX, event.clientY));
document.addEventListener("focusin", event => {
  const box = event.target.getBoundingClientRect();
  show(event.target, box.left + box.width / 3, box.bottom - 12);
});
function zoom(start, end, ticks) {
  document.body.style.setProperty("--from", start);
  document.body.style.setProperty("--period", `calc(100% / ${end - start})`);
  const scale = 1000 / whole[1];
  for (const chart of document.querySelectorAll("#loads svg"))
    chart.setAttribute("viewBox", `${start * scale} 0 ${(end - start) * scale} 100`);
  for (const [selector, tag] of [[".grid", "i"], [".axis .track", "span"]])
    for (const holder of document.querySelectorAll(selector))
      holder.replaceChildren(...ticks.map(([time, label]) => {
        const tick = document.createElement(tag);
        tick.style.left = `${100 * (time - start) / (end - start)}%`;
        tick.textContent = tag === "span" ? label : "";
        return tick;
      }));
}

// Which rows are shown: by project, by the search, and by which groups are folded.
const rows = [...document.querySelectorAll("#gantt .row[data-depth]")];
const project = document.getElementById("project"), search = document.getElementById("search");
const groupsOf = new Map(), rowOf = new Map(), open = [];
for (const row of rows) {
  open.length = row.dataset.depth;
  groupsOf.set(row, [...open]);
  if (row.dataset.task) rowOf.set(+row.dataset.task, row);
  else open.push(row);
}
const nameOf = row => row.dataset.details.split("\n")[0];
const plain = text => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const isFolded = group => group.ariaExpanded === "false";
function refresh() {
  const chosen = project?.value ?? "", wanted = plain(search.value.trim());
  const matches = new Set(wanted ? rows.filter(row => plain(nameOf(row)).includes(wanted)) : []);
  const holders = new Set([...matches].flatMap(row => groupsOf.get(row)));
  for (const element of document.querySelectorAll("[data-projects]")) {
    const groups = groupsOf.get(element);
    const isFound = matches.has(element) || holders.has(element);
    const isOpen = !groups?.some(isFolded) && (!wanted || groups?.some(group => matches.has(group)));
    const isElsewhere = chosen !== "" && !element.dataset.projects.split(" ").includes(chosen);
    element.hidden = isElsewhere || (groups !== undefined && !isFound && !isOpen);
  }
  document.getElementById("found").textContent = wanted ? `${matches.size} found` : "";
}
function fold(groups, isOpen) {
  for (const group of groups) group.ariaExpanded = isOpen;
  refresh();
}
project?.addEventListener("change", () => { refresh(); zoom(...(zooms[project.value] ?? whole)); });
search?.addEventListener("input", refresh);
search?.addEventListener("keydown", event => {
  const first = rows.find(row => row.dataset.task && !row.hidden);
  if (event.key === "Enter" && first) choose(first);
});
for (const button of document.querySelectorAll("[data-open]"))
  button.addEventListener("click", () => fold(rows.filter(row => !row.dataset.task), button.dataset.open));

// The selected task.
const panel = document.getElementById("selection");
function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}
function reference(task) {
  const row = rowOf.get(task), button = element(row ? "button" : "span", row ? nameOf(row) : "a dummy");
  if (row) button.addEventListener("click", () => choose(row));
  return button;
}
function choose(row) {
  for (const marked of document.querySelectorAll(".selected, .linked"))
    marked.classList.remove("selected", "linked");
  panel.hidden = !row;
  if (!row) return;
  if (row.hidden) {
    search.value = "";
    if (project?.value) { project.value = ""; zoom(...whole); }
    fold(groupsOf.get(row), true);
  }
  const {slack, wait, after, before} = facts[row.dataset.task];
  const [name, ...details] = row.dataset.details.split("\n").filter(line => !line.startsWith("After "));
  const list = links => links.length ? links.map(([task, terms]) => element("div", reference(task), ` ${terms}`)) : ["nothing"];
  const close = element("button", "Close");
  close.addEventListener("click", () => choose(null));
  panel.replaceChildren(
    element("div", element("b", name), ...details.map(line => element("div", line))),
    element("div", element("b", "Slack"), element("div", slack), element("b", "Waits for"),
            element("div", `${wait[1]} `, wait[0] === null ? "" : reference(wait[0]))),
    element("div", element("b", "Comes after"), ...list(after)),
    element("div", element("b", "Comes before"), ...list(before)),
    element("div", close));
  row.classList.add("selected");
  for (const [task] of [...after, ...before, wait]) rowOf.get(task)?.classList.add("linked");
  row.scrollIntoView({block: "nearest"});
  tip.hidden = true;
}
function activate(event) {
  const row = event.target.closest(".row[data-depth]");
  if (row) row.dataset.task ? choose(row) : fold([row], isFolded(row));
}
document.getElementById("gantt")?.addEventListener("click", activate);
document.addEventListener("keydown", event => {
  if (event.key === "Enter") activate(event);
  if (event.key === "Escape") choose(null);
});
