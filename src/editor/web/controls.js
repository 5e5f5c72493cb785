// The editor's buttons and shortcuts.

import { latinKey } from "../../export/html/keys.js";
import { byId } from "../../export/html/stage.js";
import { copyLink, downloadSource, exportAs } from "./files.js";

/** @import { Editor } from "./editor.js" */

/** @type {Record<string, string>} These work while typing too. With Shift they go back. */
const STRIDE_KEYS = { F7: "word", F8: "line", F10: "over", F4: "out" };

/** @param {Editor} editor */
export function bindEditorControls(editor) {
  const { commands, runs } = editor;
  const save = () => (editor.disk?.isOpen ? editor.disk.save() : downloadSource(editor));
  /**
   * @param {string} name
   * @param {1 | -1} direction
   */
  const stride = (name, direction) => runs.whenShown(() => editor.player?.debugger.stride(name, direction));
  /** @type {Record<string, () => unknown>} */
  const buttons = {
    undo: () => editor.undo(-1),
    redo: () => editor.undo(1),
    save,
    link: () => copyLink(editor),
    breakpoint: () => toggleBreakpointAtCursor(editor),
    "breakpoint-on": () => runs.whenShown(() => editor.player?.runTo(Infinity)),
    "breakpoint-back": () => runs.whenShown(() => editor.player?.runBack()),
    afresh: () => (editor.startAfresh(), runs.request()),
    "show-statements": () => editor.toggleStatements(),
    "more-output": () => runs.whenShown(() => editor.player?.goTo(Infinity)),
  };
  for (const name of Object.values(STRIDE_KEYS)) {
    buttons[`${name}-back`] = () => stride(name, -1);
    buttons[`${name}-on`] = () => stride(name, 1);
  }
  for (const [id, action] of Object.entries(buttons)) byId(id, HTMLElement).addEventListener("click", () => commands.run(action));
  // The browser's own undo, from a menu or a gesture, knows nothing of most edits.
  editor.source.area.addEventListener("beforeinput", (event) => {
    const action = { historyUndo: buttons.undo, historyRedo: buttons.redo }[event.inputType];
    if (!action) return;
    event.preventDefault();
    commands.run(action);
  });
  editor.source.gutter.addEventListener("click", ({ clientY }) => {
    const line = editor.source.lineAt(clientY);
    commands.run(() => editor.breakpoints.toggleLine(line));
  });
  byId("exports", HTMLElement).addEventListener("click", ({ target }) => {
    if (!(target instanceof HTMLButtonElement)) return;
    byId("exports", HTMLElement).hidePopover();
    const { format, setting } = target.dataset;
    commands.run(() => {
      // An export takes its text at once, so later commands need not wait while it is drawn.
      if (format) exportAs(editor, format, setting);
      else downloadSource(editor);
    });
  });

  /**
   * @param {KeyboardEvent} event
   * @returns {(() => unknown) | undefined}
   */
  const actionOf = (event) => {
    if (event.altKey) return undefined;
    if (event.ctrlKey || event.metaKey) return { z: event.shiftKey ? buttons.redo : buttons.undo, y: buttons.redo, s: save }[latinKey(event)];
    if (Object.hasOwn(STRIDE_KEYS, event.key)) return () => stride(STRIDE_KEYS[event.key], event.shiftKey ? -1 : 1);
    return { F9: buttons.breakpoint, F2: buttons[event.shiftKey ? "breakpoint-back" : "breakpoint-on"] }[event.key];
  };
  document.addEventListener("keydown", (event) => {
    if (event.isComposing) return;
    if (event.key === "Escape" && event.target !== editor.source.area) byId("stage", SVGSVGElement).focus();
    const action = actionOf(event);
    if (!action) return;
    event.preventDefault();
    commands.run(action);
  });
}

/** @param {Editor} editor On the tile with the cursor or that was last chosen, the selected word, or else the caret's line. */
function toggleBreakpointAtCursor(editor) {
  const { source, typist, breakpoints, isOnTiles, player } = editor;
  const { selectionStart, selectionEnd } = source.area;
  const selected = source.lines.text.slice(selectionStart, selectionEnd);
  if (isOnTiles && typist.isOffered) {
    const [tile] = typist.state.ahead;
    editor.runs.whenShown(() => {
      editor.player?.inspector.show(editor.player.replay.header.places.findIndex(([, name]) => name === tile));
      editor.player?.toggleBreakpoint();
    });
  } else if (isOnTiles && player && player.inspector.chosen >= 0) {
    player.inspector.show(player.inspector.chosen);
    player.toggleBreakpoint();
  } else if (selected.trim()) breakpoints.toggleWord([selectionStart + selected.search(/\S/), selectionEnd]);
  else breakpoints.toggleLine(source.lines.lineOf(selectionStart));
}
