// Measures the built gateway beside its peers, and prints a Markdown table. docs/performance.md gives the method.
import { cpus, totalmem } from "node:os";
import { parseArgs } from "node:util";
import { adHoc } from "./cases/ad-hoc.ts";
import { bundles } from "./cases/bundles.ts";
import { coldStart } from "./cases/cold-start.ts";
import { distant } from "./cases/distant.ts";
import { endurance } from "./cases/endurance.ts";
import { hit } from "./cases/hit.ts";
import { huge } from "./cases/huge.ts";
import { labels } from "./cases/labels.ts";
import { large } from "./cases/large.ts";
import { memory } from "./cases/memory.ts";
import { neighbour } from "./cases/neighbour.ts";
import { scaling } from "./cases/scaling.ts";
import { trafficSigns } from "./cases/traffic-signs.ts";
import { uncached } from "./cases/uncached.ts";
import { workerd } from "./cases/workerd.ts";
import { check, markdownTable } from "./harness/report.ts";
import { startUpstream } from "./harness/upstream.ts";

const CASES = {
  hit,
  workerd,
  distant,
  uncached,
  "traffic-signs": trafficSigns,
  "ad-hoc": adHoc,
  "cold-start": coldStart,
  labels,
  large,
  huge,
  memory,
  neighbour,
  scaling,
  endurance,
  bundles,
};

const USAGE = `Usage: npm run bench -- [CASE…] [--rounds N] [--seconds N] [--quick]

  CASE       ${Object.keys(CASES).join(", ")} (default: all)
  --rounds   turns for each contender (default: 7)
  --seconds  the length of a turn under wrk (default: 1)
  --quick    one round, no warming up and a short endurance run: shows that a case works, and no more`;

function readArguments() {
  const options = { rounds: { type: "string" }, seconds: { type: "string" }, quick: { type: "boolean" } };
  try {
    const { values, positionals } = parseArgs({ options, allowPositionals: true });
    const { quick = false, rounds = quick ? "1" : "7", seconds = "1" } = values;
    const unknown = positionals.find((name) => !Object.hasOwn(CASES, name));
    if (unknown) throw new Error(`There is no case "${unknown}".`);
    if (![rounds, seconds].every((text) => /^[1-9]\d*$/.test(text))) throw new Error("N is a whole number from 1.");
    const names = positionals.length > 0 ? positionals : Object.keys(CASES);
    return { names, settings: { quick, rounds: Number(rounds), seconds: Number(seconds) } };
  } catch (error) {
    console.error(`${error.message}\n\n${USAGE}`);
    process.exit(2);
  }
}

/** A case gets the settings, an upstream of its own, and `keep`, which stops what it is given when the case ends. */
async function runCase(name, settings) {
  await using started = new AsyncDisposableStack();
  const interrupt = () => started.disposeAsync().finally(() => process.exit(130));
  process.once("SIGINT", interrupt).once("SIGTERM", interrupt);
  started.defer(() => process.off("SIGINT", interrupt).off("SIGTERM", interrupt));

  const keep = (running) => started.adopt(running, () => running.stop());
  try {
    return await CASES[name]({ ...settings, keep, upstream: keep(await startUpstream()) });
  } catch (error) {
    console.error(error);
    process.exitCode = 1;
    return [check(name, "failed", "runs, with right answers", false)];
  }
}

const { names, settings } = readArguments();
const rows = [];
for (const name of names) {
  console.error(`${Math.round(process.uptime())} s: ${name}`);
  rows.push(...(await runCase(name, settings)));
}

const machine = `${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`;
const method = settings.quick ? "A quick run, not to be quoted" : `${settings.rounds} rounds of ${settings.seconds} s`;
console.log(`${markdownTable(rows)}\n\n${machine}. ${method}; ${Math.round(process.uptime())} s in all.`);
