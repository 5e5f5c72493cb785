// A copy of the repository to run a page's commands in, with the files that stand for a reader's own.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, extname, join } from "node:path";
import { PNG } from "pngjs";

import { binary, project } from "./hosts.js";

/** For a program that `examples/` has not under its name, by its extension. */
export const SAMPLES = {
  ".pen": "examples/countdown.pen",
  ".pr": "examples/countdown.pen",
  ".flow": "docs/stars.flow",
  ".l": "examples/l-ang/tree.l",
  ".riv": "examples/rivulet/factorial.riv",
  ".rill": "examples/rivulet/fibonacci.rill",
  ".pat": "examples/patternizer/barrage.pat",
};

/** Commands that go on until they are stopped. */
const WAITS = /^penrose (edit\b|.* --watch\b)/;

const listing = execFileSync("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], { cwd: project(""), encoding: "utf8" });
const tracked = listing.split("\0").filter((name) => name && existsSync(project(name)));

/** A grey picture whose first pixel has the level `corner`. */
function png(width, height, corner = 128) {
  const picture = new PNG({ width, height });
  picture.data.fill(Buffer.from([128, 128, 128, 255])).fill(corner, 0, 3);
  return PNG.sync.write(picture);
}

export class Workspace {
  /** It is removed when `test` ends. */
  constructor(test) {
    const root = mkdtempSync(join(tmpdir(), "penrose-docs-"));
    test.after(() => rmSync(root, { recursive: true }));
    this.folder = join(root, "work");
    for (const name of tracked) cpSync(project(name), this.path(name));

    // `penrose edit` must open no browser, and nothing may touch the user's own settings.
    mkdirSync(join(root, "bin"));
    for (const opener of ["xdg-open", "open"]) writeFileSync(join(root, "bin", opener), "#!/bin/sh\n", { mode: 0o755 });
    this.env = {
      ...process.env,
      PATH: [join(root, "bin"), dirname(binary), process.env.PATH].join(delimiter),
      GIT_CONFIG_GLOBAL: join(root, "gitconfig"),
      XDG_CACHE_HOME: join(root, "cache"),
      XDG_STATE_HOME: join(root, "state"),
    };
    writeFileSync(this.env.GIT_CONFIG_GLOBAL, "[user]\nname = Reader\nemail = reader@example.org\n");
    this.addPictures();
  }

  /** Pictures to compare, and a repository in which some have changed. */
  addPictures() {
    const git = (...args) => execFileSync("git", args, { cwd: this.folder, env: this.env });
    for (const name of ["old.png", "new.png", "before.png", "before/a.png", "after/a.png"]) this.write(name, png(4, 3));
    this.write("after.svg", '<svg xmlns="http://www.w3.org/2000/svg" width="4" height="3"><path d="M0 0h4v3H0" fill="gray"/></svg>');
    const committed = { "changed.png": png(4, 3), "gone.png": png(9, 9), "old name.png": png(5, 5) };
    const staged = { "changed.png": png(4, 3, 0), "added.png": png(4, 3, 255), "new name.png": png(5, 5) };
    git("init", "--quiet");
    for (const [name, bytes] of Object.entries(committed)) this.write(name, bytes);
    git("add", ...Object.keys(committed));
    git("commit", "--quiet", "--message", "Add pictures");
    git("rm", "--quiet", ...Object.keys(committed));
    for (const [name, bytes] of Object.entries(staged)) this.write(name, bytes);
    git("add", ...Object.keys(staged));
    // For `git difftool`, a change that is not staged. The pixels stay, so that a comparison passes.
    this.write("added.png", PNG.sync.write(PNG.sync.read(staged["added.png"]), { deflateLevel: 0 }));
  }

  path(name) {
    return join(this.folder, name);
  }

  read(name) {
    return readFileSync(this.path(name), "utf8");
  }

  write(name, content) {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), content);
  }

  /** Supplies the programs that `command` reads and names without a folder. */
  supply(command) {
    for (const [, before, name] of command.matchAll(/(?<=(\S+) )([\w-]+\.\w+)(?=\s|$)/g)) {
      const sample = [`examples/${name}`, SAMPLES[extname(name)]].find((path) => path && existsSync(project(path)));
      const isNeeded = extname(name) in SAMPLES && !["-o", ">", "edit"].includes(before);
      if (isNeeded && !existsSync(this.path(name))) cpSync(project(sample), this.path(name));
    }
  }

  /** The exit status of a line of shell, and its output and messages together. */
  async run(command) {
    const waits = WAITS.test(command);
    const script = `exec 2>&1; ${waits ? "exec " : ""}${command}`;
    const child = spawn("bash", ["-o", "pipefail", "-c", script], { cwd: this.folder, env: this.env, stdio: ["ignore", "pipe", "ignore"] });
    let output = "";
    child.stdout.setEncoding("utf8").on("data", (text) => {
      output += text;
      if (waits && !output.includes("error")) child.kill();
      else if (waits) setTimeout(() => child.kill("SIGKILL"), 1000);
    });
    const [status, signal] = await once(child, "close");
    return { status: waits && signal === "SIGTERM" ? 0 : status, output };
  }

  async succeed(command) {
    const { status, output } = await this.run(command);
    assert.equal(status, 0, `${command}\n${output}`);
    return output;
  }
}
