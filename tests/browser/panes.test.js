import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { test } from "node:test";
import { PNG } from "pngjs";

import { begin, output, source, sourceIs, start } from "./desk.js";
import { hosts } from "./hosts.js";
import { open, penrose, project, scratch, settled, shows, write } from "./support.js";

const box = (page, selector) => page.locator(selector).boundingBox();
const isClipped = (page, selector) => page.$eval(selector, (own) => own.scrollWidth > own.clientWidth || (own.id === "input" && own.scrollHeight > own.clientHeight));

test("after a long line, the starts of lines are in view", async (t) => {
  const page = await start(t, "local");
  await begin(page, "new.flow", `  1N // ${"long ".repeat(60)}`);
  await page.keyboard.type("er");
  assert.ok(await page.$eval("#source", (area) => area.scrollLeft > 1000));
  await page.keyboard.press("Enter");
  await page.keyboard.type("2N");
  await page.waitForFunction(() => document.getElementById("ink").getBoundingClientRect().left >= document.getElementById("gutter").getBoundingClientRect().right);
});

test("the stack, the input and the step box show all their text", async (t) => {
  const page = await start(t, "local");
  await begin(page, "new.flow", "l 13/ @loop @end");
  await page.fill("#input", `${"a long line of input ".repeat(6)}\n2\n3\n4\n5\n6`);
  await page.locator("#total", { hasText: "2,000,000" }).waitFor({ timeout: 120000 });
  await shows(page, "section.stack pre", "a long line");
  for (const selector of ["section.stack pre", "section.input pre", "#input", "#step"]) assert.equal(await isClipped(page, selector), false, selector);
});

test("NUL in the output and a control picture in the source have signs", async (t) => {
  const page = await start(t, "local");
  await begin(page, "new.flow", "0I `␊I");
  const signs = (selector) => page.$$eval(`${selector} .control`, (all) => all.map((own) => getComputedStyle(own, "::after").content));
  assert.deepEqual([await output(page), await signs("section.output"), await signs("#remarks")], ["\0\n", ['"^@"'], ['"¶"']]);
  // Whatever a font has for it is not painted.
  const clip = await box(page, "#remarks .control");
  await page.addStyleTag({ content: ".control::after, #source { visibility: hidden; }" });
  const { data } = PNG.sync.read(await page.screenshot({ clip: { ...clip, x: clip.x + 2, width: clip.width - 4 } }));
  assert.equal(new Set(data).size, 1);
});

test("panes are resized by dragging and by keys, and stay so", async (t) => {
  const page = await start(t, "local");
  for (const [divider, x, y] of [["#desk-width", 800, 200], ["#desk-height", 200, 400]]) {
    await page.hover(divider);
    await page.mouse.down();
    await page.mouse.move(x, y);
    await page.mouse.up();
  }
  await page.reload();
  await settled(page);
  assert.deepEqual([(await box(page, "#viewer")).x, (await box(page, "aside")).y].map(Math.round), [800, 400]);
  await page.press("#desk-width", "ArrowLeft");
  assert.ok((await box(page, "#viewer")).x < 780);
});

test("one click leads back from examples to the user's own text", async (t) => {
  for (const [host, ...args] of [["local", scratch(write("mine.flow", "1N"))], ["playground"]]) {
    await t.test(host, async (own) => {
      const page = await start(own, host, ...args);
      await page.fill("#source", "1N\n2N");
      await page.keyboard.press("F9");
      const name = await page.textContent("h1");
      for (const example of ["cat.flow", "tree.l"]) await begin(page, example);
      await page.reload();
      await page.click("#way-back");
      await sourceIs(page, /^1N\n2N$/);
      await settled(page);
      assert.deepEqual([await page.textContent("h1"), await output(page), await page.textContent(".is-breaking")], [name, "12", "2"]);
      assert.equal(await page.locator("#way-back, #offers li").filter({ visible: true }).count(), 0);
    });
  }
});

test("Patternizer has a control for its sides", async (t) => {
  const page = await start(t, "local");
  assert.equal(await page.isVisible("#sides"), false);
  await begin(page, "tunnel.pat");
  await page.fill("#sides", "5");
  await shows(page, "#status", "5 sides");
  await page.click("#export");
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByRole("button", { name: "SVG", exact: true }).click()]);
  const wanted = penrose("render", write("tunnel.pat", await source(page)), "--sides", "5", "-o", "-");
  assert.ok(readFileSync(await download.path(), "utf8") === wanted);
});

test("a .riv file shows its text", async (t) => {
  const page = await start(t, "local");
  await begin(page, "greeting.riv");
  const wanted = penrose("run", "--text", project("examples/rivulet/greeting.riv"));
  assert.equal(await page.getByLabel("List 1 as text").textContent(), wanted.trimEnd());
});

test("the page works at localhost, through a forwarded port, and without its last slash", async (t) => {
  const { address, stop } = await hosts.local(scratch(write("forwarded.flow", "7N")));
  const { port, pathname } = new URL(address);
  // This is all that ssh does to a connection.
  const forwarder = createServer((near) => {
    const far = connect(port, "127.0.0.1");
    for (const [from, to] of [[near, far], [far, near]]) from.on("error", () => to.destroy()).pipe(to);
  });
  await once(forwarder.listen(0, "127.0.0.1"), "listening");
  t.after(() => (forwarder.close(), stop()));
  const page = await open(t, `http://localhost:${forwarder.address().port}${pathname.slice(0, -1)}`);
  await shows(page, "section.output pre", "7");
  await page.fill("#source", "8N");
  await page.click("#save");
  await shows(page, "#hint", "Saved");
  assert.equal(readFileSync(scratch("forwarded.flow"), "utf8"), "8N");

  await shows(await open(t, `http://localhost:${port}/`), "body", "Open the whole address");
});
