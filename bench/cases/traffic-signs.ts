import assert from "node:assert/strict";
import { answerTo } from "../harness/download.ts";
import { nodeGateway } from "../harness/gateways.ts";
import { forwarder } from "../harness/peers.ts";
import { adHocSearch, BROWSER, searchPath } from "../harness/project.ts";
import { atLeast, check, ratio } from "../harness/report.ts";
import { interleave } from "../harness/rounds.ts";
import { flatten } from "../peers/flatten.js";

const SHORTEST = 10_000;
const PASSES_PER_TURN = 30;

/** What Oxigraph answers, in W3C JSON, to those of the traffic-sign model's own queries that give more than a few rows. */
async function realResults() {
  const { Store } = await import("oxigraph");
  const { PUBLICATIONS, QUERIES } = await import("../../test/data/traffic-signs.ts");
  const store = new Store();
  for (const { turtle } of PUBLICATIONS) store.load(turtle, { format: "text/turtle" });
  const results = QUERIES.map(({ text }) => Buffer.from(store.query(text, { results_format: "json" })));
  return results.filter(({ length }) => length >= SHORTEST);
}

/** Real results, whose rows are ragged, with the cache off and one call at a time. */
export async function trafficSigns(bench) {
  if (!process.env.TEST_DATA) return [check("The traffic-sign results", "not run: TEST_DATA is not set")];
  const results = await realResults();
  Object.assign(bench.upstream.results, results);
  const [gateway, byHand] = await Promise.all([nodeGateway(bench, { ttl: "0s" }), forwarder(bench)]);
  const expected = results.map((result) => flatten(String(result)));
  const size = results.reduce((sum, { length }) => sum + length, 0);

  let calls = 0;
  const rate = (urlOf) => async () => {
    let milliseconds = 0;
    for (let pass = 0; pass < PASSES_PER_TURN; pass++) {
      for (const [name, right] of expected.entries()) {
        const { elapsed, text } = await answerTo(urlOf(name), BROWSER);
        assert(text === right, `A wrong answer from ${urlOf(name)}`);
        milliseconds += elapsed;
      }
    }
    return (PASSES_PER_TURN * size) / 1000 / milliseconds;
  };
  const { ours, theirs } = await interleave(bench, {
    ours: rate((name) => gateway.url + searchPath(++calls, name)),
    theirs: rate((name) => `${byHand.url}/${name}?${adHocSearch()}`),
  });
  return [ratio(`The ${results.length} traffic-sign results / the forwarder`, [ours, theirs], "MB/s", atLeast(1))];
}
