// Opening an example, and the way back from it to the user's own text.

import { byId } from "../../export/html/stage.js";

/** @import { Editor } from "./editor.js" */
/** @import { Work } from "./engine.js" */

/** @param {string} name */
export const extensionOf = (name) => name.slice(name.lastIndexOf(".") + 1).toLowerCase();

export class Examples {
  /** @param {Editor} editor */
  constructor(editor) {
    this.editor = editor;
    const { palettes, examples } = editor.gallery;
    const menu = byId("examples", HTMLSelectElement);
    const blanks = Object.keys(palettes).map((extension) => ({ name: `new.${extension}`, text: "", input: "" }));
    const works = [...blanks, ...examples];
    for (const extension of Object.keys(palettes)) {
      const group = menu.appendChild(Object.assign(document.createElement("optgroup"), { label: `.${extension}` }));
      group.append(...works.filter(({ name }) => extensionOf(name) === extension).map(({ name }) => new Option(name)));
    }
    menu.addEventListener("change", () => {
      works.filter(({ name }) => name === menu.value).forEach((work) => this.open(work));
      menu.value = "";
    });
    byId("way-back", HTMLElement).addEventListener("click", () => this.goBack());
  }

  /** @param {Work} work */
  open(work) {
    const { editor } = this;
    const { current, trail } = editor.versions;
    const isOwn = editor.disk ? editor.disk.isOpen : current?.text && !editor.gallery.examples.some(({ text }) => text === current.text);
    // With a file, the way leads back to that. Without one, it leads to the last text that the user wrote.
    if (current && isOwn && !(editor.disk && trail.left)) trail.left = { version: current, breakpoints: trail.breakpoints };
    editor.open(work);
  }

  goBack() {
    const { editor } = this;
    const { left } = editor.versions.trail;
    if (!left) return;
    this.forget();
    editor.startAfresh();
    editor.replace({ sides: undefined, isFromLink: undefined, ...left.version });
    editor.breakpoints.restore(left.breakpoints);
    editor.source.area.focus();
  }

  /** Once the file has been loaded again, the text that was left is no longer the user's latest. */
  forget() {
    delete this.editor.versions.trail.left;
    this.show();
  }

  show() {
    const { current, trail } = this.editor.versions;
    // Undo has led back to it.
    if (trail.left && trail.left.version.lineage === current?.lineage) delete trail.left;
    const button = byId("way-back", HTMLElement);
    const label = trail.left ? `← Back to your ${trail.left.version.name}` : "";
    button.hidden = !label;
    if (button.textContent !== label) button.textContent = label;
  }
}
