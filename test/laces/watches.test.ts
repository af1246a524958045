import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { memoryStore } from "../../src/gateway/cache/memory-store.ts";
import { assemble } from "../../src/gateway/gateway.ts";
import { createGateway } from "../../src/index.ts";
import { loadManifest, nodePlatform } from "../../src/runtimes/node/index.ts";
import { projectFolder } from "../support/folders.ts";
import { apiKey } from "../support/gateway.ts";
import { bearer, stopClock, testServer } from "../support/library.ts";
import { reply, table } from "../support/server.ts";
import { configOf, openProject, testHub, triple } from "./project.ts";
import { NOTIFY, testReceiver } from "./story.ts";

const FILES = {
  "queries/all.rq": "#+ pagination: 1\nSELECT ?x { ?s ?p ?x } ORDER BY ?x",
  "queries/graph.rq": "CONSTRUCT WHERE { ?s ?p ?o }",
  "queries/find.rq": "SELECT ?x { ?x ?p ?_text }",
  "queries/record.ru": "INSERT DATA { <urn:s> <urn:p> ?_when }",
};
const RECORD = { run: "d/record", with: { when: "/timestamp" } };

const manifestOf = async (config, files = FILES) =>
  loadManifest(join(await projectFolder(config, files), "gateway.yaml"));

function storeConfig(url, watch) {
  return {
    upstreams: { store: { kind: "sparql", url, retries: 0 } },
    datasets: { d: { upstream: "store", queries: "queries" }, other: { upstream: "store" } },
    callers: Object.fromEntries(
      ["d", "other"].map((name) => [name, { apiKeys: [apiKey(name)], grants: { [name]: "manager" } }]),
    ),
    watches: { w: { every: "1m", query: "d/all", ...watch } },
  };
}

/** A store whose answer is `upstream.answer`, and instances that share the records of a `Platform` of the first release. */
async function open({ before = [], ...watch } = {}) {
  const upstream = await testServer(({ body }, response) => {
    if (!body.startsWith("INSERT")) return reply(response, ...upstream.answer);
    upstream.writes++;
    response.writeHead(upstream.writeStatus).end();
  });
  Object.assign(upstream, { answer: [table("A")], writes: 0, writeStatus: 204 });
  const receiver = await testReceiver();
  const config = storeConfig(upstream.url, { actions: [...before, { notify: receiver.notify }], ...watch });
  const logs = [];
  const { secret, send, defer, clientAddress } = nodePlatform({ env: { NOTIFY } });
  const store = memoryStore();
  const platform = {
    secret,
    send,
    defer,
    clientAddress,
    store,
    log: (line) => logs.push(line),
    capacity: { held: 1e7, whole: 1e7 },
  };
  const start = async (files) => assemble({ manifest: await manifestOf(config, files), platform });
  const gateway = await start();
  const status = async (key = "d") =>
    (await (await gateway.app.request("/status", { headers: bearer(key) })).json()).watches;
  const look = (...answer) => {
    if (answer.length > 0) upstream.answer = answer;
    return gateway.tick(Date.now());
  };
  return {
    upstream,
    receiver,
    store,
    logs,
    config,
    platform,
    gateway,
    start,
    look,
    status,
    problem: async () => (await status())[0].problem,
  };
}

test("from A to B, back, and to B again are three changes, each with its own id", async () => {
  const { look, receiver, status } = await open();
  expect(await status()).toEqual([{ name: "w", lastLook: null, lastChange: null }]);
  for (const value of ["A", "A", "B", "B", "A", "B"]) await look(table(value));
  expect(receiver.told.map(({ data }) => data)).toEqual(Array(3).fill({ watch: "w", dataset: "d" }));
  expect(new Set(receiver.told.map(({ id }) => id)).size).toBe(3);
  expect(await status("other")).toEqual([]);
});

test("another order or another blank node's label is no change, and a row on a later page is", async () => {
  const { look, receiver } = await open();
  const withBlank = (label, ...values) =>
    table(...values).replace('"bindings":[', `$&{"x":{"type":"bnode","value":"${label}"}},`);
  await look(withBlank("n1", "A", "B", "C"));
  await look(withBlank("n2", "C", "A", "B"));
  expect(receiver.told).toEqual([]);
  await look(withBlank("n2", "C", "A", "B", "B"));
  expect(receiver.told).toHaveLength(1);
});

test("a graph is watched as a set of triples", async () => {
  const { look, receiver } = await open({ query: "d/graph" });
  const graph = (text) => look(text, { type: "text/turtle" });
  await graph("_:a <urn:p> _:b . <urn:s> <urn:p> 1, [] .");
  await graph("<urn:s> <urn:p> _:x, 1, 1 . _:y <urn:p> _:z .");
  expect(receiver.told).toEqual([]);
  await graph("<urn:s> <urn:p> _:x, 2 . _:y <urn:p> _:z .");
  expect(receiver.told).toHaveLength(1);
});

test.each([
  ["404", ["", { status: 404 }], "upstream-not-found"],
  ["a web page", ["<html>", { type: "text/html" }], "upstream-invalid"],
  ["a capped result", [table("B"), { headers: { "x-sparql-maxrows": "1" } }], "upstream-incomplete"],
])("a look that gets %s is no change, and a problem until one succeeds", async (_, answer, code) => {
  const { look, receiver, problem } = await open();
  await look();
  await look(...answer);
  expect(await problem()).toMatchObject({ code });
  await look(table("A"));
  expect([await problem(), receiver.told]).toEqual([undefined, []]);
});

test.each([500, 307])(
  "a receiver that answers %i gets the same id at each look, and what was done is not repeated",
  async (status) => {
    const { look, receiver, upstream, problem, logs } = await open({ before: [RECORD] });
    const advance = stopClock();
    await look();
    receiver.status = status;
    await look(table("B"));
    // For longer than the record of an action is kept.
    advance(8 * 86_400_000);
    await look();
    expect((await problem()).detail).toContain(`${receiver.url} answered ${status}`);
    receiver.status = 200;
    await look();
    await look();
    expect(receiver.told).toEqual(Array(3).fill(receiver.told[0]));
    expect([upstream.writes, await problem(), new Set(receiver.requests.map(({ url }) => url)).size]).toEqual([
      1,
      undefined,
      1,
    ]);
    expect(JSON.stringify(logs)).not.toMatch(/secret-path|v1,|whsec/);
  },
);

test("a change is acted on while the one before it still waits for its receiver", async () => {
  const { look, receiver, upstream } = await open({ before: [RECORD] });
  receiver.status = 500;
  for (const value of ["A", "B", "C"]) await look(table(value));
  expect(upstream.writes).toBe(2);
  receiver.status = 204;
  const failed = receiver.told.splice(0);
  await look();
  expect(receiver.told.map(({ id }) => id)).toEqual([...new Set(failed.map(({ id }) => id))]);
  expect(receiver.told).toHaveLength(2);
});

test.each([
  [400, 2, undefined],
  [500, 1, expect.objectContaining({ detail: expect.stringContaining("not repeated") })],
])("an update that is answered %i is sent %i times in all", async (status, writes, expected) => {
  const { look, receiver, upstream, problem } = await open({ before: [RECORD] });
  await look();
  upstream.writeStatus = status;
  await look(table("B"));
  expect([await problem(), receiver.told]).toEqual([expect.any(Object), []]);
  upstream.writeStatus = 204;
  await look();
  await look();
  expect([upstream.writes, receiver.told.length, await problem()]).toEqual([writes, 1, expected]);
});

test("a watch looks as often as it says, also when ticks come twice or a little early", async () => {
  const { gateway, start, upstream } = await open({ every: "5m" });
  const instances = [gateway, await start()];
  const began = Date.now();
  for (let minute = 0; minute <= 10; minute++)
    await Promise.all(instances.map((one) => one.tick(began + minute * 59_900)));
  expect(upstream.requests).toHaveLength(3);
});

test("a deploy that changes the query starts afresh", async () => {
  const { look, start, upstream, receiver } = await open();
  await look();
  upstream.answer = [table("B")];
  await (await start({ ...FILES, "queries/all.rq": "SELECT ?x { ?x ?p ?o }" })).tick(Date.now());
  expect(receiver.told).toEqual([]);
});

describe("a watch's record", () => {
  test("of format 1 still opens, with its last answer and the change that it had pending", async () => {
    const { look, store, receiver } = await open();
    await look();
    const { seen } = JSON.parse(await store.deliveries.claim("watch/w", "", 1));
    expect(seen.answer).toBe("32ecbb7bc8ac53d5f6c6a485d474a9dc");
    const pending = [{ number: 4, time: 1_800_000_000_000, settled: [] }];
    await store.deliveries.put(
      "watch/w",
      JSON.stringify({ format: 1, series: "s", revision: 9, changes: 4, seen, pending }),
      60_000,
    );
    await look();
    expect(receiver.told).toMatchObject([
      { id: "msg_55028663c269d62834d9b3c4a770b90a", timestamp: "2027-01-15T08:00:00.000Z" },
    ]);
  });

  test("is started anew if it is damaged, and left alone if a later release wrote it", async () => {
    const { look, store, receiver, problem } = await open();
    await store.deliveries.put("watch/w", "{", 60_000);
    for (const value of ["A", "B"]) await look(table(value));
    await store.deliveries.put("watch/w", '{"format":2}', 60_000);
    await look(table("C"));
    expect([receiver.told.length, (await problem()).detail]).toEqual([1, expect.stringContaining("later release")]);
  });
});

test("a pending version is no change until the hub is done", async () => {
  const [hub, receiver] = [await testHub({ slow: true }), await testReceiver()];
  const watches = { w: { every: "1m", versions: "signs", actions: [{ notify: receiver.notify }] } };
  const platform = nodePlatform({ env: { TOKEN: hub.secret, NOTIFY }, log() {} });
  const gateway = assemble({ manifest: await manifestOf(configOf(hub, { watches })), platform });
  await gateway.tick(Date.now());
  await (await openProject(hub)).publish("?label=2", triple("two"));
  await gateway.tick(Date.now());
  expect(receiver.told).toEqual([]);
  await hub.finishLoading();
  await gateway.tick(Date.now());
  expect(receiver.told).toMatchObject([{ data: { version: "2" } }]);
});

test("in a program of one's own, watches run on timers until the signal", async () => {
  const { config, platform, upstream, receiver } = await open({ every: "1s" });
  const stop = new AbortController();
  onTestFinished(() => stop.abort());
  createGateway({ manifest: await manifestOf(config), platform, signal: stop.signal });
  await expect.poll(() => upstream.requests).toHaveLength(1);
  upstream.answer = [table("B")];
  await expect.poll(() => receiver.told, { timeout: 10_000 }).toHaveLength(1);
  stop.abort();
  const looks = upstream.requests.length;
  await new Promise((resolve) => setTimeout(resolve, 1200));
  expect(upstream.requests).toHaveLength(looks);
});

test("a hook notifies too, with one id for a delivery however often that comes", async () => {
  const receiver = await testReceiver();
  const verify = { scheme: "token", secret: "HOOK", idHeader: "idempotency-key" };
  const hooks = { h: { verify, actions: [{ purge: "signs" }, { notify: receiver.notify }] } };
  const gateway = await openProject(await testHub(), { hooks, secrets: { HOOK: "the-token", NOTIFY } });
  const deliver = (key) =>
    gateway.as("the-token", "/hooks/h", {
      method: "POST",
      headers: { "idempotency-key": key },
      body: '{"url": "http://127.0.0.1:1"}',
    });
  receiver.status = 503;
  expect((await deliver("one")).status).toBe(502);
  receiver.status = 204;
  expect((await (await deliver("one")).json()).actions[1]).toEqual({
    action: "notify",
    target: receiver.url,
    outcome: "done",
  });
  await deliver("one");
  await deliver("two");
  const [first, again, other] = receiver.told;
  expect([receiver.told.length, again.id, first.data]).toEqual([3, first.id, { hook: "h", dataset: "signs" }]);
  expect(other.id).not.toBe(first.id);
});

test.each([
  [{ every: "500ms" }, "from 1s to 7d"],
  [{ query: undefined }, 'one of "versions" and "query"'],
  [{ versions: "d" }, 'one of "versions" and "query"'],
  [{ query: undefined, versions: "d" }, '"d" has no versions'],
  [{ query: "d/al" }, 'Did you mean "all"?'],
  [{ query: "d/record" }, "no answer to watch"],
  [{ query: "d/find" }, 'needs "text"'],
  [{ actions: [] }, "at least one action"],
  [{ actions: [{ notify: { url: "ftp://example.org", secret: "S" } }] }, "whole URL"],
  [{ actions: [{ notify: { url: "https://example.org" } }] }, "secret"],
  [
    { actions: [{ notify: { url: "https://example.org", secret: "S" }, with: { url: "/url" } }] },
    "takes no parameters",
  ],
])("a watch with %j is a fault in the config", async (watch, words) => {
  await expect(manifestOf(storeConfig("http://127.0.0.1:1", { actions: [{ purge: "d" }], ...watch }))).rejects.toThrow(
    words,
  );
});
