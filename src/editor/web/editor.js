// The editor: one text, and everything on the page that follows it.

import { followScheme } from "../../export/html/keys.js";
import { Replay } from "../../export/html/recording.js";
import { byId } from "../../export/html/stage.js";
import { Newest, ask } from "./engine.js";
import { Disk, copyLink, exportAs, takeLink } from "./files.js";
import { Versions } from "./history.js";
import { LinkedPlayer } from "./linked.js";
import { SourceView } from "./source.js";
import { TILE_HINT, Typist } from "./typist.js";
import { Unsaved } from "./unsaved.js";

/** @import { Gallery, Host, Saved, Traits, View, Work } from "./engine.js" */
/** @import { Version } from "./history.js" */

/** A run is first shown this far, and as far as can be recorded once typing pauses for so many milliseconds. */
const QUICK_STEPS = 30000;
const PAUSE = 500;

const FIRST_EXAMPLE = "fizzbuzz.flow";

/** @param {string} name */
const extensionOf = (name) => name.slice(name.lastIndexOf(".") + 1).toLowerCase();

export class Editor {
  /**
   * @param {Host} host
   * @param {Gallery} gallery
   * @param {Saved | undefined} saved
   */
  constructor(host, gallery, saved) {
    this.host = host;
    this.gallery = gallery;
    this.source = new SourceView();
    this.input = byId("input", HTMLTextAreaElement);
    this.versions = new Versions(host.hasLastingAddress ?? false);
    this.typist = new Typist(this);
    this.disk = host.file && saved && new Disk(this, host.file, saved);
    this.unsaved = new Unsaved(this);
    this.drawing = new Newest();
    /** @type {LinkedPlayer | null} */
    this.player = null;
    this.name = "";
    /** @type {Partial<Traits>} Of the text's language; none if its extension is unknown. */
    this.traits = {};
    /** @type {string | null} The last layout of a flow program. */
    this.layout = null;
    /** @type {number | null} The step to show next, if not the one that is showing. */
    this.wantedStep = null;
    this.longerRun = 0;
    /** Where a sign from the palette goes. */
    this.isOnTiles = false;
    this.listen();
    this.offerExamples();
  }

  /** @returns {Work} */
  work() {
    return { name: this.name, text: this.source.area.value, input: this.input.value };
  }

  /**
   * @param {Partial<Version>} changes
   * @param {boolean} isKey
   */
  change(changes, isKey = false) {
    const { lineage } = this.versions.current ?? {};
    this.versions.add({ ...this.work(), cursor: this.typist.state.cursor, lineage, ...changes }, isKey);
    this.showVersion();
  }

  /** @param {Partial<Version>} changes Another text. If the present one is unsaved, it is set aside as a draft. */
  replace(changes) {
    this.change({ ...changes, lineage: (this.versions.current?.lineage ?? 0) + 1 });
  }

  showVersion() {
    const { current, trail } = this.versions;
    if (!current) return;
    if (current.name !== this.name) this.rename(current.name);
    this.source.setText(current.text);
    if (this.input.value !== current.input) this.input.value = current.input;
    this.typist.state.cursor = current.cursor;
    byId("undo", HTMLButtonElement).disabled = trail.at === 0;
    byId("redo", HTMLButtonElement).disabled = trail.at === trail.versions.length - 1;
    this.showName();
    this.unsaved.follow();
    this.draw(QUICK_STEPS);
  }

  /** @param {string} name */
  rename(name) {
    this.name = name;
    const extension = extensionOf(name);
    this.traits = Object.hasOwn(this.gallery.traits, extension) ? this.gallery.traits[extension] : {};
    this.showControls();
    this.startAfresh();
    this.usualHint();
    const meaning = byId("sign-meaning", HTMLElement);
    const signs = Object.hasOwn(this.gallery.palettes, extension) ? this.gallery.palettes[extension] : [];
    byId("signs", HTMLElement).replaceChildren(...signs.map(([sign, title]) => {
      const button = Object.assign(document.createElement("button"), { textContent: sign, title });
      for (const type of ["pointerenter", "focus"]) button.addEventListener(type, () => (meaning.textContent = `${sign} — ${title}`));
      button.addEventListener("click", () => this.insert(sign));
      return button;
    }));
  }

  /** The style sheet hides what the language has no use for, by these classes. */
  showControls() {
    const { laidOutAs, keepsLayout, isPlacedByHand, readsInput, isReadBesideOtherForm } = this.traits;
    const { classList } = document.body;
    classList.toggle("is-laid-out", Boolean(laidOutAs));
    classList.toggle("keeps-layout", Boolean(keepsLayout));
    classList.toggle("is-placed-by-hand", Boolean(isPlacedByHand));
    classList.toggle("reads-input", Boolean(readsInput));
    byId("export-layout", HTMLElement).textContent = `${keepsLayout ? "This layout" : "The strands"}, as .${laidOutAs}`;
    byId("export-layout", HTMLElement).dataset.format = laidOutAs ?? "";
    byId("beside", HTMLDetailsElement).open = Boolean(isReadBesideOtherForm);
  }

  startAfresh() {
    this.layout = null;
    this.wantedStep ??= Infinity;
    this.player?.camera.fit();
  }

  showName() {
    const isUnsaved = this.disk?.isOpen && this.disk.isUnsaved;
    document.title = document.getElementsByTagName("h1")[0].textContent = this.name + (isUnsaved ? " •" : "");
    byId("save", HTMLElement).hidden = !this.disk?.isOpen;
  }

  /**
   * @param {string} text
   * @param {boolean} isError
   */
  hint(text, isError = false) {
    Object.assign(byId("hint", HTMLElement), { textContent: text, className: isError ? "error" : "" });
  }

  usualHint() {
    this.hint(this.typist.isOffered ? TILE_HINT : "Point at the source or the picture to find it in the other.");
  }

  /** @param {HTMLTextAreaElement} field A burst of keys is undone as one, up to the end of a line. */
  type(field) {
    this.usualHint();
    this.change({}, !/\n *$/.test(field.value.slice(Math.max(field.selectionStart - 80, 0), field.selectionStart)));
  }

  /** @param {string} sign */
  insert(sign) {
    if (this.isOnTiles && this.typist.isOffered) return this.typist.type(sign);
    const { area } = this.source;
    const isWord = sign.length > 1 && !sign.endsWith(":") && this.traits.spacesWords;
    area.setRangeText(isWord ? `${sign} ` : sign, area.selectionStart, area.selectionEnd, "end");
    area.focus();
    this.change({});
  }

  /** @param {number} steps */
  draw(steps) {
    clearTimeout(this.longerRun);
    document.body.dataset.state = "busy";
    this.drawing.run(async (signal) => {
      const work = this.work();
      try {
        /** @type {[View, string[]]} */
        const [view, lines] = await ask(this.host, { ask: "view", work: { ...work, like: this.layout }, steps }, signal);
        if (work.name === this.name) this.showView(view, lines, work.text === this.work().text);
      } catch (error) {
        if (!signal.aborted) this.source.report([{ severity: "error", text: String(error instanceof Error ? error.message : error), help: null, range: null }]);
      }
      if (!this.drawing.waiting) document.body.dataset.state = "ready";
    });
  }

  /**
   * @param {View} view
   * @param {string[]} lines A recording, unless the last good picture is to stay.
   * @param {boolean} isCurrent
   */
  showView(view, [header, ...chapters], isCurrent) {
    this.layout = view.layout ?? this.layout;
    if (isCurrent) {
      this.source.color(view.colors);
      this.source.report(view.messages);
    }
    document.body.classList.toggle("stale", !header);
    if (!header) return;
    byId("beside", HTMLElement).hidden = !view.beside;
    byId("beside-text", HTMLElement).textContent = view.beside;
    const replay = new Replay(JSON.parse(header), chapters);
    const old = this.player?.replay;
    const step = this.wantedStep ?? (old && old.step < old.header.last ? old.step : Infinity);
    this.player?.replace(replay);
    this.player ??= new LinkedPlayer(replay, this.source, ([, name]) => this.typist.isOffered && (this.typist.point(name), true));
    this.player.show(step);
    if (isCurrent && (!view.isCutShort || step === Infinity)) this.wantedStep = null;
    this.typist.look();
    if (view.isCutShort && !this.drawing.waiting) this.longerRun = setTimeout(() => this.draw(Number.MAX_SAFE_INTEGER), PAUSE);
  }

  /** @param {Work & {isFromLink?: boolean}} work In the language of the file, it takes the file's place and can be saved. */
  open(work) {
    const own = this.disk?.latest.name;
    this.startAfresh();
    this.replace({ ...work, name: own && extensionOf(own) === extensionOf(work.name) ? own : work.name, cursor: "-n" });
  }

  offerExamples() {
    const menu = byId("examples", HTMLSelectElement);
    const blanks = Object.keys(this.gallery.palettes).map((extension) => ({ name: `new.${extension}`, text: "", input: "" }));
    const works = [...blanks, ...this.gallery.examples];
    for (const extension of Object.keys(this.gallery.palettes)) {
      const group = menu.appendChild(Object.assign(document.createElement("optgroup"), { label: `.${extension}` }));
      group.append(...works.filter(({ name }) => extensionOf(name) === extension).map(({ name }) => new Option(name)));
    }
    menu.addEventListener("change", () => {
      works.filter(({ name }) => name === menu.value).forEach((work) => this.open(work));
      menu.value = "";
      if (this.disk) this.hint(`Undo brings back your text of ${this.disk.latest.name}.`);
    });
  }

  toggleBreakpoint() {
    const { player, source, typist } = this;
    const { selectionStart, selectionEnd, value } = source.area;
    if (this.isOnTiles && typist.isOffered) player?.toggleBreakpointAt(player.replay.header.places.findIndex(([, name]) => name === typist.state.ahead[0]));
    else player?.toggleBreakpointIn([selectionStart, selectionEnd > selectionStart ? selectionEnd : selectionStart + 1 + Math.max(value.slice(selectionStart).search(/\S/), 0)]);
  }

  /** @param {number} by */
  undo(by) {
    this.typist.enqueue(() => {
      this.versions.move(by);
      this.showVersion();
    });
  }

  listen() {
    /** @param {Error} error */
    const complain = (error) => this.hint(error.message.replaceAll("`", ""), true);
    const save = () => (this.disk?.isOpen ? this.disk.save() : exportAs(this, {}));
    const buttons = {
      undo: () => this.undo(-1),
      redo: () => this.undo(1),
      save,
      link: () => copyLink(this),
      breakpoint: () => this.toggleBreakpoint(),
      afresh: () => (this.startAfresh(), this.draw(QUICK_STEPS)),
    };
    for (const [id, action] of Object.entries(buttons)) byId(id, HTMLElement).addEventListener("click", action);
    for (const field of [this.source.area, this.input]) field.addEventListener("input", () => this.type(field));
    for (const field of [this.source.area, this.typist.field]) field.addEventListener("focus", () => (this.isOnTiles = field === this.typist.field));
    byId("exports", HTMLElement).addEventListener("click", ({ target }) => {
      if (!(target instanceof HTMLButtonElement)) return;
      byId("exports", HTMLElement).hidePopover();
      exportAs(this, target.dataset).catch(complain);
    });
    document.addEventListener("keydown", (event) => {
      /** @type {Record<string, () => unknown>} */
      const shortcuts = { z: event.shiftKey ? buttons.redo : buttons.undo, y: buttons.redo, s: save };
      const isHeld = (event.ctrlKey || event.metaKey) && !event.altKey;
      const action = event.key === "F9" ? buttons.breakpoint : isHeld && shortcuts[event.key.toLowerCase()];
      if (event.key === "Escape") byId("stage", SVGSVGElement).focus();
      if (!action) return;
      event.preventDefault();
      action();
    });
  }

  /** @returns {boolean} Whether the address held a program. */
  openLink() {
    const link = this.host.hasLinks && takeLink();
    if (!link) return false;
    // Text that the browser had stored is set aside, though it has not been shown yet.
    this.unsaved.follow();
    this.wantedStep = link.step;
    this.open({ ...link.work, isFromLink: true });
    return true;
  }
}

/** @param {() => Promise<Host>} connect */
export async function openEditor(connect) {
  followScheme(false);
  byId("help", HTMLElement).prepend(byId("editor-keys", HTMLTemplateElement).content);
  byId("palette", HTMLDetailsElement).open = innerWidth > 760;
  try {
    const host = await connect();
    /** @type {[[Gallery, string[]], Saved | undefined]} */
    const [[gallery], saved] = await Promise.all([ask(host, { ask: "gallery" }), host.file?.read()]);
    const editor = new Editor(host, gallery, saved);
    byId("link", HTMLElement).hidden = !host.hasLinks;
    addEventListener("hashchange", () => editor.openLink());
    editor.source.area.readOnly = editor.input.readOnly = false;
    if (editor.openLink()) return;
    if (editor.versions.current) editor.showVersion();
    else if (editor.disk) editor.disk.load();
    else editor.open(gallery.examples.find(({ name }) => name === FIRST_EXAMPLE) ?? gallery.examples[0]);
  } catch (error) {
    Object.assign(byId("notice", HTMLElement), { hidden: false, textContent: `The editor cannot start: ${error}.` });
    document.body.dataset.state = "failed";
  }
}
