// Inkscape, vpype, Poppler and Python judge the files that are meant for other people's tools.
// `PYTHON` names an interpreter that has the packages of requirements.txt.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { PNG } from "pngjs";

import { project, scratch, succeed, write } from "./support.js";

const PYTHON = process.env.PYTHON ?? project("target/python/bin/python");

const penrose = (words, ...more) => succeed("penrose", ...words.split(" "), ...more);
const judged = (kind, file) => JSON.parse(succeed(PYTHON, project("tests/browser/check_geometry.py"), kind, file));
const near = (got, wanted, within) => assert.ok(Math.abs(got - wanted) <= within, `${got} is not within ${within} of ${wanted}`);

/** In points. */
function pageOf(pdf) {
  const [, width, height] = succeed("pdfinfo", pdf).match(/Page size: +([\d.]+) x ([\d.]+) pts/);
  return [width, height].map((side) => Math.round(Number(side) * 10) / 10);
}

test("Inkscape finds the layers, and a tile by its name", () => {
  penrose("render --editable --scale 50 -o program.svg", project("examples/countdown.pen"));
  const select = (actions) => succeed("inkscape", "program.svg", `--actions=${actions};select-list`);
  const layers = [...select("select-all:layers").matchAll(/^(\S+) cloned/gm)].map(([, id]) => id);
  assert.deepEqual(layers.sort(), ["background", "caption", "glyphs", "path", "tiles"]);
  assert.match(select("select-by-selector:path[data-tile=CAEDDB]"), /^tile-CAEDDB cloned/);

  // The origin is a thick tile with two upright sides, and Inkscape measures it with its stroke.
  const size = succeed("inkscape", "program.svg", "--query-id=tile-origin", "--query-width", "--query-height");
  const [width, height] = size.trim().split("\n").map(Number);
  near(width, 50 * Math.sin(Math.PI * 0.4), 2);
  near(height, 50 * (1 + Math.cos(Math.PI * 0.4)), 2);
});

test("Inkscape shows an editable picture as we draw it", () => {
  for (const view of ["path", "logic", "values", "page"]) {
    const command = `render --input 3 --view ${view} --width 700`;
    penrose(`${command} --editable -o ${view}.svg`, project("docs/stars.flow"));
    penrose(`${command} -o ours.png`, project("docs/stars.flow"));
    succeed("inkscape", `${view}.svg`, "-o", "theirs.png");
    const [ours, theirs] = ["ours.png", "theirs.png"].map((file) => PNG.sync.read(readFileSync(scratch(file))).data);
    const unlike = ours.filter((level, index) => Math.abs(level - theirs[index]) > 100).length;
    assert.ok(ours.length === theirs.length && unlike < ours.length / 2000, `${view}: ${unlike} of ${ours.length}`);
  }
});

test("A4 is A4 in our PDF and in the one that Inkscape exports", () => {
  penrose("tiling --size A4 --scale 15mm -o ours.pdf");
  penrose("tiling --size A4 --scale 15mm --editable -o a4.svg");
  succeed("inkscape", "a4.svg", "-o", "theirs.pdf");
  assert.deepEqual(["ours.pdf", "theirs.pdf"].map(pageOf), Array(2).fill([595.3, 841.9]));
  penrose("render --width 180mm -o wide.pdf", project("examples/countdown.pen"));
  assert.equal(pageOf("wide.pdf")[0], 510.2);
});

test("vpype finds each edge of the tiling once, at its length and on the page", () => {
  penrose("tiling --plot --size 210x297mm --scale 10mm -o plot.svg");
  const { page, bounds, layers, lines, segments, doubled, edge } = judged("plot", "plot.svg");
  [210, 297].forEach((side, axis) => {
    near(page[axis], side, 0.001);
    near(bounds[axis], 0, 0.01);
    near(bounds[axis + 2], side, 0.01);
  });
  near(edge, 10, 0.005);
  assert.deepEqual([layers, doubled], [1, 0]);
  assert.ok(segments > 1500 && lines < segments / 3);
});

test("vpype finds a plot's three pens inside its margin", () => {
  penrose("tiling --plot --size A5 --margin 12mm --matching-rules -o plot.svg");
  const { bounds, layers, doubled } = judged("plot", "plot.svg");
  [12, 12, 136, 198].forEach((bound, index) => near(bounds[index], bound, 0.01));
  assert.deepEqual([layers, doubled], [3, 0]);
});

test("vpype finds doubled lines in L-ang's picture, and none in its plot", () => {
  write("overlaps.l", "axiom: repeat(F, 60)\noperations: F {\nline(random_num(5, 60))\nrotate(random(180, 180, 60))\n}");
  for (const program of [project("examples/l-ang/penrose.l"), "overlaps.l"]) {
    penrose("render --transparent --width 180mm -o plain.svg", program);
    penrose("render --plot --width 180mm -o plot.svg", program);
    const [plain, plot] = ["plain.svg", "plot.svg"].map((file) => judged("plot", file));
    assert.ok(plain.doubled > 10);
    assert.equal(plot.doubled, 0);
    plot.bounds.forEach((bound, index) => near(bound, plain.bounds[index], 0.01));
  }
});

test("in the JSON, neighbours share an edge exactly, and the tiles cover the view", () => {
  const commands = [
    ["tiling --size 1500x500 --scale 20"],
    ["tiling --size A5 --scale 7mm --center AAAEBEBEBEDBEDDB"],
    ["render --view logic", project("examples/countdown.pen")],
  ];
  for (const [words, ...more] of commands) {
    penrose(`${words} -o tiles.json`, ...more);
    const { repeated, shared, misfits, outside, uncovered, overlap, rounding } = judged("tiles", "tiles.json");
    assert.deepEqual({ repeated, misfits, outside }, { repeated: 0, misfits: 0, outside: 0 });
    assert.ok(shared > 100);
    [uncovered, overlap, rounding].forEach((error) => near(error, 0, 1e-7));
  }
  const spoiled = JSON.parse(readFileSync(scratch("tiles.json"), "utf8"));
  spoiled.tiles.splice(spoiled.tiles.findIndex((tile) => tile.coordinate === ""), 1);
  near(judged("tiles", write("spoiled.json", JSON.stringify(spoiled))).uncovered, Math.sin(Math.PI * 0.4), 1e-7);
});
