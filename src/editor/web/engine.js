// Asking the engine, whichever host has it.

/**
 * @typedef {{name: string, text: string, input: string, sides?: string, pattern?: string}} Work
 * @typedef {[start: number, end: number]} Extent
 * @typedef {object} Message
 * @property {"error" | "warning" | "hint"} severity
 * @property {string} text
 * @property {string | null} help
 * @property {Extent | null} range
 * @property {[text: string, range: Extent][]} notes Other places that have a part in it, such as the use of a macro.
 * @property {[text: string, range: Extent][]} fixes Replacements, each of which is enough.
 * @typedef {object} Reading What is known without a run.
 * @property {Message[]} messages
 * @property {[name: string, range: Extent][]} colors
 * @property {[line: number, stack: string][]} stacks
 * @typedef {object} Run Each field is there if the engine got that far.
 * @property {string} [layout]
 * @property {string | null} [beside]
 * @property {string} [statements]
 * @property {string[]} [patterns] The names of those in a Lua file.
 * @property {Raster[]} [rasters]
 * @property {Tiling} [tiling]
 * @property {Itinerary} [itinerary]
 * @property {number} [steps] How many were run.
 * @property {string} [ending] The state at the end of the recording.
 * @property {boolean} [isCutShort] Whether asking with more steps would show more.
 * @property {boolean} [hasFault]
 * @property {boolean} [isRunning] Whether it was stopped at the step limit.
 * @typedef {Reading & Run} View
 * @typedef {{view: string | null, area: number[] | null, scale: number, isDark: boolean}} Sight What is in view.
 * @typedef {{area: number[], base64: string}} Raster A PNG, with its left, top, right and bottom in the picture.
 * @typedef {{signature: string, area: number[], markup: string | null}} Tiling The blank tiles. No markup says that the page has them.
 * @typedef {"work" | "tileless" | "punctuation" | "loop" | "enter" | "leave" | "function" | "return"} WordKind
 * @typedef {[name: string, depth: number]} Name
 * @typedef {object} Shape How to read the stack after a word.
 * @property {Name[]} names
 * @property {number[]} hidden The depths of the places that loops keep for themselves.
 * @property {number | null} height In a function, how many places are its own.
 * @typedef {object} Itinerary A flow program's words, with the macros expanded.
 * @property {[kind: WordKind, range: Extent, within: number | null, shape: number, next: number[], hasTiles: boolean, shares: Name[]][]} words
 * @property {Shape[]} shapes
 * @property {number[]} wordOfPlace -1 for none.
 * @typedef {object} Traits What a language is like.
 * @property {string | null} laidOutAs The extension of its layout, if it needs one.
 * @property {boolean} keepsLayout Whether a layout is made like the last one.
 * @property {boolean} isPlacedByHand Whether it can be typed on the tiles.
 * @property {string} commentOpener
 * @property {boolean} hasStatements
 * @property {boolean} hasSides
 * @property {boolean} hasText Whether the result of a run can be read as text.
 * @property {{openers: string[], dividers: string[], closer: string} | null} blockWords
 * @property {boolean} readsInput
 * @property {boolean} spacesWords Whether a word from the palette gets a space after it.
 * @property {boolean} isReadBesideOtherForm
 * @typedef {{examples: Work[], palettes: Record<string, [sign: string, meaning: string][]>, traits: Record<string, Traits>}} Gallery
 * @typedef {{text: string, cursor: string, ahead: string[], facing: string}} Typed
 * @typedef {{name: string, text: string, stamp: string, checksum?: number}} Saved A file as it is on disk.
 * @typedef {object} Draft Unsaved text.
 * @property {string | null} name Null for the text of the file, by whichever name that is opened.
 * @property {string} text
 * @property {string} input
 * @property {string} [sides]
 * @property {number | null} base The checksum of the file's text that it was made from.
 * @typedef {{id: string | null, draft: Draft, time: number, isDamaged?: boolean}} Entry It has an id while the host has it.
 * @typedef {object} DraftStore A stored draft never changes, so no tab can write over another's.
 * @property {() => Promise<{drafts: Entry[], unreadable: string[]}>} list
 * @property {() => Promise<string[]>} ids
 * @property {(draft: Draft) => Promise<string>} keep
 * @property {(id: string) => Promise<unknown>} drop
 * @typedef {object} Host
 * @property {(request: string, signal?: AbortSignal) => Promise<string>} ask
 * @property {{read: () => Promise<Saved>, save: (text: string, stamp: string) => Promise<Saved>}} [file]
 * @property {DraftStore} drafts
 * @property {boolean} [hasLinks]
 * @property {boolean} [hasLastingAddress] Whether a later tab will see what this one stores in the browser.
 */

/** Work that is no longer wanted gets this many milliseconds to finish, since starting anew costs too. */
const GRACE = 150;

/** The failure of a request that did not reach the host, and may do so later. */
export class Unanswered extends Error {}

/**
 * @param {object} request
 * @returns {string} Without half characters, which cannot be sent as UTF-8.
 */
export function toJson(request) {
  // The first search is many times quicker.
  const mayHaveHalves = (/** @type {unknown} */ value) => typeof value === "string" && /[\ud800-\udfff]/.test(value);
  return JSON.stringify(request, (_, value) => (mayHaveHalves(value) ? value.replace(/\p{Surrogate}/gu, "\ufffd") : value));
}

/**
 * @template T
 * @param {Host} host
 * @param {object} request
 * @param {AbortSignal} [signal]
 * @returns {Promise<[answer: T, lines: string[]]>}
 */
export async function ask(host, request, signal) {
  const [first, ...lines] = (await host.ask(toJson(request), signal)).split("\n");
  const answer = JSON.parse(first || '{"error": "the engine stopped without an answer"}');
  if (answer.error) throw new Error(answer.error);
  return [answer, lines];
}

/** Runs one job at a time, and of those that wait only the newest. */
export class Newest {
  constructor() {
    /** @type {((signal: AbortSignal) => Promise<void>) | null} */
    this.waiting = null;
    /** @type {{controller: AbortController, began: number} | null} */
    this.running = null;
  }

  /** @param {(signal: AbortSignal) => Promise<void>} job */
  async run(job) {
    this.waiting = job;
    if (this.running) {
      const { controller, began } = this.running;
      setTimeout(() => controller.abort(), began + GRACE - performance.now());
      return;
    }
    for (let next; (next = this.waiting); this.running = null) {
      this.waiting = null;
      this.running = { controller: new AbortController(), began: performance.now() };
      await next(this.running.controller.signal);
    }
  }
}
