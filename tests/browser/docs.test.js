// Runs every command and configuration that the docs show. docs/CONTRIBUTING.md gives the rules.

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { dirname } from "node:path";
import { test } from "node:test";

import { SAMPLES, Workspace } from "./docs-workspace.js";
import { binary, project } from "./hosts.js";

const PAGES = ["README.md", "examples/README.md", ...readdirSync(project("docs")).filter((name) => name.endsWith(".md")).map((name) => `docs/${name}`)];
const MOST_NOT_RUN = 8;
const CI = readFileSync(project(".ci/run"), "utf8");

/** A fenced block with the comment above it, or else a command in backquotes. */
const SHOWN = /^(?:[ \t]*<!-- (?<mark>[^\n]*) -->\n)?(?<indent> *)(?<fence>`{3,}|~{3,})(?<info>[^\n]*)\n(?<code>.*?)^\k<indent>\k<fence>$|`(?<inline>(?:penrose|git) [^`]+)`/gms;

function shownIn(text) {
  return Array.from(text.matchAll(SHOWN), ({ groups, index }) => ({
    ...groups,
    code: groups.code?.replace(new RegExp(`^${groups.indent}`, "gm"), ""),
    line: text.slice(0, index).split("\n").length,
  }));
}

const isNotRun = ({ mark }) => /^not run: \S/.test(mark ?? "");

async function runLine(workspace, line) {
  const command = line.replace(/^cargo run (--locked |--release )*-- /, "penrose ");
  workspace.supply(command);
  const { status, output } = await workspace.run(command);
  assert.equal(status, Number(line.match(/# exits (\d+)$/)?.[1] ?? 0), `${line}\n${output}`);
  return output;
}

async function runCommands(workspace, code) {
  for (const line of code.replaceAll("\\\n", "").split("\n").filter(Boolean)) {
    if (!(line.startsWith("cargo ") && CI.includes(line))) await runLine(workspace, line);
  }
}

async function runSession(workspace, code) {
  assert.match(code, /^\$ /);
  for (const exchange of code.split(/^\$ /m).slice(1)) {
    const [command, ...shown] = exchange.split("\n");
    const parts = shown.join("\n").trimEnd().split("…").map((part) => part.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&"));
    assert.match((await runLine(workspace, command)).trimEnd(), new RegExp(`^${parts.join(".*")}$`, "s"));
  }
}

async function runInline(workspace, span) {
  const command = span.replace(/\s+/g, " ");
  const isName = /^(penrose( git)?|git) [a-z]+$/.test(command);
  if (isName && command.startsWith("git ")) return;
  const placeholder = / (COMMAND|FILE|NAME|OUT|PATH|SHELL|DIR|N)\b\S*/g;
  if (!isName && !command.match(placeholder)) {
    workspace.supply(command);
    const { status, output } = await workspace.run(command);
    if (!output.includes("required arguments were not provided")) return assert.equal(status, 0, output);
  }
  const words = command.split(" ");
  const flags = words.filter((word) => word.startsWith("-"));
  const name = words.slice(0, words[1] === "git" ? 3 : 2).join(" ").replace(" COMMAND", "");
  const help = await workspace.succeed(`${name} --help`);
  for (const flag of flags) assert.match(help, new RegExp(` ${flag}[ ,\n]`));
}

async function checkProgram(workspace, code, language) {
  workspace.write(`shown.${language}`, code);
  await workspace.succeed(`penrose check shown.${language}`);
}

async function buildBook(workspace, code) {
  assert.match(code, /^\[preprocessor\./, "no tool is known to read this");
  workspace.write("book/book.toml", code);
  workspace.write("book/src/SUMMARY.md", "- [Sums](sums.md)\n");
  workspace.write("book/src/sums.md", "```pen\n:23+N;\n```\n");
  await workspace.succeed("mdbook build book");
  assert.match(workspace.read("book/book/sums.html"), /class="penrose-figure"/);
}

async function drawPage(workspace, code) {
  workspace.write("shown/page.md", code);
  const drawn = await workspace.succeed("penrose doc shown/page.md");
  assert.equal(drawn.includes("drew"), code.includes("figure="), drawn);
}

async function runRust(workspace, code) {
  workspace.write("shown.rs", code);
  const library = `--extern penrose='${dirname(binary)}/libpenrose.rlib' -L '${dirname(binary)}/deps'`;
  await workspace.succeed(`rustc --edition 2024 ${code.includes("#[test]") ? "--test" : ""} ${library} -o shown-rust shown.rs && ./shown-rust`);
}

async function runPython(workspace, code) {
  workspace.write("shown.py", code);
  await workspace.succeed("PYTHONPATH=python python3 -W error shown.py");
}

async function useAttributes(workspace, code) {
  workspace.write(".gitattributes", code);
  for (const [, extension, driver] of code.matchAll(/^\*(\S+) diff=(\S+)/gm)) {
    assert.match(await workspace.succeed(`git check-attr diff a${extension}`), new RegExp(`diff: ${driver}\n`));
    await workspace.succeed(`git config --get-regexp '^diff\\.${driver}\\.'`);
  }
}

const RUNNERS = { sh: runCommands, console: runSession, toml: buildBook, markdown: drawPage, rust: runRust, python: runPython, gitattributes: useAttributes };

async function runBlock(workspace, { mark, info, code }) {
  const file = mark?.match(/^file: (\S+)$/)?.[1];
  if (file) workspace.write(file, code);
  const [language] = info.trim().split(/[ ,]/);
  const runner = RUNNERS[language] ?? (`.${language}` in SAMPLES ? checkProgram : undefined);
  assert.ok(runner, `nothing runs a \`${language}\` block; see docs/CONTRIBUTING.md`);
  await runner(workspace, code, language);
}

const run = (workspace, shown) => (shown.inline ? runInline(workspace, shown.inline) : runBlock(workspace, shown));
const pages = PAGES.map((page) => [page, shownIn(readFileSync(project(page), "utf8"))]);

for (const [page, allShown] of pages) {
  // `cargo test` draws the figures, and fails if one is stale.
  const toRun = allShown.filter((shown) => !isNotRun(shown) && (shown.mark || !/\bfigure=/.test(shown.info ?? "")));
  test(page, async (t) => {
    const workspace = new Workspace(t);
    for (const shown of toRun) await t.test(`${page}:${shown.line}`, () => run(workspace, shown));
  });
}

test("few blocks are not run", () => {
  const count = pages.flatMap(([, allShown]) => allShown.filter(isNotRun)).length;
  assert.ok(count <= MOST_NOT_RUN, `${count} blocks are marked`);
});

test("what is wrong in a page is found", async (t) => {
  const workspace = new Workspace(t);
  for (const page of [
    "```sh\npenrose render examples/missing.pen\n```",
    "- Item\n\n  ```sh\n  echo | penrose pandoc html --them auto | cat\n  ```",
    "```sh\npenrose edit --no-such-flag\n```",
    "```console\n$ penrose run examples/countdown.pen\n123\n```",
    '```toml\n[preprocessor.penrose]\ncommand = "true"\n```',
    "```flow\n@whlie\n```",
    '```python\nimport penrose_lang\npenrose_lang.render(":1N;", them="dark")\n```',
    "```text\nAnything\n```",
    "Run `penrose test --updat`.",
    "Run `penrose render FILE --them dark`.",
  ]) {
    const [shown] = shownIn(page);
    await assert.rejects(run(workspace, shown), assert.AssertionError, page);
  }
});
