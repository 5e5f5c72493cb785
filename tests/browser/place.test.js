// Breakpoints and the place of a stopped run stay with their words, whatever is done to the text.

import assert from "node:assert/strict";
import { test } from "node:test";

import { after, begin, breakingLines, clickGlyph, clickNumber, marked, output, paste, pressSlowly, select, selectText, source, start, switchView, variables, whereabouts } from "./desk.js";
import { scratch, settled, shows, write } from "./support.js";

const SUM = `0 @12 |sum n|
@while $n @do
  $sum $n + ->sum
  $n 1- ->n
@end
$sum N`;

const startWith = (t, text) => start(t, "local", scratch(write("place.flow", text)));
const place = async (page) => [await whereabouts(page), await variables(page)];

test("a line that is pasted above a breakpoint does not take it, however alike the two are", async (t) => {
  const page = await startWith(t, SUM);
  await clickNumber(page, 3);
  for (const [line, wanted] of [["  $sum 1 + ->sum\n", 4], ["  $sum $n + ->sum\n", 5]]) {
    await select(page, (await source(page)).indexOf("  $sum $n"));
    await paste(page, line);
    assert.deepEqual(await breakingLines(page), [wanted]);
  }
  await pressSlowly(page, "Control+z", "Control+z");
  assert.deepEqual(await breakingLines(page), [3]);
  write("place.flow", SUM.replace("  $sum", "  $sum ~\n  $sum").replace("$sum N", "$n N"));
  await shows(page, "#numbers .is-breaking", "4");
});

test("a word's breakpoint outlives indenting and commenting, and undo brings back one that was deleted", async (t) => {
  const page = await startWith(t, SUM);
  await selectText(page, "+");
  await page.keyboard.press("F9");
  await select(page, 0, SUM.length);
  for (const key of ["Tab", "Shift+Tab", "Control+/", "Control+/"]) await page.keyboard.press(key);
  await settled(page);
  assert.deepEqual(await marked(page, "breakpoint"), ["+"]);
  await selectText(page, "  $sum $n + ->sum\n");
  await pressSlowly(page, "Delete");
  assert.deepEqual(await breakingLines(page), []);
  await page.reload();
  await settled(page);
  await pressSlowly(page, "Control+z");
  assert.deepEqual([await marked(page, "breakpoint"), await breakingLines(page)], [["+"], [3]]);
  await begin(page, "hello.pen");
  await pressSlowly(page, "Control+z");
  assert.deepEqual(await marked(page, "breakpoint"), ["+"]);
});

test("while the text has an error, the last run stops at the line where the breakpoint is now", async (t) => {
  const page = await startWith(t, SUM);
  await clickNumber(page, 3);
  await select(page, 0);
  await paste(page, "@whlie\n");
  await shows(page, "#messages .error", "Line 1");
  await page.keyboard.press("F2");
  assert.deepEqual([await whereabouts(page), await marked(page, "current")], ["After $sum on line 4", ["$sum"]]);
});

test("F9 clears a breakpoint that was set on a tile, from the picture and from the source", async (t) => {
  const page = await startWith(t, SUM);
  for (const moveOn of [() => {}, () => select(page, SUM.indexOf("+")), () => selectText(page, ">sum")]) {
    await clickGlyph(page, SUM.indexOf("->sum"));
    assert.deepEqual(await marked(page, "breakpoint"), ["->sum"]);
    await moveOn();
    await page.keyboard.press("F9");
    assert.deepEqual([await breakingLines(page), await page.locator("#breakpoints polygon").count()], [[], 0]);
  }
});

test("a stopped run keeps its word and its round through edits, a half-typed number and undo", async (t) => {
  const page = await startWith(t, SUM);
  await clickNumber(page, 4);
  await after(page, "F2", 3);
  await select(page, SUM.indexOf("  $sum"));
  await paste(page, "  1 2 3 ~ ~ ~\n");
  await settled(page);
  assert.deepEqual(await place(page), ["After $n on line 5", "sum = 33\nn = 10"]);

  await selectText(page, "12");
  await pressSlowly(page, "2");
  assert.deepEqual([await whereabouts(page), await page.isVisible("#astray")], ["After $n on line 5", true]);
  await pressSlowly(page, "Backspace", "0");
  assert.equal(await whereabouts(page), "At the end");
  await pressSlowly(page, "Backspace", "2", "0");
  assert.deepEqual([...(await place(page)), await page.isVisible("#astray")], ["After $n on line 5", "sum = 57\nn = 18", false]);

  await selectText(page, "  $n 1- ->n\n");
  await paste(page, "  @break\n");
  await settled(page);
  await pressSlowly(page, "Control+z");
  assert.deepEqual(await place(page), ["After $n on line 5", "sum = 57\nn = 18"]);
});

test("a stop in a macro stays in that use of it", async (t) => {
  const page = await startWith(t, "@def @show :N @end\n1 @show\n2 @show\n3 @show");
  await after(page, "F7", 6);
  await select(page, (await source(page)).indexOf("1 @show"));
  await paste(page, "7 @show\n");
  await settled(page);
  assert.deepEqual([await whereabouts(page), await output(page)], ["After N on line 1, in @show on line 4", "712"]);
});

test("a fresh layout and every view keep the place, on the last word too", async (t) => {
  const page = await startWith(t, "2 |n| @while $n @do $n 1- ->n @end $n N");
  for (const keys of [["Shift+F7"], ["Shift+F7", "Shift+F7", "Shift+F7", "Shift+F7"]]) {
    await pressSlowly(page, ...keys);
    const stop = await place(page);
    assert.match(stop[0], /^After/);
    for (let view = 0; view < 4; view++) {
      await switchView(page);
      assert.deepEqual(await place(page), stop);
      await page.click("#afresh");
      await settled(page);
      assert.deepEqual(await place(page), stop);
    }
  }
});

test("a run that is stopped on a tile between two words stays there", async (t) => {
  const page = await startWith(t, SUM);
  for (const step of ["40", "41", "42", "77"]) {
    await page.locator("#scrub").fill(step);
    await page.fill("#input", step);
    await settled(page);
    assert.equal(await page.inputValue("#step"), step);
  }
});

test("Ctrl+Z and Delete do not leave the removal of a large text to the browser, which takes minutes", async (t) => {
  const page = await startWith(t, "7N\n");
  await page.$eval("#source", (area) => area.addEventListener("input", ({ inputType }) => (area.dataset.taken = inputType)));
  for (const keys of [["Control+z"], ["Control+a", "Delete", "Control+z", "Control+z"]]) {
    await paste(page, "// a line of comment, no more\n".repeat(2100));
    for (const key of keys) await page.keyboard.press(key);
    assert.deepEqual([await source(page), await page.getAttribute("#source", "data-taken")], ["7N\n", null]);
  }
});
