// The values at the debugger's moment: the stack beside each line of flow, and the variables by name.

import { TextPanel } from "../../export/html/panels.js";
import { Replay } from "../../export/html/recording.js";
import { byId } from "../../export/html/stage.js";
import { countUpTo } from "./text.js";

/** @import { Journey, Word } from "./journey.js" */
/** @import { Note } from "./remarks.js" */

/** Beside a line: so many places from the top, and so many characters of a value. The panels have all. */
const NOTED_PLACES = 12;
const NOTED_CHARACTERS = 16;

const MOST_REMEMBERED = 2000;

/** @param {string} value */
function briefly(value) {
  const isLongNumber = value.length > 7 && /^-?\d+\.\d+$/.test(value);
  if (isLongNumber) return `${value.slice(0, Math.max(value.indexOf(".") + 3, value.search(/[1-9]/) + 3))}…`;
  return value.length > NOTED_CHARACTERS ? `${[...value].slice(0, NOTED_CHARACTERS - 1).join("")}…` : value;
}

export class Values {
  /** @param {Journey} journey */
  constructor(journey) {
    this.journey = journey;
    /** It looks at other steps than the one that is showing. */
    this.replay = new Replay(journey.replay.header, journey.replay.chapters);
    /** @type {Map<number, Note["places"]>} By moment. */
    this.remembered = new Map();
    this.now = 0;
    /** @type {Word | undefined} */
    this.word = undefined;
    /** @type {{head: number, start: number}[]} For each loop around that word: its own word, and when this round began. */
    this.rounds = [];
    this.panel = journey.hasNames ? this.addPanel() : null;
  }

  addPanel() {
    const parent = byId("panels", HTMLElement);
    // The values view has its own variables, for programs that name none.
    for (const heading of parent.querySelectorAll("h2")) if (heading.textContent === "Variables") heading.parentElement?.remove();
    const panel = new TextPanel(parent, "Variables", "variables wraps");
    parent.prepend(panel.section);
    return panel;
  }

  /** @param {number} moment */
  stateAt(moment) {
    const { journey, replay } = this;
    const finished = moment === journey.unfinished ? moment - 1 : moment;
    replay.seek(journey.steps[finished]);
    return { stack: replay.rows[0], names: journey.wordAt(finished)?.names ?? [] };
  }

  /**
   * @param {number} moment
   * @param {boolean} isOnWord It is not, at the start and after a halt.
   */
  moveTo(moment, isOnWord) {
    const { journey } = this;
    this.now = moment;
    this.word = isOnWord ? journey.wordAt(moment) : undefined;
    this.rounds = [];
    for (let scope = this.word, start = moment; scope; scope = scope.within ?? undefined) {
      if (scope.kind === "loop") this.rounds.push({ head: scope.index, start: (start = journey.visited.lastIndexOf(scope.index, start)) });
    }
    if (!this.panel) return;
    const { stack, names } = this.stateAt(moment);
    // A program may take zeros from under the bottom.
    this.panel.show("", "", names.map(([name, depth]) => `${name} = ${stack.at(-1 - depth) ?? 0}`).join("\n"));
  }

  /**
   * @param {number} line
   * @returns {Note | null} The stack when the run last left it; or now, if the run is there or in a macro that it uses.
   */
  noteOn(line) {
    const { journey, now, word } = this;
    if (word?.line === line) return { kind: "present", places: this.placesAt(now) };
    for (let use = word?.use; use; use = use.use) if (use.line === line) return { kind: "past", places: this.placesAt(now) };
    const ends = journey.lineEnds.get(line) ?? [];
    const moment = ends[countUpTo(ends, now) - 1];
    if (moment === undefined) return null;
    const isOld = this.rounds.some(({ head, start }) => moment < start && journey.visited[moment] > head);
    return { kind: isOld ? "earlier-round" : "past", places: this.placesAt(moment) };
  }

  /**
   * @param {number} moment
   * @returns {Note["places"]} Such as `[a=12 b=18 6]`, with the top on the right.
   */
  placesAt(moment) {
    const known = this.remembered.get(moment);
    if (known) return known;
    const { stack, names } = this.stateAt(moment);
    const byDepth = new Map(names.map(([name, depth]) => [depth, name]));
    const top = stack.slice(-NOTED_PLACES).map((value, index, { length }) => ({ name: byDepth.get(length - 1 - index), value: briefly(value) }));
    const places = [{ value: stack.length > NOTED_PLACES ? "[… " : "[" }, ...top.map((place, index) => ({ ...place, value: place.value + (index + 1 < top.length ? " " : "]") }))];
    if (!top.length) places[0].value = "[]";
    if (this.remembered.size > MOST_REMEMBERED) this.remembered.clear();
    this.remembered.set(moment, places);
    return places;
  }
}
