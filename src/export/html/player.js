// Playing a recording: the clock, and keeping the picture, the panels and the controls in step.

import { Camera } from "./camera.js";
import { Inspector } from "./inspector.js";
import { bindControls } from "./keys.js";
import { Panels } from "./panels.js";
import { Stage, byId, centreOf, parseSvg, setWords } from "./stage.js";

/** @import { Point } from "./camera.js" */
/** @import { Header, Replay } from "./recording.js" */

const SPEEDS = [1, 2, 4, 8, 15, 30, 60, 120, 250, 1000, 10000, 100000];

export class Player {
  /** @param {Replay} replay */
  constructor(replay) {
    this.scrub = byId("scrub", HTMLInputElement);
    this.stepField = byId("step", HTMLInputElement);
    this.speed = byId("speed", HTMLSelectElement);
    this.camera = new Camera(byId("stage", SVGSVGElement), (point) => this.click(point));
    /** The pending animation frame while playing, and otherwise 0. */
    this.playing = 0;
    this.view = replay.header.views.find(({ isFirst }) => isFirst)?.name ?? "";
    this.replay = replay;
    this.stage = this.stageFor(replay.header);
    this.panels = new Panels(byId("panels", HTMLElement), replay);
    this.inspector = new Inspector(replay.header.places);
    this.describe();
    this.offerSpeeds();
    this.camera.fit();
    this.listen();
    bindControls(this);
  }

  /** @param {Header} header */
  stageFor(header) {
    return new Stage(header);
  }

  /** @param {Replay} replay Takes the place of the one that is showing. */
  load(replay) {
    this.pause();
    const keepsSpeeds = replay.header.speed === this.replay.header.speed;
    this.replay = replay;
    this.stage = this.stageFor(replay.header);
    this.panels.load(replay);
    this.inspector = new Inspector(replay.header.places);
    this.describe();
    if (!keepsSpeeds) this.offerSpeeds();
  }

  offerSpeeds() {
    const { speed } = this.replay.header;
    const speeds = [...new Set([...SPEEDS, speed])].sort((a, b) => a - b);
    this.speed.replaceChildren(...speeds.map((value) => new Option(`${value.toLocaleString("en")} / s`, String(value), false, value === speed)));
  }

  /** Sets the controls to suit the recording. */
  describe() {
    const { header } = this.replay;
    this.camera.picture = header;
    for (const field of [this.scrub, this.stepField]) Object.assign(field, { min: header.first, max: header.last });
    this.stepField.style.setProperty("--digits", String(header.last).length.toString());
    setWords(byId("total", HTMLElement), `of ${header.last.toLocaleString("en")}`);
    setWords(byId("status", HTMLElement), header.status);
    Object.assign(byId("notice", HTMLElement), { hidden: !header.notice, textContent: header.notice });
    this.showView(this.view);
  }

  listen() {
    const { camera, scrub, stepField } = this;
    /** @param {MouseEvent} event */
    const placeUnder = (event) => this.inspector.placeAt(camera.toPicture(event));
    byId("legend", HTMLElement).addEventListener("toggle", () => {
      this.showLegend();
      byId("legend", HTMLElement).scrollIntoView({ block: "nearest" });
    });
    scrub.addEventListener("input", () => this.goTo(scrub.valueAsNumber));
    stepField.addEventListener("change", () => this.goTo(stepField.valueAsNumber));
    stepField.addEventListener("focus", () => this.pause());
    camera.svg.addEventListener("pointermove", (event) => {
      const index = placeUnder(event);
      if (index !== this.inspector.shown) this.inspector.show(index);
    });
    camera.svg.addEventListener("pointerleave", () => this.inspector.show(this.inspector.chosen));
    camera.svg.addEventListener("contextmenu", (event) => {
      this.inspector.show(placeUnder(event));
      if (this.inspector.shown >= 0) event.preventDefault();
      this.inspector.copy();
    });
  }

  /** @param {Point} point */
  click(point) {
    this.inspector.choose(this.inspector.placeAt(point));
    this.toggleBreakpoint();
  }

  /** On the place that the inspector shows. */
  toggleBreakpoint() {
    this.inspector.toggleBreakpoint();
  }

  /** @param {string} name */
  showView(name) {
    const { views } = this.replay.header;
    const index = Math.max(views.findIndex((view) => view.name === name), 0);
    byId("view", HTMLElement).hidden = byId("legend", HTMLElement).hidden = views.length === 0;
    // A page is read, so it is shown as large as its width allows.
    this.camera.fitsWidth = views[index]?.name === "page";
    this.camera.svg.classList.toggle("is-page", this.camera.fitsWidth);
    if (views.length === 0) return;
    this.view = views[index].name;
    this.inspector.labels = views[index].isFirst ? this.replay.header.labels : [];
    this.stage.setView(this.view);
    setWords(byId("view", HTMLElement), `Show ${views[(index + 1) % views.length].name}`);
    this.showLegend();
  }

  /** Only when it is open, since the editor shows a new run for every key. */
  showLegend() {
    const legend = byId("legend", HTMLDetailsElement).open && this.replay.header.views.find(({ name }) => name === this.view)?.legend;
    byId("legend-picture", HTMLElement).replaceChildren(legend ? parseSvg(legend) : "");
  }

  nextView() {
    const { views } = this.replay.header;
    const index = views.findIndex(({ name }) => name === this.view);
    if (index < 0) return;
    this.showView(views[(index + 1) % views.length].name);
    this.markPlace();
  }

  /** @param {number} time In steps; between two of them while playing. */
  show(time) {
    const { replay, stage } = this;
    const { first, last } = replay.header;
    time = Math.min(Math.max(time || 0, first), last);
    replay.seek(Math.floor(time));
    stage.setTime(time);
    this.markPlace();
    this.panels.update();
    this.scrub.value = this.stepField.value = String(replay.step);
  }

  markPlace() {
    const { replay, stage } = this;
    const { places, hasPointer } = replay.header;
    const place = places[replay.place];
    stage.mark(place, places[replay.nextPlace()], stage.time % 1, this.inspector.labels);
    if (place && hasPointer && this.followsPointer()) this.camera.reveal(centreOf(place));
  }

  followsPointer() {
    return true;
  }

  pause() {
    cancelAnimationFrame(this.playing);
    this.playing = 0;
    setWords(byId("play", HTMLElement), "Play");
  }

  /** @param {number} step */
  async goTo(step) {
    this.pause();
    const loading = this.replay.waitFor(Math.round(step));
    if (loading) await loading;
    this.show(Math.round(step));
  }

  /** @returns {boolean} Makes one step, and says whether it came to a breakpoint. */
  advanceToBreakpoint() {
    const { replay } = this;
    const from = replay.place;
    replay.advance();
    return this.inspector.breakpoints.has(replay.place) && !(replay.header.lingers && replay.place === from);
  }

  /** @param {number} time Runs forwards to this, unless a breakpoint or the end comes first. */
  async runTo(time) {
    const { replay } = this;
    const loading = replay.waitFor(time);
    if (loading) await loading;
    while (this.inspector.breakpoints.size && replay.step < Math.min(Math.floor(time), replay.header.last)) {
      if (this.advanceToBreakpoint()) return this.goTo(replay.step);
    }
    if (time >= replay.header.last) this.goTo(replay.header.last);
    else this.show(time);
  }

  /** Goes back to the last breakpoint, or the start. A recording only runs forwards, chapter by chapter. */
  runBack() {
    const { replay } = this;
    const { first, chapterLength } = replay.header;
    let found = first;
    for (let end = replay.step - 1; this.inspector.breakpoints.size && found === first && end > first; end -= chapterLength) {
      replay.seek(Math.max(end - chapterLength, first));
      while (replay.step < end) if (this.advanceToBreakpoint()) found = replay.step;
    }
    return this.goTo(found);
  }

  togglePlay() {
    if (this.playing) return this.goTo(this.replay.step);
    if (this.replay.step === this.replay.header.last) this.show(-Infinity);
    setWords(byId("play", HTMLElement), "Pause");
    let then = performance.now();
    const tick = () => {
      // A hidden tab gets no frames, and should not leap ahead when it is shown again.
      const seconds = Math.min((performance.now() - then) / 1000, 0.25);
      then = performance.now();
      this.playing = requestAnimationFrame(tick);
      const time = this.stage.time + seconds * Number(this.speed.value);
      if (!this.replay.waitFor(time)) this.runTo(time);
    };
    this.playing = requestAnimationFrame(tick);
  }

  /** @param {number} by */
  changeSpeed(by) {
    this.speed.selectedIndex = Math.min(Math.max(this.speed.selectedIndex + by, 0), this.speed.length - 1);
  }

  /**
   * @param {number} x
   * @param {number} y
   */
  chooseTowards(x, y) {
    const { inspector, replay } = this;
    inspector.move({ x, y }, replay.place);
    if (inspector.chosen >= 0) this.camera.reveal(centreOf(replay.header.places[inspector.chosen]));
  }
}
