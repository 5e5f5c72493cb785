// Neovim, headless, with the lines of the manual as its whole configuration.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";

import { configuration, editors, project, scratch } from "./support.js";

const script = readFileSync(project("tests/lsp/neovim.lua"), "utf8");
const installed = editors("nvim");
assert.ok(installed.length > 0, "Neovim is not installed");

for (const neovim of installed) {
  for (const [, name] of script.matchAll(/^function cases\.(\w+)/gm)) {
    test(`Neovim ${neovim.version}: ${name.replaceAll("_", " ")}`, (context) => {
      const { folder, path, env } = scratch(context);
      writeFileSync(path("init.lua"), configuration("lua"));
      writeFileSync(path("cases.lua"), script);
      const options = { cwd: folder, env: { ...env, CASE: name }, encoding: "utf8", timeout: 120_000 };
      const ran = spawnSync(neovim.path, ["--headless", "-n", "-i", "NONE", "-u", "init.lua", "-c", "luafile cases.lua"], options);
      assert.equal(ran.stdout, "passed", ran.stderr || String(ran.error));
    });
  }
}
