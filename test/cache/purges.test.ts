import fc from "fast-check";
import { expect, test } from "vitest";
import { stopClock } from "../support/library.ts";
import { reply, table } from "../support/server.ts";
import { makeStore, start } from "./project.ts";

const DATASETS = {
  signs: { upstream: "hub", publication: "a/b/signs", graphs: { terms: "a/b/terms" } },
  oldTerms: { upstream: "hub", publication: "a/b/terms/versions/1" },
  staff: { upstream: "hub", publication: "a/b/staff" },
  closed: { upstream: "store", graphs: { g: "urn:g" } },
  apart: { upstream: "store", graphs: { h: "urn:h" } },
};

/** The endpoints whose cached answer is gone after `act`. */
async function purgedBy(act) {
  const gateway = await start({ datasets: DATASETS });
  const endpoints = [...["d", ...Object.keys(DATASETS)].map((name) => `/datasets/${name}`), "/upstreams/hub/a/b/signs"];
  const readAll = () => Promise.all(endpoints.map((endpoint) => gateway.ask(0, endpoint)));
  await readAll();
  await act(gateway);
  const answers = await readAll();
  const purged = endpoints.filter((_, index) => answers[index].headers.get("cache-status").includes("miss"));
  return purged.map((endpoint) => endpoint.split("/")[2]).join(" ");
}

test("a purge reaches the datasets that share a graph, and the hub's drop-in route", async () => {
  expect(await purgedBy(({ purge }) => purge("signs"))).toBe("signs oldTerms hub");
  expect(await purgedBy(({ purge }) => purge("closed"))).toBe("d closed");
});

test.each([
  ["succeeded", (_, response) => response.end(), "204"],
  ["failed", (_, response) => reply(response, "", { status: 500 }), "502 upstream-failed"],
  ["got no answer", (_, response) => response.destroy(), "502 upstream-failed"],
])("a write that %s purges its whole upstream", async (_name, respond, outcome) => {
  const purged = await purgedBy(async ({ server, write }) => {
    const usual = server.respond;
    server.respond = respond;
    expect(await write()).toBe(outcome);
    server.respond = usual;
  });
  expect(purged).toBe("d closed apart");
});

const untilLength = (list, length) => expect.poll(() => list.length, { timeout: 10_000 }).toBe(length);

/** Two reads, with `act` between them. The upstream must get a call for each, and leaves both `waiting`. */
async function readsAround(act, platform) {
  const waiting = [];
  const respond = ({ body }, response) => (body.startsWith("INSERT") ? response.end() : waiting.push(response));
  const gateway = await start({ platform, respond });
  const before = gateway.read();
  await untilLength(waiting, 1);
  await act(gateway);
  const after = gateway.read();
  await untilLength(waiting, 2);
  return { ...gateway, waiting, before, after };
}

/** What those two reads give while the store fails, if the upstream answers the first with "old", then the second with "new". */
async function answersAround(act) {
  const { waiting, before, after } = await readsAround(act, { store: Object.assign(makeStore(), { down: true }) });
  reply(waiting[0], table("old"));
  reply(waiting[1], table("new"));
  return [await before, await after];
}

test("a read that began before a purge is neither joined nor stored after it", async () => {
  const { read, waiting, before, after } = await readsAround(({ purge }) => purge());
  reply(waiting[1], table("new"));
  expect(await after).toBe("new");
  reply(waiting[0], table("old"));
  expect([await before, await read()]).toEqual(["old", "new"]);
});

test("while the store fails, reads go to the upstream, and a purge is 503 but not forgotten", async () => {
  const pass = stopClock();
  const store = makeStore();
  const { ask, read, write, purge, settle } = await start({ platform: { store } });
  expect(await read()).toBe("1");
  await settle();
  store.down = true;
  expect(await purge()).toBe("503 store-unavailable");
  expect((await ask()).headers.get("cache-status")).toBe("laces-gateway; fwd=bypass");
  expect([await read(), await write()]).toEqual(["3", "503 store-unavailable"]);

  store.down = false;
  pass(1000);
  expect([await read(), await read()]).toEqual(["5", "5"]);
  expect(store.counts).toEqual({ d: 1, "store:": 1 });
});

/** A gateway with a cached answer, whose `early` read waits for the counts. `release()` gives it those of before any purge. */
async function startWithSlowCounts() {
  const pass = stopClock();
  const store = makeStore();
  const gateway = await start({ platform: { store } });
  expect(await gateway.read()).toBe("1");
  pass(2000);
  const [usual, late] = [store.generations.read, []];
  store.generations.read = () => new Promise((resolve) => late.push(resolve));
  const early = gateway.read();
  await untilLength(late, 1);
  store.generations.read = usual;
  return { ...gateway, pass, store, early, release: () => late[0]({}) };
}

test.each(["before", "after"])(
  "counts from before a purge are not trusted, if they come %s the next read",
  async (when) => {
    const { read, purge, early, release } = await startWithSlowCounts();
    await purge();

    const next = when === "before" ? early.then(() => read()) : read();
    if (when === "after") await Promise.race([next, new Promise((resolve) => setTimeout(resolve, 200))]);
    release();
    expect(await next).toBe("2");
  },
);

test("while the store fails, a read that began before a write is not joined after it", async () => {
  const answers = await answersAround(async ({ write }) => expect(await write()).toBe("503 store-unavailable"));
  expect(answers).toEqual(["old", "new"]);
});

test("a read does not join a slow look at the counts, if another instance's purge since then must hold", async () => {
  const { read, pass, store, early, release } = await startWithSlowCounts();
  store.generations.raise(["d"]);
  pass(2000);
  const next = read();
  await Promise.race([next, new Promise((resolve) => setTimeout(resolve, 200))]);
  release();
  expect(await next).toBe("2");
  await early;
});

test("while the store fails, a read does not join a call that is older than a purge may be", async () => {
  const pass = stopClock();
  expect(await answersAround(() => pass(2000))).toEqual(["old", "new"]);
});

test("an entry that is purged while its renewal fails is not served as stale", async () => {
  const pass = stopClock();
  const { read, purge, server } = await start({ cache: { ttl: "1s", staleIfError: "1h" } });
  await read();
  pass(2000);
  server.respond = (_, response) => purge().then(() => reply(response, "", { status: 500 }));
  expect(await read()).toBe("502 upstream-failed");
});

test("while the store is known to fail, only the read that tries it again waits for it", async () => {
  const pass = stopClock();
  const store = Object.assign(makeStore(), { down: true });
  const { ask, read } = await start({ platform: { store } });
  await read();
  await read();
  pass(1000);
  const tries = [];
  store.generations.read = () => new Promise((resolve) => tries.push(resolve));
  const trying = ask(1);
  await untilLength(tries, 1);
  expect((await ask(2)).headers.get("cache-status")).toBe("laces-gateway; fwd=bypass");
  tries[0]({});
  expect((await trying).headers.get("cache-status")).toBe("laces-gateway; fwd=miss; stored");
});

const ACTS = fc.array(fc.constantFrom("read", "read", "read", "write", "purge", "age"), {
  minLength: 25,
  maxLength: 40,
});

test.each(["memory alone", "a slow shared store"])("with %s, no read after a purge is older than it", async (kind) => {
  const pass = stopClock();
  const delays = fc.sample(fc.integer({ min: 0, max: 8 }), { seed: 11, numRuns: 997 });
  let turn = 0;
  const pause = () => new Promise((resolve) => setTimeout(resolve, delays[turn++ % delays.length]));
  const slowly = (part) =>
    Object.fromEntries(
      Object.entries(part).map(([name, act]) => [
        name,
        (...values) =>
          pause()
            .then(() => act(...values))
            .finally(pause),
      ]),
    );
  const { entries, generations } = makeStore();
  const store = kind === "memory alone" ? undefined : { entries: slowly(entries), generations: slowly(generations) };

  let version = 0;
  async function respond({ headers }, response) {
    await pause();
    const value = headers["content-type"] === "application/sparql-update" ? ++version : version;
    await pause();
    reply(response, table(value));
  }
  const gateway = await start({ cache: { ttl: "2s", staleWhileRevalidate: "1h" }, platform: { store }, respond });

  // The data's version when the latest purge that has ended began.
  let floor = 0;
  async function purging(least, purge) {
    expect(await purge()).toBe("204");
    floor = Math.max(floor, least);
  }
  const acts = {
    write: () => purging(version + 1, gateway.write),
    purge: () => purging(++version, gateway.purge),
    age: async () => void pass(1200),
    async read() {
      const least = floor;
      expect(Number(await gateway.read(turn % 2))).toBeGreaterThanOrEqual(least);
    },
  };
  const interleaved = fc.asyncProperty(ACTS, async (names) => {
    const running = [];
    for (const name of names) {
      running.push(acts[name]().then(() => name !== "read" && acts.read()));
      await Promise.race([pause(), ...running.slice(-1)]);
    }
    await Promise.all(running);
  });
  await fc.assert(interleaved, { seed: 5, numRuns: 10, endOnFailure: true });
  expect(gateway.logs.filter(({ cache }) => cache === "hit" || cache === "stale").length).toBeGreaterThan(0);
});
