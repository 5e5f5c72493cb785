// Measures the time from a key in FizzBuzz's source to the frame that shows its picture, on both hosts.

import { launch } from "./chromium.js";
import { hosts } from "./hosts.js";

const browser = await launch();
console.log("| Host | Key | Median | Slowest |\n| --- | --- | --: | --: |");
for (const [name, start] of Object.entries(hosts)) {
  const [{ address, stop }, page] = [await start(), await browser.newPage()];
  await page.goto(address);
  await page.waitForSelector("body[data-state=ready]");
  const text = await page.inputValue("#source");
  const digits = [...text.matchAll(/(?<!\/\/.*)\d/g)].map(({ index }) => index);
  for (const [kind, replaced, key] of [["Replaces a digit", 1, "7"], ["Adds a glyph", 0, "_"]]) {
    const times = [];
    for (const index of digits) {
      const end = index + text.slice(index).search(/\D/);
      await page.evaluate(([from, to]) => {
        const area = document.getElementById("source");
        area.focus();
        area.setSelectionRange(from, to);
        window.timed = new Promise((resolve) => area.addEventListener("keydown", ({ timeStamp }) => {
          const observer = new MutationObserver(() => {
            observer.disconnect();
            requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - timeStamp)));
          });
          observer.observe(document.getElementById("picture"), { attributes: true, childList: true, subtree: true });
        }, { once: true }));
      }, replaced ? [index, index + 1] : [end, end]);
      await page.waitForTimeout(300);
      await page.keyboard.press(key);
      times.push(await page.evaluate(() => window.timed));
      await page.keyboard.press("Control+z");
      await page.waitForFunction((text) => document.getElementById("source").value === text && document.body.dataset.state === "ready", text);
    }
    times.sort((a, b) => a - b);
    console.log(`| ${name} | ${kind} | ${times[times.length >> 1].toFixed(0)} ms | ${times.at(-1).toFixed(0)} ms |`);
  }
  await page.close();
  stop();
}
await browser.close();
