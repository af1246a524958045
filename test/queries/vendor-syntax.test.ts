import { describe, expect, test } from "vitest";
import { RUNTIMES, startGateway } from "../support/gateway.ts";
import { openGateway, testServer } from "../support/library.ts";
import { configFor, EX, inFolder } from "./project.ts";
import { CLOSED, reportOn } from "./reports.ts";

const LABEL = "http://wikiba.se/ontology#label";
const VENDOR = { queries: { folder: "queries", vendorSyntax: true }, services: [LABEL] };
const ALL = "{ ?s ?p ?o }";

const sentTo = (store) => new URLSearchParams(store.requests.at(-1).body);

/** A gateway on a store that only records. */
async function open(queries, dataset = { ...CLOSED, ...VENDOR }) {
  const store = await testServer();
  const gateway = await openGateway({ config: configFor(store.url, dataset), files: inFolder("queries", queries) });
  return { store, fetch: gateway.fetch };
}

test.each([
  [`SELECT COUNT(?s) ${ALL}`, `SELECT COUNT ( ?s ) ${ALL}`],
  [`SELECT ?p (COUNT(?s) AS ?n) ${ALL}`, `SELECT ?p ( COUNT ( ?s ) AS ?n ) ${ALL}`],
  [`SELECT ?s WITH { SELECT ?s ${ALL} } AS %all WHERE { INCLUDE %all }`],
  [
    `define input:inference "rules"\nPREFIX e: <urn:e:>\nSELECT ?a { ?a e:p ?b option(TRANSITIVE, t_max(3)) }`,
    'DEFINE input:inference "rules" SELECT ?a { ?a <urn:e:p> ?b OPTION ( TRANSITIVE , T_MAX ( 3 ) ) }',
  ],
  ["SELECT ?v { <<?s ?p ?o>> <urn:p> ?v }", "SELECT ?v { << ?s ?p ?o >> <urn:p> ?v }"],
  ["SELECT ?o { ?s <urn:p> { 1 , 3 } ?o LATERAL { ?o ?p ?v } }"],
  [`SELECT ?sLabel { ?s ?p ?o SERVICE <${LABEL}> { } }`],
])("%j reaches the store in its dialect, with the dataset stated", async (text, sent = text) => {
  const { store, fetch } = await open({ q: text });
  expect((await fetch("/datasets/d/queries/q")).status).toBe(200);
  expect(sentTo(store).get("query")).toBe(sent);
  expect(sentTo(store).getAll("default-graph-uri")).toEqual([`${EX}core`, `${EX}notes`]);
});

test.each(RUNTIMES)("a dialect and a placeholder work on %s", async (runtime) => {
  const store = await testServer();
  const config = configFor(store.url, { queries: { ...VENDOR.queries, placeholders: true } });
  const files = inFolder("queries", { "één (1)": 'SELECT COUNT(?s) { ?s ?_p_iri "{{a}}!" }' });
  const gateway = await startGateway({ runtime, config, files });
  const { status } = await gateway.fetch("/datasets/d/queries/%C3%A9%C3%A9n%20(1)?p=urn:p&a=%22").finally(gateway.stop);
  expect([status, sentTo(store).get("query")]).toEqual([200, 'SELECT COUNT ( ?s ) { ?s <urn:p> "\\"!" }']);
});

test("a file turns it on or off for itself", async () => {
  const text = `SELECT COUNT(?s) ${ALL}`;
  expect((await reportOn({ q: `#+ vendorSyntax: true\n${text}` })).faults).toEqual([]);
  expect((await reportOn({ q: `#+ vendorSyntax: false\n${text}` }, VENDOR)).faults).toHaveLength(1);
});

test("a caller gains nothing", async () => {
  const { store, fetch } = await open({ q: "ASK {}" });
  const ask = (query) =>
    fetch(`/datasets/d/sparql?${new URLSearchParams({ query })}`, { headers: { "x-api-key": "manager" } });
  for (const query of [`SELECT COUNT(?s) ${ALL}`, 'DEFINE input:inference "a" ASK {}', "ASK { INCLUDE %a }"]) {
    expect((await ask(query)).status).toBe(400);
  }
  for (const iri of [`${LABEL}s`, "http://wikiba.se/ontology", "http://wikiba.se/ontology#box"]) {
    expect((await ask(`ASK { SERVICE <${iri}> {} }`)).status).toBe(403);
  }
  expect(store.requests).toEqual([]);
});

test("OpenAPI leaves open the columns that only the store can name", async () => {
  const { fetch } = await open({
    open: `SELECT ?p COUNT(?s) MAX(?o) AS ?most ${ALL}`,
    named: `SELECT ?p (COUNT(?s) AS ?n) ${ALL}`,
  });
  const { paths } = await (await fetch("/openapi.json")).json();
  const row = (name) =>
    paths[`/datasets/d/queries/${name}`].get.responses[200].content["application/json"].schema.properties.rows.items;
  expect(row("open")).toMatchObject({ required: ["p", "most"], additionalProperties: expect.any(Object) });
  expect([row("named").required, row("named").additionalProperties]).toEqual([["p", "n"], undefined]);
  expect(await (await fetch("/datasets/d/queries/open?column=x")).json()).toEqual(["1"]);
});

test("in a dialect, GRAPH ?g is always written out as the dataset's graphs", async () => {
  const { store, fetch } = await open({ q: `DEFINE input:same-as "yes" SELECT * { GRAPH ?g ${ALL} }` });
  await fetch("/datasets/d/queries/q");
  expect(
    sentTo(store)
      .get("query")
      .match(/GRAPH \S+/g),
  ).toEqual([`GRAPH <${EX}core>`, `GRAPH <${EX}notes>`]);
});

test("an update may have a pragma, and a dialect in its WHERE", async () => {
  const where = "WHERE { ?s ?p ?o OPTION ( TRANSITIVE ) }";
  const { store, fetch } = await open({ q: `DEFINE sql:log-enable 3 INSERT { GRAPH <notes> ${ALL} } ${where}` });
  await fetch("/datasets/d/queries/q", { method: "POST", headers: { "x-api-key": "publisher" } });
  expect(store.requests.at(-1).body).toMatch(/^DEFINE sql:log-enable 3 INSERT \{ GRAPH <.*notes> .* USING <.* WHERE/);
});

describe("the guard still holds", () => {
  const refuses = async (text, fault, dataset) =>
    expect((await reportOn({ q: text }, dataset)).faults).toEqual([expect.stringMatching(fault)]);
  const count = (pattern) => `SELECT COUNT(*) { ${pattern} }`;

  const ON_CLOSED = [
    [count(`GRAPH ex:secret ${ALL}`), /cannot read <http:\/\/example.org\/secret>/],
    [`SELECT COUNT(*) FROM ex:secret ${ALL}`, /cannot read .*secret/],
    [`SELECT * WITH { SELECT * { GRAPH ex:secret ${ALL} } } AS %a { INCLUDE %a }`, /cannot read .*secret/],
    [`DEFINE input:default-graph-uri ex:secret ASK ${ALL}`, /input:default-graph-uri .*secret/],
    [`define INPUT:Named-Graph-URI "urn:secret" ASK ${ALL}`, /Named-Graph-URI/],
    [`DEFINE get:soft "soft" ASK ${ALL}`, /get:soft/],
    [`DEFINE input:grab-all "yes" ASK ${ALL}`, /grab-all/],
    [`DEFINE input:storage ex:other ASK ${ALL}`, /input:storage/],
    [`ASK { DEFINE input:default-graph-uri ex:secret ?s ?p ?o }`, /default-graph-uri/],
    [`DEFINE sql:table-option "loop) , x" ASK ${ALL}`, /plain words/],
    [`ASK FROM <core> OPTION (get:soft "soft") ${ALL}`, /FROM with an OPTION/],
    [`ASK NOT FROM <core> ${ALL}`, /NOT FROM/],
    [count(`{ SELECT * FROM <core> ${ALL} }`), /FROM in a subquery/],
    [count(`QUAD MAP ex:map ${ALL}`), /QUAD/],
    [count(`SOURCE ex:secret ${ALL}`), /SOURCE <.*secret>/],
    [count(`GRAPH \`IRI("urn:secret")\` ${ALL}`), /This GRAPH/],
    [count(`GRAPH [] ${ALL}`), /This GRAPH/],
    [count(`GRAPH "urn:secret" ${ALL}`), /This GRAPH/],
    [count(`GRAPH ?g OPTION (x) ${ALL}`), /This GRAPH/],
    [count(`FILTER ?x GRAPH ?g ${ALL}`), /could read any graph/],
    [count(`OPTIONAL GRAPH ?g ${ALL}`), /could read any graph/],
    [count(`VALUES GRAPH ?g ${ALL}`), /could read any graph/],
    [count(`?s ?p ?o MINUS { SELECT ?s COUNT(?o) ${ALL} }`), /under MINUS/],
    [`SELECT (SELECT MAX(?o) ${ALL} GROUP BY ?s) ${ALL}`, /round brackets/],
    [`INSERT INTO ex:secret { ex:a ex:b 1 }`, /"INTO" cannot stand here/],
    [`DEFINE sql:log-enable 3 CLEAR GRAPH <core>`, /cannot change/],
    [`CLEAR GRAPH <notes> ; DEFINE get:soft "soft" CLEAR GRAPH <notes>`, /get:soft/],
    [`INSERT { GRAPH <notes> ${ALL} } WHERE { { SELECT * FROM ex:secret ${ALL} } }`, /FROM in a subquery/],
  ];
  test.each(ON_CLOSED)("on a closed dataset, against %j", (text, fault) =>
    refuses(text, fault, { ...CLOSED, ...VENDOR }),
  );

  test("an open dataset takes a pragma that names a graph", async () => {
    const q = `DEFINE input:default-graph-uri ex:a ASK FROM ex:b OPTION (get:soft "soft") ${ALL}`;
    expect((await reportOn({ q }, VENDOR)).faults).toEqual([]);
  });

  test.each([
    [`SELECT COUNT(*) { ?s ?p ?o } } GRAPH ?g { ?s ?p ?o`, /1:30 .*closes nothing/],
    [`SELECT COUNT(*) { ( } )`, /does not fit/],
    [`SELECT COUNT(*) { GRAPH ?g { ?s ?p ?o }`, /never closed/],
    [`SELECT COUNT(*) FROMNAMED ex:secret ${ALL}`, /might read FROM in FROMNAMED/],
    [count(`?s ?p trueSERVICE ex:other ${ALL}`), /might read SERVICE/],
    [count(`SERVICE ex:other ${ALL}`), /cannot call/],
    [count(`SERVICE SILENT ?url ${ALL}`), /could call anything/],
    [count(`SERVICE <${LABEL}> { GRAPH ?g ${ALL} }`), /GRAPH inside SERVICE/],
    [`INSERT ${ALL} { SERVICE ex:other ${ALL} }`, /cannot call/],
    [`ASK {} ; DROP ALL`, /takes no DROP/],
    [`EXPLAIN DROP ALL`, /Begin with SELECT/],
    [`CLEAR ALL LOAD ex:other`, /between the operations/],
    [`DEFINE sql:log-enable 3 LOAD ex:other`, /cannot load/],
    [`SELECT COUNT(*) FROM ?g ${ALL}`, /FROM takes an IRI/],
    [count("FILTER (?_f_iri(1))"), /choose a function/],
    [`DEFINE input:inference ?_rules ASK ${ALL}`, /instruct the store/],
    [count("?s ?p ?o OPTION (INFERENCE ?_rules)"), /instruct the store/],
    [`SELECT ?o + ?_n_integer AS ?sum ${ALL}`, /in brackets/],
    [`${count("")} LIMIT ?__n`, /is optional/],
  ])("on any dataset, against %j", (text, fault) => refuses(text, fault, VENDOR));
});
