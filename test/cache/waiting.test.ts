// Which trips to the shared store an answer waits for. A trip that is held open shows that without a clock.
import { gunzipSync } from "node:zlib";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { RUNTIMES, startGateway } from "../support/gateway.ts";
import { gist, openGateway, stopClock, testServer } from "../support/library.ts";
import { reply, table } from "../support/server.ts";
import { makeStore, start } from "./project.ts";

/** From now on, reads of the purge counters end only when `release` is called. */
function holdCounters(store) {
  const { read } = store.generations;
  const { promise, resolve: release } = Promise.withResolvers();
  const reads = vi.spyOn(store.generations, "read").mockImplementation(async () => {
    const counts = await read();
    await promise;
    return counts;
  });
  onTestFinished(release);
  return { reads, release };
}

async function twoInstances(settings) {
  const [pass, store] = [stopClock(), makeStore()];
  const one = await start({ platform: { store }, purgeWithin: "1m", ...settings });
  const other = await start({ platform: { store }, purgeWithin: "1m", server: one.server });
  return { pass, store, one, other };
}

test("within purgeWithin a quiet hit waits for no store, and after it another instance's purge holds", async () => {
  const { pass, store, one, other } = await twoInstances();
  expect(await one.read()).toBe("1");
  await other.purge();
  const { release } = holdCounters(store);
  pass(20_000);
  expect(await one.read()).toBe("1");
  release();
  pass(40_000);
  expect(await one.read()).toBe("2");
});

test("steady hits renew the counters behind the answer, and so never wait", async () => {
  const { pass, store, one } = await twoInstances();
  await one.read();
  for (let round = 0; round < 4; round++) {
    vi.restoreAllMocks();
    const { reads, release } = holdCounters(store);
    pass(40_000);
    expect([await one.read(), await one.read()]).toEqual(["1", "1"]);
    expect(reads).toHaveBeenCalledTimes(1);
    release();
    await one.settle();
  }
});

test("a renewal that ends late does not undo a purge", async () => {
  const { pass, store, one } = await twoInstances();
  await one.read();
  const { release } = holdCounters(store);
  pass(40_000);
  await one.read();
  vi.restoreAllMocks();
  await one.purge();
  expect(await one.read()).toBe("2");
  release();
  await one.settle();
  expect(await one.read()).toBe("2");
});

test("a slow miss waits for no store once the upstream has answered, and a purge meanwhile still holds", async () => {
  const { pass, store, one, other } = await twoInstances();
  const { respond } = one.server;
  let held;
  one.server.respond = async (request, response) => {
    one.server.respond = respond;
    await other.purge();
    pass(61_000);
    held = holdCounters(store);
    respond(request, response);
  };
  expect(await one.read()).toBe("1");
  expect(held.reads).not.toHaveBeenCalled();
  held.release();
  expect(await one.read()).toBe("2");
});

test.each([
  ["", { kind: "sparql" }, {}],
  [", also with versions", { kind: "laces" }, { publication: "acme/signs/core", versions: true }],
])("a cold instance asks for its secret while it waits for the counters%s", async (_, upstream, dataset) => {
  const [server, store] = [await testServer(), makeStore()];
  const { release } = holdCounters(store);
  const gateway = await openGateway({
    config: {
      upstreams: { store: { ...upstream, url: server.url, auth: { scheme: "bearer", secret: "TOKEN" } } },
      datasets: { d: { upstream: "store", ...dataset } },
      callers: { all: { anonymous: true, grants: { d: "viewer" } } },
    },
    platform: { store, secret: async () => release() ?? "token" },
  });
  const response = await gateway.fetch("/datasets/d/sparql?format=rows&query=SELECT+?x{}");
  expect(response.headers.get("cache-status")).toContain("fwd=miss; stored");
  expect(await gist(response)).toBe("1");
  // A read that had run into its deadline would have been logged.
  expect(gateway.logs.filter(({ task }) => task)).toEqual([]);
});

test("with log.requests set to errors, only those get a line", async () => {
  const gateway = await start({ log: { requests: "errors" } });
  await gateway.read();
  await gateway.fetch("/datasets/none/sparql");
  expect(gateway.logs.map(({ status }) => status)).toEqual([401]);
});

describe.each(RUNTIMES)("on %s", (runtime) => {
  test("a hit of a few kilobytes is gzipped for a client that takes it, and the miss before it is not", async () => {
    const values = Array.from({ length: 300 }, (_, index) => `value ${index}`);
    const server = await testServer(({ body }, response) =>
      reply(response, body.includes("LIMIT") ? table("a") : table(...values)),
    );
    const gateway = await startGateway({
      runtime,
      config: {
        upstreams: { store: { kind: "sparql", url: server.url } },
        datasets: { d: { upstream: "store" } },
        callers: { all: { anonymous: true, grants: { d: "viewer" } } },
      },
    });
    onTestFinished(gateway.stop);
    const get = (encoding, more = "") =>
      gateway.raw(`/datasets/d/sparql?query=SELECT+?x{}${more}`, { headers: { "accept-encoding": encoding } });

    const [miss, hit, again, plain] = [
      await get("gzip"),
      await get("gzip, br"),
      await get("gzip"),
      await get("identity"),
    ];
    expect([miss, hit, again, plain].map(({ headers }) => headers["content-encoding"])).toEqual([
      undefined,
      "gzip",
      "gzip",
      undefined,
    ]);
    expect([`${gunzipSync(hit.bytes)}`, plain.body, hit.headers.etag]).toEqual([
      miss.body,
      miss.body,
      miss.headers.etag,
    ]);
    await get("gzip", "LIMIT+1");
    expect((await get("gzip", "LIMIT+1")).headers["content-encoding"]).toBeUndefined();
  });
});
