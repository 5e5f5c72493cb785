// Prints how long a player takes to open: `node tests/browser/open-time.js run.html`.

import { pathToFileURL } from "node:url";

import { launch } from "./chromium.js";

const browser = await launch();
for (let round = 0; round < 5; round++) {
  const page = await browser.newPage();
  await page.addInitScript(() => {
    window.times = {};
    const note = () => (window.times[document.body.dataset.state] = Math.round(performance.now()));
    new MutationObserver(note).observe(document, { subtree: true, attributeFilter: ["data-state"] });
  });
  await page.goto(pathToFileURL(process.argv[2]).href);
  await page.waitForSelector("body[data-state=loaded]");
  const { open, loaded } = await page.evaluate(() => window.times);
  console.log(`usable after ${open} ms, wholly unpacked after ${loaded} ms`);
  await page.close();
}
await browser.close();
