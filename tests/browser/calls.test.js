// The debugger in functions, and in the loops that count for themselves.

import assert from "node:assert/strict";
import { test } from "node:test";

import { after, begin, clickNumber, notes, output, start, variables, whereabouts } from "./desk.js";

const FACTORIAL = `0 |calls|
@fn @factorial |n -- product|
  $calls 1+ ->calls
  $n 2( @if 1 @return @end
  $n 1- @factorial
  $n *
@end
7 3 @factorial
N`;

const calls = (page) => page.locator("section.calls pre").textContent();
const situation = async (page) => `${(await whereabouts(page)).replace(/^After |, in .*/g, "").replace(" on line ", "·")} ${await page.textContent("#present-stack")}`;

test("stepping goes into, over and out of a recursive call", async (t) => {
  const page = await start(t, "local");
  await begin(page, "new.flow", FACTORIAL);
  assert.deepEqual(await after(page, "F7", 6, situation), ["0·1 [0]", "|calls|·1 [calls=0]", "7·8 [calls=0 7]", "3·8 [calls=0 7 3]", "|n -- product|·2 [n=3]", "$calls·3 [n=3 0]"]);
  assert.deepEqual(await after(page, "F8", 4, situation), ["->calls·3 [n=3]", "@end·4 [n=3]", "@factorial·5 [n=3 2]", "*·6 [n=3 6]"]);
  assert.deepEqual([await variables(page), await calls(page)], ["n = 3\ncalls = 3", "8: @factorial [n=3]"]);
  assert.deepEqual((await notes(page)).slice(1, 6), ["[n=3]", "[n=3]", "[n=3]", "[n=3 2]", "[n=3 6]"]);
  assert.deepEqual(await after(page, "Shift+F10", 3, situation), ["$n·6 [n=3 2 3]", "@factorial·5 [n=3 2]", "-·5 [n=3 2]"]);
  assert.equal(await variables(page), "n = 3\ncalls = 1");

  await clickNumber(page, 2);
  assert.deepEqual(await after(page, "F2", 2, variables), ["n = 2\ncalls = 1", "n = 1\ncalls = 2"]);
  assert.equal(await calls(page), "5: @factorial [n=1]\n5: @factorial [n=2]\n8: @factorial [n=3]");
  assert.deepEqual(await after(page, "F8", 3, situation), ["|n -- product|·2 [n=1]", "->calls·3 [n=1]", "@return·4 [n=1 1]"]);
  assert.deepEqual(await after(page, "F4", 3, situation), ["@factorial·5 [n=2 1]", "@factorial·5 [n=3 2]", "@factorial·8 [calls=3 7 6]"]);
  assert.deepEqual([await variables(page), await calls(page)], ["calls = 3", ""]);
});

test("deep calls are counted, and a run starts in the main program", async (t) => {
  const page = await start(t, "local");
  await begin(page, "new.flow", "@fn @down |n|\n  $n @if $n 1- @down @else\n    1N\n  @end\n@end\n9 @down");
  assert.deepEqual(await after(page, "F7", 1, situation), ["9·6 [9]"]);
  await clickNumber(page, 3);
  const inner = [0, 1, 2, 3, 4].map((n) => `2: @down [n=${n}]`);
  assert.deepEqual(await after(page, "F2", 1, calls), [[...inner, "2: @down ×4", "6: @down [n=9]"].join("\n")]);
});

test("stepping goes through @for, @each and @elif without their hidden words and places", async (t) => {
  const page = await start(t, "local");
  await begin(page, "new.flow", "7 0 3 @for |i|\n  $i 0= @if\n    @continue\n  @elif $i 1= @do\n    $i N\n  @else\n    @break\n  @end\n@end\n5 6 2a 1a @each\n  |[a b]|\n@end N");
  const round = (i) => [`|i|·1 [7 i=${i}]`, `@if·2 [7 i=${i}]`];
  const byLine = [...round(0), "@continue·3 [7]", ...round(1), "@do·4 [7 i=1]", "N·5 [7 i=1]", ...round(2), "@do·4 [7 i=2]", "@break·7 [7]"];
  assert.deepEqual(await after(page, "F8", 11, situation), byLine);
  assert.deepEqual(await after(page, "Shift+F8", 10, situation), byLine.toReversed().slice(1));
  assert.deepEqual([await after(page, "F4", 1, situation), await output(page)], [["@end·9 [7]"], "1"]);
  assert.deepEqual((await after(page, "F7", 8, situation)).slice(-2), ["@each·10 [7 [5 6]]", "|[a b]|·11 [7 a=5 b=6]"]);
});
