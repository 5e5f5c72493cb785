// Undo and redo, and the draft that outlives a reload.

/** @import { Work } from "./engine.js" */
/** @typedef {Work & {cursor: string}} Version */
/** @typedef {{versions: Version[], at: number, stamp: string, savedText: string}} Draft */

const MOST_VERSIONS = 500;
const MOST_STORED_CHARACTERS = 500000;

/** Keys that follow within this many milliseconds are undone together. */
const BURST = 700;

export class Versions {
  /** @param {string} key Where the draft is stored. */
  constructor(key) {
    this.key = `penrose ${key}`;
    /** @type {Draft} With the stamp and the text of the file as it was last loaded or saved. */
    this.draft = { versions: [], at: -1, stamp: "", savedText: "" };
    this.lastKey = -Infinity;
    try {
      // The tab's own comes first, so that two tabs do not take each other's text.
      const stored = JSON.parse(sessionStorage.getItem(this.key) ?? localStorage.getItem(this.key) ?? "null");
      if (typeof stored?.versions?.[stored.at]?.text === "string") this.draft = stored;
    } catch {
      // Without storage there is no draft.
    }
  }

  /** @returns {Version | undefined} */
  get current() {
    return this.draft.versions[this.draft.at];
  }

  /**
   * @param {Version} version
   * @param {boolean} isKey
   */
  add(version, isKey) {
    const { draft } = this;
    const joins = isKey && performance.now() - this.lastKey < BURST;
    this.lastKey = isKey ? performance.now() : -Infinity;
    draft.versions = [...draft.versions.slice(0, draft.at + (joins ? 0 : 1)), version].slice(-MOST_VERSIONS);
    draft.at = draft.versions.length - 1;
    this.store();
  }

  /** @param {number} by */
  move(by) {
    const { draft } = this;
    draft.at = Math.min(Math.max(draft.at + by, 0), draft.versions.length - 1);
    this.lastKey = -Infinity;
    this.store();
  }

  /** Keeps the current version, and as many before it as there is room for. */
  store() {
    const { versions, at } = this.draft;
    let [first, room] = [at, MOST_STORED_CHARACTERS];
    while (first > 0 && (room -= versions[first - 1].text.length + 100) > 0) first--;
    const stored = JSON.stringify({ ...this.draft, versions: versions.slice(first, at + 1), at: at - first });
    try {
      for (const storage of [sessionStorage, localStorage]) storage.setItem(this.key, stored);
      onbeforeunload = null;
    } catch {
      onbeforeunload = (event) => event.preventDefault();
    }
  }
}
