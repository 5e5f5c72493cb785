// The source: a plain text area over a copy of its text, which takes the colours and marks.

import { byId } from "../../export/html/stage.js";

/** @import { Extent, Message } from "./engine.js" */

/**
 * @param {string} before
 * @param {string} after
 * @returns {{start: number, removed: number, added: string}} The one stretch in which they differ.
 */
export function difference(before, after) {
  const shorter = Math.min(before.length, after.length);
  let [start, tail] = [0, 0];
  while (start < shorter && before[start] === after[start]) start++;
  while (tail < shorter - start && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  return { start, removed: before.length - start - tail, added: after.slice(start, after.length - tail) };
}

/**
 * @param {string} message
 * @returns {(string | HTMLElement)[]} With what it has between backquotes as code.
 */
function withCode(message) {
  return message.split(/`([^`]+)`/).map((part, index) => (index % 2 ? Object.assign(document.createElement("code"), { textContent: part }) : part));
}

export class SourceView {
  constructor() {
    this.area = byId("source", HTMLTextAreaElement);
    this.gutter = byId("gutter", HTMLElement);
    this.ink = byId("ink", HTMLElement).appendChild(new Text());
    /** @type {Set<string>} */
    this.colors = new Set();
    this.lines = 0;
    this.area.addEventListener("keydown", (event) => {
      const { value, selectionStart } = this.area;
      const indent = value.slice(value.lastIndexOf("\n", selectionStart - 1) + 1, selectionStart).match(/^ */)?.[0];
      if (event.key === "Enter" && !event.isComposing && indent && document.execCommand("insertText", false, `\n${indent}`)) event.preventDefault();
    });
    this.follow();
  }

  /** Copies the text. The marks are live ranges, so they move with it until the engine sends new ones. */
  follow() {
    const { start, removed, added } = difference(this.ink.data, this.area.value);
    this.ink.replaceData(start, removed, added);
    const lines = this.area.value.split("\n").length;
    if (lines !== this.lines) this.gutter.textContent = Array.from({ length: lines }, (_, index) => index + 1).join("\n");
    this.lines = lines;
    this.area.scrollTo(0, 0);
  }

  /** @param {string} text */
  setText(text) {
    const { start, removed, added } = difference(this.area.value, text);
    if (removed || added) this.area.setRangeText(added, start, start + removed, "end");
    this.follow();
  }

  /**
   * @param {Extent} extent
   * @returns {Range} An empty extent is widened to the character before it.
   */
  rangeOf([start, end]) {
    const range = new Range();
    range.setStart(this.ink, Math.min(start < end ? start : Math.max(start - 1, 0), this.ink.length));
    range.setEnd(this.ink, Math.min(end, this.ink.length));
    return range;
  }

  /**
   * @param {string} name
   * @param {Extent[]} extents
   */
  mark(name, extents) {
    if (!CSS.highlights) return;
    const highlight = new Highlight();
    for (const extent of extents) highlight.add(this.rangeOf(extent));
    CSS.highlights.set(name, highlight);
  }

  /** @param {number[]} offsets The numbers of their lines are marked. */
  markLines(offsets) {
    const numbers = this.gutter.firstChild;
    if (!CSS.highlights || !(numbers instanceof Text)) return;
    const ranges = offsets.map((offset) => {
      const [range, number] = [new Range(), String(this.area.value.slice(0, offset).split("\n").length)];
      const start = Math.max(`\n${numbers.data}\n`.indexOf(`\n${number}\n`), 0);
      range.setStart(numbers, start);
      range.setEnd(numbers, Math.min(start + number.length, numbers.length));
      return range;
    });
    CSS.highlights.set("breaking-line", new Highlight(...ranges));
  }

  /** @param {[string, Extent][]} colors */
  color(colors) {
    for (const [name] of colors) this.colors.add(name);
    for (const name of this.colors) this.mark(name, colors.flatMap(([own, extent]) => (own === name ? [extent] : [])));
  }

  /** @param {Message[]} messages */
  report(messages) {
    for (const kind of ["error", "warning", "hint"]) {
      this.mark(kind, messages.flatMap(({ severity, range }) => (range && severity === kind ? [range] : [])));
    }
    const items = messages.map(({ severity, text, help, range }) => {
      const item = document.createElement("li");
      const button = item.appendChild(document.createElement("button"));
      const place = range ? `Line ${this.area.value.slice(0, range[0]).split("\n").length}: ` : "";
      button.className = severity;
      const label = severity === "hint" ? "hint: " : "";
      button.append(...withCode(place + label + text));
      button.appendChild(document.createElement("small")).append(...withCode(help ?? ""));
      button.addEventListener("click", () => range && this.select(range));
      return item;
    });
    byId("messages", HTMLElement).replaceChildren(...items);
  }

  /** @param {Extent} extent */
  select([start, end]) {
    this.area.setSelectionRange(start, end);
    this.area.focus();
  }

  /**
   * @param {number} clientY
   * @returns {Extent} The line at that height.
   */
  lineAt(clientY) {
    const { lineHeight, paddingTop } = getComputedStyle(this.area);
    const index = Math.floor((clientY - this.area.getBoundingClientRect().top - parseFloat(paddingTop)) / parseFloat(lineHeight));
    const lines = this.area.value.split("\n", Math.max(index + 1, 1));
    const end = lines.join("\n").length;
    return [end - (index < lines.length ? lines[lines.length - 1].length : 0), end];
  }

  /**
   * @param {MouseEvent} event
   * @returns {Extent | null} The character under the mouse.
   */
  characterAt({ clientX, clientY }) {
    const [start, end] = this.lineAt(clientY);
    let [low, high] = [start, end];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.rangeOf([middle, middle + 1]).getBoundingClientRect().right < clientX) low = middle + 1;
      else high = middle;
    }
    return low < end ? [low, low + 1] : null;
  }
}
