import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { basename } from "node:path";
import { test } from "node:test";

import { penrose, project } from "./support.js";

test("WebAssembly draws the gallery with the bytes of the native command", async () => {
  const glue = readFileSync(project("target/playground/engine.js"), "base64");
  const engine = await import(`data:text/javascript;base64,${glue}`);
  engine.initSync({ module: readFileSync(project("target/playground/engine_bg.wasm")) });
  const programs = readdirSync(project("examples"), { recursive: true }).filter((name) => /\.(pen|flow|l|riv|rill|pat)$/.test(name));
  assert.ok(programs.length > 20);
  for (const path of programs.map((name) => project(`examples/${name}`))) {
    const work = { name: basename(path), text: readFileSync(path, "utf8"), input: "" };
    const { base64 } = JSON.parse(engine.answer(JSON.stringify({ ask: "export", work, format: "svg", settings: [] })));
    const drawn = Buffer.from(base64, "base64").toString();
    assert.ok(drawn === penrose("render", path, "-o", "-"), path);
  }
});
