// Measures how long the page does not answer after a paste of 1 MB, after a key that follows it, and after undoing both.

import { launch } from "./chromium.js";
import { hosts } from "./hosts.js";

const TEXTS = {
  "35,000 lines": "1+ 1+ 1+ 1+ 1+ 1+ 1+ 1+ 1+ 1+\n".repeat(35000),
  "One line": "1+ ".repeat(350000),
};

const browser = await launch();
console.log("| 1 MB of flow | The paste | A key after it | Undoing the key | Undoing the paste |\n| --- | --: | --: | --: | --: |");
for (const [name, text] of Object.entries(TEXTS)) {
  const { address, stop } = await hosts.local();
  const context = await browser.newContext({ permissions: ["clipboard-read", "clipboard-write"] });
  const page = await context.newPage();
  await page.goto(address);
  await page.selectOption("#examples", "new.flow");
  await page.evaluate((own) => {
    window.tasks = [];
    new PerformanceObserver((list) => window.tasks.push(...list.getEntries().map(({ duration }) => duration))).observe({ type: "longtask" });
    return navigator.clipboard.writeText(own);
  }, text);
  const longest = [];
  for (const key of ["Control+v", "N", "Control+z", "Control+z"]) {
    await page.evaluate(() => (window.tasks = [0]));
    await page.press("#source", key, { timeout: 0 });
    await page.waitForSelector("body[data-state=ready]", { timeout: 0 });
    await page.waitForTimeout(500);
    longest.push(await page.evaluate(() => `${Math.max(...window.tasks).toFixed(0)} ms`));
  }
  console.log(`| ${name} | ${longest.join(" | ")} |`);
  await context.close();
  stop();
}
await browser.close();
