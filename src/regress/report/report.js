// Adds a slider to each failure that has both pictures. It reuses them, which keeps the page small.

/**
 * @param {Element} section
 * @param {HTMLTemplateElement} template
 */
function addSlider(section, template) {
  const [before, after, difference] = section.querySelectorAll("img");
  const slider = document.importNode(template.content, true);
  const [input, stack] = [slider.querySelector("input"), slider.querySelector("div")];
  if (!difference || !input || !stack) return;
  stack.append(before.cloneNode(), after.cloneNode());
  input.addEventListener("input", () => stack.style.setProperty("--split", `${input.value}%`));
  section.append(slider);
}

for (const template of document.querySelectorAll("template")) {
  document.querySelectorAll("section").forEach((section) => addSlider(section, template));
}
