// The host that is only static files: the engine runs in workers, as WebAssembly.

import { openEditor } from "./editor.js";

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

openEditor(async () => {
  const module = await WebAssembly.compile(await (await fetch("engine_bg.wasm")).arrayBuffer());
  return { ask: (request, signal) => askWorker(module, request, signal), hasLinks: true };
});
