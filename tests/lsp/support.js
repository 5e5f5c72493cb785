// A scratch folder, and an environment in which `penrose` is this build and the browser is a stand-in.

import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const project = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

export const binary = process.env.PENROSE ?? project("target/release/penrose");

/** Whatever is opened is copied to `opened.html` in the folder. */
export function scratch(test) {
  const folder = mkdtempSync(join(tmpdir(), "penrose lsp é-"));
  test.after(() => rmSync(folder, { recursive: true, maxRetries: 3 }));
  const path = (name) => join(folder, name);
  mkdirSync(path("bin"));
  mkdirSync(path("tmp"));
  const opener = '#!/bin/sh\ncp "$1" "$HOME/part" && mv "$HOME/part" "$HOME/opened.html"\n';
  writeFileSync(path("bin/xdg-open"), opener, { mode: 0o755 });
  const PATH = [path("bin"), dirname(binary), process.env.PATH].join(delimiter);
  const env = { PATH, HOME: folder, TMPDIR: path("tmp"), LANG: "C.UTF-8" };
  return { folder, path, env, read: (name) => readFileSync(path(name), "utf8") };
}
