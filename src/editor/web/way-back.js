// The way back from an example to the user's own text.
//
// It follows every change of version, so it does not matter what took the text's place: an example,
// a draft, a link, or undo and redo.

import { byId } from "../../export/html/stage.js";

/** @import { Editor } from "./editor.js" */
/** @import { Left, Version } from "./history.js" */

export class WayBack {
  /** @param {Editor} editor */
  constructor(editor) {
    this.editor = editor;
    /** The version that was last followed. */
    this.shown = editor.versions.current;
    this.button = byId("way-back", HTMLElement);
    this.button.addEventListener("click", () => editor.commands.run(() => this.goBack()));
  }

  /** @returns {Left | undefined} A text that was left without unsaved edits follows its file. */
  get destination() {
    const { disk, versions } = this.editor;
    const { left } = versions.trail;
    if (!left?.wasSaved || !disk?.latest.stamp || disk.latest.text === left.version.text) return left;
    return { version: { ...left.version, text: disk.latest.text }, wasSaved: true };
  }

  /** @param {Left | undefined} left */
  leadTo(left) {
    const { versions } = this.editor;
    versions.trail.left = left;
    versions.store();
    this.show();
  }

  /**
   * @param {Version} version
   * @returns {boolean} Whether the user wrote or changed it. With a file, only that file's text counts.
   */
  isOwn({ name, text }) {
    const { disk, gallery, versions } = this.editor;
    if (disk && name !== disk.latest.name) return false;
    if (disk && text === versions.trail.savedText && !versions.trail.left) return true;
    return text !== "" && !gallery.examples.some((example) => example.text === text);
  }

  /** @param {Version} current */
  follow(current) {
    const { shown } = this;
    this.shown = current;
    if (shown && shown.lineage !== current.lineage) this.leadTo(this.destinationAfter(shown, current));
    else this.show();
  }

  /**
   * @param {Version} old
   * @param {Version} current It has taken the old one's place.
   * @returns {Left | undefined}
   */
  destinationAfter(old, current) {
    const { disk, versions } = this.editor;
    const { left, breakpoints, savedText } = versions.trail;
    const goal = this.destination?.version;
    if (goal?.name === current.name && goal.text === current.text) return undefined;
    if (!left && this.isOwn(current)) return undefined;
    // There has to be a way back to the file, whatever its text is.
    const isWorthReturning = this.isOwn(old) || (!left && old.name === disk?.latest.name);
    return isWorthReturning ? { version: old, breakpoints, wasSaved: Boolean(disk) && old.text === savedText } : left;
  }

  goBack() {
    const { editor, destination } = this;
    if (!destination) return;
    editor.startAfresh();
    editor.replace({ sides: undefined, pattern: undefined, isFromLink: undefined, ...destination.version, edit: null, breakpoints: undefined });
    editor.breakpoints.restore(destination.breakpoints);
    editor.disk?.notice(editor.disk.latest);
    editor.source.area.focus();
  }

  show() {
    const { left } = this.editor.versions.trail;
    const label = left ? `← Back to your ${left.version.name}` : "";
    this.button.hidden = !label;
    if (this.button.textContent !== label) this.button.textContent = label;
  }
}
