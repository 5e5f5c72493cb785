// Just enough XML for the samples. A node is a string of markup, or `{ name, attributes, children }`.

export const element = (name, attributes = {}, children = []) => ({ name, attributes, children });

export function parse(markup) {
  const open = [element("")];
  for (const [piece, closer, name, attributes, isEmpty] of markup.matchAll(/<(\/?)(\w+)([^>]*?)(\/?)>|[^<]+/g)) {
    if (closer) {
      open.pop();
    } else if (name) {
      const pairs = [...attributes.matchAll(/([\w:-]+)="([^"]*)"/g)].map(([, key, value]) => [key, value]);
      const node = element(name, Object.fromEntries(pairs));
      open.at(-1).children.push(node);
      if (!isEmpty) open.push(node);
    } else {
      open.at(-1).children.push(piece);
    }
  }
  return open[0].children[0];
}

export function print(node) {
  if (typeof node === "string") return node;
  const attributes = Object.entries(node.attributes).map(([key, value]) => ` ${key}="${value}"`).join("");
  return `<${node.name}${attributes}>${node.children.map(print).join("")}</${node.name}>`;
}

/** Every node below `parent`, with where it stands. */
export function places(parent) {
  return parent.children.flatMap((node, index) => [{ node, parent, index }, ...(node.children ? places(node) : [])]);
}
