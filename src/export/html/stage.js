// The picture: showing and moving its timed parts, and marking the current place on it.

/** @import { Point } from "./camera.js" */
/** @import { Header, Label, Place } from "./recording.js" */

/**
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function byId(id, type) {
  const element = document.getElementById(id);
  if (element instanceof type) return element;
  throw new Error(`the page has no ${type.name} called ${id}`);
}

/**
 * Leaves the same words alone, which the browser would lay out again and a screen reader read out again.
 * @param {Element} element
 * @param {string} words
 */
export function setWords(element, words) {
  if (element.textContent !== words) element.textContent = words;
}

/**
 * @param {Place} place
 * @returns {Point}
 */
export function centreOf([outline]) {
  /** @param {number} axis */
  const mean = (axis) => outline.reduce((sum, value, index) => sum + (index % 2 === axis ? value : 0), 0) / (outline.length / 2);
  return { x: mean(0), y: mean(1) };
}

/**
 * @param {number[][]} keys Each starts with its time, and they are in order.
 * @param {number} time
 * @returns {number} How many keys are at or before the time.
 */
function keysUpTo(keys, time) {
  let [low, high] = [0, keys.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (keys[middle][0] <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * @param {string} text Written by the exporter, which has escaped all of the user's.
 * @returns {Element}
 */
export function parseSvg(text) {
  // The HTML parser is several times quicker than that for XML.
  const { content } = Object.assign(document.createElement("template"), { innerHTML: text });
  return content.children[0];
}

/**
 * @param {"polygon" | "polyline"} kind
 * @param {number[]} points
 * @returns {SVGElement}
 */
export function svgShape(kind, points) {
  const shape = document.createElementNS("http://www.w3.org/2000/svg", kind);
  shape.setAttribute("points", points.join(" "));
  return shape;
}

/** @param {string} rules A new style sheet would have the whole page styled again. */
export function setPictureStyle(rules) {
  setWords(byId("picture-style", HTMLStyleElement), rules);
}

export class Stage {
  /** @param {Header} header */
  constructor(header) {
    this.header = header;
    /** @type {{element: SVGElement, from: number, until: number}[]} */
    this.timed = [];
    /** @type {number[][]} A time at which something appears or goes, and its index in `timed`. */
    this.changes = [];
    /** @type {{element: SVGElement, keys: number[][]}[]} */
    this.tracks = [];
    /** @type {{group: SVGElement, parts: Element[]}[]} */
    this.views = [];
    // The picture comes as it is at the end of the run, which may be after the end of the recording.
    this.time = Infinity;
    this.load();
  }

  /** The inspector says more than the tooltips would, and the page has the title. */
  markup() {
    return this.header.picture.replace(new RegExp("<title>[^<]*</title>", this.header.hasPointer ? "g" : ""), "");
  }

  load() {
    const svg = parseSvg(this.markup());
    const rules = svg.querySelector("style");
    setPictureStyle(rules?.textContent ?? "");
    rules?.remove();
    const groups = [...svg.querySelectorAll("g")];
    this.timed = groups.flatMap((element) => {
      const [from, until] = [element.getAttribute("data-from"), element.getAttribute("data-until")];
      return from || until ? [{ element, from: Number(from ?? -Infinity), until: Number(until ?? Infinity) }] : [];
    });
    this.schedule(groups);
    this.setTime(this.header.last);
    this.views = groups.filter((group) => group.hasAttribute("data-view")).map((group) => ({ group, parts: [...group.children] }));
    this.setView("");
    byId("picture", SVGGElement).replaceChildren(svg);
  }

  /** @param {SVGElement[]} groups Those that may move. Those that come and go are in `timed` already. */
  schedule(groups) {
    this.changes = this.timed.flatMap(({ from, until }, index) => [[from, index], [until, index]]);
    this.changes = this.changes.filter(([time]) => Number.isFinite(time)).sort((a, b) => a[0] - b[0]);
    this.tracks = groups.flatMap((element) => {
      const keys = element.getAttribute("data-track")?.split(",").map((key) => key.split(" ").map(Number));
      return keys ? [{ element, keys }] : [];
    });
  }

  /** @param {string} name The other views are kept out of the page, where even hidden glyphs would take time. */
  setView(name) {
    for (const { group, parts } of this.views) {
      const isShown = group.getAttribute("data-view") === name;
      group.setAttribute("display", isShown ? "inline" : "none");
      group.replaceChildren();
      if (isShown) parts.forEach((part) => group.append(part));
    }
  }

  /** @param {number} index */
  update(index) {
    const { element, from, until } = this.timed[index];
    const display = from <= this.time && this.time < until ? "inline" : "none";
    if (display !== (element.getAttribute("display") ?? "inline")) element.setAttribute("display", display);
  }

  /** @param {number} time */
  setTime(time) {
    const [before, after] = [keysUpTo(this.changes, this.time), keysUpTo(this.changes, time)];
    this.time = time;
    for (const [, index] of this.changes.slice(Math.min(before, after), Math.max(before, after))) this.update(index);
    for (const { element, keys } of this.tracks) {
      const next = keysUpTo(keys, time);
      const [from, to] = [keys[Math.max(next - 1, 0)], keys[Math.min(next, keys.length - 1)]];
      const share = from === to ? 0 : (time - from[0]) / (to[0] - from[0]);
      element.setAttribute("transform", `translate(${[1, 2].map((axis) => from[axis] + (to[axis] - from[axis]) * share)})`);
    }
  }

  /**
   * @param {Place | undefined} place
   * @param {Place | undefined} next
   * @param {number} share How far the pointer has got towards the next place.
   * @param {Label[]} labels The pointer passes behind these.
   */
  mark(place, next, share, labels) {
    byId("current", SVGPolygonElement).setAttribute("points", place?.[0].join(" ") ?? "");
    const pointer = byId("pointer", SVGCircleElement);
    const marks = byId("marks", SVGGElement);
    pointer.r.baseVal.value = 0;
    marks.setAttribute("clip-path", "none");
    if (!place || !this.header.hasPointer) return;
    const [from, to, [x, y, nextX, nextY]] = [centreOf(place), centreOf(next ?? place), place[0]];
    const [edge, centreX, centreY] = [Math.hypot(nextX - x, nextY - y), from.x + (to.x - from.x) * share, from.y + (to.y - from.y) * share];
    pointer.r.baseVal.value = 0.38 * edge;
    pointer.cx.baseVal.value = centreX;
    pointer.cy.baseVal.value = centreY;
    const reach = 2 * edge;
    const near = labels.filter(([[left, top, , , right, bottom]]) => left - reach < centreX && centreX < right + reach && top - reach < centreY && centreY < bottom + reach);
    const holes = near.map(([outline]) => `M${outline.join(" ")}z`).join("");
    byId("around-labels", SVGPathElement).setAttribute("d", `M${centreX - reach} ${centreY - reach}h${2 * reach}v${2 * reach}h${-2 * reach}z${holes}`);
    marks.setAttribute("clip-path", holes ? "url(#beside-labels)" : "none");
  }
}
