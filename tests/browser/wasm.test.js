import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { basename } from "node:path";
import { test } from "node:test";

import { penrose, project } from "./support.js";

test("WebAssembly draws the gallery with the bytes of the native command", async () => {
  const glue = readFileSync(project("target/playground/engine.js"), "base64");
  const engine = await import(`data:text/javascript;base64,${glue}`);
  engine.initSync({ module: readFileSync(project("target/playground/engine_bg.wasm")) });
  const programs = readdirSync(project("examples"), { recursive: true }).filter((name) => /\.(pen|flow|l|riv|pat)$/.test(name));
  assert.ok(programs.length > 20);
  for (const path of programs.map((name) => project(`examples/${name}`))) {
    const drawn = new TextDecoder().decode(engine.draw(basename(path), readFileSync(path, "utf8")));
    assert.ok(drawn === penrose("render", path, "-o", "-"), path);
  }
});
