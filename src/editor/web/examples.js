// The menu of examples.

import { byId } from "../../export/html/stage.js";

/** @import { Editor } from "./editor.js" */

/** @param {string} name */
export const extensionOf = (name) => name.slice(name.lastIndexOf(".") + 1).toLowerCase();

/** @param {Editor} editor */
export function bindExamples(editor) {
  const { palettes, examples } = editor.gallery;
  const menu = byId("examples", HTMLSelectElement);
  const blanks = Object.keys(palettes).map((extension) => ({ name: `new.${extension}`, text: "", input: "" }));
  const works = [...blanks, ...examples];
  for (const extension of Object.keys(palettes)) {
    const group = menu.appendChild(Object.assign(document.createElement("optgroup"), { label: `.${extension}` }));
    group.append(...works.filter(({ name }) => extensionOf(name) === extension).map(({ name }) => new Option(name)));
  }
  // On a closed menu these keys would choose an example at once, and so replace the text.
  menu.addEventListener("keydown", (event) => {
    if (!/^(Arrow\w+|Page\w+|Home|End|\S)$/u.test(event.key) || event.altKey || event.ctrlKey || event.metaKey || menu.matches(":is(:open)")) return;
    event.preventDefault();
    menu.showPicker?.();
  });
  menu.addEventListener("change", () => {
    const work = works.find(({ name }) => name === menu.value);
    if (work) editor.commands.run(() => editor.open(work));
    menu.value = "";
  });
}
