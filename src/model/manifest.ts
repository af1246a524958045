import type { QueryForm } from "./plan.ts";
import type { StoredQuery } from "./stored-query.ts";

/**
 * A project's config and stored queries, validated and with every default filled in.
 * It is plain JSON: durations are milliseconds and sizes are bytes. Get one from `loadManifest`; its members are
 * internal and may change in any release.
 */
export interface Manifest {
  upstreams: Upstream[];
  datasets: Dataset[];
  callers: Caller[];
  hooks: Hook[];
  /** Absent if there are none. */
  watches?: Watch[];
  limits: Limits;
  console: boolean;
  /** How long another instance's purge may take to hold on this one. */
  purgeWithin: number;
  log: { requests: "all" | "errors" };
}

export interface Limits {
  querySize: number;
  nesting: number;
  bodySize: number;
  resultSize: number;
  memoryCache: number;
}

export interface CachePolicy {
  ttl: number;
  staleWhileRevalidate: number;
  staleIfError: number;
  browserTtl: number;
}

export type Upstream = LacesUpstream | SparqlUpstream | LocalUpstream;

interface Endpoint {
  name: string;
  /** A digest of the settings (and files) that can change an answer. It is part of every cache key. */
  revision: string;
  /** For `laces` the hub's base, without a trailing slash. For `local` a URL that is never fetched. */
  url: string;
  updateUrl?: string;
  auth?: Auth;
  timeout: number;
  concurrency?: number;
  retries: number;
  maxRedirects: number;
  /** Header names are in lower case. */
  headers: Record<string, string>;
  queryHeaders: Record<string, string>;
  updateHeaders: Record<string, string>;
  queryMethod: "get" | "form" | "direct";
  updateMethod: "form" | "direct";
  accept: Partial<Record<QueryForm, string>>;
}

export interface LacesUpstream extends Endpoint {
  kind: "laces";
  /** Without a trailing slash. */
  graphBase: string;
  /** How a query states its graphs. Default: `parameters`. */
  graphsIn?: GraphsIn;
  /** What graph IRIs start with in parameters, without a trailing slash. Default: `graphBase`. */
  graphParameterBase?: string;
  /** For the drop-in route. */
  cache: CachePolicy;
  api: ApiCall[];
}

export type GraphsIn = "parameters" | "query" | "mixed";

export interface SparqlUpstream extends Endpoint {
  kind: "sparql";
}

export interface LocalUpstream extends Endpoint {
  kind: "local";
  files: RdfFile[];
}

/** A REST call that may be relayed. The segments start with `api`, and `*` stands for any one. */
export interface ApiCall {
  method: string;
  segments: string[];
}

export interface RdfFile {
  text: string;
  mediaType: string;
  graph?: string;
}

export type Auth = SecretAuth | OAuth2Auth | AwsAuth;

/** The schemes that need nothing but their secret. `hash`, `signedUrl` and `tokenId` are for those of Laces. */
export interface SecretAuth {
  scheme: "laces-token" | "laces-app-token" | "basic" | "bearer" | "digest";
  secret: string;
  hash: "sha256" | "sha1";
  signedUrl: "sent" | "decoded";
  tokenId?: string;
}

export interface OAuth2Auth {
  scheme: "oauth2";
  secret: string;
  tokenUrl: string;
  /** With spaces between scopes. */
  scope?: string;
  audience?: string;
  clientAuth?: "basic" | "body";
}

export interface AwsAuth {
  scheme: "aws-sigv4";
  /** Without one, the platform's own role signs. */
  secret?: string;
  region: string;
  service: string;
}

export interface Dataset {
  name: string;
  /** A digest of the settings that can change an answer. It is part of every cache key. */
  revision: string;
  description?: string;
  upstream: string;
  /** On Laces: the own publication's path. It ends in `/versions/LABEL` if the config pins it. */
  publication?: string;
  /** On `sparql`: what to append to the upstream's URL path. */
  path?: string;
  /** Absent for an open dataset. On Laces always there, if only empty. */
  graphs?: Graph[];
  /** Targets, as in `Graph`. Empty when unset. */
  defaultGraphs: string[];
  /** Targets, as in `Graph`. */
  writable: string[];
  prefixes: Record<string, string>;
  services: string[];
  loadFrom: string[];
  /** Those that labels are offered in, best first, and in lower case. */
  languages?: string[];
  labelProperties?: string[];
  functions: string[];
  versions: boolean;
  raw: boolean;
  cache: CachePolicy;
  queries: StoredQuery[];
  /** Not part of the revision: all that they change shows in a plan. */
  queryOptions?: QueryOptions;
}

/** How a dataset's query files, and the values for them, are read. */
export interface QueryOptions {
  emptyValues?: "text" | "absent";
  vendorSyntax?: boolean;
  placeholders?: boolean;
}

export interface Graph {
  alias: string;
  /** On Laces a publication path, like `Dataset.publication`; elsewhere an IRI. */
  target: string;
}

export type Role = "guest" | "viewer" | "publisher" | "manager";

export interface Caller {
  name: string;
  anonymous: boolean;
  /** SHA-256 digests, in lower-case hex. */
  apiKeys: string[];
  jwt?: JwtRule;
  /** Origins as browsers spell them, or `*`. */
  origins: string[];
  rateLimit?: RateLimit;
  grants: Grant[];
}

export interface JwtRule {
  issuer: string;
  audience: string[];
  /** The claim that is held against `audience`, in place of `aud`. */
  audienceClaim?: string;
  jwksUrl: string;
  algorithms: string[];
  claims: Record<string, string | number | boolean>;
  scopes?: string[];
  /** In lower case: where a proxy in front puts the token. */
  header?: string;
}

export interface RateLimit {
  requests: number;
  period: number;
}

/** A role on a dataset, or on a Laces path and all below it. The empty path is the whole upstream. */
export type Grant = { role: Role; dataset: string } | { role: Role; upstream: string; path: string };

export interface Hook {
  name: string;
  verify: { scheme: "standard-webhooks" | "svix" | "github" | "token"; secret: string; idHeader?: string };
  actions: Action[];
}

export interface Watch {
  name: string;
  every: number;
  dataset: string;
  /** The stored query whose answer is watched. Without it, the dataset's list of versions is. */
  query?: string;
  actions: Action[];
}

export type Action = { kind: "purge"; target: PurgeTarget } | QueryAction | NotifyAction;

export interface NotifyAction {
  kind: "notify";
  url: string;
  secret: string;
}

export type PurgeTarget = { dataset: string } | { upstream: string };

export interface QueryAction {
  kind: "warm" | "run";
  dataset: string;
  query: string;
  /** For each parameter, a JSON pointer into the payload. */
  with: Record<string, string>;
}
