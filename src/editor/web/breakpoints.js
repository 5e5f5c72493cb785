// Breakpoints. They are set in the text, and not on tiles, so one holds in every use of a macro, and
// outlives a new layout, an error and a reload.

import { Lines, difference } from "./text.js";

/** @import { Editor } from "./editor.js" */
/** @import { Extent } from "./engine.js" */
/** @import { Journey, Word } from "./journey.js" */
/**
 * @typedef {object} StoredBreakpoints
 * @property {number[]} lines Each stops whenever the run comes to its line.
 * @property {number[]} offsets Each stops at the word that is there.
 * @property {string[]} tiles The names of places that have no word, such as blank tiles.
 */

/**
 * @template T
 * @param {T[]} items
 * @param {T} item
 */
const toggled = (items, item) => (items.includes(item) ? items.filter((other) => other !== item) : [...items, item]);

export class Breakpoints {
  /** @param {Editor} editor */
  constructor(editor) {
    this.editor = editor;
    /** The text that they are in. */
    this.text = editor.versions.current?.text ?? "";
  }

  /** @returns {StoredBreakpoints} */
  get all() {
    return this.editor.versions.trail.breakpoints ?? { lines: [], offsets: [], tiles: [] };
  }

  get isEmpty() {
    return Object.values(this.all).every(({ length }) => !length);
  }

  /** @param {StoredBreakpoints | undefined} breakpoints */
  restore(breakpoints) {
    this.editor.versions.trail.breakpoints = breakpoints;
    this.editor.versions.store();
    this.show();
  }

  /** @param {number} line Loses its breakpoints, or if it has none gets one. */
  toggleLine(line) {
    const { lines } = this.editor.source;
    if (line >= lines.count) return;
    const offsets = this.all.offsets.filter((offset) => lines.lineOf(offset) !== line);
    const isCleared = offsets.length < this.all.offsets.length && !this.all.lines.includes(line);
    this.restore({ ...this.all, offsets, lines: isCleared ? this.all.lines : toggled(this.all.lines, line) });
  }

  /** @param {Extent} extent */
  toggleWord([start, end]) {
    const others = this.all.offsets.filter((offset) => offset < start || offset >= end);
    this.restore({ ...this.all, offsets: others.length < this.all.offsets.length ? others : [...others, start] });
  }

  /** @param {string} name */
  toggleTile(name) {
    this.restore({ ...this.all, tiles: toggled(this.all.tiles, name) });
  }

  /** @param {Lines} after They move with their text, and go with it. */
  follow(after) {
    const text = this.text;
    this.text = after.text;
    if (this.isEmpty || text === after.text) return this.show();
    const [before, { start, removed, added }] = [new Lines(text), difference(text, after.text)];
    const [first, last, growth] = [before.lineOf(start), before.lineOf(start + removed), after.count - before.count];
    const keepsFirst = text.slice(before.starts[first], start).trim() !== "";
    const lines = this.all.lines.flatMap((line) => {
      if (line < first || growth === 0 || (line === first && keepsFirst)) return line;
      return line >= last ? line + growth : [];
    });
    const offsets = this.all.offsets.flatMap((offset) => {
      if (offset < start || added.length === removed) return offset;
      return offset >= start + removed ? offset + added.length - removed : [];
    });
    this.restore({ ...this.all, lines: [...new Set(lines)], offsets });
  }

  /**
   * @param {Journey} journey
   * @returns {{lines: Set<number>, words: Set<Word>, places: Set<number>}} A line without a word passes its breakpoint on to the next that has one.
   */
  within({ words, replay }) {
    const { lines, offsets, tiles } = this.all;
    /** @param {number} line */
    const withWord = (line) => words.reduce((least, word) => (word.line >= line ? Math.min(least, word.line) : least), Infinity);
    /** @param {Word} word A `@for` or an `@each` is passed twice in a round, and the second time has the round's value. */
    const isChosen = ({ kind, extent, hasTiles }) => kind !== "leave" && !(kind === "loop" && hasTiles) && offsets.some((offset) => extent[0] <= offset && offset < extent[1]);
    return {
      lines: new Set(lines.map(withWord)),
      words: new Set(offsets.length ? words.filter(isChosen) : []),
      places: new Set(tiles.map((tile) => replay.header.places.findIndex(([, name]) => name === tile)).filter((place) => place >= 0)),
    };
  }

  show() {
    const { source, player } = this.editor;
    const { lines, offsets } = this.all;
    source.markLines(new Set([...lines, ...offsets.map((offset) => source.lines.lineOf(offset))]));
    if (!player?.isCurrent()) return;
    const { journey } = player;
    const found = this.within(journey);
    // Of a line, the first word in each use of its macro is marked.
    const seen = new Set();
    for (const word of found.lines.size ? journey.words : []) {
      const key = found.lines.has(word.line) && `${word.line} ${word.use?.index}`;
      if (key && !seen.has(key)) found.words.add(word);
      seen.add(key);
    }
    const words = [...found.words];
    source.mark("breakpoint", [...new Map(words.map(({ extent }) => [extent[0], extent])).values()]);
    player.inspector.setBreakpoints([...found.places, ...words.map(({ index }) => journey.firstPlaces[index]).filter((place) => place >= 0)]);
  }
}
