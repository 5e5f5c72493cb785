import assert from "node:assert/strict";
import { test } from "node:test";

import { open, penrose, write } from "./support.js";

test("the report shows the verdict, both programs, before, after, difference and a working slider", async (t) => {
  write("<i>.pen", ":1N");
  penrose("test", ".", "--update");
  write("<i>.pen", ":2N");
  penrose("test", ".");
  const page = await open(t, "penrose-report.html");
  assert.equal(await page.textContent("h2"), "<i>.pen");
  assert.deepEqual(await page.$$eval("img", (images) => images.map((image) => image.naturalWidth > 0)), Array(6).fill(true));
  assert.match(await page.textContent("tr:has(a[href='#case-0'])"), /behavior: the output differs/);
  await page.locator("input").fill("20");
  assert.match(await page.$eval(".layer + .layer", (layer) => getComputedStyle(layer).clipPath), /20%/);
});

/** What is on the screen at points of an element, which are given as shares of its size. */
async function coloursAt(page, selector, points) {
  const png = (await page.locator(selector).screenshot()).toString("base64");
  return page.evaluate(async ([png, points]) => {
    const image = await createImageBitmap(new Blob([Uint8Array.from(atob(png), (byte) => byte.charCodeAt(0))]));
    const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
    context.drawImage(image, 0, 0);
    const names = { "255,0,0": "red", "0,0,255": "blue", "255,255,255": "none" };
    return points.map(([x, y]) => names[context.getImageData(x * image.width, y * image.height, 1, 1).data.slice(0, 3).join()]);
  }, [png, points]);
}

test("the slider shows pictures of two sizes at one scale, each on its own side of the line", async (t) => {
  const sheet = (width, height, colour) =>
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}"><rect width="100%" height="100%" fill="${colour}"/></svg>`;
  write("wide/a.svg", sheet(800, 200, "red"));
  write("tall/a.svg", sheet(400, 400, "blue"));
  const points = [[0.2, 0.25], [0.2, 0.75], [0.3, 0.25], [0.3, 0.75], [0.75, 0.25]];
  for (const [folders, colours] of [
    [["wide", "tall"], ["red", "none", "blue", "blue", "none"]],
    [["tall", "wide"], ["blue", "blue", "red", "none", "red"]],
  ]) {
    penrose("diff", ...folders, "--report", "sizes.html");
    for (const width of [1200, 400]) {
      const page = await open(t, "sizes.html", { viewport: { width, height: 900 } });
      await page.locator("input").fill("25");
      assert.deepEqual(await coloursAt(page, ".slider > div", points), colours, `${folders} at ${width}`);
    }
  }
});
