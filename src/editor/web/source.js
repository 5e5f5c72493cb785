// The source: a plain text area over a copy of its text, which takes the colours and marks.
// Only the lines in view are copied, so a long text costs no more than the text area itself does.

import { byId } from "../../export/html/stage.js";
import { carried } from "./edits.js";
import { Remarks } from "./remarks.js";
import { Lines, difference } from "./text.js";

/** @import { TextEdit } from "./edits.js" */
/** @import { Extent } from "./engine.js" */

/** Lines that are copied above and below those in view. */
const SPARE_LINES = 30;

/** If the lines in view have more characters than this, the text area shows its own text, without marks. */
const LONGEST_COPY = 60000;

/** A browser takes in or removes longer text a line at a time, and lays all of it out again for each. */
export const LONGEST_NATIVE_EDIT = 2000;

export class SourceView {
  constructor() {
    this.area = byId("source", HTMLTextAreaElement);
    this.gutter = byId("gutter", HTMLElement);
    this.ink = byId("ink", HTMLElement).appendChild(new Text());
    this.probe = new Range();
    this.remarks = new Remarks();
    this.lines = new Lines("");
    /** @type {Map<string, Extent[]>} By the name of a highlight. */
    this.marks = new Map();
    /** @type {Set<string>} */
    this.colors = new Set();
    /** @type {Set<number>} The lines whose numbers are marked. */
    this.breakingLines = new Set();
    /** The lines that are copied, and the offset of the first. */
    this.copied = { first: 0, end: 0, offset: 0 };
    /** While this is set, an input event is not the user's. */
    this.isReplacing = false;
    this.metrics = { lineHeight: 18, padding: 8, height: 0 };
    this.area.addEventListener("scroll", () => this.followScroll());
    for (const type of ["selectionchange", "focus", "blur"]) this.area.addEventListener(type, () => this.followCaret());
    this.gutter.addEventListener("wheel", ({ deltaY }) => this.area.scrollBy(0, deltaY), { passive: true });
    new ResizeObserver(() => this.measure()).observe(this.area);
    this.measure();
  }

  measure() {
    const { lineHeight, paddingTop } = getComputedStyle(this.area);
    this.metrics = { lineHeight: parseFloat(lineHeight), padding: parseFloat(paddingTop), height: this.area.clientHeight };
    this.copy();
  }

  /** @param {string} text */
  setText(text) {
    const { start, removed, added } = difference(this.area.value, text);
    if (removed || added) this.replace([start, start + removed], added);
  }

  /**
   * Leaves the caret after the new text.
   * @param {Extent} extent
   * @param {string} text
   */
  replace([start, end], text) {
    const { area } = this;
    const lineEnds = text.split("\n").length - 1;
    // Each of these saves laying out all of a long text: for a wider gutter, and for a small change.
    this.fitGutter(this.lines.count + lineEnds);
    const isSmall = lineEnds < 2 && Math.max(text.length, end - start) <= LONGEST_NATIVE_EDIT;
    const canType = isSmall && document.activeElement === area && this.lines.text.length > LONGEST_COPY;
    if (canType) area.setSelectionRange(start, end);
    this.isReplacing = true;
    if (!canType || !document.execCommand("insertText", false, text)) area.setRangeText(text, start, end, "end");
    this.isReplacing = false;
  }

  /** @param {number} count Of lines. */
  fitGutter(count) {
    this.gutter.style.width = `${Math.max(String(count).length, 2) + 3}ch`;
  }

  /** @param {TextEdit} edit Copies the text that it has led to. The marks move with it, until the engine sends new ones. */
  follow(edit) {
    const before = this.lines;
    if (before.text === this.area.value) return;
    this.lines = new Lines(this.area.value);
    for (const [name, extents] of this.marks) this.marks.set(name, edit ? extents.map((extent) => carried(extent, edit)) : []);
    if (!edit || before.count !== this.lines.count) this.remarks.noteOn = () => null;
    this.copy();
  }

  /** @returns {[first: number, end: number]} */
  linesInView() {
    const { lineHeight, height } = this.metrics;
    const first = Math.max(Math.floor(this.area.scrollTop / lineHeight) - 1, 0);
    return [first, Math.min(first + Math.ceil(height / lineHeight) + 2, this.lines.count)];
  }

  copy() {
    const { lines } = this;
    const inView = this.linesInView();
    const [first, end] = [Math.max(inView[0] - SPARE_LINES, 0), Math.min(inView[1] + SPARE_LINES, lines.count)];
    const [offset] = lines.extentOf(first);
    const text = lines.text.slice(offset, lines.extentOf(end - 1)[1]);
    const isPlain = text.length > LONGEST_COPY;
    this.copied = { first, end, offset };
    this.place();
    this.area.classList.toggle("is-plain", isPlain);
    // The browser then shapes only the part that is new.
    const { start, removed, added } = difference(this.ink.data, isPlain ? "" : text);
    this.ink.replaceData(start, removed, added);
    this.marks.set("stand-in", [...this.ink.data.matchAll(/[␀-␠]/g)].map(({ index }) => [offset + index, offset + index + 1]));
    for (const name of this.marks.keys()) this.paint(name);
    this.remarks.setLines(first, isPlain ? [] : text.split("\n"));
    this.number();
  }

  number() {
    const { first, end } = this.copied;
    const numbers = byId("numbers", HTMLElement);
    this.fitGutter(this.lines.count);
    while (numbers.children.length > Math.max(end - first, 0)) numbers.lastChild?.remove();
    for (let line = first; line < end; line++) {
      const item = numbers.children[line - first] ?? numbers.appendChild(document.createElement("div"));
      if (item.textContent !== String(line + 1)) item.textContent = String(line + 1);
      item.classList.toggle("is-breaking", this.breakingLines.has(line));
    }
  }

  place() {
    const { scrollLeft, scrollTop, clientWidth } = this.area;
    const top = this.copied.first * this.metrics.lineHeight - scrollTop;
    Object.assign(byId("copies", HTMLElement).style, { translate: `${-scrollLeft}px ${top}px`, width: `${scrollLeft + clientWidth}px` });
    this.remarks.element.style.setProperty("--scrolled", `${scrollLeft}px`);
    byId("numbers", HTMLElement).style.translate = `0 ${top}px`;
  }

  followScroll() {
    const [first, end] = this.linesInView();
    if (first < this.copied.first || end > this.copied.end) this.copy();
    else this.place();
  }

  followCaret() {
    const line = document.activeElement === this.area ? this.lines.lineOf(this.area.selectionEnd) : -1;
    const hasMoved = line !== this.remarks.caretLine;
    this.remarks.caretLine = line;
    if (hasMoved) this.remarks.show();
    this.showLineStart();
  }

  /** A browser scrolls back only as far as the caret, which leaves what is before it out of sight. */
  showLineStart() {
    const { area, lines } = this;
    if (!area.scrollLeft || area.selectionStart !== area.selectionEnd) return;
    const column = area.selectionEnd - lines.extentOf(lines.lineOf(area.selectionEnd))[0];
    // No character of this font is as wide as a line is high.
    if (column * this.metrics.lineHeight < area.clientWidth) area.scrollLeft = 0;
  }

  /** @param {number} offset Its line is scrolled into view, if it is not there. */
  reveal(offset) {
    const { lineHeight, padding, height } = this.metrics;
    const top = padding + this.lines.lineOf(offset) * lineHeight;
    const nearest = Math.min(Math.max(this.area.scrollTop, top + lineHeight + padding - height), top - padding);
    const isFar = Math.abs(nearest - this.area.scrollTop) > 2 * lineHeight;
    this.area.scrollTop = isFar ? top - height / 2 : nearest;
  }

  /** @param {Extent} extent It is scrolled into view sideways too, with the start of its line if both fit. */
  revealWord(extent) {
    const { area, lines, metrics } = this;
    // The line above the step buttons may just have taken some of the height.
    metrics.height = area.clientHeight;
    this.reveal(extent[0]);
    this.followScroll();
    const { left, right } = this.boxOf([extent[0], Math.min(extent[1], lines.extentOf(lines.lineOf(extent[0]))[1])]);
    const origin = area.getBoundingClientRect().left - area.scrollLeft;
    const [from, to] = [left - origin - metrics.padding, right - origin + metrics.padding];
    if (to <= area.clientWidth) area.scrollLeft = 0;
    else if (from < area.scrollLeft || to > area.scrollLeft + area.clientWidth) area.scrollLeft = Math.min(from, to - area.clientWidth / 2);
    this.place();
  }

  /**
   * @param {Extent} extent
   * @returns {StaticRange} As much of it as is copied. A live range would slow every later change to the page.
   */
  rangeOf(extent) {
    const [startOffset, endOffset] = extent.map((offset) => Math.min(Math.max(offset - this.copied.offset, 0), this.ink.length));
    return new StaticRange({ startContainer: this.ink, startOffset, endContainer: this.ink, endOffset });
  }

  /**
   * @param {Extent} extent
   * @returns {DOMRect} Where it is on the screen.
   */
  boxOf(extent) {
    const { startOffset, endOffset } = this.rangeOf(extent);
    this.probe.setStart(this.ink, startOffset);
    this.probe.setEnd(this.ink, endOffset);
    return this.probe.getBoundingClientRect();
  }

  /**
   * @param {string} name
   * @param {Extent[]} extents An empty one is widened to the character before it.
   */
  mark(name, extents) {
    if (!extents.length && !this.marks.get(name)?.length) return;
    this.marks.set(name, extents.map(([start, end]) => [start < end ? start : Math.max(start - 1, 0), end]));
    this.paint(name);
  }

  /** @param {string} name */
  paint(name) {
    if (!CSS.highlights) return;
    const { offset } = this.copied;
    const highlight = new Highlight();
    if (name === "stand-in") highlight.priority = 1;
    for (const [start, end] of this.marks.get(name) ?? []) {
      if (start < end && end > offset && start < offset + this.ink.length) highlight.add(this.rangeOf([start, end]));
    }
    CSS.highlights.set(name, highlight);
  }

  /** @param {Set<number>} lines */
  markLines(lines) {
    this.breakingLines = lines;
    this.number();
  }

  /** @param {[string, Extent][]} colors */
  color(colors) {
    for (const [name] of colors) this.colors.add(name);
    for (const name of this.colors) this.mark(name, colors.flatMap(([own, extent]) => (own === name ? [extent] : [])));
    const { lines } = this;
    const comments = (this.marks.get("comment") ?? []).map(([start]) => [lines.lineOf(start), start]);
    this.remarks.comments = new Map(comments.map(([line, start]) => [line, start - lines.starts[line]]));
  }

  /** @param {Extent} extent */
  select([start, end]) {
    this.area.setSelectionRange(start, end);
    this.area.focus();
    this.reveal(start);
  }

  /**
   * @param {number} clientY
   * @returns {number} The line at that height, which may be past the last.
   */
  lineAt(clientY) {
    const { lineHeight, padding } = this.metrics;
    return Math.max(Math.floor((clientY - this.area.getBoundingClientRect().top + this.area.scrollTop - padding) / lineHeight), 0);
  }

  /**
   * @param {MouseEvent} event
   * @returns {Extent | null} The character under the mouse.
   */
  characterAt({ clientX, clientY }) {
    if (!this.ink.length) return null;
    const [start, end] = this.lines.extentOf(this.lineAt(clientY));
    let [low, high] = [start, end];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.boxOf([middle, middle + 1]).right < clientX) low = middle + 1;
      else high = middle;
    }
    return low < end ? [low, low + 1] : null;
  }
}
