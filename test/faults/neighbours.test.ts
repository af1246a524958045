// What one caller's load does to the others, over real connections.
import { get } from "node:http";
import { afterAll, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { PATIENTLY } from "../runtimes/project.ts";
import { apiKey, RUNTIMES, startGateway } from "../support/gateway.ts";
import { bearer, gist } from "../support/library.ts";
import { reply, startServer, table } from "../support/server.ts";

const range = (length) => Array.from({ length }, (_, index) => index);

describe.each(RUNTIMES)("on %s", (runtime) => {
  let server, gateway;
  /** The calls that the server has not answered, if their text says "held". */
  const held = new Set();
  let peak = 0;

  beforeAll(async () => {
    server = await startServer(({ body }, response) => {
      const status = /status-(\d+)/.exec(body)?.[1];
      if (status) return reply(response, "", { status: Number(status) });
      if (!body.includes("held")) return reply(response, table("ok"));
      peak = Math.max(peak, held.add(response).size);
      response.on("close", () => held.delete(response));
    });
    const names = ["wide", "narrow", "read-500", "read-502", "write-500", "write-502"];
    const each = (make) => Object.fromEntries(names.map((name) => [name, make(name)]));
    const store = { kind: "sparql", url: server.url, queryMethod: "direct", retries: 0 };
    const config = {
      upstreams: each((name) => ({ ...store, concurrency: name === "narrow" ? 2 : undefined })),
      datasets: each((upstream) => ({ upstream, queries: "queries" })),
      callers: Object.fromEntries(
        ["noisy", "quiet"].map((name) => [name, { apiKeys: [apiKey(name)], grants: each(() => "manager") }]),
      ),
    };
    const files = {
      "queries/read.rq": "SELECT ?x { ?x ?p ?_text }",
      "queries/uncached.rq": "#+ cache: 0s\nSELECT ?x { ?x ?p ?_text }",
      "queries/write.ru": "INSERT DATA { <urn:s> <urn:p> ?_text }",
    };
    gateway = await startGateway({ runtime, config, files });
  });
  afterAll(() => Promise.all([gateway?.stop(), server.stop()]));
  beforeEach(() => {
    server.requests.length = 0;
  });

  const pathOf = (query, text) => `/datasets/${query.replace("/", "/queries/")}?text=${text}`;
  const call = (caller, query, text) =>
    gist(gateway.fetch(pathOf(query, text), { method: "POST", headers: bearer(caller) }));
  const texts = () => server.requests.flatMap(({ body }) => /"(.*)"/.exec(body)?.[1] ?? []);
  const counts = async () => (await (await gateway.fetch("/status", { headers: bearer("quiet") })).json()).counts;
  const until = (state) => expect.poll(counts, PATIENTLY).toMatchObject(state);
  const untilHeld = (count) => expect.poll(() => held.size, PATIENTLY).toBe(count);

  function release(count = held.size) {
    for (const response of [...held].slice(0, count)) {
      held.delete(response);
      reply(response, table("ok"));
    }
  }
  async function releaseUntil(calls) {
    const releasing = setInterval(release, 5);
    return Promise.all(calls).finally(() => clearInterval(releasing));
  }
  /** Makes a request, and gives a function that drops its connection. */
  function start(query, text) {
    const request = get(gateway.url + pathOf(query, text), { agent: false, headers: bearer("noisy") });
    request.on("error", () => {});
    return () => request.socket.resetAndDestroy();
  }

  test("of 500 distinct queries at once, 32 are in flight, and all are answered", async () => {
    const calls = range(500).map((n) => call("noisy", "wide/read", `held-${n}`));
    await until({ inFlight: 32, waiting: 468, waits: 468 });
    await untilHeld(32);
    expect([new Set(await releaseUntil(calls)), peak]).toEqual([new Set(["ok"]), 32]);
  });

  test.each([
    ["a query of its own", "held-own"],
    ["the query that the flood asked last", "held-b19"],
  ])("behind a flood, another caller gets the next turn for %s", async (_name, text) => {
    const prefix = text === "held-own" ? "held-a" : "held-b";
    const flood = range(19).map((n) => call("noisy", "narrow/read", prefix + n));
    await until({ waiting: 17 });
    flood.push(call("noisy", "narrow/read", `${prefix}19`));
    await until({ waiting: 18 });
    const { requests } = await counts();
    let polls = 0;
    const quiet = call("quiet", "narrow/read", text);
    await expect.poll(async () => (await counts()).requests - ++polls, PATIENTLY).toBe(requests + 1);
    await counts();
    release(1);
    await expect.poll(() => texts()[2], PATIENTLY).toBe(text);
    expect(new Set(await releaseUntil([...flood, quiet]))).toEqual(new Set(["ok"]));
  });

  test.each([
    ["read", 500],
    ["read", 502],
    ["write", 500],
    ["write", 502],
  ])("a caller whose %s keeps getting %i is paused, and another is served", async (kind, status) => {
    const dataset = `${kind}-${status}`;
    const answers = [];
    for (const n of range(15)) answers.push(await call("noisy", `${dataset}/${kind}`, `status-${status}-${n}`));
    expect([answers[9], answers.includes("503 upstream-busy")]).toEqual(["502 upstream-failed", true]);
    expect([await call("quiet", `${dataset}/read`, "a"), await call("quiet", `${dataset}/write`, "a")]).toEqual([
      "ok",
      "204",
    ]);
  });

  // Lambda does not tell a function that its client has gone.
  describe.skipIf(runtime === "lambda")("when callers leave", () => {
    test("calls that wait are never made, and those in flight go on for the cache", async () => {
      const leavers = range(2).map((n) => start("narrow/read", `held-c${n}`));
      await untilHeld(2);
      leavers.push(...range(10).map((n) => start("narrow/read", `held-d${n}`)));
      await until({ waiting: 10 });
      for (const leave of leavers) leave();
      await until({ waiting: 0, inFlight: 2 });
      release();
      expect(await call("quiet", "narrow/read", "after")).toBe("ok");
      expect(await call("quiet", "narrow/read", "held-c0")).toBe("ok");
      expect(texts().toSorted()).toEqual(["after", "held-c0", "held-c1"]);
    });

    test("an uncached call in flight is stopped, and its turn goes to the next", async () => {
      const leavers = range(2).map((n) => start("narrow/uncached", `held-${n}`));
      await untilHeld(2);
      for (const leave of leavers) leave();
      await untilHeld(0);
      expect(await call("quiet", "narrow/uncached", "next")).toBe("ok");
    });

    test("a call that waits is still made for another caller who shares it", async () => {
      const blockers = range(2).map((n) => call("noisy", "narrow/uncached", `held-${n}`));
      await untilHeld(2);
      const leave = start("narrow/read", "shared");
      await until({ waiting: 1 });
      const staying = call("quiet", "narrow/read", "shared");
      await counts();
      leave();
      await counts();
      expect(await releaseUntil([staying, ...blockers])).toEqual(["ok", "ok", "ok"]);
      expect(texts().filter((text) => text === "shared")).toHaveLength(1);
    });
  });
});
