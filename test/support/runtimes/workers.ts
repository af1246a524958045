import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { quickBundle } from "./bundle.ts";
import { transcript } from "./child.ts";
import { bundleModules, startWorkerd } from "./workerd.ts";

const EDGE = readFileSync(new URL("workerd-edge.js", import.meta.url), "utf8");

/**
 * Instances in one workerd, each in its own isolate, that share its KV and Durable Object if it `isBound`.
 * To add one restarts workerd, which empties the memory of the others: start all of them before using any.
 */
export async function startWorkersStore({ isBound = true } = {}) {
  const instances = [];
  const workerd = await startWorkerd((message) => {
    const writer = instances.find(({ name }) => message.startsWith(`${name} `));
    for (const { record } of writer ? [writer] : instances) record(`${message.replace(/^instance-\d+ /, "")}\n`);
  });

  async function restart() {
    // As after a deploy, the Durable Object runs the newest code.
    const scriptName = instances.at(-1).name;
    const state = { className: "GatewayState", scriptName, useSQLite: true, unsafeUniqueKey: "state" };
    const shared = isBound && { kvNamespaces: { GATEWAY_CACHE: "cache" }, durableObjects: { GATEWAY_STATE: state } };
    const urls = await workerd.run(instances.map(({ name, options }) => ({ name, ...shared, ...options })));
    for (const [index, url] of urls.entries()) instances[index].url = url;
  }

  let queue = Promise.resolve();
  return {
    workerd,
    /** A restart breaks what another start is doing, so they take turns. */
    inTurn(start) {
      queue = queue.then(start, start);
      return queue;
    },
    async add(options, record) {
      const name = `instance-${instances.length}`;
      const instance = {
        name,
        record,
        options: { ...options, bindings: { ...options.bindings, TEST_INSTANCE: name } },
      };
      instances.push(instance);
      await restart();
      return instance;
    },
    fail: (fault) =>
      Promise.all(instances.map(({ url }) => failBindings(url, ["GATEWAY_CACHE", "GATEWAY_STATE"], fault))),
    /** Replaces the bytes of every cache record with `change(bytes)`. */
    async damage(change) {
      const cache = await workerd.miniflare.getKVNamespace("GATEWAY_CACHE");
      const { keys } = await cache.list();
      for (const { name } of keys) await cache.put(name, change(new Uint8Array(await cache.get(name, "arrayBuffer"))));
      return keys.length;
    },
    stop: workerd.stop,
  };
}

/**
 * `secrets` become Secrets Store bindings and `env` plain ones. `rateLimits` is `{ BINDING: { limit, period } }`.
 * With `waitUntil: false`, deferred work ends with its request, as on Cloudflare when its 30 seconds are up.
 */
export async function startWorkers({ folder, secrets, env, rateLimits = {}, waitUntil = true, store: given }) {
  const bundle = await quickBundle(folder, "workers");
  if (!waitUntil) disableWaitUntil(bundle);
  const { modulesRoot, modules } = bundleModules(bundle);
  const store = given ?? (await startWorkersStore({ isBound: false }));
  const { logs, output, reader } = transcript();
  const names = Object.keys(secrets);

  const options = {
    modulesRoot,
    modules: [{ type: "ESModule", path: join(modulesRoot, "edge.js"), contents: EDGE }, ...modules],
    bindings: env,
    secretsStoreSecrets: Object.fromEntries(names.map((name) => [name, { store_id: "secrets", secret_name: name }])),
    ratelimits: Object.fromEntries(
      Object.entries(rateLimits).map(([name, simple]) => [name, { namespace_id: name, simple }]),
    ),
  };
  let instance: { name: string; url: string };

  async function setSecret(name, text) {
    const admin = (await store.workerd.miniflare.getSecretsStoreSecretAPI(name, instance.name))();
    const id = await admin.create(text ?? "");
    if (text === undefined) await admin.delete(id);
  }
  await store.inTurn(async () => {
    instance = await store.add(options, reader());
    for (const name of names) if (secrets[name] !== undefined) await setSecret(name, secrets[name]);
  });

  return {
    url: instance.url,
    logs,
    output,
    setSecret,
    /** As the cron trigger does. */
    async tick(time = Date.now()) {
      const worker = await store.workerd.miniflare.getWorker(instance.name);
      const { outcome } = await worker.scheduled({ scheduledTime: new Date(time), cron: "* * * * *" });
      if (outcome !== "ok") throw new Error(`The tick ended in "${outcome}".`);
    },
    failSecrets: (fault) => failBindings(instance.url, names, fault),
    stop: async () => given ?? store.stop(),
  };
}

function disableWaitUntil(bundle) {
  const index = join(bundle, "index.js");
  writeFileSync(index, readFileSync(index, "utf8").replaceAll('"cloudflare:workers"', '"./impatient.js"'));
  writeFileSync(join(bundle, "impatient.js"), 'export * from "cloudflare:workers"; export function waitUntil() {}');
}

async function failBindings(url, names, fault) {
  const faults = JSON.stringify(names.map((name) => [name, fault]));
  await (await fetch(url, { headers: { "x-test-faults": faults } })).arrayBuffer();
}
