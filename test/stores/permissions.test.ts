import { afterAll, describe, expect, test } from "vitest";
import { parse } from "yaml";
import { confinement, KEPT } from "../cli/confinement.ts";
import { callersWith, clientOf } from "../sparql/client.ts";
import { startGateway } from "../support/gateway.ts";
import { codeBlocks } from "../support/manual.ts";
import { startVirtuoso, VIRTUOSOS } from "../support/virtuoso.ts";

const [{ text: RECIPE }] = codeBlocks("docs/security.md", "sql");
const MANUAL = parse(codeBlocks("docs/security.md", "yaml").at(-1).text);
const { terms, stock } = MANUAL.datasets.stock.graphs;
const [, username, password] = /USER_CREATE\('(.*?)', '(.*?)'/.exec(RECIPE);
const secrets = { STORE_LOGIN: JSON.stringify({ username, password }) };

const PREFIX = "PREFIX : <http://e/> ";
const graphs = {
  [terms]: "@prefix : <http://e/> . :a :p :b . :b :p :c . :a :r 2 . :c :r 1 . :b a :T .",
  [stock]: "@prefix : <http://e/> . :c :p :d . :d :r 3 .",
  "urn:secret": '@prefix : <http://e/> . :a :r "secret" . :b :r "secret too" .',
};
const SUBQUERY = "SELECT ?s ?o { GRAPH ?g { ?s :p ?y { SELECT ?s ?o { ?s :r ?o } } } }";
const NESTED = "SELECT * { GRAPH ?g { ?s ?p ?o FILTER NOT EXISTS { GRAPH ?g { ?s a :Old } } } }";

describe.each(VIRTUOSOS)("the manual's account on Virtuoso $version", async ({ program }) => {
  const virtuoso = await startVirtuoso({ program, graphs });
  const url = new URL(new URL(MANUAL.upstreams.store.url).pathname, virtuoso.url).href;
  const login = { authorization: `Basic ${btoa(`${username}:${password}`)}` };

  async function straight(endpoint, text, headers) {
    const dataset = ["default-graph-uri", "named-graph-uri"].flatMap((name) =>
      [terms, stock].map((iri) => [name, iri]),
    );
    const body = new URLSearchParams([["query", PREFIX + text], ...dataset]);
    const response = await fetch(endpoint, { method: "POST", headers: { accept: "text/csv", ...headers }, body });
    return { status: response.status, text: await response.text() };
  }

  const before = new Map();
  for (const text of [SUBQUERY, NESTED]) before.set(text, await straight(virtuoso.url, text));
  await virtuoso.sql(RECIPE);

  const config = {
    ...MANUAL,
    upstreams: { store: { ...MANUAL.upstreams.store, url } },
    callers: callersWith({ caller: { stock: "publisher" } }),
  };
  const gateway = await startGateway({ config, secrets });
  afterAll(() => Promise.all([gateway.stop(), virtuoso.stop()]));
  const [sparql, data] = ["sparql", "data"].map((route) => clientOf(gateway, `/datasets/stock/${route}`, "caller"));

  test.each([SUBQUERY, NESTED])("without the gateway, %s shows the unlisted graph no more", async (text) => {
    expect(before.get(text).text).toContain("secret");
    const nothingUnlisted = { status: 200, text: expect.not.stringMatching(/secret|openlinksw/) };
    expect(await straight(url, text, login)).toEqual(nothingUnlisted);
    expect(await straight(virtuoso.url, text)).toEqual(nothingUnlisted);
  });

  test("the endpoint needs the password, and the account writes only where it may", async () => {
    expect(await straight(url, SUBQUERY, { authorization: `Basic ${btoa(`${username}:no`)}` })).toMatchObject({
      status: 401,
    });
    for (const iri of [terms, "urn:secret"]) {
      const { text } = await straight(url, `INSERT DATA { GRAPH <${iri}> { :z :z 1 } }`, login);
      expect(text).toContain("no write permission");
    }
  });

  test("reads through the gateway work", async () => {
    expect(await sparql.rows(`${PREFIX} SELECT ?o { ?s :r ?o }`)).toEqual(["1", "2", "3"]);
    expect(await sparql.rows("SELECT DISTINCT ?g { GRAPH ?g { ?s ?p ?o } }")).toEqual([stock, terms]);
    expect(await sparql.rows(PREFIX + SUBQUERY)).toEqual(["http://e/a 2"]);
    expect(await sparql.rows(PREFIX + NESTED)).toHaveLength(7);
    expect(await sparql.rows(`${PREFIX} SELECT ?o FROM NAMED <stock> { GRAPH ?g { ?s :r ?o } }`)).toEqual(["3"]);
  });

  test("check --live passes", async () => {
    expect(await confinement(config, { env: secrets })).toEqual({ code: 0, line: expect.stringMatching(KEPT) });
  });

  test("writes through the gateway work", async () => {
    const size = () => sparql.rows("SELECT (COUNT(*) AS ?n) FROM <stock> { ?s ?p ?o }");
    const copied = await sparql.update(`${PREFIX} INSERT { GRAPH <stock> { ?s :copy ?o } } WHERE { ?s :r ?o }`);
    expect([copied.status, await size()]).toEqual([204, ["5"]]);
    const list = { headers: { "content-type": "text/turtle" }, body: `<urn:s> <urn:p> (${"1 ".repeat(600)}) .` };
    expect([(await data.send("PUT", { graph: "stock" }, list)).status, await size()]).toEqual([204, ["1201"]]);
    expect([(await data.send("DELETE", { graph: "stock" })).status, await size()]).toEqual([204, ["0"]]);
  });
});
