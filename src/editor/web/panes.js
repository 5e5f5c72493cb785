// The dividers between the panes, which are dragged or moved with the arrow keys.

import { byId } from "../../export/html/stage.js";

/** In percent of the window: what a key moves a divider by, and how near the edge it can go. */
const DIVIDER_STEP = 3;
const DIVIDER_LIMITS = [15, 85];

export function bindPanes() {
  bindDivider("desk-width", "x", ["ArrowLeft", "ArrowRight"]);
  bindDivider("desk-height", "y", ["ArrowUp", "ArrowDown"]);
}

/**
 * The style sheet reads the divider's place from the property that has its name.
 * @param {string} name
 * @param {"x" | "y"} axis
 * @param {string[]} keys Towards the start, and towards the end.
 */
function bindDivider(name, axis, keys) {
  const divider = byId(name, HTMLElement);
  const key = `penrose ${name}`;
  /** @param {number} position In pixels. */
  const inPercent = (position) => (100 * position) / (axis === "x" ? innerWidth : innerHeight);
  const present = () => {
    const box = divider.getBoundingClientRect();
    return inPercent(box[axis] + (axis === "x" ? box.width : box.height) / 2);
  };
  /** @param {number | null} percent Null for the usual place. */
  const moveTo = (percent) => {
    const limited = percent && Math.min(Math.max(percent, DIVIDER_LIMITS[0]), DIVIDER_LIMITS[1]);
    document.body.style.setProperty(`--${name}`, limited ? `${limited}${axis === "x" ? "vw" : "dvh"}` : "");
    divider.ariaValueNow = String(Math.round(limited || present()));
    try {
      sessionStorage.setItem(key, String(limited ?? ""));
    } catch {
      // Without storage, a reload puts it back.
    }
  };
  divider.addEventListener("pointerdown", (event) => divider.setPointerCapture(event.pointerId));
  divider.addEventListener("pointermove", (event) => divider.hasPointerCapture(event.pointerId) && moveTo(inPercent(event[axis])));
  divider.addEventListener("dblclick", () => moveTo(null));
  divider.addEventListener("keydown", (event) => {
    if (!keys.includes(event.key)) return;
    event.preventDefault();
    moveTo(present() + (event.key === keys[0] ? -DIVIDER_STEP : DIVIDER_STEP));
  });
  try {
    moveTo(Number(sessionStorage.getItem(key)) || null);
  } catch {
    moveTo(null);
  }
}
