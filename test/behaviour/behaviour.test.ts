import { Webhook } from "standardwebhooks";
import { afterAll, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { bearer, gist } from "../support/library.ts";
import { HOOK_SECRET, ORIGIN, startProject } from "./project.ts";

const TARGETS = [
  ["Node", { runtime: "node" }],
  ["workerd", { runtime: "workers" }],
  ["Lambda behind a Function URL", { runtime: "lambda", event: "url" }],
  ["Lambda behind a streaming Function URL", { runtime: "lambda", event: "stream" }],
  ["Lambda behind an HTTP API", { runtime: "lambda", event: "http" }],
  ["Lambda behind a REST API", { runtime: "lambda", event: "rest" }],
];

const LABELS = "SELECT ?x { ?s <urn:label> ?x } ORDER BY ?x";
const SPARQL = "/datasets/signs/sparql";

describe.each(TARGETS)("on %s", (_name, target) => {
  let hub, issuer, gateway, stop;
  beforeAll(async () => {
    ({ hub, issuer, gateway, stop } = await startProject(target));
  });
  afterAll(() => stop?.());
  beforeEach(() => gateway.freeze?.(5000, hub, issuer));

  const ask = (query, { more = "", path = SPARQL, headers = bearer("reader"), method } = {}) =>
    gateway.fetch(`${path}?format=rows&query=${encodeURIComponent(query)}${more}`, { headers, method });
  const post = (path, type, body, key = "reader") =>
    gateway.fetch(path, { method: "POST", body, headers: { ...bearer(key), "content-type": type } });

  test("an anonymous call of a stored query goes to the hub signed, and comes back as rows", async () => {
    const response = await gateway.fetch("/datasets/signs/queries/labels");
    expect(await response.json()).toEqual({ columns: ["x"], rows: [{ x: "Stop" }] });
    expect(hub.requests.at(-1)).toMatchObject({ status: 200, method: "POST" });
    expect(hub.requests.at(-1).headers.authorization).toMatch(/^semmtech-access-token tokenId=".+", signature=".+"$/);
  });

  test("a query comes by GET, by form and directly, and gives W3C JSON", async () => {
    const query = 'SELECT ?x { ?s <urn:width> ?x FILTER(?x + 1 > 60 && "100%" != "道") }';
    const answers = await Promise.all([
      gateway.fetch(`${SPARQL}?${new URLSearchParams({ query })}`, { headers: { "x-api-key": "reader" } }),
      post(SPARQL, "application/x-www-form-urlencoded; charset=UTF-8", `${new URLSearchParams({ query })}`),
      post(SPARQL, "application/sparql-query", query),
    ]);
    const x = { type: "literal", value: "60", datatype: "http://www.w3.org/2001/XMLSchema#integer" };
    for (const answer of answers) {
      expect(answer.headers.get("content-type")).toMatch(/^application\/sparql-results\+json/);
      expect(await answer.json()).toEqual({ head: { vars: ["x"] }, results: { bindings: [{ x }] } });
    }
  });

  test("rows have numbers, booleans and nulls, and ASK gives a boolean", async () => {
    const { rows } = await (await ask("SELECT ?w ?lit ?none { ?s <urn:width> ?w ; <urn:lit> ?lit }")).json();
    expect(rows).toEqual([{ w: 60, lit: true, none: null }]);
    expect(await (await ask("ASK { ?s ?p 60 }")).json()).toEqual({ boolean: true });
  });

  test("a repeated graph parameter applies twice, and is in the cache key", async () => {
    expect(await gist(ask(LABELS, { more: "&default-graph-uri=poles" }))).toBe("Pole,Stop");
    const both = "&default-graph-uri=terms&default-graph-uri=poles";
    expect(await gist(ask(LABELS, { more: both }))).toBe("Pole,Stop,道 Coëvorden 🚲");
    const sent = new URL(hub.requests.at(-1).url, hub.url).searchParams.getAll("default-graph-uri");
    expect(sent.toSorted()).toEqual(["poles", "signs", "terms"].map((name) => hub.graph(`town/roads/${name}`)));
  });

  test("version pins the publication", async () => {
    expect(await gist(ask(LABELS, { more: "&version=1" }))).toBe("Halt");
    expect(await gist(ask(LABELS, { more: "&version=9" }))).toBe("502 upstream-not-found");
  });

  test("a repeat is a hit that reaches no upstream, and its ETag gives 304", async () => {
    const query = `${LABELS} LIMIT 7`;
    const first = await ask(query);
    const calls = hub.requests.length;
    const second = await ask(query);
    expect(first.headers.get("cache-status")).toBe("laces-gateway; fwd=miss; stored");
    expect(second.headers.get("cache-status")).toMatch(/^laces-gateway; hit; ttl=\d+$/);
    expect(await second.text()).toBe(await first.text());
    const third = await ask(query, { headers: { ...bearer("reader"), "if-none-match": first.headers.get("etag") } });
    expect([third.status, await third.text()]).toEqual([304, ""]);
    const head = await ask(query, { method: "HEAD" });
    expect([head.status, head.headers.get("etag")]).toEqual([200, first.headers.get("etag")]);
    expect(hub.requests.length).toBe(calls);
  });

  test("what is refused is a problem, and reaches no upstream", async () => {
    const calls = hub.requests.length;
    expect(await gist(ask(LABELS, { headers: {} }))).toBe("403 forbidden");
    expect(await gist(ask(LABELS, { headers: bearer("wrong") }))).toBe("401 unauthenticated");
    expect(await gist(ask(LABELS, { path: "/datasets/notes/sparql" }))).toBe("404 not-found");
    expect(await gist(ask(LABELS, { more: "&named-graph-uri=town/staff/pay" }))).toBe("403 graph-not-allowed");
    expect(await gist(post(SPARQL, "application/sparql-query", `${LABELS} #${"x".repeat(9000)}`))).toBe(
      "413 too-large",
    );
    expect(await gist(gateway.fetch("/nowhere"))).toBe("404 not-found");
    const response = await ask("SELECT ?x {\n ?s ?p }");
    expect(response.headers.get("content-type")).toBe("application/problem+json");
    const requestId = response.headers.get("x-request-id");
    expect(await response.json()).toMatchObject({ status: 400, code: "bad-query", line: 2, column: 8, requestId });
    expect(hub.requests.length).toBe(calls);
  });

  test("a JWT, and a key as the password of Basic, are credentials too", async () => {
    expect(await gist(ask(LABELS, { headers: bearer(issuer.token()) }))).toBe("Stop");
    expect(await gist(ask(LABELS, { headers: bearer(issuer.token({ aud: "other" })) }))).toBe("401 unauthenticated");
    expect(await gist(ask(LABELS, { headers: { authorization: `Basic ${btoa("any:reader")}` } }))).toBe("Stop");
  });

  test("a page on a listed origin may make a preflight, and read an error", async () => {
    const headers = { origin: ORIGIN, "access-control-request-method": "POST" };
    const preflight = await gateway.fetch(SPARQL, { method: "OPTIONS", headers });
    const error = await ask(LABELS, { headers: { origin: ORIGIN, ...bearer("wrong") } });
    expect([preflight.status, error.status]).toEqual([204, 401]);
    for (const { headers } of [preflight, error]) expect(headers.get("access-control-allow-origin")).toBe(ORIGIN);
  });

  test("a caller over its limit gets 429 with Retry-After", async () => {
    const call = () => gateway.fetch("/datasets/signs/queries/labels", { headers: bearer("batch") });
    const answers = [await call(), await call(), await call()];
    expect(answers.map(({ status }) => status)).toEqual([200, 200, 429]);
    expect(Number(answers[2].headers.get("retry-after"))).toBeGreaterThan(3000);
  });

  test("the drop-in route serves the publications below a grant", async () => {
    expect(await gist(ask(LABELS, { path: "/upstreams/hub/town/roads/poles/sparql" }))).toBe("Pole");
    expect(await gist(ask(LABELS, { path: "/upstreams/hub/town/staff/pay/sparql" }))).toBe("404 not-found");
  });

  test("an update is 204, and the next read sees it", async () => {
    const path = "/datasets/notes/sparql";
    const read = () => gist(ask(LABELS, { path, headers: bearer("admin") }));
    expect(await read()).toBe("Note");
    const insert = 'INSERT DATA { <urn:memo> <urn:label> "Mémo" }';
    expect(await gist(post(path, "application/sparql-update", insert, "admin"))).toBe("204");
    expect(await read()).toBe("Mémo,Note");
  });

  test("a multipart upload through the relay publishes", async () => {
    const headers = bearer("admin");
    const listed = await gateway.fetch("/upstreams/hub/api/v4/repositories?searchText=roads", { headers });
    const [{ id }] = (await listed.json()).contents;
    const body = new FormData();
    body.set("metadata", new Blob([JSON.stringify({ name: "lamps" })], { type: "application/json" }));
    body.set("content", new Blob(['<urn:lamp> <urn:label> "Lämp" .'], { type: "text/turtle" }), "lamps.ttl");
    const url = `/upstreams/hub/api/v4/publications?repositoryId=${id}`;
    expect((await gateway.fetch(url, { method: "POST", headers, body })).status).toBe(201);
    expect(await gist(ask(LABELS, { path: "/upstreams/hub/town/roads/lamps/sparql" }))).toBe("Lämp");
  });

  test("a signed delivery purges", async () => {
    await (await ask(LABELS)).text();
    const [now, body] = [new Date(), '{"état": "publié"}'];
    const headers = {
      "webhook-id": "msg_1",
      "webhook-timestamp": `${Math.floor(now / 1000)}`,
      "webhook-signature": new Webhook(HOOK_SECRET).sign("msg_1", now, body),
    };
    const response = await gateway.fetch("/hooks/published", { method: "POST", headers, body });
    expect(await response.json()).toEqual({ actions: [{ action: "purge", target: "signs", outcome: "done" }] });
    expect((await ask(LABELS)).headers.get("cache-status")).toContain("fwd=miss");
  });

  test("/health calls no upstream, and /status does", async () => {
    const calls = hub.requests.length;
    expect(await (await gateway.fetch("/health")).json()).toEqual({ status: "ok" });
    expect(hub.requests.length).toBe(calls);
    const { upstreams } = await (await gateway.fetch("/status", { headers: bearer("admin") })).json();
    expect(upstreams).toEqual([{ name: "hub", kind: "laces", reachable: true, credential: "ok" }]);
    expect(hub.requests.length).toBe(calls + 1);
  });

  test("a request is one line in the log, which holds no key, signature or query", async () => {
    const id = (await ask(`${LABELS} LIMIT 4242`)).headers.get("x-request-id");
    const line = { caller: "reports", dataset: "signs", status: 200, cache: "miss" };
    const times = { ms: expect.any(Number), upstreamMs: expect.any(Number) };
    await expect.poll(() => gateway.logs.filter((one) => one.id === id)).toMatchObject([{ ...line, ...times }]);
    const [, signature] = /signature="(.{40})/.exec(hub.requests.at(-1).headers.authorization);
    for (const text of [signature, JSON.parse(hub.secret).privateKey.slice(100, 140), "reader", "urn:label"]) {
      expect(gateway.output()).not.toContain(text);
    }
  });
});
