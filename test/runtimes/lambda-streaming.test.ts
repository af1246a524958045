import { createHash, randomBytes } from "node:crypto";
import { setTimeout } from "node:timers/promises";
import { request } from "undici";
import { afterAll, beforeEach, expect, test } from "vitest";
import { startGateway, startStore } from "../support/gateway.ts";
import { reply, table } from "../support/server.ts";
import { callHook, find, MANAGER, PATIENTLY, project, read, startUpstream } from "./project.ts";

const upstream = await startUpstream();
const store = await startStore("lambda");
const nodeOptions = ["--max-old-space-size=256"];
const gateway = await startGateway({ runtime: "lambda", event: "stream", nodeOptions, store, ...project(upstream) });
beforeEach(() => void upstream.reset());
afterAll(() => Promise.all([gateway, store, upstream].map(({ stop }) => stop())));

/** What the host notes when the handler has returned for this text. */
const returnsFor = (text) => gateway.logs.filter(({ returned }) => returned === `text=${text}`);
const digest = (values) => values.reduce((hash, value) => hash.update(value), createHash("sha256")).digest("hex");

test("50 MB that hardly compress pass within a 256 MB heap, no faster than the client reads", async () => {
  const values = Array.from({ length: 50_000 }, () => randomBytes(750).toString("base64"));
  upstream.respond = (_request, response) => reply(response, table(...values));

  const plain = await request(gateway.url + find("large"));
  await setTimeout(500);
  expect(returnsFor("large")).toEqual([]);
  const text = await plain.body.text();
  expect(text.length).toBeGreaterThan(50_000_000);
  const gzipped = await gateway.fetch(find("large"));
  expect(gzipped.headers.get("content-encoding")).toBe("gzip");
  for (const { rows } of [JSON.parse(text), await gzipped.json()]) {
    expect(digest(rows.map(({ x }) => x))).toBe(digest(values));
  }

  await expect.poll(() => returnsFor("large"), PATIENTLY).toHaveLength(2);
  for (const { mostWaiting } of returnsFor("large")) expect(mostWaiting).toBeLessThan(500_000);
});

test("a 204, a 304 and the answer to HEAD keep their status and headers", async () => {
  const { etag } = (await gateway.raw(find("etag"))).headers;
  const again = await gateway.raw(find("etag"), { headers: { "if-none-match": etag } });
  expect(again).toMatchObject({ status: 304, body: "", headers: { etag } });
  expect(await gateway.raw(find("etag"), { method: "HEAD" })).toMatchObject({ status: 200, headers: { etag } });
  expect((await gateway.raw("/nowhere", { method: "HEAD" })).status).toBe(404);
  const purge = await gateway.raw("/datasets/d/cache", { method: "DELETE", ...MANAGER });
  expect(purge).toMatchObject({ status: 204, headers: { "x-request-id": expect.any(String) } });
});

test("a miss is answered first, and stored before the handler returns", async () => {
  const release = store.holdWrites();
  expect(await read(gateway, "held")).toMatchObject({ status: 200, hit: false });
  expect(returnsFor("held")).toEqual([]);
  release();
  await expect.poll(() => returnsFor("held"), PATIENTLY).toHaveLength(1);
  expect((await store.items()).filter(({ summary }) => summary?.S.includes("held"))).toHaveLength(1);
});

test("a job and a scheduled event end the stream too", async () => {
  await callHook(gateway, "warm", { text: "warmed" });
  await expect.poll(() => upstream.callsFor("warmed"), PATIENTLY).toBe(1);
  const tick = await gateway.invoke({ source: "aws.scheduler", "detail-type": "Scheduled Event" });
  expect([tick.status, await tick.text()]).toEqual([200, ""]);
  await expect.poll(() => gateway.logs.filter(({ returned }) => returned === ""), PATIENTLY).not.toEqual([]);
  expect(gateway.output()).not.toContain("did not end its stream");
});
