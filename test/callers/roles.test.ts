import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { apiKey } from "../support/gateway.ts";
import { startHub } from "../support/hub.ts";
import { bearer, openGateway } from "../support/library.ts";

const ROLES = ["guest", "viewer", "publisher", "manager"];
const ASK = "query=ASK{}";
const UPDATE = { type: "application/sparql-update", body: "INSERT DATA { <urn:s> <urn:p> 1 }" };
const QUERY = { type: "application/sparql-query", body: "ASK {}" };
const TURTLE = { type: "text/turtle", body: "<urn:s> <urn:p> 2 ." };

// Every route: its method and path, the least role that it takes, and a body.
const ROUTES = [
  ["GET", "/datasets/d/queries", "guest"],
  ["GET", "/datasets/d/queries/all", "guest"],
  ["POST", "/datasets/d/queries/all", "guest"],
  ["GET", "/datasets/d/queries/guarded", "manager"],
  ["POST", "/datasets/d/queries/add", "publisher"],
  ["GET", "/datasets/d/sparql", "viewer"],
  ["GET", `/datasets/d/sparql?${ASK}`, "viewer"],
  ["HEAD", `/datasets/d/sparql?${ASK}`, "viewer"],
  ["POST", "/datasets/d/sparql", "viewer", QUERY],
  ["POST", "/datasets/d/sparql", "publisher", UPDATE],
  ["GET", `/datasets/d/sparql?raw&${ASK}`, "manager"],
  ["GET", "/datasets/d/data?default", "viewer"],
  ["PUT", "/datasets/d/data?default", "publisher", TURTLE],
  ["POST", "/datasets/d/data?default", "publisher", TURTLE],
  ["DELETE", "/datasets/d/data?default", "publisher"],
  ["POST", "/datasets/d/data/delete?default", "publisher", TURTLE],
  ["GET", "/datasets/d/versions", "guest"],
  ["POST", "/datasets/d/versions?label=NEW", "publisher", TURTLE],
  ["GET", "/datasets/d/cache", "manager"],
  ["DELETE", "/datasets/d/cache", "manager"],
  ["GET", `/upstreams/hub/a/b/c/sparql?${ASK}`, "viewer"],
  ["POST", "/upstreams/hub/a/b/c/sparql", "viewer", QUERY],
  ["POST", "/upstreams/hub/a/b/c/sparql", "publisher", UPDATE],
  ["GET", "/upstreams/hub/api/v4/groups", "viewer"],
  ["POST", "/upstreams/hub/api/v4/publications", "publisher", { type: "application/json", body: "{}" }],
  ["GET", "/status", "manager"],
];

const OPEN_ROUTES = ["/health", "/openapi.json"];

let hub, gateway;

beforeAll(async () => {
  hub = await startHub({ publications: { "a/b/c/versions/1": "<urn:s> <urn:p> 0 ." }, bits: 1024 });
  const sandbox = hub.respond;
  hub.respond = (request, response) => (request.body === "{}" ? response.end() : sandbox(request, response));
  const caller = (name, grants) => [name, { apiKeys: [apiKey(name)], grants }];
  const api = ["GET /api/v4/groups", "POST /api/v4/publications"];
  const config = {
    upstreams: { hub: { kind: "laces", url: hub.url, api, auth: { scheme: "laces-token", secret: "TOKEN" } } },
    datasets: { d: { upstream: "hub", publication: "a/b/c", queries: "queries", raw: true, versions: true } },
    callers: Object.fromEntries([
      ...ROLES.map((role) => caller(role, { d: role, "hub:": role })),
      caller("stranger", {}),
      caller("of-dataset", { d: "manager" }),
      caller("of-hub", { "hub:": "manager" }),
    ]),
  };
  const files = {
    "queries/all.rq": "SELECT * { ?s ?p ?o }",
    "queries/guarded.rq": "#+ role: manager\nSELECT * { ?s ?p ?o }",
    "queries/add.ru": UPDATE.body,
  };
  gateway = await openGateway({ config, files, secrets: { TOKEN: hub.secret } });
});
afterAll(() => hub.stop());

/** The answer's status, and whether the call got to the hub. */
async function call(key, [method, path, , { type, body } = {}]) {
  const before = hub.requests.length;
  const headers = { ...(key && bearer(key)), ...(type && { "content-type": type }) };
  const { status } = await gateway.fetch(path.replace("NEW", `v${before}`), { method, headers, body });
  return { status, reached: hub.requests.length > before };
}

describe.each(["cold", "warm"])("with a %s cache", (cache) => {
  test.each(ROUTES)("%s %s takes %s", async (...route) => {
    const prepare = () => call("manager", cache === "warm" ? route : ["DELETE", "/datasets/d/cache"]);
    const withoutGrant = route[1] === "/status" ? 403 : 404;
    const refusals = [
      [undefined, 401],
      ["wrong", 401],
      ["stranger", withoutGrant],
      ...ROLES.slice(0, ROLES.indexOf(route[2])).map((role) => [role, 403]),
    ];
    for (const [key, status] of refusals) {
      await prepare();
      expect({ key, ...(await call(key, route)) }).toEqual({ key, status, reached: false });
    }
    for (const role of ROLES.slice(ROLES.indexOf(route[2]))) {
      await prepare();
      expect(route[1].endsWith("NEW") ? [201] : [200, 204], role).toContain((await call(role, route)).status);
    }
  });
});

test("the table has every route of the gateway, but for hooks and the console", () => {
  const tried = [...ROUTES.map(([, path]) => path.split("?")[0]), ...OPEN_ROUTES, "/datasets"];
  const patterns = gateway.app.routes.map(({ path }) => path.replace(/:\w+\{(.*)\}/, "$1").replace(/:\w+/g, "[^/]+"));
  const untried = patterns.filter((pattern) => !tried.some((path) => new RegExp(`^${pattern}$`).test(path)));
  expect(untried).toEqual(["/hooks/[^/]+", "/", "/console/[^/]+"]);
});

test.each(OPEN_ROUTES)("%s takes no role, and names nothing that was not granted", async (path) => {
  for (const headers of [{}, bearer("stranger")]) {
    const response = await gateway.fetch(path, { headers });
    expect(response.status).toBe(200);
    expect(await response.text()).not.toMatch(/"d"|"hub"|guarded/);
  }
});

test("/datasets lists what was granted, and asks for a credential where anonymous callers have nothing", async () => {
  const list = async (headers) => {
    const { datasets, code } = await (await gateway.fetch("/datasets", { headers })).json();
    return datasets?.map(({ name, role }) => `${name}: ${role}`) ?? code;
  };
  for (const role of ROLES) expect(await list(bearer(role))).toEqual([`d: ${role}`]);
  expect([await list(bearer("stranger")), await list({})]).toEqual([[], "unauthenticated"]);
});

test("an unknown dataset looks like one without a grant", async () => {
  for (const headers of [{}, bearer("stranger")]) {
    const shown = async (name) => {
      const {
        requestId: _,
        detail,
        ...rest
      } = await (await gateway.fetch(`/datasets/${name}/sparql`, { headers })).json();
      return { ...rest, detail: detail.replace(`"${name}"`, "") };
    };
    expect(await shown("d")).toEqual(await shown("constructor"));
  }
});

test("a grant on a dataset opens no path, one on a path opens no dataset, and raw takes both", async () => {
  const status = async (key, path) => (await call(key, ["GET", path])).status;
  expect(await status("of-dataset", `/upstreams/hub/a/b/c/sparql?${ASK}`)).toBe(404);
  expect(await status("of-hub", `/datasets/d/sparql?${ASK}`)).toBe(404);
  expect(await status("of-hub", `/datasets/hub:/sparql?${ASK}`)).toBe(404);
  expect(await status("of-dataset", `/datasets/d/sparql?raw&${ASK}`)).toBe(403);
  expect(await status("manager", `/upstreams/hub/a/b/c/sparql?raw&${ASK}`)).toBe(403);
});
