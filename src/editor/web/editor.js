// The editor: one text, and everything on the page that follows it.

import { byId } from "../../export/html/stage.js";
import { Breakpoints } from "./breakpoints.js";
import { Commands } from "./commands.js";
import { alignBlockWord } from "./editing.js";
import { Revisions, editBetween } from "./edits.js";
import { bindExamples, extensionOf } from "./examples.js";
import { Disk, takeLink } from "./files.js";
import { Versions } from "./history.js";
import { report } from "./messages.js";
import { Palette } from "./palette.js";
import { Runs } from "./runs.js";
import { SourceView } from "./source.js";
import { TILE_HINT, Typist } from "./typist.js";
import { Unsaved } from "./unsaved.js";
import { WayBack } from "./way-back.js";

/** @import { TextEdit } from "./edits.js" */
/** @import { Extent, Gallery, Host, Reading, Saved, Traits, Work } from "./engine.js" */
/** @import { Version } from "./history.js" */
/** @import { LinkedPlayer } from "./linked.js" */

export class Editor {
  /**
   * @param {Host} host
   * @param {Gallery} gallery
   * @param {Saved | undefined} saved
   */
  constructor(host, gallery, saved) {
    this.host = host;
    this.gallery = gallery;
    this.commands = new Commands((message) => this.hint(message, true));
    this.source = new SourceView();
    this.input = byId("input", HTMLTextAreaElement);
    this.sides = byId("sides", HTMLInputElement);
    this.versions = new Versions(host.hasLastingAddress ?? false);
    this.revisions = new Revisions();
    this.typist = new Typist(this);
    this.disk = host.file && saved && new Disk(this, host.file, saved);
    this.unsaved = new Unsaved(this);
    this.runs = new Runs(this);
    this.breakpoints = new Breakpoints(this);
    this.wayBack = new WayBack(this);
    bindExamples(this);
    this.palette = new Palette((sign) => this.insert(sign));
    /** @type {LinkedPlayer | null} */
    this.player = null;
    this.name = "";
    /** @type {Partial<Traits>} Of the text's language; none if its extension is unknown. */
    this.traits = {};
    /** @type {string | null} The text that the colours, the messages and `stacks` are of. */
    this.readText = null;
    /** @type {Map<number, string>} By line: what is known of the stack after it, without a run. */
    this.stacks = new Map();
    this.wantsStatements = false;
    /** Whether the picture or its cursor had the focus after the source. A sign from the palette and a breakpoint go there. */
    this.isOnTiles = false;
    /** Where the selection started before the key that the browser is applying. */
    this.keyStart = 0;
    const stage = byId("stage", SVGSVGElement);
    this.source.area.addEventListener("beforeinput", () => (this.keyStart = this.source.area.selectionStart));
    for (const field of [this.source.area, this.input]) field.addEventListener("input", () => this.source.isReplacing || this.type(field));
    for (const field of [this.source.area, this.typist.field]) field.addEventListener("focus", () => (this.isOnTiles = field === this.typist.field));
    stage.addEventListener("focus", () => (this.isOnTiles ||= !this.typist.isOffered));
    this.sides.addEventListener("input", () => {
      if (this.sidesFault) this.hint(`${this.sidesFault}. The picture has ${this.work().sides ?? this.sides.defaultValue} sides.`, true);
      else this.change({ sides: this.sides.value });
    });
    const pattern = byId("pattern", HTMLSelectElement);
    pattern.addEventListener("change", () => this.change({ pattern: pattern.value }));
  }

  /** What is wrong with the number in *Sides*, if anything is. */
  get sidesFault() {
    const { validity, min, max } = this.sides;
    return this.traits.hasSides && !validity.valid ? `Sides takes a whole number from ${min} to ${max}` : null;
  }

  /** @returns {Work} */
  work() {
    const { sides, pattern } = (this.traits.hasSides && this.versions.current) || {};
    return { name: this.name, text: this.source.area.value, input: this.input.value, ...(sides && { sides }), ...(pattern && { pattern }) };
  }

  /**
   * @param {Partial<Version>} changes Without an `edit`, that is found by comparing the texts.
   * @param {boolean} isKey
   */
  change(changes, isKey = false) {
    const { lineage } = this.versions.current ?? {};
    const version = { ...this.work(), cursor: this.typist.state.cursor, lineage, ...changes };
    // Without a glyph, a cursor anywhere else would start a program that never runs.
    if (!version.text.trim() && this.source.lines.text.trim()) version.cursor = this.typist.startOver();
    if (version.name !== this.name) version.edit = null;
    const { edit = editBetween(this.source.lines.text, version.text) } = version;
    this.versions.add({ ...version, edit }, isKey);
    this.showVersion(edit);
  }

  /**
   * @param {Extent} written The text area has new text there.
   * @param {boolean} isKey
   */
  takeIn(written, isKey) {
    this.change({ edit: editBetween(this.source.lines.text, this.source.area.value, written) }, isKey);
  }

  /** @param {Partial<Version>} changes Another text. If the present one is unsaved, it is set aside as a draft. */
  replace(changes) {
    const lineage = Math.max(0, ...this.versions.trail.versions.map((version) => version.lineage ?? 0)) + 1;
    this.change({ ...changes, lineage });
  }

  /** @param {string} text Takes the place of the selection. */
  write(text) {
    const { area } = this.source;
    area.focus();
    const start = area.selectionStart;
    this.source.replace([start, area.selectionEnd], text);
    this.takeIn([start, start + text.length], false);
    this.source.reveal(area.selectionEnd);
    this.source.showLineStart();
  }

  /** @param {TextEdit} edit What has led to it from the text that was showing. */
  showVersion(edit) {
    const { current, trail } = this.versions;
    if (!current) return;
    // This comes first, while the breakpoints are still those of the text before.
    this.wayBack.follow(current);
    if (current.name !== this.name) this.rename(current.name);
    if (this.input.value !== current.input) this.input.value = current.input;
    if (this.sides.value !== current.sides) this.sides.value = current.sides ?? this.sides.defaultValue;
    this.source.setText(current.text);
    this.revisions.add(current, edit);
    // The engine works while the page does the rest.
    this.runs.request();
    const before = this.source.lines;
    this.source.follow(edit);
    this.breakpoints.follow(before, edit);
    if (!edit && this.typist.start) this.typist.setStart(null);
    // A failure stays in view until the commands that waited behind it are done.
    if (byId("hint", HTMLElement).className === "error" && !this.commands.failure) this.usualHint();
    this.typist.state.cursor = current.cursor;
    byId("undo", HTMLButtonElement).disabled = trail.at === 0;
    byId("redo", HTMLButtonElement).disabled = trail.at === trail.versions.length - 1;
    this.showName();
    this.unsaved.follow();
  }

  /** @param {string} name */
  rename(name) {
    this.name = name;
    const extension = extensionOf(name);
    this.traits = Object.hasOwn(this.gallery.traits, extension) ? this.gallery.traits[extension] : {};
    this.readText = null;
    this.showControls();
    this.startAfresh();
    this.usualHint();
    this.palette.show(Object.hasOwn(this.gallery.palettes, extension) ? this.gallery.palettes[extension] : []);
  }

  /** The style sheet hides what the language has no use for, by these classes. */
  showControls() {
    const { laidOutAs, keepsLayout, isPlacedByHand, readsInput, hasStatements, hasSides, hasText, isReadBesideOtherForm } = this.traits;
    const { classList } = document.body;
    classList.toggle("is-laid-out", Boolean(laidOutAs));
    classList.toggle("keeps-layout", Boolean(keepsLayout));
    classList.toggle("is-placed-by-hand", Boolean(isPlacedByHand));
    classList.toggle("reads-input", Boolean(readsInput));
    classList.toggle("has-statements", Boolean(hasStatements));
    classList.toggle("has-sides", Boolean(hasSides));
    classList.toggle("has-text", Boolean(hasText));
    byId("patterns", HTMLElement).hidden = true;
    byId("export-layout", HTMLElement).textContent = `${keepsLayout ? "This layout" : "The strands"}, as .${laidOutAs}`;
    byId("export-layout", HTMLElement).dataset.format = laidOutAs ?? "";
    byId("beside", HTMLDetailsElement).open = Boolean(isReadBesideOtherForm);
  }

  startAfresh() {
    this.runs.startAfresh();
  }

  showName() {
    const isUnsaved = this.disk?.isOpen && this.disk.isUnsaved;
    const title = this.name + (isUnsaved ? " •" : "");
    if (document.title !== title) document.title = document.getElementsByTagName("h1")[0].textContent = title;
    byId("save", HTMLElement).hidden = !this.disk?.isOpen;
  }

  /** @param {Omit<Reading, "colors"> & {colors: Reading["colors"] | null}} reading Of the text as it is now. Without colours, the last ones stay. */
  showReading({ colors, messages, stacks }) {
    this.readText = this.source.lines.text;
    this.stacks = new Map(stacks);
    if (colors) this.source.color(colors);
    report(this, messages);
    // The run may be of an earlier text, whose lines have moved.
    if (this.runs.isStale) this.player?.debugger.follow();
    this.showStacks();
  }

  /** Beside each line, the values that the run has left there; or else what is known without a run. */
  showStacks() {
    const { remarks, lines } = this.source;
    if (this.readText !== lines.text) return;
    const values = this.player?.isCurrent() && !this.runs.isStale ? this.player.debugger.values : null;
    remarks.noteOn = (line) => {
      const known = this.stacks.get(line)?.split(/(?<= )/);
      return values?.noteOn(line) ?? (known ? { kind: "foreseen", places: known.map((value) => ({ value })) } : null);
    };
    remarks.show();
  }

  get showsStatements() {
    return this.wantsStatements && Boolean(this.traits.hasStatements);
  }

  toggleStatements() {
    this.wantsStatements = !this.wantsStatements;
    byId("show-statements", HTMLElement).ariaPressed = String(this.wantsStatements);
    if (this.wantsStatements) this.runs.again();
    else this.runs.showStatements(null);
  }

  /**
   * @param {string} text
   * @param {boolean} isError
   */
  hint(text, isError = false) {
    const hint = byId("hint", HTMLElement);
    if (hint.textContent !== text) Object.assign(hint, { textContent: text, className: isError ? "error" : "" });
  }

  /**
   * @param {string} news What a command has done with the text.
   * @param {string | null} failure Why an edit that the command waited for was not made.
   */
  announce(news, failure) {
    this.hint(failure ? `${news}, but an edit before that was not made: ${failure}` : `${news}.`, Boolean(failure));
  }

  usualHint() {
    this.hint(this.typist.isOffered ? TILE_HINT : "Point at the source or the picture to find it in the other. Click a line's number for a breakpoint.");
  }

  /** @param {HTMLTextAreaElement} field A burst of keys is undone as one, up to the end of a line. */
  type(field) {
    this.usualHint();
    const { selectionStart, selectionEnd } = field;
    const isKey = !/\n *$/.test(field.value.slice(Math.max(selectionStart - 80, 0), selectionStart));
    if (field === this.input) this.change({}, isKey);
    else this.takeIn([Math.min(this.keyStart, selectionStart), selectionEnd], isKey);
  }

  /** @param {string} sign */
  insert(sign) {
    if (this.isOnTiles && this.typist.isOffered) return this.typist.type(sign);
    const isWord = sign.length > 1 && !sign.endsWith(":") && this.traits.spacesWords;
    this.write(isWord ? `${sign} ` : sign);
    alignBlockWord(this);
  }

  /** @param {Work & {isFromLink?: boolean}} work In the language of the file, it takes the file's place and can be saved. */
  open(work) {
    const own = this.disk?.latest.name;
    this.startAfresh();
    this.replace({ sides: undefined, pattern: undefined, ...work, edit: null, name: own && extensionOf(own) === extensionOf(work.name) ? own : work.name, cursor: "-n" });
    this.source.area.scrollTo(0, 0);
  }

  /** @param {1 | -1} by */
  undo(by) {
    const edit = this.versions.move(by);
    if (edit === undefined) return;
    this.showVersion(edit);
    this.source.reveal(this.source.area.selectionEnd);
  }

  /** @returns {boolean} Whether the address held a program. */
  openLink() {
    const link = this.host.hasLinks && takeLink();
    if (!link) return false;
    // Text that the browser had stored is set aside, though it has not been shown yet.
    this.unsaved.follow();
    this.runs.wantedStep = link.stop?.step ?? null;
    this.runs.view = link.stop?.view ?? this.runs.view;
    this.open({ ...link.work, isFromLink: true });
    return true;
  }
}
