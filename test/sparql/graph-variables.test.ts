import { describe, expect, test } from "vitest";
import { startEngine } from "../support/engine.ts";
import { clientOf } from "./client.ts";
import { GRAPHS, testGraphVariables } from "./graph-variables.ts";
import { CLOSED, CORE, OPEN, OWN, serveDatasets } from "./project.ts";

const callers = { reader: { "hub:acme/roads": "viewer" } };
const { sparql, sent, store, hub, gateway } = await serveDatasets({ closed: CLOSED, open: OPEN }, { callers });

describe("on Oxigraph", () => {
  testGraphVariables(async () => {
    const engine = await startEngine({ unionDefault: true });
    const { namedNode } = await import("oxigraph");
    for (const [iri, text] of Object.entries(GRAPHS)) {
      engine.store.load(text, { format: "text/turtle", to_graph_name: namedNode(iri) });
    }
    return engine;
  });
});

async function sentFor(text, dataset = "closed") {
  expect(await sparql(dataset).query(text)).toMatchObject({ status: 200 });
  return sent(store).text;
}

const SUBQUERY = "SELECT ?o { GRAPH ?g { SELECT ?o { ?s ?p ?o } } }";

test.each([
  "SELECT DISTINCT ?g { GRAPH ?g { ?s ?p ?o } } ORDER BY ?g",
  "SELECT * { ?s ?p ?o MINUS { GRAPH ?g { ?s ?p ?o FILTER ( ABS ( ?o ) * 2 > 0 ) } } }",
  "SELECT * { GRAPH ?g { ?s ?p ?o FILTER ( ?g != <urn:g> && ABS ( ?o ) * 2 > 0 ) } }",
  'SELECT * { GRAPH ?g { ?s a ?t ; ?p "x"@nl OPTIONAL { ?t ?q [ ?r 1 ] } } } LIMIT 5',
])("%s is plain, and goes as it came", async (text) => {
  expect(await sentFor(text)).toBe(text);
});

test.each([
  SUBQUERY,
  "SELECT * { GRAPH ?g { } }",
  "SELECT * { GRAPH ?g { ?s a +1 } }",
  "SELECT * { GRAPH ?g { ?g ?p ?o } }",
  "SELECT * { GRAPH ?g { ?s ?p ?o FILTER (?g = ?s) } }",
  "SELECT * { GRAPH ?g { ?s ?p ?o } } VALUES ?g { <urn:g> }",
  "SELECT * { GRAPH ?g { ?s a/a ?o } }",
  "SELECT DISTINCT * { GRAPH ?g { ?s ?p ?o . ?o ?q ?y } }",
  "SELECT * { GRAPH ?g { ?s ?p ?o } MINUS { GRAPH ?g { ?s a ?t } } }",
  "SELECT * { GRAPH ?g { ?s ?p ?o } } ORDER BY EXISTS { GRAPH ?g { ?s a ?t } }",
])("%s is sent for each named graph", async (text) => {
  expect(await sentFor(text)).not.toContain("GRAPH ?");
});

test("an open dataset gets a block as it came", async () => {
  expect(await sentFor(SUBQUERY, "open")).toBe(SUBQUERY);
});

test("the drop-in route sends a block for each publication that the query names", async () => {
  const dropIn = clientOf(gateway, `/upstreams/hub/${OWN}/sparql`, "reader");
  expect(await dropIn.rows(SUBQUERY.replace("{", `FROM NAMED <${CORE}> {`))).toEqual(["core"]);
  expect(sent(hub).text).not.toContain("GRAPH ?");
});
