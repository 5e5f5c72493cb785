// Starts each of the editor's two hosts on loopback, and gives its address and a way to stop it.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { basename, extname } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

export const project = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

export const binary = process.env.PENROSE ?? project("target/release/penrose");

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".wasm": "application/wasm" };

export const hosts = {
  async local(...args) {
    const child = spawn(binary, ["edit", "--no-open", ...args], { stdio: ["ignore", "pipe", "ignore"] });
    const [address] = await once(createInterface(child.stdout), "line");
    return { address, stop: () => child.kill() };
  },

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
