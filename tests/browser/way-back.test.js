// "Back to your …" leads to the user's newest text, and is there whenever something else has taken its place.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import { begin, source, sourceIs, start } from "./desk.js";
import { scratch, shows, write } from "./support.js";

const edit = (t, name) => start(t, "local", scratch(write(name, "1N")));
const restore = (page, text) => page.locator("#offers li", { hasText: text }).getByRole("button", { name: "Restore" }).click();

async function saved(page, name) {
  await Promise.all([page.waitForResponse("**/save"), page.keyboard.press("Control+s")]);
  await shows(page, "#hint", "Saved");
  return readFileSync(scratch(name), "utf8");
}

async function goBack(page) {
  await page.click("#way-back");
  await page.waitForSelector("#way-back", { state: "hidden" });
  return source(page);
}

test("an example that was changed and saved is what the way back leads to", async (t) => {
  const page = await edit(t, "saved.flow");
  await begin(page, "cat.flow", "2N");
  assert.equal(await saved(page, "saved.flow"), "2N");
  assert.equal(await page.isVisible("#way-back"), false);
  await begin(page, "sort.flow");
  assert.equal(await goBack(page), "2N");
  assert.equal(await saved(page, "saved.flow"), "2N");
});

test("so is one that was only saved, or only changed", async (t) => {
  const page = await edit(t, "either.flow");
  await begin(page, "cat.flow");
  const cat = await saved(page, "either.flow");
  for (const example of ["sort.flow", "tree.l"]) await begin(page, example);
  assert.equal(await goBack(page), cat);

  await page.fill("#source", "2N");
  await begin(page, "sort.flow", "3N");
  await begin(page, "tree.l", "axiom: F");
  await begin(page, "hello.pen");
  assert.equal(await goBack(page), "3N");
  assert.deepEqual(await page.locator("#offers pre").allTextContents(), ["axiom: F", "2N"]);
});

test("without a file, it leads to the last text that was typed", async (t) => {
  const page = await start(t, "local");
  await page.fill("#source", "1N");
  await begin(page, "new.pen", ":2N");
  await begin(page, "tree.l");
  assert.equal(await goBack(page), ":2N");
});

test("it is there after Restore, and leads to what was typed in a restored text", async (t) => {
  const page = await edit(t, "restored.flow");
  await begin(page, "tree.l", "axiom: F");
  await goBack(page);
  await page.fill("#source", "2N");
  await restore(page, "axiom");
  await restore(page, "2N");
  await page.fill("#source", "3N");
  await restore(page, "axiom");
  assert.equal(await goBack(page), "3N");
  assert.equal(await saved(page, "restored.flow"), "3N");
});

for (const example of ["tree.l", "cat.flow"]) {
  for (const [mine, newest] of [["2N", "2N"], ["1N", "3N"]]) {
    test(`after Keep mine over ${example}, it leads to ${mine === newest ? "the unsaved edits" : "the changed file"}`, async (t) => {
      const name = `kept-${mine}-${example}.flow`;
      const page = await edit(t, name);
      await page.fill("#source", mine);
      await begin(page, example);
      write(name, "3N");
      await page.click("#mine");
      assert.equal(await goBack(page), newest);
      assert.equal(await saved(page, name), newest);
    });
  }
}

test("it follows undo and redo", async (t) => {
  const page = await edit(t, "undone.flow");
  await page.fill("#source", "2N");
  await begin(page, "tree.l");
  await page.click("#undo");
  await sourceIs(page, /^2N$/);
  assert.equal(await page.isVisible("#way-back"), false);
  await page.click("#redo");
  assert.equal(await goBack(page), "2N");
  await page.click("#undo");
  assert.equal(await goBack(page), "2N");
});

test("a way back that a release stored still leads there", async (t) => {
  const page = await start(t, "local");
  const [mine, example] = [["mine.flow", "1N\n2N"], ["new.pen", ""]].map(([name, text], lineage) => ({ name, text, input: "", cursor: "-n", lineage }));
  const left = { version: mine, breakpoints: { lines: [1], offsets: [], tiles: [] } };
  const trail = JSON.stringify({ versions: [mine, example], at: 1, stamp: "", savedText: "", left });
  await page.evaluate((stored) => sessionStorage.setItem(`penrose ${location.pathname}`, stored), trail);
  await page.reload();
  assert.deepEqual([await goBack(page), await page.textContent(".is-breaking")], ["1N\n2N", "2"]);
});
