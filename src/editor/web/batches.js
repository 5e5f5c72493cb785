// Paths that each hold many shapes in one paint, as `export/svg/batch.rs` writes them.

export class Batch {
  /**
   * @param {Element} element
   * @param {string} pieces
   */
  constructor(element, pieces) {
    this.element = element;
    /** Three for each piece: the step at which it appears, that at which it goes, and its path. */
    this.fields = pieces.split(/[;,]/);
    /** From the first of these steps until the second, the element is right as it is. */
    this.steady = [0, 0];
  }

  /** @param {number} time */
  show(time) {
    if (this.steady[0] <= time && time < this.steady[1]) return;
    const { fields } = this;
    let [since, next, data] = [-Infinity, Infinity, ""];
    for (let index = 0; index < fields.length; index += 3) {
      const from = Number(fields[index] || -Infinity);
      const until = Number(fields[index + 1] || Infinity);
      if (time < from) {
        next = Math.min(next, from);
      } else if (time < until) {
        since = Math.max(since, from);
        next = Math.min(next, until);
        data += fields[index + 2];
      } else {
        since = Math.max(since, until);
      }
    }
    this.steady = [since, next];
    if (data !== this.element.getAttribute("d")) this.element.setAttribute("d", data);
  }
}
