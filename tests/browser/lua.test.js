// Real Lua interpreters say which long strings a seeded source has, and `check` must find the same.
import assert from "node:assert/strict";
import { test } from "node:test";

import { Random } from "./mutants/random.js";
import { run, write } from "./support.js";

const SOURCES = 150;
const LINE_ENDS = ["\n", "\n", "\r\n", "\r", "\n\r"];
const TRAPS = ["[[", "]]", "[=[", "]=]", "--", "--[[", "[", "]", " ", "é", "#"];

/** Prints the mark of each pattern that the file passes to `p`. */
const HOST = `function p(text) io.write(text:match("mark%d+"), " ") end
  function q() end
  t = setmetatable({}, { __index = function(_, key) if key ~= 1 then p(key) end return 1 end })
  dofile("a.lua")`;

function source(random, hasEscapesOf52) {
  let marks = 0;
  // `check` names each pattern's mark, since that is not a word.
  const pattern = () => `r 40 p:_|. r 41 p:_|. mark${marks++}`;
  const end = () => random.pick(LINE_ENDS);
  const several = (make) => Array.from({ length: random.below(5) }, make).join("");
  const decoy = () => random.pick([...TRAPS, `[[${pattern()}]]`, `[=[${pattern()}]=]`]);
  const long = (inside, least = 0) => {
    const level = "=".repeat(least + random.below(3));
    return `[${level}[${random.pick(["", end()])}${inside} ]${level}]`;
  };
  const short = () => {
    const [quote, other] = random.shuffled(["'", '"']);
    const escapes = ["\\\\", `\\${quote}`, other, `\\${end()} `, "\\065", "\\n", "\\\\z"];
    if (hasEscapesOf52) escapes.push(`\\z${several(() => random.pick([" ", "\t", "\v", "\f", end()]))}`, "\\x5b");
    return quote + several(() => random.pick(escapes) + decoy()) + quote;
  };
  const noise = () => several(() => random.pick([decoy(), "'", '"', "\\"]));
  const statements = [
    () => `p${long(pattern())}`,
    () => `x = t[ ${long(pattern())} ]`,
    () => `q(${short()}, ${short()})`,
    () => `q${short()}`,
    () => `q${long(`local function f() do ${random.pick(["'", '"', "--", "\\"])}`)}`,
    () => `--${random.pick([" ", "-", "[ ", "[= "])}${noise()}${end()}`,
    () => `--${long(noise() + end() + noise(), 2)}`,
    () => `x = t[t[1]] - -1e-2 - #${short()}`,
  ];
  const body = Array.from({ length: 12 }, () => random.pick(statements)() + random.pick([" ", end()]));
  const start = random.pick(hasEscapesOf52 ? ["", "\ufeff"] : [""]) + random.pick(["", `#!lua ${noise()}\n`]);
  return `${start}${body.join("")}p${long(pattern())}`;
}

for (const [index, lua] of ["lua5.1", "lua5.2", "lua5.3", "lua5.4", "luajit"].entries()) {
  test(`the patterns of a file are the long strings that ${lua} sees`, () => {
    for (let seed = index * SOURCES; seed < (index + 1) * SOURCES; seed++) {
      const text = source(new Random(seed), lua !== "lua5.1");
      write("a.lua", text);
      const theirs = run(lua, "-e", HOST);
      assert.equal(theirs.status, 0, `${theirs.stderr}${JSON.stringify(text)}`);
      const ours = [...run("penrose", "check", "a.lua").stderr.matchAll(/`(mark\d+)` is not a word/g)];
      assert.deepEqual(ours.map((match) => match[1]), theirs.stdout.trim().split(" "), JSON.stringify(text));
    }
  });
}
