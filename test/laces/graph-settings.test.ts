import { expect, onTestFinished, test } from "vitest";
import { parse } from "yaml";
import { loadManifest } from "../../src/runtimes/node/index.ts";
import { tryLive } from "../../src/tools/cli/live/live.ts";
import { command } from "../cli/command.ts";
import { projectFolder } from "../support/folders.ts";
import { startHandlerServer } from "../support/handler-server.ts";
import { startHub } from "../support/hub.ts";
import { gist, openGateway } from "../support/library.ts";

const [TOWNS, ROADS, STAFF] = ["acme/geo/towns", "acme/geo/roads", "acme/hr/staff"];
const [MERGED, NAMED] = ["default-graph-uri", "named-graph-uri"];
const DATA = {
  [TOWNS]: '<urn:a> <urn:p> "town" .',
  [ROADS]: '[] <urn:p> "road" .',
  [STAFF]: '<urn:a> <urn:p> "pay" .',
};
const FROM = /FROM <[^>]*>/g;
const FROM_NAMED = /FROM NAMED <[^>]*>/g;

const refuse = () => new Response("Not supported", { status: 400 });
const ignore = (name) => (sent) => void sent.parameters.delete(name);
const refuseParameter = (name) => (sent) => sent.parameters.has(name) && refuse();
const ignoreClause = (clause) => (sent) => {
  sent.text = sent.text.replace(clause, "");
};
const refuseClause = (clause) => (sent) => sent.text.match(clause) && refuse();
const onlyHttps = (sent) => {
  const counted = [...sent.parameters].filter(([, iri]) => iri.startsWith("https:"));
  sent.parameters = new URLSearchParams(counted.map(([name, iri]) => [name, iri.replace("https:", "http:")]));
};
const firstOnly = ({ parameters }) =>
  void (parameters.has(MERGED) && parameters.set(MERGED, parameters.getAll(MERGED)[0]));
const onlySelect = (sent) => !sent.text.startsWith("SELECT") && refuse();

/** A sandbox with faults. Unless it is `lax`, it has no named graphs but those that a request still states. */
async function faultyHub(faults, { publications = DATA, lax = false } = {}) {
  const hub = await startHub({ publications: { ...publications, "no/such/data": "" }, public: [""], bits: 1024 });
  const front = await startHandlerServer(async (request) => {
    const { pathname, searchParams } = new URL(request.url);
    const sent = { parameters: searchParams, text: await request.text() };
    for (const fault of faults) {
      const refusal = fault(sent);
      if (refusal) return refusal;
    }
    const { parameters, text } = sent;
    const clauses = (pattern) => (text.match(pattern) ?? []).map((clause) => /<(.*)>/.exec(clause)[1]);
    for (const iri of clauses(FROM)) parameters.append(MERGED, iri);
    for (const iri of clauses(FROM_NAMED)) parameters.append(NAMED, iri);
    if (!lax && !parameters.has(NAMED)) parameters.set(NAMED, hub.graph("no/such/data"));
    const headers = { "content-type": "application/sparql-query", accept: request.headers.get("accept") };
    return fetch(`${hub.url}${pathname}?${parameters}`, { method: "POST", headers, body: text });
  });
  onTestFinished(() => Promise.all([hub.stop(), front.stop()]));
  return { kind: "laces", url: front.url, graphBase: hub.url };
}

const configOf = (hub, graphs = { roads: ROADS }) => ({
  upstreams: { hub },
  datasets: { towns: { upstream: "hub", publication: TOWNS, graphs, defaultGraphs: Object.keys(graphs) } },
  callers: { all: { anonymous: true, grants: { towns: "manager" } } },
});

/** What is not "ok". */
async function faultsOf(config) {
  const path = `${await projectFolder(config)}/gateway.yaml`;
  const findings = await Array.fromAsync(tryLive(await loadManifest(path), path));
  return findings.flatMap(([, { verdict, words }]) => (verdict === "ok" ? [] : `${verdict} ${words}`));
}

async function rowsWith(hub) {
  const gateway = await openGateway({ config: configOf(hub) });
  const rows = (where) => {
    const query = encodeURIComponent(`SELECT ?x { ${where} } ORDER BY ?x`);
    return gist(gateway.fetch(`/datasets/towns/sparql?format=rows&query=${query}`));
  };
  return Promise.all(["?s ?p ?x", "GRAPH <roads> { ?s ?p ?x }", "GRAPH ?g { ?s ?p ?x }"].map(rows));
}

const RIGHT = ["road,town", "road", "road,town"];

test.each([
  ["ignores named-graph-uri", [ignore(NAMED)], {}, { graphsIn: "query" }],
  ["refuses named-graph-uri", [refuseParameter(NAMED)], {}, { graphsIn: "query" }],
  ["ignores default-graph-uri", [ignore(MERGED)], {}, { graphsIn: "query" }],
  ["refuses default-graph-uri", [refuseParameter(MERGED)], {}, { graphsIn: "query" }],
  ["ignores both parameters", [ignore(MERGED), ignore(NAMED)], {}, { graphsIn: "query" }],
  ["takes one default graph", [firstOnly], {}, { graphsIn: "query" }],
  ["counts only https in parameters", [onlyHttps], {}, { graphParameterBase: expect.stringMatching(/^https:/) }],
  ["ignores named-graph-uri and FROM", [ignore(NAMED), ignoreClause(FROM)], {}, { graphsIn: "mixed" }],
  [
    "has only the forms in real use",
    [refuseParameter(NAMED), refuseClause(FROM), onlyHttps],
    {},
    { graphsIn: "mixed", graphParameterBase: expect.stringMatching(/^https:/) },
  ],
  ["ignores FROM", [ignoreClause(FROM)], { graphsIn: "query" }, { graphsIn: "parameters" }],
  ["refuses FROM NAMED", [refuseClause(FROM_NAMED)], { graphsIn: "mixed" }, { graphsIn: "parameters" }],
])("on a hub that %s, the check names a setting that gives the right rows", async (_, faults, current, expected) => {
  const hub = { ...(await faultyHub(faults)), ...current };
  expect(await rowsWith(hub)).not.toEqual(RIGHT);
  const found = await faultsOf(configOf(hub));
  expect(found).toEqual([expect.stringMatching(/^FAILED .* in upstreams\.hub: \{/)]);
  const setting = parse(/\{.*\}$/.exec(found[0])[0]);
  expect(setting).toEqual(expected);
  expect(await rowsWith({ ...hub, ...setting })).toEqual(RIGHT);
  expect(await faultsOf(configOf({ ...hub, ...setting }))).toEqual([]);
});

test("a hub that shows every graph in the place of named-graph-uri fails, and the command names the setting", async () => {
  const cwd = await projectFolder(configOf(await faultyHub([ignore(NAMED)], { lax: true })));
  const { code, stdout } = await command(["check", "--live"], { cwd });
  expect([code, stdout]).toEqual([1, expect.stringMatching(/^FAILED +confinement.*\{ graphsIn: query \}$/m)]);
});

const many = (count) => Array.from({ length: count }, (_, n) => `<urn:s${n}> <urn:p> ${n} .`).join("\n");

test.each([
  ["small publications", DATA],
  [
    "a graph that adds one triple to many",
    { [TOWNS]: many(1500), [ROADS]: `${many(750)} [] <urn:q> 1 . ${many(1500)}` },
  ],
])("a hub that merges in no way fails with %s, and no setting is named", async (_, publications) => {
  const hub = await faultyHub([ignore(MERGED), ignoreClause(FROM)], { publications });
  expect(await faultsOf(configOf(hub))).toEqual([expect.stringMatching(/^FAILED .*is not merged.*No other way/)]);
});

test.each([
  ["is empty", ""],
  ["holds only what the publication holds", DATA[TOWNS]],
])("a graph that %s proves nothing, and fails nothing", async (_, roads) => {
  const hub = await faultyHub([ignore(MERGED)], {
    publications: { [TOWNS]: `${DATA[TOWNS]} ${many(3)}`, [ROADS]: roads },
  });
  expect((await faultsOf(configOf(hub))).filter((line) => line.startsWith("FAILED"))).toEqual([]);
});

test("a hub that takes only SELECT passes the check and /status", async () => {
  const config = configOf(await faultyHub([onlySelect]));
  expect(await faultsOf(config)).toEqual([]);
  const { upstreams } = await (await (await openGateway({ config })).fetch("/status")).json();
  expect(upstreams).toEqual([{ name: "hub", kind: "laces", reachable: true, credential: "none" }]);
});

test.each(["query", "mixed"])("with graphsIn: %s, each form of query answers as with parameters", async (graphsIn) => {
  const hub = await faultyHub([]);
  const [usual, other] = await Promise.all(
    [hub, { ...hub, graphsIn }].map((one) => openGateway({ config: configOf(one) })),
  );
  const queries = [
    "SELECT (EXISTS { GRAPH <roads> { ?s ?p ?o } } AS ?x) WHERE {}",
    "ASK { GRAPH ?g { ?s ?p 'road' } }",
    "CONSTRUCT { <urn:b> ?p ?o } { GRAPH <roads> { ?s ?p ?o } }",
    "CONSTRUCT WHERE { <urn:a> ?p ?o }",
    "DESCRIBE <urn:a>",
    "BASE <urn:> DESCRIBE <urn:a> LIMIT 1",
  ];
  for (const path of [...queries.map((text) => `sparql?query=${encodeURIComponent(text)}`), "data?graph=roads"]) {
    const [expected, found] = await Promise.all([usual, other].map((one) => one.fetch(`/datasets/towns/${path}`)));
    expect([found.status, await found.text()]).toEqual([200, await expected.text()]);
  }
});
