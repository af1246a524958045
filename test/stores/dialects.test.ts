import { afterAll, describe, expect, test } from "vitest";
import { canonical } from "../results/graphs.ts";
import { EX, TYPES } from "../results/relay.ts";
import { startGateway } from "../support/gateway.ts";
import { startVirtuoso, VIRTUOSOS } from "../support/virtuoso.ts";

const DATA = `@prefix ex: <${EX}> .
  ex:a ex:label "Coëvorden, \\"道\\"\\n<&>"@nl ; ex:ok true ; ex:part [] ; ex:ratio 1.5 ; ex:width 60 .`;
const MANY = `<${EX}s> <${EX}n> ${Array.from({ length: 30 }, (_, index) => index).join(", ")} .`;

const TABLES = ["json", "xml", "csv", "tsv"];
const GRAPHS = ["turtle", "ntriples", "rdfxml", "jsonld"];
const FORMATS = [...TABLES, ...GRAPHS];

const virtuoso = await startVirtuoso({ graphs: { [`${EX}few`]: DATA, [`${EX}many`]: MANY }, maxRows: 20 });

/** For each format a dataset, on an upstream that asks Virtuoso for that one. */
const perFormat = (make) => Object.fromEntries(FORMATS.map((format) => [format, make(format)]));
const serve = ({ url }) =>
  startGateway({
    config: {
      upstreams: perFormat((format) => ({
        kind: "sparql",
        url,
        accept: { select: TYPES[format], ask: TYPES[format], construct: TYPES[format] },
      })),
      datasets: perFormat((upstream) => ({ upstream, prefixes: { ex: EX } })),
      callers: { anyone: { anonymous: true, grants: perFormat(() => "viewer") } },
    },
  });
const gateway = await serve(virtuoso);
afterAll(() => Promise.all([gateway.stop(), virtuoso.stop()]));

const call = (dataset, query, format = "rows", served = gateway) =>
  served.fetch(`/datasets/${dataset}/sparql?${new URLSearchParams({ query, format })}`);
const json = async (...args) => (await call(...args)).json();

const LABEL = 'Coëvorden, "道"\n<&>';

test.each([
  ["json", [LABEL, true, "_:b0", 1.5, 60]],
  ["xml", [LABEL, true, "_:b0", 1.5, 60]],
  ["tsv", [LABEL, 1, "_:b0", 1.5, 60]],
  ["csv", [LABEL, "1", "_:b0", "1.5", "60"]],
])("Virtuoso's %s gives rows", async (format, values) => {
  const answer = await json(
    format,
    "SELECT ?o ?none FROM ex:few { ex:a ?p ?o OPTIONAL { ?o ex:no ?none } } ORDER BY STR(?p)",
  );
  expect(answer).toEqual({ columns: ["o", "none"], rows: values.map((o) => ({ o, none: null })) });
});

test.each(TABLES)("Virtuoso's %s gives booleans", async (format) => {
  expect(await json(format, "ASK FROM ex:few { ex:a ?p 60 }")).toEqual({ boolean: true });
  expect(await json(format, "ASK FROM ex:few { ex:a ?p 61 }")).toEqual({ boolean: false });
});

test.each(GRAPHS)("Virtuoso's %s gives the graph, or an empty one", async (format) => {
  const construct = async (pattern) =>
    (await call(format, `CONSTRUCT { ?s ?p ?o } FROM ex:few { ${pattern} }`, "turtle")).text();
  // Virtuoso keeps a boolean as 1 or 0, and how it spells that depends on the format.
  const graph = await construct("?s ?p ?o FILTER (?p != ex:ok)");
  // Its JSON-LD has a decimal as a JSON number, which stands for a double.
  const expected = DATA.replace("ex:ok true ;", "").replace("1.5", format === "jsonld" ? "1.5E0" : "1.5");
  expect(await canonical(graph, "turtle")).toBe(await canonical(expected, "turtle"));
  expect(await canonical(await construct("?s ?p ?o ; ex:no 1"), "turtle")).toBe("");
});

test("a result at Virtuoso's row cap is marked", async () => {
  const { rows, truncated } = await json("json", "SELECT ?n FROM ex:many { ?s ?p ?n }");
  expect([rows.length, truncated]).toEqual([20, true]);
});

describe.each(VIRTUOSOS)("SELECT * without variables, on Virtuoso $version", async ({ program }) => {
  const store = await startVirtuoso({ program, graphs: { [`${EX}few`]: DATA } });
  const served = await serve(store);
  afterAll(() => Promise.all([served.stop(), store.stop()]));

  test.each(TABLES)("has no column in %s, but a caller's own ?_star_fake stays", async (format) => {
    const answer = async (query) => (await call(format, query, "rows", served)).json();
    expect(await answer("SELECT * { ex:a ex:width 60 }")).toEqual({ columns: [], rows: [{}] });
    expect(await answer("SELECT * { ex:a ex:width 61 }")).toEqual({ columns: [], rows: [] });
    expect(await answer("SELECT * { { SELECT * { ex:a ex:width 60 } } ?s ex:width 60 }")).toEqual({
      columns: ["s"],
      rows: [{ s: `${EX}a` }],
    });
    const own = { columns: ["_star_fake"], rows: [{ _star_fake: `${EX}a` }] };
    expect(await answer("SELECT * { $_star_fake ex:width 60 }")).toEqual(own);
  });
});
