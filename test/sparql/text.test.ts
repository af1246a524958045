import { describe, expect, test } from "vitest";
import { clientOf } from "./client.ts";
import { CLOSED, DEFAULT_GRAPH, OPEN, OWN, SIGNS, serveDatasets } from "./project.ts";

const { store, gateway, sparql, sent, refusal } = await serveDatasets(
  {
    open: { ...OPEN, prefixes: { ex: "http://example.org/", dc: "urn:our-dc:" } },
    signs: SIGNS,
    cached: { ...CLOSED, cache: { ttl: "1h" } },
  },
  { callers: { roads: { "hub:acme/roads": "viewer" } } },
);
const open = sparql("open");

const selecting = (term) => `SELECT (${term} AS ?x) { }`;

describe.each([
  ["a store", open],
  ["a Laces dataset", sparql("signs")],
  ["the drop-in route", clientOf(gateway, `/upstreams/hub/${OWN}/sparql`, "roads")],
])("on %s", (_, client) => {
  test.each(["Coëvorden", "道", "🚲", "a && b + 100% %20"])("%s arrives unchanged by every method", async (value) => {
    const query = selecting(`"${value}"`);
    const headers = { "content-type": "application/x-www-form-urlencoded; charset=UTF-8" };
    const answers = [
      await client.query(query),
      await client.send("GET", { query }),
      await client.send("POST", {}, { headers, body: `${new URLSearchParams({ query })}` }),
    ];
    expect(answers.map(({ json }) => json.results.bindings[0].x.value)).toEqual([value, value, value]);
  });

  test.each([
    "# CONSTRUCT\nSELECT (1 AS ?x) { }",
    "# CONSTRUCT\rSELECT (1 AS ?x) { }",
    "PREFIX construct: <http://example.org/ask#> SELECT (1 AS ?x) { }",
    "PREFIX ex: <urn:x:> SELECT (IF(isIRI(ex:a\\#b), 1, 0) AS ?x) { }",
    "\uFEFF\tselect(1 as$x){}#",
  ])("the real form of %j is found", async (text) => {
    expect(await client.rows(text)).toEqual(["1"]);
  });

  test("LIMIT 0 gives no rows", async () => {
    expect(await client.rows(`${DEFAULT_GRAPH} LIMIT 0`)).toEqual([]);
  });

  test("common prefixes need no declaration", async () => {
    expect(await client.rows("SELECT ?x { VALUES ?x { dcterms:title sh:path dash:editor } }")).toEqual([
      "http://datashapes.org/dash#editor",
      "http://purl.org/dc/terms/title",
      "http://www.w3.org/ns/shacl#path",
    ]);
  });
});

test("a query's prefixes come before the dataset's, and those before the common ones", async () => {
  expect(await open.rows(selecting("ex:a"))).toEqual(["http://example.org/a"]);
  expect(await open.rows(selecting("dc:a"))).toEqual(["urn:our-dc:a"]);
  expect(await open.rows(`PREFIX dc: <urn:mine:> ${selecting("dc:a")}`)).toEqual(["urn:mine:a"]);
});

test("a repeated graph parameter applies twice, and is part of the cache key", async () => {
  const graphs = (...names) => names.map((name) => ["default-graph-uri", name]);
  const answers = [];
  for (const names of [["a"], ["a", "b"], ["b"], ["a"]]) {
    answers.push(await sparql("cached").rows(DEFAULT_GRAPH, graphs(...names)));
  }
  expect(answers).toEqual([["a"], ["a", "b"], ["b"], ["a"]]);
});

test("the same query as CSV and then as JSON comes in each format", async () => {
  const as = (accept) => sparql("cached").send("GET", { query: selecting(1) }, { headers: { accept } });
  expect((await as("text/csv")).text).toBe("x\r\n1\r\n");
  expect((await as("application/json")).json.results.bindings).toMatchObject([{ x: { value: "1" } }]);
});

test("two spellings of one query share a cache entry", async () => {
  await sparql("cached").rows("PREFIX u: <urn:> SELECT ?o FROM <a> { ?s u:p ?o }");
  const before = store.requests.length;
  expect(await sparql("cached").rows("select $o{?s<urn:p>?o} # again", { "default-graph-uri": "a" })).toEqual(["a"]);
  expect(store.requests).toHaveLength(before);
});

test.each([
  ["comments go", "ASK#x\r{#FROM <urn:g>\n}", "ASK { }"],
  ["an escaped line end ends no comment", "ASK # \\u000A FROM <urn:g>\n{ }", "ASK { }"],
  ["escapes are expanded", "\\u0041SK { ?s <urn:\\u0070> ?\\U0000006F }", "ASK { ?s <urn:p> ?o }"],
  ["names are written out", "PREFIX : <urn:> ASK { :a\\.b :%20 :. }", "ASK { <urn:a.b> <urn:%20> <urn:> . }"],
  ["strings get one kind of quote", `ASK { ?s ?p '''a"\n''b''' }`, `ASK { ?s ?p "a\\"\\n''b" }`],
  ["an escaped quote stays text", 'ASK { ?s ?p "\\u0022" }', 'ASK { ?s ?p "\\"" }'],
  ["a backslash and a u begin no escape", 'ASK { ?s ?p "\\\\u0022" }', 'ASK { ?s ?p "\\\\\\u00750022" }'],
  [
    "tags and types stay attached",
    "ASK { ?s ?p 'a' @nl, 'b' ^^ ex:t }",
    'ASK { ?s ?p "a"@nl , "b"^^<http://example.org/t> }',
  ],
  ["relative IRIs stay", "ASK { <s> <../p> <#o> }", "ASK { <s> <../p> <#o> }"],
  [
    "BASE is applied and kept",
    "BASE <http://a/b/c> ASK { <s> <../p> <> }",
    "BASE <http://a/b/c> ASK { <http://a/b/s> <http://a/p> <http://a/b/c> }",
  ],
])("in what is sent, %s", async (_, written, plain) => {
  expect(await open.query(written)).toMatchObject({ status: 200, json: { boolean: expect.any(Boolean) } });
  expect(sent(store).text).toBe(plain);
});

test("every built-in function and aggregate is known", async () => {
  const names = {
    "()": "BNODE RAND NOW UUID STRUUID CONCAT COALESCE",
    "(?a)": `STR LANG DATATYPE BOUND IRI URI ABS CEIL FLOOR ROUND STRLEN UCASE LCASE ENCODE_FOR_URI YEAR MONTH DAY HOURS
      MINUTES SECONDS TIMEZONE TZ MD5 SHA1 SHA256 SHA384 SHA512 isIRI isURI isBLANK isLITERAL isNUMERIC`,
    "(?a, ?a)": "LANGMATCHES CONTAINS STRSTARTS STRENDS STRBEFORE STRAFTER STRLANG STRDT sameTerm REGEX SUBSTR",
    "(?a, ?a, ?a)": "IF REPLACE",
    "(DISTINCT ?a)": "COUNT SUM MIN MAX AVG SAMPLE",
    '(?a ; separator = ",")': "GROUP_CONCAT",
  };
  const calls = Object.entries(names).flatMap(([list, all]) => all.split(/\s+/).map((name) => name + list));
  const columns = calls.map((call, index) => `(${call.toLowerCase()} AS ?x${index})`);
  expect(await open.rows(`SELECT ${columns.join(" ")} { VALUES ?a { 1 } } GROUP BY ?a`)).toHaveLength(1);
});

test("a projection may use the name of an earlier aggregate", async () => {
  const text = "SELECT ( COUNT ( ?s ) AS ?n ) ( ?n / 2 AS ?half ) { ?s ?p ?o }";
  await open.query(text);
  expect(sent(store).text).toBe(text);
});

test.each(
  [
    ["", 1, 1, "empty"],
    ["SELECT ?s\r\nWHERE { ?s ?p }", 2, 15, '"}" cannot stand here'],
    ["ASK {\r  ?s ?p ?o", 2, 9, "ends too soon"],
    ["ASK { ?s nope:p ?o }", 1, 10, 'the prefix "nope:" is not declared'],
    ["ASK { \\u003Fs ?p name }", 1, 18, "NAME is not a keyword"],
    ['ASK { ?s ?p "open\n" }', 1, 13, "never closed"],
    ['ASK { ?s ?p "\\d" }', 1, 14, "not an escape"],
    ["ASK {\u00AD}", 1, 6, "U+00AD"],
    ["PREFIX ex <urn:x> ASK { }", 1, 8, "PREFIX ex:"],
    ["BASE <x> ASK { }", 1, 6, "absolute IRI"],
    ["ASK { ?s ?p ?o\nBIND(1 AS ?o) }", 2, 11, "already bound"],
    ["ASK { _:b ?p ?o OPTIONAL { _:b ?q ?r } }", 1, 40, "reuse of blank node"],
    ["SELECT * { ?s ?p ?o } GROUP BY ?s", 1, 32, "GROUP BY not allowed with wildcard"],
    ["ASK { FILTER (MAX(?o)) }", 1, 21, "Aggregates are only allowed"],
    ["ASK { FILTER (xsd:int(DISTINCT ?o)) }", 1, 34, "DISTINCT implies"],
    ["ASK { VALUES (?a ?b) { (1) } }", 1, 26, "Too few values"],
    ["INSERT DATA { GRAPH ?g { } }", 1, 21, "DATA takes no variables"],
    ["DELETE WHERE { ?s ?p [ ?q 1 ] }", 1, 22, "DELETE takes no blank nodes"],
    ["ASK { ?s ?p ?o ?s ?p ?o }", 1, 16, '"?s" cannot stand here. Expected "}"'],
    ["ASK FROMex:g { }", 1, 5, '"FROMex:" is not declared'],
    ["\nDROP ALL", 2, 1, 'POST it as "update"'],
    ["ASK { } ; DROP ALL", 1, 9, '";" cannot stand here'],
    [`ASK {\n${"?s ?p ?o .\n".repeat(1000)}?s ?p }`, 1002, 7, '"}" cannot stand here'],
    [`ASK ${"{".repeat(100)}\n?s }${"}".repeat(99)}`, 2, 4, '"}" cannot stand here'],
  ].map((row, index) => [index, ...row]),
)("fault %i is refused with its place and its cause", async (_, text, line, column, words) => {
  const problem = await refusal(() => open.query(text));
  expect(problem).toMatchObject({
    status: 400,
    code: "bad-query",
    line,
    column,
    detail: expect.stringContaining(words),
  });
});

test("a query is not taken as an update", async () => {
  expect(await refusal(() => open.update("ASK { }"))).toMatchObject({ code: "bad-query" });
});
