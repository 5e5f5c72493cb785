// Runs the engine for the playground's page. An answer of null says that it broke down.

const GLUE = "./engine.js";

/** @type {Promise<{initSync: (options: {module: WebAssembly.Module}) => void, answer: (request: string) => string}>} */
const glue = import(GLUE);

self.addEventListener("message", async ({ data: { module, request } }) => {
  try {
    const engine = await glue;
    engine.initSync({ module });
    self.postMessage(engine.answer(request));
  } catch {
    self.postMessage(null);
  }
});
