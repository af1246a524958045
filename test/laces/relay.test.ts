import { expect, test } from "vitest";
import { memoryStore } from "../../src/gateway/cache/memory-store.ts";
import { hubClient } from "../sandbox/client.ts";
import { stopClock, testServer } from "../support/library.ts";
import { reply } from "../support/server.ts";
import { openProject, SIGNS, testHub, triple } from "./project.ts";

const api = [
  ...["GET", "POST"].map((method) => `${method} /api/v3/publications/*/sparql`),
  "GET /api/v3/repositories/*/*",
  "PATCH /api/v4/publications/*/statements/async",
];
const [QUERY, UPDATE, FORM] = [
  "application/sparql-query",
  "application/sparql-update",
  "application/x-www-form-urlencoded",
];
const SELECT = "SELECT ?x { ?s ?p ?x } ORDER BY ?x";
const INSERT = "INSERT DATA { <urn:s> <urn:p> 1 }";

async function open(options) {
  const hub = await testHub({
    publications: { [SIGNS]: triple("one"), "acme/roads/terms": triple("term") },
    ...options,
  });
  const [{ id }] = (await (await hubClient(hub).send("/api/v4/publications?searchText=signs")).json()).contents;
  const store = memoryStore();
  const start = () => openProject(hub, { upstream: { api }, dataset: { versions: false }, platform: { store } });
  const gateway = await start();
  const endpoint = `/upstreams/hub/api/v3/publications/${id}/sparql`;
  const post = (role, type, body, search = "") =>
    gateway.as(role, endpoint + search, { method: "POST", headers: { "content-type": type }, body });
  const get = (query, search = "") => gateway.as("viewer", `${endpoint}?query=${encodeURIComponent(query)}${search}`);
  hub.requests.length = 0;
  return { hub, id, gateway, start, post, get };
}

const values = async (answer) => (await (await answer).json()).results.bindings.map(({ x }) => x.value);

test("a query that is POSTed to a publication's id is a viewer's, and purges nothing", async () => {
  const { gateway, post } = await open();
  await gateway.texts();
  expect(await values(post("viewer", QUERY, SELECT))).toEqual(["one"]);
  expect(await values(post("publisher", FORM, `query=${encodeURIComponent(SELECT)}`))).toEqual(["one"]);
  expect((await gateway.as("guest", "/datasets/signs/queries/texts")).headers.get("cache-status")).toContain("hit");
});

test("an update there is no viewer's, whatever it is called", async () => {
  const { hub, post } = await open();
  const form = (fields) => post("viewer", FORM, String(new URLSearchParams(fields)));
  const answers = [
    post("viewer", UPDATE, INSERT),
    post("viewer", QUERY, INSERT),
    form({ query: SELECT, update: INSERT }),
    form({ query: SELECT, Update: INSERT }),
  ];
  expect((await Promise.all(answers)).map(({ status }) => status)).toEqual([403, 403, 403, 400]);
  expect(hub.requests).toEqual([]);
  await post("publisher", UPDATE, INSERT);
  expect(hub.requests).toMatchObject([{ body: INSERT }]);
});

test("it reaches the hub's own graphs and endpoints, and no others", async () => {
  const { hub, post, get } = await open();
  const other = "http://127.0.0.1:1/a/b/c";
  const service = `{ SERVICE <${other}/sparql> { ?s ?p ?x } }`;
  for (const [answer, code] of [
    [get(`SELECT * ${service}`), "service-not-allowed"],
    [post("viewer", QUERY, `SELECT * ${service}`), "service-not-allowed"],
    [post("publisher", UPDATE, `INSERT { ?s ?p ?x } WHERE ${service}`), "service-not-allowed"],
    [post("publisher", UPDATE, `LOAD <${other}>`), "service-not-allowed"],
    [get(`SELECT * FROM <${other}> {}`), "graph-not-allowed"],
    [get(`SELECT * FROM NAMED <${other}> {}`), "graph-not-allowed"],
    [post("viewer", QUERY, SELECT, `?default-graph-uri=${other}`), "graph-not-allowed"],
    [post("publisher", UPDATE, `ADD SILENT <${other}> TO DEFAULT`), "graph-not-allowed"],
  ]) {
    expect(await (await answer).json()).toMatchObject({ status: 403, code });
  }
  expect(hub.requests).toEqual([]);

  const terms = hub.graph("acme/roads/terms");
  expect(await values(get(SELECT, `&default-graph-uri=${terms}`))).toEqual(["one", "term"]);
  expect(await values(get(`SELECT ?x FROM <${terms}> { ?s ?p ?x } ORDER BY ?x`))).toEqual(["one", "term"]);
  expect(await values(get(`SELECT ?x { SERVICE <${terms}/sparql> { ?s ?p ?x } }`))).toEqual(["term"]);
});

test("a file's name may have spaces inside it", async () => {
  const hub = await testServer((_, response) => reply(response, "%PDF", { type: "application/pdf" }));
  const gateway = await openProject(hub, { upstream: { api, auth: undefined } });
  const status = async (name) => (await gateway.as("viewer", `/upstreams/hub/api/v3/repositories/7/${name}`)).status;
  for (const name of ["%20a", "a%20", "..%20", "a%2Fb", "a%2520b", "a%09b", "a%C2%A0b"])
    expect(await status(name)).toBe(400);
  expect(await status("Road%20signs.pdf")).toBe(200);
  expect(hub.requests.map(({ url }) => url)).toEqual(["/api/v3/repositories/7/Road%20signs.pdf"]);
  expect((await gateway.as("viewer", "/upstreams/hub/acme/roads/Road%20signs/sparql")).status).toBe(400);
});

test("after a relayed upload's 202, every instance has the new answer within 10 s of the hub's finishing", async () => {
  const { hub, id, gateway, start } = await open({ slow: true });
  const advance = stopClock();
  const body = new FormData();
  body.set("content", new Blob([triple("two")], { type: "text/turtle" }), "content.ttl");
  const path = `/upstreams/hub/api/v4/publications/${id}/statements/async`;
  expect((await gateway.as("publisher", path, { method: "PATCH", body })).status).toBe(202);

  advance(4 * 60_000);
  const instances = [gateway, await start()];
  const texts = () => Promise.all(instances.map((one) => one.texts()));
  expect(await texts()).toEqual(["one", "one"]);
  await hub.finishLoading();
  expect(await texts()).toEqual(["one", "one"]);
  advance(10_000);
  expect(await texts()).toEqual(["two", "two"]);

  advance(60 * 60_000);
  await gateway.texts();
  advance(60_000);
  expect((await gateway.as("guest", "/datasets/signs/queries/texts")).headers.get("cache-status")).toContain("hit");
});
