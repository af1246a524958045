import { describe, expect, test } from "vitest";
import { faultsOf } from "../config/project.ts";
import { configFor, inFolder } from "./project.ts";

const SELECT = "SELECT ?s ?sLabel { ?s ex:name ?sLabel ; ex:owner ?_owner } ORDER BY ?s";
const faults = (text, config = configFor("http://127.0.0.1:1/")) => faultsOf(config, inFolder("queries", { q: text }));

describe("a header is faulty", () => {
  test.each([
    ["labels: [thing]", 'no column "thing"'],
    ["labels: [s]", 'a column "sLabel" already'],
    ["labels: { name: { from: [rdfs:label] } }", 'needs "of"'],
    ["labels: { name: { of: s, from: [nope:label] } }", "a declared prefix"],
    ["sortable: [size]", 'no column "size"'],
    ["pageBy: s", 'Add "pagination"'],
    ["one: true\n#+ pagination: 5", "has no pages"],
    ["columns: { s: float }", "string or iri"],
    ["parameters: { owner: { claim: } }", "the name of a claim"],
    ["parameters: { owner: { claim: org } }\n#+ defaults: { owner: all }", "Remove this default"],
  ])("with %s", async (header, words) => {
    expect(await faults(`#+ ${header}\n${SELECT}`)).toEqual([expect.stringContaining(words)]);
  });

  test("if it would sort a file in a store's own dialect", async () => {
    const text =
      '#+ vendorSyntax: true\n#+ labels: [s]\n#+ sortable: [s]\nDEFINE sql:select-option "order" SELECT ?s { ?s ?p ?o }';
    expect(await faults(text)).toEqual([expect.stringContaining('"sortable" rewrites the query')]);
  });
});

test("a hook cannot warm a query that takes a claim", async () => {
  const hooks = { h: { verify: { scheme: "token", secret: "HOOK" }, actions: [{ warm: "d/q" }] } };
  const text = `#+ parameters: { owner: { claim: org } }\n${SELECT}`;
  expect(await faults(text, { ...configFor("http://127.0.0.1:1/"), hooks })).toEqual([
    expect.stringContaining("claim"),
  ]);
});

test.each([
  [{ languages: ["Dutch!"] }, "language tag"],
  [{ labelProperties: ["nope:label"] }, "a property's IRI"],
])("a dataset with %j is faulty", async (dataset, words) => {
  expect(await faults(SELECT, configFor("http://127.0.0.1:1/", dataset))).toEqual([expect.stringContaining(words)]);
});
