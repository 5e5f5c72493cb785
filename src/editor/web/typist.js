// Typing on the tiles. The engine changes the text and moves the cursor; this only asks and shows.

import { isShortcut } from "../../export/html/keys.js";
import { byId, centreOf } from "../../export/html/stage.js";
import { ask } from "./engine.js";
import { overlay, overlayShape } from "./linked.js";

/** @import { Editor } from "./editor.js" */
/** @import { Typed } from "./engine.js" */

/** @type {Record<string, number[]>} */
const DIRECTIONS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export const TILE_HINT = "Click a tile and type; click it again to turn the cursor.";

export class Typist {
  /** @param {Editor} editor */
  constructor(editor) {
    this.editor = editor;
    this.field = byId("typist", HTMLInputElement);
    this.layer = overlay();
    /** @type {Typed} */
    this.state = { text: "", cursor: "-n", ahead: [], facing: "" };
    /** @type {{cursor: string, tile: string} | null} Where a route is to start. */
    this.start = null;
    /** @type {Promise<unknown>} Keys are applied in order, each to what the last one left. */
    this.queue = Promise.resolve();

    this.lastClicked = "";
    /** Whether a glyph at the cursor moves on, or is typed over. */
    this.inserts = false;

    // After a tap, the picture would take the focus back.
    byId("stage", SVGSVGElement).addEventListener("mousedown", (event) => this.isOffered && event.preventDefault());
    const flush = () => this.field.value && this.type(this.field.value);
    this.field.addEventListener("input", (event) => (event instanceof InputEvent && event.isComposing) || flush());
    this.field.addEventListener("compositionend", flush);
    this.field.addEventListener("keydown", (event) => this.press(event));
    byId("turn-left", HTMLElement).addEventListener("click", () => this.act({ do: "turn", left: true }));
    byId("turn-right", HTMLElement).addEventListener("click", () => this.act({ do: "turn", left: false }));
    byId("inserts", HTMLElement).addEventListener("click", () => this.toggleInserting());
    byId("erase", HTMLElement).addEventListener("click", () => this.act({ do: "delete" }));
    byId("route", HTMLElement).addEventListener("click", () => this.route());
  }

  /** @returns {boolean} */
  get isOffered() {
    return Boolean(this.editor.traits.isPlacedByHand);
  }

  /** @param {string} glyphs */
  type(glyphs) {
    this.field.value = "";
    // Some keyboards send a letter and its accent apart, and they are to share a tile.
    this.act({ do: "type", glyphs: glyphs.normalize(), inserts: this.inserts });
  }

  toggleInserting() {
    this.inserts = !this.inserts;
    byId("inserts", HTMLElement).ariaPressed = String(this.inserts);
    this.field.focus({ preventScroll: true });
  }

  /** @returns {string} The cursor of an empty program. */
  startOver() {
    this.lastClicked = "";
    if (this.start) this.setStart(null);
    this.layer.replaceChildren();
    this.editor.player?.camera.fit();
    return "-n";
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    // These keys then choose among the characters of an input method. Safari tells only by the code.
    if (event.isComposing || event.keyCode === 229) return;
    const towards = DIRECTIONS[event.key];
    if (towards && event.shiftKey) this.act({ do: "turn", left: towards[0] + towards[1] < 0 });
    else if (towards) this.act({ do: "move", towards, carries: isShortcut(event) });
    else if (event.key === "Backspace" || event.key === "Delete") this.act({ do: event.key.toLowerCase() });
    else if (event.key === "Insert") this.toggleInserting();
    else if (event.key === "Enter") this.route();
    else if (event.key === "Escape") this.setStart(null);
    else return;
    event.preventDefault();
  }

  /** @param {string} tile */
  point(tile) {
    // A click turns the cursor only if the one before it put the cursor there.
    const isThere = tile === this.state.ahead[0] && tile !== this.lastClicked;
    this.act(isThere ? { do: "look" } : { do: "point", tile });
    this.lastClicked = tile;
    if (this.start) this.route();
  }

  /** The first call says where the path is, and the second where it is to go. */
  route() {
    this.field.focus({ preventScroll: true });
    this.enqueue(async () => {
      const { start, state } = this;
      this.setStart(start ? null : { cursor: state.cursor, tile: state.ahead[0] });
      if (start && start.tile !== state.ahead[0]) {
        await this.apply({ do: "route", from: start.cursor });
        this.editor.hint("Routed. Where two paths join, a constant on each and a ^ or v steer them; glyphs may have shifted for those.");
      }
    });
  }

  /** @param {{cursor: string, tile: string} | null} start */
  setStart(start) {
    this.start = start;
    byId("route", HTMLElement).textContent = start ? "Route to here" : "Route from here";
    this.editor.hint(start ? "Click where the path is to go, or move there and press Enter." : TILE_HINT);
    this.draw();
  }

  /** @param {() => Promise<void> | void} job */
  enqueue(job) {
    this.queue = this.queue.then(job).catch((error) => this.editor.hint(error.message, true));
  }

  /** @param {{do: string} & Record<string, unknown>} action */
  act(action) {
    this.field.focus({ preventScroll: true });
    this.lastClicked = "";
    this.enqueue(() => this.apply(action));
  }

  /** @param {{do: string} & Record<string, unknown>} action */
  async apply(action) {
    const { editor } = this;
    const work = editor.work();
    /** @type {[Typed, string[]]} */
    const [typed] = await ask(editor.host, { ask: "tiles", work, cursor: this.state.cursor, action });
    if (editor.work().text !== work.text) return;
    if (!typed.text.trim() && work.text.trim()) return editor.change({ text: typed.text });
    if (typed.text !== work.text) {
      if (editor.versions.current) editor.versions.current.cursor = this.state.cursor;
      editor.change({ text: typed.text, cursor: typed.cursor });
    }
    this.state = typed;
    if (action.do !== "look" && !this.start) editor.hint(TILE_HINT);
    this.draw();
  }

  /** After the text has been changed elsewhere. A text that cannot be read has its own message. */
  look() {
    if (this.isOffered && (this.state.text !== this.editor.work().text || !this.state.facing)) this.enqueue(() => this.apply({ do: "look" }).catch(() => {}));
    this.draw();
  }

  draw() {
    const { player } = this.editor;
    const [here, facing, start] = [this.state.ahead[0], this.state.facing, this.start?.tile].map((name) => player?.placeNamed(name ?? ""));
    if (!player || !here || !facing || !this.isOffered) return this.layer.replaceChildren();
    const ahead = this.state.ahead.flatMap((name) => [player.placeNamed(name)].filter((place) => !!place)).map(centreOf);
    const [from, to] = [centreOf(here), centreOf(facing)];
    /**
     * @param {number} along
     * @param {number} across
     */
    const beside = (along, across) => [from.x + (to.x - from.x) * along - (to.y - from.y) * across, from.y + (to.y - from.y) * along + (to.x - from.x) * across];
    this.layer.replaceChildren(
      overlayShape("polyline", "ahead", ahead.flatMap(({ x, y }) => [x, y])),
      overlayShape("polygon", "cursor", here[0]),
      overlayShape("polyline", "facing", [...beside(0.5, -0.16), ...beside(0.68, 0), ...beside(0.5, 0.16)]),
      overlayShape("polygon", "start", start?.[0] ?? []),
    );
    if (document.activeElement === this.field) player.camera.reveal(to);
  }
}
