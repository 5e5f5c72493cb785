// Undo and redo, which outlive a reload.

import { editBetween, inverseOf } from "./edits.js";

/** @import { StoredBreakpoints } from "./breakpoints.js" */
/** @import { TextEdit } from "./edits.js" */
/** @import { Work } from "./engine.js" */
/**
 * @typedef {object} Marks
 * @property {string} cursor
 * @property {number} [lineage] It changes where a text took another's place, and did not come from it by editing.
 * @property {boolean} [isFromLink] Whether the text is still as a link gave it.
 * @property {TextEdit} [edit] What made it from the version before. Earlier releases stored none.
 * @property {StoredBreakpoints} [breakpoints] Those that it had when it was last left.
 * @typedef {Work & Marks} Version
 * @typedef {{versions: Version[], at: number, stamp: string, savedText: string, checksum?: number} & Bookmarks} Trail
 * @typedef {object} Bookmarks
 * @property {StoredBreakpoints} [breakpoints] Those in the current version.
 * @property {Left} [left] The user's own text, while an example is open.
 * @typedef {object} Left
 * @property {Version} version
 * @property {StoredBreakpoints} [breakpoints]
 * @property {boolean} [wasSaved] Whether it was the file's text, without unsaved edits.
 */

const MOST_VERSIONS = 500;
const MOST_STORED_CHARACTERS = 500000;

/** Keys that follow within this many milliseconds are undone together. */
const BURST = 700;

export class Versions {
  /** @param {boolean} outlivesTab Whether a new tab starts from the versions of the last. */
  constructor(outlivesTab) {
    this.key = `penrose ${location.pathname}`;
    this.outlivesTab = outlivesTab;
    /** @type {Trail} With the stamp, the text and the checksum of the file as it was last loaded or saved. */
    this.trail = { versions: [], at: -1, stamp: "", savedText: "" };
    this.lastKey = -Infinity;
    try {
      // The tab's own comes first, so that two tabs do not take each other's text.
      const stored = JSON.parse(sessionStorage.getItem(this.key) ?? (outlivesTab ? localStorage.getItem(this.key) : null) ?? "null");
      if (typeof stored?.versions?.[stored.at]?.text === "string") this.trail = stored;
    } catch {
      // Without storage, the history starts here.
    }
  }

  /** @returns {Version | undefined} */
  get current() {
    return this.trail.versions[this.trail.at];
  }

  /**
   * @param {Version} version
   * @param {boolean} isKey
   */
  add(version, isKey) {
    const { trail } = this;
    const joins = isKey && performance.now() - this.lastKey < BURST;
    this.lastKey = isKey ? performance.now() : -Infinity;
    const { current } = this;
    if (joins && current) version.edit = current.edit && version.edit && current.edit.concat(version.edit);
    if (current) current.breakpoints = trail.breakpoints;
    trail.versions = [...trail.versions.slice(0, trail.at + (joins ? 0 : 1)), version].slice(-MOST_VERSIONS);
    trail.at = trail.versions.length - 1;
    this.store();
  }

  /**
   * @param {1 | -1} by
   * @returns {TextEdit | undefined} What that does to the text, unless there is no version to move to.
   */
  move(by) {
    const { trail, current } = this;
    const next = trail.versions[trail.at + by];
    if (!current || !next) return undefined;
    current.breakpoints = trail.breakpoints;
    trail.at += by;
    this.lastKey = -Infinity;
    this.store();
    const { edit } = by > 0 ? next : current;
    if (edit === undefined) return editBetween(current.text, next.text);
    return by > 0 ? edit : inverseOf(edit);
  }

  /** Keeps the current version, and as many before it as there is room for. */
  store() {
    const { versions, at } = this.trail;
    let [first, room] = [at, MOST_STORED_CHARACTERS];
    /** @param {Version} version */
    const sizeOf = ({ text, edit }) => text.length + 16 * (edit?.length ?? 0) + 100;
    while (first > 0 && (room -= sizeOf(versions[first - 1])) > 0) first--;
    const stored = JSON.stringify({ ...this.trail, versions: versions.slice(first, at + 1), at: at - first });
    try {
      sessionStorage.setItem(this.key, stored);
      if (this.outlivesTab) localStorage.setItem(this.key, stored);
    } catch {
      // Only the history is lost. The text has its draft, or the page says that it has none.
    }
  }
}
