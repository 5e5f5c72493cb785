// Opening the page: with a link, the tab's last text, the file, or an example.

import { followScheme } from "../../export/html/keys.js";
import { byId } from "../../export/html/stage.js";
import { bindEditorControls } from "./controls.js";
import { bindEditing } from "./editing.js";
import { Editor } from "./editor.js";
import { ask } from "./engine.js";
import { bindPanes } from "./panes.js";

/** @import { Gallery, Host, Saved } from "./engine.js" */

const FIRST_EXAMPLE = "fizzbuzz.flow";

/** @param {() => Promise<Host>} connect */
export async function openEditor(connect) {
  followScheme(false);
  byId("help", HTMLElement).prepend(byId("editor-keys", HTMLTemplateElement).content);
  byId("palette", HTMLDetailsElement).open = innerWidth > 760;
  bindPanes();
  try {
    const host = await connect();
    /** @type {[[Gallery, string[]], Saved | undefined]} */
    const [[gallery], saved] = await Promise.all([ask(host, { ask: "gallery" }), host.file?.read()]);
    const editor = new Editor(host, gallery, saved);
    bindEditorControls(editor);
    bindEditing(editor);
    byId("link", HTMLElement).hidden = !host.hasLinks;
    addEventListener("hashchange", () => editor.commands.run(() => editor.openLink()));
    editor.source.area.readOnly = editor.input.readOnly = false;
    if (editor.openLink()) return;
    if (editor.versions.current) editor.showVersion([]);
    else if (editor.disk) editor.disk.load();
    else editor.open(gallery.examples.find(({ name }) => name === FIRST_EXAMPLE) ?? gallery.examples[0]);
  } catch (error) {
    Object.assign(byId("notice", HTMLElement), { hidden: false, textContent: `The editor cannot start: ${error}.` });
    document.body.dataset.state = "failed";
  }
}
