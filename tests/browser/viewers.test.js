// Other people's viewers judge our SVG against our own PNG, and the DTD of SVG 1.1 judges its markup.
// `PYTHON` names an interpreter that has the packages of requirements.txt.

import assert from "node:assert/strict";
import { mkdirSync, readFileSync, renameSync } from "node:fs";
import { test } from "node:test";
import { PNG } from "pngjs";

import { project, run, scratch, succeed, write } from "./support.js";

const PYTHON = process.env.PYTHON ?? project("target/python/bin/python");
const DTD = "/usr/share/xml/w3c-sgml-lib/schema/dtd/REC-SVG11-20110816/svg11.dtd";

/** Each of these is drawn in every theme. The first test fails if a view is missing here. */
const VIEWS = ["path", "logic", "values", "page"];
const THEMES = ["light", "dark", "print", "auto"];

const render = (path, ...flags) => ["render", project(path), "--input", "3", ...flags];
const LANGUAGES = {
  pen: render("examples/countdown.pen"),
  pr: render("tests/pictures/endings/left.pr"),
  l: render("examples/l-ang/plant.l", "--width", "300", "--caption"),
  riv: render("examples/rivulet/countdown.riv"),
  rill: render("examples/rivulet/fibonacci.rill"),
  pat: render("examples/patternizer/tunnel.pat"),
  lua: render("tests/programs/one-pattern.lua"),
};
const DIAGRAMS = ["sides", "substitution", "inflation", "coordinate", "neighbors", "ribbons", "instructions"];
const stars = (...flags) => render("docs/stars.flow", ...flags);

const inEveryTheme = (name, command) => THEMES.map((theme) => [`${name}-${theme}`, [...command, "--theme", theme]]);

/** The command of each still picture, by its name. */
const STILLS = Object.fromEntries([
  ...VIEWS.flatMap((view) => inEveryTheme(view, stars("--view", view))),
  ...Object.entries(LANGUAGES).flatMap(([name, command]) => inEveryTheme(name, command)),
  ...inEveryTheme("tiling", ["tiling", "--size", "300x200"]),
  ...DIAGRAMS.map((name, index) => [name, ["diagram", name, "--theme", THEMES[index % THEMES.length]]]),
  ["strip", stars("--steps", "20,70,400", "--width", "900")],
  ["listing", stars("--view", "logic", "--listing", "--title", `<a href="b">&'`)],
  ["cropped", stars("--highlight", "line:4=A star", "--crop", "--color", "pink=rgb(217,72,15)")],
  ["transparent", [...LANGUAGES.pen, "--transparent", "--coordinates", "--matching-rules", "--no-run"]],
  ["fault", render("tests/pictures/endings/fault.pen")],
  ["far-flung", render("tests/pictures/endings/far-flung.pen")],
]);

/** These are judged against the frames of our GIF. */
const ANIMATIONS = Object.fromEntries(["pen", "l", "riv", "pat"].map((name) => [`moving-${name}`, [...LANGUAGES[name], "--duration", "1"]]));
ANIMATIONS["moving-page"] = stars("--view", "page", "--duration", "1");
ANIMATIONS["moving-reduced"] = [...ANIMATIONS["moving-pen"], "--theme", "auto", "--respect-reduced-motion"];

const python = (script, ...args) => succeed(PYTHON, "-c", `import sys\n${script}`, ...args);
const svgs = (names) => names.map((name) => `${name}.svg`);

function draw(command, file) {
  const { status, stderr } = run("penrose", ...command, "-o", file);
  assert.ok(status === 0 || status === 1, stderr);
}

for (const folder of ["ours", "ours-at-start"]) mkdirSync(scratch(folder));
for (const [name, command] of Object.entries({ ...STILLS, ...ANIMATIONS })) {
  draw(command, `${name}.svg`);
  // Only an SVG can follow the reader's scheme, and it is light where that is unknown.
  const light = command.map((word) => (word === "auto" ? "light" : word));
  draw(light, name in STILLS ? `ours/${name}.png` : `${name}.gif`);
}
python(`from PIL import Image
for name in sys.argv[1:]:
    gif = Image.open(name + ".gif")
    gif.convert("RGBA").save(f"ours-at-start/{name}.png")
    gif.seek(gif.n_frames - 1)
    gif.convert("RGBA").save(f"ours/{name}.png")`, ...Object.keys(ANIMATIONS));

const NAMES = Object.keys({ ...STILLS, ...ANIMATIONS });

/** A picture that has lost one glyph and gained an attribute that SVG 1.1 lacks. Each judge has to notice. */
const SPOILED = "spoiled";
write(`${SPOILED}.svg`, readFileSync(scratch("pen-light.svg"), "utf8").replace(/<use [^>]*transform[^>]*>/, '<g role="img"/>'));
write(`ours/${SPOILED}.png`, readFileSync(scratch("ours/pen-light.png")));

/** Renderers shade edges differently, so what is compared is the mean of each square with this side. */
const SQUARE = 4;

/** How far such a mean may be off, of 255. */
function tolerance(viewer, name) {
  // Batik moves strokes by up to half a pixel, to fit them to the grid.
  if (viewer === "Batik") return 80;
  // CairoSVG 2.9 cannot go back to `butt` caps inside an element with round ones, so its dashes are longer.
  const hasSquareDashes = () => /stroke-dasharray="[^"]*" stroke-linecap="butt"/.test(readFileSync(scratch(`${name}.svg`), "utf8"));
  return viewer === "CairoSVG" && hasSquareDashes() ? 128 : 48;
}

function means(file) {
  const { width, height, data } = PNG.sync.read(readFileSync(scratch(file)));
  const across = Math.ceil(width / SQUARE);
  const levels = new Float32Array(across * Math.ceil(height / SQUARE) * 4);
  for (let pixel = 0; pixel < width * height; pixel++) {
    const square = Math.floor(pixel / width / SQUARE) * across + Math.floor((pixel % width) / SQUARE);
    const alpha = data[pixel * 4 + 3];
    for (let channel = 0; channel < 3; channel++) levels[square * 4 + channel] += (data[pixel * 4 + channel] * alpha) / 255 / SQUARE ** 2;
    levels[square * 4 + 3] += alpha / SQUARE ** 2;
  }
  return { size: [width, height], levels };
}

const ourMeans = new Map();

/** The names of the pictures that `viewer` has drawn otherwise than we have. */
function unlike(names, viewer, theirFolder, ourFolder = "ours") {
  return names.filter((name) => {
    const ourFile = `${ourFolder}/${name}.png`;
    if (!ourMeans.has(ourFile)) ourMeans.set(ourFile, means(ourFile));
    const [ours, theirs] = [ourMeans.get(ourFile), means(`${theirFolder}/${name}.png`)];
    const allowed = tolerance(viewer, name);
    assert.deepEqual(theirs.size, ours.size, name);
    return ours.levels.some((level, index) => Math.abs(level - theirs.levels[index]) > allowed);
  });
}

/** Batik exits with 0 whatever happens, so its messages are read. */
function batik(names, folder, ...flags) {
  const { stdout, stderr, error } = run("rasterizer", "-d", folder, ...flags, ...svgs(names));
  assert.ifError(error);
  assert.doesNotMatch(stdout + stderr, /error|exception/i);
}

/** Each draws `NAME.svg` as `NAME.png` in a folder. */
const VIEWERS = {
  Inkscape(names, folder) {
    succeed("inkscape", "--export-type=png", ...svgs(names));
    for (const name of names) renameSync(scratch(`${name}.png`), scratch(`${folder}/${name}.png`));
  },
  Batik: batik,
  CairoSVG(names, folder) {
    python(`import cairosvg\nfor name in sys.argv[1:]: cairosvg.svg2png(url=name + ".svg", write_to=f"${folder}/{name}.png")`, ...names);
  },
  librsvg(names, folder) {
    for (const name of names) succeed("rsvg-convert", `${name}.svg`, "-o", `${folder}/${name}.png`);
  },
};

test("every view is judged here", () => {
  const { stderr } = run("penrose", ...stars("--view", "unknown"));
  assert.ok(stderr.includes(`${VIEWS.slice(0, -1).join(", ")} or ${VIEWS.at(-1)}`), stderr);
});

test("every picture is valid SVG 1.1", () => {
  const validate = (names) => run("xmllint", "--nonet", "--noout", "--dtdvalid", DTD, ...svgs(names));
  const { status, stderr } = validate(NAMES);
  assert.equal(status, 0, stderr);
  assert.match(validate([SPOILED]).stderr, /No declaration for attribute role/);
});

for (const [viewer, drawAll] of Object.entries(VIEWERS)) {
  test(`${viewer} shows each picture as we draw it, and an animation as it ends`, () => {
    const names = [...NAMES, SPOILED];
    mkdirSync(scratch(viewer));
    drawAll(names, viewer);
    assert.deepEqual(unlike(names, viewer, viewer), [SPOILED]);
  });
}

test("Batik, which can play an animation, starts it as our GIF starts", () => {
  const names = Object.keys(ANIMATIONS);
  mkdirSync(scratch("played"));
  batik(names, "played", "-onload", "-snapshotTime", "0");
  assert.deepEqual(unlike(names, "Batik", "played", "ours-at-start"), []);
  assert.deepEqual(unlike(names, "Batik", "played"), names);
});
