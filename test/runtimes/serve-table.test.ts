import { sign } from "@octokit/webhooks-methods";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { startGateway, startStore } from "../support/gateway.ts";
import { entriesIn, MANAGER, PATIENTLY, project, read, SECRETS, startUpstream } from "./project.ts";

const upstream = await startUpstream();
const store = await startStore("node");
const start = (options) => startGateway({ runtime: "node", store, ...project(upstream), ...options });
const [a, b] = await Promise.all([start(), start()]);
afterAll(() => Promise.all([a, b, store, upstream].map(({ stop }) => stop())));

test("one process's miss is the other's hit, until either purges", async () => {
  expect(await read(a, "shared")).toMatchObject({ value: "first", hit: false });
  await expect.poll(() => entriesIn("shared", b, "shared"), PATIENTLY).toHaveLength(1);
  expect(await read(b, "shared")).toMatchObject({ value: "first", hit: true });
  expect(upstream.callsFor("shared")).toBe(1);

  upstream.data = "second";
  expect((await a.raw("/datasets/d/cache", { method: "DELETE", ...MANAGER })).status).toBe(204);
  await expect.poll(async () => (await read(b, "shared")).value, PATIENTLY).toBe("second");
});

test("a delivery that reaches both runs once", async () => {
  const body = JSON.stringify({ text: "delivered" });
  const headers = { "content-type": "application/json", "x-hub-signature-256": await sign(SECRETS.HOOK_SECRET, body) };
  const answers = await Promise.all([a, b].map((one) => one.raw("/hooks/record", { method: "POST", headers, body })));
  expect(answers.map((answer) => JSON.parse(answer.body).actions[0].outcome).sort()).toEqual(["done", "skipped"]);
  expect(upstream.callsFor("delivered")).toBe(1);
});

test("a table that is not there is named at the start, and reads go on", async () => {
  const gateway = await start({ env: { CACHE_TABLE: "missing" } });
  onTestFinished(gateway.stop);
  await expect.poll(gateway.output).toContain("warning: The DynamoDB table missing cannot be read");
  expect((await read(gateway, "alone")).status).toBe(200);
});
