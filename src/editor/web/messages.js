// Errors, warnings and hints: underlined in the source, and listed under it.

import { legible } from "../../export/html/panels.js";
import { byId } from "../../export/html/stage.js";

/** @import { Editor } from "./editor.js" */
/** @import { Extent, Message } from "./engine.js" */

/**
 * @param {string} message
 * @returns {(string | HTMLElement)[]} With what it has between backquotes as code.
 */
export function withCode(message) {
  return message.split(/`([^`]+)`/).flatMap((part, index) => {
    if (index % 2 === 0) return legible(part);
    const code = document.createElement("code");
    code.append(...legible(part));
    return code;
  });
}

/**
 * @param {Editor} editor
 * @param {Message[]} messages
 */
export function report(editor, messages) {
  for (const kind of ["error", "warning", "hint"]) {
    editor.source.mark(kind, messages.flatMap(({ severity, range }) => (range && severity === kind ? [range] : [])));
  }
  editor.source.mark("noted", messages.flatMap(({ notes }) => notes.map(([, range]) => range)));
  const list = byId("messages", HTMLElement);
  if (messages.length || list.children.length) list.replaceChildren(...messages.map((message) => itemOf(editor, message)));
}

/**
 * @param {Editor} editor
 * @param {Message} message
 * @returns {HTMLElement}
 */
function itemOf(editor, { severity, text, help, range, notes, fixes }) {
  const { source } = editor;
  const { lines } = source;
  const item = document.createElement("li");
  /**
   * @param {string} className
   * @param {string} words
   * @param {() => void} action
   */
  const addButton = (className, words, action) => {
    const button = item.appendChild(Object.assign(document.createElement("button"), { className }));
    button.append(...withCode(words));
    button.addEventListener("click", action);
    return button;
  };
  /** @param {Extent | null} extent */
  const place = (extent) => (extent ? `Line ${lines.lineOf(extent[0]) + 1}: ` : "");

  const main = addButton(severity, place(range) + (severity === "hint" ? "hint: " : "") + text, () => range && source.select(range));
  main.appendChild(document.createElement("small")).append(...withCode(help ?? ""));
  for (const [note, extent] of notes) addButton("note", place(extent) + note, () => source.select(extent));
  for (const [replacement, extent] of fixes) {
    addButton("fix", replacement.trim() && !replacement.includes("`") ? `Write \`${replacement}\`` : "Do that", () => {
      // The offsets are those of the text that the message was about.
      if (source.lines !== lines) return;
      source.select(extent);
      editor.write(replacement);
    });
  }
  return item;
}
