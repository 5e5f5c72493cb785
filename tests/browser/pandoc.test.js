// The filter, in documents that pandoc 2 and pandoc 3 make, and that TeX and Typst set.
// `PYTHON` names an interpreter that has the packages of requirements.txt.

import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { describe, test } from "node:test";

import { brightness, open, project, run, scratch, succeed, write } from "./support.js";

const PYTHON = process.env.PYTHON ?? project("target/python/bin/python");
const python = (script, ...args) => succeed(PYTHON, "-c", `import sys; ${script}`, ...args);
const PANDOC_3 = python("import pypandoc; print(pypandoc.__path__[0] + '/files/pandoc', end='')");

const EMU_PER_INCH = 914400;

const page = (name) => project(`tests/documents/${name}`);
const fenced = (words, code = ":23+N;") => `\`\`\`{${words}}\n${code}\n\`\`\`\n\n`;
const indented = (text) => text.replace(/^(?=.)/gm, "  ");
const TALL = fenced('.penrose-diagram size=200x1500 caption="Tall"', "tiling");
const WIDE = fenced(".penrose-diagram size=2000x200", "tiling");

/** The folder that a docx, pptx or odt file has been unpacked into. */
function unpacked(archive) {
  python("import shutil; shutil.rmtree('parts', True); shutil.unpack_archive(sys.argv[1], 'parts', 'zip')", archive);
  return (name) => readFileSync(scratch(`parts/${name}`));
}

const matches = (text, pattern) => Array.from(String(text).matchAll(pattern), (match) => match.slice(1));
const textOf = (pdf) => succeed("pdftotext", pdf, "-").replace(/\s+/g, " ");

/** The share of the first page that has the colour of our paper, which the document's white has not. */
function pictureShare(pdf) {
  succeed("pdftoppm", "-r", "30", "-singlefile", pdf, "first");
  const levels = readFileSync(scratch("first.ppm")).subarray(-3 * 240 * 300);
  return levels.filter((blue, index) => index % 3 === 2 && levels[index - 2] - blue > 3).length / (levels.length / 3);
}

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

for (const pandoc of ["pandoc", PANDOC_3]) {
  const filtered = (...args) => succeed(pandoc, "--filter", "penrose", "--wrap=none", ...args);
  const made = (text, ...args) => filtered(write("made.md", text), ...args);

  describe(succeed(pandoc, "--version").split("\n")[0], () => {
    test("a caption makes a numbered figure that its id refers to, with text that can be found", () => {
      made(`See Figure \\ref{fig:sum}.\n\n${readFileSync(page("caption.md"))}`, "-o", "caption.pdf");
      assert.match(textOf("caption.pdf"), /See Figure 1\..*Halted after 5 steps.*Figure 1: Adding two numbers/);
      assert.ok(pictureShare("caption.pdf") > 0.05);
    });

    test("in HTML a figure has its caption, its alt text and its size", async (t) => {
      const words = '.pen #sum fig-cap="*Two* <b>" fig-alt="A \\"sum\\"" width=8cm';
      made(fenced(words) + fenced('.pen #play .player caption="Try it"'), "-o", "figure.html");
      const shown = await open(t, "figure.html");
      assert.equal(await shown.locator("figure:is(#sum, :has(#sum)) figcaption").innerHTML(), "<em>Two</em> &lt;b&gt;");
      assert.equal(Math.round((await shown.getByAltText('A "sum"').boundingBox()).width), 302);
      assert.equal((await shown.locator("#play:has(iframe) figcaption").textContent()).trim(), "Try it");
    });

    test("classes and attributes that are not ours stay", () => {
      const html = made(fenced(".pen .wide .crop data-x=1 lang=en highlight=line:1") + fenced(".pen .no-code .margin note=2"));
      assert.match(html, /<pre class="pen wide" data-x="1" lang="en">/);
      assert.match(html, /<img [^>]*class="margin" data-note="2"/);
    });

    test("a block in the abstract is drawn, and a mistake there is placed", async (t) => {
      const paper = (code) => `---\ntitle: Sums\nabstract: |\n  Text.\n\n${indented(fenced(".pen", code))}---\n\nBody.\n`;
      made(paper(":23+N;"), "-s", "-o", "abstract.html");
      assert.ok(await (await open(t, "abstract.html")).locator(".abstract img").evaluate((image) => image.naturalWidth > 100));
      made(paper(":23+N;"), "-o", "abstract.pdf");
      assert.match(textOf("abstract.pdf"), /Abstract.*Halted after 5 steps.*Body/);
      assert.match(run(pandoc, "--filter", "penrose", write("bad.md", paper("Z:1"))).stderr, /block 1 in the metadata's `abstract`/);
    });

    test("every format of slides in HTML gets the player", async (t) => {
      for (const format of ["dzslides", "revealjs", "s5", "slideous", "slidy"]) {
        made(`# Slide\n\n${fenced(".pen .player")}`, "-t", format, "-o", `${format}.html`);
        const player = (await open(t, `${format}.html`)).frameLocator("iframe");
        await player.locator("#next").click();
        assert.equal(await player.locator("section.output pre").textContent(), "5", format);
      }
    });

    test("an empty XDG_CACHE_HOME is not the working folder", () => {
      const latex = succeed("env", "XDG_CACHE_HOME=", `HOME=${scratch("home")}`, pandoc, "--filter", "penrose", page("slide.md"), "-t", "latex");
      assert.ok(latex.includes(scratch("home/.cache/penrose/")) && !existsSync(scratch("penrose")), latex);
    });

    test("a switch takes false", () => {
      assert.match(filtered(page("false.md")), /<code>:23\+N;<\/code>.*<img/s);
    });

    test("a length with a unit is the document's, and a bare number is pixels", () => {
      assert.match(filtered(page("width.md"), "-t", "latex"), /width=0\.5\\(text|line)width/);
      const [[svg]] = matches(made(fenced(".pen width=300")), /base64,([^"]+)/g);
      assert.match(atob(svg), /^<svg [^>]* width="300"/);
    });

    test("pictures in docx fit the page, have the size that is asked for, and are sharp", () => {
      made(fenced(".pen") + fenced(".pen width=8cm") + fenced(".pen width=50%") + TALL + WIDE, "-o", "a.docx");
      const part = unpacked("a.docx");
      const pictures = matches(part("word/document.xml"), /<wp:extent cx="(\d+)" cy="(\d+)".*?r:embed="(\w+)"/gs);
      const inches = pictures.map(([width, height, id]) => {
        const dots = part(`word/media/${id}.png`).readUInt32BE(16) / (width / EMU_PER_INCH);
        assert.ok(dots >= 300 && width <= 6.3 * EMU_PER_INCH && height <= 8 * EMU_PER_INCH, `${width} by ${height} at ${dots} dpi`);
        return width / EMU_PER_INCH;
      });
      assert.deepEqual([inches.length, (inches[1] * 2.54).toFixed(1), Math.round(inches[2])], [5, "8.0", 3]);
    });

    test("pictures in ODT fit the page", () => {
      made(`${TALL}${WIDE}- Item\n\n${indented(WIDE)}`, "-o", "a.odt");
      const sizes = matches(unpacked("a.odt")("content.xml"), /svg:width="([\d.]+)in" svg:height="([\d.]+)in"/g);
      assert.deepEqual(sizes.map(([width, height]) => width <= 6.3 && height <= 8), [true, true, true]);
      assert.ok(sizes[2][0] <= 5.8, "a list is indented");
    });

    test("PowerPoint gets every picture, wherever its block is", () => {
      const slides = (...args) => {
        filtered(...args, "-o", "a.pptx");
        const part = unpacked("a.pptx");
        return matches(part("ppt/_rels/presentation.xml.rels"), /Target="(slides\/[^"]+)"/g).map(([name]) => part(`ppt/${name}`)).join();
      };
      assert.match(slides(page("slide.md")), /<p:pic>.*descr="Penrose program/s);
      const block = fenced(".pen");
      const columns = `:::: columns\n::: column\nText\n:::\n::: column\n${block}${block}:::\n::::\n\n`;
      const places = [fenced('.pen caption="The sum"') + block, `- Item\n\n${indented(block)}`, `::: box\n${block}:::\n\n`, columns];
      const xml = slides(write("deck.md", places.map((place) => `# Slide\n\n${place}`).join("")));
      assert.deepEqual([matches(xml, /<p:pic>/g).length, xml.includes("The sum")], [6, true]);
    });

    test("no picture overflows a beamer frame", () => {
      const frames = [
        TALL,
        WIDE,
        `Some text.\n\n${fenced('.pen caption="A sum"')}More text.\n\n`,
        fenced(".pen").repeat(3),
        fenced(".flow", "1N\n".repeat(12)),
        TALL.replace("size", "width=50% size"),
        `- Item\n\n${indented(WIDE)}`,
        `:::: columns\n::: column\n${WIDE}:::\n::: column\n${TALL}:::\n::::\n\n`,
      ];
      for (const ratio of ["43", "169"]) {
        made(frames.map((frame) => `# Frame\n\n${frame}`).join(""), "-t", "beamer", "-s", "-V", `aspectratio=${ratio}`, "-o", "deck.tex");
        const log = succeed("pdflatex", "-interaction=nonstopmode", "deck.tex");
        assert.deepEqual(log.match(/Overfull.*/g), null);
        assert.equal(matches(readFileSync(scratch("deck.tex")), /\.pdf\}/g).length, 11);
      }
    });

    test("a tall figure leaves room for its caption in LaTeX, and the widest can be set", () => {
      made(TALL + fenced(".penrose-diagram size=20000x100 scale=200", "tiling"), "-s", "-o", "tall.tex");
      assert.doesNotMatch(succeed("pdflatex", "-interaction=nonstopmode", "tall.tex"), /too large|Overfull/);
    });

    test("penrose-folder holds for every format that links to files, and with a space", () => {
      for (const format of ["rst", "gfm", "html", "asciidoc", "docbook", "latex", ...(pandoc === PANDOC_3 ? ["typst"] : [])]) {
        const [link] = filtered(page("slide.md"), "-t", format, "-M", "penrose-folder=figs").match(/figs\/\w+\.\w+/);
        assert.ok(existsSync(scratch(link)), format);
        const [spaced] = filtered(page("space.md"), "-t", format).match(/my( |%20)figs\/\w+\.\w+/);
        assert.ok(existsSync(scratch(decodeURI(spaced))), format);
      }
      filtered(page("space.md"), "-o", "space.pdf");
      assert.match(textOf("space.pdf"), /Halted after/);
    });

    test("the metadata's options are for every block that does not give its own", async (t) => {
      const metadata = '---\npenrose:\n  theme: dark\n  view: logic\n  no-code: true\n  width: 200px\n  color: ["ink=#fff", pink=red]\n---\n\n';
      const blocks = fenced(".pen #all") + fenced(".pen #own theme=light no-code=false scale=30");
      const { status, stderr } = run(pandoc, "--filter", "penrose", write("all.md", metadata + blocks + fenced(".rill", readFileSync(project("examples/rivulet/fibonacci.rill")))), "-o", "all.html");
      assert.deepEqual([status, stderr], [0, ""]);
      const shown = await open(t, "all.html");
      assert.ok((await brightness(shown, "#all img")) < 70 && (await brightness(shown, "#own img")) > 200);
      assert.equal((await shown.locator("#all img").boundingBox()).width, 200);
      assert.deepEqual([await shown.locator("#all pre").count(), await shown.locator("#own pre").count()], [0, 1]);
      assert.match(made(metadata + blocks, "-M", "penrose-format=png"), /data:image\/png/);
    });

    test("the readers that the docs name keep a block's words, and the others drop them or are warned of", () => {
      const braced = write("braced.md", fenced(".pen .no-code"));
      for (const reader of ["markdown", "commonmark_x", "gfm+attributes", "commonmark+attributes"]) {
        assert.doesNotMatch(filtered(braced, "-f", reader), /<code/, reader);
      }
      assert.match(filtered(page("words.md"), "-f", "gfm"), /<code.*<img/s);
      for (const [file, reader] of [[braced, "gfm"], [page("words.md"), "markdown"], [write("bare.md", fenced(".pen no-code", ":1\n\n")), "markdown"]]) {
        assert.match(run(pandoc, "--filter", "penrose", file, "-f", reader).stderr, /is not drawn/, file);
      }
      assert.equal(run(pandoc, "--filter", "penrose", write("command.md", "`penrose render a.pen --theme dark`\n")).stderr, "");
    });
  });
}

test("a picture that is magnified for print is the same picture", () => {
  write("large.md", fenced(".flow view=logic .listing title=A", "3 @while : @do :N1- @end"));
  const imageFor = (format) => {
    const json = succeed("sh", "-c", `pandoc -t json large.md | penrose pandoc ${format}`);
    return Buffer.from(json.match(/base64,([^"]+)/)[1], "base64");
  };
  const png = imageFor("docx");
  const size = `${png.readUInt32BE(16)}x${png.readUInt32BE(20)}`;
  const flags = ["--svg-size", size, "--threshold", "0.05", "--ignore-antialiasing", "--allow-share", "0.1%"];
  succeed("penrose", "diff", write("large.png", png), write("large.svg", imageFor("html")), ...flags);
});

test("Typst sets a numbered figure with text that can be found, with a folder and without", () => {
  const text = `See \`@fig:sum\`{=typst}.\n\n${readFileSync(page("caption.md"))}\n${fenced('.pen width=100px alt="\\"a\\\\"')}${TALL}`;
  for (const flags of [[], ["-M", "penrose-folder=my figs"]]) {
    succeed(PANDOC_3, "--filter", "penrose", write("typst.md", text), "-s", ...flags, "-o", "a.typ");
    python("import typst; typst.compile('a.typ', output='typst.pdf')");
    assert.match(textOf("typst.pdf"), /See Figure 1\..*Halted after 5 steps.*Figure 1: Adding two numbers.*Figure 2: Tall/);
    assert.ok(pictureShare("typst.pdf") > 0.05);
  }
});
