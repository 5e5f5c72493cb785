// What an edit did to a text, as replaced ranges. Every position that outlives an edit is carried through
// this record: breakpoints, the place of a stopped run, and the marks in the source.

import { longestRising } from "./patch.js";
import { difference } from "./text.js";

/** @import { Extent } from "./engine.js" */
/** @import { Lines } from "./text.js" */
/**
 * @typedef {[start: number, removed: number, added: number]} Replacement
 * @typedef {Replacement[] | null} TextEdit Each replacement is made in the result of the one before it, so edits
 * are joined by concatenation. Null says that another text took the place of this one, and no position outlives that.
 */

/** Texts are compared by lines, and the lines that differ by words. */
const GRAINS = [/[^\n]*\n|[^\n]+/g, /\n|[^\S\n]+|\S+/g];

/** A longer stretch that differs is taken as replaced, which keeps a large paste quick. */
const LONGEST_COMPARED = 200000;

/**
 * @param {string} before
 * @param {string} after
 * @param {Extent} [written] The part of `after` that is new, if the caller knows it. That decides which of two like lines was added.
 * @returns {Replacement[]}
 */
export function editBetween(before, after, [start, end] = [0, after.length]) {
  const oldEnd = before.length - (after.length - end);
  const isRestSame = start <= oldEnd && before.slice(0, start) === after.slice(0, start) && before.slice(oldEnd) === after.slice(end);
  return isRestSame ? patienceDiff(before.slice(start, oldEnd), after.slice(start, end), start, 0) : patienceDiff(before, after, 0, 0);
}

/**
 * @param {string} before
 * @param {string} after
 * @param {number} start Where both lie in the text.
 * @param {number} level An index into `GRAINS`.
 * @returns {Replacement[]}
 */
function patienceDiff(before, after, start, level) {
  if (before === after) return [];
  if (!before || !after || level === GRAINS.length || Math.min(before.length, after.length) > LONGEST_COMPARED) {
    const change = difference(before, after);
    return [[start + change.start, change.removed, change.added.length]];
  }
  const [old, fresh] = [before, after].map((text) => [...(text.match(GRAINS[level]) ?? [])]);
  const pairs = commonPieces(old, fresh);
  if (!pairs.length) return patienceDiff(before, after, start, level + 1);
  let [oldFrom, freshFrom] = [0, 0];
  return [...pairs, [old.length, fresh.length]].flatMap(([oldAt, freshAt]) => {
    const [removed, added] = [old.slice(oldFrom, oldAt).join(""), fresh.slice(freshFrom, freshAt).join("")];
    const replacements = patienceDiff(removed, added, start, level);
    start += added.length + (fresh[freshAt]?.length ?? 0);
    [oldFrom, freshFrom] = [oldAt + 1, freshAt + 1];
    return replacements;
  });
}

/**
 * @param {string[]} old
 * @param {string[]} fresh
 * @returns {number[][]} Pairs of indices, in order: the pieces that both start and end with, or else those that each has only once.
 */
function commonPieces(old, fresh) {
  const shorter = Math.min(old.length, fresh.length);
  /** @type {number[][][]} */
  const [head, tail] = [[], []];
  for (let at = 0; at < shorter && old[at] === fresh[at]; at++) head.push([at, at]);
  for (let back = 1; head.length + back <= shorter && old.at(-back) === fresh.at(-back); back++) tail.push([old.length - back, fresh.length - back]);
  if (head.length || tail.length) return head.concat(tail.reverse());
  const [inOld, inFresh] = [old, fresh].map((pieces) => pieces.reduce((indices, piece, at) => indices.set(piece, indices.has(piece) ? -1 : at), new Map()));
  const origins = fresh.map((piece) => (inFresh.get(piece) < 0 ? -1 : (inOld.get(piece) ?? -1)));
  return [...longestRising(origins)].reverse().map((at) => [origins[at], at]);
}

/**
 * @param {TextEdit} edit
 * @returns {TextEdit} The edit that undoes it.
 */
export function inverseOf(edit) {
  return edit && edit.map(([start, removed, added]) => /** @type {Replacement} */ ([start, added, removed])).reverse();
}

/**
 * @param {Extent} extent
 * @param {Replacement[]} edit
 * @returns {Extent} Around what is left of it. If nothing is, it is empty, and lies after what took its place.
 */
export function carried([from, to], edit) {
  for (const [start, removed, added] of edit) {
    // A character that is typed over keeps its place.
    if (removed === 1 && added === 1) continue;
    const [end, growth] = [start + removed, added - removed];
    if (from >= start) from = Math.max(from, end) + growth;
    if (to > start) to = to < end ? start : to + growth;
    to = Math.max(from, to);
  }
  return [from, to];
}

/**
 * @param {Extent} extent
 * @param {TextEdit} edit
 * @returns {Extent | null} Null if nothing is left of it.
 */
export function surviving(extent, edit) {
  const after = edit && carried(extent, edit);
  return after && after[0] < after[1] ? after : null;
}

/**
 * A line goes where its first character that is left goes. A line that is emptied or typed anew is still there.
 * @param {number} line
 * @param {Lines} before
 * @param {Lines} after
 * @param {TextEdit} edit
 * @returns {number | null}
 */
export function survivingLine(line, before, after, edit) {
  const [start, end] = before.extentOf(line);
  const text = surviving([end - before.textOf(line).trimStart().length, end], edit);
  const rest = text ?? (surviving([start - 1, start], edit) && surviving([end, end + 1], edit));
  return rest && after.lineOf(rest[0]);
}

/** The edits since the page was opened. A revision of the text is known by the number of edits before it. */
export class Revisions {
  constructor() {
    /** @type {{edit: TextEdit, restores: number}[]} Undo and redo restore an earlier revision. */
    this.log = [];
    /** @type {WeakMap<object, number>} */
    this.ofVersions = new WeakMap();
  }

  get latest() {
    return this.log.length;
  }

  /**
   * @param {object} version
   * @param {TextEdit} edit What led to it.
   */
  add(version, edit) {
    this.log.push({ edit, restores: this.ofVersions.get(version) ?? -1 });
    this.ofVersions.set(version, this.latest);
  }

  /**
   * @param {number} earlier
   * @param {number} later
   * @returns {TextEdit} Without the edits that were undone, so that undo brings back what they removed.
   */
  between(earlier, later) {
    const edits = [];
    while (later > earlier) {
      const { edit, restores } = this.log[--later];
      if (restores >= earlier) later = restores;
      else if (edit) edits.push(edit);
      else return null;
    }
    return edits.reverse().flat();
  }
}
