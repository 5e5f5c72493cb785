// What is written over the source without being in it: a note after a line, and a sign for a control
// picture. Each line is there again, unseen, so that the browser finds the places.

import { legible } from "../../export/html/panels.js";
import { byId } from "../../export/html/stage.js";

/**
 * @typedef {object} Note
 * @property {string} kind Its class.
 * @property {{name?: string, value: string}[]} places Each is shown whole or not at all.
 */

/** Notes line up after the longest line that has no more characters than this. */
const WIDEST_ALIGNED = 36;

export class Remarks {
  constructor() {
    this.element = byId("remarks", HTMLElement);
    this.first = 0;
    /** @type {string[]} */
    this.texts = [];
    /** @type {string[]} What each row shows, so that the others are left alone when one changes. */
    this.shown = [];
    /** @type {Map<number, number>} By line: the column at which its comment starts. A note may cover that. */
    this.comments = new Map();
    /** The line that is being typed on is not covered. */
    this.caretLine = -1;
    /** @type {(line: number) => Note | null} */
    this.noteOn = () => null;
  }

  /**
   * @param {number} first
   * @param {string[]} texts
   */
  setLines(first, texts) {
    Object.assign(this, { first, texts });
    this.show();
  }

  show() {
    const { element, texts } = this;
    const notes = texts.map((_, index) => this.noteOn(this.first + index));
    const lengths = texts.flatMap(({ length }, index) => (notes[index] && length <= WIDEST_ALIGNED ? length : []));
    element.style.setProperty("--column", `${Math.max(0, ...lengths)}ch`);
    while (element.children.length > texts.length) element.lastChild?.remove();
    this.shown.length = element.children.length;
    texts.forEach((text, index) => {
      const line = this.first + index;
      const comment = line === this.caretLine ? undefined : this.comments.get(line);
      const content = JSON.stringify([text, notes[index], comment]);
      const row = element.children[index] ?? element.appendChild(document.createElement("div"));
      if (content !== this.shown[index]) row.replaceChildren(...rowOf(text, notes[index], comment));
      this.shown[index] = content;
    });
  }
}

/**
 * @param {string} text
 * @param {Note | null} note
 * @param {number | undefined} comment
 * @returns {HTMLElement[]}
 */
function rowOf(text, note, comment) {
  if (!note && !/[␀-␠]/.test(text)) return [];
  const unseen = Object.assign(document.createElement("span"), { className: "unseen" });
  // Here only control pictures get signs, since those alone take room in the text area.
  unseen.append(...text.split(/([␀-␠])/).flatMap((part, index) => (index % 2 ? legible(part) : part)));
  if (!note) return [unseen];
  if (comment !== undefined) {
    unseen.classList.add("has-comment");
    unseen.style.setProperty("--code-width", `${text.slice(0, comment).trimEnd().length}ch`);
  }
  const remark = Object.assign(document.createElement("span"), { className: `note ${note.kind}` });
  remark.append(...placesOf(note.places));
  return [unseen, remark];
}

/**
 * @param {Note["places"]} places
 * @returns {HTMLElement[]} Their order lets a style sheet fill a row from the last one.
 */
export function placesOf(places) {
  return places.map(({ name, value }, index) => {
    const place = document.createElement("span");
    place.style.order = String(-index);
    if (name) place.append(Object.assign(document.createElement("var"), { textContent: name }), "=");
    place.append(...legible(value));
    return place;
  });
}
