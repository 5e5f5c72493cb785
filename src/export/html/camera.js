// Panning and zooming, by mouse, touch and keys.

/** @typedef {{x: number, y: number}} Point */

/** A press that moves less than this many pixels is a click. */
const CLICK_SLOP = 6;

/** The text of a page can just be read at this scale, so on a phone only a part of its width is shown. */
const LEGIBLE_SCALE = 0.65;

/**
 * @param {number} centre
 * @param {number} length
 * @param {number} low
 * @param {number} high
 * @returns {number} The nearest centre at which that length lies between low and high, if it can.
 */
function within(centre, length, low, high) {
  return length > high - low ? centre : Math.min(Math.max(centre, low + length / 2), high - length / 2);
}

export class Camera {
  /**
   * @param {SVGSVGElement} svg
   * @param {(point: Point) => void} onClick
   */
  constructor(svg, onClick) {
    this.svg = svg;
    /** @type {{width: number, height: number, tiled: number[] | null}} */
    this.picture = { width: 1, height: 1, tiled: null };
    this.centre = { x: 0, y: 0 };
    /** Screen pixels to one of the picture's. */
    this.scale = 1;
    this.isFitted = true;
    /** Whether fitting shows the picture's whole width, and of its height only as much as there is room for. */
    this.fitsWidth = false;
    /** @type {Map<number, Point>} */
    this.presses = new Map();
    this.travelled = 0;
    /** Of the stage, in screen pixels. Asking the browser after a change would have it lay the page out. */
    this.size = svg.getBoundingClientRect();

    svg.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      this.travelled = this.presses.size ? Infinity : 0;
      this.presses.set(event.pointerId, { x: event.clientX, y: event.clientY });
      svg.setPointerCapture(event.pointerId);
    });
    svg.addEventListener("pointermove", (event) => this.drag(event));
    svg.addEventListener("pointerup", (event) => {
      if (this.presses.delete(event.pointerId) && this.travelled < CLICK_SLOP) onClick(this.toPicture(event));
    });
    svg.addEventListener("pointercancel", (event) => this.presses.delete(event.pointerId));
    svg.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), this.toPicture(event));
    }, { passive: false });
    new ResizeObserver(() => {
      this.size = svg.getBoundingClientRect();
      if (this.isFitted) this.refit();
      else this.apply();
    }).observe(svg);
    this.fit();
  }

  /** @param {PointerEvent} event */
  drag(event) {
    const before = this.presses.get(event.pointerId);
    if (!before) return;
    const now = { x: event.clientX, y: event.clientY };
    this.presses.set(event.pointerId, now);
    this.travelled += Math.hypot(now.x - before.x, now.y - before.y);
    if (this.travelled < CLICK_SLOP) return;
    this.pan((before.x - now.x) / this.presses.size, (before.y - now.y) / this.presses.size);
    const other = [...this.presses.values()].find((press) => press !== now);
    if (other) {
      /** @param {Point} point */
      const spread = (point) => Math.hypot(point.x - other.x, point.y - other.y) || 1;
      const middle = { clientX: (now.x + other.x) / 2, clientY: (now.y + other.y) / 2 };
      this.zoom(spread(now) / spread(before), this.toPicture(middle));
    }
  }

  /**
   * @param {{clientX: number, clientY: number}} event
   * @returns {Point}
   */
  toPicture({ clientX, clientY }) {
    const box = this.svg.getBoundingClientRect();
    return {
      x: this.centre.x + (clientX - box.left - box.width / 2) / this.scale,
      y: this.centre.y + (clientY - box.top - box.height / 2) / this.scale,
    };
  }

  /** @returns {number} */
  fittingScale() {
    const { width, height } = this.size;
    return Math.min(width / this.picture.width, height / this.picture.height) || 1;
  }

  fit() {
    this.fitFrom({ x: 0, y: 0 });
  }

  /** After the picture or the stage has changed its size. */
  refit() {
    this.fitFrom(this.svg.viewBox.baseVal);
  }

  /** @param {Point} corner What is to be at the stage's top left, if the picture is too large for it. */
  fitFrom(corner) {
    const { picture, size } = this;
    this.scale = this.fitsWidth ? Math.max(size.width / picture.width, LEGIBLE_SCALE) : this.fittingScale();
    /** @type {(from: number, seen: number, length: number) => number} */
    const middle = (from, seen, length) => (seen < length ? within(from + seen / 2, seen, 0, length) : length / 2);
    this.centre = { x: middle(corner.x, size.width / this.scale, picture.width), y: middle(corner.y, size.height / this.scale, picture.height) };
    this.apply();
    this.isFitted = true;
  }

  /**
   * @param {number} right In screen pixels.
   * @param {number} down
   */
  pan(right, down) {
    this.centre = { x: this.centre.x + right / this.scale, y: this.centre.y + down / this.scale };
    this.apply();
  }

  /**
   * @param {number} factor
   * @param {Point} fixed The point of the picture that stays where it is.
   */
  zoom(factor, fixed = this.centre) {
    const scale = Math.min(Math.max(this.scale * factor, this.fittingScale() * (this.picture.tiled ? 0.8 : 0.5)), 40);
    const kept = this.scale / scale;
    this.centre = { x: fixed.x + (this.centre.x - fixed.x) * kept, y: fixed.y + (this.centre.y - fixed.y) * kept };
    this.scale = scale;
    this.apply();
  }

  /** @param {Point} point Brought to the middle if it is out of sight, unless the user is dragging. */
  reveal(point) {
    const { width, height } = this.size;
    const across = Math.abs(point.x - this.centre.x) * this.scale;
    const down = Math.abs(point.y - this.centre.y) * this.scale;
    // A row of a page has its statement above it, which has to be in sight too.
    const share = this.fitsWidth ? 0.4 : 0.5;
    if (this.presses.size || Number.isNaN(across) || (across < width / 2 && down < height * share)) return;
    if (this.isFitted && this.fitsWidth) return this.fitFrom({ x: point.x - (0.9 * width) / this.scale, y: point.y - (0.5 * height) / this.scale });
    this.centre = point;
    this.apply();
  }

  apply() {
    const [width, height] = [this.size.width / this.scale, this.size.height / this.scale];
    const { tiled } = this.picture;
    if (tiled) this.centre = { x: within(this.centre.x, width, tiled[0], tiled[2]), y: within(this.centre.y, height, tiled[1], tiled[3]) };
    const viewBox = [this.centre.x - width / 2, this.centre.y - height / 2, width, height].join(" ");
    // Even the same value would have all of the picture painted again.
    if (viewBox !== this.svg.getAttribute("viewBox")) this.svg.setAttribute("viewBox", viewBox);
    this.isFitted = false;
  }
}
