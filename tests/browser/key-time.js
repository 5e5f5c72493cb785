// Measures the time from a key in FizzBuzz's source to the frame that shows its picture, on both hosts
// and in the build that `PENROSE_EARLIER` names. They take turns, so that a busy spell slows all alike.

import { launch } from "./chromium.js";
import { hosts, newState, startEditorOf } from "./hosts.js";

const ROUNDS = 3;
const KEYS = [
  { kind: "Replaces a digit", key: "7", replaces: true },
  { kind: "Adds a glyph", key: "_", replaces: false },
];

/** Runs in the page. */
function timeNextKey(selection) {
  const area = document.getElementById("source");
  area.focus();
  area.setSelectionRange(...selection);
  window.timed = new Promise((resolve) => area.addEventListener("keydown", ({ timeStamp }) => {
    const observer = new MutationObserver(() => {
      observer.disconnect();
      requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - timeStamp)));
    });
    observer.observe(document.getElementById("picture"), { attributes: true, childList: true, subtree: true });
  }, { once: true }));
}

/** The key is undone afterwards. */
async function timeKey({ page, text }, { key, replaces }, digit) {
  const endOfNumber = digit + text.slice(digit).search(/\D/);
  await page.evaluate(timeNextKey, replaces ? [digit, digit + 1] : [endOfNumber, endOfNumber]);
  await page.waitForTimeout(300);
  await page.keyboard.press(key);
  const time = await page.evaluate(() => window.timed);
  await page.keyboard.press("Control+z");
  await page.waitForFunction((text) => document.getElementById("source").value === text && document.body.dataset.state === "ready", text);
  return time;
}

const starters = { ...hosts };
if (process.env.PENROSE_EARLIER) starters.earlier = () => startEditorOf(process.env.PENROSE_EARLIER, newState());

const editors = [];
for (const [name, start] of Object.entries(starters)) {
  const { address, stop } = await start();
  const browser = await launch();
  const page = await browser.newPage();
  await page.goto(address);
  await page.waitForSelector("body[data-state=ready]");
  const text = await page.inputValue("#source");
  const digits = [...text.matchAll(/(?<!\/\/.*)\d/g)].map(({ index }) => index);
  editors.push({ name, stop, browser, page, text, digits });
}

console.log("| Host | Key | Median | Slowest |\n| --- | --- | --: | --: |");
for (const key of KEYS) {
  const times = new Map(editors.map((editor) => [editor, []]));
  for (let turn = 0; turn < ROUNDS * editors[0].digits.length; turn++) {
    for (const editor of editors) times.get(editor).push(await timeKey(editor, key, editor.digits[turn % editor.digits.length]));
  }
  for (const [{ name }, own] of times) {
    own.sort((a, b) => a - b);
    console.log(`| ${name} | ${key.kind} | ${own[own.length >> 1].toFixed(0)} ms | ${own.at(-1).toFixed(0)} ms |`);
  }
}
for (const { browser, stop } of editors) {
  await browser.close();
  stop();
}
