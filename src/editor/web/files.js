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

/**
 * @param {Editor} editor
 * @param {DOMStringMap} choice A format, or none for the source, and perhaps a setting.
 */
export async function exportAs(editor, { format, setting }) {
  const work = editor.work();
  const stem = work.name.replace(/\.\w+$/, "");
  if (!format) {
    editor.unsaved.takenText = work.text;
    return download(work.name, work.text);
  }
  if (format === editor.traits.laidOutAs) {
    const layout = editor.traits.keepsLayout ? editor.runs.layout : editor.runs.beside;
    return download(`${stem}.${format}`, layout ?? "");
  }
  const like = byId("keeps-layout", HTMLInputElement).checked ? editor.runs.layout : null;
  const settings = [["view", editor.player?.view || "path"], ["theme", document.documentElement.dataset.theme], ...(setting ? [[setting, ""]] : [])];
  editor.hint("Drawing…");
  /** @type {[{base64: string}, string[]]} */
  const [{ base64 }] = await ask(editor.host, { ask: "export", work: { ...work, like }, format, settings });
  download(`${stem}.${format}`, Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0)));
  editor.hint(`Exported ${stem}.${format}.`);
}

/** @param {Editor} editor */
export async function copyLink(editor) {
  const work = editor.work();
  const replay = editor.player?.replay;
  const step = replay && replay.step < replay.header.last ? String(replay.step) : "";
  const link = new URL(`#${new URLSearchParams({ ...work, step })}`, location.href).href;
  try {
    await navigator.clipboard.writeText(link);
    editor.unsaved.takenText = work.text;
    editor.hint("The link is copied.");
  } catch {
    history.replaceState(null, "", link);
    editor.hint("The link is in the address bar.");
  }
}

/** @returns {{work: Work, step: number} | null} What the address holds. It is then cleared, so that a reload keeps later edits. */
export function takeLink() {
  const fields = new URLSearchParams(location.hash.slice(1));
  const [name, text, input, sides] = ["name", "text", "input", "sides"].map((field) => fields.get(field));
  if (text === null) return null;
  history.replaceState(null, "", location.pathname + location.search);
  return { work: { name: name ?? "link.pen", text, input: input ?? "", ...(sides && { sides }) }, step: Number(fields.get("step") || Infinity) };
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
    /** @type {Promise<unknown>} A look must not overtake a save. */
    this.queue = Promise.resolve();
    byId("theirs", HTMLElement).addEventListener("click", () => this.load());
    byId("mine", HTMLElement).addEventListener("click", () => {
      const mine = editor.work();
      this.load();
      editor.replace(mine);
    });
    setInterval(() => this.enqueue(async () => this.notice(await file.read())), POLL);
  }

  /** @param {() => Promise<void>} job */
  enqueue(job) {
    this.queue = this.queue.then(job).catch((error) => this.editor.hint(error.message, true));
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
    this.editor.examples.forget();
    this.editor.replace({ name: this.latest.name, text: this.latest.text });
    this.agree();
  }

  save() {
    this.enqueue(async () => {
      const { text } = this.editor.work();
      this.latest = await this.file.save(text, this.editor.versions.trail.stamp);
      const isSaved = this.latest.text === text;
      if (isSaved) this.agree();
      else this.notice(this.latest);
      this.editor.hint(isSaved ? `Saved ${this.latest.name}.` : "Not saved: the file has changed on disk.", !isSaved);
    });
  }
}
