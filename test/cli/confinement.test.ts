import { expect, onTestFinished, test } from "vitest";
import { startEngine } from "../support/engine.ts";
import { startHandlerServer } from "../support/handler-server.ts";
import { startHub } from "../support/hub.ts";
import { hubConfig } from "./command.ts";
import { confinement, KEPT, storeConfig } from "./confinement.ts";

const [A, X] = ["<urn:s> <urn:p> 1 .", "[] <urn:p> 2 ."];
const BOTH = `<urn:a> { ${A} } <urn:x> { ${X} }`;
const [MERGED, NAMED] = ["default-graph-uri", "named-graph-uri"];

function untilTheEnd(server) {
  onTestFinished(() => server.stop());
  return server;
}

/** Passes each query on to a server once `change` has had its fields, unless that gives a response. */
async function behind({ url }, change) {
  const proxy = await startHandlerServer(async (request) => {
    const { pathname, searchParams } = new URL(request.url);
    const body = await request.text();
    const isForm = request.headers.get("content-type")?.includes("form");
    const fields = isForm ? new URLSearchParams(body) : searchParams;
    if (body && !isForm) fields.set("query", body);
    const own = change(fields, isForm);
    return own instanceof Response ? own : fetch(`${url}${pathname}?${fields}`);
  });
  return untilTheEnd(proxy);
}

const engineWith = async (options) => untilTheEnd(await startEngine(options));
const check = ({ url }, iris = ["urn:a"]) => confinement(storeConfig({ url }, iris));
const verdict = (code, pattern) => ({ code, line: expect.stringMatching(pattern) });

function replace(fields, name, iris) {
  fields.delete(name);
  for (const iri of iris) fields.append(name, iri);
}

test.each([
  ["an unlisted graph", { trig: BOTH }],
  ["a union default graph", { trig: `${BOTH} { ${X} }`, unionDefault: true }],
  ["the listed graph alone", { trig: `<urn:a> { ${A} }` }],
  ["an empty listed graph", { trig: `<urn:x> { ${X} }` }],
])("a sound store with %s passes, on a few queries that each ask for one row", async (_, options) => {
  const engine = await engineWith(options);
  expect(await check(engine)).toEqual(verdict(0, KEPT));
  const sent = engine.requests.map(({ body }) => new URLSearchParams(body).get("query"));
  const proof = sent.filter((text) => text !== "ASK { ?s ?p ?o }");
  expect(proof.length).toBeLessThanOrEqual(7);
  for (const text of proof) expect(text).toMatch(/^SELECT .* LIMIT 1$/);
});

test("an empty store proves nothing, and that is said", async () => {
  expect(await check(await engineWith())).toEqual(verdict(0, /^warning .*too little data/));
});

test.each([
  ["every graph as a named one", NAMED, ["urn:a", "urn:x"], /: GRAPH \?g reads graphs that were not stated\./],
  ["no named graph", NAMED, ["urn:none"], /: GRAPH \?g misses a graph/],
  ["every graph in the default graph", MERGED, ["urn:a", "urn:x"], /: the default graph holds triples/],
  ["an empty default graph", MERGED, ["urn:none"], /: the default graph misses a graph/],
])("a store that always has %s fails, and no setting helps", async (_, half, iris, words) => {
  const store = await behind(await engineWith({ trig: BOTH }), (fields) => replace(fields, half, iris));
  const found = await check(store);
  expect(found).toEqual(verdict(1, words));
  expect(found.line).toContain("No other queryMethod works");
});

test.each([
  ["holds the listed graph alone", `<urn:a> { ${A} }`],
  ["has nothing in the listed graph", `<urn:x> { ${X} }`],
])("a store that ignores graphs in a form fails, though it %s", async (_, trig) => {
  const store = await behind(await engineWith({ trig }), (fields, isForm) => {
    if (isForm) for (const half of [MERGED, NAMED]) fields.delete(half);
  });
  expect(await check(store)).toEqual(verdict(1, /"queryMethod: direct" or "queryMethod: get" in upstreams\.store/));
});

test.each([
  [[], verdict(0, KEPT)],
  [[NAMED], verdict(1, /GRAPH \?g reads/)],
  [[MERGED], verdict(1, /default graph holds/)],
])("a store that refuses unlisted graphs, and ignores %j, is tried on the listed ones", async (ignored, expected) => {
  const listed = ["urn:a", "urn:x"];
  const store = await behind(await engineWith({ trig: BOTH }), (fields) => {
    const stated = [MERGED, NAMED].flatMap((half) => fields.getAll(half));
    if (!stated.every((iri) => listed.includes(iri))) return new Response("No access", { status: 403 });
    for (const half of ignored) replace(fields, half, listed);
  });
  expect(await check(store, listed)).toEqual(expected);
});

test("a local upstream passes, and an open dataset is not tried", async () => {
  const config = storeConfig({ kind: "local", files: ["data.trig"] }, ["urn:a"]);
  const files = { "data.trig": `${BOTH} { ${X} }` };
  expect(await confinement(config, { files })).toEqual(verdict(0, KEPT));
  const open = { ...config, datasets: { d: { upstream: "store" } } };
  expect(await confinement(open, { files })).toEqual({ code: 0, line: undefined });
});

const [TOWNS, ROADS] = ["acme/geo/towns", "acme/geo/roads"];

test.each([
  ["a listed second publication", { [TOWNS]: A, [ROADS]: A + X }, { roads: ROADS }, KEPT],
  ["an unlisted second publication", { [TOWNS]: A, [ROADS]: X }, undefined, KEPT],
  ["an empty own publication", { [TOWNS]: "", [ROADS]: X }, { roads: ROADS }, KEPT],
  ["one publication", { [TOWNS]: A }, undefined, /^ok .*one graph and no other/],
  ["two equal publications", { [TOWNS]: A, [ROADS]: A }, { roads: ROADS }, /^warning .*too little data/],
])("the sandbox with %s does not fail, and is told of no unknown graph", async (_, publications, graphs, words) => {
  const hub = untilTheEnd(await startHub({ publications }));
  const found = await confinement(hubConfig(hub, { dataset: { graphs } }), { env: { TOKEN: hub.secret } });
  expect(found).toEqual(verdict(0, words));
  expect(hub.requests.filter(({ status }) => status !== 200)).toEqual([]);
});

test.each([
  [NAMED, /GRAPH \?g reads/],
  [MERGED, /default graph holds/],
])("a hub that puts every publication in %s fails", async (half, words) => {
  const hub = untilTheEnd(await startHub({ publications: { [TOWNS]: A, [ROADS]: X }, public: [TOWNS, ROADS] }));
  const lax = await behind(hub, (fields) => replace(fields, half, [TOWNS, ROADS].map(hub.graph)));
  const config = hubConfig(lax, { upstream: { auth: undefined, graphBase: hub.url } });
  expect(await confinement(config)).toEqual(verdict(1, words));
});
