// The debugger: where in the source the run is, and moving from there by strides and to breakpoints.

import { byId } from "../../export/html/stage.js";
import { Bookmark } from "./bookmark.js";
import { withCode } from "./messages.js";
import { placesOf } from "./remarks.js";
import { STRIDES } from "./strides.js";
import { Values, arrangePanels } from "./values.js";

/** @import { Editor } from "./editor.js" */
/** @import { Journey, Word } from "./journey.js" */
/** @import { LinkedPlayer } from "./linked.js" */
/** @import { Note } from "./remarks.js" */

/** Of the uses of macros and the calls around a word, so many are named. */
const MOST_NAMED_USES = 3;

/** In characters. */
const LONGEST_NAMED_WORD = 24;

export class Debugger {
  /**
   * @param {Editor} editor
   * @param {LinkedPlayer} player
   * @param {Journey} journey
   */
  constructor(editor, player, journey) {
    this.editor = editor;
    this.player = player;
    this.journey = journey;
    const panels = arrangePanels(journey);
    this.values = journey.isFlow ? new Values(journey, (word) => player.lineOf(word), panels) : null;
    this.moment = 0;
    /** The step that `moment` was found for. Of the moments on one step, the one that was gone to is kept. */
    this.step = NaN;
    /** @type {Word | undefined} The one that is marked. */
    this.word = undefined;
  }

  get isAtEnd() {
    const { replay } = this.player;
    return replay.step === replay.header.last;
  }

  /**
   * @param {number} revision That of the run's text.
   * @returns {Bookmark | null} Null at the end of the run.
   */
  bookmark(revision) {
    const { journey, step } = this;
    if (this.isAtEnd) return null;
    return new Bookmark(journey, journey.steps[this.moment] === step ? this.moment : journey.momentMarkedAt(step), step, revision);
  }

  /** @param {number} moment Past the last, it is the end of the run. */
  goTo(moment) {
    const step = this.journey.steps[moment];
    if (step !== undefined) Object.assign(this, { moment, step });
    return this.player.goTo(step ?? Infinity);
  }

  /**
   * @param {1 | -1} direction
   * @param {(moment: number) => boolean} stops
   * @param {number} lastStep
   * @returns {number} The nearest moment that way which stops; else 0 backwards, and Infinity forwards.
   */
  find(direction, stops, lastStep = Infinity) {
    const { journey } = this;
    const isPast = this.player.replay.step > journey.steps[this.moment];
    for (let moment = this.moment + (direction < 0 && isPast ? 0 : direction); moment > 0; moment += direction) {
      if (!(journey.steps[moment] <= lastStep)) return Infinity;
      if (stops(moment)) return moment;
    }
    return 0;
  }

  /**
   * From the end, it starts again, as Play does.
   * @param {string} name
   * @param {1 | -1} direction
   */
  stride(name, direction) {
    if (direction > 0 && this.isAtEnd) this.goTo(0);
    const from = this.isAtEnd && name !== "out" && !this.isStopped ? 0 : this.moment;
    return this.goTo(this.find(direction, STRIDES[name](this.journey, from)));
  }

  /** Whether this is where a fault or a limit stopped the run, which is then still on a word. */
  get isStopped() {
    return this.isAtEnd && this.player.ending !== "halt";
  }

  /**
   * @param {1 | -1} direction
   * @param {number} limit The furthest step to look at.
   * @returns {boolean} Whether there was one to go to.
   */
  goToBreakpoint(direction, limit) {
    const { journey, editor, player } = this;
    if (editor.breakpoints.isEmpty) return false;
    const { lines, words, places } = editor.breakpoints.within(player);
    /** @param {number} moment */
    const stops = (moment) => {
      const word = journey.wordAt(moment);
      return word !== undefined && (words.has(word) || (lines.has(word.line) && journey.startsLine(moment)));
    };
    const moment = this.find(direction, stops, direction > 0 ? limit : Infinity);
    const isFound = moment > 0 && moment < Infinity;
    const { first, last } = player.replay.header;
    const furthest = isFound ? journey.steps[moment] : Math.min(Math.max(limit, first), last);
    for (let step = player.replay.step + direction; places.size && (furthest - step) * direction >= 0; step += direction) {
      if (!places.has(journey.places[step - first])) continue;
      player.goTo(step);
      return true;
    }
    if (isFound) this.goTo(moment);
    return isFound;
  }

  /** To be called whenever the player shows a step. */
  follow() {
    const { journey, player } = this;
    const { step } = player.replay;
    if (step !== this.step) this.moment = this.isAtEnd ? journey.steps.length - 1 : journey.momentAt(step);
    this.step = step;
    // In the middle of a word, the values are still those from before it.
    const running = journey.words[journey.wordOfPlace[player.replay.place]];
    const isWithin = running !== undefined && step > journey.steps[this.moment];
    const word = this.isAtEnd && !this.isStopped ? undefined : isWithin ? running : journey.wordAt(this.moment);
    this.word = word;
    this.values?.moveTo(this.moment, word !== undefined);
    showStack(this.values && word ? this.values.placesAt(this.moment) : []);
    const stop = player.ending === "fault" ? "Stopped at" : "Still running, at";
    this.say(word, this.isStopped ? stop : isWithin ? "In" : "After");
    player.markInSource("current", word ? [word.extent] : []);
    player.markInSource("current-use", this.usesAround(word).map(({ extent }) => extent));
    this.editor.showStacks();
  }

  /**
   * @param {Word | undefined} word
   * @returns {Word[]} The uses of macros, the innermost first, and then the call of the function that they are in.
   */
  usesAround(word) {
    const uses = [];
    for (let use = word?.use; use; use = use.use) uses.push(use);
    const call = word && this.journey.calls[this.moment];
    return call ? [...uses, call.word] : uses;
  }

  /**
   * @param {Word | undefined} word
   * @param {string} preposition
   */
  say(word, preposition) {
    /** @param {Word} own */
    const named = (own) => {
      const [whole] = this.journey.lines.text.slice(...own.extent).split("\n", 1);
      const text = whole.length > LONGEST_NAMED_WORD ? `${whole.slice(0, LONGEST_NAMED_WORD)}…` : whole;
      return `${text.includes("`") ? text : `\`${text}\``} on line ${this.player.lineOf(own) + 1}`;
    };
    const verb = (word?.kind === "enter" || word?.kind === "function") && !this.isStopped ? "Entering" : preposition;
    const place = word && [`${verb} ${named(word)}`, ...this.usesAround(word).slice(0, MOST_NAMED_USES).map(named)].join(", in ");
    const words = place ?? (!this.editor.runs.shown ? "" : this.isAtEnd ? "At the end" : "At the start");
    const element = byId("whereabouts", HTMLElement);
    if (element.title === words) return;
    element.title = words;
    element.replaceChildren(...withCode(words));
  }
}

/** @param {Note["places"]} places Beside a long line there may be no room for them. */
function showStack(places) {
  byId("present-stack", HTMLElement).replaceChildren(...placesOf(places));
}
