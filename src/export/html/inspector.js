// Pointing at places: their names and meanings, copying, and breakpoints.

import { legible } from "./panels.js";
import { byId, centreOf, setWords, svgShape } from "./stage.js";

/** @import { Point } from "./camera.js" */
/** @import { Label, Place } from "./recording.js" */

/**
 * @param {Place | Label} place Its outline is convex and clockwise.
 * @param {Point} point
 * @returns {boolean}
 */
function covers([outline], { x, y }) {
  for (let from = 0; from < outline.length; from += 2) {
    const to = (from + 2) % outline.length;
    const [edgeX, edgeY] = [outline[to] - outline[from], outline[to + 1] - outline[from + 1]];
    if (edgeX * (y - outline[from + 1]) < edgeY * (x - outline[from])) return false;
  }
  return outline.length > 0;
}

export class Inspector {
  /** @param {Place[]} places */
  constructor(places) {
    this.places = places;
    /** @type {Label[]} Those of the view that is showing. */
    this.labels = [];
    /** The place that was last clicked or chosen by key, and the one shown now; -1 for none. */
    this.chosen = -1;
    this.shown = -1;
    /** @type {Set<number>} */
    this.breakpoints = new Set();
    byId("breakpoints", SVGGElement).replaceChildren();
    this.show(-1);
  }

  /**
   * @param {Point} point
   * @returns {number} A label stands for its statement, whichever tiles lie under it.
   */
  placeAt(point) {
    return this.labels.find((label) => covers(label, point))?.[1] ?? this.places.findIndex((place) => covers(place, point));
  }

  /** @param {number} index */
  show(index) {
    this.shown = index;
    const [outline, name, meaning] = this.places[index] ?? [[], "", ""];
    byId("inspector", HTMLElement).hidden = index < 0;
    byId("chosen", SVGPolygonElement).setAttribute("points", outline.join(" "));
    setWords(byId("place-name", HTMLElement), name);
    byId("place-meaning", HTMLElement).replaceChildren(...legible(meaning), this.breakpoints.has(index) ? " (breakpoint)" : "");
    byId("inspector", HTMLElement).dispatchEvent(new Event("point"));
    setWords(byId("copy", HTMLElement), "Copy");
  }

  /** @param {number} index */
  choose(index) {
    this.chosen = index;
    this.show(index);
  }

  /**
   * Chooses the nearest place in a direction, or `fallback` if none is chosen yet.
   * @param {Point} direction
   * @param {number} fallback
   */
  move(direction, fallback) {
    if (this.chosen < 0) return this.choose(Math.min(Math.max(fallback, 0), this.places.length - 1));
    const from = centreOf(this.places[this.chosen]);
    let [best, least] = [this.chosen, Infinity];
    this.places.map(centreOf).forEach(({ x, y }, index) => {
      const along = (x - from.x) * direction.x + (y - from.y) * direction.y;
      const cost = Math.hypot(x - from.x, y - from.y) ** 2 / along;
      if (along > 0 && cost < least) [best, least] = [index, cost];
    });
    this.choose(best);
  }

  /** @param {Iterable<number>} places */
  setBreakpoints(places) {
    this.breakpoints = new Set(places);
    const layer = byId("breakpoints", SVGGElement);
    layer.replaceChildren();
    for (const index of this.breakpoints) layer.append(svgShape("polygon", this.places[index][0]));
  }

  toggleBreakpoint() {
    const index = this.shown;
    if (index < 0) return;
    if (!this.breakpoints.delete(index)) this.breakpoints.add(index);
    this.setBreakpoints(this.breakpoints);
    this.choose(index);
  }

  async copy() {
    if (this.shown < 0) return;
    this.choose(this.shown);
    let isCopied = true;
    try {
      await navigator.clipboard.writeText(this.places[this.shown][1]);
    } catch {
      // Pages served over plain HTTP have no clipboard API.
      getSelection()?.selectAllChildren(byId("place-name", HTMLElement));
      isCopied = document.execCommand("copy");
    }
    setWords(byId("copy", HTMLElement), isCopied ? "Copied" : "Selected");
  }
}
