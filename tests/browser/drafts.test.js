// No text that was typed is lost without a word. Every server here is ended with SIGKILL.

import assert from "node:assert/strict";
import { readFileSync, readdirSync, rmSync, symlinkSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";

import { hosts, newState, startEditor } from "./hosts.js";
import { open, scratch, settled, shows, write } from "./support.js";

const source = (page) => page.inputValue("#source");
const offers = (page) => page.locator("#offers pre").allTextContents();
const answer = (page, text, button) => page.locator("#offers li", { hasText: text }).getByRole("button", { name: button }).click();

/** Waits until `look` gives what is expected. */
async function becomes(look, expected) {
  for (let tries = 0; tries < 400 && !isDeepStrictEqual(await look(), expected); tries++) await sleep(50);
  assert.deepEqual(await look(), expected);
}

/** Whether the page asks before it is left. It is then loaded again. */
async function asksToLeave(page) {
  let hasAsked = false;
  const note = () => (hasAsked = true);
  page.on("dialog", note);
  await page.reload();
  await settled(page);
  page.off("dialog", note);
  return hasAsked;
}

async function anotherTab(page, address = page.url()) {
  const tab = await page.context().newPage();
  await tab.goto(address);
  await settled(tab);
  return tab;
}

/** One user's state folder, and the editors that they start. */
class User {
  constructor(t, state = newState()) {
    this.t = t;
    this.state = state;
    this.folder = join(state, "penrose", "drafts");
  }

  async edit(...args) {
    const server = await startEditor(this.state, ...args);
    this.t.after(server.stop);
    const page = await open(this.t, server.address);
    await settled(page);
    return { page, ...server };
  }

  paths() {
    return readdirSync(this.folder).filter((name) => name.endsWith(".draft")).map((name) => join(this.folder, name));
  }

  hasDrafts(...texts) {
    const read = () => {
      try {
        return this.paths().map((path) => readFileSync(path, "utf8").replace(/^.*\n/, "")).sort();
      } catch {
        return "a draft went while it was read";
      }
    };
    return becomes(read, texts);
  }

  /** Types in an editor that is then killed. */
  async lose(text, ...args) {
    const { page, stop } = await this.edit(...args);
    await page.fill("#source", text);
    await this.hasDrafts(text);
    await stop();
    await page.close();
  }
}

test("after kill -9 the text is offered, restored and saved, and its draft goes", async (t) => {
  const user = new User(t);
  const file = scratch(write("killed.flow", "1N\r\n"));
  const first = await user.edit(file);
  await first.page.fill("#input", "7");
  await first.page.locator("#source").pressSequentially("'<img src=x>é'W");
  const text = await source(first.page);
  await user.hasDrafts(text);
  await first.stop();

  const { page } = await user.edit(file);
  await becomes(() => offers(page), [text]);
  assert.doesNotMatch(await page.textContent("#offers"), /changed|damaged/);
  assert.deepEqual([await source(page), await page.locator("img").count()], ["1N\n", 0]);
  await answer(page, "img", "Restore");
  assert.deepEqual([await source(page), await page.inputValue("#input"), await offers(page)], [text, "7", []]);
  await page.click("#save");
  await user.hasDrafts();
  assert.equal(readFileSync(file, "utf8"), text.replace("\n", "\r\n"));
});

test("a draft is offered when the file has changed since, and by way of a link", async (t) => {
  const user = new User(t);
  await user.lose("2N", scratch(write("changed.flow", "1N")));
  write("changed.flow", "3N");
  symlinkSync(scratch("changed.flow"), scratch("link.flow"));
  const { page } = await user.edit(scratch("link.flow"));
  await shows(page, "#offers", /link\.flow.*The file has changed since/);
  await answer(page, "2N", "Restore");
  await shows(page, "h1", "link.flow •");
  await page.click("#undo");
  await becomes(() => offers(page), ["2N"]);
  assert.deepEqual([await source(page), readFileSync(scratch("changed.flow"), "utf8")], ["3N", "3N"]);
  await answer(page, "2N", "Discard");
  await user.hasDrafts();
});

for (const [kind, args] of [["without a file", []], ["for a file that does not exist", [scratch("unborn.flow")]]]) {
  test(`a draft is offered ${kind}`, async (t) => {
    const user = new User(t);
    await user.lose("67*N", ...args);
    const { page } = await user.edit(...args);
    await answer(page, "67*N", "Restore");
    await shows(page, "section.output pre", "42");
    await user.hasDrafts("67*N");
  });
}

test("an unanswered offer outlives typing through its text, a save and a restart", async (t) => {
  const user = new User(t);
  const file = scratch(write("unanswered.flow", ""));
  await user.lose("12", file);
  const second = await user.edit(file);
  await becomes(() => offers(second.page), ["12"]);
  await second.page.locator("#source").pressSequentially("123");
  await second.page.click("#save");
  await shows(second.page, "#hint", "Saved");
  await second.page.fill("#source", "4N");
  await user.hasDrafts("12", "4N");
  await second.stop();

  const { page } = await user.edit(file);
  await becomes(() => offers(page), ["4N", "12"]);
  await page.fill("#source", "5N");
  await answer(page, "4N", "Restore");
  assert.deepEqual(await offers(page), ["5N", "12"]);
  await user.hasDrafts("12", "4N", "5N");
});

test("two tabs and a second editor keep a draft each, even if another discards it", async (t) => {
  const user = new User(t);
  const file = scratch(write("shared.flow", "0N"));
  const { page } = await user.edit(file);
  await page.fill("#source", "1N");
  await user.hasDrafts("1N");
  const tab = await anotherTab(page);
  await answer(tab, "1N", "Discard");
  await tab.fill("#source", "2N");
  const second = await user.edit(file);
  await second.page.fill("#source", "3N");
  await user.hasDrafts("1N", "2N", "3N");
  await second.page.click("#save");
  await user.hasDrafts("1N", "2N");
  await page.click("#theirs");
  assert.deepEqual([await source(page), await offers(page)], ["3N", ["1N"]]);
});

test("with its server gone or suspended the page says so, and gives the text", async (t) => {
  const { page, stop, child } = await new User(t).edit(scratch(write("down.flow", "1N")));
  child.kill("SIGSTOP");
  await shows(page, "#unkept:visible", "What you type from now on");
  child.kill("SIGCONT");
  await page.waitForSelector("#unkept", { state: "hidden" });
  await stop();
  await page.fill("#source", "2N");
  await shows(page, "#unkept:visible", "Your unsaved text is only in this tab: penrose edit does not answer");
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#rescue")]);
  assert.equal(readFileSync(await download.path(), "utf8"), "2N");
  const [dialog] = await Promise.all([page.waitForEvent("dialog"), page.close({ runBeforeUnload: true })]);
  assert.equal(dialog.type(), "beforeunload");
});

test("a state folder that cannot be written is reported until it can", async (t) => {
  const user = new User(t, scratch(write("blocked", "in the way")));
  const { page } = await user.edit(scratch(write("blocked.flow", "1N")));
  await page.fill("#source", "2N");
  await shows(page, "#unkept:visible", /Your unsaved text is only in this tab: cannot .*blocked/);
  await page.click("#save");
  await shows(page, "#hint", "Saved");
  await page.fill("#source", "3N");
  rmSync(scratch("blocked"));
  await user.hasDrafts("3N");
  await page.waitForSelector("#unkept", { state: "hidden" });
});

test("what is left of a damaged draft is offered, and an unreadable one is named", async (t) => {
  const user = new User(t);
  await user.lose("1N 2N");
  const [path] = user.paths();
  truncateSync(path, readFileSync(path).length - 3);
  writeFileSync(join(user.folder, `${"0".repeat(32)}.draft`), "\0\0\0");
  const { page } = await user.edit();
  await shows(page, "#offers", "The draft is damaged");
  await shows(page, "#offers", "000.draft cannot be read");
  assert.deepEqual(await offers(page), ["1N"]);
});

test("a tab asks before it closes only while the file has unsaved edits", async (t) => {
  const user = new User(t);
  const { page } = await user.edit(scratch(write("asks.flow", "1N")));
  await page.click("#source");
  assert.equal(await asksToLeave(page), false);
  await page.fill("#source", "2N");
  await user.hasDrafts("2N");
  await page.click("#source");
  assert.equal(await asksToLeave(page), true);
  assert.deepEqual([await source(page), await offers(page)], ["2N", []]);
  await page.click("#save");
  await user.hasDrafts();
  assert.equal(await asksToLeave(page), false);
});

test("a file that appears under unsaved text is not saved over", async (t) => {
  const { page } = await new User(t).edit(scratch("appears.flow"));
  await page.fill("#source", "1N");
  write("appears.flow", "a stranger's");
  await page.click("#save");
  await shows(page, "#hint", "Not saved");
  assert.deepEqual([readFileSync(scratch("appears.flow"), "utf8"), await source(page)], ["a stranger's", "1N"]);
});

/** What earlier releases put in the browser's storage. */
function releasedHistory(savedText, ...texts) {
  const versions = texts.map((text) => ({ name: "old.flow", text, input: "4", cursor: "-n" }));
  return JSON.stringify({ versions, at: versions.length - 1, stamp: "", savedText });
}

test("the storage keys of ended servers are dropped, and their unsaved text is offered", async (t) => {
  const user = new User(t);
  const { page } = await user.edit();
  const keyOf = (digit) => `penrose /${digit.repeat(32)}/`;
  const stored = { [keyOf("a")]: releasedHistory("1N", "2N"), [keyOf("b")]: releasedHistory("3N", "3N"), [keyOf("c")]: "{", "penrose /": "a playground's" };
  await page.evaluate((items) => Object.assign(localStorage, items), stored);
  await page.reload();
  await becomes(() => offers(page), ["2N"]);
  await page.fill("#source", "4N");
  await user.hasDrafts("2N", "4N");
  assert.deepEqual(await page.evaluate(() => Object.keys(localStorage)), ["penrose /"]);
});

async function start(t, host) {
  const { address, stop } = await hosts[host]();
  t.after(stop);
  const page = await open(t, address);
  await settled(page);
  return page;
}

for (const host of Object.keys(hosts)) {
  describe(host, () => {
    test("an example sets typed text aside, and is itself no unsaved edit", async (t) => {
      const page = await start(t, host);
      await page.fill("#source", "1N");
      for (const example of ["tree.l", "hello.pen"]) await page.selectOption("#examples", example);
      assert.deepEqual(await offers(page), ["1N"]);
      await settled(page);
      const tab = await anotherTab(page);
      await becomes(() => offers(tab), ["1N"]);
      await page.click("#source");
      assert.equal(await asksToLeave(page), false);
      await answer(page, "1N", "Restore");
      assert.equal(await asksToLeave(page), true);
      assert.equal(await source(page), "1N");
    });
  });
}

describe("playground", () => {
  test("what a release stored still opens, and a link sets it aside", async (t) => {
    const page = await start(t, "playground");
    await page.evaluate((history) => localStorage.setItem("penrose /", history), releasedHistory("", "1N", "2N"));
    const linked = await anotherTab(page, `${page.url()}#name=a.flow&text=n+N%0A&input=4&step=`);
    assert.deepEqual([await source(linked), await offers(linked)], ["n N\n", ["2N"]]);

    await page.evaluate((history) => localStorage.setItem("penrose /", history), releasedHistory("", "1N", "2N"));
    const tab = await anotherTab(page);
    assert.deepEqual([await source(tab), await tab.inputValue("#input"), await offers(tab)], ["2N", "4", []]);
    await tab.click("#undo");
    await becomes(() => source(tab), "1N");
  });

  test("the text of a closed tab is not lost to a tab that typed later", async (t) => {
    const page = await start(t, "playground");
    const other = await anotherTab(page);
    await other.fill("#source", "1N");
    await other.close();
    await page.fill("#source", "2N");
    const later = await anotherTab(page);
    assert.deepEqual([await source(later), await offers(later)], ["2N", ["1N"]]);
  });

  test("full storage is reported", async (t) => {
    const page = await start(t, "playground");
    await page.evaluate(() => {
      for (let size = 1 << 23; size >= 1; size >>= 1) {
        try {
          localStorage.setItem(`filler ${size}`, "x".repeat(size));
        } catch {
          // A smaller one may still fit.
        }
      }
    });
    await page.fill("#source", `// ${"long ".repeat(500)}`);
    await shows(page, "#unkept:visible", "storage is full");
  });
});
