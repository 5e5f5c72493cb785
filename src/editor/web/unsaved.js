// Unsaved text: which text that is, the offers of drafts, and the warnings before any is lost.

import { byId, setWords } from "../../export/html/stage.js";
import { downloadSource } from "./files.js";
import { Keeper } from "./keeper.js";

/** @import { Editor } from "./editor.js" */
/** @import { Draft, Entry } from "./engine.js" */

const MOST_PREVIEWED_CHARACTERS = 5000;

/** Milliseconds for which a rescue of the text waits for edits on the tiles. A suspended server never makes them. */
const RESCUE_PATIENCE = 3000;

export class Unsaved {
  /** @param {Editor} editor */
  constructor(editor) {
    this.editor = editor;
    this.keeper = new Keeper(editor.host.drafts, (draft) => this.isElsewhere(draft), () => this.show());
    /** @type {number | null} That of the version which was last followed. */
    this.lineage = null;
    /** @type {string | null} The text that was last downloaded, or copied as a link. */
    this.takenText = null;
    /** @type {Map<Entry | string, HTMLElement>} An item stays, so that it keeps its focus and is announced once. */
    this.items = new Map();
    byId("rescue", HTMLElement).addEventListener("click", () => this.rescue());
    addEventListener("beforeunload", (event) => {
      if (this.hasEdits) event.preventDefault();
    });
  }

  async rescue() {
    const { editor } = this;
    const isWhole = await new Promise((resolve) => {
      editor.commands.run(() => resolve(true));
      setTimeout(resolve, RESCUE_PATIENCE, false);
    });
    downloadSource(editor);
    if (!isWhole) editor.hint("Downloaded, but without any edits on the tiles that penrose edit has yet to make.", true);
  }

  /** @returns {boolean} Whether to ask before the tab closes. */
  get hasEdits() {
    const { own, offers } = this.keeper;
    const { disk, typist } = this.editor;
    if (typist.waiting > 0 || offers.some(({ id }) => !id)) return true;
    return disk?.isOpen ? disk.isUnsaved : own !== null && own.draft.text !== this.takenText;
  }

  /**
   * @param {Draft} draft
   * @returns {boolean} Whether its text is empty, the file's, or an example's.
   */
  isElsewhere({ text }) {
    const { disk, gallery } = this.editor;
    return text === "" || text === disk?.latest.text || gallery.examples.some((example) => example.text === text);
  }

  /** To be called whenever the text changes, or what it is compared with. */
  follow() {
    const { disk, versions } = this.editor;
    if (!versions.current) return;
    const { name, text, input, sides, isFromLink, lineage = 0 } = versions.current;
    const draft = disk?.isOpen ? { name: null, text, input, sides, base: versions.trail.checksum ?? null } : { name, text, input, sides, base: null };
    const isNeedless = isFromLink || (disk?.isOpen && !disk.isUnsaved) || this.isElsewhere(draft);
    this.keeper.follow(isNeedless ? null : draft, lineage !== this.lineage);
    this.lineage = lineage;
    this.show();
  }

  show() {
    this.showTrouble();
    const { offers, unreadable } = this.keeper;
    const subjects = [...offers, ...(unreadable ?? [])];
    for (const [subject, item] of this.items) {
      if (subjects.includes(subject)) continue;
      item.remove();
      this.items.delete(subject);
    }
    const list = byId("offers", HTMLElement);
    subjects.forEach((subject, index) => {
      const item = this.items.get(subject) ?? list.insertBefore(this.itemFor(subject), list.children[index] ?? null);
      this.items.set(subject, item);
      setWords(item.children[0], this.describe(subject));
    });
  }

  showTrouble() {
    const { trouble, unkept } = this.keeper;
    byId("unkept", HTMLElement).hidden = !trouble;
    if (!trouble) return;
    const consequence = unkept.length ? "Your unsaved text is only in this tab" : "What you type from now on will be only in this tab";
    setWords(byId("unkept-reason", HTMLElement), `${consequence}: ${trouble.replace(/^error: /, "")}.`);
  }

  /** @param {Draft} draft */
  nameOf(draft) {
    return draft.name ?? this.editor.disk?.latest.name ?? this.editor.name;
  }

  /** @param {Entry | string} subject An offer, or the place of a draft that cannot be read. */
  describe(subject) {
    if (typeof subject === "string") return `${subject} cannot be read as a draft. It is left alone, and may still hold your text.`;
    const { draft, time, isDamaged } = subject;
    const when = new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
    const sentences = [`Unsaved text of ${this.nameOf(draft)}, from ${when}.`];
    if (draft.base !== null && draft.base !== this.editor.disk?.latest.checksum) sentences.push("The file has changed since.");
    if (isDamaged) sentences.push("The draft is damaged, so check its text.");
    return sentences.join(" ");
  }

  /**
   * @param {Entry | string} subject
   * @returns {HTMLElement}
   */
  itemFor(subject) {
    const item = /** @type {HTMLElement} */ (byId("offer", HTMLTemplateElement).content.children[0].cloneNode(true));
    const [words, preview, restore, discard] = item.children;
    if (typeof subject === "string") {
      item.replaceChildren(words);
      return item;
    }
    const { text } = subject.draft;
    preview.textContent = text.length > MOST_PREVIEWED_CHARACTERS ? `${text.slice(0, MOST_PREVIEWED_CHARACTERS)}…` : text;
    discard.addEventListener("click", () => this.keeper.discard(subject));
    restore.addEventListener("click", () => this.editor.commands.run(() => this.restore(subject)));
    return item;
  }

  /** @param {Entry} offer */
  restore(offer) {
    const { editor } = this;
    const { text, input, sides } = offer.draft;
    editor.startAfresh();
    editor.replace({ name: this.nameOf(offer.draft), text, input, sides, cursor: "-n" });
    // The text has its own draft now, if it needs one.
    this.keeper.discard(offer);
    editor.source.area.focus();
    editor.hint("Restored. Undo brings back the text that was here.");
  }
}
