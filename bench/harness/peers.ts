import { once } from "node:events";
import { chmod, readFile, writeFile } from "node:fs/promises";
import { createServer } from "node:net";
import { join } from "node:path";
import { build } from "esbuild";
import { rowsResult } from "./data.ts";
import { startWorker } from "./gateways.ts";
import { scratchFolder, startProcess } from "./processes.ts";

const peer = (file) => join(import.meta.dirname, "../peers", file);

export function bareHono(bench) {
  const env = { ANSWER: rowsResult("small") };
  return startProcess(bench, [process.execPath, peer("bare-hono.js")], { env });
}

export function forwarder(bench) {
  const env = { ENDPOINT: bench.upstream.openUrl("NAME") };
  return startProcess(bench, [process.execPath, peer("forwarder.js")], { env });
}

export function trifid(bench) {
  // Left on, its telemetry would slow it down, and would try to reach a collector.
  const quiet = { OTEL_SDK_DISABLED: "true", OTEL_NODE_ENABLED_INSTRUMENTATIONS: "none" };
  const env = { ...quiet, NODE_ENV: "production", ENDPOINT: bench.upstream.openUrl() };
  return startProcess(bench, [process.execPath, peer("trifid.js")], { env });
}

/** nginx as a cache in front of the server at `origin`. */
export async function nginx(bench, origin) {
  const folder = await scratchFolder(bench);
  // Started by root, its worker runs as nobody.
  await chmod(folder, 0o755);
  const address = `127.0.0.1:${await freePort()}`;
  const template = await readFile(peer("nginx.conf"), "utf8");
  await writeFile(join(folder, "nginx.conf"), template.replace("{address}", address).replace("{origin}", origin));

  const options = { ready: /start worker process/, env: { PATH: `${process.env.PATH}:/usr/sbin` } };
  await startProcess(bench, ["nginx", "-p", folder, "-c", "nginx.conf", "-e", "stderr"], options);
  return { url: `http://${address}` };
}

export async function bareWorker(bench, { logs = false } = {}) {
  const folder = await scratchFolder(bench);
  await writeFile(join(folder, "index.js"), await readFile(peer("bare-worker.js")));
  return startWorker(bench, folder, { bindings: { ANSWER: rowsResult("small"), LOGS: logs } });
}

/** Bundled with the settings that make the gateway's own bundle small. Gives the file. */
export async function bareLambda(bench, name) {
  const outdir = await scratchFolder(bench);
  await build({
    entryPoints: { index: peer(`${name}.js`) },
    outdir,
    outExtension: { ".js": ".mjs" },
    splitting: true,
    bundle: true,
    minify: true,
    format: "esm",
    platform: "node",
    mainFields: ["module", "main"],
    conditions: ["module"],
    banner: { js: 'const require = process.getBuiltinModule("node:module").createRequire(import.meta.url);' },
  });
  return join(outdir, "index.mjs");
}

async function freePort() {
  await using server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  return server.address().port;
}
