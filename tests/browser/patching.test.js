// What the editor leaves out to be quick must not show.

import assert from "node:assert/strict";
import { describe, test } from "node:test";

import { begin, output, select, source, start } from "./desk.js";
import { hosts } from "./hosts.js";
import { open, penrose, project, settled, shows } from "./support.js";

/** The picture as markup, with each group's attributes in order, and `display` only where it hides. */
function markupOf(page) {
  return page.$eval("#picture", (picture) => {
    const describe = (element) => {
      const attributes = [...element.attributes].map(({ name, value }) => `${name}=${value}`).filter((own) => own !== "display=inline");
      return [element.tagName, attributes.sort(), [...element.children].map(describe)];
    };
    return JSON.stringify(describe(picture));
  });
}

/** For each paint, how many outlines are showing at this step. */
async function shapesAt(page, step) {
  await page.locator("#scrub").fill(String(step));
  return page.$$eval("#picture [data-view=path] path", (paths) => {
    const counts = {};
    for (const path of paths.filter((own) => !own.closest("[display=none]"))) {
      const { fill, stroke, strokeWidth, strokeDasharray } = getComputedStyle(path);
      const paint = [fill, stroke, strokeWidth, strokeDasharray].join(" ");
      const outlines = path.getAttribute("d").split("M").length - 1;
      if (outlines) counts[paint] = (counts[paint] ?? 0) + outlines;
    }
    return counts;
  });
}

/** The inspector's words at each point of a grid over the picture. */
function pointEverywhere(page) {
  return page.$eval("#stage", (stage) => {
    const { x, y, width, height } = stage.getBoundingClientRect();
    return Array.from({ length: 900 }, (_, index) => {
      const [clientX, clientY] = [x + (width * (index % 30)) / 30, y + (height * Math.floor(index / 30)) / 30];
      stage.dispatchEvent(new PointerEvent("pointermove", { clientX, clientY }));
      return document.querySelector("#inspector span").textContent;
    });
  });
}

for (const host of Object.keys(hosts)) {
  describe(host, () => {
    test("an edit changes only the shapes that differ, and leaves the picture that a reload gives", async (t) => {
      const page = await start(t, host);
      await page.$$eval("#picture *", (all) => all.forEach((element) => (element.isOld = true)));
      const digit = (await source(page)).indexOf("@21") + 2;
      await select(page, digit, digit + 1);
      await page.keyboard.press("5");
      await shows(page, "section.output pre", "23");
      await settled(page);
      const ages = await page.$$eval("#picture *", (all) => all.map(({ isOld }) => Boolean(isOld)));
      assert.ok(ages.filter(Boolean).length > ages.length / 2, `${ages.filter(Boolean).length} of ${ages.length}`);

      // A `.pen` has no layout that depends on earlier texts.
      await begin(page, "countdown.pen");
      await page.fill("#source", (await source(page)).replace(/^([^#\n]*:[^#\n]*?)\d/m, "$17"));
      await settled(page);
      await page.fill("#step", "9");
      await page.keyboard.press("Enter");
      const patched = await markupOf(page);
      await page.reload();
      await settled(page);
      await page.fill("#step", "9");
      await page.keyboard.press("Enter");
      assert.ok(patched === (await markupOf(page)));
    });
  });
}

test("at each step the batched picture has the shapes of the player's, in far fewer elements", async (t) => {
  penrose("render", project("examples/fizzbuzz.flow"), "-o", "run.html");
  const [editor, player] = [await start(t, "local"), await open(t, "run.html")];
  await player.waitForSelector("body[data-state=loaded]");
  const last = Number(await editor.inputValue("#step"));
  for (const step of [last, 0, 1, 2, 3, 2, 60, 59, 61, 700, last - 1, last, 30]) {
    assert.deepEqual(await shapesAt(editor, step), await shapesAt(player, step), `step ${step}`);
  }
  const [few, many] = await Promise.all([editor, player].map((page) => page.locator("#picture [data-view] path").count()));
  assert.ok(few > 10 && 3 * few < many, `${few} and ${many}`);
});

test("after an edit, every tile says what it says after a reload", async (t) => {
  const page = await start(t, "local");
  await begin(page, "countdown.pen", ":12+34+N;");
  await page.$eval("#tiling > svg", (svg) => (svg.dataset.isOld = "yes"));
  await page.fill("#source", ":72+3;␠N;");
  await settled(page);
  assert.equal(await page.getAttribute("#tiling > svg", "data-is-old"), "yes");
  const patched = await pointEverywhere(page);
  assert.ok(patched.filter((words) => words.endsWith(" blank")).length > 100 && patched.some((words) => words.includes(" 7 ")));
  await page.reload();
  await settled(page);
  assert.deepEqual(patched, await pointEverywhere(page));
});

test("a run that a key makes endless is first shown briefly, and a longer one that ends is shown whole", async (t) => {
  const page = await start(t, "local");
  await begin(page, "new.flow", "9 @while : @do 1- @end N");
  await page.$eval("#status", (status) => {
    window.statuses = [];
    new MutationObserver(() => window.statuses.push(status.textContent)).observe(status, { childList: true });
  });
  await page.fill("#source", "9 @while : @do 1+ @end N");
  await shows(page, "#status", "2,000,000");
  await page.fill("#source", "@600 @while : @do 1- @end 7N");
  await shows(page, "#status", "Halted");
  const steps = (await page.evaluate(() => window.statuses)).map((words) => Number(words.replace(/\D/g, "")));
  assert.deepEqual([steps.slice(0, -1), await output(page)], [[2000, 2000000], "7"]);
  assert.ok(steps[2] > 2000);
});

test("the panel of variables goes with the last name", async (t) => {
  const page = await start(t, "local");
  await begin(page, "new.flow", "3 4 |a b| $a N");
  assert.equal(await page.locator("section.variables").count(), 1);
  await page.fill("#source", "5 N");
  await settled(page);
  assert.deepEqual([await page.locator("section.variables").count(), await output(page)], [0, "5"]);
});
