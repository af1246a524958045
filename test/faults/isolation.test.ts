// The rules of breakers, queues and cache space, on a clock that the test moves.
import { afterEach, expect, test, vi } from "vitest";
import { start } from "../cache/project.ts";
import { apiKey } from "../support/gateway.ts";
import { bearer, gist, openGateway } from "../support/library.ts";
import { reply, table } from "../support/server.ts";

const range = (length) => Array.from({ length }, (_, index) => index);
const rows = () => new Response(table("ok"), { headers: { "content-type": "application/sparql-results+json" } });
const failure = (status) => new Response("", { status });
const after = (milliseconds, answer) => new Promise((resolve) => setTimeout(() => resolve(answer), milliseconds));

afterEach(() => void vi.useRealTimers());

/** Callers are "a", "b" and "c" by their keys, and guests by their addresses. */
async function open(answer, settings = {}, platform = {}) {
  const calls = [];
  const grants = { d: "manager" };
  const gateway = await openGateway({
    config: {
      upstreams: {
        store: { kind: "sparql", url: "http://store.invalid", retries: 0, queryMethod: "direct", ...settings },
      },
      datasets: { d: { upstream: "store", queries: "queries", cache: { ttl: "0s" } } },
      callers: {
        guests: { anonymous: true, grants },
        ...Object.fromEntries(["a", "b", "c"].map((name) => [name, { apiKeys: [apiKey(name)], grants }])),
      },
    },
    files: {
      "queries/read.rq": "SELECT ?x { ?x ?p ?_text }",
      "queries/write.ru": "INSERT DATA { <urn:s> <urn:p> ?_text }",
    },
    platform: { clientAddress: ({ headers }) => headers.get("x-address"), ...platform },
    handlers: {
      async store(request) {
        const text = /"(.*)"/.exec(await request.text())?.[1];
        if (text) calls.push(text);
        return text ? answer(text) : rows();
      },
    },
  });
  const ask = (who, text, { query = "read", signal } = {}) => {
    const headers = who.length === 1 ? bearer(who) : { "x-address": who };
    return gist(gateway.fetch(`/datasets/d/queries/${query}?text=${text}`, { method: "POST", headers, signal }));
  };
  const counts = async () => (await (await gateway.fetch("/status")).json()).counts;
  // Keys are hashed and readers are loaded off the timers, so have that done first.
  for (const key of "abc") await gateway.fetch("/datasets", { headers: bearer(key) });
  vi.useFakeTimers({ toFake: ["Date", "setTimeout", "clearTimeout", "setInterval", "clearInterval"] });
  return { ...gateway, calls, ask, counts };
}

const poisoned = (status) => (text) => (text === "bad" ? failure(status) : rows());
const GUESTS = range(20).map((n) => `192.0.2.${n}`);

test.each([500, 502, 503, 521])("a guest who keeps causing %i pauses no other guest", async (status) => {
  const { ask, calls, counts } = await open(poisoned(status));
  for (const _ of range(30)) await ask(GUESTS[0], "bad");
  expect([calls.length, (await counts()).openBreakers]).toEqual([10, 1]);
  expect(await Promise.all(GUESTS.slice(1).map((guest) => ask(guest, "good")))).toEqual(Array(19).fill("ok"));
  expect(await ask(GUESTS[0], "bad")).toBe("503 upstream-busy");
});

test("guests from many addresses cannot pause a caller with a key", async () => {
  const { ask, calls } = await open(poisoned(502));
  for (const guest of [...GUESTS, ...GUESTS]) await ask(guest, "bad");
  expect(calls.length).toBeLessThan(12);
  expect(await Promise.all(range(5).map(() => ask("a", "good")))).toEqual(Array(5).fill("ok"));
});

test.each([
  ["three callers", ["a", "b", "c"]],
  ["callers and guests", ["a", "b", "c", ...GUESTS]],
])("an upstream that fails for %s gets about one call a second", async (_name, callers) => {
  const { ask, calls } = await open(() => failure(502));
  const round = async () => {
    for (const caller of callers) await ask(caller, "any");
  };
  for (const _ of range(5)) await round();
  calls.length = 0;
  for (const _ of range(100)) {
    await vi.advanceTimersByTimeAsync(200);
    await round();
  }
  expect(calls.length).toBeGreaterThanOrEqual(18);
  expect(calls.length).toBeLessThanOrEqual(25);
});

test("after an outage, a caller that takes every trial and fails does not keep the others out", async () => {
  let isOut = true;
  const { ask } = await open((text) => (isOut || text === "bad" ? failure(502) : rows()));
  for (const _ of range(10)) for (const caller of "ab") await ask(caller, "good");
  isOut = false;
  for (const _ of range(60)) {
    await vi.advanceTimersByTimeAsync(100);
    await ask("a", "bad");
  }
  expect(await ask("b", "good")).toBe("ok");
});

test("callers take turns, and so do the guests within their caller's turns", async () => {
  const { ask, calls } = await open(() => after(100, rows()), { concurrency: 1 });
  const asked = [GUESTS[0], GUESTS[1], "a"].flatMap((who, index) => range(4).map(() => ask(who, "xya"[index])));
  await vi.advanceTimersByTimeAsync(2000);
  await Promise.all(asked);
  const turns = calls.join("");
  expect(turns.slice(1, 9)).toMatch(/^(?:(?:a[xy]){4}|(?:[xy]a){4})$/);
  expect(turns.replaceAll("a", "").slice(1, 7)).toMatch(/^(?:xyxyxy|yxyxyx)$/);
});

test("waiting counts towards the timeout, and is no failure of the upstream", async () => {
  const { ask, calls } = await open((text) => (text === "good" ? rows() : after(9000, rows())), {
    concurrency: 1,
    timeout: "10s",
  });
  const asked = range(30).map(() => ask("a", "slow"));
  await vi.advanceTimersByTimeAsync(10_000);
  expect(await Promise.all(asked)).toEqual(["ok", ...Array(29).fill("504 upstream-timeout")]);
  expect([await ask("a", "good"), calls]).toEqual(["ok", ["slow", "slow", "good"]]);
});

test("a full queue turns away the caller with the longest line", async () => {
  const { ask, counts } = await open(() => after(100, rows()), { concurrency: 1 });
  const leaving = range(5002).map(() => new AbortController());
  const flood = leaving.map(({ signal }) => ask("a", "flood", { signal }));
  expect(await flood[5001]).toBe("503 upstream-busy");
  const other = ask("b", "other");
  expect([await flood[5000], (await counts()).waiting]).toEqual(["503 upstream-busy", 5000]);
  await vi.advanceTimersByTimeAsync(300);
  expect(await other).toBe("ok");
  for (const controller of leaving) controller.abort();
  await Promise.all(flood);
  expect(await counts()).toMatchObject({ waiting: 0, inFlight: 0 });
});

test("a write whose caller leaves is made if it has been sent, and not if it still waits", async () => {
  const { ask, calls } = await open(() => after(100, new Response("Done")), { concurrency: 1 });
  const leaving = new AbortController();
  const asked = ["sent", "waiting"].map((text) => ask("a", text, { query: "write", signal: leaving.signal }));
  await vi.advanceTimersByTimeAsync(50);
  leaving.abort();
  await vi.advanceTimersByTimeAsync(500);
  expect([await Promise.all(asked), calls]).toEqual([["204", "499 cancelled"], ["sent"]]);
});

test("a call holds no turn while it waits to be tried again", async () => {
  const busy = () => new Response("", { status: 429, headers: { "retry-after": "60" } });
  const { ask } = await open((text) => (text === "bad" ? busy() : rows()), { concurrency: 1, retries: 1 });
  const first = ask("a", "bad");
  await vi.advanceTimersByTimeAsync(100);
  expect(await ask("b", "good")).toBe("ok");
  await vi.advanceTimersByTimeAsync(61_000);
  expect(await first).toBe("503 upstream-busy");
});

test.each([
  [100_000, 1],
  [10_500, 1],
  [9000, 3],
])("a read that gets a 504 after %i ms is sent %i times", async (took, times) => {
  const { ask, calls } = await open(() => after(took, failure(504)), { retries: 2, timeout: "10m" });
  const asked = ask("a", "heavy");
  await vi.advanceTimersByTimeAsync(120_000);
  expect([await asked, calls.length]).toEqual(["502 upstream-failed", times]);
});

test.each([
  [30_000, 27_000],
  [2000, 1500],
])("with %i ms of the function's time left, a write ends after %i ms, and purges", async (left, ends) => {
  const raised = [];
  const store = { generations: { read: async () => ({}), raise: async (names) => void raised.push(...names) } };
  const { ask } = await open(() => new Promise(() => {}), {}, { timeLeft: () => left, store });
  const asked = ask("a", "slow", { query: "write" });
  await vi.advanceTimersByTimeAsync(ends - 1);
  expect(raised).toEqual([]);
  await vi.advanceTimersByTimeAsync(1);
  expect([await asked, raised]).toEqual(["504 upstream-timeout", ["store:"]]);
});

test("the dataset that holds most of the memory cache gives way, and a lone one may fill it", async () => {
  const { read, ask, list } = await start({
    datasets: { other: { upstream: "store" } },
    limits: { memoryCache: "30kB" },
    respond: (_, response) => reply(response, table("ok")),
  });
  for (const n of range(40)) await read(n);
  const alone = (await list()).entries.length;
  await read(0, "/datasets/other");
  for (const n of range(40)) await read(40 + n);
  expect((await ask(0, "/datasets/other")).headers.get("cache-status")).toContain("; hit");
  expect([alone > 15, (await list()).entries.length]).toEqual([true, alone - 1]);
});
