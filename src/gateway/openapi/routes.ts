import type { Dataset, Manifest, Role } from "../../model/manifest.ts";
import { atLeast, ROLES } from "../../model/roles.ts";
import { type Identity, roleOnPath } from "../callers/identity.ts";
import { hubPaths } from "./hub.ts";
import { content, inPath, json, type Node, object, oneOf, schemaRef } from "./parts.ts";
import { FAILURES, problems, REFUSALS } from "./problems.ts";
import { dataDeletePath, dataPath, RAW, sparqlPath, VERSION } from "./protocol.ts";
import { versionsPath } from "./versions.ts";

interface Usable {
  dataset: Dataset;
  role: Role;
}

export const FIXED_TAGS = new Map([
  ["Discovery", "What this caller may use."],
  ["SPARQL", "The SPARQL 1.1 Protocol."],
  ["Graphs", "The Graph Store Protocol, carried out as SPARQL."],
  ["Upstreams", "The hub's own routes, signed by the gateway."],
  ["Operations", "Health, the cache and hooks."],
]);

const HEALTH: Node = {
  operationId: "getHealth",
  tags: ["Operations"],
  summary: "See that the gateway runs",
  security: [],
  responses: { 200: json("It runs.", object({ status: oneOf("ok") })) },
};

/** The routes that every gateway has, but for those on which this caller's roles are too low. */
export function fixedPaths(
  manifest: Manifest,
  datasets: Usable[],
  identity: Identity,
): Record<string, Node | undefined> {
  const [guest, viewer, publisher, manager] = ROLES.map((needed) => {
    const names = datasets.filter(({ role }) => atLeast(role, needed)).map(({ dataset }) => dataset.name);
    return names.length > 0 ? inPath("dataset", "The dataset's name.", oneOf(...names)) : undefined;
  });
  const document = reading("getOpenApi", "Discovery", "Get this document", {
    type: "object",
    additionalProperties: true,
  });
  const status = reading("getStatus", "Operations", "Try the upstreams", schemaRef("Status"));
  const raw = datasets.some(({ dataset }) => mayGoRaw(dataset, identity)) ? [RAW] : [];
  return {
    "/datasets": { get: reading("listDatasets", "Discovery", "List the datasets", schemaRef("Datasets")) },
    "/datasets/{dataset}/queries": guest && {
      parameters: [guest],
      get: reading("listQueries", "Discovery", "List the stored queries", schemaRef("Queries")),
    },
    "/datasets/{dataset}/sparql": viewer && sparqlPath("Sparql", "SPARQL", [viewer, VERSION, ...raw]),
    "/datasets/{dataset}/data": viewer && dataPath(viewer, publisher !== undefined),
    "/datasets/{dataset}/data/delete": publisher && dataDeletePath(publisher),
    "/datasets/{dataset}/versions": versionsPath(datasets),
    "/datasets/{dataset}/cache": manager && cachePath(manager),
    ...hubPaths(manifest, identity),
    "/hooks/{name}": manifest.hooks.length > 0 ? hookPath() : undefined,
    "/status": identity.grants.some(({ role }) => role === "manager") ? { get: status } : undefined,
    "/health": { get: HEALTH },
    "/openapi.json": { get: document },
  };
}

function mayGoRaw({ raw, upstream }: Dataset, identity: Identity): boolean {
  return raw && atLeast(roleOnPath(identity, upstream, ""), "manager");
}

function reading(operationId: string, tag: string, summary: string, schema: Node): Node {
  return { operationId, tags: [tag], summary, responses: { 200: json("The answer.", schema), ...problems(REFUSALS) } };
}

function cachePath(dataset: Node): Node {
  return {
    parameters: [dataset],
    get: reading("listCache", "Operations", "List the cache's entries", schemaRef("Cache")),
    delete: {
      operationId: "purgeCache",
      tags: ["Operations"],
      summary: "Purge the cache",
      responses: { 204: { description: "It is purged." }, ...problems([...REFUSALS, 503]) },
    },
  };
}

function hookPath(): Node {
  return {
    post: {
      operationId: "deliverHook",
      tags: ["Operations"],
      summary: "Deliver a webhook",
      description: "It takes the signature or token of the hook's scheme, and no caller's credential.",
      security: [],
      parameters: [inPath("name", "The hook's name.")],
      requestBody: { content: content({}, "application/json", "application/x-www-form-urlencoded") },
      responses: { 200: json("What became of each action.", schemaRef("Delivery")), ...problems(FAILURES) },
    },
  };
}
