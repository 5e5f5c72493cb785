// Keeping the picture and the run up with the text: asking the engine, and showing its answer.

import { legible } from "../../export/html/panels.js";
import { Replay } from "../../export/html/recording.js";
import { byId } from "../../export/html/stage.js";
import { Newest, ask } from "./engine.js";
import { Journey } from "./journey.js";
import { LinkedPlayer } from "./linked.js";
import { report } from "./messages.js";
import { LargePicture } from "./sight.js";
import { BlankTiles } from "./tiling.js";

/** @import { Editor } from "./editor.js" */
/** @import { Reading, View, Work } from "./engine.js" */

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
    /** @type {number | null} The step to show next, if not the one that is showing. */
    this.wantedStep = null;
    /** @type {{work: Work, steps: number} | null} What the picture was made from. */
    this.shown = null;
    /** The steps of the last run that ended. */
    this.wholeSteps = Infinity;
    this.timer = 0;
    /** @type {(() => unknown)[]} What waits for the run of the present text. */
    this.deferred = [];
  }

  /** @param {() => unknown} action On the run. It waits while that of the present text is being made, and holds up no other command. */
  whenShown(action) {
    const isBehind = JSON.stringify(this.shown?.work) !== JSON.stringify(this.editor.work());
    if (this.deferred.length || (isBehind && document.body.dataset.state === "busy")) this.deferred.push(action);
    else action();
  }

  /** The layout to keep, unless sending it back could make a request too large. */
  get like() {
    return this.layout && this.layout.length <= LONGEST_LAYOUT ? this.layout : null;
  }

  startAfresh() {
    this.layout = null;
    this.wholeSteps = Infinity;
    this.wantedStep ??= Infinity;
    this.editor.player?.camera.fit();
  }

  /** @param {string} view */
  showAs(view) {
    this.view = view;
    this.again();
  }

  /** After a change to what is shown of a run. While the text has an error, that is the last good one. */
  again() {
    this.request(this.shown?.steps, document.body.classList.contains("stale") ? this.shown?.work : undefined);
  }

  /**
   * @param {number} steps
   * @param {Work} [earlier] In place of the present text.
   */
  request(steps = QUICK_STEPS, earlier) {
    const { editor } = this;
    clearTimeout(this.timer);
    document.body.dataset.state = "busy";
    this.timer = setTimeout(() => {
      byId("viewer", HTMLElement).classList.toggle("is-slow", this.views.running !== null);
      this.readMeanwhile();
    }, SLOW);
    this.views.run(async (signal) => {
      const work = earlier ?? editor.work();
      const legend = byId("legend", HTMLDetailsElement).open;
      const isGlanced = steps === QUICK_STEPS && this.wantedStep === null && editor.player?.debugger.isAtEnd;
      const glimpse = isGlanced ? Math.min(Math.max(this.wholeSteps, LEAST_GLIMPSE), steps) : null;
      const wish = { steps, glimpse, sight: this.largePicture.sight(), statements: editor.showsStatements, legend, tiling: this.blankTiles.signature };
      try {
        /** @type {[View, string[]]} */
        const [view, lines] = await ask(editor.host, { ask: "view", work: { ...work, like: this.like }, ...wish }, signal);
        if (!this.views.waiting) clearTimeout(this.timer);
        if (work.name === editor.name) await this.show(view, lines, { work, steps }, signal);
      } catch (error) {
        const text = String(error instanceof Error ? error.message : error);
        if (!signal.aborted) report(editor, [{ severity: "error", text, help: null, range: null, notes: [], fixes: [] }]);
      }
      if (this.views.waiting) return;
      document.body.dataset.state = "ready";
      byId("viewer", HTMLElement).classList.toggle("is-slow", false);
      for (const action of this.deferred.splice(0)) action();
    });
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
   * @param {{work: Work, steps: number}} asked
   * @param {AbortSignal} signal
   */
  async show(view, [header, ...chapters], asked, signal) {
    const { editor } = this;
    this.layout = view.layout ?? this.layout;
    const journey = header ? new Journey(new Replay(JSON.parse(header), chapters, view.ending), view.itinerary) : null;
    if (journey) await readInSlices(journey, signal);
    const isCurrent = asked.work.text === editor.work().text;
    if (isCurrent) document.body.classList.toggle("stale", !journey);
    if (!editor.player?.isCurrent()) editor.player?.markTiles(null);
    if (journey) {
      this.shown = { ...asked, steps: (view.isCutShort && view.steps) || asked.steps };
      if (!view.isRunning) this.wholeSteps = view.steps ?? Infinity;
      showText("beside", view.beside);
      this.showStatements(editor.showsStatements ? view.statements : null);
      this.blankTiles.show(view.tiling, journey.replay.header);
      this.play(journey, view, isCurrent);
      this.largePicture.show(view.rasters ?? []);
      editor.typist.look();
      // The picture is not kept waiting for the notes.
      if (isCurrent) await frameAfterNext();
    }
    if (asked.work.text !== editor.work().text) return;
    editor.showReading(view);
    byId("input-used-up", HTMLElement).hidden = !(journey && view.isRunning && !view.isCutShort && hasUsedUpInput(journey, view));
    if (view.isCutShort && !this.views.waiting) this.timer = setTimeout(() => this.request(Number.MAX_SAFE_INTEGER), PAUSE);
  }

  /** @param {string | null | undefined} text */
  showStatements(text) {
    showText("statements", text);
    document.body.classList.toggle("shows-statements", typeof text === "string");
  }

  /**
   * Stays at the end, or else after as many words as before, since a new layout has other steps.
   * @param {Journey} journey
   * @param {View} view
   * @param {boolean} isCurrent
   */
  play(journey, view, isCurrent) {
    const { editor } = this;
    const old = editor.player?.debugger;
    const wasAtEnd = !old || old.isAtEnd || (old.moment > 0 && old.moment === old.journey.steps.length - 1);
    const moment = old?.journey.isFlow && journey.isFlow && old.journey.steps[old.moment] === old.step ? old.moment : NaN;
    const keepsMoment = this.wantedStep === null && !wasAtEnd && moment < journey.steps.length;
    const step = this.wantedStep ?? (wasAtEnd ? Infinity : (journey.steps[moment] ?? old.step));
    editor.player?.replace(journey);
    editor.player ??= new LinkedPlayer(editor, journey);
    editor.player.ending = view.hasFault ? "fault" : view.isRunning ? "limit" : "halt";
    if (keepsMoment) Object.assign(editor.player.debugger, { moment, step });
    editor.player.show(step);
    editor.breakpoints.show();
    // A step that the quick run did not reach is kept for the long one.
    const isAhead = view.isCutShort && step > journey.replay.header.last && step < Infinity;
    if (isCurrent || isAhead) this.wantedStep = isAhead ? step : null;
  }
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
