// What the editor's tests do to its page, and read from it.

import { readFileSync } from "node:fs";

import { hosts } from "./hosts.js";
import { open, settled } from "./support.js";

export const output = (page) => page.locator("section.output pre").textContent();
export const source = (page) => page.inputValue("#source");
export const sourceIs = (page, pattern) => page.waitForFunction((wanted) => new RegExp(wanted).test(document.getElementById("source").value), pattern.source);
export const marked = (page, name) => page.evaluate((own) => [...CSS.highlights.get(own) ?? []].map((range) => range.startContainer.data.slice(range.startOffset, range.endOffset)), name);

export async function start(t, host, ...args) {
  const { address, stop } = await hosts[host](...args);
  t.after(stop);
  const page = await open(t, address);
  await settled(page);
  return page;
}

export async function begin(page, example, text) {
  await page.selectOption("#examples", example);
  if (text) await page.fill("#source", text);
  await settled(page);
}

export function select(page, start, end = start) {
  return page.evaluate((range) => {
    const area = document.getElementById("source");
    area.focus();
    area.setSelectionRange(...range);
    area.dispatchEvent(new Event("keyup"));
  }, [start, end]);
}

export async function chooseExport(page, label) {
  await page.click("#export");
  await page.getByRole("button", { name: label, exact: true }).click();
}

/** The text of the file that `action` downloads. */
export async function downloaded(page, action) {
  const [download] = await Promise.all([page.waitForEvent("download"), action()]);
  return readFileSync(await download.path(), "utf8");
}

export const exported = (page, label) => downloaded(page, () => chooseExport(page, label));

/** Keeps the page's requests of one kind from the local engine, until the function that this gives is called. */
export async function holdBack(page, kind) {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  await page.route("**/ask", async (route) => {
    if (route.request().postDataJSON().ask === kind) await released;
    // The page may have given the request up.
    await route.continue().catch(() => {});
  });
  return release;
}

/** Clicks the tile of the glyph at this offset of the source. */
export async function clickGlyph(page, offset) {
  await settled(page);
  await select(page, offset, offset + 1);
  // The browser's own `selectionchange` replaces the mark a moment later, so it is found and measured in one step.
  const measure = () => [...document.querySelectorAll("#overlay .marked")].at(-1)?.getBoundingClientRect().toJSON();
  const { x, y, width, height } = await (await page.waitForFunction(measure)).jsonValue();
  await page.mouse.click(x + width / 2, y + height / 2);
}

export async function paste(page, text) {
  await page.evaluate((own) => navigator.clipboard.writeText(own), text);
  await page.focus("#source");
  await page.keyboard.press("Control+v");
}

/** Selects the first place in the source that has this text. */
export async function selectText(page, text) {
  const start = (await source(page)).indexOf(text);
  await select(page, start, start + text.length);
}

/** Presses each key once the page has caught up with the one before. */
export async function pressSlowly(page, ...keys) {
  for (const key of keys) {
    await page.keyboard.press(key);
    await settled(page);
  }
}

export async function switchView(page) {
  await page.click("#view");
  await settled(page);
}

export const breakingLines = async (page) => (await page.locator("#numbers .is-breaking").allTextContents()).map(Number);
export const notes = (page) => page.$$eval("#remarks > div", (rows) => rows.map((row) => row.querySelector(".note")?.textContent ?? ""));
export const variables = (page) => page.locator("section.variables pre").textContent();
export const whereabouts = (page) => page.textContent("#whereabouts");
export const clickNumber = (page, line) => page.locator("#numbers div").nth(line - 1).click();

/** Presses a key so many times, and gives what `look` sees after each. */
export async function after(page, key, times, look = whereabouts) {
  const seen = [];
  while (seen.length < times) {
    await page.keyboard.press(key);
    seen.push(await look(page));
  }
  return seen;
}
