import { describe, expect, test } from "vitest";
import { EX, serveQueries } from "./project.ts";
import { reportOn } from "./reports.ts";

const PLAIN = "SELECT ?s { ?s ?p ?_depot }";

describe("what can mean only one thing is read as that", () => {
  const SPELLINGS = {
    repeated: "SELECT ?n ?w ?n { ?s ex:name ?n ; ex:width ?w FILTER (?w = 60) }",
    "repeated-inside":
      "SELECT * { SELECT DISTINCT ?n $n (?x AS ?w) ?n { ?s ex:name ?n ; ex:width ?x FILTER (?x = 60) } }",
    turtle: `@prefix e: <${EX}> .\nSELECT ?n ?w { e:a e:name ?n ; e:width ?w }`,
    base: `@base <${EX}>.\n@PREFIX e: <>\nSELECT ?n ?w { <a> e:name ?n ; e:width ?w }`,
    spaces: "SELECT\u00A0?n\u2009?w\u3000{\u200B ex:a\u202Fex:name ?n ; ex:width ?w\u2028}",
    compared: "SELECT ?n ?w { ?s ex:name ?n ; ex:width ?w FILTER (?w <\u00A070\u00A0&&\u00A0?w\u00A0>\u00A010) }",
  };
  const api = serveQueries("node", {
    ...SPELLINGS,
    kept: 'SELECT ("a\u00A0b" AS ?text) (LANG("a"@prefix) AS ?tag) {}',
    term: "#+ parameters: { term: { variable: term_iri, type: iri } }\nSELECT ?term_iri ?n { ?term_iri ex:name ?n }",
    width:
      "#+ parameters: { least: { variable: $w, type: integer, required: false } }\nSELECT ?s { ?s ex:width $w } ORDER BY ?s",
  });

  test.each(Object.keys(SPELLINGS))("%s", async (name) => {
    expect((await api.call(name)).json).toEqual({ columns: ["n", "w"], rows: [{ n: "stop", w: 60 }] });
  });

  test("the store gets a column once, and a string or a language as it is", async () => {
    await api.call("repeated");
    expect(api.sent()).toMatch(/^SELECT \?n \?w \{/);
    expect(await api.rows("kept")).toEqual([["a\u00A0b", "prefix"]]);
  });

  test("a header binds a variable that has no underscore", async () => {
    expect((await api.call("term?term=ex:b")).json.rows).toEqual([{ term_iri: `${EX}b`, n: "yield" }]);
    expect((await api.call("term")).json).toMatchObject({ code: "bad-parameter", parameter: "term" });
    expect(await api.rows("width?least=70")).toEqual([[`${EX}b`]]);
    expect(await api.rows("width")).toHaveLength(4);
  });
});

test.each([
  ["Two counts: all, and new", "Two counts: all, and new"],
  ["[draft] Counts", "[draft] Counts"],
  ['"Stop" signs', '"Stop" signs'],
  ["*All* of it: @ada", "*All* of it: @ada"],
  ["See issue #12", "See issue #12"],
  ["First: this,\n#+   and then: that", "First: this, and then: that"],
  ['"In: quotes" # a comment', "In: quotes"],
  [">\n#+   Folded: as\n#+   YAML does", "Folded: as YAML does"],
])("the description %j is a text, and the keys after it hold", async (written, description) => {
  const { queries, notes } = await reportOn({ q: `#+ description: ${written}\n#+ role: manager\n${PLAIN}` });
  expect([queries[0], notes]).toMatchObject([{ description, role: "manager" }, []]);
});

test("so is a parameter's description, but not a parameter of that name", async () => {
  const header =
    "#+ parameters:\n#+   depot:\n#+     description: One of: A, B\n#+     max: 3\n#+   description: { max: 5 }";
  const { queries } = await reportOn({ q: `${header}\nASK { ?s ?p ?_depot , ?_description }` });
  expect(queries[0].parameters).toMatchObject([{ description: "One of: A, B", max: 3 }, { max: 5 }]);
});

test.each([
  [`#+ enumerate: { lang: [nl, en] }\n${PLAIN}`, /1:17 .*no parameter "lang", so this is ignored/],
  ["#+ defaults: { lang: nl }\nASK { ?s ?p ?_n }", /no parameter "lang", so this is ignored/],
  [`#+ author: Ada\n${PLAIN}`, /1:4 .*no key "author", so that is ignored/],
  ["#+ author: Ada\nSELECT ?author { ?book ?p ?author }", /no key "author", so that is ignored/],
  [`#+ note: Mind: @ada\n${PLAIN}`, /no key "note"/],
  [`#+ sumary: Signs\n${PLAIN}`, /Did you mean "summary"/],
  [`#+ tags: [a, { b: c }]\n${PLAIN}`, /A tag is a text/],
  [`#+ parameters: { depot: { example: Harbour } }\n${PLAIN}`, /no key "example"/],
  [`#+ transform: { "@context": "urn:c", "@graph": [{ "@id": "?s" }] }\n${PLAIN}`, /"@graph".*CONSTRUCT/],
  ['SELECT ?s { ?s ex:name "?_name" }', /1:24 \?_name is in a string/],
  ["SELECT ?o { <http://e/?_id> ?p ?o }", /\?_id is in an IRI/],
  ['SELECT ?s { ?s ex:name "{{&name}}" }', /\{\{&name\}\}.*placeholders/],
  ["SELECT ?nmae { ?s ex:name ?name }", /1:8 \?nmae is never bound.*\?name/],
  ["SELECT (COUNT(?item) AS ?n) { ?s ?p ?o FILTER (?item) }", /\?item is never bound/],
  ["SELECT ?s { ?s a ?_kind_uri }", /language "uri".*suffix _iri/],
  ["SELECT ?s { ?s ex:width ?_w_int }", /suffix _integer/],
  ["SELECT ?s { ?s a ?_kind_IRI }", /a plain text.*suffix _iri/],
  ["#+ parameters: { kind: { variable: kind_iri } }\nSELECT ?s { ?s a ?kind_iri }", /type: iri/],
])("%j loads with a note", async (text, note) => {
  expect(await reportOn({ q: text })).toMatchObject({ faults: [], notes: [expect.stringMatching(note)] });
});

test.each([
  "SELECT ?a ?b ?c ?d ?e ?g { GRAPH ?g { [ ?a ( ?b ) ] } VALUES (?c) { (1) } BIND (1 AS ?d) } VALUES ?e { 1 }",
  "SELECT ?n { FILTER (true) { SELECT (1 AS ?n) {} } }",
  'ASK { ?s ?p <http://e/list?_page=2> FILTER REGEX(?s, "colou?_r") }',
])("%j gets none", async (text) => {
  expect(await reportOn({ q: text })).toMatchObject({ faults: [], notes: [] });
});

test.each([
  ["#+ rol: manager", /Did you mean "role"/],
  ["#+ methods: POST", /Did you mean "method"/],
  ["#+ parameter: { depot: { max: 3 } }", /Did you mean "parameters"/],
  ["#+ rloe: manager", /no key "rloe"/],
  ["#+ minRole: x", /no key "minRole"/],
  ["#+ access: private", /no key "access"/],
  ["#+ level: manager", /no key "level"/],
  ["#+ options: { method: POST }", /no key "options"/],
  ["#+ enumerate:\n#+ depot: [a]", /no key "depot"/],
  ["#+ summary: Depots\n#+   role: manager", /not valid YAML/],
  ["#+ author: Ada\n#+   role: manager", /not valid YAML/],
  ["#+ enumerate: { depots: [a] }", /no parameter "depots". Did you mean "depot"/],
  ["#+ enumerate: { _depot_iri: [a] }", /no parameter "_depot_iri"/],
  ["#+ parameters: { depot: { regex: a } }", /no key "regex"/],
  ["#+ parameters: { owner: { claim: org } }", /no parameter "owner"/],
  ["#+ parameters:\n#+   owner:\n#+     - claim: org", /no parameter "owner"/],
  ["#+ parameters: { x: { variable: q } }", /no variable "\?q"/],
  ["#+ parameters: { x: { variable: p, type: iri }, y: { variable: p } }", /is the parameter "x" already/],
  ["#+ parameters: { sort-it: { variable: s, type: iri } }", /letters, digits/],
])("%j could open the query, and is a fault", async (header, fault) => {
  expect((await reportOn({ q: `${header}\n${PLAIN}` })).faults).toEqual([expect.stringMatching(fault)]);
});

test.each([
  ["SELECT ?kind (COUNT(?s) AS ?n) { ?s a ?kind }", /1:8 \?kind is neither grouped.*GROUP BY.*vendorSyntax/],
  ["SELECT ?s ?kind (COUNT(*) AS ?n) { ?s a ?kind } GROUP BY ?s ORDER BY ?kind", /1:11 \?kind is neither/],
  ["SELECT COUNT(?s) { ?s ?p ?o }", /vendorSyntax/],
  ['DEFINE input:inference "rules" ASK {}', /vendorSyntax/],
  ["ASK { <https://e/a b> ?p ?o }", /1:8 An IRI stands between/],
  ["ASK { ex:{{id}} ?p ?o }", /\{\{id\}\}.*placeholders/],
])("the fault in %j names its cause", async (text, fault) => {
  expect((await reportOn({ q: text })).faults).toEqual([expect.stringMatching(fault)]);
});
