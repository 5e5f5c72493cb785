// Starts each of the editor's two hosts on loopback, and gives its address and a way to stop it.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { basename, extname, join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

export const project = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

export const binary = process.env.PENROSE ?? project("target/release/penrose");

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".wasm": "application/wasm" };

const states = mkdtempSync(join(tmpdir(), "penrose-state-"));
process.on("exit", () => rmSync(states, { recursive: true, maxRetries: 3 }));

/** An empty state folder, so that no test sees the drafts of the user or of another test. */
export const newState = () => mkdtempSync(join(states, "state-"));

export const startEditor = (state, ...args) => startEditorOf(binary, state, ...args);

export async function startEditorOf(program, state, ...args) {
  const env = { ...process.env, XDG_STATE_HOME: state };
  const child = spawn(program, ["edit", "--no-open", ...args], { env, stdio: ["ignore", "pipe", "ignore"] });
  const ended = once(child, "exit");
  const [address] = await once(createInterface(child.stdout), "line");
  const stop = () => {
    child.kill("SIGKILL");
    return ended;
  };
  return { address, stop, child };
}

export const hosts = {
  local: (...args) => startEditor(newState(), ...args),

  async playground() {
    const server = createServer(async ({ url }, response) => {
      const name = basename(url) || "index.html";
      const body = await readFile(project(`target/playground/${name}`)).catch(() => null);
      response.writeHead(body ? 200 : 404, { "Content-Type": TYPES[extname(name)] ?? "text/plain" }).end(body);
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    return { address: `http://127.0.0.1:${server.address().port}/`, stop: () => server.close().closeAllConnections?.() };
  },
};
