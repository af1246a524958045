import { z } from "zod";
import type { ApiCall } from "../../model/manifest.ts";
import { iri, list, matching, secretName, section, shorthand, text, wholeNumber } from "./parts.ts";
import { cacheSettings, timeout } from "./units.ts";
import { headers, headerValue, secureUrl, urlPrefix, webUrl } from "./web.ts";

const auth = section({
  scheme: z
    .enum(["laces-token", "laces-app-token", "basic", "bearer", "digest", "oauth2", "aws-sigv4"])
    .describe("How the gateway proves who it is."),
  secret: secretName
    .optional()
    .describe("The name of the secret, such as LACES_TOKEN. Never its value. Only aws-sigv4 can do without."),
  hash: z
    .enum(["sha256", "sha1"])
    .optional()
    .describe("The signature's hash. Default: sha256 for laces-token, sha1 for laces-app-token."),
  signedUrl: z
    .enum(["sent", "decoded"])
    .optional()
    .describe("Whether a URL is signed as it is sent, or percent-decoded. Default: sent."),
  tokenId: matching(/^[!#-[\]-~]{1,200}$/, "Write the token's id, in quotes if it reads as a number.")
    .optional()
    .describe("The token's id, if the secret is a bare private key."),
  tokenUrl: secureUrl("Use https: the client's secret goes there.")
    .optional()
    .describe("For oauth2: the token endpoint."),
  scope: list(text).optional().describe("For oauth2: the scopes to ask for."),
  audience: text.optional().describe("For oauth2: the API that the token is for, if the provider asks for that."),
  clientAuth: z
    .enum(["basic", "body"])
    .optional()
    .describe("For oauth2: where the client's id and secret go. Default: basic."),
  region: matching(/^[a-z0-9-]{1,64}$/, "Write a region's code, as in eu-west-1.")
    .optional()
    .describe("For aws-sigv4: the upstream's region."),
  service: matching(/^[a-z0-9-]{1,64}$/, "Write a service's signing name, as in neptune-db.")
    .optional()
    .describe("For aws-sigv4: the service. Default: neptune-db."),
});

const accept = section({
  select: headerValue.optional(),
  ask: headerValue.optional(),
  construct: headerValue.optional(),
  describe: headerValue.optional(),
});

// It has no default here, which would become part of every cache key.
const concurrency = wholeNumber(1, 10_000)
  .optional()
  .describe("How many calls one instance has in flight. Others wait their turn, within the timeout. Default: 32.");

const remote = {
  auth: auth.optional().describe("The gateway's credential. Leave it out for a public upstream."),
  timeout: timeout.prefault("120s").describe("The deadline for a whole exchange, retries included."),
  concurrency,
  retries: wholeNumber(0, 10).default(2).describe("How often a failed read is tried again. Writes never are."),
  maxRedirects: wholeNumber(0, 20).default(5).describe("How many redirects within the same origin are followed."),
  headers: headers.describe("Headers for every request. No credentials."),
  queryHeaders: headers.describe("Further headers for queries."),
  updateHeaders: headers.describe("Further headers for updates."),
  updateUrl: webUrl.optional().describe("Where updates go, if not where queries go."),
  queryMethod: z
    .enum(["get", "form", "direct"])
    .optional()
    .describe("How a query is sent. Default: direct on laces, form on sparql."),
  updateMethod: z.enum(["form", "direct"]).default("direct").describe("How an update is sent."),
  accept: accept.prefault({}).describe("The Accept header to send for each query form."),
};

const apiCall = matching(
  /^(?:GET|HEAD|POST|PUT|PATCH|DELETE) +\/api(?:\/(?:\*|[A-Za-z0-9_~:@-][A-Za-z0-9_.~:@-]*)){1,32}$/,
  'Write a method and a path under /api, as in "GET /api/v4/publications/*/statements". A * is one whole segment.',
).transform((written): ApiCall => {
  const [method = "", ...segments] = written.split("/");
  return { method: method.trim(), segments };
});

const laces = section({
  kind: z.literal("laces").describe("A Laces hub."),
  url: webUrl.describe("The hub's address, such as https://hub.laces.tech."),
  ...remote,
  graphBase: urlPrefix.optional().describe("What graph IRIs start with. Default: `url`, with the scheme http."),
  graphsIn: z
    .enum(["parameters", "query", "mixed"])
    .optional()
    .describe("How a query states its graphs. `check --live` finds what a hub honours. Default: parameters."),
  graphParameterBase: urlPrefix.optional().describe("What graph IRIs start with in parameters. Default: `graphBase`."),
  cache: cacheSettings.optional().describe("Caching on the drop-in route."),
  api: list(apiCall).default([]).describe('The REST calls that are relayed, such as "GET /api/v4/groups".'),
});

const sparql = section({
  kind: z.literal("sparql").describe("Any SPARQL 1.1 endpoint."),
  url: webUrl.describe("The endpoint's URL."),
  ...remote,
});

const rdfFile = section({
  path: text.describe("The file's path, from this config."),
  graph: iri.optional().describe("The named graph that its triples go in. Default: the default graph."),
});

const local = section({
  kind: z.literal("local").describe("RDF files, queried inside the gateway. Read-only."),
  files: list(shorthand((path) => ({ path }), rdfFile))
    .refine((files) => files.length > 0, "List at least one RDF file.")
    .describe("RDF files, each a path or { path, graph }."),
  timeout: timeout.prefault("120s").describe("The deadline for a query. Only on Node can it stop one that is running."),
  concurrency,
});

export const UPSTREAM_KINDS = { laces, sparql, local };

export const upstreamSettings = z.discriminatedUnion("kind", [laces, sparql, local]);

export type UpstreamSettings = z.output<typeof upstreamSettings>;
export type AuthSettings = z.output<typeof auth>;
