import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import { begin, clickGlyph, output, select, source, sourceIs, start } from "./desk.js";
import { penrose, scratch, settled, shows, write } from "./support.js";

const focused = (page) => page.evaluate(() => document.activeElement.id || document.activeElement.textContent);

async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

test("Tab and Shift+Tab indent, Enter keeps the indent, and Ctrl+/ comments", async (t) => {
  const page = await start(t, "local");
  await begin(page, "new.flow");
  await page.focus("#source");
  await press(page, "Tab", "1", "Enter", "2", "Enter", "Shift+Tab", "N");
  assert.equal(await source(page), "  1\n  2\nN");
  await select(page, 2, 7);
  await press(page, "Tab");
  assert.equal(await source(page), "    1\n    2\nN");
  await press(page, "Shift+Tab", "Control+/");
  assert.equal(await source(page), "  // 1\n  // 2\nN");
  await press(page, "Control+/");
  assert.equal(await source(page), "  1\n  2\nN");
  await press(page, "Control+z");
  await sourceIs(page, /\/\/ 2/);

  await begin(page, "new.pen", "\t:1");
  await press(page, "Control+/", "End", "Enter");
  assert.equal(await source(page), "\t# :1\n\t");
});

test("after Escape, Tab leaves the source either way, and the palette is one stop", async (t) => {
  const page = await start(t, "local");
  await begin(page, "new.flow", "1N");
  await press(page, "Escape", "Shift+Tab");
  assert.equal(await focused(page), "theme");
  await press(page, "Tab", "Escape", "Tab", "Tab");
  assert.equal(await focused(page), "@if");
  await press(page, "ArrowRight", "ArrowRight", "Tab");
  assert.equal(await focused(page), "input");
  await press(page, "Shift+Tab", "Enter");
  assert.equal(await source(page), "1N@elif ");
});

test("shortcuts work on a Cyrillic layout", async (t) => {
  const page = await start(t, "local", scratch(write("cyrillic.flow", "1N")));
  const devtools = await page.context().newCDPSession(page);
  const [CONTROL, SHIFT] = [2, 8];
  const send = (key, code, modifiers = 0) => devtools.send("Input.dispatchKeyEvent", { type: "rawKeyDown", key, code, modifiers });
  await page.fill("#source", "2N");
  await send(".", "Slash", CONTROL);
  await sourceIs(page, /^\/\/ 2N$/);
  await send("я", "KeyZ", CONTROL);
  await sourceIs(page, /^2N$/);
  await send("ы", "KeyS", CONTROL);
  await shows(page, "#hint", "Saved");
  await send("Я", "KeyZ", CONTROL | SHIFT);
  await sourceIs(page, /^\/\/ 2N$/);

  await page.fill("#source", "2N");
  await settled(page);
  await press(page, "Escape", "Home");
  await send("ю", "Period");
  assert.equal(await page.inputValue("#step"), "1");
  await send("м", "KeyV");
  await page.waitForSelector("[data-view=logic] *", { state: "attached" });
});

test("a composed character takes one tile, whatever keys chose it", async (t) => {
  const page = await start(t, "local");
  await begin(page, "new.pen");
  await page.locator("#typist").pressSequentially("'");
  const devtools = await page.context().newCDPSession(page);
  for (const [draft, final] of [["´", "é"], ["kan", "漢"], ["u", "u\u0308"]]) {
    await devtools.send("Input.imeSetComposition", { text: draft, selectionStart: 1, selectionEnd: 1 });
    for (const key of ["ArrowDown", "Backspace", "Enter"]) await page.dispatchEvent("#typist", "keydown", { key, isComposing: true });
    await devtools.send("Input.insertText", { text: final });
  }
  await page.keyboard.type("'W;");
  await sourceIs(page, /;/);
  await settled(page);
  assert.deepEqual([await source(page), await output(page)], [":'é漢ü'W;\n", "é漢ü"]);
});

test("an insertion is typed key by key through an open quote, keeps spaces in text, and is taken back by Backspace", async (t) => {
  const page = await start(t, "local");
  await begin(page, "new.pen");
  await page.locator("#typist").pressSequentially("7N>'a b'W` W;");
  await sourceIs(page, /;/);
  const before = await source(page);
  await settled(page);
  await page.click("#zoom-fit");
  await clickGlyph(page, 2);
  await page.keyboard.press("Insert");
  await page.keyboard.type("'x y'W");
  await shows(page, "section.output pre", /^x y7a b $/);
  await press(page, ...Array(6).fill("Backspace"));
  await page.waitForFunction((text) => document.getElementById("source").value === text, before);
});

test("an insertion at the first glyph of a loop runs in each round, or is refused", async (t) => {
  const page = await start(t, "local");
  await begin(page, "countdown.pen");
  const before = await source(page);
  await clickGlyph(page, before.indexOf("B::") + 2);
  await page.keyboard.press("Insert");
  // This loop has one spare tile.
  await page.keyboard.type("xy");
  await shows(page, "#hint", "no room");
  assert.equal(await source(page), before.replace("B::", "B:x:"));

  penrose("route", write("roomy.pen", ":3  :N1-:  v;"), "--to", "1:5", "--write");
  await begin(page, "new.pen", readFileSync(scratch("roomy.pen"), "utf8"));
  await clickGlyph(page, (await source(page)).indexOf(":N"));
  await page.keyboard.type("7N");
  await shows(page, "section.output pre", /^737271$/);
});

test("a glyph is inserted on the tiles, and the cursor goes back to the start when the text is cleared", async (t) => {
  const page = await start(t, "local");
  await begin(page, "new.pen");
  const cursor = async () => Object.values(await page.locator("#overlay .cursor").boundingBox()).map(Math.round);
  const atOrigin = await cursor();
  await page.locator("#typist").pressSequentially("67>*N;");
  await shows(page, "section.output pre", "42");
  await clickGlyph(page, 2);
  await page.keyboard.press("Insert");
  await page.keyboard.type("1+");
  await shows(page, "section.output pre", "49");

  await page.fill("#source", "");
  await settled(page);
  await page.waitForSelector("#overlay .cursor");
  assert.deepEqual(await cursor(), atOrigin);
  await page.locator("#typist").pressSequentially("5N;");
  await sourceIs(page, /^:5N;\n$/);
});
