// Leaving the editor: saving, exporting and links.

import { byId } from "../../export/html/stage.js";
import { ask } from "./engine.js";

/** @import { Editor } from "./editor.js" */
/** @import { Host, Saved, Work } from "./engine.js" */

/** Milliseconds between looks at the file. */
const POLL = 700;

/**
 * @param {string} name
 * @param {BlobPart} content
 */
function download(name, content) {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/** @param {Editor} editor */
export function downloadSource(editor) {
  const { name, text } = editor.work();
  editor.unsaved.takenText = text;
  download(name, text);
}

/**
 * @param {Editor} editor
 * @returns {Work} It fails if *Sides* holds a wrong number, since the work still has the one before.
 */
function workAsShown(editor) {
  if (editor.sidesFault) throw new Error(editor.sidesFault);
  return editor.work();
}

/**
 * The engine makes every export from the present text. What the page shows may be of an earlier one.
 * @param {Editor} editor
 * @param {string} format That of a picture, the extension of the program's layout, or `txt`.
 * @param {string} [setting]
 */
export async function exportAs(editor, format, setting) {
  const { failure } = editor.commands;
  const name = `${editor.name.replace(/\.\w+$/, "")}.${format}`;
  const keepsLayout = format === editor.traits.laidOutAs || byId("keeps-layout", HTMLInputElement).checked;
  const settings = [["view", editor.player?.view || "path"], ["theme", document.documentElement.dataset.theme], ...(setting ? [[setting, ""]] : [])];
  editor.hint("Drawing…");
  try {
    // A still picture has all of a file's patterns until one is chosen. What moves can have only one.
    const isMoving = setting || ["gif", "html"].includes(format);
    const work = { ...(isMoving && { pattern: "1" }), ...workAsShown(editor), like: keepsLayout ? editor.runs.like : null };
    /** @type {[{base64: string}, string[]]} */
    const [{ base64 }] = await ask(editor.host, { ask: "export", work, format, settings });
    download(name, Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0)));
    editor.announce(`Exported ${name}`, failure);
  } catch (error) {
    editor.hint(`Not exported: ${String(error instanceof Error ? error.message : error).replaceAll("`", "")}`, true);
  }
}

/** @param {Editor} editor */
export async function copyLink(editor) {
  const { failure } = editor.commands;
  const work = workAsShown(editor);
  const replay = editor.player?.replay;
  const step = replay && replay.step < replay.header.last ? String(replay.step) : "";
  const view = step && editor.player?.view === "page" ? { view: "page" } : undefined;
  const link = new URL(`#${new URLSearchParams({ ...work, step, ...view })}`, location.href).href;
  try {
    await navigator.clipboard.writeText(link);
    editor.unsaved.takenText = work.text;
    editor.announce("The link is copied", failure);
  } catch {
    history.replaceState(null, "", link);
    editor.announce("The link is in the address bar", failure);
  }
}

/** @returns {{work: Work, stop: {step: number, view: string} | null} | null} What the address holds. It is then cleared, so that a reload keeps later edits. */
export function takeLink() {
  const fields = new URLSearchParams(location.hash.slice(1));
  const [name, text, input, sides, pattern, step] = ["name", "text", "input", "sides", "pattern", "step"].map((field) => fields.get(field));
  if (text === null) return null;
  history.replaceState(null, "", location.pathname + location.search);
  // A page has other steps than the compact layout, so a step needs the view that it was counted in.
  const stop = step ? { step: Number(step), view: fields.get("view") === "page" ? "page" : "path" } : null;
  return { work: { name: name ?? "link.pen", text, input: input ?? "", ...(sides && { sides }), ...(pattern && { pattern }) }, stop };
}

/** The file that is being edited, which may change on disk too. */
export class Disk {
  /**
   * @param {Editor} editor
   * @param {NonNullable<Host["file"]>} file
   * @param {Saved} saved
   */
  constructor(editor, file, saved) {
    this.editor = editor;
    this.file = file;
    this.latest = saved;
    byId("theirs", HTMLElement).addEventListener("click", () => editor.commands.run(() => this.load()));
    byId("mine", HTMLElement).addEventListener("click", () => editor.commands.run(() => this.keepMine()));
    /** @type {string | null} Why the last look at the file failed. */
    this.trouble = null;
    setInterval(() => this.look().catch((error) => editor.hint((this.trouble = error.message), true)), POLL);
  }

  /** What is read is dropped if a save has overtaken it, or if edits are on their way. The next look makes up for it. */
  async look() {
    const { latest } = this;
    const saved = await this.file.read();
    if (byId("hint", HTMLElement).textContent === this.trouble) this.editor.usualHint();
    this.trouble = null;
    if (latest === this.latest && this.editor.commands.isIdle) this.notice(saved);
  }

  /** @returns {boolean} Whether the text is the file's, and not an example in another language. */
  get isOpen() {
    return this.editor.work().name === this.latest.name;
  }

  /** @returns {boolean} */
  get isUnsaved() {
    return this.editor.work().text !== this.editor.versions.trail.savedText;
  }

  /** @param {Saved} saved */
  notice(saved) {
    this.latest = saved;
    if (saved.stamp === this.editor.versions.trail.stamp) return;
    // A file that has gone is no reason to drop its text.
    if (saved.text === this.editor.work().text || saved.text === this.editor.versions.trail.savedText || !saved.stamp) this.agree();
    else if (this.isUnsaved || !this.isOpen) byId("conflict", HTMLElement).hidden = false;
    else this.load();
  }

  agree() {
    Object.assign(this.editor.versions.trail, { stamp: this.latest.stamp, savedText: this.latest.text, checksum: this.latest.checksum });
    byId("conflict", HTMLElement).hidden = true;
    this.editor.versions.store();
    this.editor.showName();
    this.editor.unsaved.follow();
  }

  load() {
    this.editor.replace({ name: this.latest.name, text: this.latest.text });
    this.editor.wayBack.leadTo(undefined);
    this.agree();
  }

  /** The file's text is loaded on the way, so that undo brings it back. */
  keepMine() {
    const { editor } = this;
    const mine = editor.work();
    const { left } = editor.versions.trail;
    this.load();
    editor.replace(mine);
    if (left || this.isOpen) editor.wayBack.leadTo(left);
  }

  async save() {
    const { editor } = this;
    const { text } = editor.work();
    this.latest = await this.file.save(text, editor.versions.trail.stamp);
    if (this.latest.text !== text) {
      this.notice(this.latest);
      return editor.hint("Not saved: the file has changed on disk.", true);
    }
    // Even if this began as an example, it is now the file's newest text.
    editor.wayBack.leadTo(undefined);
    this.agree();
    editor.announce(`Saved ${this.latest.name}`, editor.commands.failure);
  }
}
