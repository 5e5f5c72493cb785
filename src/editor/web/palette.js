// The language's glyphs and words, as a toolbar: one tab stop, with the arrow keys inside it.

import { legible } from "../../export/html/panels.js";
import { byId } from "../../export/html/stage.js";

export class Palette {
  /** @param {(sign: string) => void} insert */
  constructor(insert) {
    this.insert = insert;
    this.bar = byId("signs", HTMLElement);
    /** @type {HTMLButtonElement[]} */
    this.buttons = [];
    this.bar.addEventListener("keydown", (event) => {
      const target = event.target instanceof HTMLButtonElement && this.buttonAfter(event.key, event.target);
      if (!target) return;
      event.preventDefault();
      target.focus();
    });
  }

  /** @param {[sign: string, meaning: string][]} signs */
  show(signs) {
    this.buttons = signs.map(([sign, title], index) => {
      const button = Object.assign(document.createElement("button"), { title, tabIndex: index ? -1 : 0 });
      button.append(...legible(sign));
      const explain = () => byId("sign-meaning", HTMLElement).replaceChildren(...legible(`${sign} — ${title}`));
      for (const type of ["pointerenter", "focus"]) button.addEventListener(type, explain);
      button.addEventListener("focus", () => this.buttons.forEach((other) => (other.tabIndex = other === button ? 0 : -1)));
      button.addEventListener("click", () => this.insert(sign));
      return button;
    });
    this.bar.replaceChildren(...this.buttons);
    byId("sign-meaning", HTMLElement).textContent = "Point at one for its meaning.";
  }

  /**
   * @param {string} key
   * @param {HTMLButtonElement} from
   * @returns {HTMLButtonElement | undefined}
   */
  buttonAfter(key, from) {
    const { buttons } = this;
    const index = buttons.indexOf(from);
    const middle = from.offsetLeft + from.offsetWidth / 2;
    const below = buttons.find((button) => button.offsetTop > from.offsetTop && button.offsetLeft + button.offsetWidth > middle);
    const above = buttons.filter((button) => button.offsetTop < from.offsetTop && button.offsetLeft < middle).at(-1);
    return {
      ArrowRight: buttons[(index + 1) % buttons.length],
      ArrowLeft: buttons.at(index - 1),
      ArrowDown: below ?? buttons.at(-1),
      ArrowUp: above ?? buttons[0],
      Home: buttons[0],
      End: buttons.at(-1),
    }[key];
  }
}
