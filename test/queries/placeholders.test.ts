import { expect, test } from "vitest";
import { EX, serveQueries } from "./project.ts";
import { CLOSED, reportOn } from "./reports.ts";

const ON = { queries: { folder: "queries", placeholders: true } };

const api = serveQueries(
  "node",
  {
    named: 'SELECT ?s { ?s ex:name "{{&name}}" }',
    spellings: `#+ defaults: { b: B }\nSELECT ("{{a}}-{{ b }}-{{{a}}}\\\\" AS ?v) ('''{{a}}'''@nl AS ?w) (?_a AS ?x) {}`,
    iris: `SELECT (<${EX}{{id}}/x> AS ?v) (ex:{{id}}.{{id}} AS ?w) {}`,
    whole: "#+ parameters: { s: { type: iri } }\nSELECT ?n { <{{s}}> ex:name ?n }",
    scheme: "SELECT ?o { ?s <{{scheme}}:contains> ?o }",
    graph: `SELECT ?n { GRAPH <${EX}{{g}}> { ?s ex:name ?n } }`,
    service: "SELECT ?n { SERVICE <http://127.0.0.1:1/{{path}}/sparql> { ?s ex:name ?n } }",
  },
  {
    trig: `@prefix ex: <${EX}> . ex:core { ex:a ex:name "Go" } ex:secret { ex:b ex:name "hidden" }`,
    dataset: { ...CLOSED, ...ON, services: ["http://127.0.0.1:1/a"] },
  },
);

test("a string takes the value, which is required and may be empty", async () => {
  expect(await api.rows("named?name=Go")).toEqual([[`${EX}a`]]);
  expect(await api.rows("named?name=")).toEqual([]);
  expect((await api.call("named")).json).toMatchObject({ code: "bad-parameter", parameter: "name" });
  expect(await api.rows("spellings?a=%22")).toEqual([['"-B-"\\', '"', '"']]);
});

test.each([
  ["a/b c>", "a%2Fb%20c%3E"],
  ["ë?#", "%C3%AB%3F%23"],
  ["..", "%2E%2E"],
])("%j is percent-encoded in an IRI and in a prefixed name", async (id, encoded) => {
  expect(await api.rows("iris", { id })).toEqual([[`${EX}${encoded}/x`, `${EX}${encoded}.${encoded}`]]);
});

test("a whole IRI is taken as one if its type says so", async () => {
  expect(await api.rows("whole?s=ex:a")).toEqual([["Go"]]);
});

test.each([
  ["scheme?scheme=bif", "forbidden", "scheme"],
  ["scheme?scheme=a/b", "bad-parameter", "scheme"],
  ["graph?g=secret", "graph-not-allowed", "g"],
  ["service?path=b", "service-not-allowed", "path"],
  ["service?path=a/../b", "service-not-allowed", "path"],
])("%s is checked as a caller's IRI is", async (target, code, parameter) => {
  const before = api.engine.requests.length;
  expect((await api.call(target)).json).toMatchObject({ code, parameter });
  expect(api.engine.requests).toHaveLength(before);
  expect(await api.rows("graph?g=core")).toEqual([["Go"]]);
});

test.each([
  ["SELECT * {} LIMIT {{n}}", "faults", /only in a string or an IRI/],
  ["ASK { FILTER ex:{{f}}(1) }", "faults", /choose a function/],
  ['#+ parameters: { a: { list: true } }\nASK { ?s ?p "{{a}}" }', "faults", /is a list/],
  ['ASK { ?s ?p "{{format}}" }', "faults", /reserved/],
  ['ASK { ?s ?p "{{#all}}" }', "notes", /\{\{#all\}\} is sent as it stands/],
  ["ASK { <{{s}}> ?p ?o }", "notes", /type: iri/],
])("%j is reported", async (q, kind, message) => {
  expect(await reportOn({ q }, ON)).toMatchObject({ faults: [], notes: [], [kind]: [expect.stringMatching(message)] });
});
