// Figures as their readers get them: through real mdBook, pandoc, Poppler and Chromium.

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { test } from "node:test";

import { open, penrose, project, run, scratch, write } from "./support.js";

function succeed(...command) {
  const { status, stdout, stderr, error } = run(...command);
  assert.equal(status, 0, stderr || error);
  return stdout;
}

/** The mean level of an element on the screen, from 0 for black to 255. */
async function brightness(page, selector) {
  const shot = (await page.locator(selector).first().screenshot()).toString("base64");
  return page.evaluate(async (png) => {
    const image = await createImageBitmap(new Blob([Uint8Array.from(atob(png), (byte) => byte.charCodeAt(0))]));
    const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
    context.drawImage(image, 0, 0);
    const greens = context.getImageData(0, 0, image.width, image.height).data.filter((_, index) => index % 4 === 1);
    return greens.reduce((sum, level) => sum + level, 0) / greens.length;
  }, shot);
}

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

test("mdBook builds a book whose figures follow its theme", async (t) => {
  write("book/book.toml", '[preprocessor.penrose]\ncommand = "penrose mdbook"\n');
  write("book/src/SUMMARY.md", "- [Loops](loops.md)\n");
  write("book/src/stars.flow", readFileSync(project("docs/stars.flow")));
  write("book/src/loops.md", "# Loops\n\n- Item\n\n  ```flow,file=stars.flow,view=logic\n  ```\n\n```pen,player\n:12+N;\n```\n");
  succeed("mdbook", "build", "book");
  assert.deepEqual(readdirSync(scratch("book/src")).sort(), ["SUMMARY.md", "loops.md", "stars.flow"]);

  const page = await open(t, "book/book/loops.html", { hasFiles: true, colorScheme: "light" });
  assert.match(await page.textContent("li pre"), /A triangle of stars/);
  assert.ok((await brightness(page, "li .penrose-figure svg")) > 200);
  await page.click("[id$=theme-toggle]");
  await page.click("button[id$=navy]");
  assert.ok((await brightness(page, "li .penrose-figure svg")) < 60);
  const player = page.frameLocator(".penrose-figure iframe");
  await player.locator("#next").click();
  assert.equal(await player.locator("section.output pre").textContent(), "3");

  write("book/src/loops.md", "# Loops\n\n```flow\n@whlie\n```\n");
  const { status, stderr } = run("mdbook", "build", "book");
  assert.ok(status !== 0 && stderr.includes("loops.md:4:1"), stderr);
});

test("pandoc gets SVG for HTML and PDF for LaTeX", async (t) => {
  write("paper.md", '# Sums\n\n```{.pen alt="One & two" highlight="steps:1..2=Both"}\n:12+N;\n```\n');
  succeed("pandoc", "--filter", "penrose", "paper.md", "-o", "paper.html");
  const image = (await open(t, "paper.html")).getByAltText("One & two");
  assert.ok(await image.evaluate((element) => element.naturalWidth > 100));

  const latex = succeed("pandoc", "--filter", "penrose", "paper.md", "-t", "latex", "-M", "penrose-folder=media");
  assert.match(succeed("pdfinfo", latex.match(/\{(media\/[^}]+)\}/)[1]), /Pages:\s+1\n/);

  write("paper.md", "# Sums\n\n```flow\n@whlie\n```\n");
  const { status, stderr } = run("pandoc", "--filter", "penrose", "--from", "commonmark_x+sourcepos", "paper.md");
  assert.ok(status !== 0 && stderr.includes("paper.md:4:1"), stderr);
});
