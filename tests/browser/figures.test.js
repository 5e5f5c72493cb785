// Single figures as their readers get them: through Poppler and Chromium.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import { brightness, open, penrose, project, scratch, succeed, write } from "./support.js";

test("an auto picture follows the scheme inside <img>", async (t) => {
  penrose("render", project("docs/stars.flow"), "--theme", "auto", "--highlight", "loop:B=Here", "-o", "auto.svg");
  write("auto.html", '<!doctype html><img src="auto.svg">');
  assert.ok((await brightness(await open(t, "auto.html", { hasFiles: true, colorScheme: "light" }), "img")) > 200);
  assert.ok((await brightness(await open(t, "auto.html", { hasFiles: true, colorScheme: "dark" }), "img")) < 60);
});

test("a PDF looks like the PNG", () => {
  const changedShare = (other) => {
    const { changed, total } = JSON.parse(penrose("diff", "pdf.png", other, "--threshold", "0.25", "--ignore-antialiasing", "--json"));
    return changed / total;
  };
  for (const [program, ...flags] of [
    ["examples/fizzbuzz.flow"],
    ["docs/stars.flow", "--view", "logic", "--listing", "--highlight", "loop:B=Here", "--theme", "dark"],
    ["examples/countdown.pen", "--steps", "5,20"],
    ["examples/l-ang/tree.l"],
    ["examples/rivulet/factorial.riv"],
    ["examples/patternizer/barrage.pat"],
  ]) {
    for (const out of ["a.pdf", "a.png"]) penrose("render", project(program), ...flags, "-o", out);
    succeed("pdftoppm", "-r", "72", "-png", "-singlefile", "a.pdf", "pdf");
    assert.ok(changedShare("a.png") < 0.003, `${program}: ${changedShare("a.png")}`);
  }
  penrose("render", project("examples/patternizer/barrage.pat"), "--seed", "3", "-o", "other.png");
  assert.ok(changedShare("other.png") > 0.003, "the comparison cannot tell pictures apart");
});

test("selectable text can be found where it shows, and changes no pixel", () => {
  const draw = (name, ...flags) => {
    penrose("render", project("docs/stars.flow"), "--listing", "--title", "Ϟ π 漢 (a\\b)", ...flags, "-o", `${name}.pdf`);
    succeed("pdftoppm", "-r", "72", "-singlefile", `${name}.pdf`, name);
    return { text: succeed("pdftotext", `${name}.pdf`, "-"), pixels: readFileSync(scratch(`${name}.ppm`)) };
  };
  const [plain, selectable] = [draw("plain"), draw("words", "--selectable-text")];
  assert.equal(plain.text.trim(), "");
  for (const words of ["Ϟ π 漢 (a\\b)", "A triangle of stars", "Halted after"]) assert.ok(selectable.text.includes(words), words);
  assert.ok(plain.pixels.equals(selectable.pixels));
  assert.match(succeed("pdffonts", "words.pdf"), /DejaVuSansMono +CID TrueType +Identity-H +yes yes yes/);

  const box = succeed("pdftotext", "-bbox", "words.pdf", "-").match(/xMin="(.*)" yMin="(.*)" xMax="(.*)" yMax="(.*)">triangle</);
  const [left, top, right, bottom] = box.slice(1).map(Number);
  const isInked = (from, to) => {
    const area = Object.entries({ x: from, y: top, W: to - from, H: bottom - top }).flatMap(([flag, value]) => [`-${flag}`, `${Math.round(value)}`]);
    succeed("pdftoppm", "-r", "72", "-gray", "-singlefile", ...area, "words.pdf", "part");
    return readFileSync(scratch("part.pgm")).subarray(16).some((level) => level < 190);
  };
  assert.deepEqual([isInked(left - 5, left - 1), isInked(left, left + 6), isInked(right - 6, right), isInked(right + 1, right + 5)], [false, true, true, false]);
});

test("a PDF that Acrobat would find too large is scaled, and loses nothing", () => {
  for (const out of ["wide.pdf", "wide.png"]) penrose("tiling", "--size", "28800x40", "--scale", "200", "-o", out);
  assert.match(succeed("pdfinfo", "wide.pdf"), /Page size: +14400 x 20 pts/);
  succeed("pdftoppm", "-r", "144", "-png", "-singlefile", "wide.pdf", "shown");
  const { changed, total } = JSON.parse(penrose("diff", "shown.png", "wide.png", "--threshold", "0.05", "--ignore-antialiasing", "--json"));
  assert.ok(changed / total < 0.01, `${changed} of ${total}`);
});

test("with reduced motion, an animated SVG that respects it shows the finished run at all times", async (t) => {
  for (const program of ["examples/countdown.pen", "examples/patternizer/barrage.pat", "examples/rivulet/factorial.riv"]) {
    penrose("render", project(program), "--duration", "10", "--respect-reduced-motion", "-o", "run.svg");
    const page = await open(t, "run.svg");
    const at = async (seconds, reducedMotion) => {
      await page.emulateMedia({ reducedMotion });
      await page.evaluate((time) => {
        document.documentElement.pauseAnimations();
        document.documentElement.setCurrentTime(time);
      }, seconds);
      await page.screenshot({ path: scratch(`${seconds}-${reducedMotion}.png`) });
      return `${seconds}-${reducedMotion}.png`;
    };
    const finished = await at(11, "no-preference");
    const isFinished = (shot) => JSON.parse(penrose("diff", shot, finished, "--threshold", "0.1", "--ignore-antialiasing", "--json")).changed === 0;
    assert.deepEqual([await at(3, "no-preference"), await at(0, "reduce"), await at(3, "reduce")].map(isFinished), [false, true, true], program);
  }
});

test("with reduced motion, the player opens on the finished run", async (t) => {
  penrose("render", project("examples/countdown.pen"), "-o", "run.html");
  for (const [reducedMotion, output] of [["no-preference", ""], ["reduce", "321"]]) {
    const page = await open(t, "run.html", { reducedMotion });
    await page.waitForSelector("body[data-state=loaded]");
    assert.equal(await page.locator("section.output pre").textContent(), output);
  }
});
