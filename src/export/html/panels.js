// The panels beside the picture. All that they show is set as text, never as markup.

/** @import { Replay } from "./recording.js" */

/** More than this would make each step slow to lay out. */
const MOST_ROWS = 500;
const MOST_CHARACTERS = 20000;

/** @type {Record<string, string>} The signs that pictures use for white space. */
const SIGNS = { "␊": "¶", "␉": "⇥", "␠": "␣" };

/**
 * Few fonts have the control pictures, and control characters cannot be seen. So each keeps its text,
 * and is shown as a sign or a code.
 * @param {string} text
 * @returns {(string | HTMLElement)[]}
 */
export function legible(text) {
  return text.split(/([␀-␠]|[^\P{Cc}\t\n\x80-\x9f])/u).map((part, index) => {
    if (index % 2 === 0) return part;
    const sign = Object.assign(document.createElement("span"), { className: "control", textContent: part });
    sign.dataset.sign = SIGNS[part] ?? `^${String.fromCharCode((part.charCodeAt(0) % 0x2400) ^ 64)}`;
    return sign;
  });
}

/** @param {string} text No part of a number is left at the cut. */
const headOf = (text) => (text.length > MOST_CHARACTERS ? `${text.slice(0, MOST_CHARACTERS).replace(/[-.e\d]{1,32}$/, "")}…` : text);

/** A longer line of input is prose or a list, and may be wrapped. */
const WIDEST_DRAWN_INPUT = 40;

export class TextPanel {
  /**
   * @param {HTMLElement} parent
   * @param {string} name
   * @param {string} kind
   */
  constructor(parent, name, kind) {
    const section = parent.appendChild(document.createElement("section"));
    section.className = kind;
    this.section = section;
    section.appendChild(document.createElement("h2")).textContent = name;
    this.body = section.appendChild(document.createElement("pre"));
    this.body.tabIndex = 0;
    this.body.setAttribute("aria-label", name);
    this.mark = document.createElement("mark");
    /** @type {string[]} */
    this.parts = [];
  }

  /**
   * Shows three stretches of text, and scrolls to the end of the marked one.
   * @param {string} before
   * @param {string} marked
   * @param {string} after
   */
  show(before, marked, after) {
    if (this.section.hidden) return;
    /** @param {string} text */
    const tail = (text) => (text.length > MOST_CHARACTERS ? `…${text.slice(-MOST_CHARACTERS).replace(/^[-.e\d]{1,32}/, "")}` : text);
    const parts = [tail(before), tail(marked), headOf(after)];
    if (parts.every((part, index) => part === this.parts[index])) return;
    this.parts = parts;
    this.mark.replaceChildren(...legible(parts[1]));
    this.body.replaceChildren(...legible(parts[0]), this.mark, ...legible(parts[2]));
    // Once all else has changed too, so that the page is laid out only once.
    queueMicrotask(() => this.scrollToMark());
  }

  /** @param {string[]} rows The panel stays scrolled as the user left it. A line may break anywhere in a string, but never in a number. */
  showRows(rows) {
    const text = headOf(rows.join("\n"));
    if (text === this.parts[0]) return;
    this.parts = [text];
    this.body.replaceChildren(...text.split(/('.*'|[\d.]+e-\d+)/).flatMap((part, index) => {
      if (index % 2 === 0) return legible(part);
      const span = Object.assign(document.createElement("span"), { className: part.startsWith("'") ? "string" : "number" });
      span.append(...legible(part));
      return span;
    }));
  }

  scrollToMark() {
    const { body, mark } = this;
    const bottom = mark.offsetTop + mark.offsetHeight;
    if (bottom - Math.min(mark.offsetHeight, body.clientHeight / 3) < body.scrollTop || bottom <= body.scrollTop || bottom > body.scrollTop + body.clientHeight) body.scrollTop = bottom - body.clientHeight * 0.7;
    if (mark.offsetLeft < body.scrollLeft || mark.offsetLeft > body.scrollLeft + body.clientWidth - 20) {
      body.scrollLeft = mark.offsetLeft - body.clientWidth / 2;
    }
  }
}

/** @param {Replay} replay */
const kindsOf = ({ header }) => header.panels.map(({ name, kind }) => `${name} ${kind}`).join();

export class Panels {
  /**
   * @param {HTMLElement} parent
   * @param {Replay} replay
   */
  constructor(parent, replay) {
    this.parent = parent;
    this.replay = replay;
    this.source = new TextPanel(parent, "Source", "source");
    /** @type {TextPanel[]} */
    this.panels = [];
    this.load(replay);
  }

  /** @param {Replay} replay The panels stay if it has the same ones, so that only new text is laid out. */
  load(replay) {
    const { parent } = this;
    const { panels } = replay.header;
    if (!this.panels.length || kindsOf(replay) !== kindsOf(this.replay)) {
      for (const { section } of this.panels) section.remove();
      this.panels = panels.map(({ name, kind }) => new TextPanel(parent, name, kind));
      parent.classList.toggle("has-variables", panels.some(({ name }) => name === "Variables"));
    }
    this.replay = replay;
    panels.forEach(({ kind, text }, index) => {
      const { section } = this.panels[index];
      // Lines of output or input may be a drawing, which wrapping would spoil. A single line is none.
      const lines = text.trimEnd().split("\n", MOST_ROWS);
      section.classList.toggle("wraps", lines.length < 2 || (kind === "input" && lines.some(({ length }) => length > WIDEST_DRAWN_INPUT)));
      section.hidden = kind === "input" && !text;
    });
  }

  update() {
    const { header, rows, cursors, sourcePlace } = this.replay;
    header.panels.forEach(({ kind, text }, index) => {
      const panel = this.panels[index];
      const hidden = rows[index].length - MOST_ROWS;
      const more = hidden > 0 ? [`(${hidden} more)`] : [];
      const shown = [...more, ...rows[index].slice(-MOST_ROWS)];
      if (kind === "input") panel.show("", text.slice(0, cursors[index]), text.slice(cursors[index]));
      else if (kind === "output") panel.show(text.slice(0, cursors[index]), "", "");
      else panel.showRows(kind === "stack" ? shown.reverse() : shown);
    });
    const [start, end] = header.places[sourcePlace]?.[3] ?? [0, 0];
    this.source.show(header.source.slice(0, start), header.source.slice(start, end), header.source.slice(end));
  }
}
