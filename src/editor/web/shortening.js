// Shortening a value without making it read as another, by the rule of `picture/common/shortening.rs`.

/** Of a number that is shortened, so many digits after the point are kept, and at least so many that are significant. */
const KEPT_DECIMALS = 2;
const KEPT_DIGITS = 3;

/**
 * A number loses only digits after its point, and keeps its exponent. An array loses whole items.
 * @param {string} value As a recording has it.
 * @param {number} room In characters. A number may take more.
 * @returns {string}
 */
export function shortened(value, room) {
  if (value.length <= room) return value;
  if (value.startsWith("'")) return `${value.slice(0, room - 2)}…'`;
  if (value.startsWith("[")) {
    const items = value.slice(0, room - 1).replace(/[^ []*$/, "").replace(/^((?:[^']|'[^']*')*)'[^']*$/, "$1");
    const depth = [...items.replace(/'[^']*'/g, "")].reduce((open, sign) => open + Number(sign === "[") - Number(sign === "]"), 0);
    return `${items}…${"]".repeat(Math.max(depth, 1))}`;
  }
  const [, mantissa = "", exponent = ""] = value.match(/^(-?\d+\.\d+)(e-?\d+)?$/) ?? [];
  const length = Math.max(mantissa.indexOf(".") + 1 + KEPT_DECIMALS, mantissa.search(/[1-9]/) + KEPT_DIGITS, room - 1 - exponent.length);
  return length + 1 < mantissa.length ? `${mantissa.slice(0, length)}…${exponent}` : value;
}
