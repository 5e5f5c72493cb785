// Keeping the picture and the run up with the text: asking the engine, and showing its answer.

import { legible } from "../../export/html/panels.js";
import { Replay, emptyReplay } from "../../export/html/recording.js";
import { byId, setWords } from "../../export/html/stage.js";
import { Newest, Unanswered, ask } from "./engine.js";
import { Journey } from "./journey.js";
import { LinkedPlayer } from "./linked.js";
import { report } from "./messages.js";
import { LargePicture } from "./sight.js";
import { BlankTiles } from "./tiling.js";

/** @import { Bookmark } from "./bookmark.js" */
/** @import { Editor } from "./editor.js" */
/** @import { Reading, Run, View, Work } from "./engine.js" */
/** @typedef {{work: Work, steps: number, revision: number}} Asked What a run is made from. */

/** A run is first shown this far, and as far as can be recorded once typing pauses for so many milliseconds. */
const QUICK_STEPS = 30000;
const PAUSE = 500;

/** If a key makes a short run go past that, its loop is mostly half typed. It is first shown as far as the last, or this far. */
const LEAST_GLIMPSE = 2000;

/** If a view takes more milliseconds than this, the messages are asked for by themselves. */
const SLOW = 400;

/** Milliseconds for which a long recording is read, before the page gets its turn. */
const SLICE = 20;

/** In milliseconds. */
const LONGEST_FRAME = 50;
const RETRY_AFTER = 2000;

/** In characters. */
const LONGEST_LAYOUT = 3000000;
const LONGEST_PANE = 100000;

export class Runs {
  /** @param {Editor} editor */
  constructor(editor) {
    this.editor = editor;
    this.views = new Newest();
    this.readings = new Newest();
    byId("picture", SVGGElement).insertAdjacentHTML("beforebegin", '<g id="tiling"></g><g id="rasters"></g>');
    this.blankTiles = new BlankTiles();
    this.largePicture = new LargePicture(editor);
    /** @type {string | null} The last layout of a flow program. */
    this.layout = null;
    /** @type {string | null} The view that the user has chosen. */
    this.view = null;
    /** @type {number | null} The step that a link asks for, until it has been shown. */
    this.wantedStep = null;
    /** @type {Bookmark | null | undefined} Where the user stopped, or null for the end. After a move, it is made when it is next needed. */
    this.bookmark = undefined;
    /** @type {Asked | null} What the picture was made from. */
    this.shown = null;
    /** The steps of the last run that ended. */
    this.wholeSteps = Infinity;
    this.timer = 0;
    /** @type {(() => unknown)[]} What waits for the run of the present text. */
    this.deferred = [];
  }

  /** @param {() => unknown} action On the run. It waits while that of the present text is being made, and holds up no other command. */
  whenShown(action) {
    const isBehind = !this.isPresent(this.shown?.work);
    if (this.deferred.length || (isBehind && document.body.dataset.state === "busy")) this.deferred.push(action);
    else action();
  }

  /** @param {Work | undefined} work */
  isPresent(work) {
    return JSON.stringify(work) === JSON.stringify(this.editor.work());
  }

  get isStale() {
    return document.body.classList.contains("stale");
  }

  /** @param {string | null} reason Why the picture and the panels are not of the present text, if they are not. */
  setStale(reason) {
    document.body.classList.toggle("stale", reason !== null);
    byId("status", HTMLElement).dataset.stale = this.shown ? (reason ?? "") : "";
  }

  /** The layout to keep, unless sending it back could make a request too large. */
  get like() {
    return this.layout && this.layout.length <= LONGEST_LAYOUT ? this.layout : null;
  }

  startAfresh() {
    this.layout = null;
    this.wholeSteps = Infinity;
    this.editor.player?.camera.fit();
  }

  /** @param {string} view */
  showAs(view) {
    this.view = view;
    this.again();
  }

  /** After a change to what is shown of a run. While the text has an error, that is the last good one. */
  again() {
    this.request(this.shown?.steps, (this.isStale && this.shown) || undefined);
  }

  /** A quick run may not reach the place where the user has stopped, since another layout can take several times the steps. */
  get firstSteps() {
    const own = this.editor.player?.debugger;
    const stop = this.bookmark?.step ?? (!own || own.isAtEnd ? 0 : own.step);
    return stop > QUICK_STEPS / 4 ? Number.MAX_SAFE_INTEGER : QUICK_STEPS;
  }

  /**
   * @param {number} steps
   * @param {Asked} [earlier] In place of the present text.
   */
  request(steps = this.firstSteps, earlier) {
    const { editor } = this;
    clearTimeout(this.timer);
    document.body.dataset.state = "busy";
    this.timer = setTimeout(() => {
      byId("viewer", HTMLElement).classList.toggle("is-slow", this.views.running !== null);
      this.readMeanwhile();
    }, SLOW);
    this.views.run(async (signal) => {
      const { work, revision } = earlier ?? { work: editor.work(), revision: editor.revisions.latest };
      const legend = byId("legend", HTMLDetailsElement).open;
      const isGlanced = steps === QUICK_STEPS && this.wantedStep === null && !this.bookmark && editor.player?.debugger.isAtEnd;
      const glimpse = isGlanced ? Math.min(Math.max(this.wholeSteps, LEAST_GLIMPSE), steps) : null;
      const wish = { steps, glimpse, prefersPage: true, sight: this.largePicture.sight(), statements: editor.showsStatements, legend, tiling: this.blankTiles.signature };
      try {
        /** @type {[View, string[]]} */
        const [view, lines] = await ask(editor.host, { ask: "view", work: { ...work, like: this.like }, ...wish }, signal);
        if (!this.views.waiting) clearTimeout(this.timer);
        if (work.name === editor.name) await this.show(view, lines, { work, steps, revision }, signal);
      } catch (error) {
        if (!signal.aborted) this.showFailure(error);
      }
      if (this.views.waiting) return;
      document.body.dataset.state = "ready";
      byId("viewer", HTMLElement).classList.toggle("is-slow", false);
      for (const action of this.deferred.splice(0)) action();
    });
  }

  /** @param {unknown} error Why there is no answer. */
  showFailure(error) {
    const { editor } = this;
    clearTimeout(this.timer);
    if (error instanceof Unanswered) this.timer = setTimeout(() => this.request(), RETRY_AFTER);
    const text = String(error instanceof Error ? error.message : error);
    if (!this.isPresent(this.shown?.work)) {
      this.dropOtherProgram();
      this.setStale("Out of date: ");
      byId("input-used-up", HTMLElement).hidden = true;
      editor.showReading({ colors: null, messages: [], stacks: [] });
    }
    report(editor, [{ severity: "error", text, help: null, range: null, notes: [], fixes: [] }]);
  }

  /** The last good picture stays through an error, but only that of the same program. */
  dropOtherProgram() {
    const { revisions } = this.editor;
    if (!this.shown || revisions.between(this.shown.revision, revisions.latest)) return;
    const journey = new Journey(emptyReplay(), undefined);
    journey.readChapter();
    this.display(journey, {}, null);
  }

  /** A layout can take seconds, and the colours, messages and stacks need none. */
  readMeanwhile() {
    const { editor } = this;
    this.readings.run(async (signal) => {
      const work = editor.work();
      if (work.text === editor.readText) return;
      /** @type {[Reading, string[]] | []} */
      const [reading] = await ask(editor.host, { ask: "reading", work }, signal).catch(() => []);
      if (reading && work.text === editor.work().text && work.text !== editor.readText) editor.showReading(reading);
    });
  }

  /**
   * @param {View} view
   * @param {string[]} lines A recording, unless the last good picture is to stay.
   * @param {Asked} asked
   * @param {AbortSignal} signal
   */
  async show(view, [header, ...chapters], asked, signal) {
    const { editor } = this;
    this.layout = view.layout ?? this.layout;
    const journey = header ? new Journey(new Replay(JSON.parse(header), chapters, view.ending), view.itinerary) : null;
    if (journey) await readInSlices(journey, signal);
    const isCurrent = this.isPresent(asked.work);
    if (!editor.player?.isCurrent()) editor.player?.markTiles(null);
    if (journey) this.display(journey, view, asked);
    else if (isCurrent) this.dropOtherProgram();
    if (isCurrent) this.setStale(journey ? null : "Before the error: ");
    // The picture is not kept waiting for the notes.
    if (journey && isCurrent) await frameAfterNext();
    if (!this.isPresent(asked.work)) return;
    editor.showReading(view);
    showPatterns(view.patterns ?? [], asked.work.pattern);
    byId("input-used-up", HTMLElement).hidden = !(journey && view.isRunning && !view.isCutShort && hasUsedUpInput(journey, view));
    if (view.isCutShort && !this.views.waiting) this.timer = setTimeout(() => this.request(Number.MAX_SAFE_INTEGER), PAUSE);
  }

  /** @param {string | null | undefined} text */
  showStatements(text) {
    showText("statements", text);
    document.body.classList.toggle("shows-statements", typeof text === "string");
  }

  /**
   * @param {Journey} journey
   * @param {Run} view
   * @param {Asked | null} asked Null for the empty run of a text that has never had one.
   */
  display(journey, view, asked) {
    const { editor } = this;
    if (this.bookmark === undefined) this.bookmark = this.shown && editor.player?.debugger.bookmark(this.shown.revision);
    this.shown = asked && { ...asked, steps: (view.isCutShort && view.steps) || asked.steps };
    if (!view.isRunning) this.wholeSteps = view.steps ?? Infinity;
    showText("beside", view.beside);
    this.showStatements(editor.showsStatements ? view.statements : null);
    this.blankTiles.show(view.tiling, journey.replay.header);
    editor.player?.replace(journey);
    editor.player ??= new LinkedPlayer(editor, journey);
    editor.player.ending = view.hasFault ? "fault" : view.isRunning ? "limit" : "halt";
    this.returnToPlace(editor.player, Boolean(view.isCutShort));
    editor.breakpoints.show();
    this.largePicture.show(view.rasters ?? []);
    editor.typist.look();
  }

  /**
   * @param {LinkedPlayer} player It has a new run.
   * @param {boolean} isCutShort Whether a longer one is to come.
   */
  returnToPlace(player, isCutShort) {
    const { shown, wantedStep } = this;
    if (wantedStep !== null) {
      player.show(wantedStep);
      // A step that the quick run did not reach is kept for the long one.
      if (!(isCutShort && wantedStep > player.replay.header.last) && this.isPresent(shown?.work)) this.wantedStep = null;
      return;
    }
    const place = shown && this.bookmark?.findIn(player.journey, shown.revision, this.editor.revisions);
    if (place?.moment !== undefined) Object.assign(player.debugger, { moment: place.moment, step: place.step });
    player.showStep(place?.step ?? Infinity, Boolean(place?.isAstray));
    player.revealCaret();
  }
}

/**
 * @param {string[]} names
 * @param {string} chosen Its number.
 */
function showPatterns(names, chosen = "1") {
  const menu = byId("pattern", HTMLSelectElement);
  byId("patterns", HTMLElement).hidden = names.length < 2;
  setWords(byId("pattern-count", HTMLElement), `of ${names.length}`);
  if (menu.textContent !== names.join("")) menu.replaceChildren(...names.map((name, index) => new Option(name, String(index + 1))));
  menu.selectedIndex = Math.min(Number(chosen), names.length) - 1;
}

/** @returns {Promise<void>} A hidden tab gets no frames, so it does not wait for one long. */
function frameAfterNext() {
  return new Promise((resolve) => {
    requestAnimationFrame(() => requestAnimationFrame(() => resolve()));
    setTimeout(resolve, LONGEST_FRAME);
  });
}

/**
 * @param {Journey} journey
 * @param {AbortSignal} signal
 */
async function readInSlices(journey, signal) {
  for (let began = performance.now(); !journey.isRead; journey.readChapter()) {
    if (performance.now() - began < SLICE) continue;
    await new Promise((resolve) => setTimeout(resolve));
    signal.throwIfAborted();
    began = performance.now();
  }
}

/**
 * @param {Journey} journey
 * @param {View} view
 * @returns {boolean} Whether the program reads, and has nothing left to read at the end of its run.
 */
function hasUsedUpInput({ replay: { header, chapters, ending } }, { colors }) {
  const panel = header.panels.findIndex(({ kind }) => kind === "input");
  const reads = colors.some(([name, [start]]) => name === "io" && "ilwn".includes(header.source[start]));
  if (panel < 0 || !reads) return false;
  const atEnd = new Replay(header, chapters, ending);
  atEnd.seek(header.last);
  return !header.panels[panel].text.slice(atEnd.cursors[panel]).trim();
}

/**
 * @param {string} id Of a pane.
 * @param {string | null | undefined} text
 */
function showText(id, text) {
  byId(id, HTMLElement).hidden = typeof text !== "string";
  const body = byId(`${id}-text`, HTMLElement);
  const shown = text && text.length > LONGEST_PANE ? `${text.slice(0, LONGEST_PANE)}…` : (text ?? "");
  if (body.textContent === shown) return;
  const content = new DocumentFragment();
  for (const part of legible(shown)) content.append(part);
  body.replaceChildren(content);
}
