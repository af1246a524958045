import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { RUNTIMES, startGateway } from "../support/gateway.ts";
import { startHub } from "../support/hub.ts";
import { hubClient } from "./client.ts";

const lines = (length, each) => Array.from({ length }, (_, n) => each(n)).join("\n");

// Oxigraph's order of these values is not a total one, and Rust's sort panics when it notices.
const MIXED = lines(1000, (n) => `<a:s${n}> <a:p> ${n % 3 === 0 ? `"${(n * 7919) % 1000}"` : (n * 7919) % 1000} .`);
const TRAP = "SELECT ?o { ?s <a:p> ?o } ORDER BY ?o";
const ENDLESS = "SELECT (COUNT(*) AS ?x) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }";
const COUNT = "SELECT (COUNT(*) AS ?x) { ?s ?p ?o }";

async function startLocal(runtime, options) {
  const local = { kind: "local", files: ["mixed.ttl"] };
  const config = {
    upstreams: { one: local, other: local, hasty: { ...local, timeout: "1s" } },
    datasets: Object.fromEntries(
      ["one", "other", "hasty"].map((name) => [name, { upstream: name, cache: { ttl: "0s" } }]),
    ),
    callers: { all: { anonymous: true, grants: { one: "viewer", other: "viewer", hasty: "viewer" } } },
  };
  const gateway = await startGateway({ runtime, config, files: { "mixed.ttl": MIXED }, ...options });
  gateway.ask = async (dataset, query, init) => {
    const response = await gateway.fetch(
      `/datasets/${dataset}/sparql?${new URLSearchParams({ query, format: "rows" })}`,
      init,
    );
    const { rows, code } = await response.json();
    return rows?.[0].x ?? `${response.status} ${code}`;
  };
  return gateway;
}

test.each(RUNTIMES)("on %s, a query that crashes the engine fails alone, however often it is sent", async (runtime) => {
  const gateway = await startLocal(runtime);
  onTestFinished(gateway.stop);
  // The deeper the trap, the more of its stack an instance loses.
  const deep = `${"SELECT * { ".repeat(40)}${TRAP}${" } LIMIT 5000".repeat(40)}`;
  for (let round = 0; round < 60; round++) expect(await gateway.ask("one", deep)).toBe("502 upstream-failed");
  expect([await gateway.ask("one", COUNT), await gateway.ask("other", COUNT)]).toEqual([1000, 1000]);
  await expect.poll(() => gateway.logs.find(({ status }) => status === 502)?.reason).toContain("The engine failed");
});

describe("on Node", () => {
  let gateway;
  beforeAll(async () => {
    gateway = await startLocal("node", { nodeOptions: ["--max-old-space-size=128"] });
  });
  afterAll(() => gateway.stop());

  test("the instance, and the same upstream, answer while a query runs on", async () => {
    const leave = new AbortController();
    expect(await gateway.ask("one", COUNT)).toBe(1000);
    const endless = gateway.ask("one", ENDLESS, { signal: leave.signal }).catch(() => "left");
    for (let round = 0; round < 5; round++) {
      expect([(await gateway.fetch("/health")).status, await gateway.ask("one", COUNT)]).toEqual([200, 1000]);
    }
    leave.abort();
    expect(await endless).toBe("left");
  });

  test("timeout ends the work, so that more such queries than there are threads leave the next one answered", async () => {
    for (let round = 0; round < 5; round++) {
      await expect.poll(() => gateway.ask("hasty", COUNT), { timeout: 20_000 }).toBe(1000);
      expect(await gateway.ask("hasty", ENDLESS)).toBe("504 upstream-timeout");
    }
    await expect.poll(() => gateway.ask("hasty", COUNT), { timeout: 20_000 }).toBe(1000);
  });

  test("a result that is larger than the heap fails alone", async () => {
    const large = `SELECT ?x { ?s ?p ?o VALUES ?x { "${"long ".repeat(5000)}" } VALUES ?n { 1 2 3 4 5 6 7 8 } }`;
    expect([await gateway.ask("one", large), await gateway.ask("one", COUNT)]).toEqual(["502 upstream-failed", 1000]);
  });
});

describe("the sandbox", () => {
  const OWN = "acme/edit/signs";
  const WRITTEN = "SELECT ?x { <a:new> ?p ?x }";
  let hub;
  let client;
  beforeAll(async () => {
    hub = await startHub({ bits: 1024, publications: { [OWN]: MIXED } });
    client = hubClient(hub);
  });
  afterAll(() => hub.stop());

  const crash = async () => expect((await client.query(OWN, TRAP)).status).toBe(500);

  test.each([
    ["plain data", 'INSERT DATA { <a:new> <a:q> "kept" }', 1],
    ["a value that was made up", "INSERT { <a:new> <a:q> ?id } WHERE { BIND (STRUUID() AS ?id) }", 2],
    ["a deletion", 'DELETE DATA { <a:new> <a:q> "kept" }', 1],
  ])("keeps %s through a crash", async (_, update, count) => {
    expect((await client.update(OWN, update)).status).toBe(204);
    const before = await client.values(OWN, WRITTEN);
    await crash();
    expect([before.length, await client.values(OWN, WRITTEN)]).toEqual([count, before]);
  });

  test("applies nothing of an update that crashes", async () => {
    const before = await client.values(OWN, WRITTEN);
    const update = `INSERT DATA { <a:new> <a:q> "half" } ; INSERT { <a:new> <a:q> ?o } WHERE { ${TRAP} LIMIT 900 }`;
    expect([(await client.update(OWN, update)).status, await client.values(OWN, WRITTEN)]).toEqual([500, before]);
  });

  test("takes each write once while a query runs on", async () => {
    const leave = new AbortController();
    const url = `/${OWN}/sparql?${new URLSearchParams({ query: ENDLESS })}`;
    const endless = client.send(url, { signal: leave.signal }).catch(() => "left");
    const raise = "INSERT { <a:tally> <a:q> ?n } WHERE { SELECT (COUNT(*) AS ?n) { <a:tally> <a:q> ?any } }";
    await Promise.all(Array.from({ length: 8 }, () => client.update(OWN, raise)));
    leave.abort();
    await crash();
    expect([await endless, await client.values(OWN, "SELECT ?x { <a:tally> ?p ?x }")]).toEqual([
      "left",
      [..."01234567"],
    ]);
  });
});
