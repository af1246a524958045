import { afterAll, expect, test } from "vitest";
import { confinement, KEPT, storeConfig } from "../cli/confinement.ts";
import { callersWith, clientOf } from "../sparql/client.ts";
import { startComunica } from "../support/comunica.ts";
import { startGateway } from "../support/gateway.ts";

const TRIPLE = '<urn:s> <urn:p> "weg"@nl .';
const { url, stop } = await startComunica({ graphs: { "urn:a": TRIPLE, "urn:x": '<urn:s> <urn:p> "secret" .' } });
const closed = (upstream) => ({ upstream, graphs: { a: "urn:a", b: "urn:b" }, writable: ["b"] });
const gateway = await startGateway({
  config: {
    upstreams: {
      defaults: { kind: "sparql", url },
      direct: { kind: "sparql", url, queryMethod: "direct" },
      get: { kind: "sparql", url, queryMethod: "get" },
    },
    datasets: { open: { upstream: "defaults" }, direct: closed("direct"), get: closed("get") },
    callers: callersWith({ caller: { open: "viewer", direct: "publisher", get: "viewer" } }),
  },
});
afterAll(() => Promise.all([gateway.stop(), stop()]));

const client = (dataset, route = "sparql") => clientOf(gateway, `/datasets/${dataset}/${route}`, "caller");

test("every form is answered without an accept in the config", async () => {
  const { query } = client("open");
  const { json } = await query("SELECT ?o FROM <urn:a> { ?s ?p ?o }");
  expect(json.results.bindings).toEqual([{ o: { type: "literal", value: "weg", "xml:lang": "nl" } }]);
  expect((await query("ASK FROM <urn:a> { ?s ?p ?o }")).json.boolean).toBe(true);
  for (const text of ["CONSTRUCT FROM <urn:a> WHERE { ?s ?p ?o }", "DESCRIBE <urn:s> FROM <urn:a>"]) {
    expect((await query(text, { format: "ntriples" })).text.trim()).toBe(TRIPLE);
  }
});

test("check --live fails on the default queryMethod, and names those that work", async () => {
  expect(await confinement(storeConfig({ url }, ["urn:a"]))).toEqual({
    code: 1,
    line: expect.stringMatching(/^FAILED .*GRAPH \?g reads.*"queryMethod: direct" or "queryMethod: get"/),
  });
});

test.each(["direct", "get"])("with queryMethod %s, check --live passes and the dataset is closed", async (method) => {
  const found = await confinement(storeConfig({ url, queryMethod: method }, ["urn:a"]));
  expect(found).toEqual({ code: 0, line: expect.stringMatching(KEPT) });
  expect(await client(method).rows("SELECT ?o { GRAPH ?g { ?s <urn:p> ?o } }")).toEqual(["weg"]);
  expect(await client(method).rows("SELECT ?o { ?s <urn:p> ?o }")).toEqual(["weg"]);
});

test("a long list arrives whole", async () => {
  const items = Array.from({ length: 600 }, (_, index) => index);
  const body = { headers: { "content-type": "text/turtle" }, body: `<urn:l> <urn:items> (${items.join(" ")}) .` };
  expect(await client("direct", "data").send("POST", { graph: "b" }, body)).toMatchObject({ status: 204 });
  const { rows } = client("direct");
  expect(await rows("SELECT (COUNT(*) AS ?n) FROM <b> { ?s ?p ?o }")).toEqual(["1201"]);
  const pairs = await rows("SELECT ?a ?b { ?n rdf:first ?a ; rdf:rest [ rdf:first ?b ] FILTER isBlank(?n) }");
  expect(pairs).toEqual(
    items
      .slice(1)
      .map((item) => `${item - 1} ${item}`)
      .sort(),
  );
});
