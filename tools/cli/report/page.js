// Sorts and filters the table, and draws the summary and the charts from FIGURES.

const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
const PAGE = 1000;
const MANY_RESULTS = 100; // from which distributions say more than rows do

const body = document.querySelector("#results tbody");
const heads = [...document.querySelectorAll("#results th")];
const rows = [...body.rows].map((element) => {
  const row = { element };
  heads.forEach((head, k) => {
    const text = element.cells[k].textContent;
    element.cells[k].className = head.className;
    row[head.dataset.key] = head.className === "number" ? parseFloat(text) : text;
  });
  return row;
});

const grouped = (count) => count.toLocaleString("en");

function add(parent, tag, attributes = {}, text = "") {
  const space = tag === "svg" ? "http://www.w3.org/2000/svg" : parent.namespaceURI;
  const element = parent.appendChild(document.createElementNS(space, tag));
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return element;
}

function nameRun(parent, run, k) {
  add(parent, "span", { style: `color: ${COLOURS[k % COLOURS.length]}` }, "\u25a0 ");
  add(parent, "span", {}, run.name);
}

// So that the table fits the window, long numbers are rounded, errors and warnings stand below their input, and
// columns that tell nothing are hidden.
function tidyTable() {
  heads.forEach((head, k) => {
    const key = head.dataset.key;
    const cells = rows.map((row) => row.element.cells[k]);
    const texts = new Set(cells.map((cell) => cell.textContent));
    const alike = texts.size === 1 && (texts.has("") || ["run", "index", "seed"].includes(key));
    head.hidden = alike || ["error", "warnings", "digest"].includes(key);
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
    if (row.warnings) add(row.element.cells[input], "div", { class: "warning" }, row.warnings);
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
    const counts = [run.results, run.proved, run.reached, run.failed];
    const figures = [...counts.map(grouped), run.total.toFixed(3)];
    for (const figure of figures) add(line, "td", { class: "number" }, figure);
  });
}

const FRAME = { left: 68, width: 460, bottom: 250, height: 236 };
const across = (part) => (FRAME.left + FRAME.width * part).toFixed(1);
const up = (part) => (FRAME.bottom - FRAME.height * part).toFixed(1);

// A chart whose upright axis goes from 0 to `top`, as a share of the results.
function addChart(title, caption, axes, top = 1) {
  const section = add(document.getElementById("charts"), "section");
  add(section, "h2", {}, title);
  add(section, "p", {}, caption);
  const svg = add(section, "svg", { viewBox: "0 0 550 300", role: "img", "aria-label": title });
  add(svg, "text", { x: 298, y: 292, "text-anchor": "middle" }, axes[0]);
  add(svg, "text", { transform: "translate(14 132) rotate(-90)", "text-anchor": "middle" }, axes[1]);
  for (let part = 0; part <= 1; part += 0.25) {
    const label = `${Math.round(100 * top * part)}%`;
    add(svg, "line", { x1: across(0), x2: across(1), y1: up(part), y2: up(part) });
    add(svg, "text", { x: 62, y: up(part), dy: 4, "text-anchor": "end" }, label);
  }
  return svg;
}

// For each run, the share of its results whose `key` is at most x, on a logarithmic axis.
function drawShares(title, caption, axes, runs, key) {
  const logs = runs.flatMap((run) => run[key].map(([at]) => Math.log10(at) + 1e-6));
  if (!logs.length) return;
  const low = Math.floor(logs.reduce((a, b) => Math.min(a, b)));
  const high = Math.floor(logs.reduce((a, b) => Math.max(a, b))) + 1;
  const x = (log) => across((log - low) / (high - low));
  const svg = addChart(title, caption, axes);
  const legend = add(svg.parentNode, "p", { class: "legend" });
  runs.forEach((run, k) => nameRun(add(legend, "span"), run, k));
  for (let log = low; log <= high; log++) {
    add(svg, "line", { x1: x(log), x2: x(log), y1: up(0), y2: up(1) });
    add(svg, "text", { x: x(log), y: 270, "text-anchor": "middle" }, Number(`1e${log}`));
  }
  runs.forEach((run, k) => {
    const steps = run[key].map(([at, share]) => `H${x(Math.log10(at))}V${up(share)}`);
    const d = `M${x(low)} ${up(0)}${[...new Set(steps)].join("")}H${x(high)}`;
    add(svg, "path", { d, stroke: COLOURS[k % COLOURS.length] });
  });
}

function drawValues({ least, width, counts }) {
  const MOST_LABELS = 10;
  const shares = counts.map((count) => count / FIGURES.results);
  const top = Math.ceil(25 * Math.max(...shares)) / 25; // so that each quarter is a whole percent
  const caption = "The results of all runs by their value. A bar shows its count under the pointer.";
  const svg = addChart("Values", caption, ["Value", "Results (%)"], top);
  const slot = 1 / counts.length;
  counts.forEach((count, k) => {
    const from = Number((least + k * width).toPrecision(width === 1 ? 15 : 4));
    const height = count ? Math.max(shares[k] / top, 1 / FRAME.height) : 0;
    const bar = add(svg, "rect", {
      x: across((k + 0.05) * slot),
      y: up(height),
      width: 0.9 * slot * FRAME.width,
      height: height * FRAME.height,
      fill: COLOURS[0],
    });
    add(bar, "title", {}, `${width === 1 ? "" : "from "}${from}: ${grouped(count)}`);
    if (k % Math.ceil(counts.length / MOST_LABELS)) return;
    const x = across((k + (width === 1 ? 0.5 : 0)) * slot);
    add(svg, "text", { x, y: 270, "text-anchor": "middle" }, from);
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
const runs = FIGURES.runs;
if (rows.length < FIGURES.results) {
  document.getElementById("selection").textContent =
    `These are ${grouped(rows.length)} of ${grouped(FIGURES.results)} results: those that failed, ` +
    "fell furthest short, have warnings, are furthest from their bound, or took longest. " +
    "A report in CSV has them all.";
  const rank = (row) => ["failed", "short", ""].indexOf(row.element.className);
  const trouble = (row) => Boolean(row.warnings || row.bound_gap);
  rows.sort((a, b) => rank(a) - rank(b) || trouble(b) - trouble(a) || b.seconds - a.seconds || 0);
}
summarise(runs);
tidyTable();
drawShares(
  "Time to target",
  "Results that reached the target within so many seconds. The target is the best-known " +
    "value, or else the best of any run.",
  ["Time (seconds, logarithmic)", "Results at the target (%)"],
  runs, "times",
);
if (runs.length > 1) {
  drawShares(
    "Performance profile",
    "Instances on which a run reached the target within this factor of the time that the " +
      "fastest run took.",
    ["Time over the fastest run's (ratio, logarithmic)", "Instances at the target (%)"],
    runs, "ratios",
  );
}
if (FIGURES.results >= MANY_RESULTS) {
  drawShares(
    "Time of the search",
    "Results whose search ended within so many seconds.",
    ["Time (seconds, logarithmic)", "Results (%)"],
    runs, "seconds",
  );
  if (FIGURES.values) drawValues(FIGURES.values);
}
for (const head of heads) head.addEventListener("click", () => sortBy(head));
filter.addEventListener("input", showRows);
more.addEventListener("click", () => {
  shown *= 4;
  showRows();
});
showRows();
