// Each command acts on the text with all the edits before it, however late the engine makes them.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import { begin, chooseExport, clickGlyph, downloaded, exported, holdBack, marked, source, sourceIs, start } from "./desk.js";
import { penrose, scratch, settled, shows, write } from "./support.js";

const onDisk = (name) => readFileSync(scratch(name), "utf8");

/** An editor of an empty file, in which glyphs have been typed on the tiles and have yet to reach the text. */
async function typedAhead(t, name, glyphs = "67*N;") {
  const page = await start(t, "local", scratch(write(name, "")));
  await page.waitForSelector("#overlay .cursor");
  const release = await holdBack(page, "tiles");
  await page.locator("#typist").pressSequentially(glyphs);
  return { page, release };
}

test("Ctrl+S writes the keys before it, and not those after", async (t) => {
  const { page, release } = await typedAhead(t, "fast.pen", "67*N");
  await page.keyboard.press("Control+s");
  await page.keyboard.type(";");
  release();
  await sourceIs(page, /;/);
  assert.deepEqual([onDisk("fast.pen"), await page.textContent("h1")], [":67*N\n", "fast.pen •"]);
});

test("Ctrl+S straight after a route writes the route", async (t) => {
  const page = await start(t, "local", scratch(write("routed.pen", ":n:N:v;\n")));
  await clickGlyph(page, 5);
  await page.waitForSelector("#overlay .cursor");
  const release = await holdBack(page, "tiles");
  await page.keyboard.press("Enter");
  await clickGlyph(page, 2);
  await page.keyboard.press("Control+s");
  release();
  await shows(page, "#hint", "Saved");
  assert.match(onDisk("routed.pen"), /\n./);
  assert.equal(onDisk("routed.pen"), await source(page));
});

test("a save says that an edit before it was refused", async (t) => {
  const page = await start(t, "local", scratch(write("refused.pen", ":67*N;")));
  const release = await holdBack(page, "tiles");
  await page.focus("#typist");
  for (const key of ["Shift+ArrowRight", "Insert", "1", "Control+s"]) await page.keyboard.press(key);
  release();
  await shows(page, "#hint.error", /Saved refused.pen, but an edit .* turn the cursor/);
});

for (const label of ["The source", "SVG"]) {
  test(`exporting ${label} waits for the keys before it`, async (t) => {
    const name = `${label.at(-1)}-exported.pen`;
    const { page, release } = await typedAhead(t, name);
    const text = await downloaded(page, () => chooseExport(page, label).then(release));
    assert.ok(text === (label === "SVG" ? penrose("render", write(name, ":67*N;\n"), "-o", "-") : ":67*N;\n"));
  });
}

test("an example waits for the keys before it, and the way back leads to them", async (t) => {
  const { page, release } = await typedAhead(t, "left.pen");
  await page.selectOption("#examples", "tree.l");
  await page.keyboard.type("1");
  release();
  await page.click("#way-back");
  await sourceIs(page, /^:67\*N;\n$/);
});

test("a change on disk is not loaded over keys that are on their way", async (t) => {
  const { page, release } = await typedAhead(t, "overtaken.pen");
  write("overtaken.pen", ":1N;");
  for (let looks = 0; looks < 2; looks++) await page.waitForResponse("**/file");
  release();
  await page.waitForSelector("#conflict");
  assert.equal(await source(page), ":67*N;\n");
});

test("typing in the source drops no key that is on its way", async (t) => {
  const { page, release } = await typedAhead(t, "both.pen");
  await page.fill("#source", "# note\n");
  release();
  await sourceIs(page, /^# note\n:67\*N;\n$/);
});

test("a step waits for the keys before it, and for their run", async (t) => {
  const { page, release } = await typedAhead(t, "stepped.pen");
  for (const key of ["F7", "F7"]) await page.keyboard.press(key);
  release();
  await shows(page, "#whereabouts", "After 7");
  assert.deepEqual(await marked(page, "current"), ["7"]);
});

test("a tab asks before it closes while keys are on their way", async (t) => {
  const { page } = await typedAhead(t, "closed.pen");
  const [dialog] = await Promise.all([page.waitForEvent("dialog"), page.close({ runBeforeUnload: true })]);
  assert.equal(dialog.type(), "beforeunload");
});

test("the text can be rescued from an engine that never answers, with a warning", async (t) => {
  const { page } = await typedAhead(t, "rescued.pen");
  await page.route("**/drafts", (route) => route.abort());
  await page.fill("#source", ":1N;");
  assert.equal(await downloaded(page, () => page.click("#rescue")), ":1N;");
  await shows(page, "#hint.error", "without any edits on the tiles");
});

const PICTURES = ["SVG", "PNG", "PDF", "Animated SVG", "GIF", "The player, as HTML"];

for (const [example, layout, broken] of [["fibonacci.rill", "The strands, as .riv", "what is this"], ["cat.flow", "This layout, as .pen", "@whlie"]]) {
  test(`no export of ${example} with an error gives an earlier program`, async (t) => {
    const page = await start(t, "local");
    const downloads = [];
    page.on("download", (download) => downloads.push(download.suggestedFilename()));
    await begin(page, example);
    for (const label of [layout, ...PICTURES]) {
      await page.fill("#source", `${broken} ${label.length}`);
      await page.waitForSelector("#hint:not(.error)");
      await chooseExport(page, label);
      await shows(page, "#hint.error", "Not exported: ");
    }
    assert.equal(await exported(page, "The source"), await source(page));
    assert.deepEqual(downloads, [example]);
  });
}

test("a layout is of the present text, even before its picture has come", async (t) => {
  const page = await start(t, "local");
  await holdBack(page, "view");
  await page.fill("#source", "67*N");
  assert.equal(penrose("run", write("early.pen", await exported(page, "This layout, as .pen"))), "42");
  await page.selectOption("#examples", "fibonacci.rill");
  const strands = await exported(page, "The strands, as .riv");
  assert.equal(penrose("run", write("early.riv", strands)), penrose("run", write("early.rill", await source(page))));
});

test("the layout that is exported is the one that edits have kept", async (t) => {
  const page = await start(t, "local");
  const text = (await source(page)).replace("Fizz", "Fizzle");
  const [response] = await Promise.all([page.waitForResponse((own) => own.request().postData()?.includes('"ask":"view"')), page.fill("#source", text)]);
  const { layout } = JSON.parse((await response.text()).split("\n")[0]);
  await settled(page);
  assert.equal(await exported(page, "This layout, as .pen"), layout);
});

test("a pattern is not exported with an earlier number of sides", async (t) => {
  const page = await start(t, "local");
  await begin(page, "tunnel.pat");
  await page.fill("#sides", "2");
  await chooseExport(page, "SVG");
  await shows(page, "#hint.error", "Not exported: Sides takes a whole number from 3 to 1000");
});
