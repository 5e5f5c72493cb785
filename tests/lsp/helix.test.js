// Helix, with the lines of the manual as its whole configuration. It runs in tmux, which types the keys and reads the screen.

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";

import { binary, configuration, editors, scratch } from "./support.js";

/** Starts Helix on the first of `files`, and waits for its server. */
async function start(context, helix, files) {
  // Hooks run in the order in which they are added, and Helix has to end before its folder goes.
  context.after(() => spawnSync("tmux", ["-S", "tmux", "kill-server"], options));
  const place = scratch(context);
  const options = { cwd: place.folder, env: place.env, encoding: "utf8" };
  const tmux = (...words) => execFileSync("tmux", ["-u", "-S", "tmux", ...words], options);
  const screen = () => tmux("capture-pane", "-p");

  async function until(holds) {
    for (let tries = 0; !holds(); tries++) {
      if (tries === 600) assert.fail(`gave up waiting for ${holds}\n${screen()}`);
      await setTimeout(50);
    }
  }

  const sees = (text) => until(() => screen().includes(text));
  const press = (...keys) => tmux("send-keys", ...keys);
  const command = (line) => press(`:${line}`, "Enter");
  const run = (...words) => spawnSync(binary, words, { ...options, maxBuffer: 1 << 30 });

  /** Waits for the browser, and checks that it got the player of the file `name`. */
  async function opens(name) {
    await until(() => existsSync(place.path("opened.html")));
    assert.ok(place.read("opened.html") === run("render", name, "--format", "html", "-o", "-").stdout, "it is another page");
    rmSync(place.path("opened.html"));
  }

  mkdirSync(place.path(".config/helix"), { recursive: true });
  writeFileSync(place.path(".config/helix/languages.toml"), configuration("toml"));
  for (const [name, text] of Object.entries(files)) writeFileSync(place.path(name), text);
  const session = ["new-session", "-d", "-x", "160", "-y", "30", helix.path, Object.keys(files)[0]];
  tmux("-f", "/dev/null", ...session, ";", "set-option", "remain-on-exit", "on");
  await sees(MARK);
  return { ...place, tmux, screen, until, sees, press, command, run, opens };
}

/** Helix puts this beside a line with a finding. Each file here has one, so that it shows when the server has answered. */
const MARK = "●";

const cases = {
  async "every language is checked, and a line that is commented out does not count"(start) {
    const programs = { flow: "2N", pen: ":2N;", pr: ":2N;", l: "axiom: F\noperations: F: line(1)", rill: "list1[0] += 2", pat: "0 $th h:._" };
    const files = Object.entries(programs).map(([extension, text]) => [`a.${extension}`, `wrong\n${text}\n`]);
    const { screen, until, press, command, run } = await start({ ...Object.fromEntries(files), "a.riv": "╵╰─\n" });
    for (const [name] of files) {
      command(`open ${name}`);
      await until(() => /●.* 1 +wrong/.test(screen()) && screen().includes(`NOR   ${name}`));
      press("C-c");
      command("write");
      await until(() => run("run", name).status === 0);
    }
    command("open a.riv");
    await until(() => /●.*╵╰─/.test(screen()));
  },

  async "a quick fix is applied, and inlay hints can be turned on"(start) {
    const { sees, press, command } = await start({ "a.flow": "n 10 @mod |digit|\n$digit N\n" });
    press("Space", "a");
    await sees("Replace `10` with `@10`");
    press("Enter");
    await sees("n @10 @mod");
    command("set lsp.display-inlay-hints true");
    await sees("digit]");
  },

  async "the picture opens, and its folder goes on a restart"(start) {
    const { until, sees, press, command, opens, path } = await start({ "a.flow": "n 10 @mod N\n" });
    press("Space", "a");
    await sees("Open the picture");
    press("Down", "Enter");
    await opens("a.flow");
    assert.equal(readdirSync(path("tmp")).length, 1);
    command("lsp-restart");
    await until(() => readdirSync(path("tmp")).length === 0);
  },

  async "the bare command draws the latest file, and quitting leaves nothing"(start) {
    const { screen, until, sees, command, opens, path } = await start({ "a.flow": "n 10 @mod N\n", "b.flow": "n 20 @mod N\n" });
    command("lsp-workspace-command penrose.openPicture");
    await opens("a.flow");
    command("open b.flow");
    await until(() => /●.*n 20/.test(screen()));
    command("lsp-workspace-command penrose.openPicture");
    await opens("b.flow");
    await sees("The picture of `b.flow`");
    command("quit-all");
    await sees("Pane is dead");
    assert.deepEqual(readdirSync(path("tmp")), []);
  },

  async "closing the terminal leaves nothing"(start) {
    const { tmux, until, command, opens, path } = await start({ "a.flow": "n 10 @mod N\n" });
    command("lsp-workspace-command penrose.openPicture");
    await opens("a.flow");
    tmux("respawn-pane", "-k", "cat");
    await until(() => readdirSync(path("tmp")).length === 0);
  },

  async "a picture that cannot be drawn gets a message"(start) {
    const { sees, press } = await start({ "a.flow": "1 N\n1 $a\n" });
    press("Space", "a");
    await sees("Open the picture");
    press("Enter");
    await sees("penrose: a.flow:2:3: error:");
  },
};

const installed = editors("hx");
if (installed.length === 0) test("Helix", { skip: "it is not installed" });
for (const helix of installed) {
  for (const [name, steps] of Object.entries(cases)) {
    test(`Helix ${helix.version}: ${name}`, (context) => steps((files) => start(context, helix, files)));
  }
}
