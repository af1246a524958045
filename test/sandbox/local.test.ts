import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { RUNTIMES, startGateway } from "../support/gateway.ts";

const TOWNS = "https://example.org/graphs/towns";
const RIVERS = "https://example.org/graphs/rivers";

const config = {
  upstreams: {
    lookup: {
      kind: "local",
      files: ["countries.ttl", { path: "towns.nt", graph: TOWNS }, "more.trig"],
    },
  },
  datasets: {
    all: { upstream: "lookup", queries: "queries" },
    places: { upstream: "lookup", graphs: { towns: TOWNS, rivers: RIVERS } },
  },
  callers: { everyone: { anonymous: true, grants: { all: "publisher", places: "viewer" } } },
};

const files = {
  "countries.ttl": Buffer.from(
    '\uFEFF<a:nl> <a:name> "Nederland" ; <a:code> 31 .\r\n<a:jp> <a:name> "日本" ; <a:code> 81 .\r\n',
    "utf16le",
  ),
  "towns.nt": '<a:coevorden> <a:name> "Coëvorden" .\n<a:both> <a:name> "Amstel" .\n',
  "more.trig": `<${RIVERS}> { <a:both> <a:name> "Amstel" } <a:private> { <a:s> <a:name> "hidden" }`,
  "queries/country.rq":
    "SELECT ?name ?code { ?country <a:name> ?name ; <a:code> ?code FILTER (?code = ?_code_integer) }",
};

const many = (length, each) => Array.from({ length }, (_, n) => each(n)).join(" ");

const OVERFLOWING = {
  "a long union": `ASK { ${many(3000, () => "{} UNION")} {} }`,
  "a long collection": `ASK { ?s ?p (${many(1450, (n) => n)}) }`,
  "many VALUES blocks": `ASK { ${many(5000, () => "VALUES ?x { 1 }")} }`,
  "a DESCRIBE of many resources": `DESCRIBE ${many(1000, (n) => `<a:${n}>`)}`,
  "a DESCRIBE of many variables": `DESCRIBE * { VALUES (${many(1000, (n) => `?v${n}`)}) {} }`,
};

describe.each(RUNTIMES)("an upstream of kind local, on %s", (runtime) => {
  let gateway;
  beforeAll(async () => {
    gateway = await startGateway({ runtime, config, files });
  });
  afterAll(() => gateway.stop());

  const send = (dataset, form, search = "") =>
    gateway.fetch(`/datasets/${dataset}/sparql${search}`, { method: "POST", body: new URLSearchParams(form) });
  const names = async (dataset, pattern) =>
    (await send(dataset, { query: `SELECT ?x { ${pattern} } ORDER BY ?x` }, "?format=rows&column=x")).json();

  test("answers a stored query with typed rows", async () => {
    const response = await gateway.fetch("/datasets/all/queries/country?code=81");
    expect(await response.json()).toEqual({ columns: ["name", "code"], rows: [{ name: "日本", code: 81 }] });
  });

  test("keeps files without a graph in the default graph, and the others apart", async () => {
    expect(await names("all", "?s <a:name> ?x")).toEqual(["Nederland", "日本"]);
    expect(await names("all", "GRAPH ?x {}")).toEqual(["a:private", RIVERS, TOWNS]);
  });

  test("merges a closed dataset's graphs, and shows no other", async () => {
    expect(await names("places", "?s <a:name> ?x")).toEqual(["Amstel", "Coëvorden"]);
    expect(await names("places", "GRAPH ?x {}")).toEqual([RIVERS, TOWNS]);
    expect((await send("places", { query: "ASK { GRAPH <a:private> {} }" })).status).toBe(403);
  });

  test("answers ASK and CONSTRUCT", async () => {
    expect((await (await send("all", { query: "ASK { <a:nl> <a:code> 31 }" })).json()).boolean).toBe(true);
    const graph = await send("all", { query: "CONSTRUCT WHERE { <a:nl> <a:name> ?x }" }, "?format=ntriples");
    expect(await graph.text()).toBe('<a:nl> <a:name> "Nederland" .\n');
  });

  test("refuses an update, and changes nothing", async () => {
    const response = await send("all", { update: `CLEAR GRAPH <${TOWNS}>` });
    expect(await response.json()).toMatchObject({ status: 400, detail: expect.stringContaining("read-only") });
    expect(await names("places", "GRAPH <towns> { ?s ?p ?x }")).toEqual(["Amstel", "Coëvorden"]);
  });

  test.each(Object.entries(OVERFLOWING))("refuses %s before it can break the engine", async (_, query) => {
    const response = await send("all", { query });
    expect(await response.json()).toMatchObject({ status: 400, detail: expect.stringContaining("too long") });
    expect(await names("all", "<a:nl> <a:code> ?x")).toEqual([31]);
  });

  test("takes 200 OPTIONALs, each with its column", async () => {
    const optionals = many(200, (n) => `OPTIONAL { ?s <a:p${n}> ?v${n} . }`);
    const query = `SELECT ?x ${many(200, (n) => `?v${n}`)} { ?s <a:code> ?x . ${optionals} } ORDER BY ?x`;
    expect(await (await send("all", { query }, "?column=x")).json()).toEqual([31, 81]);
  });

  test("takes a long list in VALUES", async () => {
    expect(await names("all", `VALUES ?x { ${many(5000, (n) => n)} } ?s <a:code> ?x`)).toEqual([31, 81]);
  });
});
