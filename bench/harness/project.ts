import { apiKey, writeProject } from "../../test/support/gateway.ts";
import { ROWS } from "./data.ts";
import { keepFolder } from "./processes.ts";

const KEY = "lgw_a-key-for-the-benchmark-alone-00";

export const WITH_KEY = { authorization: `Bearer ${KEY}` };
export const BROWSER = { ...WITH_KEY, "accept-encoding": "gzip" };

/** A query of the size that people write. `text` is the term to look for, and `padding` adds patterns. */
export function queryText({ text, variable = "?kind", padding = 0 }) {
  const patterns = Array.from({ length: padding }, (_, n) => `  OPTIONAL { ?sign def:detail${n} ?detail${n} }\n`);
  return `PREFIX def: <https://example.org/signs/def/>
SELECT ?sign ?label ?width ?lit WHERE {
  ${variable} rdfs:subClassOf* def:Sign .
  ?sign a ${variable} ; skos:prefLabel ?label ; def:width ?width .
  OPTIONAL { ?sign def:lit ?lit }
${patterns.join("")}  FILTER (lang(?label) = "en" && contains(?label, ${text}))
}
ORDER BY ?label`;
}

/** The query string of an ad hoc query. With `fresh`, both a literal and a variable differ in each request. */
export function adHocSearch({ fresh = false, padding } = {}) {
  const text = queryText(fresh ? { text: '"{n}"', variable: "?kind{n}", padding } : { text: '"Sign"', padding });
  return `query=${encodeURIComponent(text).replaceAll("%7Bn%7D", "{n}")}`;
}

/**
 * Writes a project with a closed Laces dataset for each of the upstream's results, and gives its folder. The stored query
 * `search` and the caller with `KEY` come last among `queries` and `callers`, where a search from the start is slowest.
 */
export async function benchProject(bench, { ttl = "1h", queries = 1, callers = 1, padding, jwt, settings } = {}) {
  const many = (count, entry) => Object.fromEntries(Array.from({ length: count - 1 }, (_, n) => entry(n)));
  const results = Object.keys({ ...ROWS, ...bench.upstream.results });
  const grants = Object.fromEntries(results.map((size) => [size, "viewer"]));
  // A limit that is counted and never reached.
  const caller = (credential) => ({ ...credential, rateLimit: "100000000/1m", grants });
  const dataset = (size) => ({
    upstream: "hub",
    publication: `bench/signs/${size}`,
    graphs: { library: "bench/signs/library" },
    defaultGraphs: ["library"],
    queries: "queries",
    cache: { ttl },
  });

  const config = {
    ...settings,
    upstreams: { hub: { kind: "laces", url: bench.upstream.url, auth: { scheme: "laces-token", secret: "TOKEN" } } },
    datasets: Object.fromEntries(results.map((size) => [size, dataset(size)])),
    callers: {
      ...many(callers, (n) => [`other-${n}`, caller({ apiKeys: [apiKey(`key-${n}`)] })]),
      ...(jwt && { staff: caller({ jwt }) }),
      website: caller({ apiKeys: [apiKey(KEY)] }),
    },
  };
  const files = {
    ...many(queries, (n) => [`queries/other-${n}.rq`, queryText({ text: "?_text", variable: `?kind${n}` })]),
    "queries/search.rq": queryText({ text: "?_text", padding }),
  };
  return keepFolder(bench, await writeProject(config, files));
}

export function searchPath(text, size = "small") {
  return `/datasets/${size}/queries/search?text=${text}`;
}
