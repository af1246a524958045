import { readFileSync } from "node:fs";
import { afterAll, beforeAll } from "vitest";
import { parse } from "yaml";
import { inExample } from "../../src/tools/sandbox/example.ts";
import { apiKey, startGateway } from "../support/gateway.ts";
import { startHub } from "../support/hub.ts";
import { inFolder } from "./project.ts";

const read = (path) => readFileSync(inExample(path), "utf8");

/** Each is the key of a caller with these grants, on top of the example's anonymous guest. */
export const CALLERS = {
  viewer: { fleet: "viewer", staff: "guest", "hub:example/fleet": "viewer" },
  publisher: { fleet: "publisher", "hub:": "viewer" },
  operator: { "hub:example": "manager" },
  manager: { fleet: "manager", staff: "manager", "hub:": "manager" },
};

const STAFF_QUERIES = {
  "checks/any": "#+ method: GET\n#+ cache: 0s\nASK { ?s otl:electric ?_electric_boolean }",
  loads: `#+ role: viewer
    #+ pagination: 2
    #+ parameters: { name: { pattern: "[A-Z].*", max: 20 } }
    #+ transform: { $anchor: depot, depot: "?depot", kg: "?kg", unit: kg, last: { on: "?on" } }
    SELECT * { ?s rdfs:label ?__name ; otl:depot ?depot ; otl:payloadKg ?kg OPTIONAL { ?s otl:inspectedOn ?on } }
    ORDER BY ?depot ?kg`,
};

/** Serves the example project over a sandbox hub, with one more dataset and with every kind of route switched on. */
export function serveFleet(runtime, staffQueries = STAFF_QUERIES) {
  const fleet = {};
  beforeAll(async () => {
    const publications = ["library", "vehicles"].map((name) => [`example/fleet/${name}`, read(`data/${name}.ttl`)]);
    fleet.hub = await startHub({ publications: Object.fromEntries(publications) });

    const config = parse(read("gateway.yaml"));
    Object.assign(config.upstreams.hub, {
      url: fleet.hub.url,
      api: ["GET /api/v4/groups", "POST /api/v4/publications"],
    });
    config.datasets.staff = {
      ...config.datasets.fleet,
      description: undefined,
      queries: "staff",
      versions: true,
      raw: true,
    };
    config.datasets.fleet.queries = inExample("queries");
    config.hooks = { published: { verify: { scheme: "token", secret: "HOOK" }, actions: [{ purge: "fleet" }] } };
    for (const [key, grants] of Object.entries(CALLERS)) config.callers[key] = { apiKeys: [apiKey(key)], grants };

    const secrets = { LACES_TOKEN: JSON.stringify({ ...JSON.parse(fleet.hub.secret), expires: "2999-01-01" }), HOOK };
    fleet.gateway = await startGateway({ runtime, config, files: inFolder("staff", staffQueries), secrets });
  });
  afterAll(() => Promise.all([fleet.gateway?.stop(), fleet.hub?.stop()]));

  /** Without a key, as the anonymous caller. */
  fleet.fetch = (path, key, init = {}) =>
    fleet.gateway.fetch(path, { ...init, headers: { ...(key && { "x-api-key": key }), ...init.headers } });
  fleet.json = async (path, key) => (await fleet.fetch(path, key)).json();
  return fleet;
}

export const HOOK = "a-token-for-the-hook-of-these-tests";
