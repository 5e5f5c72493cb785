// Random edits, undos and steps. Breakpoints and the run's place have to stay on their words, and every value
// that is shown has to be the one that `penrose trace` gives. `PENROSE_SEED=N` tries other sequences.

import assert from "node:assert/strict";
import { test } from "node:test";

import { breakingLines, marked, notes, output, paste, select, selectText, source, start, variables, whereabouts } from "./desk.js";
import { Random } from "./mutants/random.js";
import { penrose, scratch, settled, write } from "./support.js";

const SEEDS = process.env.PENROSE_SEED ? [Number(process.env.PENROSE_SEED)] : [1, 2];
const MOVES = 60;

/** Each statement has a number of its own, by which the test knows it wherever it moves. */
const statement = (number) => `  $sum @${number} + : N ->sum\n`;
const MARKERS = /@\d{3}/g;
const FIRST_TEXT = `0 3 |sum n|\n@while $n @do\n${[101, 102, 103].map(statement).join("")}  $n 1- ->n\n@end`;
const MISTAKE = "@whlie\n";

const lineOf = (text, word) => text.slice(0, text.indexOf(word)).split("\n").length;

class Trial {
  constructor(page, seed) {
    this.page = page;
    this.random = new Random(seed);
    this.text = FIRST_TEXT;
    this.nextNumber = 104;
    /** By a statement's number: whether its word or its line has a breakpoint. */
    this.breakpoints = new Map();
    /** The statement in which the run was stopped, with the word and the round. */
    this.stop = null;
    this.traces = new Map();
  }

  get markers() {
    return this.text.match(MARKERS) ?? [];
  }

  /** The offsets of a statement's line, with its line end. */
  extentOf(marker) {
    const at = this.text.indexOf(marker);
    return [this.text.lastIndexOf("\n", at) + 1, this.text.indexOf("\n", at) + 1];
  }

  async move() {
    const { page, random } = this;
    const marker = random.pick(this.markers);
    const [from, to] = this.extentOf(marker);
    const press = (key) => page.keyboard.press(key);
    const edits = {
      paste: () => select(page, from).then(() => paste(page, statement(this.nextNumber++))),
      remove: () => this.markers.length > 1 && select(page, from, to).then(() => press("Delete")),
      indent: () => select(page, 0, to).then(() => press(random.pick(["Tab", "Shift+Tab"]))),
      type: () => select(page, to - 1).then(() => page.keyboard.type(" 9~")),
      rewrite: () => page.fill("#source", this.text.slice(0, from) + statement(this.nextNumber++) + this.text.slice(from)),
      mistake: () => (this.text.includes(MISTAKE) ? selectText(page, MISTAKE).then(() => press("Delete")) : select(page, from).then(() => paste(page, MISTAKE))),
      undo: () => press("Control+z"),
      redo: () => press("Control+Shift+z"),
    };
    const name = random.pick([...Object.keys(edits), "undo", "undo", "breakpoint", "breakpoint", "step", "step", "step", "step"]);
    if (name === "breakpoint") await this.toggleBreakpoint(marker);
    else if (name === "step") await press(random.pick(["F7", "F7", "F8", "F2", "Shift+F7", "Shift+F8"]));
    else await edits[name]();
    await settled(page);
    this.text = await source(page);
    if (name === "step") this.stop = this.text.includes(MISTAKE) ? null : await this.place();
    return name;
  }

  async toggleBreakpoint(marker) {
    const kind = this.breakpoints.get(marker) ?? this.random.pick(["word", "line"]);
    if (!this.breakpoints.delete(marker)) this.breakpoints.set(marker, kind);
    await (kind === "word" ? selectText(this.page, marker) : select(this.page, this.text.indexOf(marker)));
    await this.page.keyboard.press("F9");
  }

  /** Null outside the words that every statement has. */
  async place() {
    const [, word, line] = (await whereabouts(this.page)).match(/^After ([^9~].*) on line (\d+)$/) ?? [];
    const [marker] = this.text.split("\n")[line - 1]?.match(MARKERS) ?? [];
    return marker ? { marker, word, round: (await variables(this.page)).split("\n")[1] } : null;
  }

  async checkPlaces() {
    const { page, text } = this;
    const markers = this.markers.filter((marker) => this.breakpoints.has(marker));
    assert.deepEqual(await breakingLines(page), markers.map((marker) => lineOf(text, marker)));
    if (text.includes(MISTAKE)) return;
    const words = markers.map((marker) => (this.breakpoints.get(marker) === "word" ? marker : "$sum"));
    assert.deepEqual((await marked(page, "breakpoint")).sort(), words.sort());
    if (this.stop && !text.includes(this.stop.marker)) this.stop = null;
    if (this.stop) assert.deepEqual(await this.place(), this.stop);
  }

  async checkValues() {
    const { page, text, traces } = this;
    if (text.includes(MISTAKE)) return;
    if (!traces.has(text)) traces.set(text, penrose("trace", write("traced.flow", text), "--layout", "page", "--no-plumbing", "--json").trimEnd().split("\n").map((row) => JSON.parse(row)));
    const now = Number(await page.inputValue("#step"));
    const rows = traces.get(text).filter(({ step, stack }) => stack && step <= now);
    const stack = rows.at(-1)?.stack ?? [];
    assert.equal(await output(page), rows.map((row) => row.output).join(""));
    assert.equal(await page.textContent("section.stack pre"), stack.toReversed().join("\n"));
    for (const [name, value] of (await variables(page)).split("\n").filter(Boolean).map((row) => row.split(" = "))) assert.equal(value, String(stack[["sum", "n"].indexOf(name)]), name);
    const shown = await notes(page);
    for (const line of this.markers.map((marker) => lineOf(text, marker))) {
      const last = rows.findLast((row) => row.line === line);
      if (last) assert.equal(shown[line - 1].replace(/\w+=/g, ""), `[${last.stack.join(" ")}]`, `line ${line}`);
    }
  }
}

for (const seed of SEEDS) {
  test(`random edits, undos and steps from seed ${seed}`, async (t) => {
    const trial = new Trial(await start(t, "local", scratch(write(`random-${seed}.flow`, FIRST_TEXT))), seed);
    const moves = [];
    while (moves.push(await trial.move()) < MOVES) {
      await trial.checkPlaces().then(() => trial.checkValues()).catch((error) => {
        t.diagnostic(`after ${moves.join(", ")}, with the text\n${trial.text}`);
        throw error;
      });
    }
  });
}
