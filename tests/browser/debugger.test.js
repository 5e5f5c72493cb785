import assert from "node:assert/strict";
import { describe, test } from "node:test";

import { after, begin, clickGlyph, clickNumber, marked, notes, output, select, source, start, variables, whereabouts } from "./desk.js";
import { hosts } from "./hosts.js";
import { penrose, settled, shows, write } from "./support.js";

const GCD = `n n |a b|
@while $b @do
  $a $b @mod
  $b ->a ->b
@end
$a N`;

const SQUARES = `@def @square
  :*
@end
2 @while : @do
  : @square N
  1-
@end
9 @square N`;

/** What `look` sees at each breakpoint of the run. Going back has to meet the same. */
async function stops(page, look = output) {
  const seen = [];
  await page.click("#first");
  while ((await page.click("#next"), await whereabouts(page)) !== "At the end") seen.push(await look(page));
  assert.deepEqual(await after(page, "Shift+F2", seen.length, look), seen.toReversed());
  return seen;
}

for (const host of Object.keys(hosts)) {
  describe(host, () => {
    test("beside each line is the stack after it, by name, with the values at the current step", async (t) => {
      const page = await start(t, host);
      await begin(page, "new.flow", GCD);
      await page.fill("#input", "12 18");
      await settled(page);
      assert.deepEqual(await notes(page), ["[a=12 b=18]", "[a=6 b=0]", "[a=12 b=6 0]", "[a=6 b=0]", "[a=6 b=0]", "[a=6 b=0]"]);
      await page.click("#first");
      assert.deepEqual(await notes(page), ["[a b]", "[a b]", "[a b number]", "[a b]", "[a b]", "[a b]"]);
      await after(page, "F8", 4);
      assert.deepEqual(await notes(page), ["[a=12 b=18]", "[a=12 b=18]", "[a=12 b=18 12]", "[a=18 b=12]", "[a b]", "[a b]"]);
      assert.deepEqual([await page.textContent("#remarks .present"), await variables(page)], ["[a=18 b=12]", "a = 18\nb = 12"]);
      assert.deepEqual(await after(page, "Shift+F7", 2, variables), ["a = 18\nb = 18", "a = 12\nb = 18"]);

      // Half typed, there is no run, and what holds on every run is shown.
      await page.fill("#source", "n |a|\n5 @if");
      await shows(page, "#messages .error", "@if");
      assert.equal((await notes(page))[0], "[a]");
    });

    test("stepping goes by word, by line, over a macro and out of a loop, forwards and back", async (t) => {
      const page = await start(t, host);
      await begin(page, "new.flow", SQUARES);
      const word = (own) => marked(own, "current").then(String);
      const place = async (own) => (await whereabouts(own)).replace("After ", "").replaceAll(" on line ", "·");
      const byWord = ["2", ":", "@do", ":", ":", "*", "N", "1", "-", ":"];
      assert.deepEqual(await after(page, "F7", 10, word), byWord);
      assert.deepEqual(await after(page, "Shift+F7", 9, word), byWord.toReversed().slice(1));

      const byLine = ["@do·4", "N·5", "-·6", "@do·4", "N·5", "-·6", "@do·4", "N·8"];
      assert.deepEqual(await after(page, "F8", 8, place), byLine);
      assert.deepEqual(await after(page, "Shift+F8", 7, place), byLine.toReversed().slice(1));

      assert.deepEqual(await after(page, "F10", 3, place), [":·5", "@square·5", "N·5"]);
      assert.deepEqual(await after(page, "Shift+F10", 2, place), ["@square·5", ":·5"]);

      assert.deepEqual(await after(page, "F7", 1, place), [":·2, in @square·5"]);
      assert.deepEqual(await marked(page, "current-use"), ["@square"]);
      assert.deepEqual(await after(page, "F4", 2, place), ["@square·5", "@end·7"]);
      assert.equal(await output(page), "41");
      await page.click("#word-back");
      await page.click("#out-back");
      assert.deepEqual([await place(page), await output(page)], ["2·4", ""]);
    });

    test("a breakpoint stops every time, and outlives a reload", async (t) => {
      const page = await start(t, host);
      await begin(page, "new.flow", SQUARES);
      await clickNumber(page, 2);
      assert.deepEqual(await stops(page), ["", "4", "41"]);
      assert.equal(await page.locator("#breakpoints polygon").count(), 2);
      await clickNumber(page, 2);
      await clickNumber(page, 4);
      assert.deepEqual(await stops(page), ["", "4", "41"]);
      await select(page, 0);
      await page.keyboard.press("Enter");
      await page.reload();
      await settled(page);
      assert.equal(await page.textContent("#numbers .is-breaking"), "5");
      assert.deepEqual(await stops(page), ["", "4", "41"]);
    });
  });
}

test("a breakpoint stops on words that take no tile, once for a line with a macro, and while playing", async (t) => {
  const page = await start(t, "local");
  await begin(page, "new.flow", "@def @show :N @end\n0 @loop\n  1+ @show @show\n  :3= @if\n    @break\n  @end\n@end\n// done\n7N");
  for (const [line, wanted] of [[2, ["", "11", "1122"]], [3, ["", "11", "1122"]], [5, ["112233"]], [6, ["11", "1122"]], [7, ["11", "1122", "112233"]], [8, ["112233"]]]) {
    await clickNumber(page, line);
    assert.deepEqual(await stops(page), wanted, `line ${line}`);
    await clickNumber(page, line);
  }
  await clickNumber(page, 2);
  await page.click("#first");
  await page.selectOption("#speed", "250");
  for (const wanted of ["", "11", "1122", "1122337"]) {
    await page.click("#play");
    await shows(page, "#play", "Play");
    assert.equal(await output(page), wanted);
  }
});

test("a breakpoint on a word holds in each use of its macro, whether set in the text or on a tile", async (t) => {
  const page = await start(t, "local");
  await begin(page, "new.flow", SQUARES);
  const top = async () => (await page.textContent("section.stack pre")).split("\n")[0];
  await clickGlyph(page, SQUARES.indexOf("*"));
  assert.deepEqual(await stops(page, top), ["4", "1", "81"]);
  await select(page, SQUARES.indexOf("*"), SQUARES.indexOf("*") + 1);
  await page.keyboard.press("F9");
  assert.deepEqual(await stops(page), []);
});

test("a fault in a macro shows the use", async (t) => {
  const page = await start(t, "local");
  await begin(page, "new.flow", "@def @item [ @end\nl |row|\n$row 0 @item N\n$row 9 @item N");
  await page.fill("#input", "abc");
  await shows(page, "#messages .note", "Line 4: in this use of @item");
  await settled(page);
  assert.equal(await whereabouts(page), "Stopped at [ on line 1, in @item on line 4");
  assert.deepEqual([await page.textContent("#remarks .present"), await variables(page)], ["[row='abc' 'abc' 9]", "row = 'abc'"]);
  await page.click("#messages .note");
  assert.equal(await page.$eval("#source", (area) => area.selectionStart), (await source(page)).lastIndexOf("@item"));
});

test("stacks of an earlier round are pale, and a long line's is by the buttons", async (t) => {
  const page = await start(t, "local");
  await begin(page, "new.flow", `3 |first|\n@while $first @do\n  ${":~ ".repeat(40)}\n  1-\n@end`);
  await after(page, "F8", 6);
  const kinds = await page.$$eval("#remarks .note", (all) => all.map(({ classList }) => classList[1]));
  assert.deepEqual(kinds, ["past", "past", "present", "earlier-round", "earlier-round"]);
  assert.equal(await page.textContent("#present-stack"), "[first=2]");
});

test("a run that goes on past the end of its input says so, and where it is", async (t) => {
  const page = await start(t, "local");
  await begin(page, "new.flow", "@while n @do @end");
  await page.waitForSelector("#input-used-up");
  assert.match(await whereabouts(page), /^Still running, at .* on line 1$/);
  await page.fill("#input", "1 0");
  await page.waitForSelector("#input-used-up", { state: "hidden" });
  await begin(page, "new.flow", "@loop 1~ @end");
  await shows(page, "#status", "2,000,000");
  await settled(page);
  assert.equal(await page.isVisible("#input-used-up"), false);
});

test("a hint is underlined like a warning, and its fix is a click", async (t) => {
  const page = await start(t, "local");
  await begin(page, "new.flow", "42N ; 1");
  const underline = (kind) => page.$eval("#ink", (ink, own) => getComputedStyle(ink, `::highlight(${own})`).textDecorationStyle, kind);
  assert.deepEqual([await marked(page, "hint"), await marked(page, "warning")], [["42"], ["1"]]);
  assert.deepEqual([await underline("hint"), await underline("warning")], ["wavy", "wavy"]);
  await page.locator("#messages .fix").first().click();
  await shows(page, "section.output pre", "42");
});

test("the statements stand beside the source, and follow it", async (t) => {
  const page = await start(t, "local");
  await begin(page, "new.flow", GCD);
  await page.click("#show-statements");
  await shows(page, "#statements", "while b");
  const [sheet, statements] = [await page.locator("#sheet").boundingBox(), await page.locator("#statements").boundingBox()];
  assert.ok(statements.x >= sheet.x + sheet.width && statements.y === sheet.y);
  await page.fill("#source", SQUARES);
  await settled(page);
  assert.equal(await page.textContent("#statements-text"), penrose("explain", "--values", write("squares.flow", SQUARES)));
});

test("an edit leaves the run at its end if it was there, and else at the same word", async (t) => {
  const page = await start(t, "local");
  await begin(page, "new.flow", "1N 2N");
  await page.fill("#source", "1N 2N 3N");
  await settled(page);
  assert.deepEqual([await output(page), await page.isVisible("#more-output")], ["123", false]);
  await after(page, "F7", 6);
  await page.fill("#source", "1N 2N 3N 4N");
  await settled(page);
  assert.equal(await output(page), "123");

  await after(page, "Shift+F7", 2);
  await page.fill("#source", "@1000000 N 2N 3N 4N");
  await settled(page);
  assert.equal(await output(page), "10000002");
  await page.click("#more-output");
  assert.equal(await output(page), "1000000234");
});
