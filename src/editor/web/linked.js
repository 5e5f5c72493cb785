// The player, with its places tied to the source that is being edited.

import { Player } from "../../export/html/player.js";
import { byId, centreOf, svgShape } from "../../export/html/stage.js";
import { difference } from "./source.js";

/** @import { Point } from "../../export/html/camera.js" */
/** @import { Place, Replay } from "../../export/html/recording.js" */
/** @import { Extent } from "./engine.js" */
/** @import { SourceView } from "./source.js" */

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

export class LinkedPlayer extends Player {
  /**
   * @param {Replay} replay
   * @param {SourceView} source
   * @param {(place: Place) => boolean} takesClick
   */
  constructor(replay, source, takesClick) {
    super(replay);
    this.source = source;
    this.takesClick = takesClick;
    this.marks = overlay();
    const { area, gutter } = source;
    const markSelection = () => this.markTiles(this.selection());
    area.addEventListener("pointermove", (event) => this.markTiles(source.characterAt(event) ?? this.selection()));
    for (const type of ["pointerleave", "selectionchange", "keyup", "blur"]) area.addEventListener(type, markSelection);
    gutter.addEventListener("click", (event) => this.toggleBreakpointIn(source.lineAt(event.clientY)));
    byId("inspector", HTMLElement).addEventListener("point", () => {
      this.markSource("pointed", [this.inspector.shown]);
      const breakpoints = [...this.inspector.breakpoints.keys()];
      this.markSource("breakpoint", breakpoints);
      source.markLines(breakpoints.flatMap((index) => this.replay.header.places[index][3]?.[0] ?? []));
    });
  }

  /** @returns {Extent | null} */
  selection() {
    const { selectionStart, selectionEnd } = this.source.area;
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
   * Shows a new run with the same breakpoints, and unless all was in view, with the tiles where they were on the screen.
   * @param {Replay} replay
   */
  replace(replay) {
    const { camera, replay: old } = this;
    const [breakpoints, wasFitted, origin] = [[...this.inspector.breakpoints.keys()], camera.isFitted, this.placeNamed("origin")];
    this.load(replay);
    const { start, removed, added } = difference(old.header.source, replay.header.source);
    for (const [, name, , extent] of breakpoints.map((index) => old.header.places[index])) {
      const offset = extent && (extent[0] < start ? extent[0] : extent[0] < start + removed ? NaN : extent[0] + added.length - removed);
      const alike = [...replay.header.places.entries()].filter(([, place]) => (place[3]?.[0] ?? null) === offset);
      const [index] = alike.find(([, place]) => place[1] === name) ?? (extent && alike[0]) ?? [-1];
      if (!this.inspector.breakpoints.has(index)) this.toggleBreakpointAt(index);
    }
    this.inspector.choose(-1);
    const now = this.placeNamed("origin");
    if (wasFitted || !origin || !now) return wasFitted ? camera.fit() : camera.apply();
    const [from, to] = [centreOf(origin), centreOf(now)];
    camera.pan((to.x - from.x) * camera.scale, (to.y - from.y) * camera.scale);
  }

  /**
   * @param {Extent} extent
   * @returns {number[]} The places that come from there, in the order the run meets them.
   */
  placesIn([start, end]) {
    if (!this.isCurrent()) return [];
    return [...this.replay.header.places.entries()].flatMap(([index, [, , , own]]) => (own && own[0] < end && start < own[1] ? [index] : []));
  }

  /** @returns {boolean} Whether the picture is of the text as it is now. */
  isCurrent() {
    return this.replay.header.source === this.source.area.value;
  }

  /** @param {Extent | null} extent */
  markTiles(extent) {
    const places = (extent ? this.placesIn(extent) : []).slice(0, MOST_MARKED);
    this.marks.replaceChildren(...places.map((index) => overlayShape("polygon", "marked", this.replay.header.places[index][0])));
  }

  /**
   * @param {string} name
   * @param {number[]} places
   */
  markSource(name, places) {
    const extents = places.map((index) => this.replay.header.places[index]?.[3]).filter((extent) => !!extent);
    if (this.isCurrent()) this.source.mark(name, extents);
  }

  /** @param {number} index */
  toggleBreakpointAt(index) {
    this.inspector.show(index);
    this.inspector.toggleBreakpoint();
  }

  /** @param {Extent} extent Loses its breakpoints, or if it has none gets one where it starts. */
  toggleBreakpointIn(extent) {
    const { places } = this.replay.header;
    const within = this.placesIn(extent).sort((a, b) => (places[a][3]?.[0] ?? 0) - (places[b][3]?.[0] ?? 0));
    const set = within.filter((index) => this.inspector.breakpoints.has(index));
    for (const index of set.length ? set : within.slice(0, 1)) this.toggleBreakpointAt(index);
  }

  /** @param {Point} point */
  click(point) {
    const place = this.replay.header.places[this.inspector.placeAt(point)];
    if (!place || !this.takesClick(place)) super.click(point);
  }

  /** @param {number} time */
  show(time) {
    super.show(time);
    this.markSource("current", this.replay.step < this.replay.header.last ? [this.replay.sourcePlace] : []);
  }
}
