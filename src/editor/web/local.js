// The host that `penrose edit` is.

import { Unanswered, toJson } from "./engine.js";
import { openEditor } from "./start.js";

/** Where a tab of an earlier release kept its text: under the token of a server that has ended. */
const OLD_KEY = /^penrose \/[0-9a-f]{32}\/$/;

/** Milliseconds after which a server that has been suspended counts as gone. */
const PATIENCE = 10000;

/**
 * @param {string} path
 * @param {RequestInit} [options]
 * @returns {Promise<string>}
 */
async function fetchText(path, options) {
  const response = await fetch(path, options).catch(() => {
    throw new Unanswered("penrose edit does not answer: it has been stopped, or the text is over 8 MB");
  });
  if (response.status === 403) throw new Error("penrose edit has been restarted, and has a new address");
  if (!response.ok) throw new Error(`penrose edit refused: ${response.statusText}`);
  return response.text();
}

/**
 * @param {string} path
 * @param {object} [request]
 * @returns {Promise<any>}
 */
async function fetchJson(path, request) {
  const post = request && { method: "POST", body: toJson(request) };
  const answer = JSON.parse(await fetchText(path, { ...post, signal: AbortSignal.timeout(PATIENCE) }));
  if (answer?.error) throw new Error(answer.error);
  return answer;
}

/** Milliseconds by which a key's picture goes before its draft, which has to wait for the disk. */
const HEAD_START = 60;

/** @param {import("./engine.js").Draft} draft */
async function keepDraft(draft) {
  await new Promise((resolve) => setTimeout(resolve, HEAD_START));
  return fetchJson("drafts", { do: "keep", ...draft });
}

/** @returns {[key: string, value: string][]} */
function oldKeys() {
  try {
    return Object.entries(localStorage).filter(([key]) => OLD_KEY.test(key));
  } catch {
    return [];
  }
}

/**
 * @param {string} stored
 * @returns {import("./engine.js").Draft | null}
 */
function unsavedIn(stored) {
  try {
    const { versions, at, savedText } = JSON.parse(stored);
    const { name, text, input } = versions[at];
    const isWhole = [name, text, input].every((field) => typeof field === "string");
    return isWhole && text !== savedText ? { name, text, input, base: null } : null;
  } catch {
    return null;
  }
}

/** A key goes only once the server has its unsaved text. */
async function dropOldKeys() {
  for (const [key, stored] of oldKeys()) {
    const draft = unsavedIn(stored);
    if (draft) await keepDraft(draft);
    localStorage.removeItem(key);
  }
}

/** @type {import("./engine.js").DraftStore} */
const serverDrafts = {
  list: () => dropOldKeys().then(() => fetchJson("drafts", { do: "list" })),
  ids: () => fetchJson("drafts", { do: "ids" }),
  keep: keepDraft,
  drop: (id) => fetchJson("drafts", { do: "drop", id }),
};

openEditor(async () => ({
  ask: (body, signal) => fetchText("ask", { method: "POST", body, signal }),
  file: (await fetchJson("file")) && {
    read: () => fetchJson("file"),
    save: (text, stamp) => fetchJson("save", { text, stamp }),
  },
  drafts: serverDrafts,
}));
