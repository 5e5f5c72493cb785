// Breakpoints. They are set in the text, and not on tiles, so one holds in every use of a macro, and
// outlives a new layout, an error and a reload.

import { inverseOf, surviving, survivingLine } from "./edits.js";

/** @import { Editor } from "./editor.js" */
/** @import { TextEdit } from "./edits.js" */
/** @import { Extent } from "./engine.js" */
/** @import { Word } from "./journey.js" */
/** @import { LinkedPlayer } from "./linked.js" */
/** @import { Lines } from "./text.js" */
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

/** @type {StoredBreakpoints} */
const NO_BREAKPOINTS = { lines: [], offsets: [], tiles: [] };

/**
 * Breakpoints move with their text, and go with it. Undo and redo put those that a version had back exactly,
 * unless they have been cleared since.
 * @param {StoredBreakpoints} present
 * @param {Lines} before
 * @param {Lines} after
 * @param {TextEdit} edit
 * @param {StoredBreakpoints} remembered Those that the text after the edit had earlier.
 * @returns {StoredBreakpoints}
 */
function breakpointsAfter(present, before, after, edit, remembered = NO_BREAKPOINTS) {
  const back = inverseOf(edit);
  /**
   * @param {"lines" | "offsets"} kind
   * @param {(position: number, from: Lines, to: Lines, edit: TextEdit) => number | null} carry
   */
  const moved = (kind, carry) => {
    const became = remembered[kind].map((position) => carry(position, after, before, back));
    const restored = remembered[kind].filter((_, index) => became[index] === null || present[kind].includes(became[index]));
    const others = present[kind].filter((position) => !became.includes(position));
    return [...new Set([...restored, ...others.flatMap((position) => carry(position, before, after, edit) ?? [])])];
  };
  return {
    lines: moved("lines", survivingLine),
    offsets: moved("offsets", (offset, from, to, own) => surviving([offset, offset + 1], own)?.[0] ?? null),
    tiles: (edit ? present : remembered).tiles,
  };
}

export class Breakpoints {
  /** @param {Editor} editor */
  constructor(editor) {
    this.editor = editor;
  }

  /** @returns {StoredBreakpoints} */
  get all() {
    return this.editor.versions.trail.breakpoints ?? NO_BREAKPOINTS;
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

  /** @param {Extent} extent A word, or any part of one. */
  toggleWord([start, end]) {
    const { player } = this.editor;
    const word = player?.isCurrent() && player.journey.words.find(({ extent }) => extent[0] <= start && start < extent[1]);
    if (word) [start, end] = [word.extent[0], Math.max(word.extent[1], end)];
    const others = this.all.offsets.filter((offset) => offset < start || offset >= end);
    this.restore({ ...this.all, offsets: others.length < this.all.offsets.length ? others : [...others, start] });
  }

  /** @param {string} name */
  toggleTile(name) {
    this.restore({ ...this.all, tiles: toggled(this.all.tiles, name) });
  }

  /**
   * @param {Lines} before
   * @param {TextEdit} edit It has led to the present version.
   */
  follow(before, edit) {
    const { source, versions } = this.editor;
    const remembered = versions.current?.breakpoints;
    if (edit?.length === 0 || (this.isEmpty && !remembered)) this.show();
    else this.restore(breakpointsAfter(this.all, before, source.lines, edit, remembered));
  }

  /**
   * @param {LinkedPlayer} player Its run may be of an earlier text.
   * @returns {{lines: Set<number>, words: Set<Word>, places: Set<number>}} A line without a word passes its breakpoint on to the next that has one.
   */
  within(player) {
    const { words, replay } = player.journey;
    const { lines, offsets, tiles } = breakpointsAfter(this.all, this.editor.source.lines, player.journey.lines, inverseOf(player.editSince()));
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
    if (!player) return;
    const { journey } = player;
    const found = this.within(player);
    // Of a line, the first word in each use of its macro is marked.
    const seen = new Set();
    for (const word of found.lines.size ? journey.words : []) {
      const key = found.lines.has(word.line) && `${word.line} ${word.use?.index}`;
      if (key && !seen.has(key)) found.words.add(word);
      seen.add(key);
    }
    const words = [...found.words];
    player.markInSource("breakpoint", [...new Map(words.map(({ extent }) => [extent[0], extent])).values()]);
    player.inspector.setBreakpoints([...found.places, ...words.map(({ index }) => journey.firstPlaces[index]).filter((place) => place >= 0)]);
  }
}
