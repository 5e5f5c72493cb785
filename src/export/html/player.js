// Joins the parts: the clock, the controls and the keys.

import { Camera } from "./camera.js";
import { Inspector } from "./inspector.js";
import { Panels } from "./panels.js";
import { openRecording } from "./recording.js";
import { Stage, byId, centreOf } from "./stage.js";

const SPEEDS = [1, 2, 4, 8, 15, 30, 60, 120, 250, 1000, 10000, 100000];
const PAN_STEP = 60;
const ZOOM_STEP = 1.4;

const replay = await openRecording(byId("payload", HTMLScriptElement).text, () => byId("later-chapters", HTMLScriptElement).text);
const { header } = replay;
const svg = byId("stage", SVGSVGElement);
const scrub = byId("scrub", HTMLInputElement);
const stepField = byId("step", HTMLInputElement);
const speed = byId("speed", HTMLSelectElement);
const stage = new Stage(header);
const panels = new Panels(byId("panels", HTMLElement), replay);
const inspector = new Inspector(header.places);
const camera = new Camera(svg, header, (point) => {
  inspector.choose(inspector.placeAt(point));
  inspector.toggleBreakpoint();
});

/** The pending animation frame while playing, and otherwise 0. */
let playing = 0;

/** @param {number} time In steps; between two of them while playing. */
function show(time) {
  time = Math.min(Math.max(time || 0, header.first), header.last);
  replay.seek(Math.floor(time));
  const place = header.places[replay.place];
  stage.setTime(time);
  stage.mark(place, header.places[replay.nextPlace()], time % 1);
  panels.update();
  scrub.value = stepField.value = String(replay.step);
  if (place && header.hasPointer) camera.reveal(centreOf(place));
}

function pause() {
  cancelAnimationFrame(playing);
  playing = 0;
  byId("play", HTMLElement).textContent = "Play";
}

/** @param {number} step */
async function goTo(step) {
  pause();
  const loading = replay.waitFor(Math.round(step));
  if (loading) await loading;
  show(Math.round(step));
}

/** @param {number} time Runs forwards to this, unless a breakpoint or the end comes first. */
async function runTo(time) {
  const loading = replay.waitFor(time);
  if (loading) await loading;
  while (inspector.breakpoints.size && replay.step < Math.min(Math.floor(time), header.last)) {
    const from = replay.place;
    replay.advance();
    if (replay.place !== from && inspector.breakpoints.has(replay.place)) return goTo(replay.step);
  }
  if (time >= header.last) goTo(header.last);
  else show(time);
}

function togglePlay() {
  if (playing) return goTo(replay.step);
  if (replay.step === header.last) show(header.first);
  byId("play", HTMLElement).textContent = "Pause";
  let then = performance.now();
  const tick = () => {
    // A hidden tab gets no frames, and should not leap ahead when it is shown again.
    const seconds = Math.min((performance.now() - then) / 1000, 0.25);
    then = performance.now();
    playing = requestAnimationFrame(tick);
    const time = stage.time + seconds * Number(speed.value);
    if (!replay.waitFor(time)) runTo(time);
  };
  playing = requestAnimationFrame(tick);
}

/** @param {boolean} isDark */
function setTheme(isDark) {
  document.documentElement.dataset.theme = isDark ? "dark" : "light";
  byId("theme", HTMLElement).textContent = isDark ? "Light" : "Dark";
}

function toggleHelp() {
  const help = byId("help", HTMLElement);
  help.hidden = !help.hidden;
  byId("help-toggle", HTMLElement).ariaExpanded = String(!help.hidden);
}

/** @param {number} by */
function changeSpeed(by) {
  speed.selectedIndex = Math.min(Math.max(speed.selectedIndex + by, 0), speed.length - 1);
}

/**
 * @param {number} x
 * @param {number} y
 */
function chooseTowards(x, y) {
  inspector.move({ x, y }, replay.place);
  if (inspector.chosen >= 0) camera.reveal(centreOf(header.places[inspector.chosen]));
}

/** @type {Record<string, () => void>} By the id of the button. */
const buttons = {
  first: () => goTo(header.first),
  back: () => goTo(replay.step - 1),
  play: togglePlay,
  forward: () => goTo(replay.step + 1),
  next: () => runTo(Infinity),
  "zoom-in": () => camera.zoom(ZOOM_STEP),
  "zoom-out": () => camera.zoom(1 / ZOOM_STEP),
  "zoom-fit": () => camera.fit(),
  copy: () => inspector.copy(),
  theme: () => setTheme(document.documentElement.dataset.theme !== "dark"),
  "help-toggle": toggleHelp,
};

/** @type {Record<string, () => void>} By key, in lower case. */
const keys = {
  " ": togglePlay,
  ",": buttons.back,
  ".": buttons.forward,
  arrowleft: buttons.back,
  arrowright: buttons.forward,
  home: buttons.first,
  end: () => goTo(header.last),
  n: buttons.next,
  "[": () => changeSpeed(-1),
  "]": () => changeSpeed(1),
  "+": buttons["zoom-in"],
  "=": buttons["zoom-in"],
  "-": buttons["zoom-out"],
  0: buttons["zoom-fit"],
  w: () => camera.pan(0, -PAN_STEP),
  a: () => camera.pan(-PAN_STEP, 0),
  s: () => camera.pan(0, PAN_STEP),
  d: () => camera.pan(PAN_STEP, 0),
  b: () => inspector.toggleBreakpoint(),
  c: buttons.copy,
  "?": toggleHelp,
};

/** @type {Record<string, () => void>} These come first while the picture has focus. */
const pictureKeys = {
  arrowleft: () => chooseTowards(-1, 0),
  arrowright: () => chooseTowards(1, 0),
  arrowup: () => chooseTowards(0, -1),
  arrowdown: () => chooseTowards(0, 1),
  enter: keys.b,
};

/** @param {KeyboardEvent} event */
function onKey(event) {
  const { target } = event;
  const key = event.key.toLowerCase();
  const isNative =
    target === stepField ||
    target === speed ||
    (target instanceof HTMLButtonElement && key === " ") ||
    (target instanceof HTMLPreElement && key.length > 1);
  const action = (target === svg && pictureKeys[key]) || keys[key];
  if (!action || isNative || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
}

for (const [id, action] of Object.entries(buttons)) byId(id, HTMLElement).addEventListener("click", action);
document.addEventListener("keydown", onKey);
scrub.addEventListener("input", () => goTo(scrub.valueAsNumber));
stepField.addEventListener("change", () => goTo(stepField.valueAsNumber));
stepField.addEventListener("focus", pause);
svg.addEventListener("pointermove", (event) => {
  const index = inspector.placeAt(camera.toPicture(event));
  if (index !== inspector.shown) inspector.show(index);
});
svg.addEventListener("pointerleave", () => inspector.show(inspector.chosen));
svg.addEventListener("contextmenu", (event) => {
  inspector.show(inspector.placeAt(camera.toPicture(event)));
  if (inspector.shown >= 0) event.preventDefault();
  inspector.copy();
});

for (const field of [scrub, stepField]) Object.assign(field, { min: header.first, max: header.last });
for (const value of [...new Set([...SPEEDS, header.speed])].sort((a, b) => a - b)) {
  speed.add(new Option(`${value.toLocaleString("en")} / s`, String(value), false, value === header.speed));
}
byId("total", HTMLElement).textContent = `of ${header.last.toLocaleString("en")}`;
byId("status", HTMLElement).textContent = header.status;
Object.assign(byId("notice", HTMLElement), { hidden: !header.notice, textContent: header.notice });
setTheme(header.startsDark || matchMedia("(prefers-color-scheme: dark)").matches);
show(header.first);
document.body.dataset.state = "open";
await replay.loading;
document.body.dataset.state = "loaded";
