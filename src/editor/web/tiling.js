// The blank tiles behind the picture, which the engine sends only when they have moved.

import { byId, parseSvg } from "../../export/html/stage.js";

/** @import { Header, Place } from "../../export/html/recording.js" */
/** @import { Tiling } from "./engine.js" */

export class BlankTiles {
  constructor() {
    /** @type {string | undefined} Of those that are showing. */
    this.signature = undefined;
    /** @type {Place[]} Every tile of the picture, as if it were blank. */
    this.places = [];
  }

  /**
   * @param {Tiling | undefined} tiling
   * @param {Header} header It is told how far they reach, and gets the places that it lacks.
   */
  show(tiling, header) {
    if (tiling?.markup === null) {
      // Of two places on one tile, the first is found.
      header.places = header.places.concat(this.places);
    } else {
      byId("tiling", SVGGElement).replaceChildren(tiling ? parseSvg(tiling.markup) : "");
      this.places = tiling ? header.places.map(([outline, name]) => [outline, name, "blank", null]) : [];
    }
    this.signature = tiling?.signature;
    header.tiled ??= tiling?.area ?? null;
  }
}
