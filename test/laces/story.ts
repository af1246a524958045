import { writeFile } from "node:fs/promises";
import { Webhook } from "standardwebhooks";
import { expect, onTestFinished } from "vitest";
import { command } from "../cli/command.ts";
import { startGateway, startStore } from "../support/gateway.ts";
import { bearer, testServer } from "../support/library.ts";
import { configOf, SIGNS, testHub } from "./project.ts";

export const NOTIFY = `whsec_${btoa("a key for notifications in tests")}`;
const PATIENTLY = { timeout: 20_000, interval: 100 };

/** Verifies with the standardwebhooks package. `told` holds what passed, and `status` is what it answers. */
export async function testReceiver() {
  const receiver = await testServer(({ body, headers }, response) => {
    try {
      receiver.told.push({ id: headers["webhook-id"], ...new Webhook(NOTIFY).verify(body, headers) });
      response.writeHead(receiver.status, { location: "/elsewhere" }).end();
    } catch {
      response.writeHead(401).end();
    }
  });
  return Object.assign(receiver, {
    told: [],
    status: 204,
    notify: { url: `${receiver.url}/secret-path`, secret: "NOTIFY" },
  });
}

/** Someone else publishes `second` after `first`. Two instances watch, and `query` must show exactly the `changes`. */
export async function tellStory(runtime, { first, second, query, changes }) {
  const hub = await testHub({ publications: { [`${SIGNS}/versions/1`]: first } });
  const receiver = await testReceiver();
  const store = await startStore(runtime === "workers" ? "workers" : "lambda");
  onTestFinished(store.stop);
  const actions = [{ purge: "signs" }, { warm: "signs/all" }, { notify: receiver.notify }];
  const watches = { "new-signs": { every: runtime === "node" ? "1s" : "1m", versions: "signs", actions } };
  const config = configOf(hub, { dataset: { cache: { ttl: "1h" } }, watches });
  const secrets = { TOKEN: hub.secret, NOTIFY };
  const start = () => startGateway({ runtime, store, config, files: { "queries/all.rq": query }, secrets });
  const gateways = await Promise.all([start(), start()]);
  onTestFinished(() => Promise.all(gateways.map((one) => one.stop())));
  const [gateway] = gateways;

  const get = (path) => gateway.fetch(path, { headers: bearer("manager") });
  const json = async (path) => (await get(path)).json();
  const watch = async () => (await json("/status")).watches[0];
  /** On Node, the timers see to it. */
  const tickEverywhere = async () => {
    if (runtime !== "node") return Promise.all(gateways.flatMap((one) => [one.tick(), one.tick()]));
    const looks = () => hub.requests.filter(({ url }) => url.includes("/versions?")).length;
    const before = looks();
    await expect.poll(looks, PATIENTLY).toBeGreaterThan(before + 4);
  };
  const run = (...args) => command(args, { cwd: gateway.folder, env: secrets });

  await tickEverywhere();
  const old = await json("/datasets/signs/queries/all");
  expect((await json("/datasets/signs/versions")).versions).toMatchObject([{ label: "1", latest: true }]);
  expect([await watch(), receiver.told]).toEqual([
    { name: "new-signs", lastLook: expect.any(String), lastChange: null },
    [],
  ]);

  await writeFile(`${gateway.folder}/second.ttl`, second);
  expect(await run("publish", "second.ttl", "--label", "2")).toEqual({
    code: 0,
    stdout: "Published version 2.\n",
    stderr: "",
  });
  await tickEverywhere();
  await expect.poll(() => receiver.told, PATIENTLY).toHaveLength(1);
  const { lastChange } = await watch();
  const data = { watch: "new-signs", dataset: "signs", version: "2" };
  expect(receiver.told).toEqual([{ id: expect.any(String), type: "dataset.changed", timestamp: lastChange, data }]);

  const labels = async () => (await json("/datasets/signs/versions")).versions.map(({ label }) => label);
  await expect.poll(labels, PATIENTLY).toEqual(["2", "1"]);
  const warmed = async () => (await json("/datasets/signs/cache")).entries.some((entry) => entry.query === "all");
  await expect.poll(warmed, PATIENTLY).toBe(true);
  const fresh = await get("/datasets/signs/queries/all");
  expect(fresh.headers.get("cache-status")).toContain("hit");
  expect(await fresh.json()).not.toEqual(old);

  expect(await json("/datasets/signs/queries/all?changes-since=1")).toEqual(changes);
  const diff = await run("diff", "all", "--from", "1", "--exit-code");
  expect([diff.code, JSON.parse(diff.stdout)]).toEqual([1, changes]);

  await tickEverywhere();
  expect([receiver.requests.length, (await watch()).problem]).toEqual([1, undefined]);

  const init = { method: "POST", headers: { ...bearer("publisher"), "content-type": "text/turtle" }, body: first };
  expect((await gateway.fetch("/datasets/signs/versions?label=3", init)).status).toBe(201);
  expect(await json("/datasets/signs/queries/all?changes-since=1")).toEqual({ added: [], removed: [], changed: [] });
}
