// The values at the debugger's moment: the stack beside each line of flow, the variables by name, and the calls.

import { TextPanel } from "../../export/html/panels.js";
import { Replay } from "../../export/html/recording.js";
import { byId } from "../../export/html/stage.js";
import { PLAIN } from "./journey.js";
import { shortened } from "./shortening.js";
import { countUpTo } from "./text.js";

/** @import { Call, Journey, Word } from "./journey.js" */
/** @import { Note } from "./remarks.js" */

/** Beside a line: so many places from the top, and so many characters of a value. The stack's panel has all. */
const NOTED_PLACES = 12;
const NOTED_CHARACTERS = 12;

/** A variable's row has about so many characters, so that one long array leaves room for the others. */
const VARIABLE_CHARACTERS = 24;

/** So many calls are listed one by one. Those further out are counted by the place of the call. */
const LISTED_CALLS = 5;

const MOST_REMEMBERED = 2000;

/** @type {Map<string, TextPanel>} A panel outlives its run, so that an edit leaves it scrolled as it was. */
const namedPanels = new Map();

/**
 * @param {string} name
 * @param {boolean} isWanted
 * @returns {TextPanel | null}
 */
function panelNamed(name, isWanted) {
  const parent = byId("panels", HTMLElement);
  const panel = namedPanels.get(name) ?? new TextPanel(document.createElement("div"), name, `${name.toLowerCase()} wraps`);
  namedPanels.set(name, panel);
  if (!isWanted) panel.section.remove();
  else if (!panel.section.isConnected) parent.prepend(panel.section);
  return isWanted ? panel : null;
}

/** @param {Journey} journey The values view has its own variables, for programs that name none. */
export function arrangePanels({ hasCalls, hasNames }) {
  byId("panels", HTMLElement).classList.toggle("has-names", hasNames);
  return [panelNamed("Calls", hasCalls), panelNamed("Variables", hasNames)];
}

export class Values {
  /**
   * @param {Journey} journey
   * @param {(word: Word) => number} lineOf In the text as it is now.
   * @param {(TextPanel | null)[]} panels Those of the calls and of the variables.
   */
  constructor(journey, lineOf, [callsPanel, panel]) {
    this.journey = journey;
    this.lineOf = lineOf;
    /** It looks at other steps than the one that is showing. */
    this.replay = new Replay(journey.replay.header, journey.replay.chapters);
    /** @type {Map<number, Note["places"]>} By moment. */
    this.remembered = new Map();
    this.now = 0;
    /** @type {Word | undefined} */
    this.word = undefined;
    /** @type {{head: number, start: number}[]} For each loop around that word: its own word, and when this round began. */
    this.rounds = [];
    /** @type {Map<number, Call>} By line: the innermost call from it that has not returned. */
    this.waiting = new Map();
    this.callsPanel = callsPanel;
    this.panel = panel;
  }

  /** @param {number} moment */
  stateAt(moment) {
    const { journey, replay } = this;
    const finished = moment === journey.unfinished ? moment - 1 : moment;
    replay.seek(journey.steps[finished]);
    return { stack: replay.rows[0], ...(journey.wordAt(finished)?.shape ?? PLAIN) };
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
      if (scope.kind !== "loop") continue;
      // A recursive call has its own rounds of the same loop.
      while (start > 0 && (journey.visited[start] !== scope.index || journey.calls[start] !== journey.calls[moment])) start--;
      this.rounds.push({ head: scope.index, start });
    }
    const calls = journey.callsAt(moment);
    this.waiting = new Map([...calls].reverse().map((call) => [call.word.line, call]));
    this.callsPanel?.showRows(this.listOf(calls));
    if (!this.panel) return;
    const { stack, names } = this.stateAt(moment);
    // A program may take zeros from under the bottom.
    const own = new Map(names.map(([name, depth]) => [name, stack.at(-1 - depth) ?? "0"]));
    const shared = this.sharedAt(moment, calls.at(-1)).filter(([name]) => !own.has(name));
    /** @param {string[]} variable */
    const row = ([name, value]) => `${name} = ${shortened(value, Math.max(VARIABLE_CHARACTERS - name.length - 3, NOTED_CHARACTERS))}`;
    this.panel.showRows([...own, ...shared].map(row));
  }

  /**
   * @param {number} moment
   * @param {Call | undefined} outermost
   * @returns {string[][]} Each name of the main program that this call needs, with the value that it was last given.
   */
  sharedAt(moment, outermost) {
    const { journey } = this;
    return (outermost?.word.shares ?? []).map(([name]) => {
      const sharings = journey.sharings.get(name) ?? [];
      const latest = sharings[countUpTo(sharings, moment === journey.unfinished ? moment - 1 : moment) - 1];
      const depth = new Map(journey.wordAt(latest)?.shares).get(name) ?? 0;
      // What follows a `_` only tells two places of one name apart.
      return [name.split("_")[0], this.stateAt(latest - 1).stack.at(-1 - depth) ?? "0"];
    });
  }

  /**
   * @param {Call[]} calls
   * @returns {string[]} Each with its line, such as `3: @fib [n=2]`, and further out `3: @fib ×40`.
   */
  listOf(calls) {
    /** @type {(word: Word, detail: string) => string} */
    const row = (word, detail) => `${this.lineOf(word) + 1}: ${this.journey.lines.text.slice(...word.extent)} ${detail}`;
    /** @param {Call} call */
    const argumentsOf = ({ start }) => this.placesAt(start).map(({ name, value }) => (name ? `${name}=${value}` : value)).join("");
    /** @type {Map<Word, {call: Call, count: number}>} */
    const folded = new Map();
    for (const call of calls.slice(LISTED_CALLS)) folded.set(call.word, { call, count: (folded.get(call.word)?.count ?? 0) + 1 });
    const listed = [...calls.slice(0, LISTED_CALLS).map((call) => ({ call, count: 1 })), ...folded.values()];
    return listed.map(({ call, count }) => row(call.word, count > 1 ? `×${count.toLocaleString("en")}` : argumentsOf(call)));
  }

  /**
   * @param {number} line
   * @returns {Note | null} The stack when the run last left it; or now, if the run is there or in a macro that it uses. If it waits for a call, the stack at the call.
   */
  noteOn(line) {
    const { journey, now, word } = this;
    if (word?.line === line) return { kind: "present", places: this.placesAt(now) };
    for (let use = word?.use; use; use = use.use) if (use.line === line) return { kind: "past", places: this.placesAt(now) };
    const [ends, call, waiting] = [journey.lineEnds.get(line) ?? [], journey.calls[now], this.waiting.get(line)];
    const last = countUpTo(ends, now) - 1;
    // Under recursion, this call's own pass counts for more than that of a deeper call which came after it.
    let own = last;
    while (call && ends[own] >= call.start && journey.calls[ends[own]] !== call) own--;
    const isOwn = call && ends[own] >= call.start;
    const moment = isOwn ? ends[own] : waiting ? waiting.start - 1 : ends[last];
    if (moment === undefined) return null;
    const isOfEarlierRound = this.rounds.some(({ head, start }) => moment < start && journey.visited[moment] > head);
    const isOld = isOfEarlierRound || (call && journey.calls[moment] && !isOwn);
    return { kind: isOld ? "earlier-round" : "past", places: this.placesAt(moment) };
  }

  /**
   * @param {number} moment
   * @returns {Note["places"]} Such as `[a=12 b=18 6]`, with the top on the right.
   */
  placesAt(moment) {
    const known = this.remembered.get(moment);
    if (known) return known;
    const { stack, names, hidden, height } = this.stateAt(moment);
    const byDepth = new Map(names.map(([name, depth]) => [depth, name]));
    const count = Math.min(height ?? Infinity, stack.length);
    const depths = Array.from({ length: Math.min(count, NOTED_PLACES + hidden.length) }, (_, depth) => depth).filter((depth) => !hidden.includes(depth));
    const top = depths.slice(0, NOTED_PLACES).reverse().map((depth) => ({ name: byDepth.get(depth), value: shortened(stack[stack.length - 1 - depth], NOTED_CHARACTERS) }));
    const places = [{ value: count - hidden.length > NOTED_PLACES ? "[… " : "[" }, ...top.map((place, index) => ({ ...place, value: place.value + (index + 1 < top.length ? " " : "]") }))];
    if (!top.length) places[0].value = "[]";
    if (this.remembered.size > MOST_REMEMBERED) this.remembered.clear();
    this.remembered.set(moment, places);
    return places;
  }
}
