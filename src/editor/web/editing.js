// The keys of a programmer's editor that a text area lacks: indenting and commenting.

import { byId } from "../../export/html/stage.js";
import { LONGEST_NATIVE_EDIT } from "./source.js";

/** @import { Editor } from "./editor.js" */
/** @import { Replacement } from "./edits.js" */

const INDENT = "  ";

/** A word with an `@`, or a string, a character or a comment, in which none counts. */
const FLOW_WORDS = /'[^']*'|`[^]|\/\/.*|@[\w-]+/g;

/** @param {string} line */
const indentOf = (line) => line.match(/^[ \t]*/)?.[0] ?? "";

/** @param {Editor} editor */
export function bindEditing(editor) {
  const { area } = editor.source;
  area.addEventListener("keydown", (event) => {
    if (event.isComposing || area.readOnly || event.altKey) return;
    const isHeld = event.ctrlKey || event.metaKey;
    // A Russian keyboard has a full stop where the slash would be.
    if (isHeld && (event.key === "/" || (event.code === "Slash" && event.key === "."))) toggleComments(editor);
    else if (isHeld) return;
    else if (event.key === "Tab") indent(editor, event.shiftKey);
    else if (event.key === "Enter") breakLine(editor);
    else if (event.key === "Escape") stepOutside(area);
    else return;
    event.preventDefault();
  });
  area.addEventListener("beforeinput", (event) => {
    const length = Math.max(event.data?.length ?? 0, area.selectionEnd - area.selectionStart);
    if (!event.cancelable || length <= LONGEST_NATIVE_EDIT || !/^(insertText|insertFromPaste|deleteContent|deleteByCut)/.test(event.inputType)) return;
    event.preventDefault();
    editor.write(event.data?.replace(/\r\n?/g, "\n") ?? "");
  });
  area.addEventListener("input", (event) => {
    if (event instanceof InputEvent && event.inputType === "insertText" && event.data?.length === 1 && !editor.source.isReplacing) alignBlockWord(editor);
  });
  area.addEventListener("compositionend", () => alignBlockWord(editor));
}

/** @param {Editor} editor If a line has just come to hold only a word such as `@end`, it gets the indent of its block's first line. */
export function alignBlockWord(editor) {
  const { area, lines } = editor.source;
  const { openers = [], dividers = [], closer } = editor.traits.blockWords ?? {};
  const line = lines.lineOf(area.selectionEnd);
  const [[start, end], text] = [lines.extentOf(line), lines.textOf(line)];
  if (area.selectionStart !== end || ![closer, ...dividers].includes(text.trim())) return;
  /** @type {number[]} */
  const open = [];
  for (const { 0: word, index } of lines.text.slice(0, start).matchAll(FLOW_WORDS)) {
    if (openers.includes(word)) open.push(index);
    else if (word === closer) open.pop();
  }
  if (open.length) rewriteLines(editor, () => [indentOf(lines.textOf(lines.lineOf(open[open.length - 1]))) + text.trimStart()], true);
}

/** @param {HTMLTextAreaElement} area From the sheet around it, Tab and Shift+Tab both lead away. */
function stepOutside(area) {
  const sheet = byId("sheet", HTMLElement);
  area.tabIndex = -1;
  sheet.focus();
  sheet.addEventListener("blur", () => area.removeAttribute("tabindex"), { once: true });
}

/** @param {Editor} editor */
function breakLine(editor) {
  const { area, lines } = editor.source;
  const [start] = lines.extentOf(lines.lineOf(area.selectionStart));
  editor.write(`\n${indentOf(lines.text.slice(start, area.selectionStart))}`);
}

/**
 * @param {Editor} editor
 * @param {boolean} isBack
 */
function indent(editor, isBack) {
  const { selectionStart, selectionEnd } = editor.source.area;
  if (isBack) rewriteLines(editor, (lines) => lines.map((line) => line.replace(/^(\t| {1,2})/, "")));
  else if (selectionStart < selectionEnd) rewriteLines(editor, (lines) => lines.map((line) => line && INDENT + line));
  else editor.write(INDENT);
}

/** @param {Editor} editor */
function toggleComments(editor) {
  const opener = editor.traits.commentOpener;
  if (!opener) return editor.hint("This language has no mark for a comment.");
  const mark = opener.trim();
  rewriteLines(editor, (lines) => {
    const filled = lines.filter((line) => line.trim());
    if (!filled.length) return lines.map((line) => line + opener);
    if (filled.every((line) => line.trimStart().startsWith(mark))) {
      return lines.map((line) => line.replace(line.trimStart().startsWith(opener) ? opener : mark, ""));
    }
    const column = filled.reduce((least, line) => Math.min(least, indentOf(line).length), Infinity);
    return lines.map((line) => (line.trim() ? line.slice(0, column) + opener + line.slice(column) : line));
  });
}

/**
 * Changes the starts of the lines that the selection touches, and keeps it on the same text.
 * @param {Editor} editor
 * @param {(lines: string[]) => string[]} rewrite
 * @param {boolean} isKey Whether it is undone with the keys before it.
 */
function rewriteLines(editor, rewrite, isKey = false) {
  const { area, lines } = editor.source;
  const { selectionStart, selectionEnd, selectionDirection } = area;
  const [start] = lines.extentOf(lines.lineOf(selectionStart));
  const [, end] = lines.extentOf(lines.lineOf(Math.max(selectionEnd - 1, selectionStart)));
  const before = lines.text.slice(start, end).split("\n");
  const after = rewrite(before);
  const text = after.join("\n");
  if (text === before.join("\n")) return;
  editor.source.replace([start, end], text);
  const keepsStart = selectionStart === start && selectionStart < selectionEnd;
  const from = keepsStart ? start : Math.max(selectionStart + after[0].length - before[0].length, start);
  area.setSelectionRange(from, Math.max(selectionEnd + text.length - (end - start), from), selectionDirection);
  let lineStart = start;
  const edit = after.map((line, index) => {
    const growth = line.length - before[index].length;
    const at = lineStart + Math.min(indentOf(line).length, indentOf(before[index]).length);
    lineStart += line.length + 1;
    return /** @type {Replacement} */ ([at, Math.max(-growth, 0), Math.max(growth, 0)]);
  });
  editor.change({ edit }, isKey);
}
