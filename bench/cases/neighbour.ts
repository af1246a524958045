import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { apiKey, writeProject } from "../../test/support/gateway.ts";
import { reply, startServer, table } from "../../test/support/server.ts";
import { serveFolder } from "../harness/gateways.ts";
import { keepFolder } from "../harness/processes.ts";
import { check, median } from "../harness/report.ts";

const FLOODERS = 256;
const CONCURRENCY = 32;
const SLOW = 500;
const KEYS = { noisy: "lgw_the-key-of-the-noisy-neighbour-0", quiet: "lgw_the-key-of-the-quiet-neighbour-0" };

/** One caller floods a stored query with values that are slow, or that fail. Another uses the same query meanwhile. */
export async function neighbour(bench) {
  return [...(await flood("slow", bench)), ...(await flood("failing", bench))];
}

async function flood(kind, bench) {
  const { ask, upstream } = await start(bench);
  await ask("quiet", "cached");
  let sent = 0;
  let isOver = false;
  const flooders = Array.from({ length: FLOODERS }, async () => {
    while (!isOver) await ask("noisy", `${kind}-${sent++}`);
  });
  await sleep(2 * SLOW);

  const turns = bench.quick ? 3 : 5 * bench.rounds;
  const [hits, misses, overtaken] = [[], [], []];
  for (let turn = 0; turn < turns; turn++) {
    for (let hit = 0; hit < 10; hit++) hits.push(await ask("quiet", "cached"));
    const before = upstream.requests.length;
    misses.push(await ask("quiet", `new-${turn}`));
    overtaken.push(upstream.requests.slice(before).findIndex(({ body }) => body.includes(`new-${turn}`)));
  }
  isOver = true;
  await Promise.all(flooders);
  assert(upstream.requests.filter(({ body }) => body.includes("cached")).length === 1, "A hit reached the upstream.");

  const errors = (answers) => answers.filter((isRight) => !isRight).length;
  const measured = `${errors(hits)} in ${hits.length} hits, ${errors(misses)} in ${misses.length} misses`;
  const rows = [
    check(`Errors beside a flood of ${kind} queries`, measured, "none", errors([...hits, ...misses]) === 0),
  ];
  if (kind === "failing")
    return [
      ...rows,
      check(
        "Of that flood, calls that reached the upstream",
        `${upstream.requests.length - turns - 1} for ${sent} requests`,
      ),
    ];
  const ahead = `${median(overtaken)} at the median, ${Math.max(...overtaken)} at most`;
  const title = `Of the ${FLOODERS - CONCURRENCY} waiting calls, those that went before a miss`;
  return [...rows, check(title, ahead, `≤ ${CONCURRENCY} at the median`, median(overtaken) <= CONCURRENCY)];
}

async function start(bench) {
  const upstream = bench.keep(
    await startServer(async ({ body }, response) => {
      if (body.includes("failing-")) return reply(response, "It failed.", { status: 500, type: "text/plain" });
      if (body.includes("slow-")) await sleep(SLOW);
      reply(response, table(/"(.*)"/.exec(body)[1]));
    }),
  );
  const caller = ([name, key]) => [name, { apiKeys: [apiKey(key)], grants: { d: "guest" } }];
  const config = {
    upstreams: { store: { kind: "sparql", url: upstream.url, queryMethod: "direct", concurrency: CONCURRENCY } },
    datasets: { d: { upstream: "store", queries: "queries", cache: { ttl: "1h" } } },
    callers: Object.fromEntries(Object.entries(KEYS).map(caller)),
  };
  const folder = await writeProject(config, { "queries/find.rq": "SELECT ?x { ?x ?p ?_text }" });
  const { url } = await serveFolder(bench, keepFolder(bench, folder));

  /** Whether the answer is the right one. */
  async function ask(name, text) {
    const headers = { authorization: `Bearer ${KEYS[name]}` };
    return (
      (await (await fetch(`${url}/datasets/d/queries/find?column=x&text=${text}`, { headers })).text()) ===
      `["${text}"]`
    );
  }
  return { ask, upstream };
}
