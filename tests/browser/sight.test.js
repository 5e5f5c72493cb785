// What matters stays in view, on a laptop and on a phone, in the editor and in the player.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { describe, test } from "node:test";

import { after, breakingLines, start, switchView, whereabouts } from "./desk.js";
import { open, penrose, project, scratch, settled, shows, write } from "./support.js";

const SCREENS = { laptop: { width: 1280, height: 720 }, phone: { width: 390, height: 750 } };

const [MAZE, MAZE_INPUT] = ["flow", "in"].map((extension) => project(`examples/maze.${extension}`));

const MANY_NAMES = `7 @60 @fill 1 2 3 4 5 6 7 8 9 0 1 2 3 |long a b c d e f g h i j k l m|
${"$m 1+ ->m\n".repeat(40)}${" ".repeat(120)}$m N`;

const box = (page, selector) => page.$eval(selector, (own) => own.getBoundingClientRect().toJSON());
const holds = (outer, inner) => inner.left >= outer.left - 1 && inner.right <= outer.right + 1 && inner.top >= outer.top - 1 && inner.bottom <= outer.bottom + 1;
const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;

/** How many lines the text of a panel takes on the screen. */
const linesOf = (page, selector) => page.$eval(selector, (panel) => {
  const range = new Range();
  range.selectNodeContents(panel);
  return Math.round(range.getBoundingClientRect().height / parseFloat(getComputedStyle(panel).lineHeight));
});

async function editorOn(t, screen, name, text) {
  const page = await start(t, "local", scratch(write(name, text)));
  await page.setViewportSize(screen);
  return page;
}

async function playerOn(t, viewport, ...args) {
  penrose("render", ...args, "-o", "sight.html");
  const page = await open(t, "sight.html", { viewport });
  await page.waitForSelector("body[data-state=loaded]");
  return page;
}

for (const [name, screen] of Object.entries(SCREENS)) {
  const whole = { left: 0, top: 0, right: screen.width, bottom: screen.height };

  describe(name, () => {
    test("a long array takes one row of the variables, which stay where they were scrolled to, and the current word is in view", async (t) => {
      const page = await editorOn(t, screen, "names.flow", MANY_NAMES);
      await after(page, "F8", 2);
      assert.equal(await linesOf(page, "section.variables pre"), 14);
      const scrolled = await page.$eval("section.variables pre", (panel) => ((panel.scrollTop = 60), panel.scrollTop));
      await after(page, "F8", 2);
      await page.fill("#input", "1");
      await settled(page);
      assert.deepEqual([scrolled, await page.$eval("section.variables pre", (panel) => panel.scrollTop)], [60, 60]);

      const last = Number(await page.getAttribute("#scrub", "max"));
      for (const step of [last - 1, last >> 1, 30]) {
        await page.locator("#scrub").fill(String(step));
        const word = await page.evaluate(() => {
          const [[marked], range] = [CSS.highlights.get("current"), new Range()];
          range.setStart(marked.startContainer, marked.startOffset);
          range.setEnd(marked.endContainer, marked.endOffset);
          return range.getBoundingClientRect().toJSON();
        });
        assert.ok(word.width > 0 && holds(await box(page, "#source"), word), `step ${step}`);
      }
    });

    test("with the maze, the source, the step buttons and the variables share the screen, and nothing is cut or covered", async (t) => {
      const page = await editorOn(t, screen, "maze.flow", readFileSync(MAZE, "utf8"));
      await page.fill("#input", readFileSync(MAZE_INPUT, "utf8"));
      await shows(page, "#status", "Halted");
      await page.focus("#source");
      await after(page, "F8", 8);
      await settled(page);
      for (const selector of ["#source", "#strides", "section.variables"]) assert.ok(holds(whole, await box(page, selector)), selector);
      assert.ok((await box(page, "#source")).height / 18 >= (name === "laptop" ? 14 : 8));
      assert.equal(await linesOf(page, "section.input pre"), 9);
      const button = await box(page, "#more-output");
      for (const other of await page.$$eval("#panels :is(h2, pre)", (all) => all.map((own) => own.getBoundingClientRect().toJSON()))) assert.ok(button.width > 0 && !overlap(button, other));
      const needed = await page.$eval("#examples", (menu) => {
        const alone = document.body.appendChild(Object.assign(menu.cloneNode(), { id: "" }));
        alone.append(new Option("Examples"));
        Object.assign(alone.style, { position: "absolute", font: getComputedStyle(menu).font, padding: getComputedStyle(menu).padding });
        return alone.offsetWidth;
      });
      assert.ok((await box(page, "#examples")).width >= needed);
    });

    test("the player shows the step buttons with the variables, keeps those scrolled, and does not wrap the maze", async (t) => {
      const page = await playerOn(t, screen, MAZE, "--view", "page", "--input-file", MAZE_INPUT, "--range", "..30000");
      await page.locator("#scrub").fill("25000");
      for (const selector of ["#buttons", "section.list"]) assert.ok(holds(whole, await box(page, selector)), selector);
      assert.ok(holds(await box(page, "#stage"), await box(page, "#pointer")));
      assert.ok(holds(await box(page, "section.source pre"), await box(page, "section.source mark")));
      assert.equal(await linesOf(page, "section.input pre"), 9);
      await page.$eval("section.list pre", (panel) => (panel.scrollTop = 20));
      await page.locator("#scrub").fill("27000");
      assert.equal(await page.$eval("section.list pre", (panel) => panel.scrollTop), 20);
    });
  });
}

const CHOICE = "3 |n|\n@while $n @do\n  $n 2 ) @if\n    $n 7 * N\n  @end\n  $n 1- ->n\n@end";

/** The middle of each label on the screen, by its words. */
function labelsOf(page, labels) {
  return page.$eval("#stage", (stage, all) => Object.fromEntries(all.map(([[left, top, , , right, bottom], , words]) => {
    const { x, y } = new DOMPoint((left + right) / 2, (top + bottom) / 2).matrixTransform(stage.getScreenCTM());
    return [words, [x, y]];
  })), labels);
}

test("a click on a statement's label stops at that statement, and the pointer covers no label", async (t) => {
  const page = await editorOn(t, SCREENS.laptop, "choice.flow", CHOICE);
  for (const switches of [4, 3]) {
    for (let more = 1; more < switches; more++) await switchView(page);
    const [response] = await Promise.all([page.waitForResponse((own) => own.request().postData()?.includes('"ask":"view"')), switchView(page)]);
    const { labels, last } = JSON.parse((await response.text()).split("\n")[1]);
    const middles = await labelsOf(page, labels);
    for (const [words, line, stops] of [["n * 7", 4, 1], ["n -= 1", 6, 3]]) {
      const [, middle] = Object.entries(middles).find(([own]) => own.includes(words));
      await page.mouse.click(...middle);
      assert.deepEqual(await breakingLines(page), [line]);
      await page.click("#first");
      const lines = (await after(page, "F2", stops + 1)).map((own) => own.replace(/.* on line /, ""));
      assert.deepEqual(lines, [...Array(stops).fill(String(line)), "At the end"], await whereabouts(page));
      await page.mouse.click(...middle);
    }

    // The browser's own hit test says where the ring is painted.
    await page.addStyleTag({ content: "#pointer { pointer-events: stroke !important; }" });
    const hits = await page.$eval("#stage", (stage, [all, steps]) => {
      const [scrub, pointer] = ["scrub", "pointer"].map((id) => document.getElementById(id));
      const counts = { onLabel: 0, elsewhere: 0 };
      for (let step = 1; step < Math.min(steps, 150); step++) {
        scrub.value = step;
        scrub.dispatchEvent(new Event("input"));
        const [cx, cy, r] = [pointer.cx, pointer.cy, pointer.r].map(({ baseVal }) => baseVal.value);
        for (let angle = 0; angle < 6.2; angle += 0.8) {
          const point = new DOMPoint(cx + r * Math.cos(angle), cy + r * Math.sin(angle));
          const { x, y } = point.matrixTransform(stage.getScreenCTM());
          const isOnLabel = all.some(([[left, top, , , right, bottom]]) => point.x > left + 2 && point.x < right - 2 && point.y > top + 2 && point.y < bottom - 2);
          if (document.elementFromPoint(x, y) === pointer) counts[isOnLabel ? "onLabel" : "elsewhere"]++;
        }
      }
      return counts;
    }, [labels, last]);
    assert.ok(hits.onLabel === 0 && hits.elsewhere > 100, JSON.stringify(hits));
  }
});
