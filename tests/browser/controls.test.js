// The editor's smaller controls: block words, the menu of examples, routes, sides, patterns and text.

import assert from "node:assert/strict";
import { test } from "node:test";

import { begin, clickGlyph, exported, source, start } from "./desk.js";
import { newState, startEditor } from "./hosts.js";
import { open, penrose, project, scratch, settled, shows, write } from "./support.js";

test("@end, @else and @elif go under the start of their block", async (t) => {
  const page = await start(t, "local");
  await begin(page, "new.flow");
  await page.locator("#source").pressSequentially("@loop\n  1 @if // @if\n  '@end'\n@else\n  @break\n@end\n");
  await page.getByRole("button", { name: "@end", exact: true }).click();
  assert.equal(await source(page), "@loop\n  1 @if // @if\n    '@end'\n  @else\n    @break\n  @end\n@end ");
});

test("no key on the closed menu of examples replaces the source, and the open menu still chooses", async (t) => {
  const page = await start(t, "local", scratch(write("kept.flow", "7N")));
  for (const key of ["ArrowDown", "ArrowRight", "End", "PageDown", "c"]) {
    await page.press("#examples", key);
    await page.keyboard.press("Escape");
    assert.equal(await source(page), "7N", key);
  }
  await page.focus("#examples");
  for (const key of ["ArrowDown", "ArrowDown", "Enter"]) await page.keyboard.press(key);
  await page.waitForSelector("#way-back");
});

test("a route that was begun ends with its program", async (t) => {
  const page = await start(t, "local", scratch(write("begun.pen", ":12+N;")));
  await clickGlyph(page, 2);
  await page.click("#route");
  await shows(page, "#route", "Route to here");
  await begin(page, "countdown.pen");
  assert.equal(await page.textContent("#route"), "Route from here");
});

test("a draft keeps its sides, and a wrong number of them is named", async (t) => {
  const [state, file] = [newState(), scratch(write("sides.pat", ""))];
  const edit = async () => {
    const { address, stop } = await startEditor(state, file);
    t.after(stop);
    const opened = await open(t, address);
    await settled(opened);
    return opened;
  };
  const first = await edit();
  await first.fill("#source", "a $th h:_.");
  await Promise.all([first.waitForResponse((own) => own.url().endsWith("drafts") && own.request().postDataJSON().sides === "5"), first.fill("#sides", "5")]);
  const page = await edit();
  await page.locator("#offers .restore").first().click();
  await shows(page, "#status", "5 sides");
  await page.fill("#sides", "2");
  await shows(page, "#hint.error", "Sides takes a whole number from 3 to 1000. The picture has 5 sides.");
  await page.fill("#sides", "4");
  await page.waitForSelector("#hint:not(.error)");
});

test("a Lua file's patterns are offered, and the one that shows is exported", async (t) => {
  const name = write("two.lua", "local a = compile [[ a $th h:_. ]]\nlocal b = compile [[ a $th h:._ 1 sleep a $th h:_. ]]");
  const page = await start(t, "local", scratch(name));
  assert.deepEqual([await page.locator("#pattern option").allTextContents(), await page.textContent("#pattern-count")], [["1, on line 1", "2, on line 2"], "of 2"]);
  assert.match(await exported(page, "GIF"), /^GIF89a/);
  const first = await page.textContent("#status");
  await page.selectOption("#pattern", "2");
  await settled(page);
  assert.notEqual(await page.textContent("#status"), first);
  assert.ok((await exported(page, "SVG")) === penrose("render", name, "--pattern", "2", "-o", "-"));
  await page.fill("#source", (await source(page)).split("\n")[0]);
  await settled(page);
  assert.deepEqual([await page.textContent("#status"), await page.isVisible("#patterns")], [first, false]);
});

test("Rivulet's text is exported", async (t) => {
  const page = await start(t, "local");
  await begin(page, "greeting.riv");
  assert.equal(await exported(page, "List 1, as text"), penrose("run", "--text", project("examples/rivulet/greeting.riv")));
});
