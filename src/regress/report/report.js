// Adds a slider to each failure that has both pictures. The slider reuses the pictures, to keep the page
// small.

/**
 * @param {Element} section
 * @param {HTMLTemplateElement} template
 */
function addSlider(section, template) {
  const [before, after, difference] = section.querySelectorAll(".pictures img");
  const slider = document.importNode(template.content, true);
  const [input, stack] = [slider.querySelector("input"), slider.querySelector("div")];
  if (!difference || !input || !stack) return;
  const sizes = [before, after].map((image) => ["width", "height"].map((name) => Number(image.getAttribute(name))));
  const [width, height] = [0, 1].map((axis) => Math.max(...sizes.map((size) => size[axis])));
  stack.style.width = `${width}px`;
  stack.style.aspectRatio = `${width} / ${height}`;
  [before, after].forEach((image, index) => {
    const copy = /** @type {HTMLElement} */ (document.importNode(image));
    copy.style.width = `${(100 * sizes[index][0]) / width}%`;
    copy.style.height = `${(100 * sizes[index][1]) / height}%`;
    stack.children[index].append(copy);
  });
  input.addEventListener("input", () => stack.style.setProperty("--split", `${input.value}%`));
  section.append(slider);
}

for (const template of document.querySelectorAll("template")) {
  document.querySelectorAll("section").forEach((section) => addSlider(section, template));
}
