// The values at the debugger's moment: the stack beside each line of flow, and the variables by name.

import { TextPanel } from "../../export/html/panels.js";
import { Replay } from "../../export/html/recording.js";
import { byId } from "../../export/html/stage.js";
import { countUpTo } from "./text.js";

/** @import { Journey } from "./journey.js" */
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
    /** @type {Map<number, Note["parts"]>} By moment. */
    this.remembered = new Map();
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

  /** @param {number} moment */
  showVariables(moment) {
    if (!this.panel) return;
    const { stack, names } = this.stateAt(moment);
    // A program may take zeros from under the bottom.
    this.panel.show("", "", names.map(([name, depth]) => `${name} = ${stack.at(-1 - depth) ?? 0}`).join("\n"));
  }

  /**
   * @param {number} line
   * @param {number} now
   * @returns {number | undefined} The moment whose stack is beside it: when the run last left it, or now if it is there.
   */
  momentOn(line, now) {
    if (this.journey.wordAt(now)?.line === line) return now;
    const ends = this.journey.lineEnds.get(line) ?? [];
    return ends[countUpTo(ends, now) - 1];
  }

  /**
   * @param {number} moment
   * @returns {Note["parts"]} Such as `[a=12 b=18 6]`, with the top on the right.
   */
  partsAt(moment) {
    const known = this.remembered.get(moment);
    if (known) return known;
    const { stack, names } = this.stateAt(moment);
    const byDepth = new Map(names.map(([name, depth]) => [depth, name]));
    const places = stack.slice(-NOTED_PLACES).flatMap((value, index, top) => {
      const name = byDepth.get(top.length - 1 - index);
      return [index ? " " : "", ...(name ? [{ name }, "="] : []), briefly(value)];
    });
    const parts = [stack.length > NOTED_PLACES ? "[… " : "[", ...places, "]"];
    if (this.remembered.size > MOST_REMEMBERED) this.remembered.clear();
    this.remembered.set(moment, parts);
    return parts;
  }
}
