import { readdirSync, readFileSync } from "node:fs";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { ROOT } from "../support/manual.ts";
import { startChild } from "../support/runtimes/child.ts";

let demo;
const printed = (pattern) => pattern.exec(demo.output())?.[1];

beforeAll(async () => {
  // What `npm start` runs, without npm, which would not pass on the signal that ends it.
  const [, ...start] = JSON.parse(readFileSync(`${ROOT}package.json`, "utf8")).scripts.start.split(" ");
  demo = await startChild([...start, "--port", "0"], { cwd: ROOT });
  await vi.waitUntil(() => demo.output().includes("curl"), 30_000);
});
afterAll(() => demo.stop());

const query = (path, init) => fetch(`${demo.url}/datasets/fleet/queries/${path}`, init);
const asManager = () => ({ authorization: `Bearer ${printed(/Manager key +(\S+)/)}` });

test("the curl line returns rows, from a hub that refuses a call without a signature", async () => {
  const response = await fetch(printed(/curl '(.+)'/));
  expect((await response.json()).rows).toEqual([
    { name: "Heron", type: "Cargo bike", payloadKg: 80 },
    { name: "Pelican", type: "Cargo bike", payloadKg: 120 },
    { name: "Stork", type: "Cargo bike", payloadKg: 100 },
  ]);

  const unsigned = await fetch(`${printed(/Sandbox hub +(\S+)/)}/example/fleet/vehicles/sparql?query=ASK{}`);
  expect(unsigned.status).toBe(401);
});

const READS = {
  available: [
    "depots=Harbour&depots=Market&load=1000&column=name",
    (names) => expect(names).toEqual(["Beaver", "Walrus"]),
  ],
  catalogue: [
    "sort-by=-kg&pageSize=1&label-language=nl&column=typeLabel",
    (labels) => expect(labels).toEqual(["Strooiwagen"]),
  ],
  depots: [
    "",
    ({ rows }) =>
      expect(rows.map(({ name, vehicles }) => `${name} ${vehicles.length}`)).toEqual([
        "Harbour 4",
        "Market 4",
        "Station 4",
      ]),
  ],
  search: ["text=WREN&column=type", (types) => expect(types).toEqual(["City bike"])],
  vehicle: ["vehicle=id:pelican", (graph) => expect(JSON.stringify(graph)).toContain('"otl:CargoBike"')],
  vehicles: [
    "kind=otl:MotorVehicle&column=name",
    (names) => expect(names).toEqual(["Badger", "Beaver", "Hedgehog", "Otter", "Walrus"]),
  ],
};
const STORED = readdirSync(`${ROOT}example/queries`).flatMap((file) => /(.+)\.rq$/.exec(file)?.[1] ?? []);

test.each(STORED)("anyone can run the example's query %s", async (name) => {
  const [parameters, judge] = READS[name];
  judge(await (await query(`${name}?${parameters}`)).json());
});

test("the manager's key can record an inspection, which the next read shows", async () => {
  const dates = async () => (await query("available?depots=Harbour&load=6000&column=inspectedOn")).json();
  const record = (headers) =>
    query("record-inspection", {
      method: "POST",
      headers,
      body: new URLSearchParams("vehicle=id:walrus&date=2026-03-01"),
    });

  expect((await record({})).ok).toBe(false);
  expect(await dates()).toEqual([null]);
  expect((await record(asManager())).status).toBe(204);
  expect(await dates()).toEqual(["2026-03-01"]);
});

test("the manager sees that the hub accepts the token", async () => {
  const { upstreams } = await (await fetch(`${demo.url}/status`, { headers: asManager() })).json();
  expect(upstreams).toMatchObject([{ name: "hub", reachable: true, credential: "ok" }]);
});
