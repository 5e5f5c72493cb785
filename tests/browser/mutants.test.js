// Chromium judges `diff`: it may never pass two SVGs whose screenshots differ.
// `PENROSE_PAIRS` and `PENROSE_SEED` set the number of pairs and the first seed.

import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { test } from "node:test";
import { PNG } from "pngjs";

import { binary } from "./hosts.js";
import { pair } from "./mutants/mutate.js";
import { open, run, scratch, write } from "./support.js";

const PAIRS = Number(process.env.PENROSE_PAIRS ?? 400);
const FIRST_SEED = Number(process.env.PENROSE_SEED ?? 1);

/** Every pair that passes is photographed. Those that fail only show false alarms, so a sample will do. */
const SAMPLE = Math.min(PAIRS, 2000);

const CELL = { width: 120, height: 80 };
const COLUMNS = 10;
const BATCH = 200;

/** Chromium paints one shape by different routes, which round differently. This much of 255 is no difference. */
const ROUNDING = 2;

/** A dark page shows what is white, and what only applies in the dark. */
const LOOKS = ["color-scheme: light; background: white", "color-scheme: dark; background: #234"];

/** A screenshot of the pictures in a grid, for each look. */
async function photograph(page, svgs) {
  const cell = (svg) => `<div><img alt="" src="data:image/svg+xml;base64,${Buffer.from(svg).toString("base64")}"></div>`;
  await page.setContent(`<style>body { margin: 0 } div { float: left; width: ${CELL.width}px; height: ${CELL.height}px; overflow: hidden }
    img { display: block; max-height: ${CELL.height}px }</style>${svgs.map(cell).join("")}`);
  const shots = [];
  for (const look of LOOKS) {
    await page.locator("html").evaluate((html, look) => (html.style = look), look);
    shots.push(PNG.sync.read(await page.screenshot()));
  }
  return shots;
}

/** The most that any channel of a cell differs by. */
function distance(a, b, index) {
  const left = (index % COLUMNS) * CELL.width;
  const top = Math.floor(index / COLUMNS) * CELL.height;
  let most = 0;
  for (let y = top; y < top + CELL.height; y++) {
    const start = (y * a.width + left) * 4;
    for (let at = start; at < start + CELL.width * 4; at++) most = Math.max(most, Math.abs(a.data[at] - b.data[at]));
  }
  return most;
}

/** The seeds of the pairs that `diff` fails, each with its message. */
function failures(pairs) {
  const folders = ["before", "after"];
  pairs.forEach(({ seed, svgs }) => folders.forEach((folder, side) => write(`${folder}/${seed}.svg`, svgs[side])));
  const { stdout, stderr } = run(binary, "diff", ...folders, "--json");
  assert.ok(stdout, stderr);
  const { same, changed } = JSON.parse(stdout);
  assert.equal(same + changed.length, pairs.length);
  folders.forEach((folder) => rmSync(scratch(folder), { recursive: true }));
  return new Map(changed.map(({ file, message }) => [parseInt(file), message]));
}

async function judge(page, pairs) {
  const before = await photograph(page, pairs.map(({ svgs }) => svgs[0]));
  const after = await photograph(page, pairs.map(({ svgs }) => svgs[1]));
  return pairs.map((one, index) => {
    const most = Math.max(...LOOKS.map((_, look) => distance(before[look], after[look], index)));
    return { ...one, most, looksAlike: most <= ROUNDING };
  });
}

test("diff passes no mutated SVG that Chromium shows differently", async (t) => {
  const viewport = { width: COLUMNS * CELL.width, height: (BATCH / COLUMNS) * CELL.height };
  const page = await open(t, write("blank.html", ""), { viewport });
  // A batch is hundreds of documents, which takes a busy machine a while.
  page.setDefaultTimeout(600_000);
  const pairs = Array.from({ length: PAIRS }, (_, index) => pair(FIRST_SEED + index));
  const failed = failures(pairs);
  const wanted = pairs.map((one) => ({ ...one, failure: failed.get(one.seed) })).filter(({ failure }, index) => index < SAMPLE || !failure);
  const verdicts = [];
  for (let done = 0; done < wanted.length; done += BATCH) verdicts.push(...(await judge(page, wanted.slice(done, done + BATCH))));

  const alike = verdicts.slice(0, SAMPLE).filter(({ looksAlike }) => looksAlike);
  const idle = alike.filter(({ isIdle }) => isIdle);
  const alarms = (some) => some.filter(({ failure }) => failure).length;
  const silent = verdicts.filter(({ looksAlike, failure }) => !looksAlike && !failure);
  t.diagnostic(`${PAIRS} pairs, of which diff passed ${PAIRS - failed.size}; silent passes: ${silent.length}`);
  t.diagnostic(`false alarms in the first ${SAMPLE}: ${alarms(alike)} of ${alike.length} that look alike, and ${alarms(idle)} of ${idle.length} with idle edits`);
  assert.equal(silent.map(({ seed, most, svgs }) => `seed ${seed}, by ${most}:\n${svgs.join("\n")}`).join("\n"), "");
  // Neither the judge nor `diff` may get there by giving one answer to everything.
  assert.ok(alike.length > SAMPLE / 4 && alike.length < (SAMPLE * 3) / 4);
  assert.ok(alarms(idle) <= idle.length / 5, JSON.stringify(idle.find(({ failure }) => failure)));
});
