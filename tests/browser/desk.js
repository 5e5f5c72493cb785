// What the editor's tests do to its page, and read from it.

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

/** Clicks the tile of the glyph at this offset of the source. */
export async function clickGlyph(page, offset) {
  await settled(page);
  await select(page, offset, offset + 1);
  const { x, y, width, height } = await page.locator("#overlay .marked").last().boundingBox();
  await page.mouse.click(x + width / 2, y + height / 2);
}
