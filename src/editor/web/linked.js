// The player, with its places tied to the source that is being edited.

import { Player } from "../../export/html/player.js";
import { byId, centreOf, svgShape } from "../../export/html/stage.js";
import { Debugger } from "./debugger.js";
import { carried, surviving } from "./edits.js";
import { PatchedStage } from "./picture.js";

/** @import { Point } from "../../export/html/camera.js" */
/** @import { Header, Place } from "../../export/html/recording.js" */
/** @import { Editor } from "./editor.js" */
/** @import { TextEdit } from "./edits.js" */
/** @import { Extent } from "./engine.js" */
/** @import { Journey, Word } from "./journey.js" */

const MOST_MARKED = 2000;

/** @returns {SVGElement} A new layer over the picture. */
export function overlay() {
  const group = () => document.createElementNS("http://www.w3.org/2000/svg", "g");
  const parent = document.getElementById("overlay") ?? Object.assign(byId("stage", SVGSVGElement).appendChild(group()), { id: "overlay" });
  return parent.appendChild(group());
}

/**
 * @param {"polygon" | "polyline"} kind
 * @param {string} name
 * @param {number[]} points
 * @returns {SVGElement}
 */
export function overlayShape(kind, name, points) {
  const shape = svgShape(kind, points);
  shape.classList.add(name);
  return shape;
}

/** @param {Place} place */
const edgeOf = ([[x, y, nextX, nextY]]) => Math.hypot(nextX - x, nextY - y);

export class LinkedPlayer extends Player {
  /**
   * @param {Editor} editor
   * @param {Journey} journey
   */
  constructor(editor, journey) {
    super(journey.replay);
    this.editor = editor;
    this.journey = journey;
    this.debugger = new Debugger(editor, this, journey);
    /** @type {"halt" | "fault" | "limit"} */
    this.ending = "halt";
    this.marks = overlay();
    /** It is held here, since it leaves the page with the panel that it is in. */
    this.moreOutput = byId("more-output", HTMLElement);
    this.panels.source.section.hidden = true;
    const legend = byId("legend", HTMLDetailsElement);
    legend.addEventListener("toggle", () => {
      document.body.classList.toggle("shows-legend", legend.open);
      if (legend.open) editor.runs.again();
    });
    const { source } = editor;
    // After a key the marks wait for the engine's answer, so that the picture is painted only once.
    const markSelection = () => this.isCurrent() && this.markTiles(this.selection());
    source.area.addEventListener("pointermove", (event) => this.markTiles(source.characterAt(event) ?? this.selection()));
    for (const type of ["pointerleave", "selectionchange", "keyup", "blur"]) source.area.addEventListener(type, markSelection);
    byId("inspector", HTMLElement).addEventListener("point", () => {
      const extent = this.replay.header.places[this.inspector.shown]?.[3];
      this.markInSource("pointed", extent ? [extent] : []);
    });
  }

  /** @param {Header} header */
  stageFor(header) {
    return new PatchedStage(header);
  }

  /** @returns {Extent | null} */
  selection() {
    const { selectionStart, selectionEnd } = this.editor.source.area;
    return selectionStart < selectionEnd ? [selectionStart, selectionEnd] : null;
  }

  /**
   * @param {string} name
   * @returns {Place | undefined}
   */
  placeNamed(name) {
    return this.replay.header.places.find((place) => place[1] === name);
  }

  /**
   * Shows a new run, and unless all was in view, with the tiles where they were on the screen.
   * @param {Journey} journey
   */
  replace(journey) {
    const { camera } = this;
    const [wasFitted, origin] = [camera.isFitted, this.placeNamed("origin")];
    const fittedWidth = camera.fitsWidth;
    this.view = journey.replay.header.views.find(({ isFirst }) => isFirst)?.name ?? "";
    this.journey = journey;
    this.load(journey.replay);
    this.debugger = new Debugger(this.editor, this, journey);
    const now = this.placeNamed("origin");
    if (camera.fitsWidth !== fittedWidth) return camera.fit();
    if (wasFitted || !origin || !now) return wasFitted ? camera.refit() : camera.apply();
    // Each view has its own scale.
    const [from, to, ratio] = [centreOf(origin), centreOf(now), edgeOf(now) / edgeOf(origin)];
    const growth = Math.abs(ratio - 1) < 0.01 ? 1 : ratio;
    camera.centre = { x: to.x + (camera.centre.x - from.x) * growth, y: to.y + (camera.centre.y - from.y) * growth };
    camera.scale /= growth;
    camera.apply();
  }

  /** @returns {boolean} Whether the picture is of the text as it is now. */
  isCurrent() {
    return this.replay.header.source === this.editor.source.lines.text;
  }

  /** @returns {TextEdit} From the text of the picture to the text as it is now. */
  editSince() {
    const { revisions, runs } = this.editor;
    return this.isCurrent() ? [] : runs.shown && revisions.between(runs.shown.revision, revisions.latest);
  }

  /**
   * @param {string} name
   * @param {Extent[]} extents In the text of the picture.
   */
  markInSource(name, extents) {
    const edit = this.editSince();
    this.editor.source.mark(name, extents.map((extent) => surviving(extent, edit)).filter((extent) => extent !== null));
  }

  /** @param {Word} word Its line in the text as it is now. */
  lineOf({ extent, line }) {
    const edit = this.editSince();
    return edit?.length ? this.editor.source.lines.lineOf(carried(extent, edit)[0]) : line;
  }

  /** @param {Extent | null} extent */
  markTiles(extent) {
    const [start, end] = extent ?? [];
    const places = start !== undefined && end && this.isCurrent() ? this.replay.header.places.filter(([, , , own]) => own && own[0] < end && start < own[1]) : [];
    this.marks.replaceChildren(...places.slice(0, MOST_MARKED).map(([outline]) => overlayShape("polygon", "marked", outline)));
  }

  toggleBreakpoint() {
    const { shown } = this.inspector;
    const { breakpoints } = this.editor;
    if (shown < 0) return;
    const [[, tile], word] = [this.replay.header.places[shown], this.journey.wordFor(shown)];
    const extent = word && surviving(word.extent, this.editSince());
    // The tiles of flow change with its layout, so one of those would not hold a breakpoint.
    if (breakpoints.all.tiles.includes(tile) || !(word || this.journey.isFlow)) breakpoints.toggleTile(tile);
    else if (extent) breakpoints.toggleWord(extent);
    this.inspector.choose(shown);
  }

  nextView() {
    const names = this.replay.header.views.map(({ name }) => name);
    const { runs } = this.editor;
    const chosen = names.find((name) => name === runs.view) ?? this.view;
    if (names.length) runs.showAs(names[(names.indexOf(chosen) + 1) % names.length]);
  }

  /** @param {Point} point */
  click(point) {
    const { typist } = this.editor;
    const place = this.replay.header.places[this.inspector.placeAt(point)];
    if (place && typist.isOffered) typist.point(place[1]);
    else super.click(point);
  }

  /** @param {number} time */
  async runTo(time) {
    const { first, last } = this.replay.header;
    // From the end, the next breakpoint is the first.
    if (time === Infinity && this.debugger.isAtEnd && !this.editor.breakpoints.isEmpty) this.debugger.goTo(0);
    if (this.debugger.goToBreakpoint(1, Math.max(Math.floor(time), first))) return;
    if (time >= last) this.goTo(last);
    else this.show(time);
  }

  async runBack() {
    if (!this.debugger.goToBreakpoint(-1, -Infinity)) this.debugger.goTo(0);
  }

  /** At the end of a page's run, the rows that are being read or edited matter more than the last, unless that has a fault. */
  followsPointer() {
    return !(this.camera.fitsWidth && this.debugger.isAtEnd && this.ending !== "fault");
  }

  /** Brings the row that is being typed on into view, unless the run has a place of its own to show. */
  revealCaret() {
    const { area } = this.editor.source;
    if (this.followsPointer() || document.activeElement !== area || !this.isCurrent()) return;
    const { words, firstPlaces } = this.journey;
    const before = words.filter(({ extent, index }) => extent[0] < area.selectionEnd && firstPlaces[index] >= 0);
    const [nearest] = before.sort((a, b) => b.extent[0] - a.extent[0]);
    if (nearest) this.camera.reveal(centreOf(this.replay.header.places[firstPlaces[nearest.index]]));
  }

  /** @param {number} time The user has moved there. */
  show(time) {
    if (time === -Infinity) this.debugger.step = NaN;
    this.editor.runs.bookmark = undefined;
    this.showStep(time, false);
    const extent = this.debugger.word && surviving(this.debugger.word.extent, this.editSince());
    if (extent) this.editor.source.revealWord(extent);
  }

  /**
   * @param {number} time
   * @param {boolean} isAstray Whether it stands in for a place that this run does not come to.
   */
  showStep(time, isAstray) {
    super.show(time);
    this.debugger.follow();
    byId("astray", HTMLElement).hidden = !isAstray;
    const { header, cursors } = this.replay;
    const output = header.panels.findIndex(({ kind }) => kind === "output");
    this.moreOutput.hidden = output < 0 || cursors[output] >= header.panels[output].text.length;
    const section = this.panels.panels[output]?.section ?? byId("panels", HTMLElement);
    if (this.moreOutput.parentElement !== section) section.append(this.moreOutput);
  }
}
