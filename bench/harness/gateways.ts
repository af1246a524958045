// The product as users get it: the command in dist, and the bundles that it builds.
import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { bundleModules, startWorkerd } from "../../test/support/runtimes/workerd.ts";
import { startProcess } from "./processes.ts";
import { benchProject } from "./project.ts";

const CLI = join(import.meta.dirname, "../../dist/cli/main.js");

export async function nodeGateway(bench, { nodeOptions, ...project } = {}) {
  return serveFolder(bench, await benchProject(bench, project), { env: { TOKEN: bench.upstream.secret }, nodeOptions });
}

export function serveFolder(bench, cwd, { env, nodeOptions = [] } = {}) {
  return startProcess(bench, [process.execPath, ...nodeOptions, CLI, "serve", "--port", "0"], { cwd, env });
}

/** Builds the project in `folder`, and gives the bundle's folder. */
export async function bundle(folder, target) {
  await promisify(execFile)(process.execPath, [CLI, "build", "--target", target], { cwd: folder });
  return join(folder, "build", target);
}

/** With KV and the Durable Object, as wrangler.toml has them. */
export async function workersGateway(bench, project) {
  return startWorker(bench, await bundle(await benchProject(bench, project), "workers"), {
    bindings: { TOKEN: bench.upstream.secret },
    kvNamespaces: { GATEWAY_CACHE: "cache" },
    durableObjects: { GATEWAY_STATE: { className: "GatewayState", useSQLite: true } },
  });
}

/** Runs the index.js of `folder` in a workerd of its own. */
export async function startWorker({ keep }, folder, options) {
  const [url] = await keep(await startWorkerd()).run([{ name: "worker", ...bundleModules(folder), ...options }]);
  return { url };
}
