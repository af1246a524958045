import { Parser } from "n3";
import { expect, test } from "vitest";
import { openGateway, testServer } from "../support/library.ts";
import { CONSTRUCT, column, RDF, results, startRelay, text } from "./relay.ts";

const relay = await startRelay();

const PLAIN = "<http://e/s> <http://e/p> <http://e/o> .";
const xml = (properties) =>
  `<r:RDF xmlns:r="${RDF}" xmlns:e="http://e/"><r:Description r:about="http://e/s">${properties}<e:p r:resource="http://e/o"/></r:Description></r:RDF>`;
const jsonld = (value) => JSON.stringify({ "@id": "http://e/s", "http://e/p": [value, { "@id": "http://e/o" }] });
const triple = (object) => `<http://e/s> <http://e/p> ${object} .\n${PLAIN}`;

test.each([
  ["ntriples", triple(`"a"^^<${RDF}langString>`), '"a"'],
  ["turtle", `@prefix r: <${RDF}> .\n${triple('"a"^^r:langString')}`, '"a"'],
  ["turtle", `@prefix r: <${RDF}> .\n${triple("r:langString")}`, `${RDF}langString`],
  ["rdfxml", xml(`<e:p r:datatype="${RDF}langString">a</e:p>`), '"a"'],
  ["jsonld", jsonld({ "@value": "a", "@type": `${RDF}langString` }), '"a"'],
  ["ntriples", triple("<http://e/a\\u0020b>"), "http://e/a%20b"],
  ["turtle", triple("<http://e/a|b>"), "http://e/a%7Cb"],
  ["turtle", triple("<http://e/\\u00EB{a b}\\u003E>"), "http://e/ë%7Ba%20b%7D%3E"],
  ["turtle", triple('"a"^^<http://e/a^b>'), '"a"^^http://e/a%5Eb'],
  ["rdfxml", xml('<e:p r:resource="http://e/a b"/>'), "http://e/a%20b"],
  ["jsonld", jsonld({ "@id": "http://e/a|b" }), "http://e/a%7Cb"],
])("one odd term in %s does not cost the answer: %s", async (type, body, object) => {
  const answer = await relay(type, body, { query: CONSTRUCT, format: "turtle" });
  expect(answer.status).toBe(200);
  expect(
    new Parser()
      .parse(answer.text)
      .map((quad) => quad.object.id)
      .sort(),
  ).toEqual([object, "http://e/o"].sort());
});

test("broken syntax is still refused, and so is an odd term that a caller posts", async () => {
  for (const body of [triple("<http://e/a"), triple("<a b>"), "<http://e/s> <http://e/p> <http://e/a|b>"]) {
    expect((await relay("turtle", body, { query: CONSTRUCT, format: "turtle" })).status).toBe(502);
  }
  expect((await relay.post("turtle", triple("<http://e/a|b>"))).status).toBe(400);
});

test("a row that is null has nothing bound", async () => {
  expect((await relay("json", results(["x", "y"], [null]))).json.rows).toEqual([{ x: null, y: null }]);
  const many = Array.from({ length: 9000 }, (_, index) => (index % 3 ? { x: text("a") } : null));
  expect((await relay("json", results(["x"], many))).json.rows).toEqual(many.map((row) => ({ x: row && "a" })));
});

test("a sign alone is no formula", async () => {
  const { text: csv } = await relay("json", column(...["-", "+", "-1+A1"].map((value) => text(value))), {
    format: "csv&download",
  });
  expect(csv.split("\r\n").slice(1, -1)).toEqual(["-", "+", `"'-1+A1"`]);
});

test("a query that is posted directly says that it is UTF-8, where that matters", async () => {
  const store = await testServer();
  const config = {
    upstreams: { store: { kind: "sparql", url: store.url, queryMethod: "direct" } },
    datasets: { d: { upstream: "store" } },
    callers: { all: { anonymous: true, grants: { d: "publisher" } } },
  };
  const gateway = await openGateway({ config });
  const send = (fields) => gateway.fetch("/datasets/d/sparql", { method: "POST", body: new URLSearchParams(fields) });
  await send({ query: 'ASK { ?s ?p "Curaçao" }' });
  await send({ query: 'ASK { ?s ?p "Aruba" }' });
  expect(store.requests.map(({ headers }) => headers["content-type"])).toEqual([
    "application/sparql-query; charset=utf-8",
    "application/sparql-query",
  ]);
});
