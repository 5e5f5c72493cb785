// The host that `penrose edit` is.

import { openEditor } from "./editor.js";

/**
 * @param {string} path
 * @param {RequestInit} [options]
 * @returns {Promise<string>}
 */
async function fetchText(path, options) {
  const response = await fetch(path, options).catch(() => {
    throw new Error("penrose edit does not answer: it has been stopped, or the text is over 8 MB. The text is still here");
  });
  if (!response.ok) throw new Error(`penrose edit refused: ${response.statusText}`);
  return response.text();
}

/**
 * @param {string} path
 * @param {RequestInit} [options]
 * @returns {Promise<import("./engine.js").Saved>}
 */
async function fetchFile(path, options) {
  const file = JSON.parse(await fetchText(path, options));
  if (file?.error) throw new Error(file.error);
  return file;
}

openEditor(async () => ({
  ask: (body, signal) => fetchText("ask", { method: "POST", body, signal }),
  file: (await fetchFile("file")) && {
    read: () => fetchFile("file"),
    save: (text, stamp) => fetchFile("save", { method: "POST", body: JSON.stringify({ text, stamp }) }),
  },
}));
