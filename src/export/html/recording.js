// Reads the page's recording, and replays its edits to reach any step.

/**
 * @typedef {{name: string, kind: "stack" | "list" | "input" | "output", text: string}} Panel
 * @typedef {[outline: number[], name: string, meaning: string, source: [number, number] | null]} Place
 * @typedef {[outline: number[], place: number, words: string]} Label That of a statement, with the place where the statement starts.
 * @typedef {[removed: number, ...added: (string | number)[]]} Splice
 * @typedef {Splice | {panel: number, at: number, splice: Splice} | {panel: number, by: number}} Edit A bare splice is at the end of the first panel.
 * @typedef {object} Header
 * @property {number} width
 * @property {number} height
 * @property {string} picture As SVG.
 * @property {number[] | null} tiled The left, top, right and bottom of the tiling, which goes on beyond the picture.
 * @property {{name: string, isFirst: boolean, legend: string}[]} views
 * @property {boolean} startsDark
 * @property {Panel[]} panels
 * @property {Place[]} places
 * @property {Label[]} labels Those of the first view.
 * @property {string} source
 * @property {number} first
 * @property {number} last
 * @property {number} chapterLength
 * @property {number} speed Steps a second.
 * @property {boolean} hasPointer
 * @property {boolean} lingers Whether steps in a row on one place are one visit to it.
 * @property {boolean} opensAtEnd
 * @property {string} status
 * @property {string | null} notice
 */

/**
 * @param {string} base64
 * @returns {Promise<string[]>}
 */
async function unpackLines(base64) {
  const binary = atob(base64);
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index);
  const inflated = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return (await new Response(inflated).text()).split("\n");
}

/**
 * @param {string} opening The header and the first chapter.
 * @param {() => string} later The other chapters, which are unpacked once the page is showing.
 * @returns {Promise<Replay>}
 */
export async function openRecording(opening, later) {
  const [header, ...chapters] = await unpackLines(opening);
  const replay = new Replay(JSON.parse(header), chapters);
  replay.loading = new Promise((resolve) => setTimeout(resolve, 50)).then(async () => {
    replay.chapters = chapters.concat((await unpackLines(later())).slice(1));
    replay.loading = null;
  });
  return replay;
}

/** @returns {Replay} One with no picture, no panel and no step. */
export function emptyReplay() {
  const picture = { width: 1, height: 1, picture: "<svg></svg>", tiled: null, views: [], startsDark: false, places: [], labels: [], hasPointer: false };
  const run = { panels: [], source: "", first: 0, last: 0, chapterLength: 1, speed: 8, lingers: false, opensAtEnd: false, status: "", notice: null };
  return new Replay({ ...picture, ...run }, ["[0,-1,[],[]]", "[]"]);
}

export class Replay {
  /**
   * @param {Header} header
   * @param {string[]} chapters For each chapter, its starting state and then its steps, as JSON.
   * @param {string} [ending] The state after the last step, which saves replaying a chapter to get there.
   */
  constructor(header, chapters, ending) {
    this.header = header;
    this.chapters = chapters;
    this.ending = ending;
    /** @type {Promise<void> | null} */
    this.loading = null;
    this.step = 0;
    /** An index into the header's places, or -1. */
    this.place = -1;
    /** The latest place that stands for some of the source. */
    this.sourcePlace = -1;
    /** @type {string[][]} By panel. */
    this.rows = [];
    /** @type {number[]} By panel. */
    this.cursors = [];
    /** @type {(number | Edit)[]} Each step is a change of place, followed by its edits. */
    this.entries = [];
    this.nextEntry = 0;
    /** The one that `entries` are of. None is read before it is needed. */
    this.chapter = -1;
    this.restore(chapters[0]);
  }

  /** @param {string} state */
  restore(state) {
    [this.step, this.place, this.rows, this.cursors] = JSON.parse(state);
    this.sourcePlace = this.place;
    this.nextEntry = 0;
  }

  /** @param {number} chapter */
  openChapter(chapter) {
    this.restore(this.chapters[2 * chapter]);
    if (chapter !== this.chapter) this.entries = JSON.parse(this.chapters[2 * chapter + 1]);
    this.chapter = chapter;
  }

  /**
   * @param {number} step
   * @returns {Promise<void> | null} What has to be waited for before that step can be reached.
   */
  waitFor(step) {
    const { first, last, chapterLength } = this.header;
    return Math.min(step, last) - first < chapterLength ? null : this.loading;
  }

  /** @param {number} step Between the header's first and last. */
  seek(step) {
    if (this.ending && step === this.header.last) {
      [this.chapter, this.entries] = [-1, []];
      return this.restore(this.ending);
    }
    const chapter = Math.floor((step - this.header.first) / this.header.chapterLength);
    if (step < this.step || chapter !== this.chapter) this.openChapter(chapter);
    while (this.step < step) this.advance();
  }

  advance() {
    if (this.nextEntry === this.entries.length) this.openChapter(this.chapter + 1);
    this.place += Number(this.entries[this.nextEntry++]);
    if (this.header.places[this.place]?.[3]) this.sourcePlace = this.place;
    this.step++;
    for (let edit; typeof (edit = this.entries[this.nextEntry]) === "object"; this.nextEntry++) {
      if (Array.isArray(edit)) this.splice(this.rows[0], this.rows[0].length - edit[0], edit);
      else if ("by" in edit) this.cursors[edit.panel] += edit.by;
      else this.splice(this.rows[edit.panel], edit.at, edit.splice);
    }
  }

  /**
   * @param {string[]} rows
   * @param {number} at
   * @param {Splice} splice
   */
  splice(rows, at, splice) {
    const removed = splice[0];
    // Most steps only pop, or push one row.
    if (at + removed === rows.length && splice.length <= 2) {
      const row = typeof splice[1] === "number" ? rows[splice[1]] : splice[1];
      while (rows.length > at) rows.pop();
      return void (row === undefined || rows.push(row));
    }
    const added = splice.slice(1);
    // A number repeats the row that has that index now.
    const texts = added.map((row) => (typeof row === "number" ? rows[row] : row));
    // Spreading a long array into `splice` would overflow the call stack.
    const after = rows.splice(at).slice(removed);
    for (const row of texts.concat(after)) rows.push(row);
  }

  /** @returns {number} The place of the next step, if that is known without a new chapter. */
  nextPlace() {
    return this.place + Number(this.entries[this.nextEntry] ?? 0);
  }
}
