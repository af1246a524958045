import assert from "node:assert/strict";
import { apiKey, writeProject } from "../../test/support/gateway.ts";
import { startVirtuoso } from "../../test/support/virtuoso.ts";
import { serveFolder } from "../harness/gateways.ts";
import { keepFolder } from "../harness/processes.ts";
import { atLeast, atMost, ratio } from "../harness/report.ts";
import { interleave, timed } from "../harness/rounds.ts";
import { throughput } from "../harness/wrk.ts";

const EX = "https://example.org/";
const THINGS = 20_000;
const TYPES = 200;
const PAGES_PER_TURN = 20;

const KEY = "lgw_a-key-for-the-labels-benchmark";
const HEADERS = { authorization: `Bearer ${KEY}`, "accept-language": "nl-NL,nl;q=0.9,en;q=0.8" };

const PAGE = "?id ex:number ?number ; a ?type";
const byHand = (column) => `
  OPTIONAL { ?${column} skos:prefLabel ?${column}Nl FILTER (LANG(?${column}Nl) = "nl") }
  OPTIONAL { ?${column} skos:prefLabel ?${column}En FILTER (LANG(?${column}En) = "en") }
  BIND (COALESCE(?${column}Nl, ?${column}En) AS ?${column}Label)`;
const COLUMNS = "?id ?number ?type ?idLabel ?typeLabel";

const QUERIES = {
  labelled: `#+ labels: [id, type]\nSELECT ?id ?number ?type { ${PAGE} } ORDER BY ?number`,
  usual: `SELECT ${COLUMNS} { ${PAGE} ${byHand("id")} ${byHand("type")} } ORDER BY ?number`,
  // As fast as it can be written by hand: the page is cut first, and only its rows are labelled.
  tuned: `SELECT ${COLUMNS} {
    { SELECT * { ${PAGE} } ORDER BY ?number LIMIT 51 } ${byHand("id")} ${byHand("type")}
  } ORDER BY ?number`,
};

/** Every third thing has no Dutch label. */
function turtle() {
  const labels = (name, n) => `skos:prefLabel "${name} ${n}"@en${n % 3 ? `, "${name} nr. ${n}"@nl` : ""}`;
  const types = Array.from({ length: TYPES }, (_, n) => `ex:T${n} ${labels("Type", n)} .`);
  const things = Array.from(
    { length: THINGS },
    (_, n) => `ex:i${n} a ex:T${n % TYPES} ; ex:number ${n} ; ${labels("Thing", n)} .`,
  );
  const prefixes = `@prefix ex: <${EX}> . @prefix skos: <http://www.w3.org/2004/02/skos/core#> .`;
  return [prefixes, ...types, ...things].join("\n");
}

/** A page of 50 rows with two labels each, from a real Virtuoso. */
export async function labels(bench) {
  const virtuoso = bench.keep(await startVirtuoso({ graphs: { [EX]: turtle() } }));
  const dataset = (ttl) => {
    const settings = { upstream: "store", graphs: { all: EX }, prefixes: { ex: EX }, languages: ["nl", "en"] };
    return { ...settings, queries: "queries", cache: { ttl } };
  };
  const config = {
    upstreams: { store: { kind: "sparql", url: virtuoso.url } },
    datasets: { cached: dataset("1h"), uncached: dataset("0s") },
    callers: {
      site: { apiKeys: [apiKey(KEY)], rateLimit: "100000000/1m", grants: { cached: "guest", uncached: "guest" } },
    },
  };
  const files = Object.entries(QUERIES).map(([name, text]) => [`queries/${name}.rq`, `#+ pagination: 50\n${text}`]);
  const { url } = await serveFolder(
    bench,
    await keepFolder(bench, await writeProject(config, Object.fromEntries(files))),
  );
  const get = async (path) => (await fetch(`${url}/datasets/${path}`, { headers: HEADERS })).json();

  const { rows } = await get("uncached/queries/usual");
  assert.equal(rows.length, 50);
  const page = (name) => async () => {
    const turn = async () => {
      for (let n = 0; n < PAGES_PER_TURN; n++) assert.deepEqual((await get(`uncached/queries/${name}`)).rows, rows);
    };
    return (await timed(turn)) / PAGES_PER_TURN;
  };
  const hit = async (target) => {
    const expected = await get(`cached/queries/${target}`);
    assert.deepEqual(expected.rows, rows);
    return throughput(bench, `${url}/datasets/cached/queries/${target}`, {
      headers: HEADERS,
      expected: JSON.stringify(expected),
    });
  };

  const rates = await interleave(bench, { labelled: await hit("labelled?with-total"), plain: await hit("usual") });
  const times = await interleave(bench, { labelled: page("labelled"), usual: page("usual"), tuned: page("tuned") });
  return [
    ratio("Hit with labels and a total / a plain hit", [rates.labelled, rates.plain], "req/s", atLeast(0.9)),
    ratio("A labelled page on Virtuoso / labels by hand", [times.labelled, times.usual], "ms", atMost(2)),
    ratio("The same, if those are for the page's rows alone", [times.labelled, times.tuned], "ms", atMost(2)),
  ];
}
