// Draws the plots and the two designs. When it is served live, it also keeps the page up to date.
"use strict";

const [BLUE, ORANGE, SKY, GREEN] = ["#0072B2", "#D55E00", "#56B4E9", "#009E73"];
const [SOLID, DASHED, DOTTED] = ["none", "6 4", "2 3"];
const REFRESH_MS = 2000;
const SIDES = ["left", "right"];
const byId = (id) => document.getElementById(id);
const picked = {}; // The reader's choice for each side. Without one, it shows the best or the start.
const shownParts = {};
let data, comparisons = 0;
const plots = new Map(); // The plots are found by their element.

function axis(title, values) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  return { title, isLog: least > 0 && most > 20 * least };
}

// An axis is its title, which leaves the scale to the values, or { title, isLog }.
function draw(target, series, x, y, height) {
  const values = (name) => series.flatMap(({ points }) => points.map((point) => point[name]));
  const [xAxis, yAxis] = [[x, "x"], [y, "y"]].map(([given, name]) => (given.title ? given : axis(given, values(name))));
  if (!plots.has(target)) plots.set(target, new Plot(target));
  plots.get(target).draw({ x: xAxis, y: yAxis, height, series, open });
}

const brief = (value) => Number(value.toPrecision(4));

// A row is a trial's number and its scores. `x` and `y` pick two of those.
function dots(rows, x, y) {
  const text = ([number, ...values]) => `trial ${number}: ${values.map(brief).join(", ")}`;
  return rows.map((row) => ({ x: row[x], y: row[y], key: String(row[0]), text: text(row) }));
}

function drawProgress() {
  data.objectives.forEach(({ name, start, records }, index) => {
    const target = byId("progress").children[index] ?? byId("progress").appendChild(element("div"));
    const level = start === null ? [] : [0, Math.max(data.last, 1)].map((x) => ({ x, y: start }));
    const series = [
      { name: "a trial", color: SKY, marker: "dot", size: 2, points: dots(data.trials, 0, index + 1) },
      { name: "best so far", color: BLUE, marker: "dot", dashes: SOLID, isStep: true, points: dots(records, 0, index + 1) },
      { name: "start", color: ORANGE, dashes: DASHED, points: level },
    ];
    draw(target, series, { title: "trial" }, name, Math.max(190, 320 / data.objectives.length));
  });
}

function rates(points) {
  return points.filter((point) => point.wer).map(({ db, wer, wer_low, wer_high, errors, frames }) => {
    const [rate, low, high] = [wer, wer_low, wer_high].map((each) => each.toExponential(2));
    const method = frames ? `${errors}/${frames}` : "estimated";
    return { x: db, y: wer, low: wer_low, high: wer_high, text: `${rate} [${low}, ${high}] at ${brief(db)} dB, ${method}` };
  });
}

function drawCurves() {
  if (!data.curves.length) return;
  const series = data.curves.flatMap(({ label, simulated, estimated }) => {
    const color = label === "start" ? ORANGE : BLUE;
    return [
      { name: label, color, marker: "dot", dashes: SOLID, points: rates(simulated) },
      { name: `${label}, estimated`, color, marker: "square", dashes: DASHED, points: rates(estimated ?? []) },
    ];
  });
  const lowest = Math.min(...series.flatMap(({ points }) => points.map((point) => point.y)));
  const limit = data.curves[0].limit.filter(([, rate]) => rate >= lowest / 10 && rate < 0.9);
  series.push({ name: "limit", color: "currentColor", dashes: DOTTED, points: limit.map(([x, y]) => ({ x, y })) });
  draw(byId("curves"), series, { title: data.curves[0].axis }, { title: "word-error rate", isLog: true }, 320);
}

// The members of a family follow each other from right to left, and their markers alternate.
function drawMembers() {
  const markers = ["dot", "diamond"];
  // A plot takes its width when it is first drawn, so all of them get their places before that.
  while (byId("members")?.children.length < data.members.length) byId("members").append(element("div"));
  data.members.forEach(({ axis: title, curves }, index) => {
    const lengths = [...new Set(curves.map(({ sent }) => sent))];
    const series = curves.map(({ side, sent, points }) => {
      const [color, dashes] = side === "start" ? [ORANGE, DASHED] : [BLUE, SOLID];
      const marker = markers[lengths.indexOf(sent) % markers.length];
      return { name: `${side}, ${sent} sent`, color, dashes, marker, points: rates(points) };
    });
    draw(byId("members").children[index], series, { title }, { title: "word-error rate", isLog: true }, 320);
  });
}

function drawPareto() {
  if (!byId("pareto")) return;
  const [x, y] = data.costIsSecond ? [2, 1] : [1, 2]; // A cost reads best along the x axis.
  const [across, up] = [x, y].map((place) => data.objectives[place - 1]);
  const front = [...data.front].sort((a, b) => a[x] - b[x]);
  const start = across.start === null ? [] : [{ x: across.start, y: up.start, key: "start", text: data.startName }];
  const series = [
    { name: "a trial", color: SKY, marker: "dot", points: dots(data.trials, x, y) },
    { name: "Pareto front", color: BLUE, marker: "dot", size: 4, dashes: SOLID, points: dots(front, x, y) },
    { name: "confirmed", color: GREEN, marker: "square", size: 5, points: dots(data.confirmed, x, y) },
    { name: `start: ${data.startName}`, color: ORANGE, marker: "diamond", size: 6, points: start },
  ];
  draw(byId("pareto"), series, across.quantity, up.quantity, 340);
}

function open(key) {
  picked.left = key;
  compare();
  byId("designs").scrollIntoView({ behavior: "smooth" });
}

async function cardOf(key) {
  if (key === undefined) return { problem: "" };
  if (data.cards) return data.cards[key] ?? { problem: `Trial ${key} is not in this file; the dashboard has it.` };
  const answer = await fetch(`${data.root}/overview/designs/${encodeURIComponent(key)}`);
  return answer.ok ? answer.json() : { problem: await answer.text() };
}

function matrix(table, other) {
  const text = (cell) => (cell === -1 ? "" : [cell].flat().join("+"));
  // The cells of matrices with different shapes do not correspond.
  const isComparable = other?.length === table.length && other[0].length === table[0].length;
  const rows = table.map((row, i) => {
    const cells = row.map((cell, j) => {
      const differs = isComparable && text(cell) !== text(other[i][j]);
      const classes = [text(cell) && "full", differs && "differs"].filter(Boolean);
      return element("td", { textContent: text(cell), className: classes.join(" ") });
    });
    return element("tr", {}, cells);
  });
  return element("div", { className: "scroll" }, [element("table", { className: "matrix" }, rows)]);
}

function cardParts(card, other) {
  if (!card.facts) return [element("p", { textContent: card.problem })];
  const theirs = new Map(other.facts ?? card.facts);
  const facts = card.facts.map(([name, text]) => {
    const className = theirs.has(name) && theirs.get(name) !== text ? "differs" : "";
    return element("tr", {}, [element("th", { textContent: name }), element("td", { textContent: text, className })]);
  });
  const links = card.downloads.map(([name, href]) => element("a", { href, download: name, textContent: name }));
  return [
    card.table ? matrix(card.table, other.table) : element("p", { textContent: "The matrix is too large to show." }),
    element("table", { className: "facts" }, facts),
    element("p", { className: "downloads" }, links),
  ];
}

async function compare() {
  const keys = SIDES.map((side, index) => picked[side] ?? data.choices[index]?.[0]);
  SIDES.forEach((side, index) => {
    const choices = new Map(data.choices);
    if (keys[index] !== undefined && !choices.has(keys[index])) choices.set(keys[index], `trial ${keys[index]}`);
    if (document.activeElement === byId(side)) return;
    byId(side).replaceChildren(...[...choices].map(([key, label]) => new Option(label, key, false, key === keys[index])));
  });
  const turn = ++comparisons;
  const cards = await Promise.all(keys.map(cardOf));
  if (turn !== comparisons) return; // A later choice has overtaken this one.
  SIDES.forEach((side, index) => byId(`${side}-card`).replaceChildren(...cardParts(cards[index], cards[1 - index])));
}

function drawAll() {
  data = JSON.parse(byId("data").textContent);
  drawProgress();
  drawMembers();
  drawCurves();
  drawPareto();
  compare();
}

async function refresh() {
  try {
    const answer = await fetch(`${data.root}/overview`);
    const page = new DOMParser().parseFromString(await answer.text(), "text/html");
    const changed = [...page.querySelectorAll("[data-live]")].filter((part) => part.innerHTML !== shownParts[part.id]);
    for (const part of changed) {
      shownParts[part.id] = part.innerHTML;
      byId(part.id).replaceWith(part);
    }
    if (changed.length) drawAll();
  } catch {
    // The dashboard has stopped. The page stays, and goes on when it is back.
  }
  setTimeout(refresh, REFRESH_MS);
}

for (const part of document.querySelectorAll("[data-live]")) shownParts[part.id] = part.innerHTML;
for (const side of SIDES) {
  for (const control of [byId(side), byId(`${side}-number`)]) {
    control?.addEventListener("change", () => {
      picked[side] = control.value || undefined;
      compare();
    });
  }
}
drawAll();
if (!data.cards) setTimeout(refresh, REFRESH_MS);
