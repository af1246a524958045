import { afterAll, beforeEach, expect, onTestFinished, test } from "vitest";
import { startGateway, startStore } from "../support/gateway.ts";
import { MANAGER, PATIENTLY, project, read, startUpstream } from "./project.ts";

const upstream = await startUpstream();
const store = await startStore("lambda");
beforeEach(() => void upstream.reset());
afterAll(() => Promise.all([store.stop(), upstream.stop()]));

async function start(options) {
  const gateway = await startGateway({ runtime: "lambda", store, ...project(upstream), ...options });
  onTestFinished(gateway.stop);
  return gateway;
}

const purge = async (gateway) => (await gateway.raw("/datasets/d/cache", { method: "DELETE", ...MANAGER })).status;
const write = (gateway) => gateway.raw("/datasets/d/queries/record?text=written", { method: "POST", ...MANAGER });
const purgesSent = () => store.requests.filter(({ headers }) => /UpdateItem/.test(headers["x-amz-target"])).length;

test.each([0, 600_000])("a purge after a freeze of %i ms gets past all the dead connections", async (frozen) => {
  const gateway = await start();
  const [before, release] = [purgesSent(), store.holdWrites()];
  const atOnce = Array.from({ length: 6 }, () => purge(gateway));
  await expect.poll(purgesSent, PATIENTLY).toBe(before + 6);
  release();
  await Promise.all(atOnce);

  expect(store.dropConnections()).toBeGreaterThanOrEqual(6);
  await gateway.freeze(frozen);
  expect(await purge(gateway)).toBe(204);
});

test("a write after a freeze meets no dead connection to the upstream", async () => {
  const gateway = await start();
  await read(gateway, "before");
  await gateway.freeze(60_000, upstream);
  expect((await write(gateway)).status).toBe(204);
});

test.each([
  ["InvalidRequestException", 503, "scheduled for deletion"],
  ["AccessDeniedException", 503, "may not read it"],
  ["ThrottlingException", 200, "the store failed"],
  ["InternalServiceError", 200, "the store failed"],
])("when a known secret is read again and gives %s, a call is %i", async (error, status, reason) => {
  const gateway = await start({ store: undefined });
  expect((await read(gateway, "a")).status).toBe(200);
  gateway.setSecret("STORE_TOKEN", { error });
  await gateway.freeze(6 * 60_000);
  expect(await read(gateway, "b")).toMatchObject({ status, code: status === 503 ? "secret-unavailable" : undefined });
  await expect.poll(gateway.output).toContain(reason);
});

test.each(["url", "stream"])(
  "an upstream that outlasts the function is a 504, and a write purges: %s",
  async (event) => {
    const gateway = await start({ event, timeout: 4000 });
    await read(gateway, event);
    expect((await read(gateway, event)).hit).toBe(true);

    const release = upstream.hold();
    const [slow, written] = await Promise.all([read(gateway, "slow"), write(gateway)]);
    expect(slow).toMatchObject({ status: 504, code: "upstream-timeout" });
    expect([written.status, JSON.parse(written.body).code]).toEqual([504, "upstream-timeout"]);
    release();
    expect(await read(gateway, event)).toMatchObject({ status: 200, hit: false });
  },
);
