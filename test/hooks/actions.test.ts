import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { makeStore } from "../cache/project.ts";
import { bearer, gist, stopClock } from "../support/library.ts";
import { reply, table } from "../support/server.ts";
import { github, RECORD, RELEASE, SECRET, start } from "./project.ts";

const DAY = 24 * 60 * 60_000;
const LIST = "/datasets/d/queries/list";

/** Makes the server answer its next `count` requests as usual, and the one after in this way. */
function failAfter(count, server, fail) {
  const { respond } = server;
  const at = server.requests.length + count + 1;
  server.respond = (request, response) => (server.requests.length === at ? fail(response) : respond(request, response));
}

function storeWith(held = new Map()) {
  const deliveries = {
    claim: async (key, record) => held.get(key) ?? void held.set(key, record),
    put: async (key, record) => void held.set(key, record),
    release: async (key) => void held.delete(key),
  };
  return Object.assign(makeStore(), { deliveries });
}

test.each(["d", "store:"])("a purge of %s and a warm-up leave a hit on new data", async (purge) => {
  const { deliver, fetch, settle } = await start([{ purge }, { warm: "d/list" }]);
  expect(await gist(fetch(LIST))).toBe("1");
  expect(await deliver("msg_1")).toBe("done scheduled");
  await settle();
  const response = await fetch(LIST, { headers: { accept: "*/*" } });
  expect([await gist(response), response.headers.get("cache-status")]).toEqual(["2", expect.stringContaining("hit")]);
});

test("warming right after another instance's purge is not in vain", async () => {
  const pass = stopClock();
  const store = storeWith();
  const { deliver, fetch, settle } = await start([{ warm: "d/list" }], { platform: { store } });
  await fetch(LIST);
  store.counts.d = 1;
  await deliver("msg_1");
  await settle();
  pass(2000);
  const response = await fetch(LIST);
  expect([await gist(response), response.headers.get("cache-status")]).toEqual(["2", expect.stringContaining("hit")]);
});

test("a read that comes while its answer is being warmed shares that call", async () => {
  const { deliver, fetch, server } = await start([{ warm: "d/list" }]);
  server.respond = (_, response) => setTimeout(reply, 300, response, table("warm"));
  await deliver("msg_1");
  expect([await gist(fetch(LIST)), server.requests.length]).toEqual(["warm", 1]);
});

test("the sender does not wait for warming, whose failure goes to the log", async () => {
  const { deliver, server, settle, logs } = await start([{ warm: "d/list" }]);
  const waiting = [];
  server.respond = (_, response) => waiting.push(response);
  expect(await deliver("msg_1")).toBe("scheduled");
  await expect.poll(() => waiting.length, { timeout: 10_000 }).toBe(1);
  reply(waiting[0], "", { status: 404 });
  await settle();
  expect(logs.at(-1)).toMatchObject({ task: "warm", query: "list", code: "upstream-not-found" });
});

test.each([
  ["is not JSON", "<xml/>", "400 bad-request"],
  ["lacks a value", '{"release": {"a/b": [5]}}', "400 bad-parameter"],
  ["has a value of another type", '{"release": {"tag_name": "v1", "a/b": ["5 } ; DROP ALL"]}}', "400 bad-parameter"],
])("a payload that %s changes nothing, not even by an earlier action", async (_name, body, problem) => {
  const { deliver, server } = await start([{ run: "d/mark" }, RECORD]);
  expect([await deliver("msg_1", body), server.requests]).toEqual([problem, []]);
});

test("a delivery is known for seven days by its id, on GitHub by its body, and with a plain token not at all", async () => {
  const pass = stopClock();
  const { deliver, send } = await start([RECORD, RECORD]);
  expect([await deliver("msg_1"), await deliver("msg_2")]).toEqual(["done done", "done done"]);
  pass(7 * DAY - 1000);
  expect(await deliver("msg_1")).toBe("skipped skipped");
  pass(2000);
  expect(await deliver("msg_1")).toBe("done done");

  const fromGitHub = async (id) => send("github", { ...(await github(RELEASE)), "x-github-delivery": id });
  expect([await fromGitHub("a"), await fromGitHub("b")]).toEqual(["done done", "skipped skipped"]);
  expect([await send("token", bearer(SECRET)), await send("token", bearer(SECRET))]).toEqual([
    "done done",
    "done done",
  ]);
});

test("of two copies at once one writes, and neither is answered before the write is done", async () => {
  const { deliver, server, writes } = await start([RECORD]);
  let written = false;
  server.respond = (_, response) =>
    setTimeout(() => {
      written = true;
      reply(response, table());
    }, 300);
  const copy = async () => `${await deliver("msg_1")} ${written}`;
  expect((await Promise.all([copy(), copy()])).toSorted()).toEqual(["done true", "skipped true"]);
  expect(writes()).toHaveLength(1);
});

test("a redelivery finishes what failed", async () => {
  const { deliver, server, writes } = await start([{ run: "d/mark" }, RECORD, { purge: "d" }]);
  failAfter(1, server, (response) => reply(response, "", { status: 429 }));
  expect([await deliver("msg_1"), await deliver("msg_1")]).toEqual(["503 upstream-busy", "skipped done done"]);
  expect(writes().map((text) => text.includes("urn:done"))).toEqual([true, false, false]);
});

test.each([
  ["timed out", () => {}, "504 upstream-timeout"],
  ["lost its connection", (response) => response.destroy(), "502 upstream-failed"],
])("a write that %s is never repeated, though the rest is done", async (_name, fail, problem) => {
  const { deliver, server, writes } = await start([RECORD, { run: "d/mark" }], { timeout: "2s" });
  failAfter(0, server, fail);
  expect(await deliver("msg_1")).toBe(problem);
  expect([await deliver("msg_1"), await deliver("msg_1")]).toEqual(["502 upstream-failed", "502 upstream-failed"]);
  expect(writes().map((text) => text.includes("urn:done"))).toEqual([false, true]);
});

test("a write whose purge failed is not repeated, but its purge is", async () => {
  const store = storeWith();
  const { deliver, writes } = await start([RECORD], { platform: { store } });
  store.down = true;
  expect(await deliver("msg_1")).toBe("503 store-unavailable");
  store.down = false;
  expect([await deliver("msg_1"), writes().length, store.counts]).toEqual(["done", 1, { "store:": 1 }]);
});

// Keys and records as this format's releases wrote them. Every later release must go on reading them.
test.each([
  ['{"format":1,"state":"done"}', "skipped"],
  ['{"format":1,"state":"unpurged"}', "done"],
  ['{"format":1,"state":"unknown"}', "502 upstream-failed"],
  ['{"format":1,"state":"running","until":1}', "502 upstream-failed"],
  ["garbage", "502 upstream-failed"],
])("a delivery that the store has as %s gives %s, and no write", async (record, outcome) => {
  const key = createHash("sha256").update('["standard-webhooks msg_1","run d/record 1"]').digest("hex");
  const { deliver, writes } = await start([RECORD], { platform: { store: storeWith(new Map([[key, record]])) } });
  expect([await deliver("msg_1"), writes()]).toEqual([outcome, []]);
});
