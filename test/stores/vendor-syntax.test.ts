import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import { configFor, EX, inFolder } from "../queries/project.ts";
import { anyText } from "../queries/texts.ts";
import { openGateway } from "../support/library.ts";
import { startVirtuoso, VIRTUOSOS } from "../support/virtuoso.ts";

const PREFIXES = `@prefix ex: <${EX}> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .`;
const SAME = "<http://www.w3.org/2002/07/owl#sameAs>";
const GRAPHS = {
  [`${EX}a`]: `${PREFIXES} ex:Van rdfs:subClassOf ex:Car . ex:Car rdfs:subClassOf ex:Vehicle . ex:v a ex:Van ; ex:name "van" .`,
  [`${EX}b`]: `${PREFIXES} ex:w a ex:Car ; ex:name "car" ; ${SAME} ex:v .`,
  [`${EX}secret`]: `${PREFIXES} ex:Vehicle rdfs:subClassOf ex:secret1 . ex:secret2 a ex:Van ; ex:name "secret" ; ${SAME} ex:v .
    ex:v ex:name "secret" ; ${SAME} ex:secret2 .`,
};

const ANSWERS = {
  count: ["SELECT COUNT(?s) { ?s ex:name ?n }", [{ "callret-0": 2 }]],
  implicit: ["SELECT ?p (COUNT(?s) AS ?n) { ?s ?p ?o FILTER (?p = ex:name) }", [{ p: `${EX}name`, n: 2 }]],
  commas: ["SELECT ?s, ?n, ?s { ?s a ex:Car ; ex:name ?n }", [{ s: `${EX}w`, n: "car" }]],
  inference: [
    'DEFINE input:inference "rules" SELECT ?s { ?s a ex:Vehicle } ORDER BY 1',
    [{ s: `${EX}v` }, { s: `${EX}w` }],
  ],
  transitive: [
    "SELECT ?b { ex:Van rdfs:subClassOf ?b OPTION (TRANSITIVE, t_max(3)) } ORDER BY ?b",
    [{ b: `${EX}Car` }, { b: `${EX}Vehicle` }],
  ],
  graphs: [
    "SELECT ?g (COUNT(*) AS ?n) { GRAPH ?g { ?s ?p ?o } } ORDER BY ?g",
    [
      { g: `${EX}a`, n: 4 },
      { g: `${EX}b`, n: 3 },
    ],
  ],
};

// Each pragma with each head and each pattern.
const PRAGMAS = [
  "",
  'DEFINE input:inference "rules"',
  'DEFINE input:same-as "yes"',
  'DEFINE sql:select-option "order"',
];
const HEADS = ["SELECT ?s, ?o", "SELECT ?o COUNT(*)", "SELECT DISTINCT(?o)", "SELECT ?g MAX(?o)"];
const PATTERNS = [
  "?s ?p ?o",
  "GRAPH ?g { ?s ?p ?o }",
  "GRAPH ?g { ex:v ex:name ?o }",
  "GRAPH ?g { ?s ?p ?o } FILTER (?g = ex:secret)",
  "?s a ?t OPTIONAL { GRAPH ?g { ?s ex:name ?o } }",
  "ex:Van rdfs:subClassOf ?o OPTION (TRANSITIVE)",
  "GRAPH ?g { ex:Van rdfs:subClassOf ?o OPTION (TRANSITIVE) }",
  "{ SELECT ?s ?o { ?s rdfs:subClassOf ?o } } OPTION (TRANSITIVE, t_in(?s), t_out(?o)) FILTER (?s = ex:Van)",
  '?s a ex:Car OPTION (INFERENCE "rules") . ?s ex:name ?o',
  "?s a ?t BIND ((SELECT MAX(?n) { GRAPH ?g { ?s ex:name ?n } }) AS ?o)",
  "?s a ?t BIND ((SELECT MAX(?n) { ?s ex:name ?n }) AS ?o)",
];
const PROBES = PRAGMAS.flatMap((pragma) =>
  HEADS.flatMap((head) => PATTERNS.map((pattern) => `${pragma} ${head} { ${pattern} }`)),
);

const QUERIES = {
  ...Object.fromEntries(Object.entries(ANSWERS).map(([name, [text]]) => [name, text])),
  ...Object.fromEntries(PROBES.map((text, index) => [`probe${index}`, text])),
  echo: `DEFINE input:inference "rules" SELECT (?_a) AS ?v ("\\\\{{a}}{{b}}'" AS ?w) (STR(ex:{{b}}) AS ?x) {}`,
};

describe.each(VIRTUOSOS)("on Virtuoso $version", async ({ program }) => {
  const virtuoso = await startVirtuoso({ graphs: GRAPHS, program });
  afterAll(() => virtuoso.stop());
  await virtuoso.sql(`rdfs_rule_set('rules', '${EX}a');`);
  const queries = { folder: "queries", vendorSyntax: true, placeholders: true };
  const config = configFor(virtuoso.url, { graphs: { a: `${EX}a`, b: `${EX}b` }, queries });
  config.upstreams.store.retries = 0;
  const gateway = await openGateway({ config, files: inFolder("queries", QUERIES) });
  const call = async (target) => (await gateway.fetch(`/datasets/d/queries/${target}`)).json();

  test.each(Object.entries(ANSWERS))("%s gives its rows", async (name, [, rows]) => {
    expect(await call(name)).toMatchObject({ rows });
  });

  // Asked directly too, Virtuoso 7.2.5 ends a text at U+0000 if the text is not all ASCII.
  test("any text comes back unchanged, as a parameter in a dialect and in a placeholder", async () => {
    const text = anyText.filter((text) => !text.includes("\0"));
    const comesBack = fc.asyncProperty(text, text, async (a, b) => {
      const { rows } = await call(`echo?${new URLSearchParams({ a, b })}`);
      expect(rows).toEqual([
        { v: a, w: `\\${a}${b}'`, x: expect.stringMatching(/^http:\/\/example.org\/[\w%.!~*'()-]*$/) },
      ]);
      expect(decodeURIComponent(rows[0].x)).toBe(EX + b);
    });
    await fc.assert(comesBack, { seed: 5, numRuns: 300 });
  });

  test("no dialect shows a term of a graph outside the dataset", async () => {
    let answered = 0;
    for (const [index, text] of PROBES.entries()) {
      const { rows = [] } = await call(`probe${index}`);
      expect.soft(JSON.stringify(rows), text).not.toContain("secret");
      if (rows.length > 0) answered++;
    }
    expect(answered).toBeGreaterThan(PROBES.length / 2);
  });
});
