// Changing elements to suit new markup, only where that differs from the last, as a virtual DOM does.
//
// Each element is known by its markup. A shape that has only moved or changed colour keeps its element
// too. The browser then lays out and paints only what has changed.

import { parseSvg } from "../../export/html/stage.js";

/**
 * @typedef {object} Part An element of the picture.
 * @property {string} tag Its start tag.
 * @property {string} markup
 * @property {Part[]} children
 * @property {Element} [element]
 */

/** A group with no more children than this is repainted or made anew, and not searched for what could stay. */
const FEW_CHILDREN = 4;

/** So many old shapes are tried for a new one to take over, which keeps pairing linear. */
const LOOK_AHEAD = 8;

/** Only a group is closed by a tag without holding text, and only text is escaped. */
const HAS_TEXT = /<\/(?!g>)|&/;

/**
 * @param {string} markup Written by the exporter, which escapes each `<` and `>` that is not a tag's.
 * @returns {Part[]}
 */
export function partsOf(markup) {
  /** @type {Part[]} */
  const open = [{ tag: "", markup, children: [] }];
  const starts = [0];
  for (let start, end = 0; (start = markup.indexOf("<", end)) >= 0; ) {
    end = markup.indexOf(">", start) + 1;
    if (markup[start + 1] === "/") {
      Object.assign(open.pop() ?? {}, { markup: markup.slice(starts.pop(), end) });
      continue;
    }
    const tag = markup.slice(start, end);
    const part = { tag, markup: tag, children: [] };
    open[open.length - 1].children.push(part);
    if (markup[end - 2] !== "/") [open[open.length], starts[starts.length]] = [part, start];
  }
  return open[0].children;
}

/** @param {Part[]} parts They get new elements, for which the browser's parser is called once. */
function create(parts) {
  if (parts.length) attach(parts, parseSvg(`<svg>${parts.map(({ markup }) => markup).join("")}</svg>`));
}

/**
 * @param {Part[]} parts
 * @param {Element} parent Its children were made from them.
 */
function attach(parts, parent) {
  let element = parent.firstElementChild;
  for (const part of parts) {
    if (!element) return;
    part.element = element;
    attach(part.children, element);
    element = element.nextElementSibling;
  }
}

/**
 * @param {Part} part
 * @param {Part} twin One with the same markup.
 */
function adopt(part, twin) {
  part.element = twin.element;
  for (let index = 0; index < part.children.length; index++) adopt(part.children[index], twin.children[index]);
}

/**
 * @param {Part} part
 * @returns {boolean} Whether its children are paired one by one.
 */
function isContainer({ tag, children }) {
  return children.length > FEW_CHILDREN || tag.startsWith("<svg");
}

/**
 * @param {Part} part
 * @param {Part} other
 * @returns {boolean} Whether only the values of attributes differ.
 */
function haveSameSkeleton(part, other) {
  /** @param {Part} part */
  const skeleton = ({ markup }) => (HAS_TEXT.test(markup) ? markup : markup.replace(/"[^"]*"/g, ""));
  return !isContainer(part) && part.children.length === other.children.length && skeleton(part) === skeleton(other);
}

/**
 * @param {Part} part
 * @param {Part} twin One with the same skeleton, whose element gets the attributes that differ.
 */
function repaint(part, twin) {
  part.element = twin.element;
  if (part.tag !== twin.tag) {
    const pieces = part.tag.split('"');
    const before = twin.tag.split('"');
    for (let value = 1; value < pieces.length; value += 2) {
      const lead = pieces[value - 1];
      if (pieces[value] !== before[value]) part.element?.setAttribute(lead.slice(lead.lastIndexOf(" ") + 1, -1), pieces[value]);
    }
  }
  for (let index = 0; index < part.children.length; index++) repaint(part.children[index], twin.children[index]);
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
 * @returns {Set<number>} The indices of a longest increasing subsequence, from its end, by patience sorting.
 */
export function longestRising(numbers) {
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
 * Between the parts that stay, gives each new shape the element of the next one like it that would go.
 * @param {Part[]} parts
 * @param {Part[]} old
 * @param {number[]} origins By part; -1 for none.
 * @param {Set<number>} unmoved The parts that are in order already. Those paired here join them.
 */
function pairLeftovers(parts, old, origins, unmoved) {
  const taken = new Set(origins);
  let cursor = 0;
  parts.forEach((part, index) => {
    if (unmoved.has(index)) cursor = origins[index] + 1;
    if (origins[index] >= 0) return;
    const end = Math.min(cursor + LOOK_AHEAD, old.length);
    for (let candidate = cursor; candidate < end && !taken.has(candidate); candidate++) {
      if (!haveSameSkeleton(part, old[candidate])) continue;
      origins[index] = candidate;
      unmoved.add(index);
      cursor = candidate + 1;
      return;
    }
  });
}

/**
 * @param {Element} parent
 * @param {Part[]} old Its children.
 * @param {Part[]} parts What they are to be.
 */
export function patch(parent, old, parts) {
  const origins = parts.map(() => -1);
  pairUp(parts, old, origins, ({ markup }) => markup);
  pairUp(parts, old, origins, (part) => (isContainer(part) ? part.tag : null));
  const unmoved = longestRising(origins);
  pairLeftovers(parts, old, origins, unmoved);
  const kept = new Set(origins);
  old.forEach((part, index) => kept.has(index) || part.element?.remove());
  create(parts.filter((_, index) => origins[index] < 0));
  /** @type {Element | null} */
  let next = null;
  for (let index = parts.length - 1; index >= 0; index--) {
    const [part, twin] = [parts[index], old[origins[index]]];
    const element = twin?.element ?? part.element;
    if (!element) continue;
    if (twin?.markup === part.markup) adopt(part, twin);
    else if (twin && isContainer(part)) patch((part.element = element), twin.children, part.children);
    else if (twin) repaint(part, twin);
    if (!unmoved.has(index)) parent.insertBefore(element, next);
    next = element;
  }
}
