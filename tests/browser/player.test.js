import assert from "node:assert/strict";
import { statSync } from "node:fs";
import { test } from "node:test";

import { open, penrose, project, scratch, write } from "./support.js";

async function play(t, args, options) {
  penrose("render", ...args, "-o", "run.html");
  const page = await open(t, "run.html", options);
  await page.waitForSelector("body[data-state=loaded]");
  return page;
}

const panel = (page, kind) => page.locator(`section.${kind} pre`).textContent();
const stepOf = async (page) => Number(await page.inputValue("#step"));

/** Reads a row of the stack panel, where arrays are `[1 2]` or `'text'`. */
function parseValue(row) {
  const codes = (_, text) => `[${[...text].map((sign) => (sign === "␊" ? 10 : sign.codePointAt(0))).join(" ")}]`;
  return JSON.parse(row.replace(/'([^']*)'/g, codes).replaceAll(" ", ","));
}

function traced(...args) {
  const steps = penrose("trace", ...args, "--json").trimEnd().split("\n").map((line) => JSON.parse(line));
  const states = [{ stack: [], output: "" }];
  for (const { stack, output = "" } of steps) states.push({ stack, output: states.at(-1).output + output });
  return states;
}

async function assertState(page, states, step) {
  const stack = (await panel(page, "stack")).split("\n").filter(Boolean).map(parseValue).reverse();
  assert.deepEqual({ step: await stepOf(page), stack, output: await panel(page, "output") }, { step, ...states[step] });
}

test("stepping both ways and scrubbing agree with the trace", async (t) => {
  const program = project("tests/programs/primes.pen");
  const [page, states] = [await play(t, [program]), traced(program)];
  for (let step = 1; step <= 25; step++) {
    await page.click("#forward");
    await assertState(page, states, step);
  }
  for (const target of [states.length - 1, 8193, 300, 40000, 16384]) {
    await page.locator("#scrub").fill(String(target));
    for (let step = target; step > target - 4; step--) {
      await assertState(page, states, step);
      await page.click("#back");
    }
  }
});

test("every instruction's effect on the stack is replayed", async (t) => {
  const args = [write("all.pen", ":#~~5d123{{}s2a:u\"ab\"'cd'+`x3cl0[n9d4LiI1a0 7]W2_!N"), "--input", "é🙂\n42 z"];
  const [page, states] = [await play(t, args), traced(...args)];
  for (let step = 1; step < states.length; step++) {
    await page.keyboard.press(".");
    await assertState(page, states, step);
  }
  assert.equal(await page.locator("section.input mark").textContent(), "é🙂\n42 z");
});

test("a range starts from the state at its first step", async (t) => {
  const program = project("tests/programs/fizzbuzz.pen");
  const [page, states] = [await play(t, [program, "--range", "1000..1200"]), traced(program)];
  await assertState(page, states, 1000);
  await page.keyboard.press("End");
  await assertState(page, states, 1200);
  assert.match(await page.textContent("#notice"), /steps 1,000 to 1,200/);
});

test("markup in the source, the output and the name shows as text", async (t) => {
  const text = "</script><img src=x onerror=alert(1)><!-- {{payload}} &amp;";
  const page = await play(t, [write("&lt;b&gt;.flow", `// 🙂\n'${text}'W`)]);
  await page.keyboard.press("End");
  assert.equal(await panel(page, "output"), text);
  assert.equal(await panel(page, "source"), `// 🙂\n'${text}'W`);
  assert.equal(await page.textContent("h1"), "&lt;b&gt;.flow");
  assert.equal(await page.locator("img, b").count(), 0);
});

test("the keyboard alone sets a breakpoint, copies, pans and zooms", async (t) => {
  const page = await play(t, [write("line.pen", ":123456N;")]);
  await page.focus("#stage");
  for (const key of ["ArrowRight", "ArrowRight", "ArrowRight", "Enter", "c", "]", "]", " "]) await page.keyboard.press(key);
  await page.waitForFunction(() => document.querySelector("#step").value !== "0" && document.querySelector("#play").textContent === "Play");
  assert.equal(await stepOf(page), 3);
  assert.equal(await page.locator("section.source mark").textContent(), "3");
  assert.equal(await page.evaluate(() => navigator.clipboard.readText()), "DBEDDB");
  const views = new Set();
  for (const key of ["0", "+", "d"]) {
    await page.keyboard.press(key);
    views.add(await page.getAttribute("#stage", "viewBox"));
  }
  assert.equal(views.size, 3);
});

test("the mouse inspects blank tiles, sets breakpoints and drags", async (t) => {
  const page = await play(t, [project("tests/programs/countdown.pen")]);
  const box = await page.locator("#picture > svg > path").first().boundingBox();
  await page.mouse.click(box.x + box.width - 90, box.y + box.height - 30, { button: "right" });
  assert.equal(await page.textContent("#place-meaning"), "blank");
  const copied = await page.evaluate(() => navigator.clipboard.readText());
  assert.equal(JSON.parse(penrose("tile", copied, "--json")).coordinate, await page.textContent("#place-name"));

  await page.locator("#scrub").fill("8");
  const pointer = await page.locator("#pointer").boundingBox();
  await page.mouse.click(pointer.x + pointer.width / 2, pointer.y + pointer.height / 2);
  await page.click("#next");
  assert.equal(await stepOf(page), 24);

  const before = await page.getAttribute("#stage", "viewBox");
  await page.mouse.move(300, 300);
  await page.mouse.down();
  await page.mouse.move(380, 340);
  await page.mouse.up();
  assert.notEqual(await page.getAttribute("#stage", "viewBox"), before);
  assert.equal(await page.locator("#breakpoints polygon").count(), 1);
});

test("a phone gets a page that fits, follows its theme and pinches", async (t) => {
  const phone = { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true, colorScheme: "dark" };
  const page = await play(t, [project("tests/programs/countdown.pen")], phone);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  assert.equal(await page.getAttribute("html", "data-theme"), "dark");
  const widthInView = async () => Number((await page.getAttribute("#stage", "viewBox")).split(" ")[2]);
  const [before, session] = [await widthInView(), await page.context().newCDPSession(page)];
  for (const [type, spread] of [["touchStart", 30], ["touchMove", 60], ["touchMove", 90]]) {
    await session.send("Input.dispatchTouchEvent", { type, touchPoints: [-1, 1].map((side) => ({ x: 160 + side * spread, y: 250 })) });
  }
  await session.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  assert.ok((await widthInView()) < before / 1.5);
});

test("one picture serves both themes", async (t) => {
  const page = await play(t, [project("tests/programs/countdown.pen")]);
  const paper = await page.locator("#picture > svg > path").first().elementHandle();
  const fill = () => paper.evaluate((path) => path.isConnected && getComputedStyle(path).fill);
  assert.equal(await fill(), "rgb(253, 252, 249)");
  await page.click("#theme");
  assert.equal(await fill(), "rgb(18, 21, 29)");
});

test("the views can be switched, each with its legend", async (t) => {
  const page = await play(t, [project("examples/fizzbuzz.flow"), "--view", "logic"]);
  const shown = () => page.locator("g[data-view][display=inline]").getAttribute("data-view");
  assert.equal(await shown(), "logic");
  await page.click("#legend summary");
  assert.match(await page.textContent("#legend-picture desc"), /loop B in A/);
  await page.keyboard.press("v");
  assert.equal(await shown(), "path");
  assert.match(await page.textContent("#legend-picture desc"), /constant/);
});

test("the values view names the variables, both ways", async (t) => {
  write("sum.flow", "0 3 |sum n| @while $n @do $sum $n + ->sum 1- @end ~N");
  const page = await play(t, ["sum.flow", "--view", "values"]);
  assert.equal(await page.locator("g[data-view][display=inline]").getAttribute("data-view"), "values");
  const [variables, legend] = [await page.locator("section.list").boundingBox(), await page.locator("#legend").boundingBox()];
  assert.ok(variables.height > 100 && variables.y + variables.height <= legend.y);
  const steps = penrose("trace", "sum.flow", "--json").trimEnd().split("\n").map((line) => JSON.parse(line));
  const ends = steps.map(({ glyph, stack }, index) => ({ glyph, stack, step: index + 1 })).filter(({ glyph }) => glyph === "-");
  assert.equal(ends.length, 3);
  for (const { step, stack } of [...ends, ...ends.toReversed()]) {
    await page.locator("#scrub").fill(String(step));
    assert.deepEqual((await panel(page, "list")).trimEnd().split("\n"), [`sum = ${stack[0]}`, `n = ${stack[1]}`]);
  }
});

test("a breakpoint in a loop of one glyph fires on every pass, both ways", async (t) => {
  const page = await play(t, [project("benches/programs/million.riv"), "--range", "..50"]);
  await page.locator("#scrub").fill("10");
  const card = await page.locator("#current").boundingBox();
  await page.mouse.click(card.x + card.width / 2, card.y + card.height / 2);
  for (const [button, step] of [["#next", 11], ["#next", 12], ["#previous", 11]]) {
    await page.click(button);
    assert.equal(await stepOf(page), step);
  }
});

test("Rivulet's cards get their counts only at the end", async (t) => {
  const page = await play(t, [project("examples/rivulet/countdown.riv")]);
  const letters = () => page.locator("#picture g[display=inline] use").count();
  const atStart = await letters();
  await page.keyboard.press(".");
  assert.equal(await letters(), atStart);
  await page.keyboard.press("End");
  assert.ok((await letters()) > atStart);
});

test("an L-system opens on its finished figure", async (t) => {
  const page = await play(t, [project("examples/l-ang/hilbert.l")]);
  assert.equal(await page.inputValue("#step"), await page.getAttribute("#step", "max"));
  assert.equal(await page.locator("#picture g[display=none]").count(), 0);
});

test("on a phone the picture is large, and nothing lies over it", async (t) => {
  for (const [width, height] of [[390, 844], [844, 390], [667, 375]]) {
    const page = await play(t, [project("examples/patternizer/barrage.pat")], { viewport: { width, height } });
    const [stage, zoom] = await Promise.all(["#stage", "#zoom"].map((id) => page.locator(id).boundingBox()));
    assert.ok(zoom.y >= stage.y + stage.height || zoom.x >= stage.x + stage.width);
    assert.ok(Math.min(stage.width, stage.height) > 0.8 * Math.min(width, height));
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width);
  }
});

test("the source shows whole, and the tiling fills the stage wherever it is panned", async (t) => {
  const page = await play(t, [project("examples/bottles.flow")]);
  assert.ok(await page.locator("section.source pre").evaluate((pre) => pre.scrollWidth <= pre.clientWidth && pre.scrollHeight <= pre.clientHeight));
  assert.equal(await page.locator(".source .control").first().getAttribute("data-sign"), "¶");
  const stage = await page.locator("#stage").boundingBox();
  for (const key of ["0", "-", ...Array(60).fill("a")]) await page.keyboard.press(key);
  const ground = await page.locator("#picture g[clip-path] > path").first().boundingBox();
  assert.ok(ground.x <= stage.x + 1 && ground.y <= stage.y && ground.x + ground.width >= stage.width && ground.y + ground.height >= stage.y + stage.height);
  assert.equal(await page.locator("#picture > svg").evaluate((svg) => getComputedStyle(svg).overflow), "visible");
});

test("brackets typed with AltGr change the speed, and shortcuts do not", async (t) => {
  const page = await play(t, [write("line.pen", ":1N")]);
  for (const [modifiers, speed] of [[{ ctrlKey: true, altKey: true }, "15"], [{ altKey: true }, "30"], [{ ctrlKey: true }, "30"]]) {
    await page.dispatchEvent("body", "keydown", { key: "]", ...modifiers });
    assert.equal(await page.inputValue("#speed"), speed);
  }
});

test("a browser that cannot unpack the run is told so", async (t) => {
  const page = await play(t, [write("line.pen", ":1N")]);
  await page.addInitScript(() => delete globalThis.DecompressionStream);
  await page.reload();
  await page.waitForSelector("body[data-state=failed]");
  assert.match(await page.textContent("#notice"), /too old/);
});

test("mandelbrot is recorded whole in under 5 MB, and an endless run says what it holds", async (t) => {
  const program = project("tests/programs/mandelbrot.pen");
  const page = await play(t, [program]);
  assert.ok(statSync(scratch("run.html")).size < 5e6);
  await page.keyboard.press("End");
  assert.equal(await panel(page, "output"), penrose("run", program));
  const endless = await play(t, [write("endless.pen", ":.|\n-s:|")]);
  assert.match(await endless.textContent("#notice"), /steps 0 to 2,000,000 of 100,000,000.*--range/);
});

test("an animated SVG plays, and ends as its finished picture", async (t) => {
  penrose("render", project("tests/programs/countdown.pen"), "--animate", "--duration", "10", "--no-loop", "-o", "run.svg");
  const page = await open(t, "run.svg");
  const hiddenAt = (seconds) => page.evaluate(async (time) => {
    document.documentElement.pauseAnimations();
    document.documentElement.setCurrentTime(time);
    await new Promise(requestAnimationFrame);
    return [...document.querySelectorAll("g:has(> animate)")].map((group) => getComputedStyle(group).display === "none");
  }, seconds);
  const still = await page.evaluate(() => [...document.querySelectorAll("g:has(> animate)")].map((group) => group.hasAttribute("display")));
  assert.notDeepEqual(await hiddenAt(0.5), await hiddenAt(5));
  assert.deepEqual(await hiddenAt(11), still);
});

test("timed parts inside timed parts show in an animated SVG", async (t) => {
  penrose("render", project("examples/patternizer/impossible.pat"), "--animate", "-o", "walls.svg");
  const page = await open(t, "walls.svg");
  for (const [seconds, wanted] of [[1, [false, true]], [2.9, [true, false]]]) {
    const shown = await page.evaluate(async (time) => {
      document.documentElement.pauseAnimations();
      document.documentElement.setCurrentTime(time);
      await new Promise(requestAnimationFrame);
      const crossAndPlayer = document.querySelectorAll("g:has(> animate) > g:has(> animate) > path:last-of-type");
      return [...crossAndPlayer].map((path) => path.checkVisibility({ visibilityProperty: true }) && path.getClientRects().length > 0);
    }, seconds);
    assert.deepEqual(shown, wanted);
  }
});
