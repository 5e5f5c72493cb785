// The preprocessor, in books that the real mdBook builds.

import assert from "node:assert/strict";
import { readFileSync, readdirSync, rmSync } from "node:fs";
import { test } from "node:test";

import { brightness, open, project, run, scratch, succeed, write } from "./support.js";

const USUAL = '[preprocessor.penrose]\ncommand = "penrose mdbook"\n';
const fenced = (words, code = ":23+N;") => `\`\`\`${words}\n${code}\n\`\`\`\n`;

/** Builds a book afresh. Each Markdown file that is not in a folder is a chapter. */
function build(configuration, files) {
  rmSync(scratch("book"), { recursive: true, force: true });
  write("book/book.toml", configuration);
  const chapters = Object.keys(files).filter((name) => /^\w+\.md$/.test(name));
  write("book/src/SUMMARY.md", chapters.map((name) => `- [Chapter](${name})\n`).join(""));
  for (const [name, text] of Object.entries(files)) write(`book/src/${name}`, text);
  return run("mdbook", "build", "book");
}

function built(configuration, files) {
  const { status, stderr } = build(configuration, files);
  assert.equal(status, 0, stderr);
}

function refused(configuration, files, ...words) {
  const { status, stderr } = build(configuration, files);
  assert.ok(status !== 0 && words.every((word) => stderr.includes(word)), stderr);
}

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

test("options after the command apply to every block, and a mistake in them fails the build", async (t) => {
  const files = { "a.md": fenced("pen") + fenced("pen,theme=light,id=light") };
  built(USUAL.replace('mdbook"', 'mdbook --theme dark"'), files);
  const page = await open(t, "book/book/a.html", { hasFiles: true, colorScheme: "light" });
  assert.ok((await brightness(page, ".penrose-figure svg")) < 60);
  assert.ok((await brightness(page, "#light svg")) > 200);
  refused(USUAL.replace('mdbook"', 'mdbook --them dark"'), files, "--them");
  refused(USUAL.replace('mdbook"', 'mdbook --theme plaid"'), files, "plaid");
});

test("blocks in and after definitions and footnotes are drawn where they stand", async (t) => {
  const after = (marker, indent, block) => `${marker}${block.trimEnd().replaceAll("\n", `\n${indent}`)}\n\n`;
  const parts = [
    after("term\n: ", "  ", fenced("sh", "ls")),
    fenced("pen"),
    after("\nsum[^1][^long-label]\n: ", "  ", fenced("pen")),
    after("other\n: ", "  ", fenced("pen,no-code")),
    after("[^1]: ", "    ", fenced("sh", "ls")),
    after("[^long-label]: ", "    ", fenced("pen")),
    fenced("pen"),
  ];
  built(USUAL, { "a.md": parts.join("") });
  const page = await open(t, "book/book/a.html", { hasFiles: true });
  const counts = ["main >", "dd", ".footnote-definition"].map((place) => page.locator(`${place} .penrose-figure svg`).count());
  assert.deepEqual(await Promise.all(counts), [2, 2, 1]);
  assert.deepEqual(await page.locator("code.language-pen").allTextContents(), Array(4).fill(":23+N;\n"));
});

test("dark figures are printed light", async (t) => {
  built(USUAL, { "a.md": fenced("pen,id=auto") + fenced("pen,theme=dark,id=dark") });
  const page = await open(t, "book/book/a.html", { hasFiles: true, colorScheme: "dark" });
  for (const figure of ["#auto svg", "#dark svg"]) {
    await page.emulateMedia({ media: "screen" });
    assert.ok((await brightness(page, figure)) < 60, figure);
    await page.emulateMedia({ media: "print" });
    assert.ok((await brightness(page, figure)) > 200, figure);
  }
});

test("a caption is searched, and a picture's tooltips and description are not", async (t) => {
  built(USUAL, { "a.md": `# Sums\n\n${fenced('pen,#fig:sum,no-code,width=50%,caption="Adding *two* <numbers>"')}` });
  const index = readdirSync(scratch("book/book")).find((name) => /^searchindex.*\.js$/.test(name));
  const bodies = Array.from(readFileSync(scratch(`book/book/${index}`), "utf8").matchAll(/"body":"([^"]*)"/g), ([, body]) => body);
  assert.deepEqual(bodies.map((body) => body.replace(/^Sums /, "")), ["Adding two <numbers>"]);

  const page = await open(t, "book/book/a.html", { hasFiles: true });
  assert.equal(await page.textContent("[id='fig:sum'] figcaption em"), "two");
  const picture = page.getByRole("img", { name: "wrote “5”" });
  const [inner, outer] = [await picture.boundingBox(), await page.locator("figure").boundingBox()];
  assert.equal(Math.round(outer.width / inner.width * 100), 200);
  const tooltips = await picture.locator("a").evaluateAll((all) => all.map((a) => a.getAttributeNS("http://www.w3.org/1999/xlink", "title")));
  assert.ok(tooltips.length >= 5 && tooltips.every(Boolean), tooltips.join());
});

test("the same figure twice has ids of its own, on a page and in the book for printing", async (t) => {
  const twice = fenced("pen,coordinates").repeat(2);
  built(USUAL, { "a.md": twice, "b.md": twice });
  const page = await open(t, "book/book/print.html", { hasFiles: true });
  const figures = await page.locator(".penrose-figure svg").evaluateAll((all) =>
    all.map((svg) => ({
      ids: Array.from(svg.querySelectorAll("[id]"), ({ id }) => id),
      used: Array.from(svg.outerHTML.matchAll(/(?:href="|url\()#([^")]+)/g), ([, id]) => id),
    })),
  );
  const ids = figures.flatMap((figure) => figure.ids);
  assert.deepEqual([figures.length, new Set(ids).size], [4, ids.length]);
  for (const figure of figures) assert.deepEqual(new Set(figure.used), new Set(figure.ids));
});

test("an included block is drawn, or the build says what to set", () => {
  const early = '[preprocessor.figures]\ncommand = "penrose mdbook"\n';
  for (const chapter of ["{{#include parts/sum.md}}", fenced("pen", "{{#include parts/sum.pen}}")]) {
    const files = { "a.md": `# A\n\n${chapter}`, "parts/sum.md": fenced("pen"), "parts/sum.pen": ":23+N;\n" };
    refused(early, files, "a.md:", 'after = ["links"]', "[preprocessor.figures]");
    for (const configuration of [USUAL, `${early}after = ["links"]\n`]) {
      built(configuration, files);
      assert.match(readFileSync(scratch("book/book/a.html"), "utf8"), /wrote “5”/);
    }
  }
  built(early, { "a.md": "{{#include parts/text.md}} \\{{#include parts/sum.md}}", "parts/text.md": "Text", "parts/sum.md": fenced("pen") });
  built(USUAL, { "a.md": "{{#include parts/sum.md}}\n\n\\{{#include parts/sum.md}}", "parts/sum.md": fenced("pen") });
});

test("an error names the file and the line that it came from", () => {
  const parts = {
    "parts/long.md": "Text\n\n".repeat(10),
    "parts/outer.md": "Text\n\n{{#include inner.md:3:}}\n",
    "parts/inner.md": `Left out\n\nText\n\n${fenced("flow", "1\n  @whlie")}`,
    "parts/option.md": `\n\n${fenced("pen,them=dark")}`,
    "parts/a.flow": "1\n// ANCHOR: part\n2\n @whlie\n// ANCHOR_END: part\n",
  };
  for (const [chapter, place] of [
    ["{{#include parts/outer.md}}", "parts/inner.md:7:3"],
    ["{{#include parts/option.md}}", "parts/option.md:3:1"],
    [fenced("flow", "3\n{{#include parts/a.flow:part}}"), "parts/a.flow:4:2"],
    [`{{#include parts/long.md}}\n\n${fenced("flow", "@whlie")}`, "a.md:6:1"],
  ]) {
    refused(USUAL, { "a.md": `# A\n\n${chapter}`, ...parts }, place);
  }
});
