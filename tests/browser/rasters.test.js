// Chromium judges `diff` on rasters: which chunks show, and how the frames of an animation are put together.

import assert from "node:assert/strict";
import { test } from "node:test";
import { isDeepStrictEqual } from "node:util";
import { deflateSync } from "node:zlib";

import { apng, big, bytes, exifSize, exifTurn, gif, gifFrame, gifLoop, jpegWith, little, png, pngChunk, webp, webpChunk, webpChunks } from "./raster-files.js";
import { open, penrose, write } from "./support.js";

const blankPage = (t) => open(t, write("blank.html", "<!doctype html>"));
const grid = (width, height, pixel) => Array.from({ length: height }, (_, y) => Array.from({ length: width }, (_, x) => pixel(x, y)));
const diff = (a, b, ...flags) => JSON.parse(penrose("diff", write("a", a), write("b", b), "--json", ...flags));

/** The frames that Chromium shows of a file, as rows of pixels, and how often they play. */
function look(page, file) {
  const type = `image/${{ 0x89: "png", 0x47: "gif", 0xff: "jpeg", 0x52: "webp" }[file[0]]}`;
  return page.evaluate(async ({ data, type }) => {
    const rowsOf = (picture, width, height) => {
      const context = new OffscreenCanvas(width, height).getContext("2d");
      context.drawImage(picture, 0, 0);
      const row = (y) => Array.from({ length: width }, (_, x) => [...context.getImageData(x, y, 1, 1).data]);
      return Array.from({ length: height }, (_, y) => row(y));
    };
    const decoder = new ImageDecoder({ data: new Uint8Array(data), type });
    await Promise.all([decoder.tracks.ready, decoder.completed]);
    const { frameCount, repetitionCount } = decoder.tracks.selectedTrack;
    if (frameCount === 1) {
      const picture = new Image();
      picture.src = URL.createObjectURL(new Blob([new Uint8Array(data)], { type }));
      await picture.decode();
      return { frames: [{ rows: rowsOf(picture, picture.naturalWidth, picture.naturalHeight) }] };
    }
    const frames = [];
    for (let frameIndex = 0; frameIndex < frameCount; frameIndex++) {
      const { image } = await decoder.decode({ frameIndex });
      frames.push({ rows: rowsOf(image, image.displayWidth, image.displayHeight), milliseconds: image.duration / 1000 });
      image.close();
    }
    return { frames, plays: repetitionCount === Infinity ? 0 : repetitionCount + 1 };
  }, { data: [...file], type });
}

/** A file from Chromium's own encoder. A WebP of quality 1 is lossless. */
async function encode(page, rows, type, quality) {
  const data = await page.evaluate(async ({ rows, type, quality }) => {
    const canvas = new OffscreenCanvas(rows[0].length, rows.length);
    canvas.getContext("2d").putImageData(new ImageData(new Uint8ClampedArray(rows.flat(2)), canvas.width), 0, 0);
    return [...new Uint8Array(await (await canvas.convertToBlob({ type, quality })).arrayBuffer())];
  }, { rows, type, quality });
  return Buffer.from(data);
}

/** Pairs that look the same, that differ, and that look the same only in some viewers. */
async function pairs(page) {
  const rows = grid(16, 16, (x, y) => [16 * x + y, 255 - 16 * y - x, 7 * x, 255]);
  const plain = png(rows);
  const withChunks = (...chunks) => [plain, png(rows, chunks)];
  const gamma = (value) => pngChunk("gAMA", big(4, value));
  const primaries = pngChunk("cHRM", big(4, 31270, 32900, 64000, 33000, 30000, 60000, 15000, 6000));

  const profiledWebp = await encode(page, rows, "image/webp", 1);
  const lossless = webpChunks(profiledWebp, "VP8L");
  const srgb = webpChunks(profiledWebp, "ICCP").subarray(8);
  const swapped = bytes(srgb.toString("latin1").replace(/[rg]XYZ/g, (tag) => (tag === "rXYZ" ? "gXYZ" : "rXYZ")));
  const profile = (content) => pngChunk("iCCP", "a\0\0", deflateSync(content));

  const profiledJpeg = await encode(page, rows, "image/jpeg", 0.9);
  const jpeg = bytes(0xff, 0xd8, profiledJpeg.subarray(profiledJpeg.indexOf(bytes(0xff, 0xdb, 0))));
  const withSegment = (...segment) => [jpeg, jpegWith(jpeg, ...segment)];

  const [red, green] = [0, 1].map((index) => gifFrame({ rows: [[index, 2]] }));
  const still = gif(2, 1, red);
  const looping = gif(2, 1, gifLoop(0), red, green);
  const veil = webpChunks(await encode(page, [[[200, 100, 50, 128]]], "image/webp", 1), "VP8L");
  const deniedVeil = bytes(veil.subarray(0, 12), veil[12] & ~0x10, veil.subarray(13));
  const veils = (flags) => webp(1, 1, flags, webpChunk("ANIM", Array(6).fill(0)), Array(2).fill(webpChunk("ANMF", little(3, 0, 0, 0, 0, 100), 0, veil)));
  const idleChunks = "tEXt zTXt iTXt tIME pHYs bKGD sBIT hIST sPLT oFFs pCAL sCAL gIFg gIFx dSIG caBX iDOT vpAg caNv orNT mkBF mkBS mkBT mkTS";
  const idleData = { pHYs: [big(4, 5000, 1000), 1], bKGD: big(2, 255, 0, 0), sBIT: [2, 2, 2, 2], orNT: 3 };
  const same = {
    ...Object.fromEntries(idleChunks.split(" ").map((kind) => [kind, withChunks(pngChunk(kind, idleData[kind] ?? "a\0b"))])),
    "sRGB": withChunks(pngChunk("sRGB", 0)),
    "sRGB over gAMA and cHRM": withChunks(gamma(100000), primaries, pngChunk("sRGB", 1)),
    "a gamma of 1/2.2": withChunks(gamma(45455)),
    "sRGB's code points": withChunks(pngChunk("cICP", 1, 13, 0, 1), profile(swapped)),
    "sRGB's profile in a PNG": withChunks(profile(srgb), gamma(100000)),
    "sRGB's profile in a JPEG": [jpeg, profiledJpeg],
    "sRGB's profile in a WebP": [plain, profiledWebp],
    "one profile in two formats": [png(rows, profile(swapped)), webp(16, 16, 0x20, webpChunk("ICCP", swapped), lossless)],
    "an upright PNG": withChunks(pngChunk("eXIf", exifTurn(1))),
    "a PNG without its end": [plain, plain.subarray(0, -12)],
    "a comment in a JPEG": withSegment(0xfe, "words"),
    "XMP in a JPEG": withSegment(0xe1, "http://ns.adobe.com/xap/1.0/\0<x tiff:Orientation='3'/>"),
    "an unknown orientation": withSegment(0xe1, "Exif\0\0", exifTurn(0)),
    "a resolution for printing": withSegment(0xe1, "Exif\0\0", exifSize(300, 16, 16)),
    "a WebP stripped of what it announces": [plain, webp(16, 16, 0x0c, lossless)],
    "a GIF without its trailer": [still, still.subarray(0, -1)],
    "an animation without its trailer": [looping, looping.subarray(0, -1)],
    "a stray byte before the trailer": [still, gif(2, 1, red, 0)],
    "a comment in a GIF": [still, gif(2, 1, "!\xfe\x01a\0", red)],
    "a late loop block": [looping, gif(2, 1, red, gifLoop(0), green)],
    "a last loop block": [looping, gif(2, 1, red, green, gifLoop(0))],
    "the loop block's other name": [looping, gif(2, 1, gifLoop(0, "ANIMEXTS1.0"), red, green)],
    "a screen too small": [still, gif(1, 1, red)],
    "a screen of no size": [still, gif(0, 0, red)],
  };
  const different = {
    "gamma": withChunks(gamma(100000)),
    "a gamma of 1/2.2 with primaries": withChunks(gamma(45455), primaries),
    "a gamma that comes too late": [png(rows, gamma(100000)), png(rows, [], gamma(100000))],
    "an sRGB chunk that comes too late": [plain, png(rows, gamma(100000), pngChunk("sRGB", 0))],
    "code points": withChunks(pngChunk("cICP", 12, 13, 0, 1)),
    "a profile in a PNG": withChunks(profile(swapped)),
    "a profile in a JPEG": withSegment(0xe2, "ICC_PROFILE\0", 1, 1, swapped),
    "a profile in a WebP": [plain, webp(16, 16, 0x20, webpChunk("ICCP", swapped), lossless)],
    "a turned PNG": withChunks(pngChunk("eXIf", exifTurn(3))),
    "a turned JPEG": withSegment(0xe1, "Exif\0\0", exifTurn(3)),
    "a JPEG at half its size": withSegment(0xe1, "Exif\0\0", exifSize(144, 8, 8)),
    "a JPEG said to be RGB": withSegment(0xee, "Adobe", 0, 100, 0, 0, 0, 0, 0),
    "a turned WebP and its turned pixels": [png(rows.toReversed()), webp(16, 16, 8, lossless, webpChunk("EXIF", exifTurn(4)))],
    "a JPEG without its end": [jpeg, jpeg.subarray(0, -2)],
    "alpha that a WebP denies": [veil, deniedVeil].map((chunk) => webpChunk("RIFF", "WEBP", chunk)),
    "alpha that an animation denies": [veils(0x12), veils(0x02)],
    "a late loop block and none": [gif(2, 1, red, green), gif(2, 1, red, gifLoop(0), green)],
    "pixels beyond the screen": [gif(1, 1, red), gif(1, 1, gifFrame({ rows: [[0, 3]] }))],
    "an index past the palette": [undefined, 9].map((transparent) => gif(1, 1, gifFrame({ rows: [[9]], transparent }))),
  };
  const disputed = {
    "an unknown chunk": withChunks(pngChunk("newS", "?")),
    "a turned WebP": [plain, webp(16, 16, 8, lossless, webpChunk("EXIF", exifTurn(3)))],
  };
  return { same, different, disputed };
}

test("a pair passes only if Chromium shows it alike", async (t) => {
  const page = await blankPage(t);
  const wanted = { same: [true, true], different: [false, false], disputed: [true, false] };
  for (const [group, members] of Object.entries(await pairs(page))) {
    for (const [name, [a, b]] of Object.entries(members)) {
      await t.test(name, async () => {
        const looksAlike = isDeepStrictEqual(await look(page, a), await look(page, b));
        assert.deepEqual([looksAlike, diff(a, b).matches], wanted[group]);
      });
    }
  }
});

/** Whole numbers below a limit, from a linear congruential generator. */
function seeded(seed) {
  return (limit) => {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    return Math.floor((seed / 2 ** 32) * limit);
  };
}

const SIDE = 6;

/** The first patch and some others cover the canvas. WebP wants even corners. */
function patches(random, pixel) {
  return Array.from({ length: 5 }, (_, index) => {
    const isWhole = index === 0 || random(3) === 0;
    const [x, y] = [0, 1].map(() => (isWhole ? 0 : 2 * random(SIDE / 2)));
    const [width, height] = [x, y].map((start) => (isWhole ? SIDE : 1 + random(SIDE - start)));
    return { rows: grid(width, height, pixel), x, y, disposal: random(3), blends: random(2) === 0 };
  });
}

const alpha = (random) => [0, 128, 255][random(3)];
const colour = (random) => [random(256), random(256), random(256), alpha(random)];

const animations = {
  APNG(random) {
    const pixel = random(3) ? () => colour(random) : () => [random(256), alpha(random)];
    return apng(patches(random, pixel), { plays: random(3), depth: 8 << random(2), isInterlaced: random(3) === 0 });
  },
  GIF(random) {
    const frames = patches(random, () => random(5)).map((patch, index) => {
      const overhang = index > 0 ? random(2) : 0;
      return gifFrame({ ...patch, x: patch.x + overhang, disposal: random(8), transparent: patch.blends ? random(5) : undefined });
    });
    return gif(SIDE, SIDE, frames.toSpliced(random(6), 0, gifLoop(random(3))));
  },
  async WebP(random, page) {
    const frames = [];
    for (const { rows, x, y, disposal, blends } of patches(random, () => colour(random))) {
      const pixels = webpChunks(await encode(page, rows, "image/webp", random(2) ? 1 : 0.8), "ALPH", "VP8 ", "VP8L");
      frames.push(webpChunk("ANMF", little(3, x / 2, y / 2, rows[0].length - 1, rows.length - 1, 100), (blends ? 0 : 2) | (disposal & 1), pixels));
    }
    return webp(SIDE, SIDE, 0x12, webpChunk("ANIM", 255, 0, 0, 255, little(2, random(3))), frames);
  },
};

for (const [format, animate] of Object.entries(animations)) {
  test(`the frames of ${format} are those that Chromium shows`, async (t) => {
    const page = await blankPage(t);
    const random = seeded(1);
    const failures = [];
    for (let round = 0; round < 40; round++) {
      const file = await animate(random, page);
      const { frames, plays } = await look(page, file);
      // Chromium blends with premultiplied alpha in 8 bits, and so rounds differently.
      const difference = diff(file, apng(frames, { plays }), "--threshold", "0.015");
      if (!difference.matches) failures.push(`${round}: ${JSON.stringify(difference)}`);
    }
    assert.deepEqual(failures, []);
  });
}
