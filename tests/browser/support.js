// Runs the built command in a scratch folder, and opens what it writes in headless Chromium.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";

import { launch } from "./chromium.js";
import { binary, newState, project } from "./hosts.js";

export { project };

const folder = mkdtempSync(join(tmpdir(), "penrose-"));
const state = newState();
const browser = await launch();

after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

export const scratch = (name) => join(folder, name);

export const settled = (page) => page.waitForSelector("body[data-state=ready]");
export const shows = (page, selector, text) => page.locator(selector).filter({ hasText: text }).first().waitFor();

export function write(name, text) {
  mkdirSync(dirname(scratch(name)), { recursive: true });
  writeFileSync(scratch(name), text);
  return name;
}

/** Runs a command that finds the built `penrose` on its path. */
export function run(command, ...args) {
  const env = { ...process.env, XDG_STATE_HOME: state, XDG_CACHE_HOME: scratch("cache"), PATH: dirname(binary) + delimiter + process.env.PATH };
  return spawnSync(command, args, { cwd: folder, env, encoding: "utf8", maxBuffer: 1 << 30 });
}

export function penrose(...args) {
  const { status, stdout, stderr } = run(binary, ...args);
  assert.ok(status === 0 || status === 1 || status === 3, stderr);
  return stdout;
}

/** A page that fails its test on any script error, dialog or request, but for local files if it `hasFiles`. Asked whether to leave, it leaves. */
export async function open(test, name, { hasFiles = false, ...options } = {}) {
  const context = await browser.newContext({ permissions: ["clipboard-read", "clipboard-write"], ...options });
  const page = await context.newPage();
  const [url, problems] = [name.startsWith("http:") ? name.split("#")[0] : pathToFileURL(scratch(name)).href, []];
  const isAllowed = (address) => /^(data|blob):/.test(address) || address.startsWith(url) || (hasFiles && address.startsWith("file:"));
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("dialog", (dialog) => (dialog.type() === "beforeunload" ? dialog.accept() : problems.push(dialog.message()) && dialog.dismiss()));
  page.on("request", (request) => isAllowed(request.url()) || problems.push(request.url()));
  test.after(async () => {
    await context.close();
    assert.deepEqual(problems, []);
  });
  await page.goto(name.startsWith("http:") ? name : url);
  return page;
}

export function succeed(...command) {
  const { status, stdout, stderr, error } = run(...command);
  assert.equal(status, 0, stderr || error);
  return stdout;
}

/** The mean level of an element on the screen, from 0 for black to 255. */
export async function brightness(page, selector) {
  const shot = (await page.locator(selector).first().screenshot()).toString("base64");
  return page.evaluate(async (png) => {
    const image = await createImageBitmap(new Blob([Uint8Array.from(atob(png), (byte) => byte.charCodeAt(0))]));
    const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
    context.drawImage(image, 0, 0);
    const greens = context.getImageData(0, 0, image.width, image.height).data.filter((_, index) => index % 4 === 1);
    return greens.reduce((sum, level) => sum + level, 0) / greens.length;
  }, shot);
}
