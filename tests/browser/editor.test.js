import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { describe, test } from "node:test";
import { gzipSync } from "node:zlib";

import { begin, clickGlyph, exported, marked, output, sourceIs, start } from "./desk.js";
import { hosts } from "./hosts.js";
import { open, penrose, project, scratch, settled, shows, write } from "./support.js";

const MARKUP = "<img src=x onerror=alert(1)></textarea></script>";

for (const host of Object.keys(hosts)) {
  describe(host, () => {
    test("a typed flow program gets its picture and output, and exports as on the command line", async (t) => {
      const [page, text] = [await start(t, host), "3 @while : @do :N1- @end // down"];
      await begin(page, "new.flow");
      await page.locator("#source").pressSequentially(text);
      await settled(page);
      assert.equal(await output(page), "321");
      assert.deepEqual(await marked(page, "comment"), ["// down"]);
      assert.ok((await page.locator("#picture use").count()) > 10);
      assert.ok((await exported(page, "SVG")) === penrose("render", write("new.flow", text), "-o", "-"));
      assert.equal(await exported(page, "The source"), text);
      await page.reload();
      await settled(page);
      assert.equal(await page.inputValue("#source"), text);
    });

    test("a first line for the shell is a comment, and an input's byte-order mark is not read", async (t) => {
      const [page, line] = [await start(t, host), "#!/usr/bin/env -S penrose run"];
      await begin(page, "new.flow");
      await page.fill("#input", "\ufeff5");
      await page.fill("#source", `${line}\nn 1+ N`);
      await settled(page);
      assert.equal(await output(page), "6");
      assert.deepEqual(await marked(page, "comment"), [line]);
      await page.fill("#source", `${line}\n1 $a`);
      await settled(page);
      assert.deepEqual(await marked(page, "error"), ["$a"]);
    });

    test("a truth machine is built on the tiles alone, and undone", async (t) => {
      const page = await start(t, host);
      await begin(page, "new.pen");
      await page.fill("#input", "1");
      await page.locator("#typist").pressSequentially("n:N:vx");
      await page.keyboard.press("Backspace");
      await page.keyboard.type(";");
      await sourceIs(page, /^:n:N:v;\n$/);
      await clickGlyph(page, 5);
      await page.click("#route");
      await clickGlyph(page, 2);
      await shows(page, "section.output pre", /1{50}/);
      await page.fill("#input", "0");
      await shows(page, "section.output pre", /^0$/);
      for (let undone = 0; undone < 2; undone++) await page.keyboard.press("Control+z");
      await sourceIs(page, /^:n:N:v;\n$/);
      await page.click("#redo");
      await sourceIs(page, /\n./);
    });

    test("it recovers from a syntax error, an endless loop and a huge program", async (t) => {
      const page = await start(t, host);
      await begin(page, "new.flow", "7N");
      await page.fill("#source", "7N\n@whlie");
      await shows(page, "#messages", "Line 2");
      assert.deepEqual([await marked(page, "error"), await output(page)], [["@whlie"], "7"]);
      await page.fill("#source", "@loop 1N @end");
      await shows(page, "#status", "still running");
      const doubling = Array.from({ length: 17 }, (_, n) => `@def @m${n + 1} @m${n} @m${n} @end`).join("\n");
      await page.fill("#source", `@def @m0 1 @end ${doubling} @m17`);
      await page.fill("#source", "8N");
      await page.locator("section.output pre", { hasText: /^8$/ }).waitFor({ timeout: 6000 });
      assert.equal(await page.locator("#messages li").count(), 0);
    });

    test("a hint is shown as one, until a comment silences it", async (t) => {
      const page = await start(t, host);
      await begin(page, "new.flow", "42N");
      await shows(page, "#messages .hint", "Line 1: hint: this pushes 2 digits");
      assert.deepEqual([await marked(page, "hint"), await marked(page, "warning")], [["42"], []]);
      await page.fill("#source", "42N // no-hint: digits");
      await page.locator("#messages li").waitFor({ state: "detached" });
    });

    test("a breakpoint set in the source is met, and follows its line", async (t) => {
      const page = await start(t, host);
      await begin(page, "new.flow", "3 @while : @do\n:N\n1- @end");
      await page.click("#gutter", { position: { x: 20, y: 35 } });
      await page.fill("#source", "4 @while : @do\n:N\n1- @end");
      await settled(page);
      for (const button of ["#first", "#next", "#next", "#next", "#previous"]) await page.click(button);
      assert.deepEqual([await output(page), await marked(page, "current"), await marked(page, "breakpoint")], ["4", [":"], [":"]]);
    });

    test("an example of each language opens", async (t) => {
      const page = await start(t, host);
      for (const [name, status] of [["hello.pen", "Halted"], ["sort.flow", "Halted"], ["tree.l", /\d/], ["factorial.riv", "Halted"], ["fibonacci.rill", "Halted"], ["tunnel.pat", "walls"]]) {
        const before = await page.innerHTML("#picture");
        await begin(page, name);
        await shows(page, "#status", status);
        assert.ok(before !== (await page.innerHTML("#picture")) && (await page.locator("#signs button").count()) > 5, name);
        assert.equal(await page.locator("#messages .error").count(), 0, name);
      }
    });

    test("markup in a source, its output and its messages is text", async (t) => {
      const page = await start(t, host);
      await begin(page, "new.flow", `'${MARKUP}'W`);
      assert.equal(await output(page), MARKUP);
      await begin(page, "new.pat", MARKUP);
      await shows(page, "#messages", "<img");
      assert.equal(await page.locator("img").count(), 0);
    });
  });
}

test("a link restores the source, the input and the step, as text", async (t) => {
  const [page, text] = [await start(t, "playground"), `lW '${MARKUP}'W`];
  await begin(page, "new.flow", text);
  await page.fill("#input", "a&b=#c\n");
  await settled(page);
  await page.fill("#step", "5");
  await page.keyboard.press("Enter");
  await page.click("#link");
  const fresh = await open(t, await page.evaluate(() => navigator.clipboard.readText()));
  await settled(fresh);
  assert.deepEqual(await Promise.all(["#source", "#input", "#step"].map((id) => fresh.inputValue(id))), [text, "a&b=#c\n", "5"]);

  await fresh.evaluate((name) => (location.hash = new URLSearchParams({ name, text: ":1" })), `${MARKUP}.pen`);
  await shows(fresh, "h1", "<img");
  assert.equal(await fresh.locator("img").count(), 0);
});

test("the playground is under 2 MB compressed", () => {
  const files = readdirSync(project("target/playground")).map((name) => readFileSync(project(`target/playground/${name}`)));
  assert.ok(files.length >= 4 && files.reduce((sum, file) => sum + gzipSync(file).length, 0) < 2e6);
});

test("a change on disk is loaded, or offered over unsaved edits, and neither version is lost", async (t) => {
  const page = await start(t, "local", scratch(write("disk.flow", "1N\r\n")));
  write("disk.flow", "2N\r\n");
  await sourceIs(page, /^2N\n$/);
  await page.fill("#source", "3N\n");
  write("disk.flow", "4N\r\n");
  await page.click("#save");
  await page.waitForSelector("#conflict");
  assert.deepEqual([readFileSync(scratch("disk.flow"), "utf8"), await page.inputValue("#source")], ["4N\r\n", "3N\n"]);
  await page.click("#mine");
  await page.click("#save");
  await shows(page, "#hint", "Saved");
  assert.equal(readFileSync(scratch("disk.flow"), "utf8"), "3N\r\n");
  await page.reload();
  await page.click("#undo");
  await sourceIs(page, /^4N\n$/);
});

test("the legend opens in full view", async (t) => {
  const page = await start(t, "local");
  await page.click("#view");
  await page.click("#legend summary");
  await page.waitForFunction(() => {
    const [legend, panel] = ["#legend-picture svg", "aside"].map((name) => document.querySelector(name)?.getBoundingClientRect());
    return legend?.height > 150 && legend.top >= panel.top && legend.bottom <= Math.min(panel.bottom, innerHeight);
  });
});
