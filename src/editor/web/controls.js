// The editor's buttons and shortcuts.

import { latinKey } from "../../export/html/keys.js";
import { byId } from "../../export/html/stage.js";
import { copyLink, exportAs } from "./files.js";

/** @import { Editor } from "./editor.js" */

/** @type {Record<string, string>} These work while typing too. With Shift they go back. */
const STRIDE_KEYS = { F7: "word", F8: "line", F10: "over", F4: "out" };

/** @param {Editor} editor */
export function bindEditorControls(editor) {
  const save = () => (editor.disk?.isOpen ? editor.disk.save() : exportAs(editor, {}));
  const buttons = {
    undo: () => editor.undo(-1),
    redo: () => editor.undo(1),
    save,
    link: () => copyLink(editor),
    breakpoint: () => toggleBreakpointAtCursor(editor),
    "breakpoint-on": () => editor.player?.runTo(Infinity),
    "breakpoint-back": () => editor.player?.runBack(),
    afresh: () => (editor.startAfresh(), editor.runs.request()),
    "show-statements": () => editor.toggleStatements(),
    "more-output": () => editor.player?.goTo(Infinity),
  };
  for (const [id, action] of Object.entries(buttons)) byId(id, HTMLElement).addEventListener("click", action);
  for (const name of Object.values(STRIDE_KEYS)) {
    byId(`${name}-back`, HTMLElement).addEventListener("click", () => editor.player?.debugger.stride(name, -1));
    byId(`${name}-on`, HTMLElement).addEventListener("click", () => editor.player?.debugger.stride(name, 1));
  }
  editor.source.gutter.addEventListener("click", ({ clientY }) => editor.breakpoints.toggleLine(editor.source.lineAt(clientY)));
  byId("exports", HTMLElement).addEventListener("click", ({ target }) => {
    if (!(target instanceof HTMLButtonElement)) return;
    byId("exports", HTMLElement).hidePopover();
    exportAs(editor, target.dataset).catch((error) => editor.hint(error.message.replaceAll("`", ""), true));
  });

  /**
   * @param {KeyboardEvent} event
   * @returns {(() => unknown) | undefined}
   */
  const actionOf = (event) => {
    const { player } = editor;
    if (event.altKey) return undefined;
    if (event.ctrlKey || event.metaKey) return { z: event.shiftKey ? buttons.redo : buttons.undo, y: buttons.redo, s: save }[latinKey(event)];
    if (Object.hasOwn(STRIDE_KEYS, event.key)) return () => player?.debugger.stride(STRIDE_KEYS[event.key], event.shiftKey ? -1 : 1);
    return { F9: buttons.breakpoint, F2: buttons[event.shiftKey ? "breakpoint-back" : "breakpoint-on"] }[event.key];
  };
  document.addEventListener("keydown", (event) => {
    if (event.isComposing) return;
    if (event.key === "Escape" && event.target !== editor.source.area) byId("stage", SVGSVGElement).focus();
    const action = actionOf(event);
    if (action) event.preventDefault();
    action?.();
  });
}

/** @param {Editor} editor On the tile with the cursor, the selected word, or else the caret's line. */
function toggleBreakpointAtCursor({ player, source, typist, breakpoints, isOnTiles }) {
  const { selectionStart, selectionEnd } = source.area;
  const selected = source.lines.text.slice(selectionStart, selectionEnd);
  if (isOnTiles && typist.isOffered) {
    player?.inspector.show(player.replay.header.places.findIndex(([, name]) => name === typist.state.ahead[0]));
    player?.toggleBreakpoint();
  } else if (selected.trim()) breakpoints.toggleWord([selectionStart + selected.search(/\S/), selectionEnd]);
  else breakpoints.toggleLine(source.lines.lineOf(selectionStart));
}
