// The host that is only static files: the engine runs in workers, as WebAssembly.

import { openEditor } from "./start.js";

/** @type {Worker[]} */
const idleWorkers = [];

/**
 * @param {WebAssembly.Module} module
 * @param {string} request
 * @param {AbortSignal} [signal]
 * @returns {Promise<string>}
 */
function askWorker(module, request, signal) {
  const worker = idleWorkers.pop() ?? new Worker("worker.js", { type: "module" });
  return new Promise((resolve, reject) => {
    const giveUp = () => {
      worker.terminate();
      reject(new Error("the engine stopped, perhaps for want of memory"));
    };
    signal?.addEventListener("abort", giveUp);
    worker.onerror = giveUp;
    worker.onmessage = ({ data }) => {
      signal?.removeEventListener("abort", giveUp);
      if (data === null) return giveUp();
      idleWorkers.push(worker);
      resolve(data);
    };
    worker.postMessage({ module, request });
  });
}

/** A draft's key is this and its id. */
const DRAFT_PREFIX = `penrose draft ${location.pathname} `;

/** @returns {string[]} */
function storedIds() {
  return Object.keys(localStorage).filter((key) => key.startsWith(DRAFT_PREFIX)).map((key) => key.slice(DRAFT_PREFIX.length));
}

/**
 * @param {string} id
 * @returns {import("./engine.js").Entry | null}
 */
function storedEntry(id) {
  try {
    const { draft, time } = JSON.parse(localStorage.getItem(DRAFT_PREFIX + id) ?? "");
    return [draft.name, draft.text, draft.input].every((field) => typeof field === "string") ? { id, draft, time } : null;
  } catch {
    return null;
  }
}

/** @type {import("./engine.js").DraftStore} */
const browserDrafts = {
  async list() {
    const ids = storedIds();
    const entries = ids.map(storedEntry);
    return {
      drafts: entries.filter((entry) => entry !== null).sort((a, b) => b.time - a.time),
      unreadable: ids.filter((_, index) => !entries[index]).map((id) => `The browser's storage key "${DRAFT_PREFIX}${id}"`),
    };
  },
  ids: async () => storedIds(),
  async keep(draft) {
    const id = crypto.getRandomValues(new Uint32Array(4)).join("-");
    try {
      localStorage.setItem(DRAFT_PREFIX + id, JSON.stringify({ draft, time: Date.now() }));
    } catch {
      throw new Error("the browser's storage is full or switched off");
    }
    return id;
  },
  drop: async (id) => localStorage.removeItem(DRAFT_PREFIX + id),
};

openEditor(async () => {
  const module = await WebAssembly.compile(await (await fetch("engine_bg.wasm")).arrayBuffer());
  return { ask: (request, signal) => askWorker(module, request, signal), drafts: browserDrafts, hasLinks: true, hasLastingAddress: true };
});
