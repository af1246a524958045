import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { loadManifest } from "../../src/compiler/load.ts";
import { startEngine } from "../support/engine.ts";
import { RUNTIMES, writeProject } from "../support/gateway.ts";
import { buildBundle } from "../support/runtimes/bundle.ts";
import { startChild } from "../support/runtimes/child.ts";
import { startLambdaHost } from "../support/runtimes/lambda.ts";
import { bundleModules, startWorkerd } from "../support/runtimes/workerd.ts";
import { configFor, EX, inFolder } from "./project.ts";

const QUERIES = {
  rich: `#+ pagination: 2
    #+ parameters: { n: { type: integer, list: true } }
    #+ transform: { id: "?s", numbers: ["?n"] }
    SELECT ?s ?n { GRAPH ?_g_iri { ?s ex:p ?n } VALUES ?n { ?_n } } ORDER BY ?n`,
  graph: "CONSTRUCT WHERE { ?_s_iri ?p ?o }",
  "add.ru": "INSERT DATA { GRAPH <core> { ex:s ex:p ?_n_integer } }",
};

const engine = await startEngine();
const config = configFor(engine.url, { graphs: { core: `${EX}core` }, writable: ["core"] });
const folder = await writeProject(config, inFolder("queries", QUERIES));
afterAll(() => Promise.all([engine.stop(), rm(folder, { recursive: true })]));

/** The real bundle, in which each file that holds the grammar throws as it loads. */
async function spoiltBundle(target) {
  const bundle = await buildBundle(folder, target);
  for (const name of readdirSync(bundle)) {
    const code = readFileSync(join(bundle, name), "utf8");
    if (code.includes("NoViableAltException")) writeFileSync(join(bundle, name), `throw new Error("Loaded.");${code}`);
  }
  return bundle;
}

const STARTERS = {
  async node() {
    const manifest = await loadManifest(join(folder, "gateway.yaml"));
    const script = fileURLToPath(new URL("without-grammar.ts", import.meta.url));
    return startChild([script, JSON.stringify(manifest)], { cwd: folder });
  },
  async workers() {
    const workerd = await startWorkerd();
    const [url] = await workerd.run([{ name: "gateway", ...bundleModules(await spoiltBundle("workers")) }]);
    return { url, stop: workerd.stop };
  },
  lambda: async () => startLambdaHost(join(await spoiltBundle("lambda"), "index.mjs")),
};

test.each(RUNTIMES)("on %s, stored queries need no grammar", async (runtime) => {
  const { url, stop } = await STARTERS[runtime]();
  onTestFinished(stop);
  const call = (path, method) => fetch(url + path, { method, headers: { "x-api-key": "publisher" } });

  expect((await call("/datasets/d/queries/add?n=7", "POST")).status).toBe(204);
  const page = await (await call("/datasets/d/queries/rich?g=core&n=7&n=8")).json();
  expect(page).toEqual({ rows: [{ id: `${EX}s`, numbers: [7] }], next: null });
  expect(await (await call("/datasets/d/queries/graph?s=ex:s")).text()).toContain("ex:p");
  for (const path of ["/datasets/d/queries", "/openapi.json"]) expect((await call(path)).status).toBe(200);

  // What does need the grammar shows that it is really out of reach.
  expect((await call("/datasets/d/sparql?query=ASK{}")).status).toBe(500);
});
