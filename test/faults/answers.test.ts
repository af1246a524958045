import { afterAll, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { makeStore, start } from "../cache/project.ts";
import { apiKey, RUNTIMES, startGateway } from "../support/gateway.ts";
import { bearer, gist, stopClock } from "../support/library.ts";
import { reply, startServer, table } from "../support/server.ts";

const FILES = {
  "queries/find.rq": "#+ cache: { ttl: 1ms, staleIfError: 1h }\nSELECT ?x { ?x <urn:confidential> ?_n_integer }",
  "queries/fresh.rq": "#+ cache: { staleIfError: 1h }\nSELECT (struuid() AS ?x) {}",
  "queries/daily.rq": "#+ cache: 1d\nSELECT ?x { ?x ?p ?o } ORDER BY RAND() LIMIT 1",
};

describe.each(RUNTIMES)("on %s", (runtime) => {
  let server, gateway;
  let serial = 0;
  /** The statuses of the next answers. After them come rows, which hold the number of the call. */
  let script = [];
  const staff = { headers: bearer("staff-key") };

  beforeAll(async () => {
    server = await startServer(({ body }, response) => {
      const status = script.shift();
      if (!status) return reply(response, table(server.requests.length));
      const headers = { location: `http://127.0.0.1:1/?query=${encodeURIComponent(body)}` };
      reply(response, `Cannot run ${body}`, { status, type: "text/plain", headers });
    });
    const config = {
      upstreams: { store: { kind: "sparql", url: server.url, queryMethod: "direct" } },
      datasets: { d: { upstream: "store", queries: "queries", cache: { browserTtl: "1m" } } },
      callers: {
        guests: { anonymous: true, grants: { d: "guest" } },
        staff: { apiKeys: [apiKey("staff-key")], grants: { d: "manager" } },
      },
    };
    gateway = await startGateway({ runtime, config, files: FILES });
  });
  afterAll(() => Promise.all([gateway?.stop(), server.stop()]));
  beforeEach(() => {
    server.requests.length = 0;
    serial++;
  });

  const ask = (query) => gateway.fetch(`/datasets/d/sparql?format=rows&query=${encodeURIComponent(query)}`, staff);
  const stored = (name, init) => gateway.fetch(`/datasets/d/queries/${name}`, init);
  const find = (init) => stored(`find?n=${serial}`, init);
  async function lineOf({ headers }) {
    const look = () => gateway.logs.find(({ id }) => id === headers.get("x-request-id"));
    await expect.poll(look, { timeout: 10_000 }).toBeDefined();
    return look();
  }

  test.each([
    ["SELECT (UUID() AS ?x) {}", 3],
    ["SELECT ?x { BIND(1+rand() AS ?x) }", 3],
    ['SELECT ?x { ?x <urn:p#\'> "\\\\" FILTER EXISTS { BIND(StrUuid() AS ?y) } }', 3],
    ["SELECT (NOW() AS ?x) {}", 1],
    ['SELECT ?RAND (1 AS ?x) { ?RAND <urn:UUID()> "\\" RAND ( ) ", "a"@RAND } # STRUUID()', 1],
  ])("%s, asked twice at once and then again, makes %i calls", async (query, calls) => {
    await Promise.all([gist(ask(query)), gist(ask(query))]);
    await gist(ask(query));
    expect(server.requests).toHaveLength(calls);
  });

  test("a stored query with a random value is cached only if it sets its own ttl", async () => {
    const first = await stored("fresh");
    expect(first.headers.get("cache-control")).toBe("private, max-age=0");
    const answers = [await gist(first)];
    for (const name of ["fresh", "daily", "daily"]) answers.push(await gist(stored(name)));
    expect(answers).toEqual(["1", "2", "3", "3"]);
  });

  test.each([
    [403, "502 upstream-auth", "502 upstream-failed"],
    [404, "502 upstream-not-found", "502 upstream-failed"],
    [410, "502 upstream-not-found", "502 upstream-failed"],
    [401, "1", "1"],
    [501, "1", "1"],
  ])("under staleIfError, a %i gives %s, and an outage after it %s", async (status, first, second) => {
    expect(await gist(find())).toBe("1");
    script = [status, 501];
    await new Promise((resolve) => setTimeout(resolve, 2));
    expect([await gist(find()), await gist(find()), await gist(find())]).toEqual([first, second, "4"]);
  });

  test.each([
    [400, "upstream-rejected"],
    [302, "upstream-failed"],
  ])("a %i that quotes a stored query shows it to the log and to a viewer, but to no guest", async (status, code) => {
    script = [status, status];
    const response = await find();
    const problem = await response.json();
    expect([problem.code, JSON.stringify(problem).includes("confidential")]).toEqual([code, false]);
    expect((await lineOf(response)).reason).toContain("confidential");
    expect((await (await find(staff)).json()).detail).toContain("confidential");
  });

  test("each try has the request's id, and the log counts the retries", async () => {
    script = [502, 503];
    const response = await find();
    const ids = server.requests.map(({ headers }) => headers["x-request-id"]);
    expect([await gist(response), ids]).toEqual(["3", Array(3).fill(response.headers.get("x-request-id"))]);
    expect(await lineOf(response)).toMatchObject({ retries: 2 });
    expect(await lineOf(await ask(`SELECT ?x {} LIMIT ${serial}`))).not.toHaveProperty("retries");
  });

  test.each([520, 521, 522, 523, 530])("Cloudflare's %i is an outage, so a read is tried again", async (status) => {
    script = [status];
    expect(await gist(find())).toBe("2");
  });

  test("Cloudflare's 524 is a timeout", async () => {
    script = [524];
    expect([await gist(find()), server.requests.length]).toEqual(["504 upstream-timeout", 1]);
  });

  test("/status counts what this instance has done", async () => {
    const counts = async () => (await (await gateway.fetch("/status", staff)).json()).counts;
    const before = await counts();
    script = [502];
    for (let time = 0; time < 3; time++) await gist(ask(`SELECT ?x {} LIMIT ${serial}`));
    expect(await counts()).toEqual({
      ...before,
      requests: before.requests + 4,
      hits: before.hits + 2,
      upstreamCalls: before.upstreamCalls + 2,
      retries: before.retries + 1,
    });
  });
});

test.each([
  ["an outage", { staleIfError: "1h" }],
  ["revalidation", { staleWhileRevalidate: "1m", staleIfError: "1h" }],
])("an entry that one instance finds withdrawn during %s is dropped by the others", async (_name, times) => {
  const pass = stopClock();
  const options = { cache: { ttl: "1s", ...times }, platform: { store: makeStore() } };
  const first = await start(options);
  const [second, third] = [
    await start({ ...options, server: first.server }),
    await start({ ...options, server: first.server }),
  ];
  const answerWith = (status) => Object.assign(first.server, { respond: (_, to) => reply(to, "", { status }) });
  await first.read(1);
  await first.read(2);
  await first.settle();
  expect(await second.read(1)).toBe("1");

  pass(2000);
  answerWith(403);
  await first.read(1);
  await first.settle();
  answerWith(500);
  expect(await first.read(1)).toBe("502 upstream-failed");
  pass(60_000);
  expect([await second.read(1), await third.read(1)]).toEqual(Array(2).fill("502 upstream-failed"));
  expect([await third.read(2), (await third.list()).entries.length]).toEqual(["2", 1]);
});
