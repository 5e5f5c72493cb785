// The place of a stopped run, as a word and the count of its visits. Steps would not do, since every edit,
// layout and view has other steps.

import { carried, inverseOf, surviving } from "./edits.js";

/** @import { Revisions } from "./edits.js" */
/** @import { Journey, Word } from "./journey.js" */

/**
 * @param {Word | null | undefined} word
 * @returns {number[]} Where it starts, and then each use of a macro that leads to it.
 */
const offsetsOf = (word) => (word ? [word.extent[0], ...offsetsOf(word.use)] : []);

export class Bookmark {
  /**
   * @param {Journey} journey
   * @param {number} moment
   * @param {number} step At that moment, or on a tile near it.
   * @param {number} revision That of the journey's text.
   */
  constructor(journey, moment, step, revision) {
    const word = journey.wordAt(moment);
    this.offsets = offsetsOf(word);
    this.kind = word?.kind;
    this.revision = revision;
    this.step = step;
    this.stepsPast = step - journey.steps[moment];
    this.visit = this.visitsIn(journey, this.offsets).indexOf(moment);
  }

  /**
   * If the word has gone, the one that starts last before its place stands in for it.
   * @param {Journey} journey
   * @param {number[]} offsets
   * @returns {number[]} The moments of the word.
   */
  visitsIn({ words, visited }, offsets) {
    if (!offsets.length) return [0];
    const start = words.reduce((last, { extent }) => (extent[0] <= offsets[0] ? Math.max(last, extent[0]) : last), -1);
    let alike = words.filter(({ extent }) => extent[0] === start);
    /** @type {((word: Word) => boolean)[]} */
    const tests = [({ use }) => String(offsetsOf(use)) === String(offsets.slice(1)), ({ kind }) => kind === this.kind];
    for (const test of tests) if (alike.some(test)) alike = alike.filter(test);
    const indices = new Set(alike.map(({ index }) => index));
    const moments = [];
    for (let moment = 0; moment < visited.length; moment++) if (indices.has(visited[moment])) moments.push(moment);
    return moments;
  }

  /**
   * @param {Journey} journey
   * @param {number} revision That of its text.
   * @param {Revisions} revisions
   * @returns {{moment?: number, step: number, isAstray: boolean}} If the run makes fewer visits, the last of them, or else its end.
   */
  findIn(journey, revision, revisions) {
    const edit = revision < this.revision ? inverseOf(revisions.between(revision, this.revision)) : revisions.between(this.revision, revision);
    if (!edit) return { step: Infinity, isAstray: false };
    const offsets = this.offsets.map((offset) => carried([offset, offset + 1], edit)[0]);
    // A word that has gone is still known in its last text, to which undo may lead back.
    if (this.offsets.every((offset) => surviving([offset, offset + 1], edit))) Object.assign(this, { offsets, revision });
    const moments = this.visitsIn(journey, offsets);
    const isAstray = this.visit >= moments.length;
    if (!moments.length) return { step: Infinity, isAstray };
    const moment = moments[Math.min(this.visit, moments.length - 1)];
    const step = journey.steps[moment] + this.stepsPast;
    const isSameTile = this.stepsPast !== 0 && step < journey.replay.header.last && journey.momentMarkedAt(step) === moment;
    return isSameTile ? { step, isAstray } : { moment, step: journey.steps[moment], isAstray };
  }
}
