import { expect, test } from "vitest";
import { gist, openGateway, testServer } from "../support/library.ts";

const FORM = "application/x-www-form-urlencoded";
const TEXT = '"a+b & 100% 道"';

/** What an upstream with these settings gets for one operation. */
async function sent(settings, operation, dataset = {}) {
  const server = await testServer();
  const { updatePath, ...rest } = settings;
  const store = { kind: "sparql", url: `${server.url}/db`, updateUrl: updatePath && server.url + updatePath, ...rest };
  const callers = { all: { anonymous: true, grants: { d: "publisher" } } };
  const config = { upstreams: { store }, datasets: { d: { upstream: "store", ...dataset } }, callers };
  const gateway = await openGateway({ config });
  const init = { method: "POST", body: new URLSearchParams(operation), headers: { cookie: "a=b" } };
  expect(await gist(gateway.fetch("/datasets/d/sparql?format=rows", init))).toMatch(/^(?:1|204)$/);
  const [{ method, url, headers, body }] = server.requests;
  const { pathname, searchParams } = new URL(url, server.url);
  return { method, pathname, searchParams, headers, type: headers["content-type"], body };
}

const query = { query: `SELECT ?x { ?x ?p ${TEXT} }`, "default-graph-uri": "urn:g" };
const update = { update: `INSERT DATA { <urn:s> <urn:p> ${TEXT} }` };

test("a query goes as a form by default, with none of the caller's headers", async () => {
  const { type, body, headers } = await sent({}, query);
  expect([type, headers.cookie, headers.authorization]).toEqual([FORM, undefined, undefined]);
  expect(Object.fromEntries(new URLSearchParams(body))).toEqual(query);
});

test("queryMethod get puts it in the URL", async () => {
  const { method, searchParams } = await sent({ queryMethod: "get" }, query);
  expect([method, Object.fromEntries(searchParams)]).toEqual(["GET", query]);
});

test("queryMethod direct sends it as the body, to the dataset's path", async () => {
  const request = await sent({ queryMethod: "direct" }, query, { path: "people/" });
  expect(request).toMatchObject({
    pathname: "/db/people/",
    type: "application/sparql-query; charset=utf-8",
    body: query.query,
  });
  expect(request.searchParams.get("default-graph-uri")).toBe("urn:g");
});

test("an update goes directly by default, and as a form to its own URL if the config says so", async () => {
  expect(await sent({}, update)).toMatchObject({
    pathname: "/db",
    type: "application/sparql-update; charset=utf-8",
    body: update.update,
  });
  const { pathname, type, body } = await sent({ updateMethod: "form", updatePath: "/statements" }, update);
  expect([pathname, type, Object.fromEntries(new URLSearchParams(body))]).toEqual(["/statements", FORM, update]);
});

test("headers go by operation, and accept by the query's form", async () => {
  const settings = {
    headers: { "X-Tenant": "a" },
    queryHeaders: { "X-Read": "1" },
    updateHeaders: { "X-Write": "1" },
    accept: { select: "application/sparql-result+json" },
  };
  const own = ({ headers }) =>
    Object.keys(headers)
      .filter((name) => name.startsWith("x-"))
      .sort();
  const reading = await sent(settings, query);
  expect([own(reading), reading.headers.accept]).toEqual([
    ["x-read", "x-request-id", "x-tenant"],
    settings.accept.select,
  ]);
  expect(own(await sent(settings, update))).toEqual(["x-request-id", "x-tenant", "x-write"]);
});

test("a header for one kind of operation wins over one for every request, and that over our own", async () => {
  const settings = { headers: { "X-Pool": "any", Accept: "application/json" }, updateHeaders: { "X-Pool": "primary" } };
  expect((await sent(settings, query)).headers).toMatchObject({ "x-pool": "any", accept: "application/json" });
  expect((await sent(settings, update)).headers["x-pool"]).toBe("primary");
});
