import { Hono } from "hono";
import { expect, onTestFinished, test } from "vitest";
import { startGateway, startStore } from "../support/gateway.ts";
import { openGateway, testServer } from "../support/library.ts";
import { EVENTS } from "../support/runtimes/lambda-events.ts";
import { reply, table } from "../support/server.ts";

const PATH = "/datasets/d/queries/all";
const PATIENTLY = { timeout: 25_000 };

async function watched(every) {
  const upstream = await testServer((_, response) => reply(response, table(upstream.data, "more")));
  upstream.data = "old";
  const config = {
    upstreams: { store: { kind: "sparql", url: upstream.url } },
    datasets: { d: { upstream: "store", queries: "queries" } },
    callers: { all: { anonymous: true, grants: { d: "manager" } } },
    watches: { w: { every, query: "d/all", actions: [{ purge: "d" }, { warm: "d/all" }] } },
  };
  const files = { "queries/all.rq": "#+ pagination: 1\nSELECT ?x { ?s ?p ?x } ORDER BY ?x" };
  return { upstream, project: { config, files } };
}

test("a watch warms a paged query at the path where the gateway is mounted", async () => {
  const { upstream, project } = await watched("1s");
  const app = new Hono().route("/data", (await openGateway(project)).app);
  const get = async (path) => (await app.request(`/data${path}`)).json();
  await get(PATH);
  await expect.poll(() => upstream.requests.length, PATIENTLY).toBeGreaterThan(1);
  upstream.data = "new";

  await expect.poll(async () => (await get("/datasets/d/cache")).entries, PATIENTLY).toHaveLength(2);
  const response = await app.request(`/data${PATH}`);
  expect(response.headers.get("cache-status")).toContain("; hit");
  expect(await response.json()).toMatchObject({ rows: [{ x: "new" }], next: `/data${PATH}?page=2` });
});

test("and below an API Gateway stage, from an instance that has had no request", async () => {
  const { upstream, project } = await watched("1m");
  const store = await startStore("lambda");
  const [serving, ticking] = await Promise.all(
    [1, 2].map(() => startGateway({ runtime: "lambda", store, ...project })),
  );
  onTestFinished(() => Promise.all([serving.stop(), ticking.stop(), store.stop()]));
  const rawHeaders = ["host", "abc.execute-api.eu-west-1.amazonaws.com"];
  const event = EVENTS.rest({ method: "GET", url: PATH, rawHeaders, bytes: Buffer.alloc(0) });
  const get = async () => (await serving.invoke(event)).json();
  await get();
  await ticking.tick();
  upstream.data = "new";
  await ticking.tick();

  const stored = async () => (await store.items()).filter(({ bytes }) => bytes);
  await expect.poll(stored, PATIENTLY).toHaveLength(3);
  await serving.freeze(2000);
  const { headers, body } = await get();
  expect(headers["cache-status"]).toContain("; hit");
  expect(JSON.parse(body)).toMatchObject({ rows: [{ x: "new" }], next: `/prod${PATH}?page=2` });
});
