import { gunzipSync } from "node:zlib";
import { afterAll, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { startGateway } from "../support/gateway.ts";
import { EVENTS } from "../support/runtimes/lambda-events.ts";
import { reply, table } from "../support/server.ts";
import { find, MANAGER, ORIGIN, project, startUpstream } from "./project.ts";

const upstream = await startUpstream();
beforeEach(() => void upstream.reset());
afterAll(() => upstream.stop());

const sent = () => upstream.requests.at(-1);

function start(event) {
  const options = project(upstream);
  Object.assign(options.files, {
    "queries/among.rq": "#+ parameters: { name: { list: true } }\nSELECT ?x { VALUES ?x { ?_name } }",
    "queries/paged.rq": "#+ pagination: 1\nSELECT ?x { ?x ?p ?o }",
  });
  return startGateway({ runtime: "lambda", event, ...options });
}

describe.each(Object.keys(EVENTS))("given %s events", (event) => {
  let gateway: Awaited<ReturnType<typeof startGateway>>;
  beforeAll(async () => {
    gateway = await start(event);
  });
  afterAll(() => gateway.stop());

  test("a repeated graph parameter reaches the upstream twice", async () => {
    const graphs = "default-graph-uri=urn:a,b&default-graph-uri=urn%3Ac";
    expect((await gateway.fetch(`/datasets/d/sparql?query=SELECT+?x+{?x+?p+?o}&${graphs}`)).status).toBe(200);
    expect(new URL(sent().url, upstream.url).searchParams.getAll("default-graph-uri")).toEqual(["urn:a,b", "urn:c"]);
  });

  test("a repeated parameter is a list, whatever its values hold", async () => {
    const names = ["a,b", "1+1 & 100%", "%41=?#", "Coëvorden 道 🚲"];
    await gateway.fetch(`/datasets/d/queries/among?${new URLSearchParams(names.map((name) => ["name", name]))}`);
    for (const name of names) expect(sent().body).toContain(`"${name}"`);
  });

  test("the gateway decodes a path once, after an HTTP API has done so too", async () => {
    expect((await gateway.raw("/datasets/d/queries/f%69nd?text=a")).status).toBe(200);
    expect((await gateway.raw("/datasets/d/queries/f%2569nd?text=a")).status).toBe(event === "http" ? 200 : 404);
  });

  test.each([
    ["application/sparql-query", "sparql", (text) => `SELECT ?x { ?x ?p "${text}" }`],
    ["application/x-www-form-urlencoded", "queries/find", (text) => `text=${encodeURIComponent(text)}`],
    ["application/json", "queries/find", (text) => JSON.stringify({ text })],
  ])("a body of %s arrives unchanged", async (type, route, write) => {
    const text = `道 && 1+1 % ${type}`;
    const init = { method: "POST", headers: { "content-type": type }, body: write(text) };
    expect((await gateway.fetch(`/datasets/d/${route}`, init)).status).toBe(200);
    expect(sent().body).toContain(`"${text}"`);
  });

  test("text in any format and gzipped bytes both come back whole", async () => {
    upstream.data = "Coëvorden 🚲";
    expect((await gateway.raw(`${find("tsv")}&format=tsv`)).body).toContain('"Coëvorden 🚲"');

    upstream.data = "é".repeat(200_000);
    const { headers, bytes } = await gateway.raw(find("gzip"), { headers: { "accept-encoding": "gzip" } });
    expect(headers["content-encoding"]).toBe("gzip");
    expect(JSON.parse(`${gunzipSync(bytes)}`).rows).toEqual([{ x: upstream.data }]);
  });

  test("answers without a body keep their status and headers", async () => {
    const { etag } = (await gateway.raw(find("etag"))).headers;
    const again = await gateway.raw(find("etag"), { headers: { "if-none-match": etag } });
    expect(again).toMatchObject({ status: 304, body: "", headers: { etag } });
    expect((await gateway.raw("/datasets/d/cache", { method: "DELETE", ...MANAGER })).status).toBe(204);
  });

  test("a header that is not ASCII does no harm", async () => {
    const headers = { "user-agent": Buffer.from("道").toString("latin1") };
    expect((await gateway.raw(find("header"), { headers })).status).toBe(200);
  });

  test("an answer that AWS would not pass on is a problem that a browser can read", async () => {
    upstream.data = "x".repeat(event === "alb" ? 1_000_000 : 6_300_000);
    const { status, headers, body } = await gateway.raw(find("large"), { headers: { origin: ORIGIN } });
    expect(status).toBe(502);
    expect(headers).toMatchObject({
      "access-control-allow-origin": ORIGIN,
      "content-type": "application/problem+json",
    });
    expect(headers.etag).toBeUndefined();
    expect(JSON.parse(body)).toMatchObject({
      code: "result-too-large",
      detail: expect.stringContaining("Accept-Encoding: gzip"),
      requestId: headers["x-request-id"],
    });
    expect((await (await gateway.fetch(find("large"))).json()).rows[0].x).toHaveLength(upstream.data.length);
  });

  test("an answer that fits only as base64 is sent so", async () => {
    upstream.data = '"'.repeat(event === "alb" ? 300_000 : 2_000_000);
    const { status, body } = await gateway.raw(find("quotes"));
    expect(status).toBe(200);
    expect(JSON.parse(body).rows[0].x === upstream.data).toBe(true);
  });
});

describe("given events directly", () => {
  let gateway: Awaited<ReturnType<typeof startGateway>>;
  beforeAll(async () => {
    gateway = await start("url");
  });
  afterAll(() => gateway.stop());

  const API = "a1b2.execute-api.eu-west-1.amazonaws.com";
  const eventOf = (kind, url, host = API) =>
    EVENTS[kind]({ method: "GET", url, rawHeaders: ["Host", host], bytes: Buffer.alloc(0), address: "192.0.2.1" });
  const invoke = async (event) => (await gateway.invoke(event)).json();

  test.each([
    ["rest", "/datasets/d/queries/paged", API, "/prod/datasets/d/queries/paged"],
    ["http", "/prod/datasets/d/queries/paged", API, "/prod/datasets/d/queries/paged"],
    ["rest", "/datasets/d/queries/paged", "api.example.org", "/datasets/d/queries/paged"],
    ["http", "/prod/datasets/d/queries/paged", "api.example.org", "/datasets/d/queries/paged"],
  ])("links under a stage lead back to it: %s %s on %s", async (kind, path, host, publicPath) => {
    upstream.respond = (_request, response) => reply(response, table(1, 2));
    const event = eventOf(kind, path, host);
    event.requestContext.stage = "prod";
    const { next } = JSON.parse((await invoke(event)).body);
    expect(new URL(next, `https://${host}${publicPath}`).pathname).toBe(publicPath);
  });

  test.each([
    ["/live/datasets/d/queries/paged", "live", "/live/datasets/d/queries/paged"],
    ["/datasets/d/queries/paged", "live", "/live/datasets/d/queries/paged"],
    ["/datasets/d/queries/paged", "$default", "/datasets/d/queries/paged"],
  ])("payload 1.0 from an HTTP API is answered: %s on the stage %s", async (path, stage, publicPath) => {
    upstream.respond = (_request, response) => reply(response, table(1, 2));
    const event = { ...eventOf("rest", path), version: "1.0" };
    event.requestContext.stage = stage;
    const { next } = JSON.parse((await invoke(event)).body);
    expect(new URL(next, `https://${API}${publicPath}`).pathname).toBe(publicPath);
  });

  test("a REST API's path holds no stage, even if it starts with that name", async () => {
    const event = eventOf("rest", "/datasets");
    event.requestContext.stage = "datasets";
    expect((await invoke(event)).statusCode).toBe(200);
  });

  test.each(["aws.events", "aws.scheduler"])("a scheduled event from %s is no error", async (source) => {
    expect(await invoke({ source, "detail-type": "Scheduled Event", detail: {} })).toBeNull();
  });

  test("under a stage, an unknown route is a problem and OpenAPI names the stage", async () => {
    expect(JSON.parse((await invoke(eventOf("rest", "/nowhere"))).body).code).toBe("not-found");
    const { servers } = JSON.parse((await invoke(eventOf("rest", "/openapi.json"))).body);
    expect(servers[0].url).toMatch(/\/prod\/?$/);
  });

  test.each(["find?text=a", "find#", "fi\tnd", "x\\..\\find", "100%"])(
    "a path that an HTTP API has decoded stays one path: %j",
    async (name) => {
      const event = { ...eventOf("http", find("a")), rawPath: `/datasets/d/queries/${name}` };
      expect((await invoke(event)).statusCode).toBe(404);
    },
  );

  test("a host that would change the path is refused", async () => {
    const { statusCode, body } = await invoke(eventOf("alb", "/nowhere", "example.org/health?"));
    expect([statusCode, JSON.parse(body).code]).toEqual([400, "bad-request"]);
  });

  test("a load balancer that drops repeated parameters is told what to turn on", async () => {
    const { requestContext } = eventOf("alb", "/health");
    const { statusCode, body } = await invoke({ requestContext, httpMethod: "GET", path: "/health", headers: {} });
    expect([statusCode, JSON.parse(body).detail]).toEqual([500, expect.stringContaining("multi-value headers")]);
  });

  test("an event from another source fails with the sources that do work", async () => {
    expect((await gateway.invoke({ Records: [] })).status).toBe(502);
    await expect.poll(gateway.output).toContain("This function takes events from a Function URL");
  });
});
