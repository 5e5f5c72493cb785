// Writes PNG, GIF, JPEG and WebP files chunk by chunk, also as no encoder would.

import { deflateSync } from "node:zlib";

/** Joins bytes, Latin-1 strings, buffers and arrays of those. */
export function bytes(...parts) {
  const piece = (part) => (typeof part === "number" ? Buffer.of(part) : Buffer.from(part, "latin1"));
  return Buffer.concat(parts.flat(Infinity).map(piece));
}

export const little = (length, ...numbers) => numbers.map((number) => Array.from({ length }, (_, at) => (number >>> (8 * at)) & 255));
export const big = (length, ...numbers) => little(length, ...numbers).map((number) => number.reverse());

function crc32(data) {
  let sum = ~0;
  for (const byte of data) {
    sum ^= byte;
    for (let bit = 0; bit < 8; bit++) sum = (sum >>> 1) ^ (sum & 1 ? 0xedb88320 : 0);
  }
  return ~sum;
}

export function pngChunk(kind, ...data) {
  const body = bytes(kind, data);
  return bytes(big(4, body.length - 4), body, big(4, crc32(body)));
}

/** Each of Adam7's passes, as its first column and row and its steps. */
const PASSES = [[0, 0, 8, 8], [4, 0, 8, 8], [0, 4, 4, 8], [2, 0, 4, 4], [0, 2, 2, 4], [1, 0, 2, 2], [0, 1, 1, 2]];

/** Rows of pixels, each with its samples in 8 bits, as the data of an IDAT chunk. */
function packed(rows, { depth = 8, isInterlaced = false }) {
  const every = (items, first, step) => items.filter((_, at) => at % step === first);
  const pass = ([x, y, across, down]) => every(rows, y, down).map((row) => every(row, x, across));
  const lines = (isInterlaced ? PASSES.flatMap(pass) : rows).filter((row) => row.length > 0);
  return deflateSync(bytes(lines.map((row) => [0, row.flat().map((level) => Array(depth / 8).fill(level))])));
}

function pngOf(rows, { depth = 8, isInterlaced = false }, chunks) {
  const colourType = [0, 4, 2, 6][rows[0][0].length - 1];
  const header = pngChunk("IHDR", big(4, rows[0].length, rows.length), depth, colourType, 0, 0, Number(isInterlaced));
  return bytes("\x89PNG\r\n\x1a\n", header, chunks, pngChunk("IEND"));
}

export const png = (rows, before = [], after = []) => pngOf(rows, {}, [before, pngChunk("IDAT", packed(rows, {})), after]);

/** The first patch has the size of the whole. */
export function apng(patches, { plays = 0, ...form } = {}) {
  let sequence = 0;
  const chunks = patches.map(({ rows, x = 0, y = 0, milliseconds = 100, disposal = 0, blends = false }, index) => [
    pngChunk("fcTL", big(4, sequence++, rows[0].length, rows.length, x, y), big(2, milliseconds, 1000), disposal, Number(blends)),
    index === 0 ? pngChunk("IDAT", packed(rows, form)) : pngChunk("fdAT", big(4, sequence++), packed(rows, form)),
  ]);
  return pngOf(patches[0].rows, form, [pngChunk("acTL", big(4, patches.length, plays)), chunks]);
}

const PALETTE = [[200, 30, 30], [30, 200, 30], [30, 30, 200], [120, 120, 120]];

export const gif = (width, height, ...blocks) => bytes("GIF89a", little(2, width, height), 0x81, 1, 0, PALETTE, blocks, ";");
export const gifLoop = (repeats, name = "NETSCAPE2.0") => bytes("!\xff\x0b", name, 3, 1, little(2, repeats), 0);

/** Rows of indices. Clearing the table before each keeps every code a byte long. */
export function gifFrame({ rows, x = 0, y = 0, disposal = 1, transparent }) {
  const control = ["!\xf9\x04", (disposal << 2) | Number(transparent !== undefined), 10, 0, transparent ?? 0, 0];
  const codes = rows.flat().map((index) => [2, 128, index]);
  return bytes(control, ",", little(2, x, y, rows[0].length, rows.length), 0, 7, codes, 1, 129, 0);
}

export function jpegWith(jpeg, marker, ...data) {
  return bytes(jpeg.subarray(0, 2), 0xff, marker, big(2, bytes(data).length + 2), data, jpeg.subarray(2));
}

export function webpChunk(kind, ...parts) {
  const data = bytes(parts);
  return bytes(kind, little(4, data.length), data, data.length % 2 ? 0 : []);
}

export function webp(width, height, flags, ...chunks) {
  return webpChunk("RIFF", "WEBP", webpChunk("VP8X", little(4, flags), little(3, width - 1, height - 1)), chunks);
}

/** The chunks of these kinds in a WebP. */
export function webpChunks(file, ...kinds) {
  const chunks = [];
  for (let at = 12; at < file.length; at += chunks.at(-1).length) {
    chunks.push(file.subarray(at, at + 8 + 2 * Math.ceil(file.readUInt32LE(at + 4) / 2)));
  }
  return bytes(chunks.filter((chunk) => kinds.includes(chunk.toString("latin1", 0, 4))));
}

export const exifTurn = (orientation) => bytes("MM\0*", big(4, 8), big(2, 1, 0x112, 3), big(4, 1), big(2, orientation, 0), big(4, 0));

/** Exif data that states a resolution in dots to the inch, and dimensions. */
export function exifSize(resolution, width, height) {
  const entry = (tag, kind, value) => [big(2, tag, kind), big(4, 1, kind === 3 ? value << 16 : value)];
  const outer = [big(2, 4), entry(0x11a, 5, 62), entry(0x11b, 5, 62), entry(0x128, 3, 2), entry(0x8769, 4, 70), big(4, 0)];
  const inner = [big(2, 2), entry(0xa002, 3, width), entry(0xa003, 3, height), big(4, 0)];
  return bytes("MM\0*", big(4, 8), outer, big(4, resolution, 1), inner);
}
