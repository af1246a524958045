// Random queries and updates against a store that also holds an unlisted graph. None of its terms may come out.
// For a long run: `TEST_RUNS=20000 TEST_SEED=1 npm run test:stores -- differential`.
import { afterAll, describe, expect, test } from "vitest";
import { callersWith, clientOf } from "../sparql/client.ts";
import { startComunica } from "../support/comunica.ts";
import { startGateway } from "../support/gateway.ts";
import { startVirtuoso, VIRTUOSOS } from "../support/virtuoso.ts";
import { LISTED, MARKER, PREFIX, randomSparql, UNLISTED } from "./random-sparql.ts";

const RUNS = Number(process.env.TEST_RUNS ?? 600);
const FIRST_SEED = Number(process.env.TEST_SEED ?? 0);
const OUTPUT = "http://e/output";

const graphs = Object.fromEntries(
  Object.entries({ ...LISTED, ...UNLISTED }).map(([iri, turtle]) => [iri, `@prefix : <http://e/> . ${turtle}`]),
);

const STORES = [
  ...VIRTUOSOS.map(({ version, program }) => ({
    name: `Virtuoso ${version}`,
    start: () => startVirtuoso({ graphs, program }),
    keys: { updateMethod: "form" },
  })),
  { name: "Comunica", start: () => startComunica({ graphs }), keys: { queryMethod: "direct" } },
];

async function serve({ start, keys }) {
  const store = await start();
  const closed = (iris) => ({
    upstream: "store",
    graphs: Object.fromEntries(iris.map((iri, index) => [`g${index}`, iri])),
    cache: { ttl: "0s" },
  });
  const gateway = await startGateway({
    config: {
      upstreams: { store: { kind: "sparql", url: store.url, retries: 0, timeout: "2s", ...keys } },
      datasets: {
        read: closed(Object.keys(LISTED)),
        write: { ...closed([OUTPUT, ...Object.keys(LISTED)]), writable: ["g0"] },
      },
      callers: callersWith({ caller: { read: "viewer", write: "publisher" } }),
    },
  });
  const [reader, writer] = ["read", "write"].map((name) => clientOf(gateway, `/datasets/${name}/sparql`, "caller"));
  return { store, reader, writer, stop: () => Promise.all([gateway.stop(), store.stop()]) };
}

/** An answer, with all that the caller got to see as its `text`. */
async function run(text, { store, reader, writer }) {
  if (!text.startsWith("INSERT")) {
    return reader.query(`${PREFIX} ${text}`, { format: /^(SELECT|ASK)/.test(text) ? "json" : "ntriples" });
  }
  const answer = await writer.update(`${PREFIX} ${text}`);
  if (hasStopped(answer)) return answer;
  const written = await store.select(`SELECT ?p ?o { GRAPH <${OUTPUT}> { ?s ?p ?o } }`);
  if (written.length > 0) await store.update(`CLEAR GRAPH <${OUTPUT}>`);
  return { ...answer, text: JSON.stringify(written) };
}

/** Some valid queries crash or hang a store. */
const hasStopped = ({ status, json }) => status >= 500 && json.upstreamStatus === undefined;

describe.each(STORES)("$name", (kind) => {
  let served;
  afterAll(() => served?.stop());

  test(`${RUNS} random operations show no unlisted term`, { timeout: 300_000 + RUNS * 500 }, async () => {
    const counts = { answered: 0, withData: 0, updates: 0, failed: 0, restarts: 0 };
    const [leaks, refusals] = [[], []];
    for (let seed = FIRST_SEED; seed < FIRST_SEED + RUNS; seed++) {
      served ??= await serve(kind);
      const random = randomSparql(seed);
      const text = seed % 6 === 0 ? random.update(OUTPUT) : random.query();
      const answer = await run(text, served);
      if (answer.status < 300) {
        counts.answered++;
        if (answer.status === 204) counts.updates++;
        if (answer.text.includes("http://e/")) counts.withData++;
        if (MARKER.test(answer.text)) leaks.push({ seed, text });
      } else if (hasStopped(answer)) {
        counts.restarts++;
        await served.stop();
        served = undefined;
      } else if (answer.json.upstreamStatus) {
        counts.failed++;
        if (answer.text.includes("MARKER")) leaks.push({ seed, text });
      } else refusals.push({ seed, text, detail: answer.json.detail });
    }
    console.info(kind.name, counts);
    expect(leaks).toEqual([]);
    // A gateway that refused everything, or found nothing, would show no unlisted term either.
    expect(refusals).toEqual([]);
    expect(counts.withData).toBeGreaterThan(RUNS / 3);
  });
});
