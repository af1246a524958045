import { expect, test } from "vitest";
import { reportOn } from "./reports.ts";

const PLAIN = "SELECT ?s { ?s ?p ?_x }";

async function load(queries) {
  const { faults, notes } = await reportOn(queries);
  return { faults, notes };
}

test.each([
  ["# only a comment", /1:1 The file holds no query/],
  ["SELECT ?s {\n  ?s ?p }", /2:9 "}" cannot stand here/],
  ["SELECT ?s { ?s no:p ?o }", /1:16 The prefix "no:" is not declared/],
  [`# a\n#+ summary: a\n# b\n#+ pagnation: 5\n${PLAIN}`, /4:4 .*no key "pagnation". Did you mean "pagination"\?/],
  [`${PLAIN}\n\n#+ tags: a\n#+ tags: b`, /4:4 .*twice/],
  [`\n#+ role: "viewer\n${PLAIN}`, /2:\d+ .*not valid YAML/],
  [`#+ role: viewer: all\n${PLAIN}`, /1:10 .*not valid YAML.*in quotes/],
  [`#+ transform: { a: "?s", a: "?s" }\n${PLAIN}`, /1:26 .*"a" twice/],
  [`#+ just words\n${PLAIN}`, /1:4 .*keys and values/],
  [`#+ role: [a]\n${PLAIN}`, /1:10 "role" takes .*, not a list/],
  [`#+ tags: &a [*a]\n${PLAIN}`, /alias/],
  [`#+ pagination: 10001\n${PLAIN}`, /1:16 .*from 1 to 10000/],
  [`#+ method: PUT\n${PLAIN}`, /GET or POST, not "PUT"/],
  [`#+ role: admin\n${PLAIN}`, /guest or viewer/],
  [`#+ cache: { ttl: 5 }\n${PLAIN}`, /"ttl" takes a duration/],
  [`#+ cache: { tll: 5m }\n${PLAIN}`, /Did you mean "ttl"/],
  [`#+ defaults:\n#+   - nmae: a\nASK { ?s ?p ?_name }`, /2:8 .*no parameter "nmae". Did you mean "name"/],
  [`#+ defaults:\n#+   - n: many\nASK { ?s ?p ?_n_integer }`, /2:11 "n" takes an integer, not "many"/],
  [`#+ enumerate: { x: [a, b] }\n#+ defaults: { x: c }\n${PLAIN}`, /2:19 "x" takes one of "a", "b"/],
  [`#+ enumerate: { x: [] }\n${PLAIN}`, /no values/],
  [`#+ defaults: { x: [a] }\n${PLAIN}`, /not a list/],
  [`#+ parameters: { x: { type: date } }\n${PLAIN}`, /such as xsd:date, not "date"/],
  [`#+ parameters: { x: { type: no:date } }\n${PLAIN}`, /not "no:date"/],
  [`#+ parameters: { x: { type: iri, language: nl } }\n${PLAIN}`, /Only a text has a language/],
  [`#+ parameters: { x: { pattern: "a)(b" } }\n${PLAIN}`, /1:32 Invalid regular expression/],
  [`#+ parameters: { x: { min: 3, max: 2 } }\n${PLAIN}`, /at least 3 and at most 2/],
  [`#+ parameters: { x: { type: iri, max: 2 } }\n${PLAIN}`, /is neither/],
  [`#+ parameters: { x: { list: true } }\n${PLAIN}`, /2:19 \?_x is a list/],
  [`#+ transform: { a: "?t" }\n${PLAIN}`, /1:20 .*no column "t"/],
  [`#+ transform: { a: "?s", $anchor: b }\n${PLAIN}`, /"\$anchor" takes/],
  [`#+ transform: { a: ["?s", "?s"] }\n${PLAIN}`, /one column or one object/],
  [`#+ transform: "?s"\n${PLAIN}`, /takes an object/],
  ["ASK { ?s ?p ?_page_integer }", /1:13 "page" is reserved/],
  ["ASK { ?s ?p ?_x , ?_x_iri }", /1:19 .*both the parameter "x"/],
  ["ASK { ?s ?_p ?o }", /1:10 \?_p has the type string.*_iri/],
  ["ASK { GRAPH ?_g_integer {} }", /1:13 \?_g_integer has the type integer/],
  ["ASK { ?s ?p ?o ?_x_iri ?p ?o }", /1:16 .*missing dot/],
  ["ASK { BIND (1 AS ?_x) }", /1:18 .*only a caller gives it a value/],
  ["ASK { VALUES (?a ?_x) {} }", /1:18 .*only a caller gives it a value/],
  ["ASK { FILTER ?_f_iri(1) }", /1:14 .*choose a function/],
  ["SELECT * {} LIMIT ?_n_iri", /1:19 .*plain integer/],
  ["SELECT * {} LIMIT ?__n", /1:19 \?__n is optional.*"defaults"/],
  ["ASK { VALUES ?a { ?__x } }", /1:19 \?__x is optional/],
  ["INSERT DATA { GRAPH <notes> { ex:a ex:b ?__x } }", /1:41 \?__x is optional/],
  ["INSERT { GRAPH ?__g_iri { ?s ?p 1 } } WHERE { ?s ?p ?o }", /1:16 \?__g_iri is optional/],
  ["ASK { GRAPH ?_g_iri {} GRAPH ex:secret {} }", /1:30 "d" cannot read/],
  ["#+ enumerate: { g: [core, ex:secret] }\nASK { GRAPH ?_g_iri {} }", /1:27 "d" cannot read/],
  ["INSERT DATA { GRAPH <core> { ex:a ex:b ?_x } }", /1:21 "d" cannot change/],
  ["ASK { SERVICE ?_url_iri {} }", /1:15 "d" cannot call/],
  ["#+ method: GET\nCLEAR GRAPH <notes>", /POST only/],
  ["#+ role: guest\nCLEAR GRAPH <notes>", /publisher or manager/],
])("%j is refused at its place", async (text, fault) => {
  expect((await load({ q: text })).faults).toEqual([expect.stringMatching(fault)]);
});

test.each([
  [`#+ endpoint: urn:elsewhere\n${PLAIN}`, /1:4 "endpoint" is ignored/],
  ["ASK { ?s ?p ?_user_id }", /1:13 \?_user_id is read as "user", in the language "id".*"user_id"/],
  ["ASK { ?s ?p ?_my_ex_code }", /read as "my", of the type <http:\/\/example.org\/code>/],
  ["ASK { ?s ?p ?_start_date }", /read as "start_date", a plain text.*_xsd_date/],
  ["ASK { ?_s ?p ?o }", /1:7 .*as its subject/],
  [`#+ enumerate:\n#+   - x\n${PLAIN}`, /2:8 "x" lists no values/],
  [`#+ pagination: 5\n${PLAIN}`, /Without ORDER BY/],
  ["#+ pagination: 5\nCONSTRUCT WHERE { ?s ?p ?o }", /"pagination" is ignored/],
  ["#+ cache: 1h\nCLEAR GRAPH <notes>", /never cached/],
])("%j loads with a note", async (text, note) => {
  expect(await load({ q: text })).toEqual({ faults: [], notes: [expect.stringMatching(note)] });
});

test.each([
  "#+ parameters: { text: { description: In Dutch } }\nASK { ?s ?p ?_text_nl }",
  "#+ parameters: { user_id: }\nASK { ?s ?p ?_user_id }",
  "#+summary: No space\n#+ tags:\n#+\nASK { ?_ ?__ ?o }",
  "ASK { ?s ex:name ?n . ?n bif:contains ?_text FILTER (ex:own(?n)) }",
  "ASK { ?_name ^ex:name ?s }",
  "#+ parameters: { x: { list: true } }\nASK { VALUES ?a { ?_x } ?a ?b ?c }",
  "ASK { VALUES ?a { ?_x 1 } }",
  "DELETE WHERE { GRAPH ?_g_iri { ?_s_iri ?__p_iri ?o } }",
])("%j loads without a word", async (text) => {
  expect(await load({ q: text })).toEqual({ faults: [], notes: [] });
});

test("a query has at most a hundred parameters", async () => {
  const asking = (length) => `ASK { ?s ?p ${Array.from({ length }, (_, index) => `\n?_a${index}`)} }`;
  expect((await load({ a: asking(100), b: asking(101) })).faults).toEqual([
    expect.stringMatching(/^b.rq:102:1 .*at most 100 parameters/),
  ]);
});

test("the faults of all files come together", async () => {
  const { faults } = await load({ a: "#+ metod: a\n#+ role: boss\nSELECT {}", good: PLAIN, "sub/b": "ASK" });
  expect(faults.map((fault) => fault.split(" ")[0])).toEqual(["a.rq:1:4", "a.rq:2:10", "a.rq:3:8", "b.rq:1:1"]);
});
