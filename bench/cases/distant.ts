import assert from "node:assert/strict";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { createGateway } from "../../dist/index.js";
import { loadManifest, nodePlatform } from "../../dist/runtimes/node/index.js";
import { benchProject, searchPath, WITH_KEY } from "../harness/project.ts";
import { check, figure, median, ratio } from "../harness/report.ts";
import { interleave, timed } from "../harness/rounds.ts";

const TRIP = 250;
/** Longer than the counters are trusted by default. */
const QUIET = 1600;
const MOST_ROUNDS = 3;

const late =
  (answer) =>
  async (...values) =>
    sleep(TRIP).then(() => answer(...values));

/** An instance whose shared store, secrets store and upstream are each a long trip away. Its store holds nothing. */
function instance(manifest, { upstream }) {
  const near = nodePlatform({ env: { TOKEN: upstream.secret }, log() {} });
  const store = {
    entries: { get: late(() => undefined), put: late(() => {}) },
    generations: { read: late(() => ({})) },
  };
  const app = createGateway({
    manifest,
    platform: { ...near, store, secret: late(near.secret), send: late(near.send) },
  });
  return (outcome) =>
    timed(async () => {
      const response = await app.request(searchPath("Sign"), { headers: WITH_KEY });
      assert.match(response.headers.get("cache-status"), outcome);
      await response.arrayBuffer();
    });
}

/** What a quiet function's callers wait for. */
export async function distant(bench) {
  const manifestWith = async (settings) => loadManifest(join(await benchProject(bench, { settings }), "gateway.yaml"));
  const [usual, patient] = [await manifestWith({}), await manifestWith({ purgeWithin: "1m" })];
  async function quietHit(manifest) {
    const call = instance(manifest, bench);
    await call(/fwd=miss/);
    return () => sleep(QUIET).then(() => call(/; hit/));
  }

  const times = await interleave(
    { ...bench, rounds: Math.min(bench.rounds, MOST_ROUNDS) },
    {
      usual: await quietHit(usual),
      patient: await quietHit(patient),
      cold: () => instance(usual, bench)(/fwd=miss/),
      trip: () => timed(() => sleep(TRIP)),
    },
  );
  return [
    ratio("A hit after 1.6 s of quiet / one trip to the store", [times.usual, times.trip], "ms"),
    check("The same hit with `purgeWithin: 1m`", figure(median(times.patient), "ms")),
    ratio("A cold instance's first miss, of four trips / one trip", [times.cold, times.trip], "ms"),
  ];
}
