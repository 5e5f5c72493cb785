// The editor shows no number, picture or note that is not true of the present text.

import assert from "node:assert/strict";
import { test } from "node:test";

import { shortened } from "../../src/editor/web/shortening.js";
import { begin, chooseExport, notes, output, start, variables } from "./desk.js";
import { hosts } from "./hosts.js";
import { open, penrose, scratch, settled, shows, write } from "./support.js";

test("a value beside a line is shown whole or not at all, however long the line", async (t) => {
  const page = await start(t, "local");
  await begin(page, "new.flow", Array.from({ length: 16 }, (_, line) => `~${" ".repeat(46 + line)}@123456`).join("\n"));
  const shown = await page.$$eval("#remarks .note", (all) => all.map((note) => {
    const [room, value] = [note, note.lastChild].map((own) => own.getBoundingClientRect());
    return value.top >= room.bottom - 1 ? "hidden" : value.left >= room.left && value.right <= room.right ? note.lastChild.textContent : "cut";
  }));
  assert.deepEqual(new Set(shown), new Set(["123456]", "hidden"]));
  await page.fill("#source", `@123456\n${" ".repeat(200)}~`);
  await settled(page);
  await page.$eval("#source", (area) => area.scrollTo(100, 0));
  await page.waitForFunction(() => {
    const [note, area] = [".note", "#source"].map((selector) => document.querySelector(selector).getBoundingClientRect().left);
    return document.getElementById("ink").getBoundingClientRect().left < area - 90 && note >= area;
  });
});

test("a shortened number keeps its whole part and its exponent, and an array whole items", async (t) => {
  const page = await start(t, "local");
  await begin(page, "new.flow", "2 @100 ! |big|\n~ 9 @18 !\n~ @123456 9 @fill");
  assert.deepEqual(await notes(page), ["[big=1.267650…e30]", "[150094635296999140]", "[[123456 …]]"]);
  const shortenings = {
    "-1.2345678901234567e-20": "-1.2345…e-20",
    "123456789012.34567": "123456789012.34…",
    "0.000001234567890123": "0.000001234…",
    "'abcdefghijklmnop'": "'abcdefghi…'",
    "[[1 2] [3456789 4]]": "[[1 2] […]]",
    "[1 'ab cd ef gh']": "[1 …]",
  };
  for (const [value, short] of Object.entries(shortenings)) assert.equal(shortened(value, 12), short);
});

test("a caption breaks its lines between numbers", async (t) => {
  const name = write("cubes.flow", "0 @30 @for |i| $i 3 ! N ` I @end");
  for (const width of ["600", "610", "620"]) {
    penrose("render", name, "--width", width, "--editable", "-o", "cubes.svg");
    const lines = await (await open(t, "cubes.svg")).locator("text").allTextContents();
    const numbers = lines.slice(lines.findLastIndex((line) => line.trim() === "output") + 1).flatMap((line) => line.match(/\d+/g));
    assert.deepEqual(numbers, Array.from({ length: 30 }, (_, number) => String(number ** 3)), width);
  }
});

test("without a server the picture and the output say that they are old, until it answers again", async (t) => {
  const { address, stop } = await hosts.local(scratch(write("old.flow", "1 |a|\n$a N")));
  t.after(stop);
  const page = await open(t, address);
  await settled(page);
  const looks = () => page.evaluate(() => [
    getComputedStyle(document.getElementById("status"), "::before").content,
    ...["#picture", "section.output pre"].map((selector) => getComputedStyle(document.querySelector(selector)).opacity),
  ]);
  const OLD = ['"Out of date: "', "0.55", "0.55"];

  await page.route("**/{ask,file}", (route) => route.abort());
  await page.fill("#source", "2 |a|\n$a N");
  await shows(page, "#messages .error", "does not answer");
  await shows(page, "#hint.error", "does not answer");
  assert.deepEqual([await looks(), await notes(page)], [OLD, ["", ""]]);
  await page.unrouteAll();
  await shows(page, "section.output pre", "2");
  await page.waitForSelector("#hint:not(.error)");
  await settled(page);
  assert.deepEqual([await looks(), await page.textContent("#messages")], [['""', "1", "1"], ""]);

  await stop();
  await page.fill("#input", "3");
  await shows(page, "#messages .error", "does not answer");
  assert.deepEqual(await looks(), OLD);
});

test("an error's note goes with its cause", async (t) => {
  const page = await start(t, "local");
  await begin(page, "new.flow", "@whlie");
  await chooseExport(page, "SVG");
  await shows(page, "#hint.error", "Not exported");
  await page.click("#undo");
  await settled(page);
  assert.equal(await page.locator("#hint.error, #messages li").count(), 0);
});

test("a new file that has no run yet shows nothing of the last program", async (t) => {
  const page = await start(t, "local", scratch(write("last.flow", "7 |a| $a N")));
  for (const name of ["new.l", "new.riv", "new.pat", "new.rill"]) {
    await begin(page, name);
    assert.equal(await page.locator("section.output, section.variables, [data-view]").count(), 0, name);
    await page.click("#undo");
    await settled(page);
    assert.deepEqual([await output(page), await variables(page)], ["7", "a = 7"]);
  }
  await begin(page, "new.l");
  assert.deepEqual([await page.locator("#picture > svg > *, #tiling *").count(), await page.textContent("#status")], [0, ""]);
});
