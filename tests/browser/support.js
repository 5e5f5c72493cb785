// Runs the built command in a scratch folder, and opens what it writes in headless Chromium.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";

import { launch } from "./chromium.js";

export const project = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

const binary = process.env.PENROSE ?? project("target/release/penrose");
const folder = mkdtempSync(join(tmpdir(), "penrose-"));
const browser = await launch();

after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

export const scratch = (name) => join(folder, name);

export function write(name, text) {
  writeFileSync(scratch(name), text);
  return name;
}

export function penrose(...args) {
  const { status, stdout, stderr } = spawnSync(binary, args, { cwd: folder, encoding: "utf8", maxBuffer: 1 << 30 });
  assert.ok(status === 0 || status === 1 || status === 3, stderr);
  return stdout;
}

/** A page that fails its test on any script error, dialog or request for another file. */
export async function open(test, name, options = {}) {
  const context = await browser.newContext({ permissions: ["clipboard-read", "clipboard-write"], ...options });
  const page = await context.newPage();
  const [url, problems] = [pathToFileURL(scratch(name)).href, []];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("dialog", (dialog) => problems.push(dialog.message()) && dialog.dismiss());
  page.on("request", (request) => request.url() === url || request.url().startsWith("data:") || problems.push(request.url()));
  test.after(async () => {
    await context.close();
    assert.deepEqual(problems, []);
  });
  await page.goto(url);
  return page;
}
