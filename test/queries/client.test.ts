import { readFileSync } from "node:fs";
import { describe, expect, onTestFinished, test } from "vitest";
import { RUNTIMES } from "../support/gateway.ts";
import { CLI, startChild } from "../support/runtimes/child.ts";
import { serveFleet } from "./fleet.ts";
import { workspace } from "./tools.ts";

const FILES = {
  "frontend.mts": readFileSync(new URL("frontend.mts", import.meta.url)),
  "main.mjs": `import { useFleet } from "./frontend.mts";
    console.log(JSON.stringify(await useFleet(...process.argv.slice(2))));`,
  "tsconfig.json": JSON.stringify({
    compilerOptions: {
      strict: true,
      noEmit: true,
      skipDefaultLibCheck: true,
      module: "preserve",
      lib: ["es2023", "dom"],
      types: [],
    },
  }),
};

/** Generates a client from the gateway's document, type-checks a frontend on it, and gives what that gets. */
async function runFrontend(url, key) {
  const document = await (await fetch(`${url}/openapi.json`, { headers: { "x-api-key": key } })).text();
  const run = await workspace({ ...FILES, "openapi.json": document });
  await run("openapi-typescript", "openapi.json", "--output", "gateway.d.ts");
  await run("tsc");
  return JSON.parse(await run("node", "main.mjs", url, key));
}

const KEY = /Manager key +(\S+)\s/;

const EXPECTED = {
  found: ["Heron", "Pelican", "Stork"],
  page: ["Finch", "Hedgehog"],
  next: "/datasets/fleet/queries/vehicles?pageSize=2&page=3",
  depots: [4, 4, 4],
  heavy: ["Beaver", "Walrus"],
  heaviest: [["https://example.org/fleet/id/walrus", 6500, "Strooiwagen"]],
  total: 12,
  refused: 403,
  recorded: 204,
  inspected: "2026-03-01",
};

test("a generated client type-checks and calls the demo", async () => {
  const demo = await startChild([CLI, "demo", "--port", "0"], {});
  onTestFinished(demo.stop);
  await expect.poll(demo.output, { timeout: 30_000 }).toMatch(KEY);
  expect(await runFrontend(demo.url, KEY.exec(demo.output())[1])).toEqual(EXPECTED);
}, 180_000);

describe.each(RUNTIMES.filter((runtime) => runtime !== "node"))("on %s", (runtime) => {
  const fleet = serveFleet(runtime);

  test("a generated client type-checks and calls the example", async () => {
    expect(await runFrontend(fleet.gateway.url, "manager")).toEqual(EXPECTED);
  }, 180_000);
});
