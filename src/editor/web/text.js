// Plain text: its lines, and how one version differs from the next.

/**
 * @typedef {{start: number, removed: number, added: string}} Change
 */

/** Long texts are compared so many characters at a time, which the browser does far faster than a loop. */
const STRIDE = 1024;

/**
 * @param {string} before
 * @param {string} after
 * @returns {Change} The one stretch in which they differ.
 */
export function difference(before, after) {
  const shorter = Math.min(before.length, after.length);
  let [start, tail] = [0, 0];
  while (start + STRIDE <= shorter && before.slice(start, start + STRIDE) === after.slice(start, start + STRIDE)) start += STRIDE;
  while (start < shorter && before[start] === after[start]) start++;
  /** @param {string} text */
  const beforeTail = (text) => text.slice(text.length - tail - STRIDE, text.length - tail);
  while (tail + STRIDE <= shorter - start && beforeTail(before) === beforeTail(after)) tail += STRIDE;
  while (tail < shorter - start && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  return { start, removed: before.length - start - tail, added: after.slice(start, after.length - tail) };
}

/**
 * @param {number[]} sorted
 * @param {number} limit
 * @returns {number} How many are at most the limit.
 */
export function countUpTo(sorted, limit) {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A text with the starts of its lines, which count from 0. */
export class Lines {
  /** @param {string} text */
  constructor(text) {
    this.text = text;
    this.starts = [0];
    for (let end = -1; (end = text.indexOf("\n", end + 1)) >= 0; ) this.starts.push(end + 1);
  }

  get count() {
    return this.starts.length;
  }

  /** @param {number} offset */
  lineOf(offset) {
    return countUpTo(this.starts, offset) - 1;
  }

  /**
   * @param {number} line
   * @returns {[start: number, end: number]} Without its line end.
   */
  extentOf(line) {
    const end = this.text.length;
    return [this.starts[line] ?? end, (this.starts[line + 1] ?? end + 1) - 1];
  }

  /** @param {number} line */
  textOf(line) {
    return this.text.slice(...this.extentOf(line));
  }
}
