// Which trips to the stores an answer waits for, in the bundles. Here no deadline ever ends a wait, so an answer that
// comes while a trip is held did not wait for it.
import { rm } from "node:fs/promises";
import { request as forward } from "node:http";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { request } from "undici";
import { describe, expect, onTestFinished, test } from "vitest";
import { writeProject } from "../support/gateway.ts";
import { startSecretsManager } from "../support/runtimes/aws.ts";
import { quickBundle } from "../support/runtimes/bundle.ts";
import { startDynamo } from "../support/runtimes/dynamo.ts";
import { startLambdaHost } from "../support/runtimes/lambda.ts";
import { bundleModules, startWorkerd } from "../support/runtimes/workerd.ts";
import { reply, startServer, table } from "../support/server.ts";
import { find, PATIENTLY, project, read, SECRETS, startUpstream } from "./project.ts";

const PRELUDE = `
  const { setTimeout: later, CompressionStream: Compressor } = globalThis;
  globalThis.setTimeout = (run, delay, ...rest) => later(run, delay >= 1000 ? 1e9 : delay, ...rest);
  AbortSignal.timeout = () => new AbortController().signal;
  globalThis.CompressionStream = function (format) {
    console.log("Compressing");
    return new Compressor(format);
  };
`;

/** Each call on a binding first passes the gate. */
const WORKER = `
  import { withEnv } from "cloudflare:workers";
  import worker from "./index.js";
  export { GatewayState } from "./index.js";
  ${PRELUDE}
  export default {
    fetch(request, env, context) {
      if (request.method === "PATCH") {
        const [{ now }, passed] = [Date, Number(request.headers.get("x-milliseconds"))];
        Date.now = () => now() + passed;
        return new Response();
      }
      const gated = (trip, call) => async (...values) => (await fetch(env.GATE + "/" + trip), call(...values));
      const { GATEWAY_CACHE: kv, GATEWAY_STATE: state, STORE_TOKEN: token } = env;
      const bindings = {
        GATEWAY_CACHE: { get: gated("entry", kv.get.bind(kv)), put: gated("write", kv.put.bind(kv)) },
        GATEWAY_STATE: { getByName: (name) => ({ generations: gated("counters", () => state.getByName(name).generations()) }) },
        STORE_TOKEN: { get: gated("secret", () => token) },
      };
      return withEnv(bindings, () => worker.fetch(request, bindings, context));
    },
  };
`;

/** Lists the trips that pass it, and keeps those of a kind waiting from `hold(kind)` until what that gives is called. */
function makeGate() {
  const holds = {};
  const trips = [];
  return {
    trips,
    pass: (trip) => trips.push(trip) && holds[trip],
    hold(trip) {
      const { promise, resolve } = Promise.withResolvers();
      holds[trip] = promise;
      return resolve;
    },
  };
}

async function kept(starting) {
  const running = await starting;
  onTestFinished(running.stop);
  return running;
}

async function onWorkers(folder, gate) {
  const server = await kept(startServer(async ({ url }, response) => response.end(await gate.pass(url.slice(1)))));
  const { modulesRoot, modules } = bundleModules(await quickBundle(folder, "workers"));
  let output = "";
  const workerd = await kept(startWorkerd((message) => (output += `${message}\n`)));
  const [url] = await workerd.run([
    {
      name: "gateway",
      modulesRoot,
      modules: [{ type: "ESModule", path: join(modulesRoot, "gated.js"), contents: WORKER }, ...modules],
      bindings: { ...SECRETS, GATE: server.url },
      kvNamespaces: { GATEWAY_CACHE: "cache" },
      durableObjects: { GATEWAY_STATE: { className: "GatewayState", useSQLite: true } },
    },
  ]);
  const freeze = (milliseconds) => fetch(url, { method: "PATCH", headers: { "x-milliseconds": milliseconds } });
  return { url, freeze, output: () => output };
}

async function onLambda(folder, gate, event) {
  const [secrets, store] = [await kept(startSecretsManager(SECRETS)), await kept(startDynamo())];
  const server = await kept(
    startServer(async ({ method, headers, body }, response) => {
      const [, operation] = headers["x-amz-target"].split(".");
      const reading = body.includes("generations") ? "counters" : "entry";
      const trip = { GetSecretValue: "secret", GetItem: reading, PutItem: "write" }[operation];
      await gate.pass(trip);
      const url = trip === "secret" ? secrets.url : store.env.AWS_ENDPOINT_URL_DYNAMODB;
      forward(url, { method, headers }, (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers)))
        .on("error", () => response.destroy())
        .end(body);
    }),
  );
  const endpoints = { AWS_ENDPOINT_URL_DYNAMODB: server.url, AWS_ENDPOINT_URL_SECRETS_MANAGER: server.url };
  const env = { ...secrets.env, ...store.env, ...endpoints };
  const nodeOptions = ["--import", `data:text/javascript,${encodeURIComponent(PRELUDE)}`];
  return kept(startLambdaHost(join(await quickBundle(folder, "lambda"), "index.mjs"), { event, env, nodeOptions }));
}

describe.each([
  ["Workers", onWorkers, undefined],
  ["Lambda, streamed", onLambda, "stream"],
  ["Lambda, buffered", onLambda, "url"],
])("on %s", (_, run, event) => {
  async function start() {
    const upstream = await kept(startUpstream());
    const { config, files } = project(upstream, { purgeWithin: "1m" });
    const folder = await writeProject(config, files);
    onTestFinished(() => rm(folder, { recursive: true }));
    const gate = makeGate();
    const running = await run(folder, gate, event);
    return { upstream, gate, gateway: { ...running, fetch: (path) => fetch(running.url + path) } };
  }

  test("a cold miss asks for the secret beside the counters and the entry, and after the upstream it only writes", async () => {
    const { upstream, gate, gateway } = await start();
    const [secret, counters, write] = ["secret", "counters", "write"].map(gate.hold);
    const answer = upstream.hold();
    const reading = read(gateway, "a");
    await expect.poll(() => gate.trips.toSorted(), PATIENTLY).toEqual(["counters", "secret"]);
    // An entry's key holds the counters.
    counters();
    await expect.poll(() => gate.trips.slice(2), PATIENTLY).toEqual(["entry"]);
    secret();

    await expect.poll(() => upstream.requests, PATIENTLY).toHaveLength(1);
    await gateway.freeze(61_000);
    gate.hold("counters");
    answer();
    // A buffered answer is the end of its invocation, so the write cannot come after it.
    if (event === "url") write();
    expect(await reading).toMatchObject({ value: "first", hit: false });
    await expect.poll(() => new Set(gate.trips.slice(3)), PATIENTLY).toEqual(new Set(["write"]));
  });

  test("hits wait for no trip while the counters are renewed, and share one compressed copy", async () => {
    const { upstream, gate, gateway } = await start();
    const values = Array.from({ length: 300 }, (_, index) => `value ${index}`);
    upstream.respond = (_request, response) => reply(response, table(...values));
    async function get() {
      const { headers, body } = await request(gateway.url + find("a"), { headers: { "accept-encoding": "gzip" } });
      return { encoding: headers["content-encoding"], bytes: Buffer.from(await body.arrayBuffer()) };
    }
    const miss = await get();
    const reads = () => gate.trips.filter((trip) => trip !== "write").slice(3);

    gate.hold("counters");
    await gateway.freeze(20_000);
    const quiet = await get();
    expect([miss.encoding, quiet.encoding, reads()]).toEqual([undefined, "gzip", []]);
    expect(gunzipSync(quiet.bytes)).toEqual(miss.bytes);

    await gateway.freeze(20_000);
    expect([await get(), await get()]).toEqual([quiet, quiet]);
    await expect.poll(reads, PATIENTLY).toEqual(["counters"]);
    await expect.poll(() => gateway.output().match(/"cache":"hit"/g), PATIENTLY).toHaveLength(3);
    expect(gateway.output().match(/Compressing/g)).toHaveLength(1);
  });
});
