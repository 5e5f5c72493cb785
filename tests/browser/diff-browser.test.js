// `diff --browser` and `test --browser`, with the real Chromium and with stand-ins that fail.

import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { PNG } from "pngjs";

import { binary } from "./hosts.js";
import { scratch, write } from "./support.js";

const CHROMIUM = process.env.CHROMIUM ?? "chromium";
const TOLERANCE = ["--threshold", "0.2", "--allow-share", "1%"];

/** The command's temporary folder. Each process of its browser has this in its arguments. */
const temporary = mkdtempSync(join(tmpdir(), "diff-"));
after(() => rmSync(temporary, { recursive: true }));

const svg = (body) => `<svg xmlns="http://www.w3.org/2000/svg" width="100" height="100">${body}</svg>`;
const settings = (browser) => ({ cwd: scratch(""), env: { ...process.env, TMPDIR: temporary, PENROSE_BROWSER: browser }, encoding: "utf8" });

function leftBehind() {
  const processes = spawnSync("ps", ["-Aww", "-o", "args"], { encoding: "utf8" }).stdout.split("\n");
  assert.ok(processes.length > 2);
  return [...readdirSync(temporary), ...processes.filter((line) => line.includes(temporary))];
}

function withBrowser(browser, ...args) {
  const result = spawnSync(binary, [...args, "--browser"], settings(browser));
  assert.deepEqual(leftBehind(), []);
  return result;
}

function script(name, text) {
  chmodSync(scratch(write(name, `#!/bin/sh\n${text}\n`)), 0o755);
  return scratch(name);
}

async function until(isReady) {
  for (let tries = 0; !isReady(); tries++) {
    assert.ok(tries < 1200, `never: ${isReady}`);
    await sleep(50);
  }
}

/** Writes two folders. Each case is a body, and the two values for its `¤`. */
function writePairs(folder, cases) {
  for (const [name, [body, ...values]] of Object.entries(cases)) {
    values.forEach((value, side) => write(`${folder}/${side}/${name}.svg`, svg(body.replaceAll("¤", value))));
  }
  return [`${folder}/0`, `${folder}/1`];
}

const text = '<text x="10" y="40" style="font-size:12px" textLength="¤px" lengthAdjust="spacingAndGlyphs">300</text>';
const blur = '<filter id="f"><feGaussianBlur stdDeviation="¤"/></filter><rect x="20" y="20" width="50" height="50" filter="url(#f)"/>';
const marker = '<marker id="m"><circle cx="1.5" cy="1.5" r="¤"/></marker><path d="M10 10L40 40" stroke="red" stroke-width="15" marker-end="url(#m)"/>';
const html = '<foreignObject width="90" height="90"><p xmlns="http://www.w3.org/1999/xhtml" style="height:60px;background:¤"/></foreignObject>';
const moving = '<circle r="9"><animate attributeName="cx" to="90" dur="1s" repeatCount="indefinite"/></circle>';
const spinning = '<style>@keyframes k{to{opacity:0}}circle{animation:k 1s infinite}</style><circle r="40"/>';
const lifting = '<rect width="100" height="100"><set attributeName="opacity" to="0" begin="5s"/></rect>';

const alike = {
  text: [text, "20.02", "20.04"],
  blur: [blur, "3", "3.01"],
  marker: [marker, "1", "1.001"],
  html: [html, "#800", "#801"],
  script: ['<rect width="¤" height="9"/><script>document.querySelector("rect").setAttribute("height", ¤ == 90 ? 90 : 9)</script>', "90", "90.01"],
  "beside-animation": [moving + blur, "3", "3.01"],
  "beside-css-animation": [spinning + blur, "3", "3.01"],
  "beside-a-file": [`<style>@import "same.css";</style><image href="same.png" width="9" height="9"/>${text}`, "20.02", "20.04"],
};

const different = {
  text: [text, "20", "85"],
  blur: [blur, "1", "9"],
  marker: [marker, "0.5", "1.5"],
  html: [html, "red", "blue"],
  "huge-path": ['<path d="M0 0H1e9V1e9H0z" fill="¤"/>', "red", "blue"],
  "tiny-arc": ['<path d="M10 50¤" fill="none" stroke="red" stroke-width="20"/>', "A1e-6 1e-6 0 0 1 90 50", "h80"],
  "dark-theme": ['<style>@media (prefers-color-scheme:dark){rect{fill:¤}}</style><rect width="50" height="50"/>', "red", "blue"],
  animation: [moving.replace("1s", "¤s"), "1", "2"],
  "css-animation": [spinning.replace("1s", "¤s"), "1", "2"],
  "shown-later": ['<g display="none"><set attributeName="display" to="inline" begin="5s"/><circle r="¤"/></g>', "9", "90"],
  "uncovered-later": [html + lifting, "red", "blue"],
  address: ['<image href="¤.png" width="9" height="9"/>', "one", "two"],
  "moved-file": ['<image href="same.png" x="¤" width="50" height="50"/>', "0", "50"],
  "changed-file": ['<style>@import "changed.css";</style>', "", ""],
};

test("the browser's pixels decide, animation and files have to be equal, and one browser draws a whole folder", () => {
  const named = (prefix, cases) => Object.entries(cases).map(([name, pair]) => [`${prefix}-${name}`, pair]);
  const folders = writePairs("all", Object.fromEntries([...named("alike", alike), ...named("different", different)]));
  folders.forEach((folder, side) => {
    write(`${folder}/same.css`, "text{fill:red}");
    write(`${folder}/changed.css`, `svg{opacity:${side}}`);
    write(`${folder}/same.png`, PNG.sync.write(new PNG({ width: 1, height: 1 })));
  });
  const counting = script("counting", `echo "$@" >> "$0.log"; exec "${CHROMIUM}" "$@"`);
  const { status, stdout, stderr } = withBrowser(counting, "diff", ...folders, "--json", ...TOLERANCE);
  assert.equal(status, 1, stderr);
  const { changed } = JSON.parse(stdout);
  assert.deepEqual(changed.map(({ file }) => file).sort(), Object.keys(different).map((name) => `different-${name}.svg`).sort(), stdout);
  assert.ok(changed.every(({ difference, message }) => difference && !/--browser|cannot be drawn/.test(message)), stdout);
  const starts = readFileSync(`${counting}.log`, "utf8").trim().split("\n");
  assert.equal(starts.length, 1);
  assert.equal(starts[0].includes("--no-sandbox"), process.getuid() === 0);
});

test("an SVG is drawn where a raster has it, packed or not, by the browser on the path", () => {
  const picture = new PNG({ width: 40, height: 20 });
  for (let y = 0; y < 20; y++) for (let x = 10; x < 20; x++) picture.data.set([0, 0, 255, 255], (y * 40 + x) * 4);
  write("half.png", PNG.sync.write(picture));
  write("half.svgz", gzipSync('<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 2 2"><path d="M0 0h1v2H0z" style="fill:var(--none,blue)"/></svg>'));
  const { status, stdout, stderr } = withBrowser(process.env.CHROMIUM ?? "", "diff", "half.svgz", "half.png");
  assert.equal(status, 0, stdout + stderr);
});

test("nothing is fetched for an SVG", async (t) => {
  const asked = [];
  const server = createServer((request, response) => response.end(String(asked.push(request.url)))).listen(0, "127.0.0.1");
  t.after(() => server.close());
  await once(server, "listening");
  const host = `http://127.0.0.1:${server.address().port}`;
  write("remote.svg", svg(`<style>@import "${host}/a.css";</style><image href="${host}/a.png" width="9" height="9"/><script>fetch("${host}")</script>`));
  const [status] = await once(spawn(binary, ["diff", "remote.svg", "remote.svg", "--browser"], settings(CHROMIUM)), "exit");
  assert.deepEqual([status, asked], [0, []]);
});

test("a suite uses the browser, and one that dies replaces no reference", () => {
  write("suite/a.pen", ":12+N");
  write("suite/a.options", "format=svg width=200");
  assert.equal(withBrowser(CHROMIUM, "test", "suite", "--update").status, 0);
  const reference = readFileSync(scratch("suite/a.svg"), "utf8").replace("</svg>", '<mask id="unused"/></svg>');
  write("suite/a.svg", reference);
  assert.match(spawnSync(binary, ["test", "suite"], settings("")).stdout, /--browser/);
  assert.equal(withBrowser(CHROMIUM, "test", "suite").status, 0);
  const { status, stderr } = withBrowser(script("dying", "echo out of luck >&2; exit 1"), "test", "suite", "--update");
  assert.equal(status, 2);
  assert.match(stderr, /the browser .*dying ended, saying "out of luck"/);
  assert.equal(readFileSync(scratch("suite/a.svg"), "utf8"), reference);
});

/** Never answers, and has a child that never ends. */
const hanging = () => script("hanging", `sh -c 'while :; do sleep 1; done' sh "$@" & touch "$0.started"; wait`);

test("a browser that hangs is an error, and goes with its children", () => {
  const { status, stderr } = withBrowser(hanging(), "diff", ...writePairs("hang", alike), "--browser-timeout", "0.5");
  assert.equal(status, 2);
  assert.match(stderr, /gave no answer in 0.5 s/);
});

test("a browser that dies in the middle of a folder is an error that names the picture", () => {
  // Chromium ends when its input does, here after the first few requests.
  const cut = script("cut", `dd bs=1 count=3000 <&3 2>/dev/null | { "${CHROMIUM}" "$@" 3<&0; kill 0; }`);
  const { status, stderr } = withBrowser(cut, "diff", ...writePairs("cut-short", alike));
  assert.equal(status, 2);
  assert.match(stderr, /while drawing cut-short.*\.svg, the browser ended/);
});

for (const signal of ["SIGINT", "SIGKILL"]) {
  test(`${signal} leaves no browser and no profile`, async () => {
    rmSync(scratch("hanging.started"), { force: true });
    const command = spawn(binary, ["diff", ...writePairs("hang", alike), "--browser"], settings(hanging()));
    await until(() => existsSync(scratch("hanging.started")) && leftBehind().some((line) => line.includes("read -r")));
    command.kill(signal);
    await until(() => leftBehind().length === 0);
  });
}
