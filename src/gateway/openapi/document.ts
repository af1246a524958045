import type { Manifest } from "../../model/manifest.ts";
import { atLeast } from "../../model/roles.ts";
import { grantedDatasets } from "../callers/authorise.ts";
import type { Identity } from "../callers/identity.ts";
import { queryPath } from "../planning/stored-query.ts";
import type { Node } from "./parts.ts";
import { PROBLEM_RESPONSES } from "./problems.ts";
import { FIXED_TAGS, fixedPaths } from "./routes.ts";
import { SCHEMAS } from "./schemas.ts";
import { storedPath } from "./stored.ts";

const SECURITY_SCHEMES = {
  bearer: { type: "http", scheme: "bearer", description: "An API key or a JWT." },
  apiKey: { type: "apiKey", in: "header", name: "X-API-Key" },
  basic: { type: "http", scheme: "basic", description: "Any user name, with an API key as the password." },
};

/** The API as one caller sees it, in OpenAPI 3.1. */
export function openApiDocument(manifest: Manifest, identity: Identity, server: string): object {
  const datasets = grantedDatasets(manifest, identity);
  const paths: Record<string, Node | undefined> = {};
  const tags = new Map<string, string>();
  for (const { dataset, role } of datasets) {
    for (const query of dataset.queries.filter((query) => atLeast(role, query.role))) {
      paths[queryPath("", dataset.name, query.name)] = storedPath(query, dataset);
      for (const tag of query.tags) tags.set(tag, `Stored queries tagged "${tag}".`);
      if (query.tags.length === 0) tags.set(dataset.name, dataset.description ?? "The dataset's stored queries.");
    }
  }
  const fixed = fixedPaths(manifest, datasets, identity);
  const written = JSON.stringify([paths, fixed]);
  for (const [tag, description] of FIXED_TAGS) if (written.includes(`"tags":["${tag}"]`)) tags.set(tag, description);

  const responses = referenced(PROBLEM_RESPONSES, written);
  const direct = referenced(SCHEMAS, JSON.stringify(responses) + written);
  const schemas = { ...direct, ...referenced(SCHEMAS, JSON.stringify(direct)) };

  const credentials = Object.keys(SECURITY_SCHEMES).map((scheme) => ({ [scheme]: [] }));
  return {
    openapi: "3.1.0",
    info: {
      title: "laces-gateway",
      version: "1",
      description: "The routes that the reader of this document may call.",
    },
    servers: [{ url: server.replace(/(?<=.)\/$/, "") }],
    security: identity.anonymous ? [{}, ...credentials] : credentials,
    tags: Array.from(tags, ([name, description]) => ({ name, description })),
    paths: { ...paths, ...fixed },
    components: { securitySchemes: SECURITY_SCHEMES, responses, schemas },
  };
}

/** Which components are needed depends on the caller's routes, and linters object to any other. */
function referenced(components: Record<string, Node>, written: string): Record<string, Node> {
  return Object.fromEntries(Object.entries(components).filter(([name]) => written.includes(`/${name}"}`)));
}
