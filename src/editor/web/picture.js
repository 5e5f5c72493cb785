// Showing a new picture by patching the last.
//
// The markup that is compared leaves out the steps at which things appear and go, which an edit
// shifts for nearly all.

import { Stage, byId, setPictureStyle } from "../../export/html/stage.js";
import { Batch } from "./batches.js";
import { partsOf, patch } from "./patch.js";

/** @import { Part } from "./patch.js" */

/** The start of a group that appears or goes. The exporter writes attributes in alphabetical order. */
const TIMED_GROUP = /<g(?=[^>]* data-(?:from|until)=)(?: data-from="([^"]*)")?( data-track="[^"]*")?(?: data-until="([^"]*)")?(?: display="none")?/g;

/** What a batch draws is left out of its markup too, so that it is known by its paint. */
const PIECES = / data-pieces="([^"]*)"/g;

/** @type {Part[]} */
let shownParts = [];

/** They change with nearly every edit, and only the dark theme needs them. */
let darkRules = "";
const followTheme = () => document.documentElement.dataset.theme === "dark" && setPictureStyle(darkRules);
new MutationObserver(followTheme).observe(document.documentElement, { attributeFilter: ["data-theme"] });

/** It has only one view: the engine draws another when that is asked for. */
export class PatchedStage extends Stage {
  load() {
    const whole = this.markup();
    const style = whole.lastIndexOf("<style>");
    darkRules = style < 0 ? "" : whole.slice(style + "<style>".length, whole.lastIndexOf("</style>"));
    followTheme();
    /** @type {[from: number, until: number][]} */
    const times = [];
    /** @type {string[]} */
    const pieces = [];
    const emptied = (style < 0 ? whole : `${whole.slice(0, style)}</svg>`).replace(PIECES, (_, own) => {
      pieces.push(own);
      return ' data-batch=""';
    });
    const timeless = emptied.replace(TIMED_GROUP, (_, from, track, until) => {
      times.push([Number(from ?? -Infinity), Number(until ?? Infinity)]);
      return `<g data-timed=""${track ?? ""}`;
    });
    const [picture, parts] = [byId("picture", SVGGElement), partsOf(timeless)];
    patch(picture, shownParts, parts);
    shownParts = parts;
    /** @param {string} selector */
    const groups = (selector) => /** @type {SVGElement[]} */ ([...picture.querySelectorAll(selector)]);
    this.timed = groups("[data-timed]").map((element, index) => ({ element, from: times[index][0], until: times[index][1] }));
    this.batches = groups("[data-batch]").map((element, index) => new Batch(element, pieces[index]));
    this.schedule(timeless.includes(" data-track=") ? groups("[data-track]") : []);
  }

  /** @param {number} time */
  setTime(time) {
    // An element that was kept is still as it was at some step of the last run.
    const isFirst = this.time === Infinity;
    if (isFirst) this.time = time;
    if (isFirst) this.timed.forEach((_, index) => this.update(index));
    this.batches?.forEach((batch) => batch.show(time));
    super.setTime(time);
  }
}
