// A recorded run as the words of the source that it went through.
//
// A moment is the state after one word. Moment 0 is the start. A word that takes no tile has the step of
// the word before it, so several moments can share a step. So do a call and a return, since their tiles
// leave the stack in a state that the text does not show.

import { Lines, countUpTo } from "./text.js";

/** @import { Replay } from "../../export/html/recording.js" */
/** @import { Extent, Itinerary, Name, Shape, WordKind } from "./engine.js" */
/**
 * @typedef {object} Word One for each use of the macro that it is in.
 * @property {number} index In the order of the expanded text.
 * @property {WordKind} kind
 * @property {Extent} extent
 * @property {number} line
 * @property {Word | null} within The loop, the use of a macro, or the name of a function.
 * @property {Word | null} use That of the innermost macro around it.
 * @property {number} depth How many macros are around it.
 * @property {Shape} shape
 * @property {number[]} next
 * @property {boolean} hasTiles
 * @property {Name[]} shares The names of the main program that get a value for functions here, from the stack before it.
 */
/**
 * @typedef {object} Call One for each time that a function runs.
 * @property {Word} word
 * @property {Call | null} caller
 * @property {number} start The moment of the function's name.
 * @property {number} end The first moment after it.
 * @property {number} depth How many calls and macros are around the function's words.
 */

/** @type {Shape} */
export const PLAIN = { names: [], hidden: [], height: null };

/**
 * @param {Replay} replay
 * @returns {Itinerary} For a language other than flow: each place that has some source is a word.
 */
function itineraryOfPlaces({ header: { places } }) {
  /** @type {Itinerary["words"]} */
  const words = [];
  const wordOfPlace = places.map(([, , , extent]) => (extent ? words.push(["work", extent, null, 0, [], true, []]) - 1 : -1));
  return { words, shapes: [PLAIN], wordOfPlace };
}

export class Journey {
  /**
   * @param {Replay} replay
   * @param {Itinerary | undefined} itinerary
   */
  constructor(replay, itinerary) {
    const { words, shapes, wordOfPlace } = itinerary ?? itineraryOfPlaces(replay);
    const { source, first, last } = replay.header;
    this.replay = replay;
    this.isFlow = Boolean(itinerary);
    this.lines = new Lines(source);
    this.wordOfPlace = wordOfPlace;
    this.hasNames = shapes.some(({ names }) => names.length);
    this.hasCalls = words.some(([kind, , , , , hasTiles]) => kind === "function" && hasTiles);
    /** @type {Word[]} */
    this.words = [];
    for (const [kind, extent, outer, shape, next, hasTiles, shares] of words) {
      const within = outer === null ? null : this.words[outer];
      const use = within?.kind === "enter" ? within : (within?.use ?? null);
      const [index, line, depth] = [this.words.length, this.lines.lineOf(extent[0]), use ? use.depth + 1 : 0];
      this.words.push({ index, kind, extent, line, within, use, depth, shape: shapes[shape], next, hasTiles, shares });
    }
    /** By word: its first tile. Places are numbered as the run meets them. */
    this.firstPlaces = new Int32Array(words.length).fill(-1);
    for (let place = wordOfPlace.length - 1; place >= 0; place--) if (wordOfPlace[place] >= 0) this.firstPlaces[wordOfPlace[place]] = place;

    /** By moment: the index of its word, and its step. */
    this.visited = [-1];
    this.steps = [first];
    /** @type {(Call | null)[]} By moment: the innermost call that is running. */
    this.calls = [null];
    /** @type {Map<string, number[]>} By shared name: the moments at which it got a value. */
    this.sharings = new Map();
    /** By step, from the first. */
    this.places = new Int32Array(last - first + 1);
    /** @type {Map<number, number[]>} By line: the moments at which the run was done with it. */
    this.lineEnds = new Map();
    this.chaptersRead = 0;
    /** The last moment, if the run stopped in its word, as a fault does. The values there are those from before. */
    this.unfinished = NaN;
  }

  get isRead() {
    return 2 * this.chaptersRead >= this.replay.chapters.length;
  }

  /** To be called until it is read, which a long recording takes a while for. */
  readChapter() {
    const { first, chapterLength, places } = this.replay.header;
    let step = first + this.chaptersRead * chapterLength;
    let place = this.chaptersRead ? this.places[step - first] : JSON.parse(this.replay.chapters[0])[1];
    this.places[step - first] = place;
    for (const entry of JSON.parse(this.replay.chapters[2 * this.chaptersRead++ + 1])) {
      if (typeof entry !== "number") continue;
      this.places[++step - first] = place += entry;
      if (this.wordOfPlace[place] >= 0 && (entry || !this.replay.header.lingers)) this.meet(place, step);
    }
    if (!this.isRead) return;
    // The halt at the end of the text is no word, and has none of the text.
    const [start, end] = places[place]?.[3] ?? [0, 1];
    if (this.isFlow && start === end) this.passTo(-1);
    else if (this.wordOfPlace[place] >= 0) this.unfinished = this.visited.length - 1;
    this.endLine();
  }

  /**
   * @param {number} place
   * @param {number} step
   */
  meet(place, step) {
    const [word, latest] = [this.wordOfPlace[place], this.visited.length - 1];
    if (word !== this.visited[latest] || place === this.firstPlaces[word]) {
      if (this.isFlow) this.passTo(word);
      this.add(word);
    }
    if (!["enter", "return"].includes(this.words[word].kind)) this.steps[this.steps.length - 1] = step;
  }

  /** @param {number} goal Adds the words without tiles on the way to this word, or with -1 to the end. */
  passTo(goal) {
    const { words, visited } = this;
    for (let index of words[visited[visited.length - 1]]?.next ?? [0]) {
      const passed = [];
      // The limit is for a loop that has no tile of its own.
      for (; words[index] && !words[index].hasTiles && passed.length < words.length; index = words[index].next[0] ?? -1) passed.push(index);
      if (index === goal) return passed.forEach((word) => this.add(word));
    }
  }

  /** @param {number} index Of a word, which gets a moment on the step of the one before. */
  add(index) {
    const moment = this.visited.length;
    const [latest, word] = [this.wordAt(moment - 1), this.words[index]];
    if (latest && latest.kind !== "enter" && !followsOn(latest, word)) this.endLine();
    let call = this.calls[moment - 1];
    if (latest && word.kind === "function") {
      call = { word: latest, caller: call, start: moment, end: Infinity, depth: this.depthAt(moment - 1) + 1 };
    } else if (call && latest?.kind === "return") {
      call.end = moment;
      call = call.caller;
    }
    for (const [name] of word.shares) addTo(this.sharings, name, moment);
    this.visited.push(index);
    this.steps.push(this.steps[moment - 1]);
    this.calls.push(call);
  }

  endLine() {
    const moment = this.visited.length - 1;
    const line = this.wordAt(moment)?.line;
    if (line !== undefined) addTo(this.lineEnds, line, moment);
  }

  /**
   * @param {number} moment
   * @returns {Word | undefined}
   */
  wordAt(moment) {
    return this.words[this.visited[moment]];
  }

  /**
   * @param {number} moment
   * @returns {number} How many calls and macros are around its word.
   */
  depthAt(moment) {
    return (this.calls[moment]?.depth ?? 0) + (this.wordAt(moment)?.depth ?? 0);
  }

  /**
   * @param {number} moment
   * @returns {Call[]} Those that have not returned yet, the innermost first.
   */
  callsAt(moment) {
    const calls = [];
    for (let call = this.calls[moment]; call; call = call.caller) calls.push(call);
    return calls;
  }

  /**
   * @param {number} step
   * @returns {number} That of the word which ended on that step, or else the last before it.
   */
  momentAt(step) {
    const count = countUpTo(this.steps, step);
    return this.steps[count - 1] === step ? countUpTo(this.steps, step - 1) : count - 1;
  }

  /**
   * @param {number} step
   * @returns {number} The same, but in the middle of a word it is the moment at which that word ends.
   */
  momentMarkedAt(step) {
    const next = countUpTo(this.steps, step - 1);
    const running = this.wordOfPlace[this.places[step - this.replay.header.first]];
    return running >= 0 && this.visited[next] === running ? next : this.momentAt(step);
  }

  /**
   * @param {number} place
   * @returns {Word | undefined} In flow a tile that only steers has one too: the word that it was laid for, or else the one that runs before it.
   */
  wordFor(place) {
    const own = this.words[this.wordOfPlace[place]];
    if (own || !this.isFlow) return own;
    const { places, first } = this.replay.header;
    const [start, end] = places[place][3] ?? [];
    const met = this.places.indexOf(place);
    return this.words.find(({ extent }) => extent[0] === start && extent[1] === end) ?? (met < 0 ? undefined : this.wordAt(this.momentAt(first + met)));
  }

  /** @param {number} moment Each round of a loop on one line starts it anew. Coming back from a macro or a call does not. */
  startsLine(moment) {
    const [before, word] = [this.wordAt(moment - 1), this.wordAt(moment)];
    return word !== undefined && word.kind !== "leave" && !(before && followsOn(before, word));
  }

  /** @param {number} moment */
  endsLine(moment) {
    const [word, after] = [this.wordAt(moment), this.wordAt(moment + 1)];
    return word !== undefined && word.kind !== "enter" && !(after && followsOn(word, after));
  }
}

/**
 * @param {Word} word
 * @param {Word} next
 * @returns {boolean} Whether the run goes forwards on one line from the first to the second.
 */
function followsOn(word, next) {
  const staysInCall = word.kind !== "return" && next.kind !== "function";
  return staysInCall && word.line === next.line && word.use === next.use && word.index < next.index;
}

/**
 * @template Key
 * @param {Map<Key, number[]>} moments
 * @param {Key} key
 * @param {number} moment
 */
function addTo(moments, key, moment) {
  (moments.get(key) ?? moments.set(key, []).get(key))?.push(moment);
}
