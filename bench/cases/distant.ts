import assert from "node:assert/strict";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { createGateway } from "../../dist/index.js";
import { loadManifest, nodePlatform } from "../../dist/runtimes/node/index.js";
import { benchProject, searchPath, WITH_KEY } from "../harness/project.ts";
import { atMost, ratio } from "../harness/report.ts";
import { interleave, timed } from "../harness/rounds.ts";

const TRIP = 250;
/** Longer than the counters are trusted by default. */
const QUIET = 1600;
const MOST_ROUNDS = 3;

const late =
  (answer, delay = TRIP) =>
  async (...values) =>
    sleep(delay).then(() => answer(...values));

/** An instance whose shared store, secrets store and upstream are each a long trip away. Its store holds nothing. */
function instance(manifest, { upstream }, upstreamTakes = TRIP) {
  const near = nodePlatform({ env: { TOKEN: upstream.secret }, log() {} });
  const store = {
    entries: { get: late(() => undefined), put: late(() => {}) },
    generations: { read: late(() => ({})) },
  };
  let answeredAt = 0;
  const noting = (request) => near.send(request).finally(() => (answeredAt = performance.now()));
  const platform = { ...near, store, secret: late(near.secret), send: late(noting, upstreamTakes) };
  const app = createGateway({ manifest, platform });
  return async (outcome) => {
    const whole = await timed(async () => {
      const response = await app.request(searchPath("Sign"), { headers: WITH_KEY });
      assert.match(response.headers.get("cache-status"), outcome);
      await response.arrayBuffer();
    });
    return { whole, afterUpstream: performance.now() - answeredAt };
  };
}

/** What a quiet function's callers wait for. */
export async function distant(bench) {
  const manifestWith = async (settings) => loadManifest(join(await benchProject(bench, { settings }), "gateway.yaml"));
  const [usual, patient] = [await manifestWith({}), await manifestWith({ purgeWithin: "1m" })];
  async function quietHit(manifest) {
    const call = instance(manifest, bench);
    await call(/fwd=miss/);
    return () => sleep(QUIET).then(async () => (await call(/; hit/)).whole);
  }

  const times = await interleave(
    { ...bench, rounds: Math.min(bench.rounds, MOST_ROUNDS) },
    {
      usual: await quietHit(usual),
      patient: await quietHit(patient),
      cold: async () => (await instance(usual, bench)(/fwd=miss/)).whole,
      slow: async () => (await instance(usual, bench, QUIET)(/fwd=miss/)).afterUpstream,
      trip: () => timed(() => sleep(TRIP)),
    },
  );
  return [
    ratio("A hit after 1.6 s of quiet / one trip to the store", [times.usual, times.trip], "ms"),
    ratio("The same hit with `purgeWithin: 1m`", [times.patient, times.trip], "ms", atMost(0.1)),
    ratio("A slow miss, once the upstream has answered / one trip", [times.slow, times.trip], "ms", atMost(0.1)),
    ratio("A cold instance's first miss, of four trips / one trip", [times.cold, times.trip], "ms", atMost(3.5)),
  ];
}
