// Plots in SVG. A plotting library would take longer to load than all the rest of the page.
//
// A figure is { x, y, height, series, open }, and an axis { title, isLog }. A series is
// { name, color, points, dashes, isStep, marker, size }: it has a line if it has `dashes`.
// A point is { x, y, low, high, text, key }, and a click on it calls `open` with its key.
"use strict";

const MARGIN = { top: 8, right: 14, bottom: 42, left: 68 };
const PIXELS_A_TICK = { x: 90, y: 40 };
const PADDING = 0.05; // An axis extends this share beyond the outermost points.
const NEAR_PIXELS = 14; // A pointer this close is on a point, and a shorter drag is a click.
const MARKERS = {
  dot: (r) => `m${-r},0a${r},${r} 0 1,0 ${2 * r},0a${r},${r} 0 1,0 ${-2 * r},0`,
  square: (r) => `m${-r},${-r}h${2 * r}v${2 * r}h${-2 * r}z`,
  diamond: (r) => `m0,${-r}l${r},${r}l${-r},${r}l${-r},${-r}z`,
};

function element(tag, properties = {}, children = []) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function shape(tag, attributes = {}, children = []) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

// A scale converts between values and pixels. `ends` are in decades on a logarithmic axis.
class Scale {
  constructor(isLog, values, pixels, zoom) {
    Object.assign(this, { isLog, pixels, isWhole: values.every(Number.isInteger) });
    const places = values.map((value) => this.place(value)).filter(Number.isFinite);
    const [low, high] = places.length ? [Math.min(...places), Math.max(...places)] : [0, 1];
    const padding = PADDING * (high - low) || (this.isWhole ? 1 : PADDING * Math.abs(low)) || 1;
    this.ends = zoom ?? [low - padding, high + padding];
  }

  place(value) {
    return this.isLog ? Math.log10(value) : value;
  }

  pixel(value) {
    const [[low, high], [first, last]] = [this.ends, this.pixels];
    const share = (this.place(value) - low) / (high - low);
    return first + Math.max(share, -1e4) * (last - first); // An interval may reach down to 0.
  }

  between(...pixels) {
    const [[low, high], [first, last]] = [this.ends, this.pixels];
    return pixels.map((pixel) => low + ((pixel - first) / (last - first)) * (high - low)).sort((a, b) => a - b);
  }

  ticks(spacing) {
    const most = Math.max(3, Math.abs(this.pixels[1] - this.pixels[0]) / spacing);
    const [low, high] = this.ends;
    if (!this.isLog) return roundNumbers(low, high, most, this.isWhole);
    const decades = roundNumbers(low, high, most, true);
    return decades.length > 1 ? decades.map((each) => 10 ** each) : roundNumbers(10 ** low, 10 ** high, most, false);
  }
}

function roundNumbers(low, high, most, isWhole) {
  const least = Math.max((high - low) / most, isWhole ? 1 : 0);
  const step = [1, 2, 5, 10].map((each) => each * 10 ** Math.floor(Math.log10(least))).find((each) => each >= least);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) => (first + index) * step);
}

function tickText(value, isLog) {
  const rounded = Number(value.toPrecision(12));
  const isPlain = !rounded || (Math.abs(rounded) >= (isLog ? 1 : 0.01) && Math.abs(rounded) < 1e6);
  return isPlain ? String(rounded) : rounded.toExponential().replace("+", "");
}

function drawAxes(figure, x, y) {
  const [[left, right], [bottom, top]] = [x.pixels, y.pixels];
  const label = (text, attributes) => shape("text", { "text-anchor": "middle", ...attributes }, [text]);
  const across = x.ticks(PIXELS_A_TICK.x).flatMap((value) => [
    shape("path", { class: "grid", d: `M${x.pixel(value)},${top}V${bottom}` }),
    label(tickText(value, x.isLog), { class: "x-tick", x: x.pixel(value), y: bottom + 16 }),
  ]);
  const upward = y.ticks(PIXELS_A_TICK.y).flatMap((value) => [
    shape("path", { class: "grid", d: `M${left},${y.pixel(value)}H${right}` }),
    label(tickText(value, y.isLog), { class: "y-tick", x: left - 5, y: y.pixel(value) + 4, "text-anchor": "end" }),
  ]);
  return shape("g", {}, [
    ...across,
    ...upward,
    shape("path", { class: "frame", d: `M${left},${top}V${bottom}H${right}` }),
    label(figure.x.title, { x: (left + right) / 2, y: bottom + 36 }),
    label(figure.y.title, { transform: `translate(12,${(top + bottom) / 2}) rotate(-90)` }),
  ]);
}

// `places` are the points in pixels.
function drawSeries({ color, dashes, isStep, marker, size = 3 }, places) {
  const steps = places.map(({ x, y }, index) => (!index ? `M${x},${y}` : isStep ? `H${x}V${y}` : `L${x},${y}`));
  const line = dashes ? [shape("path", { class: "line", d: steps.join(""), "stroke-dasharray": dashes })] : [];
  const bars = places
    .filter((place) => place.high !== undefined)
    .map(({ x, low, high }) => shape("path", { class: "errorbar", d: `M${x - 3},${low}h6m-3,0V${high}m-3,0h6` }));
  const fill = marker === "square" ? "var(--paper)" : color;
  const marks = marker ? places.map(({ x, y }) => shape("path", { class: "point", d: `M${x},${y}${MARKERS[marker](size)}` })) : [];
  return shape("g", { class: "trace", stroke: color, fill }, [...line, ...bars, ...marks]);
}

// What the reader has hidden or zoomed into stays so when the figure changes.
class Plot {
  hidden = new Set();
  zoom = {};

  constructor(target) {
    this.legend = element("div", { className: "legend" });
    this.canvas = shape("svg", { width: "100%" });
    this.tip = element("div", { className: "tip", hidden: true });
    this.box = shape("path", { class: "box" });
    target.classList.add("plot");
    target.append(this.legend, this.canvas, this.tip);
    const at = (event) => {
      const corner = this.canvas.getBoundingClientRect();
      return { x: event.clientX - corner.left, y: event.clientY - corner.top };
    };
    this.canvas.addEventListener("pointerdown", (event) => (this.pressed = at(event)));
    this.canvas.addEventListener("pointermove", (event) => this.move(at(event)));
    this.canvas.addEventListener("pointerup", (event) => this.release(at(event)));
    this.canvas.addEventListener("pointerleave", () => this.leave());
    window.addEventListener("resize", () => this.draw());
  }

  draw(figure = this.figure) {
    this.figure = figure;
    const [width, height] = [this.canvas.clientWidth, figure.height];
    const shown = figure.series.filter(({ name }) => !this.hidden.has(name));
    const points = shown.flatMap((series) => series.points);
    const heights = points.flatMap(({ y, low = y, high = y }) => [y, low, high]);
    const x = new Scale(figure.x.isLog, points.map((point) => point.x), [MARGIN.left, width - MARGIN.right], this.zoom.x);
    const y = new Scale(figure.y.isLog, heights, [height - MARGIN.bottom, MARGIN.top], this.zoom.y);
    const inPixels = (point) => {
      const bar = point.high === undefined ? {} : { low: y.pixel(point.low), high: y.pixel(point.high) };
      return { ...point, x: x.pixel(point.x), y: y.pixel(point.y), ...bar };
    };
    const places = shown.map((series) => series.points.map(inPixels));
    // An inner drawing clips what a zoom leaves outside.
    const inside = { x: MARGIN.left, y: MARGIN.top, width: Math.max(x.pixels[1] - MARGIN.left, 1), height: y.pixels[0] - MARGIN.top };
    const traces = shown.map((series, index) => drawSeries(series, places[index]));
    const area = shape("svg", { ...inside, viewBox: Object.values(inside).join(" ") }, traces);
    this.canvas.setAttribute("height", height);
    this.canvas.replaceChildren(drawAxes(figure, x, y), area, this.box);
    Object.assign(this, { x, y, places: places.flat().filter((place) => place.text) });
    this.drawLegend();
  }

  drawLegend() {
    const button = (children, properties, act) => {
      const onclick = () => {
        act();
        this.draw();
      };
      return element("button", { ...properties, onclick }, children);
    };
    const entries = this.figure.series.filter(({ points }) => points.length).map((series) => {
      const sample = shape("svg", { width: 26, height: 14 }, [
        drawSeries({ ...series, marker: null }, [{ x: 0, y: 7 }, { x: 26, y: 7 }]),
        drawSeries({ ...series, dashes: null }, [{ x: 13, y: 7 }]),
      ]);
      const toggle = () => this.hidden.delete(series.name) || this.hidden.add(series.name);
      return button([sample, series.name], { ariaPressed: !this.hidden.has(series.name) }, toggle);
    });
    const reset = button(["zoom out"], { className: "reset", hidden: !this.zoom.x }, () => (this.zoom = {}));
    this.legend.replaceChildren(...entries, reset);
  }

  // Of points in one place, the later series has it.
  nearest(pointer) {
    const distance = (place) => Math.hypot(place.x - pointer.x, place.y - pointer.y);
    const near = this.places.filter((place) => distance(place) < NEAR_PIXELS);
    return near.reverse().sort((a, b) => distance(a) - distance(b))[0];
  }

  move(pointer) {
    const [from, place] = [this.pressed, !this.pressed && this.nearest(pointer)];
    this.box.setAttribute("d", from ? `M${from.x},${from.y}H${pointer.x}V${pointer.y}H${from.x}z` : "");
    this.canvas.style.cursor = place?.key ? "pointer" : "crosshair";
    this.tip.hidden = !place;
    if (!place) return;
    this.tip.textContent = place.text;
    const left = Math.min(place.x + 8, this.canvas.clientWidth - this.tip.offsetWidth);
    Object.assign(this.tip.style, { left: `${Math.max(left, 0)}px`, bottom: `${this.figure.height - place.y + 8}px` });
  }

  release(pointer) {
    const from = this.pressed;
    this.leave();
    if (!from) return;
    const sides = [pointer.x - from.x, pointer.y - from.y].map(Math.abs);
    if (Math.max(...sides) < NEAR_PIXELS) {
      const key = this.nearest(pointer)?.key;
      if (key) this.figure.open(key);
      return;
    }
    const along = (name, side) => (side < NEAR_PIXELS ? this[name].ends : this[name].between(from[name], pointer[name]));
    this.zoom = { x: along("x", sides[0]), y: along("y", sides[1]) };
    this.draw();
  }

  leave() {
    this.pressed = undefined;
    this.tip.hidden = true;
    this.box.removeAttribute("d");
  }
}
