// Showing a new picture by changing only what differs from the last, as a virtual DOM does.
//
// Each element is known by its markup. That leaves out the steps at which it appears and goes, which
// an edit shifts for nearly all. The browser then lays out and paints only what has changed.

import { Stage, byId, setPictureStyle } from "../../export/html/stage.js";

/**
 * @typedef {object} Part An element of the picture.
 * @property {string} name
 * @property {string} attributes
 * @property {Part[]} children
 * @property {string} text Escaped, as the exporter wrote it.
 * @property {string} key All of its markup.
 * @property {[from: number, until: number] | null} shown
 * @property {SVGElement} [element]
 */

/** @type {Part[]} */
let shownParts = [];

/**
 * @param {string} markup Written by the exporter, in which only a title has text.
 * @returns {Part[]}
 */
function partsOf(markup) {
  /** @type {Part[]} */
  const open = [{ name: "", attributes: "", children: [], text: "", key: "", shown: null }];
  for (const [tag, closes, name, rest, text] of markup.matchAll(/<(\/?)(\w+)([^>]*)>([^<]*)/g)) {
    if (!closes) {
      const part = partOf(name, rest, name === "title" ? text : "");
      open[open.length - 1].children.push(part);
      open.push(part);
    }
    const whole = (closes || tag[tag.length - text.length - 2] === "/") && open.pop();
    if (whole) open[open.length - 1].key += `<${whole.key}>`;
  }
  return open[0].children;
}

/**
 * @param {string} name
 * @param {string} written
 * @param {string} text
 * @returns {Part}
 */
function partOf(name, written, text) {
  const [from, until] = name === "g" ? [/ data-from="([^"]*)"/, / data-until="([^"]*)"/].map((pattern) => written.match(pattern)?.[1]) : [];
  const attributes = from || until ? written.replace(/ (data-from|data-until|display)="[^"]*"/g, "") : written;
  /** @type {Part["shown"]} */
  const shown = from || until ? [Number(from ?? -Infinity), Number(until ?? Infinity)] : null;
  return { name, attributes, children: [], text, key: `${shown ? "timed " : ""}${name}${attributes}${text}`, shown };
}

/**
 * @param {Part} part
 * @returns {SVGElement}
 */
function create(part) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", part.name);
  for (const [, name, value] of part.attributes.matchAll(/ ([\w-]+)="([^"]*)"/g)) if (name !== "xmlns") element.setAttribute(name, value);
  if (part.text) element.innerHTML = part.text;
  for (const child of part.children) element.append(create(child));
  return (part.element = element);
}

/**
 * @param {Part} part
 * @param {Part} twin One with the same markup.
 */
function adopt(part, twin) {
  part.element = twin.element;
  part.children.forEach((child, index) => adopt(child, twin.children[index]));
}

/**
 * Gives each part that has none yet the index of an old part that is alike and not taken.
 * @param {Part[]} parts
 * @param {Part[]} old
 * @param {number[]} origins By part; -1 for none.
 * @param {(part: Part) => string | null} likeness
 */
function pairUp(parts, old, origins, likeness) {
  const taken = new Set(origins);
  /** @type {Map<string | null, number[]>} */
  const free = new Map();
  for (let index = old.length - 1; index >= 0; index--) {
    const like = taken.has(index) ? null : likeness(old[index]);
    if (like !== null) (free.get(like) ?? free.set(like, []).get(like))?.push(index);
  }
  parts.forEach((part, index) => origins[index] < 0 && (origins[index] = free.get(likeness(part))?.pop() ?? -1));
}

/**
 * @param {number[]} numbers Those below 0 do not count.
 * @returns {Set<number>} The indices of a longest increasing subsequence, by patience sorting.
 */
function longestRising(numbers) {
  /** @type {number[][]} */
  const [tails, previous] = [[], []];
  numbers.forEach((number, index) => {
    if (number < 0) return;
    let [low, high] = [0, tails.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (numbers[tails[middle]] < number) low = middle + 1;
      else high = middle;
    }
    [previous[index], tails[low]] = [tails[low - 1], index];
  });
  const rising = new Set();
  for (let index = tails.at(-1); index !== undefined; index = previous[index]) rising.add(index);
  return rising;
}

/**
 * @param {Element} parent
 * @param {Part[]} old Its children.
 * @param {Part[]} parts What they are to be.
 */
function patch(parent, old, parts) {
  const origins = parts.map(() => -1);
  pairUp(parts, old, origins, (part) => part.key);
  pairUp(parts, old, origins, ({ name, attributes, children, shown }) => (children.length ? `${!shown}${name}${attributes}` : null));
  const [kept, unmoved] = [new Set(origins), longestRising(origins)];
  old.forEach((part, index) => kept.has(index) || part.element?.remove());
  /** @type {Element | null} */
  let next = null;
  for (let index = parts.length - 1; index >= 0; index--) {
    const [part, twin] = [parts[index], old[origins[index]]];
    const element = twin?.element ?? create(part);
    if (twin?.key === part.key) adopt(part, twin);
    else if (twin) patch((part.element = element), twin.children, part.children);
    if (!unmoved.has(index)) parent.insertBefore(element, next);
    next = element;
  }
}

/** It has only one view: the engine draws another when that is asked for. */
export class PatchedStage extends Stage {
  load() {
    const [, markup, rules] = this.markup().match(/^([^]*?)(?:<style>([^]*)<\/style>\s*)?<\/svg>\s*$/) ?? [];
    setPictureStyle(rules ?? "");
    const parts = partsOf(`${markup}</svg>`);
    patch(byId("picture", SVGGElement), shownParts, parts);
    shownParts = parts;
    /** @type {SVGElement[]} */
    const moving = [];
    /** @param {Part} part */
    const collect = ({ element, shown, attributes, children }) => {
      if (element && shown) this.timed.push({ element, from: shown[0], until: shown[1] });
      if (element && children.length && attributes.includes(" data-track=")) moving.push(element);
      children.forEach(collect);
    };
    parts.forEach(collect);
    this.schedule(moving);
  }

  /** @param {number} time */
  setTime(time) {
    // An element that was kept is still as it was at some step of the last run.
    const isFirst = this.time === Infinity;
    if (isFirst) this.time = time;
    if (isFirst) this.timed.forEach((_, index) => this.update(index));
    super.setTime(time);
  }
}
