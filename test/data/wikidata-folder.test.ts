import { readFileSync } from "node:fs";
import { afterAll, expect, test } from "vitest";
import { dataPath } from "../support/data.ts";
import { startGateway } from "../support/gateway.ts";
import { reply, startServer, table } from "../support/server.ts";
import { folderConfig, namesIn } from "./folders.ts";

const ignore = ["wikipediaOnMap.rq"];
const prefixes = {
  bd: "http://www.bigdata.com/rdf#",
  p: "http://www.wikidata.org/prop/",
  pq: "http://www.wikidata.org/prop/qualifier/",
  ps: "http://www.wikidata.org/prop/statement/",
  schema: "http://schema.org/",
  wd: "http://www.wikidata.org/entity/",
  wdt: "http://www.wikidata.org/prop/direct/",
  wikibase: "http://wikiba.se/ontology#",
};
const NAMES = namesIn("sars-cov-2", ignore);

const store = await startServer((_, response) => reply(response, table("row")));
const dataset = { ignore, prefixes, services: [`${prefixes.wikibase}label`], cache: { ttl: "0s" } };
const gateway = await startGateway({ config: folderConfig("sars-cov-2", store.url, dataset) });
afterAll(() => Promise.all([gateway.stop(), store.stop()]));

/** The text without comments, declarations and spaces, in one case, and with its prefixed names written out. */
function essence(text) {
  const own = Object.fromEntries([...text.matchAll(/PREFIX (\w+): *<(.*?)>/gi)].map((found) => found.slice(1)));
  const known = {
    ...prefixes,
    rdfs: "http://www.w3.org/2000/01/rdf-schema#",
    xsd: "http://www.w3.org/2001/XMLSchema#",
    ...own,
  };
  return text
    .replace(/PREFIX \w+: *<.*?>/gi, "")
    .replace(/"[^"\n]*"|'([^'\n]*)'|<[^<>\s]*>|(#.*)|(\w+):(\w+)/g, (found, quoted, comment, prefix, local) => {
      if (prefix) return `<${known[prefix]}${local}>`;
      return comment ? "" : quoted === undefined ? found : `"${quoted}"`;
    })
    .replace(/\s/g, "")
    .toLowerCase();
}

test("all 55 queries load", async () => {
  const { queries } = await (await gateway.fetch("/datasets/d/queries")).json();
  expect([queries.length, NAMES.length]).toEqual([55, 55]);
});

test.each(NAMES)("%s reaches the store as it was written", async (name) => {
  expect((await gateway.fetch(`/datasets/d/queries/${name}`)).status).toBe(200);
  const sent = new URLSearchParams(store.requests.at(-1).body).get("query");
  expect(essence(sent)).toBe(essence(readFileSync(dataPath("folders/sars-cov-2", `${name}.rq`), "utf8")));
});
