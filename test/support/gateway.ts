import { createHash } from "node:crypto";
import { mkdir, mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { Agent } from "undici";
import { stringify } from "yaml";

export const RUNTIMES = ["node", "workers", "lambda"];

// Loaded on demand, so that a test of one runtime does not wait for the others' tools.
const STARTERS = {
  node: async (options) => (await import("./runtimes/node.ts")).startNode(options),
  workers: async (options) => (await import("./runtimes/workers.ts")).startWorkers(options),
  lambda: async (options) => (await import("./runtimes/lambda.ts")).startLambda(options),
};

export function apiKey(text) {
  return `sha256:${createHash("sha256").update(text).digest("hex")}`;
}

/** Writes a project into a new temporary folder. `config` is an object or YAML text. */
export async function writeProject(config, files = {}) {
  const folder = await mkdtemp(join(tmpdir(), "laces-gateway-"));
  const yaml = typeof config === "string" ? config : stringify(config, { aliasDuplicateObjects: false });
  for (const [path, content] of Object.entries({ "gateway.yaml": yaml, ...files })) {
    await mkdir(dirname(join(folder, path)), { recursive: true });
    await writeFile(join(folder, path), content);
  }
  return folder;
}

/**
 * Runs a project on one of the `RUNTIMES`, behind a loopback `url`.
 * A secret that `setSecret` is to add later must be among `secrets` from the start, as `undefined`.
 */
export async function startGateway({ runtime = "node", config, files, secrets = {}, ...options }) {
  const folder = await writeProject(config, files);
  const remove = () => rm(folder, { recursive: true, force: true });
  const running = await STARTERS[runtime]({ folder, secrets, ...options }).catch(async (error) => {
    await remove();
    throw error;
  });
  const dispatcher = new Agent();

  return {
    ...running,
    folder,
    fetch: (path, init) => fetch(running.url + path, init),
    /** Unlike `fetch`, leaves the path, the headers and a gzipped answer as they are. */
    async raw(path, init = {}) {
      const { statusCode, headers, body } = await dispatcher.request({
        origin: running.url,
        path,
        method: "GET",
        ...init,
      });
      const bytes = Buffer.from(await body.arrayBuffer());
      return { status: statusCode, headers, bytes, body: `${bytes}` };
    },
    async stop() {
      await dispatcher.destroy();
      await running.stop();
      await remove();
    },
  };
}

/** What gateways on a runtime can share. `fail(fault)` breaks it in one of the `FAULTS`; `fail()` mends it. */
export async function startStore(runtime) {
  if (runtime === "workers") return (await import("./runtimes/workers.ts")).startWorkersStore();
  return (await import("./runtimes/dynamo.ts")).startDynamo();
}
