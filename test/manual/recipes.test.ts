import { expect, test } from "vitest";
import { apiKey } from "../support/gateway.ts";
import { openGateway } from "../support/library.ts";
import { codeBlocks } from "../support/manual.ts";

const [labels, table, own] = codeBlocks("docs/recipes.md", "sparql").map(({ text }) => text);
const signs = Array.from(
  { length: 30 },
  (_, n) => `<urn:s${n}> skos:notation "${10 + n}" ; skos:prefLabel "Bord ${n}"@nl .`,
);

const { app } = await openGateway({
  config: {
    upstreams: { files: { kind: "local", files: ["signs.ttl"] } },
    datasets: { signs: { upstream: "files", queries: "queries" } },
    callers: {
      anyone: { anonymous: true, grants: { signs: "guest" } },
      key: { apiKeys: [apiKey("key")], grants: { signs: "guest" } },
    },
  },
  files: {
    "signs.ttl": `@prefix skos: <http://www.w3.org/2004/02/skos/core#> . ${signs.join("\n")}
      <urn:s1> <http://www.w3.org/2000/01/rdf-schema#subClassOf> <urn:s0> .`,
    "queries/labels.rq": labels,
    "queries/table.rq": table,
    "queries/own.rq": own,
  },
});
const call = async (target, init) => (await app.request(`/datasets/signs/queries/${target}`, init)).json();

test("the queries in the recipes do what they are said to", async () => {
  expect((await call("labels")).rows).toEqual([
    { sign: "urn:s1", type: "urn:s0", signLabel: "Bord 1", typeLabel: "Bord 0" },
  ]);
  const { rows, total } = await call("table?sort-by=-code&page=2&with-total");
  expect([total, rows.map(({ code }) => code)]).toEqual([30, ["14", "13", "12", "11", "10"]]);
  expect(await call("own", { headers: { "x-api-key": "key" } })).toMatchObject({ status: 403 });
});
