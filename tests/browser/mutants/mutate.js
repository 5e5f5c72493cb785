// Seeded pairs of SVGs that differ by an edit or two.

import { Random } from "./random.js";
import * as samples from "./samples.js";
import { element, parse, places, print } from "./tree.js";

const elementsOf = (root) => places(root).filter(({ node }) => node.name);
const anyElement = (root, random) => random.pick([root, ...elementsOf(root).map(({ node }) => node)]);
const anyGroup = (root, random) => random.pick([root, ...elementsOf(root).map(({ node }) => node).filter(({ name }) => name === "g" || name === "defs")]);
const insert = (parent, node, random) => parent.children.splice(random.below(parent.children.length + 1), 0, node);
const ownKeys = (node) => Object.keys(node.attributes).filter((key) => key !== "xmlns");

/** Half of all properties are the ones that most often show. */
function anySetting(random) {
  const key = random.pick(random.below(2) ? ["fill", "stroke", "opacity", "transform", "class", "color"] : Object.keys(samples.values));
  return [key, random.pick(samples.values[key])];
}

const anyDeclaration = (random) => anySetting(random).join(":") + (random.below(12) ? "" : "!important");

function replaceOne(text, pattern, replacement, random) {
  const matches = [...text.matchAll(pattern)];
  const chosen = matches.length > 0 && random.pick(matches);
  return chosen ? text.slice(0, chosen.index) + replacement + text.slice(chosen.index + chosen[0].length) : text;
}

/** Calls `edit` with a place below the root, if there is one that `isFit`. */
const at = (edit, isFit = ({ node }) => node.name) => (root, random) => {
  const place = random.pick(places(root).filter(isFit));
  if (place) edit(place, random, root);
};

/** Edits that may change the picture. */
const changes = {
  addAttribute(root, random) {
    const [key, value] = anySetting(random);
    if (!key.startsWith("--")) anyElement(root, random).attributes[key] = value;
  },
  changeAttribute(root, random) {
    const node = anyElement(root, random);
    const key = random.pick(ownKeys(node).filter((key) => key in samples.values));
    if (key) node.attributes[key] = random.pick(samples.values[key]);
  },
  changeNumber: at(({ node, parent, index }, random) => {
    const nudge = (text) => text.replace(/(?<![#\w.])\d+(?!\w*=)/g, (number) => (random.below(3) ? number : Number(number) + random.pick([0.1, 0.4, 1, 2, 9])));
    const key = node.name && random.pick(ownKeys(node).filter((key) => key !== "href"));
    if (key) node.attributes[key] = nudge(node.attributes[key]);
    else if (!node.name) parent.children[index] = nudge(node);
  }, () => true),
  makeNumberExtreme(root, random) {
    const node = anyElement(root, random);
    // A picture of an extreme size would only be refused.
    const key = random.pick(ownKeys(node).filter((key) => key !== "href" && (node !== root || key === "viewBox")));
    if (key) node.attributes[key] = replaceOne(node.attributes[key], /(?<![#\d.])[\d.]+/g, random.pick(samples.extremes), random);
  },
  makeSpaceUnusual: at(({ node, parent, index }, random) => {
    const respace = (text) => replaceOne(text, / |^|$/g, random.pick(samples.spaces), random);
    const key = node.name && random.pick(ownKeys(node));
    if (key) node.attributes[key] = respace(node.attributes[key]);
    else if (!node.name) parent.children[index] = respace(node);
  }, () => true),
  removeAttribute(root, random) {
    const node = anyElement(root, random);
    delete node.attributes[random.pick(ownKeys(node))];
  },
  addStyle(root, random) {
    const { attributes } = anyElement(root, random);
    attributes.style = [attributes.style, anyDeclaration(random)].filter(Boolean).join(";");
  },
  moveIntoStyle: at(({ node }, random) => {
    const key = random.pick(ownKeys(node).filter((key) => key in samples.values));
    if (!key) return;
    node.attributes.style = [node.attributes.style, `${key}:${node.attributes[key]}`].filter(Boolean).join(";");
    delete node.attributes[key];
  }),
  addRule(root, random) {
    const rule = `${random.pick(samples.selectors)}{${anyDeclaration(random)}}`;
    insert(root, element("style", {}, [random.below(4) ? rule : `${random.pick(samples.conditions)}{${rule}}`]), random);
  },
  changeRule: at(({ node }, random) => {
    const edits = [[/[\w-]+:[^{};]+(?=\})/, anyDeclaration(random)], [/^[^{@]+/, random.pick(samples.selectors)], [/^([^@}]+\})(.+)/, "$2$1"]];
    node.children = [node.children.map(print).join("").replace(...random.pick(edits))];
  }, ({ node }) => node.name === "style"),
  reorder: at(({ node, parent, index }, random) => {
    parent.children.splice(index, 1);
    insert(parent, node, random);
  }),
  move: at(({ node, parent, index }, random, root) => {
    parent.children.splice(index, 1);
    insert(random.below(3) ? anyGroup(root, random) : anyElement(root, random), node, random);
  }),
  wrap: at(({ node, parent, index }, random) => {
    parent.children[index] = element(random.below(2) ? "g" : random.pick(samples.elements), {}, [node]);
  }),
  unwrap: at(({ node, parent, index }) => parent.children.splice(index, 1, ...node.children)),
  remove: at(({ parent, index }) => parent.children.splice(index, 1)),
  copy: at(({ node, parent }, random) => insert(parent, structuredClone(node), random)),
  rename: at(({ node }, random) => (node.name = random.pick(samples.elements))),
  changeText: at(({ parent, index }, random) => (parent.children[index] = random.pick(samples.texts)), ({ node }) => !node.name),
};

/** Edits of what should have no look. */
const idleChanges = {
  renameIds(root) {
    const ids = new Set([root, ...elementsOf(root).map(({ node }) => node)].map((node) => node.attributes.id));
    const renamed = (text) => text.replace(/#([a-z]+)\b/g, (all, id) => (ids.has(id) ? `${all}-2` : all));
    for (const { node, parent, index } of [{ node: root }, ...places(root)]) {
      if (!node.name) parent.children[index] = renamed(node);
      else ownKeys(node).forEach((key) => (node.attributes[key] = key === "id" ? `${node.attributes.id}-2` : renamed(node.attributes[key])));
    }
  },
  addComment: (root, random) => insert(anyElement(root, random), "<!-- a note -->", random),
  addTitle: (root, random) => insert(anyGroup(root, random), element(random.pick(["title", "desc"]), {}, ["A note"]), random),
  addSpace: (root, random) => insert(anyGroup(root, random), "\n  ", random),
  shuffleAttributes(root, random) {
    const node = anyElement(root, random);
    node.attributes = Object.fromEntries(random.shuffled(Object.entries(node.attributes)));
  },
};

function sample(random) {
  const some = (pieces, count) => random.shuffled(pieces).slice(0, count);
  const pieces = [...some(samples.plain, 1 + random.below(3)), ...some(samples.exotic, random.pick([0, 0, 1, 1, 2]))];
  const root = parse(`<svg xmlns="http://www.w3.org/2000/svg" ${random.pick(samples.roots)}>${random.shuffled(pieces).join("")}</svg>`);
  for (let count = random.below(3); count > 0; count--) random.pick(Object.values(changes))(root, random);
  return root;
}

/** Two different SVGs. `isIdle` says that the edit between them should not show. */
export function pair(seed) {
  const random = new Random(seed);
  const root = sample(random);
  const before = print(root);
  const isIdle = random.below(8) === 0;
  const edits = Object.values(isIdle ? idleChanges : changes);
  while (print(root) === before || random.below(6) === 0) random.pick(edits)(root, random);
  return { seed, isIdle, svgs: [before, print(root)] };
}
