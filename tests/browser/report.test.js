import assert from "node:assert/strict";
import { test } from "node:test";

import { open, penrose, write } from "./support.js";

test("the report shows before, after, difference and a working slider", async (t) => {
  write("<i>.pen", ":1N");
  penrose("test", ".", "--update");
  write("<i>.pen", ":2N");
  penrose("test", ".");
  const page = await open(t, "penrose-report.html");
  assert.equal(await page.textContent("h2"), "<i>.pen");
  assert.deepEqual(await page.$$eval("img", (images) => images.map((image) => image.naturalWidth > 0)), Array(5).fill(true));
  await page.locator("input").fill("20");
  assert.match(await page.$eval(".slider img + img", (image) => getComputedStyle(image).clipPath), /20%/);
});
