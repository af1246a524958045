import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { blankNodes, emptyObjects, jsonLd, rows, turtle } from "../../test/memory/loads.ts";
import { memoryProject } from "../../test/memory/project.ts";
import { writeProject } from "../../test/support/gateway.ts";
import { serveFolder } from "../harness/gateways.ts";
import { keepFolder } from "../harness/processes.ts";
import { check, figure } from "../harness/report.ts";

const MB = 1_000_000;
const REFUSALS = ["413 too-large", "502 result-too-large", "503 gateway-busy"];

const times = (count, send) => Array.from({ length: count }, (_, n) => send(n));

const upload = (api, type, { text }, count = 1) => times(count, () => api.upload(type, text));

/** A result is served only if it is whole. */
function results(api, field, ask, { text, count }, requests = 1) {
  api.upstream[field] = Buffer.from(text);
  return times(requests, async () => {
    const outcome = await ask();
    return outcome === count ? "done" : outcome;
  });
}

const LOADS = {
  "A 9.5 MB upload of Turtle": (api) => upload(api, "text/turtle", turtle(9.5 * MB)),
  "A 9.5 MB upload of JSON-LD": (api) => upload(api, "application/ld+json", jsonLd(9.5 * MB)),
  "A 9.5 MB graph to JSON-LD": (api) => results(api, "graph", api.asJsonLd, turtle(9.5 * MB)),
  "Three 20 MB transforms at once": (api) => results(api, "rows", api.nested, rows(20 * MB), 3),
  "Forty 0.5 MB uploads of JSON-LD at once": (api) => upload(api, "application/ld+json", jsonLd(MB / 2), 40),
  "100 mixed requests of 1 to 10 MB at once": (api) => [
    ...upload(api, "text/turtle", turtle(5 * MB), 10),
    ...upload(api, "text/turtle", blankNodes(MB), 15),
    ...upload(api, "application/ld+json", jsonLd(MB), 15),
    ...results(api, "graph", api.asJsonLd, turtle(MB), 15),
    ...results(api, "rows", api.nested, rows(10 * MB), 15),
    ...times(15, () => api.hook(emptyObjects(MB).text)),
    ...times(15, (n) => api.query(`SELECT ?x { ?s ?p (${n} ${"1 ".repeat(399_000)}) }`)),
  ],
};

/** Each load in a new process with a heap of 128 MB, while another client keeps sending small queries. */
export async function memory(bench) {
  const found = [];
  for (const [title, load] of Object.entries(LOADS)) found.push(await survive(title, load, bench));
  return found;
}

async function survive(title, load, bench) {
  const api = bench.keep(
    await memoryProject(async ({ config, files, secrets }) => {
      const folder = keepFolder(bench, await writeProject(config, files));
      return serveFolder(bench, folder, { env: secrets, nodeOptions: ["--max-old-space-size=128"] });
    }),
  );
  let isOver = false;
  const loading = Promise.all(load(api)).finally(() => {
    isOver = true;
  });
  const probing = async () => {
    const answers = [];
    for (; !isOver; await sleep(20)) answers.push(await api.small());
    return [...answers, await api.small()];
  };
  const [outcomes, small] = await Promise.all([loading, probing()]);
  for (const outcome of outcomes) assert(outcome === "done" || REFUSALS.includes(outcome), `${title}: ${outcome}`);

  const tally = Object.entries(
    Object.groupBy(outcomes, (outcome) => (outcome === "done" ? "served" : outcome.slice(0, 3))),
  );
  const right = small.filter((answer) => answer === "small").length;
  const measured = [
    tally.map(([outcome, { length }]) => `${length} × ${outcome}`).join(", "),
    `${right} of ${small.length} small queries served`,
    figure((await api.gateway.memory()).peak, "MB resident"),
  ];
  return check(
    `${title}, under a 128 MB heap`,
    measured.join("; "),
    "survives, and serves the small ones",
    right === small.length,
  );
}
