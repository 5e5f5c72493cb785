import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { PNG } from "pngjs";

import { begin, marked, output, paste, source, start } from "./desk.js";
import { hosts } from "./hosts.js";
import { settled, shows } from "./support.js";

const count = (page, selector) => page.locator(selector).count();

for (const host of Object.keys(hosts)) {
  describe(host, () => {
    test("a program of 8,000 glyphs runs, and what is in view is drawn", async (t) => {
      const page = await start(t, host);
      page.setDefaultTimeout(240000);
      await begin(page, "new.flow");
      await paste(page, `0\n${"1+ 1+ 1+ 1+\n".repeat(1000)}N`);
      await shows(page, "section.output pre", "4000");
      await settled(page);
      assert.deepEqual([await count(page, "#messages li"), await count(page, "#rasters image"), await count(page, "#picture use")], [0, 1, 0]);
      const { data } = PNG.sync.read(await page.locator("#viewer").screenshot());
      const colored = data.filter((red, at) => at % 4 === 0 && Math.abs(red - data[at + 2]) > 25);
      assert.ok(colored.length > data.length / 4 / 20);

      for (let times = 0; times < 7; times++) await page.click("#zoom-in");
      await page.waitForSelector("#picture use", { state: "attached" });
      const shapes = await count(page, "#picture use");
      assert.ok(shapes > 20 && shapes < 2000, String(shapes));
      await page.click("#first");
      for (let times = 0; times < 3; times++) await page.click("#line-on");
      assert.equal(await page.textContent("#remarks .present"), "[8]");
    });
  });
}

test("after a paste of 1 MB, only the lines in view are copied, and typing and undo go on", async (t) => {
  const page = await start(t, "local");
  page.setDefaultTimeout(240000);
  await begin(page, "new.flow", "7N\n");
  const text = "// a line of comment, no more\n".repeat(35000);
  await page.$eval("#source", (area) => area.addEventListener("input", ({ inputType }) => (area.dataset.taken = inputType)));
  await paste(page, text);
  assert.ok((await source(page)) === `7N\n${text}`);
  // The browser's own pasting is what takes seconds.
  assert.equal(await page.getAttribute("#source", "data-taken"), null);
  await page.keyboard.type("Z");
  await shows(page, "#messages .error", "Line 35002");
  assert.deepEqual(await marked(page, "error"), ["Z"]);
  assert.equal(await page.locator("#numbers div").last().textContent(), "35002");
  assert.ok((await count(page, "#numbers div")) < 200 && (await page.textContent("#ink")).length < 10000);
  await page.keyboard.press("Backspace");
  await page.keyboard.type("8\nN");
  await page.keyboard.press("Tab");
  await page.keyboard.press("Control+/");
  await page.keyboard.press("Control+/");
  assert.equal((await source(page)).slice(-10), "more\n8\nN  ");
  await shows(page, "section.output pre", "78");
  while ((await source(page)) !== "7N\n") await page.click("#undo");
  await settled(page);
  assert.equal(await output(page), "7");
});
