// The page view in the player, in an animated SVG and in the editor.

import assert from "node:assert/strict";
import { describe, test } from "node:test";

import { begin, clickGlyph, exported, output, start, switchView } from "./desk.js";
import { hosts } from "./hosts.js";
import { open, penrose, settled, write } from "./support.js";

const SUM = `0 @30 |sum n|
@while $n @do
  $sum $n + ->sum
  $n 1- ->n
@end
$sum N`;

/** The button offers the view after the one that shows. */
const NEXT_VIEWS = { "Show logic": "path", "Show values": "logic", "Show page": "values", "Show path": "page" };
const shownView = async (page) => NEXT_VIEWS[await page.textContent("#view")];

/** The steps, counted from 1, at which this glyph runs. */
function stepsOf(glyph) {
  const steps = penrose("trace", write("sum.flow", SUM), "--layout", "page", "--json").trimEnd().split("\n").map((line) => JSON.parse(line));
  return steps.filter((step) => step.glyph === glyph).map(({ step }) => step);
}

/** The boxes of the lights and of the values that show, from the top. A light is one path, and a value is text. */
function changingParts(page, selector) {
  return page.$$eval(selector, (groups) => {
    const shown = groups.filter((group) => getComputedStyle(group).display !== "none" && getComputedStyle(group).visibility !== "hidden");
    const offsets = (group) => [...group.querySelectorAll("use")].map((character) => character.x.baseVal.value);
    const boxes = (own) => own.map((group) => ({ ...group.getBoundingClientRect().toJSON(), offsets: offsets(group) })).sort((a, b) => a.y - b.y);
    return {
      lights: boxes(shown.filter((group) => group.querySelectorAll("path").length === 1 && !group.querySelector("use"))),
      values: boxes(shown.filter((group) => group.querySelector("use"))),
    };
  });
}

/** A value may follow an arrow and a space. A space is not drawn, so it shows as a gap in the characters' offsets. */
function lengthOfLastWord({ offsets }) {
  const ADVANCE = 1233;
  return offsets.length - offsets.findLastIndex((offset, index) => offset - offsets[index - 1] !== ADVANCE);
}

/** `look` gives the changing parts at a step. */
async function assertLightFollowsTheRun(look) {
  const [adds, subtracts] = [stepsOf("+"), stepsOf("-")];
  const [first, second, late] = [await look(adds[0]), await look(subtracts[0]), await look(subtracts[20])];
  assert.deepEqual([first, second, late].map(({ lights }) => lights.length), [1, 1, 1]);
  assert.ok(first.lights[0].bottom < second.lights[0].top);
  assert.deepEqual(late.lights, second.lights);
  // Beside `sum += n` there is nothing, then 30, and then 420.
  const sum = ({ values }) => values.find(({ top, bottom }) => top < first.lights[0].bottom && bottom > first.lights[0].top);
  assert.equal(sum(first), undefined);
  assert.deepEqual([sum(second), sum(late)].map(lengthOfLastWord), [2, 3]);
}

test("the player lights the running statement and shows its last value, also in a run of thousands of steps", async (t) => {
  penrose("render", write("sum.flow", SUM), "--view", "page", "-o", "run.html");
  const page = await open(t, "run.html");
  await page.waitForSelector("body[data-state=loaded]");
  assert.ok(stepsOf("N")[0] > 2000);
  await assertLightFollowsTheRun(async (step) => {
    await page.locator("#scrub").fill(String(step));
    return changingParts(page, "g[data-view=page] g[data-until]");
  });
  for (const view of ["path", "logic", "page"]) {
    await page.click("#view");
    assert.equal(await page.locator("g[data-view][display=inline]").getAttribute("data-view"), view);
  }
});

test("an animated SVG does the same", async (t) => {
  await assertLightFollowsTheRun(async (step) => {
    penrose("render", "sum.flow", "--view", "page", "--width", "800", "--range", `${step - 10}..${step + 10}`, "--duration", "20", "-o", "run.svg");
    const page = await open(t, "run.svg");
    await page.evaluate(() => {
      document.documentElement.pauseAnimations();
      document.documentElement.setCurrentTime(10.5);
    });
    return changingParts(page, "g:has(> animate, > set)");
  });
});

test("a flow program opens as a page if it has names, until another view is chosen", async (t) => {
  const page = await start(t, "local");
  await begin(page, "new.flow", "1 2 + N");
  assert.equal(await shownView(page), "path");
  await begin(page, "new.flow", SUM);
  assert.equal(await shownView(page), "page");
  await assertLightFollowsTheRun(async (step) => {
    await page.locator("#scrub").fill(String(step));
    const { values } = await changingParts(page, "g[data-timed]");
    const lights = await page.$$eval("[data-view=page] [data-batch]:not([d=''])", (all) => all.map((own) => own.getBoundingClientRect().toJSON()));
    return { lights, values };
  });
  await switchView(page);
  await begin(page, "new.flow", "1 |a| $a N");
  assert.equal(await shownView(page), "path");
});

test("a link's step is one of the layout that it was copied from, which in earlier releases was compact", async (t) => {
  const page = await start(t, "playground");
  await begin(page, "new.flow", SUM);
  await page.locator("#scrub").fill("200");
  await page.click("#link");
  const copied = await page.evaluate(() => navigator.clipboard.readText());
  const released = `${copied.split("#")[0]}#${new URLSearchParams({ name: "a.flow", text: SUM, input: "", step: 200 })}`;
  for (const [link, view] of [[copied, "page"], [released, "path"]]) {
    const opened = await open(t, link);
    await settled(opened);
    assert.deepEqual([await shownView(opened), await opened.inputValue("#step")], [view, "200"]);
  }
});

for (const host of Object.keys(hosts)) {
  describe(host, () => {
    test("the editor steps through a page, and stops at its breakpoints", async (t) => {
      const page = await start(t, host);
      await begin(page, "new.flow", SUM.replace("30", "3"));
      assert.equal(await output(page), "6");
      await page.click("#first");
      const heights = [];
      for (let line = 1; line <= 4; line++) {
        await page.keyboard.press("F8");
        assert.match(await page.textContent("#whereabouts"), new RegExp(`on line ${line}`));
        heights.push((await page.locator("#current").boundingBox()).y);
      }
      assert.deepEqual(heights, heights.toSorted((a, b) => a - b));

      await clickGlyph(page, SUM.replace("30", "3").indexOf("+"));
      await page.click("#first");
      for (const sum of [0, 3, 5]) {
        await page.click("#next");
        assert.match(await page.textContent("#whereabouts"), /After \+ on line 3/);
        assert.match(await page.locator("section.variables pre").textContent(), new RegExp(`sum = ${sum}`));
      }
      assert.match(await exported(page, "SVG"), /sum \+= n {2}# 3, 5, 6/);
    });

    test("the page follows an edit, and gives way in a language that has none", async (t) => {
      const page = await start(t, host);
      await begin(page, "new.flow", SUM);
      await page.fill("#source", SUM.replace("30", "4"));
      await settled(page);
      assert.deepEqual([await shownView(page), await output(page), await page.textContent("#messages")], ["page", "10", ""]);
      await begin(page, "new.pen", ":7N;");
      assert.deepEqual([await shownView(page), await output(page)], ["path", "7"]);
      await page.click("#view");
      await settled(page);
      assert.equal(await shownView(page), "logic");
    });
  });
}
