// A scratch folder, and an environment in which `penrose` is this build and the browser is a stand-in.

import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const project = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

export const binary = process.env.PENROSE ?? project("target/release/penrose");

/** Each installed version of an editor: the one on the `PATH`, and those that `.ci/run` puts in `target/editors`. */
export function editors(command) {
  const folder = project("target/editors");
  const others = existsSync(folder) ? readdirSync(folder).map((name) => join(folder, name, "bin", command)) : [];
  return [command, ...others].flatMap((path) => {
    const { error, status, stdout, stderr } = spawnSync(path, ["--version"], { encoding: "utf8" });
    if (error?.code === "ENOENT") return [];
    if (status !== 0) throw new Error(`${path} does not start: ${error ?? stderr}`);
    return [{ path, version: stdout.match(/\d+\.\d+/)[0] }];
  });
}

/** The block of the manual that configures an editor. */
export function configuration(language) {
  return readFileSync(project("docs/lsp.md"), "utf8").split(`\`\`\`${language}\n`)[1].split("```")[0];
}

/** Whatever is opened, by its path or its address, is copied to `opened.html` in the folder. */
export function scratch(test) {
  const folder = mkdtempSync(join(tmpdir(), "penrose lsp é-"));
  test.after(() => rmSync(folder, { recursive: true, maxRetries: 3 }));
  const path = (name) => join(folder, name);
  mkdirSync(path("bin"));
  mkdirSync(path("tmp"));
  const opener = `#!/usr/bin/env node
    const fs = require("fs"), [, , page] = process.argv;
    process.chdir(process.env.HOME);
    fs.copyFileSync(page.startsWith("file:") ? new URL(page) : page, "part");
    fs.renameSync("part", "opened.html");`;
  writeFileSync(path("bin/xdg-open"), opener, { mode: 0o755 });
  const PATH = [path("bin"), dirname(binary), process.env.PATH].join(delimiter);
  const env = { PATH, HOME: folder, TMPDIR: path("tmp"), LANG: "C.UTF-8" };
  return { folder, path, env, read: (name) => readFileSync(path(name), "utf8") };
}
