// What docs/git.md says of Git LFS, with the real one.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import { penrose, project, scratch, succeed, write } from "./support.js";

const settings = write("gitconfig", "[user]\nname = test\nemail = test@example.org\n[diff \"picture\"]\ncommand = penrose git diff\n");
const git = (...args) => succeed("env", `GIT_CONFIG_GLOBAL=${scratch(settings)}`, "GIT_CONFIG_NOSYSTEM=1", "git", ...args);

test("tracking pictures with Git LFS replaces our attribute, and the manual's line brings it back", () => {
  const blocks = readFileSync(project("docs/git.md"), "utf8").matchAll(/```gitattributes\n(.*?)```/gs);
  const [usual, afterTracking] = Array.from(blocks, ([, lines]) => lines);
  git("init");
  git("lfs", "install", "--local");
  write(".gitattributes", usual);
  git("lfs", "track", "*.png");
  for (const program of [":1N", ":2N"]) {
    penrose("render", write("a.pen", program), "-o", "a.png");
    git("add", "a.png");
    git("commit", "--message", "Draw");
  }
  assert.match(git("diff", "HEAD~", "HEAD"), /^\+oid sha256:/m);

  write(".gitattributes", readFileSync(scratch(".gitattributes"), "utf8") + afterTracking);
  assert.match(git("diff", "HEAD~", "HEAD"), /^a\.png: [\d,]+ pixels of/);
  assert.match(git("check-attr", "filter", "a.png"), /filter: lfs/);
});
