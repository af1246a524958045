import { afterAll, beforeAll, expect, test } from "vitest";
import { startGateway } from "../support/gateway.ts";
import { callersWith, clientOf } from "./client.ts";

const turtle = (text) => `@prefix : <http://e/> . ${text}`;

/** The dataset lists A and B. */
export const GRAPHS = {
  "http://e/A": turtle(":a :p :b . :b :p :c . :a :r 2 . :c :r 1 . :b a :T . :A :about :a ."),
  "http://e/B": turtle(":c :p :d . :d :r 3 ."),
  "http://e/X": turtle(':a :r "secret" . :b :r 77 . :A :about :secret . :a :secret :a . :b :p :secret .'),
};

const EVERY_TRIPLE = ["A A a", "A a 2", "A a b", "A b T", "A b c", "A c 1", "B c d", "B d 3"];
const SUBQUERY = "GRAPH ?g { ?s :p ?y { SELECT ?s ?o { ?s :r ?o } } }";
const NOT_OLD = "GRAPH ?g { ?s ?p ?o FILTER NOT EXISTS { GRAPH ?g { ?s a :Old } } }";
const COUNTS = "{ SELECT ?s (COUNT(*) AS ?n) { ?s ?q ?z } GROUP BY ?s }";

const ROWS = [
  [`SELECT ?s ?o { ${SUBQUERY} }`, ["a 2"]],
  [`SELECT DISTINCT ?s ?o FROM NAMED :A { ${SUBQUERY} }`, ["a 2"]],
  [`SELECT (COUNT(*) AS ?n) { ${SUBQUERY} }`, ["1"]],
  [`SELECT ?s ?o { ?s :p ?x OPTIONAL { ${SUBQUERY} } }`, ["a 2", "b -", "c -"]],
  [`SELECT ?s { ?s :p ?x MINUS { ${SUBQUERY} } }`, ["b", "c"]],
  [`SELECT ?s { ?s :p ?x FILTER NOT EXISTS { ${SUBQUERY} } }`, ["b", "c"]],
  ["SELECT ?g ?n { GRAPH ?g { SELECT (COUNT(*) AS ?n) { ?s :r ?o } } }", ["A 2", "B 1"]],
  ["SELECT ?g ?n { GRAPH ?g { SELECT ?g (COUNT(*) AS ?n) { ?s :r ?o } GROUP BY ?g } }", ["A 2", "B 1"]],
  ["SELECT ?g ?s { GRAPH ?g { SELECT DISTINCT ?g ?s { ?s :r ?o FILTER (?g = :B) } } }", ["B d"]],
  ["SELECT ?g ?s { GRAPH ?g { ?s :p ?o } MINUS { GRAPH ?g { ?s :r ?n } } }", ["A b", "B c"]],
  [`SELECT ?g ?s ?o { ${NOT_OLD} }`, EVERY_TRIPLE],
  ["SELECT ?g ?s ?o { GRAPH ?g { ?s ?p ?o MINUS { GRAPH ?g { ?s a :Old } } } }", EVERY_TRIPLE],
  ["SELECT ?g ?s ?o { GRAPH ?g { ?s ?p ?o FILTER (!EXISTS { GRAPH ?g { ?s a :Old } }) } }", EVERY_TRIPLE],
  [`SELECT (COUNT(*) AS ?n) { ${NOT_OLD} }`, ["8"]],
  // The second GRAPH stands beside the first, or the variable is a term too.
  ["SELECT ?g ?s ?o { GRAPH ?g { ?s ?p ?o BIND (?o AS ?v) } MINUS { GRAPH ?g { ?s a :Old } } }", EVERY_TRIPLE],
  ["SELECT ?g ?s { GRAPH ?g { ?s :p ?o } FILTER NOT EXISTS { GRAPH ?g { ?s :r ?x } } }", ["A b", "B c"]],
  ["SELECT ?s { ?s :p ?o FILTER EXISTS { GRAPH ?g { ?s :p ?o } GRAPH ?g { ?s :r ?x } } }", ["a"]],
  [
    "SELECT ?s ?in { ?s :p ?o BIND (IF(EXISTS { GRAPH ?g { ?s :p _:o . _:o :r ?n } }, 1, 0) AS ?in) }",
    ["a 0", "b 1", "c 1"],
  ],
  ["SELECT ?g { GRAPH ?g { ?s :p ?o } MINUS { GRAPH ?g { ?x a :T } } }", ["B"]],
  ["SELECT ?g ?s { GRAPH ?g { ?s :p ?o } OPTIONAL { GRAPH ?g { ?s :r ?n } } FILTER (!BOUND(?n)) }", ["A b", "B c"]],
  ["SELECT ?g ?o { GRAPH ?g { ?g :about ?o OPTIONAL { :c :p ?y } } }", ["A a"]],
  ["SELECT ?g ?y { GRAPH ?g { ?s :about ?y FILTER (?g = ?s) } VALUES ?o { :a } }", ["A a"]],
  ["SELECT ?g ?o { GRAPH ?g { ?g :about ?o MINUS { ?g :about :a } } }", []],
  ["SELECT DISTINCT ?g ?p ?y { GRAPH ?g { :a ?p ?y . [] :p :c . ?y :p ?o } }", ["A p b"]],
  // A block sees its own variable.
  ["SELECT DISTINCT ?s { GRAPH ?g { ?s :p ?o . ?o :r ?n FILTER (?g = :B && BOUND(?g)) } }", ["c"]],
  ["SELECT ?s ?v { GRAPH ?g { ?s :r ?n BIND (?g AS ?v) } }", ["a A", "c A", "d B"]],
  ["SELECT ?g ?s { GRAPH ?g { ?s :p ?o FILTER NOT EXISTS { GRAPH ?g { ?s :r ?x } } } }", ["A b", "B c"]],
  ["SELECT ?g ?s { VALUES ?g { :B :X } GRAPH ?g { ?s :p _:o . _:o :r ?n } }", ["B c"]],
  // Arithmetic is no path.
  ["SELECT ?s { ?s :r ?o MINUS { GRAPH ?g { ?s :r ?o FILTER (ABS(?o) * 2 > 0) } } }", []],
  ["SELECT ?g ?s { GRAPH ?g { ?s :r ?o FILTER (?g = :A && ABS(?o) * 2 > 0) } }", ["A a", "A c"]],
  // Grouping by a variable that is bound outside.
  [`SELECT ?s ?o { ?s :p ?o MINUS { ?s :r ?o ${COUNTS} } }`, ["a b", "b c", "c d"]],
  [`SELECT ?s { ?s :r ?o FILTER NOT EXISTS { ${COUNTS} FILTER (?n > 1) } }`, ["d"]],
  ["SELECT ?s { ?s :r ?o MINUS { SELECT ?s { ?s ?q ?z } GROUP BY ?s HAVING (COUNT(?s) > 1) } }", ["d"]],
];

/** `start()` gives a store that holds the `GRAPHS`, and `keys` are what its upstream needs. */
export function testGraphVariables(start, keys) {
  let store;
  let gateway;
  let sparql;
  beforeAll(async () => {
    store = await start();
    const dataset = { upstream: "store", prefixes: { e: "http://e/" }, cache: { ttl: "0s" } };
    const graphs = { a: "http://e/A", b: "http://e/B" };
    gateway = await startGateway({
      config: {
        upstreams: { store: { kind: "sparql", url: store.url, ...keys } },
        datasets: {
          closed: { ...dataset, graphs, queries: "queries" },
          writable: { ...dataset, graphs: { ...graphs, out: "http://e/out" }, writable: ["out"] },
        },
        callers: callersWith({ caller: { closed: "viewer", writable: "publisher" } }),
      },
      files: { "queries/subquery.rq": withPrefix(`SELECT ?o { ${SUBQUERY} }`) },
    });
    sparql = (name) => clientOf(gateway, `/datasets/${name}/sparql`, "caller");
  });
  afterAll(() => Promise.all([gateway?.stop(), store?.stop()]));

  const withPrefix = (text) => `PREFIX : <http://e/> ${text}`;
  const rows = async (text, dataset = "closed") =>
    (await sparql(dataset).rows(withPrefix(text))).map((row) => row.replaceAll("http://e/", "")).sort();

  test.each(ROWS)("%s", async (text, expected) => {
    expect(await rows(text)).toEqual(expected);
  });

  test.each([SUBQUERY, NOT_OLD])("%s finds nothing unlisted in ASK, CONSTRUCT or INSERT", async (pattern) => {
    const ask = async (value) =>
      (await sparql("closed").query(withPrefix(`ASK { ${pattern} FILTER (STR(?o) = "${value}") }`))).json.boolean;
    expect([await ask("2"), await ask("77")]).toEqual([true, false]);

    const construct = withPrefix(`CONSTRUCT { ?s :r ?o } { ${pattern} }`);
    const { text } = await sparql("closed").query(construct, { format: "ntriples" });
    expect(text).toContain('"2"');
    expect(text).not.toMatch(/secret|77|openlink/);

    const insert = `INSERT { GRAPH :out { :copy :r ?o } } WHERE { ${pattern} }`;
    expect(await sparql("writable").update(withPrefix(`CLEAR SILENT GRAPH :out ; ${insert}`))).toMatchObject({
      status: 204,
    });
    const copied = await rows("SELECT ?o { GRAPH :out { ?s ?p ?o } }", "writable");
    expect(copied).toEqual(pattern === SUBQUERY ? ["2"] : ["1", "2", "3", "T", "a", "b", "c", "d"]);
  });

  test("a stored query is held to the dataset too", async () => {
    const { json } = await clientOf(gateway, "/datasets/closed/queries/subquery", "caller").send("GET");
    expect(json.rows).toEqual([{ o: 2 }]);
  });
}
