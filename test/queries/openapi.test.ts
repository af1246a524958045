import { Ajv2020 } from "ajv/dist/2020.js";
import { describe, expect, test } from "vitest";
import { RUNTIMES } from "../support/gateway.ts";
import { CALLERS, HOOK, serveFleet } from "./fleet.ts";
import { workspace } from "./tools.ts";

const KEYS = [undefined, ...Object.keys(CALLERS)];
const stored = (dataset, ...names) => names.map((name) => `/datasets/${dataset}/queries/${name}`);
const post = (body, type = "application/json") => ({ method: "POST", body, headers: { "content-type": type } });

const PUBLIC = [
  ...stored("fleet", "available", "catalogue", "depots", "search", "vehicle", "vehicles"),
  ...["/datasets", "/datasets/{dataset}/queries", "/hooks/{name}", "/health", "/openapi.json"],
];
const READS = ["/datasets/{dataset}/sparql", "/datasets/{dataset}/data", "/upstreams/{upstream}/{publication}/sparql"];
const RELAY = "/upstreams/{upstream}/api/{version}/{path}";
const VERSIONS = "/datasets/{dataset}/versions";
const WRITES = [...stored("fleet", "record-inspection"), "/datasets/{dataset}/data/delete"];

const SELECT = "query=SELECT+*+{?s+?p+?o}";
const TRIPLE = "<urn:s> <urn:p> 1 .";
const DROP_IN = "/upstreams/hub/example/fleet/library/sparql";

/** A call of each operation, in an order that leaves something in the cache to list. */
const CALLS = [
  ...["search?text=cargo", "depots", "vehicles", "vehicles?page=2", "vehicle?vehicle=id:wren"].map((target) => [
    200,
    `/datasets/fleet/queries/${target}`,
  ]),
  [200, "/datasets/fleet/queries/available?depots=Harbour"],
  [200, "/datasets/fleet/queries/available", post('{"depots":["Station"]}')],
  [200, "/datasets/staff/queries/checks/any?electric"],
  [200, "/datasets/staff/queries/loads?pageSize=5"],
  [200, "/datasets/staff/queries/loads?name=Finch"],
  [200, "/datasets/fleet/queries/catalogue?with-total&sort-by=typeLabel"],
  [200, "/datasets/fleet/queries/catalogue?all-pages"],
  [400, "/datasets/fleet/queries/search"],
  [406, "/datasets/fleet/queries/depots", { headers: { accept: "image/png" } }],
  [415, "/datasets/fleet/queries/search", post("cargo", "image/png")],
  [401, "/datasets/fleet/queries/depots", { headers: { "x-api-key": "wrong" } }],
  [200, "/datasets"],
  [200, "/datasets/fleet/queries"],
  [200, "/datasets/staff/queries"],
  [200, "/datasets/staff/versions"],
  [409, "/datasets/staff/versions?label=1", post(TRIPLE, "text/turtle")],
  [404, "/datasets/none/queries"],
  [200, "/datasets/fleet/sparql"],
  [200, `/datasets/fleet/sparql?${SELECT}`],
  [200, `/datasets/fleet/sparql?${SELECT}&format=rows`],
  [200, `/datasets/fleet/sparql?${SELECT}&format=csv`],
  [200, "/datasets/fleet/sparql?query=ASK{}&format=rows"],
  [200, "/datasets/fleet/sparql", post("ASK {}", "application/sparql-query")],
  [400, "/datasets/fleet/sparql?query=SELECT"],
  [200, "/datasets/fleet/data?graph=library"],
  [403, "/datasets/fleet/data?graph=urn:other"],
  [200, `${DROP_IN}?${SELECT}`],
  [200, "/upstreams/hub/api/v4/groups"],
  [200, "/datasets/fleet/cache"],
  [200, "/status"],
  [200, "/health"],
  [200, "/openapi.json"],
  [200, "/hooks/published", { method: "POST", body: "{}", headers: { "x-gitlab-token": HOOK } }],
  [204, "/datasets/fleet/cache", { method: "DELETE" }],
  [204, "/datasets/fleet/queries/record-inspection", post('{"vehicle":"id:wren","date":"2026-01-31"}')],
  [204, "/datasets/fleet/sparql", post(`INSERT DATA { ${TRIPLE} }`, "application/sparql-update")],
  [204, "/datasets/fleet/data?default", post(TRIPLE, "text/turtle")],
  [204, "/datasets/fleet/data/delete?default", post(TRIPLE, "text/turtle")],
];

/** The document's operation for a call. A publication's path has slashes. */
function operationFor({ paths }, url, method) {
  const pattern = (path) => new RegExp(`^${path.replace("{publication}", ".+").replace(/\{\w+\}/g, "[^/]+")}$`);
  return paths[Object.keys(paths).find((path) => pattern(path).test(url.split("?")[0]))][method.toLowerCase()];
}

/** What the schema objects to. A member that it does not describe counts, although the document leaves room for it. */
function objections(value, schema, { components }) {
  const closed = JSON.parse(JSON.stringify({ ...schema, components }), (_, node) =>
    node?.type === "object" && node.properties ? { additionalProperties: false, ...node } : node,
  );
  const validate = new Ajv2020({ strict: false, validateFormats: false }).compile(closed);
  return validate(value) ? [] : validate.errors;
}

describe.each(RUNTIMES)("on %s", (runtime) => {
  const fleet = serveFleet(runtime);

  test.each([
    [undefined, []],
    ["viewer", [...READS, ...stored("staff", "checks/any"), VERSIONS]],
    ["operator", ["/upstreams/{upstream}/{publication}/sparql", "/status"]],
    ["publisher", [...READS, RELAY, ...WRITES]],
    [
      "manager",
      [
        ...READS,
        RELAY,
        ...WRITES,
        ...stored("staff", "checks/any", "loads"),
        VERSIONS,
        "/datasets/{dataset}/cache",
        "/status",
      ],
    ],
  ])("the document for the key %s has the paths that it opens", async (key, more) => {
    const { paths, security } = await fleet.json("/openapi.json", key);
    expect(Object.keys(paths).sort()).toEqual([...PUBLIC, ...more].sort());
    expect(security.some((scheme) => Object.keys(scheme).length === 0)).toBe(key === undefined);
  });

  test("a method is listed only where the role and the query allow it", async () => {
    const methods = async (key, path) =>
      Object.keys((await fleet.json("/openapi.json", key)).paths[path]).filter((name) => name !== "parameters");
    expect(await methods("viewer", "/datasets/{dataset}/data")).toEqual(["get"]);
    expect(await methods("publisher", "/datasets/{dataset}/data")).toEqual(["get", "put", "post", "delete"]);
    expect(await methods("publisher", RELAY)).toEqual(["get"]);
    expect(await methods("manager", RELAY)).toEqual(["get", "post"]);
    expect(await methods("manager", "/datasets/staff/queries/checks/any")).toEqual(["get"]);
    expect(await methods("manager", "/datasets/fleet/queries/record-inspection")).toEqual(["post"]);
  });

  test("raw is offered only to who may use it", async () => {
    const offersRaw = async (key) => (await (await fleet.fetch("/openapi.json", key)).text()).includes('"name":"raw"');
    expect([await offersRaw("viewer"), await offersRaw("manager")]).toEqual([false, true]);
  });

  test("each caller is told of its own datasets and queries", async () => {
    const roles = async (key) => (await fleet.json("/datasets", key)).datasets.map(({ name, role }) => [name, role]);
    const names = async (dataset, key) =>
      (await fleet.json(`/datasets/${dataset}/queries`, key)).queries.map(({ name }) => name);
    expect(await roles()).toEqual([["fleet", "guest"]]);
    expect(await roles("viewer")).toEqual([
      ["fleet", "viewer"],
      ["staff", "guest"],
    ]);
    expect(await names("fleet")).toEqual(["available", "catalogue", "depots", "search", "vehicle", "vehicles"]);
    expect(await names("fleet", "publisher")).toContain("record-inspection");
    expect(await names("staff", "viewer")).toEqual(["checks/any"]);
    expect(await names("staff", "manager")).toEqual(["checks/any", "loads"]);
    expect((await fleet.fetch("/datasets/staff/queries")).status).toBe(401);
    expect((await fleet.fetch("/datasets/staff/queries", "publisher")).status).toBe(404);
  });

  test("nothing public holds a query's text, the hub's address or another's dataset", async () => {
    for (const path of ["/openapi.json", "/datasets", "/datasets/fleet/queries"]) {
      const text = await (await fleet.fetch(path)).text();
      for (const secret of ["subClassOf", fleet.hub.url, "staff"]) expect(text).not.toContain(secret);
    }
  });

  test("a parameter's rules are in its schema", async () => {
    const { paths } = await fleet.json("/openapi.json", "manager");
    const parameters = (path) => Object.fromEntries(paths[path].get.parameters.map((one) => [one.name, one]));
    expect(parameters("/datasets/fleet/queries/available")).toMatchObject({
      depots: { required: true, schema: { type: "array", items: { enum: ["Harbour", "Market", "Station"] } } },
      load: { required: false, schema: { type: "integer", minimum: 0, default: 0 } },
    });
    expect(parameters("/datasets/staff/queries/loads")).toMatchObject({
      name: { required: false, schema: { type: "string", pattern: "^(?:[A-Z].*)$", maxLength: 20 } },
      pageSize: { schema: { default: 2, maximum: 10_000 } },
      column: { schema: { enum: ["s", "__name", "depot", "kg", "on"] } },
      version: { required: false },
    });
  });

  test("a query's own cache: 0s wins over all of its dataset's settings", async () => {
    const before = fleet.hub.requests.length;
    for (const _ of [1, 2]) await fleet.json("/datasets/staff/queries/checks/any?electric=false", "viewer");
    expect(fleet.hub.requests.length).toBe(before + 2);
  });

  test("the routes answer as the document says", async () => {
    const document = await fleet.json("/openapi.json", "manager");
    for (const [status, url, init = {}] of CALLS) {
      const response = await fleet.fetch(url, "manager", init);
      const text = await response.text();
      expect(response.status, `${url} ${text}`).toBe(status);

      const { responses } = operationFor(document, url, init.method ?? "GET");
      const listed = responses[status] ?? responses["2XX"];
      const { content } = listed.$ref ? document.components.responses[listed.$ref.split("/").at(-1)] : listed;
      expect(Boolean(content), url).toBe(text !== "");
      if (!content) continue;
      const type = response.headers.get("content-type").split(";")[0];
      const described = content[type] ?? content["*/*"];
      expect(described, `${url} as ${type}`).toBeDefined();
      const body = type.endsWith("json") ? JSON.parse(text) : text;
      expect.soft(objections(body, described.schema, document), url).toEqual([]);
    }
  });

  test("Redocly accepts each caller's document", async () => {
    const files = {};
    for (const key of KEYS) files[`${key}.json`] = await (await fleet.fetch("/openapi.json", key)).text();
    const run = await workspace(files);
    const reports = await run(
      "redocly",
      "lint",
      "--extends",
      "recommended",
      "--format",
      "checkstyle",
      ...Object.keys(files),
    );
    expect(reports.match(/<file /g)).toHaveLength(KEYS.length);
    // The gateway's operator chooses the licence, and /health refuses nobody.
    const warnings = Array.from(reports.matchAll(/source="(.+?)"/g), ([, rule]) => rule);
    expect(warnings.sort()).toEqual(KEYS.flatMap(() => ["info-license", "operation-4xx-response"]).sort());
  });
});
