// A picture that is too large to be shown whole: its rasters, and asking again when the view has moved.

import { byId } from "../../export/html/stage.js";
import { Newest, ask } from "./engine.js";

/** @import { Editor } from "./editor.js" */
/** @import { Raster, Sight } from "./engine.js" */

/** Milliseconds for which the view has to rest. */
const REST = 150;

/** So much of the view's size is drawn on each side of it too. */
const OVERSCAN = 0.2;

export class LargePicture {
  /** @param {Editor} editor */
  constructor(editor) {
    this.editor = editor;
    this.requests = new Newest();
    this.layer = byId("rasters", SVGGElement);
    /** What was last asked for, as its signature. */
    this.asked = "";
    this.timer = 0;
    const observer = new MutationObserver(() => this.follow());
    observer.observe(byId("stage", SVGSVGElement), { attributeFilter: ["viewBox"] });
    observer.observe(document.documentElement, { attributeFilter: ["data-theme"] });
  }

  /** @returns {Sight} */
  present() {
    const { player, runs } = this.editor;
    const { x, y, width, height } = byId("stage", SVGSVGElement).viewBox.baseVal;
    const [across, down] = [width * OVERSCAN, height * OVERSCAN];
    return {
      view: runs.view,
      area: player && (!player.camera.isFitted || player.camera.fitsWidth) ? [x - across, y - down, x + width + across, y + height + down] : null,
      scale: (player?.camera.scale ?? 1) * devicePixelRatio,
      isDark: document.documentElement.dataset.theme === "dark",
    };
  }

  /** @returns {Sight} For a request that is about to be made. */
  sight() {
    const sight = this.present();
    this.asked = signatureOf(sight);
    return sight;
  }

  /** @param {Raster[]} rasters None, if the picture is whole. */
  show(rasters) {
    const images = rasters.map(({ area: [x, y, right, bottom], base64 }) => {
      const image = document.createElementNS("http://www.w3.org/2000/svg", "image");
      const attributes = { x, y, width: right - x, height: bottom - y, href: `data:image/png;base64,${base64}` };
      for (const [name, value] of Object.entries(attributes)) image.setAttribute(name, String(value));
      return image;
    });
    if (images.length || this.layer.children.length) this.layer.replaceChildren(...images);
    this.follow();
  }

  follow() {
    clearTimeout(this.timer);
    if (!this.layer.children.length || signatureOf(this.present()) === this.asked) return;
    this.timer = setTimeout(() => this.requests.run((signal) => this.fetchPart(signal).catch(() => {})), REST);
  }

  /** @param {AbortSignal} signal If this fails, the overview stays. */
  async fetchPart(signal) {
    const { host, runs } = this.editor;
    const { shown } = runs;
    if (!shown) return;
    const request = { ask: "picture", work: { ...shown.work, like: runs.like }, steps: shown.steps, sight: this.sight() };
    /** @type {[{picture: string, rasters: Raster[]}, string[]]} */
    const [{ picture, rasters }] = await ask(host, request, signal);
    const { player } = this.editor;
    if (!player || runs.shown !== shown) return;
    const { time } = player.stage;
    player.stage = player.stageFor({ ...player.replay.header, picture });
    player.stage.setTime(time);
    this.show(rasters);
  }
}

/** @param {Sight} sight */
const signatureOf = ({ area, isDark }) => JSON.stringify([area, isDark]);
