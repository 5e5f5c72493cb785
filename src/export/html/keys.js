// The player's buttons and keys.

import { byId } from "./stage.js";

/** @import { Player } from "./player.js" */
/** @typedef {Record<string, () => unknown>} Actions */

const PAN_STEP = 60;
const ZOOM_STEP = 1.4;

/** @param {boolean} isDark */
function setTheme(isDark) {
  document.documentElement.dataset.theme = isDark ? "dark" : "light";
  byId("theme", HTMLElement).textContent = isDark ? "Light" : "Dark";
}

/** @param {boolean} startsDark Whatever the reader prefers, until that changes. */
export function followScheme(startsDark) {
  const preference = matchMedia("(prefers-color-scheme: dark)");
  preference.addEventListener("change", () => setTheme(preference.matches));
  setTheme(startsDark || preference.matches);
}

function toggleHelp() {
  const help = byId("help", HTMLElement);
  help.hidden = !help.hidden;
  byId("help-toggle", HTMLElement).ariaExpanded = String(!help.hidden);
}

/**
 * Many keyboards type punctuation with AltGr, which some systems report as Alt, or Ctrl and Alt.
 * @param {KeyboardEvent} event
 * @returns {boolean}
 */
export function isShortcut({ key, altKey, ctrlKey, metaKey }) {
  return metaKey || (altKey ? /^\w/.test(key) : ctrlKey);
}

/** @type {Record<string, string>} */
const PUNCTUATION = { Comma: ",", Period: ".", BracketLeft: "[", BracketRight: "]" };

/**
 * @param {KeyboardEvent} event
 * @returns {string} Its key in lower case; for a letter of another alphabet, what a US keyboard has there.
 */
export function latinKey({ key, code }) {
  if (!/^(?!\p{Script=Latin})\p{L}$/u.test(key)) return key.toLowerCase();
  return PUNCTUATION[code] ?? code.replace(/^Key/, "").toLowerCase();
}

/**
 * @param {Player} player
 * @returns {Actions} By the id of the button.
 */
function buttonsOf(player) {
  const { camera } = player;
  return {
    first: () => player.goTo(-Infinity),
    previous: () => player.runBack(),
    back: () => player.goTo(player.replay.step - 1),
    play: () => player.togglePlay(),
    forward: () => player.goTo(player.replay.step + 1),
    next: () => player.runTo(Infinity),
    "zoom-in": () => camera.zoom(ZOOM_STEP),
    "zoom-out": () => camera.zoom(1 / ZOOM_STEP),
    "zoom-fit": () => camera.fit(),
    copy: () => player.inspector.copy(),
    view: () => player.nextView(),
    theme: () => setTheme(document.documentElement.dataset.theme !== "dark"),
    "help-toggle": toggleHelp,
  };
}

/**
 * @param {Player} player
 * @param {Actions} buttons
 * @returns {Actions} By key, in lower case.
 */
function keysOf(player, buttons) {
  const { camera } = player;
  return {
    " ": buttons.play,
    ",": buttons.back,
    ".": buttons.forward,
    arrowleft: buttons.back,
    arrowright: buttons.forward,
    home: buttons.first,
    end: () => player.goTo(Infinity),
    p: buttons.previous,
    n: buttons.next,
    "[": () => player.changeSpeed(-1),
    "]": () => player.changeSpeed(1),
    "+": buttons["zoom-in"],
    "=": buttons["zoom-in"],
    "-": buttons["zoom-out"],
    0: buttons["zoom-fit"],
    w: () => camera.pan(0, -PAN_STEP),
    a: () => camera.pan(-PAN_STEP, 0),
    s: () => camera.pan(0, PAN_STEP),
    d: () => camera.pan(PAN_STEP, 0),
    b: () => player.toggleBreakpoint(),
    c: buttons.copy,
    v: buttons.view,
    "?": toggleHelp,
  };
}

/** @param {Player} player */
export function bindControls(player) {
  const buttons = buttonsOf(player);
  const keys = keysOf(player, buttons);
  /** @type {Actions} These come first while the picture has focus. */
  const pictureKeys = {
    arrowleft: () => player.chooseTowards(-1, 0),
    arrowright: () => player.chooseTowards(1, 0),
    arrowup: () => player.chooseTowards(0, -1),
    arrowdown: () => player.chooseTowards(0, 1),
    enter: keys.b,
  };
  for (const [id, action] of Object.entries(buttons)) byId(id, HTMLElement).addEventListener("click", action);
  document.addEventListener("keydown", (event) => {
    const { target } = event;
    const key = latinKey(event);
    const isNative =
      target instanceof Element &&
      (target.matches("input:not([type=range]), select, textarea") ||
        (target.matches("button, summary") && key === " ") ||
        (target.matches("pre") && key.length > 1));
    const action = (target === player.camera.svg && pictureKeys[key]) || keys[key];
    if (!action || isNative || event.defaultPrevented || isShortcut(event)) return;
    event.preventDefault();
    action();
  });
}
