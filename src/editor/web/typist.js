// Typing on the tiles. The engine changes the text and moves the cursor; this only asks and shows.

import { isShortcut } from "../../export/html/keys.js";
import { byId, centreOf } from "../../export/html/stage.js";
import { ask } from "./engine.js";
import { overlay, overlayShape } from "./linked.js";

/** @import { Editor } from "./editor.js" */
/** @import { Typed } from "./engine.js" */
/**
 * @typedef {{do: string} & Record<string, unknown>} TileAction
 * @typedef {{text: string, cursor: string}} Spot A text, and a cursor on its tiles.
 */

/** @type {Record<string, number[]>} */
const DIRECTIONS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export const TILE_HINT = "Click a tile and type; click it again to turn the cursor.";

/**
 * @param {Spot} a
 * @param {Spot} b
 */
const isSameSpot = (a, b) => a.text === b.text && a.cursor === b.cursor;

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
    /** How many keys and clicks have not been applied yet. */
    this.waiting = 0;
    /** @type {{before: Spot, glyphs: string[], after: Spot} | null} The glyphs that were last inserted in a row. */
    this.insertion = null;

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
    const typed = glyphs.normalize();
    if (this.inserts) this.enqueue(() => this.insert([...(this.ongoingInsertion?.glyphs ?? []), ...typed]));
    else this.act({ do: "type", glyphs: typed });
  }

  /** In an insertion, the glyphs that made room move back. */
  backspace() {
    const { inserts } = this;
    this.enqueue(() => {
      const glyphs = inserts ? this.ongoingInsertion?.glyphs : undefined;
      return glyphs?.length ? this.insert(glyphs.slice(0, -1)) : this.apply({ do: "backspace" });
    });
  }

  /** @returns {Spot} */
  get spot() {
    return { text: this.editor.work().text, cursor: this.state.cursor };
  }

  /** The last insertion, if the text and the cursor are as it left them. */
  get ongoingInsertion() {
    return this.insertion && isSameSpot(this.insertion.after, this.spot) ? this.insertion : null;
  }

  /**
   * Each key makes the whole insertion again, in the text from before it. Half of one, such as an open
   * quote or a constant before a branch, hides paths that the engine has to keep.
   * @param {string[]} glyphs
   */
  async insert(glyphs) {
    const known = this.ongoingInsertion?.glyphs.length ?? 0;
    const before = this.ongoingInsertion?.before ?? this.spot;
    const typed = await this.answerTo({ do: "type", glyphs: glyphs.join(""), inserts: true }, before);
    if (typed) {
      this.accept(typed);
      this.insertion = { before, glyphs, after: this.spot };
    } else if (glyphs.length > known) await this.insert(glyphs.slice(known));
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
    else if (event.key === "Backspace") this.backspace();
    else if (event.key === "Delete") this.act({ do: "delete" });
    else if (event.key === "Insert") this.toggleInserting();
    else if (event.key === "Enter") this.route();
    else if (event.key === "Escape") this.editor.commands.run(() => this.setStart(null));
    else return;
    event.preventDefault();
  }

  /** @param {string} tile */
  point(tile) {
    // A click turns the cursor only if the one before it put the cursor there.
    const isRepeated = tile === this.lastClicked;
    this.enqueue(async () => {
      await this.apply(tile === this.state.ahead[0] && !isRepeated ? { do: "look" } : { do: "point", tile });
      if (this.start) await this.markRouteEnd();
    });
    this.lastClicked = tile;
  }

  route() {
    this.enqueue(() => this.markRouteEnd());
  }

  /** The first call says where the path is, and the second where it is to go. */
  async markRouteEnd() {
    if (this.state.text !== this.spot.text) await this.apply({ do: "look" });
    const { start, state } = this;
    this.setStart(start ? null : { cursor: state.cursor, tile: state.ahead[0] });
    if (start && start.tile !== state.ahead[0]) {
      await this.apply({ do: "route", from: start.cursor });
      this.editor.hint("Routed. Where two paths join, a constant on each and a ^ or v steer them; glyphs may have shifted for those.");
    }
  }

  /** @param {{cursor: string, tile: string} | null} start */
  setStart(start) {
    this.start = start;
    byId("route", HTMLElement).textContent = start ? "Route to here" : "Route from here";
    this.editor.hint(start ? "Click where the path is to go, or move there and press Enter." : TILE_HINT);
    this.draw();
  }

  /** @param {() => Promise<void>} job */
  enqueue(job) {
    this.field.focus({ preventScroll: true });
    this.lastClicked = "";
    this.waiting++;
    this.editor.commands.run(async () => {
      try {
        // A command before this one may have opened a text in another language.
        if (this.isOffered) await job();
      } finally {
        this.waiting--;
      }
    });
  }

  /** @param {TileAction} action */
  act(action) {
    this.enqueue(() => this.apply(action));
  }

  /** @param {TileAction} action Typing in the source cannot wait, so if that gets in between, this is applied to its result. */
  async apply(action) {
    let typed = null;
    while (!typed) typed = await this.answerTo(action, this.spot);
    this.accept(typed);
  }

  /**
   * @param {TileAction} action
   * @param {Spot} spot
   * @returns {Promise<Typed | null>} Null if the text or the cursor has changed meanwhile.
   */
  async answerTo(action, { text, cursor }) {
    const asked = this.spot;
    /** @type {[Typed, string[]]} */
    const [typed] = await ask(this.editor.host, { ask: "tiles", work: { ...this.editor.work(), text }, cursor, action });
    return isSameSpot(asked, this.spot) ? typed : null;
  }

  /** @param {Typed} typed */
  accept(typed) {
    const { editor } = this;
    const { text, cursor } = this.spot;
    if (!typed.text.trim() && text.trim()) return editor.change({ text: typed.text });
    if (typed.text !== text) {
      if (editor.versions.current) editor.versions.current.cursor = cursor;
      editor.change({ text: typed.text, cursor: typed.cursor });
    }
    this.state = typed;
    if (!this.start && !editor.commands.failure) editor.hint(TILE_HINT);
    this.draw();
  }

  /** After the text has been changed elsewhere. It changes nothing, so no command waits for it. */
  async look() {
    this.draw();
    if (!this.isOffered || (this.state.text === this.spot.text && this.state.facing)) return;
    // A text that cannot be read has its own message.
    this.state = (await this.answerTo({ do: "look" }, this.spot).catch(() => null)) ?? this.state;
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
