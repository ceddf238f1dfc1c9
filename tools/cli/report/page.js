// Sorts and filters the table, and draws the summary and the charts from its cells.
"use strict";

const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
const PAGE = 1000;
const TOLERANCE = 1e-6;

const body = document.querySelector("#results tbody");
const heads = [...document.querySelectorAll("#results th")];
const rows = [...body.rows].map((element) => {
  const row = { element, sense: Number(element.dataset.sense) };
  heads.forEach((head, k) => {
    const text = element.cells[k].textContent;
    row[head.dataset.key] = head.className === "number" ? parseFloat(text) : text;
  });
  row.instance = `${row.index} ${row.input}`;
  return row;
});

function groupBy(list, key) {
  const groups = new Map();
  for (const row of list) {
    if (!groups.has(row[key])) groups.set(row[key], []);
    groups.get(row[key]).push(row);
  }
  return [...groups.values()];
}

function add(parent, tag, attributes = {}, text = "") {
  const space = tag === "svg" ? "http://www.w3.org/2000/svg" : parent.namespaceURI;
  const element = parent.appendChild(document.createElementNS(space, tag));
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return element;
}

// An instance's target is its best-known value, or else the best of any run.
function markTimesToTarget(results) {
  const solved = results.filter((row) => !isNaN(row.value));
  const best = solved.reduce((most, row) => Math.max(most, row.sense * row.value), -Infinity);
  for (const row of results) {
    const target = isNaN(row.best_known) ? best : row.sense * row.best_known;
    const slack = Number.isInteger(row.edges) ? 0 : TOLERANCE * Math.max(1, Math.abs(target));
    const reached = row.sense * row.value >= target - slack;
    row.time = reached ? Math.max(row.seconds_to_best || 0, 1e-6) : Infinity;
    row.element.className = row.status === "error" ? "failed" : reached ? "" : "short";
  }
  const soonest = results.reduce((least, row) => Math.min(least, row.time), Infinity);
  for (const row of results) row.ratio = isFinite(row.time) ? row.time / soonest : Infinity;
}

function nameRun(parent, run, k) {
  add(parent, "span", { style: `color: ${COLOURS[k % COLOURS.length]}` }, "\u25a0 ");
  add(parent, "span", {}, run[0].run);
}

// So that the table fits the window, long numbers are rounded, an error stands below its input, and
// columns that tell nothing are hidden.
function tidyTable() {
  heads.forEach((head, k) => {
    const key = head.dataset.key;
    const cells = rows.map((row) => row.element.cells[k]);
    const texts = new Set(cells.map((cell) => cell.textContent));
    const alike = texts.size === 1 && (texts.has("") || ["run", "index", "seed"].includes(key));
    head.hidden = alike || key === "error";
    for (const cell of cells) {
      cell.hidden = head.hidden;
      if (key === "run" || key === "input") cell.className = "path";
      if (head.className !== "number" || !/[.e]/.test(cell.textContent)) continue;
      cell.title = cell.textContent;
      cell.textContent = Number(Number(cell.title).toPrecision(/seconds|gap/.test(key) ? 3 : 7));
    }
  });
  const input = heads.findIndex((head) => head.dataset.key === "input");
  for (const row of rows) {
    if (row.error) add(row.element.cells[input], "div", { class: "cause" }, row.error);
  }
}

function summarise(runs) {
  const table = document.getElementById("summary");
  const titles = ["Run", "Instances", "Proved", "At target", "Errors", "Seconds"];
  const head = add(table, "tr");
  titles.forEach((title, k) => add(head, "th", k ? { class: "number" } : {}, title));
  runs.forEach((run, k) => {
    const line = add(table, "tr");
    nameRun(add(line, "td", { class: "path" }), run, k);
    const figures = [
      run.length,
      run.filter((row) => row.status === "optimal").length,
      run.filter((row) => isFinite(row.time)).length,
      run.filter((row) => row.status === "error").length,
      run.reduce((sum, row) => sum + (row.seconds || 0), 0).toFixed(3),
    ];
    for (const figure of figures) add(line, "td", { class: "number" }, figure);
  });
}

// For each run, the share of its results whose `key` is at most x, on a logarithmic axis.
function drawShares(title, caption, axes, runs, key, totalOf) {
  const logs = rows.map((row) => Math.log10(row[key])).filter(isFinite);
  if (!logs.length) return;
  const low = Math.floor(logs.reduce((a, b) => Math.min(a, b)));
  const high = Math.floor(logs.reduce((a, b) => Math.max(a, b))) + 1;
  const x = (log) => (68 + (460 * (log - low)) / (high - low)).toFixed(1);
  const y = (share) => (250 - 236 * share).toFixed(1);
  const section = add(document.getElementById("charts"), "section");
  add(section, "h2", {}, title);
  add(section, "p", {}, caption);
  const svg = add(section, "svg", { viewBox: "0 0 550 300", role: "img", "aria-label": title });
  add(svg, "text", { x: 298, y: 292, "text-anchor": "middle" }, axes[0]);
  add(svg, "text", { transform: "translate(14 132) rotate(-90)", "text-anchor": "middle" }, axes[1]);
  const legend = add(section, "p", { class: "legend" });
  runs.forEach((run, k) => nameRun(add(legend, "span"), run, k));
  for (let share = 0; share <= 1; share += 0.25) {
    add(svg, "line", { x1: x(low), x2: x(high), y1: y(share), y2: y(share) });
    add(svg, "text", { x: 62, y: y(share), dy: 4, "text-anchor": "end" }, `${100 * share}%`);
  }
  for (let log = low; log <= high; log++) {
    add(svg, "line", { x1: x(log), x2: x(log), y1: y(0), y2: y(1) });
    add(svg, "text", { x: x(log), y: 270, "text-anchor": "middle" }, Number(`1e${log}`));
  }
  runs.forEach((run, k) => {
    const sorted = run.map((row) => row[key]).filter(isFinite).sort((a, b) => a - b);
    const steps = sorted.map((at, done) => `H${x(Math.log10(at))}V${y((done + 1) / totalOf(run))}`);
    const d = `M${x(low)} ${y(0)}${[...new Set(steps)].join("")}H${x(high)}`;
    add(svg, "path", { d, stroke: COLOURS[k % COLOURS.length] });
  });
}

const filter = document.getElementById("filter");
const more = document.getElementById("more");
let shown = PAGE;

function showRows() {
  const words = filter.value.toLowerCase();
  const matching = rows.filter((row) => row.element.textContent.toLowerCase().includes(words));
  body.replaceChildren();
  for (const row of matching.slice(0, shown)) body.appendChild(row.element).hidden = false;
  more.hidden = matching.length <= shown;
  more.textContent = `Show more than ${shown} of ${matching.length}`;
}

// Empty cells come last either way.
function sortBy(head) {
  const key = head.dataset.key;
  const sign = head.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  const words = new Intl.Collator("en", { numeric: true }).compare;
  const compare = head.className === "number" ? (a, b) => a - b : words;
  const empty = (row) => row[key] === "" || Number.isNaN(row[key]);
  rows.sort((a, b) => empty(a) - empty(b) || sign * compare(a[key], b[key]) || 0);
  for (const other of heads) other.removeAttribute("aria-sort");
  head.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  showRows();
}

const notice = document.getElementById("notice");
if (notice) document.querySelector("h1").after(notice);
const runs = groupBy(rows, "run");
const instances = groupBy(rows, "instance");
instances.forEach(markTimesToTarget);
summarise(runs);
tidyTable();
drawShares(
  "Time to target",
  "Results that reached the target within so many seconds. The target is the best-known " +
    "value, or else the best of any run.",
  ["Time (seconds, logarithmic)", "Results at the target (%)"],
  runs, "time", (run) => run.length,
);
if (runs.length > 1) {
  drawShares(
    "Performance profile",
    "Instances on which a run reached the target within this factor of the time that the " +
      "fastest run took.",
    ["Time over the fastest run's (ratio, logarithmic)", "Instances at the target (%)"],
    runs, "ratio", (run) => Math.max(run.length, instances.length),
  );
}
for (const head of heads) head.addEventListener("click", () => sortBy(head));
filter.addEventListener("input", showRows);
more.addEventListener("click", () => {
  shown *= 4;
  showRows();
});
showRows();
