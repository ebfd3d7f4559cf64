// Draws the plots and the two designs. When it is served live, it also keeps the page up to date.
"use strict";

const [BLUE, ORANGE, SKY] = ["#0072B2", "#D55E00", "#56B4E9"];
const REFRESH_MS = 2000;
const SIDES = ["left", "right"];
const byId = (id) => document.getElementById(id);
const picked = {}; // by the reader; a side that is not follows the best, or the start
const shownParts = {};
let data, comparisons = 0;

// Plotly reads a few tags in its labels, and a user's text must stay text.
const plain = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

function element(tag, properties = {}, children = []) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function axis(title, values = []) {
  const isWide = Math.min(...values) > 0 && Math.max(...values) > 20 * Math.min(...values);
  const type = isWide && values.length ? "log" : "linear";
  const isWhole = values.length && values.every(Number.isInteger) && Math.max(...values) - Math.min(...values) < 6;
  const ticks = isWhole ? { dtick: 1 } : {};
  return { title: { text: plain(title) }, type, exponentformat: "e", zeroline: false, automargin: true, ...ticks };
}

function draw(target, traces, xaxis, yaxis, height) {
  const legend = { orientation: "h", y: 1, yanchor: "bottom" };
  const margin = { t: 30, r: 10, b: 40, l: 60 };
  const layout = { xaxis, yaxis, height, legend, margin, hovermode: "closest", showlegend: true, uirevision: 1 };
  const isNew = !target.data;
  Plotly.react(target, traces, layout, { displayModeBar: false, responsive: true });
  if (isNew) target.on("plotly_click", ({ points }) => open(points[0].customdata));
}

function dots(rows, x, y, name, style) {
  const customdata = rows.map((row) => String(row[0]));
  const hovertemplate = "trial %{customdata}: %{y:.4g}<extra></extra>";
  const [xs, ys] = [x, y].map((column) => rows.map((row) => row[column]));
  return { x: xs, y: ys, customdata, hovertemplate, name, mode: "markers", ...style };
}

function drawProgress() {
  data.objectives.forEach(({ name, start, records }, index) => {
    const target = byId("progress").children[index] ?? byId("progress").appendChild(element("div"));
    const best = dots(records, 0, index + 1, "best so far", { mode: "lines+markers", line: { shape: "hv", color: BLUE } });
    const traces = [dots(data.trials, 0, index + 1, "a trial", { marker: { color: SKY, size: 5 } }), best];
    if (start !== null) {
      const line = { color: ORANGE, dash: "dash" };
      traces.push({ x: [0, Math.max(data.last, 1)], y: [start, start], name: "start", mode: "lines", line });
    }
    const height = Math.max(200, 340 / data.objectives.length);
    draw(target, traces, axis("trial"), axis(name, traces.flatMap((trace) => trace.y)), height);
  });
}

function rates(points, name, color, isEstimate) {
  const seen = points.filter((point) => point.wer);
  return {
    x: seen.map((point) => point.db),
    y: seen.map((point) => point.wer),
    text: seen.map((point) => (isEstimate ? "estimated" : `${point.errors}/${point.frames}`)),
    error_y: {
      array: seen.map((point) => point.wer_high - point.wer),
      arrayminus: seen.map((point) => point.wer - point.wer_low),
      thickness: 1,
    },
    hovertemplate: "%{y:.2e} at %{x} dB, %{text}",
    name: isEstimate ? `${name}, estimated` : name,
    mode: "lines+markers",
    line: { color, dash: isEstimate ? "dash" : "solid", width: 1.5 },
    marker: { symbol: isEstimate ? "square-open" : "circle" },
  };
}

function drawCurves() {
  if (!data.curves.length) return;
  const traces = data.curves.flatMap(({ label, simulated, estimated }) => {
    const color = label === "start" ? ORANGE : BLUE;
    return [rates(simulated, label, color, false), rates(estimated ?? [], label, color, true)];
  });
  const lowest = Math.min(...traces.flatMap((trace) => trace.y));
  const limit = data.curves[0].limit.filter(([, rate]) => rate >= lowest / 10 && rate < 0.9);
  const line = { color: "black", dash: "dot", width: 1 };
  traces.push({ x: limit.map(([db]) => db), y: limit.map(([, rate]) => rate), name: "limit", mode: "lines", line });
  draw(byId("curves"), traces, axis(data.curves[0].axis), { ...axis("word-error rate"), type: "log" }, 340);
}

function drawPareto() {
  if (!byId("pareto")) return;
  const [first, second] = data.objectives;
  const front = [...data.front].sort((a, b) => a[1] - b[1]);
  const traces = [
    dots(data.trials, 1, 2, "a trial", { marker: { color: SKY, size: 6 } }),
    dots(front, 1, 2, "Pareto front", { mode: "lines+markers", marker: { color: BLUE, size: 11 } }),
  ];
  if (first.start !== null) {
    const marker = { color: ORANGE, symbol: "star", size: 14 };
    traces.push({ x: [first.start], y: [second.start], customdata: ["start"], name: "start", mode: "markers", marker });
  }
  const [xs, ys] = ["x", "y"].map((each) => traces.flatMap((trace) => trace[each]));
  draw(byId("pareto"), traces, axis(first.name, xs), axis(second.name, ys), 360);
}

function open(key) {
  if (key === undefined) return;
  picked.left = key;
  compare();
  byId("designs").scrollIntoView({ behavior: "smooth" });
}

async function cardOf(key) {
  if (key === undefined) return { problem: "" };
  if (data.cards) return data.cards[key] ?? { problem: `Trial ${key} is not in this file; the dashboard has it.` };
  const answer = await fetch(`/overview/designs/${encodeURIComponent(key)}`);
  return answer.ok ? answer.json() : { problem: await answer.text() };
}

function matrix(table, other) {
  const text = (cell) => (cell === -1 || cell === undefined ? "" : [cell].flat().join("+"));
  const rows = table.map((row, i) => {
    const cells = row.map((cell, j) => {
      const differs = other && text(cell) !== text(other[i]?.[j]);
      return element("td", { textContent: text(cell), className: differs ? "differs" : text(cell) && "full" });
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
  if (turn !== comparisons) return; // a later choice has overtaken this one
  SIDES.forEach((side, index) => byId(`${side}-card`).replaceChildren(...cardParts(cards[index], cards[1 - index])));
}

function drawAll() {
  data = JSON.parse(byId("data").textContent);
  drawProgress();
  drawCurves();
  drawPareto();
  compare();
}

async function refresh() {
  try {
    const answer = await fetch("/overview");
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
