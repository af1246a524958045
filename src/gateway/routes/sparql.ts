import { toEntry } from "../cache/entry.ts";
import { demand } from "../callers/authorise.ts";
import { roleOnPath } from "../callers/identity.ts";
import { atLeast } from "../../model/roles.ts";
import type { CachePolicy, Dataset, Role } from "../../model/manifest.ts";
import { utf8 } from "../../model/encoding.ts";
import type { Plan, Statement } from "../../model/plan.ts";
import { Problem } from "../../model/problem.ts";
import { normalise } from "../../results/normalise.ts";
import { serviceDescription } from "../../sparql/write/service-description.ts";
import { rawStatement } from "../../sparql/guard/raw.ts";
import { datasetScope, type Scope } from "../../sparql/guard/scope.ts";
import type { Submission } from "../../sparql/tokens.ts";
import { carryOut } from "../http/respond.ts";
import { outputOf, UNCACHED } from "../planning/output.ts";
import { flag, single, urlPairs } from "../http/pairs.ts";
import type { Plans } from "../planning/plan-cache.ts";
import { protocolPairs, readProtocolBody, submissionOf } from "../http/sparql-protocol.ts";
import { resultReply } from "../http/result-reply.ts";
import { type CallersVisit, openDataset, type Reply } from "../http/context.ts";

/** A SPARQL endpoint that the caller may read: a dataset, or a publication on the drop-in route. */
export interface Endpoint {
  upstream: string;
  dataset?: Dataset;
  role: Role;
  cache: CachePolicy;
  scope(version: string | undefined): Scope;
}

const OPERATION = /[?&](?:query|update)(?:[=&]|$)/;

/** Loaded on first use, because the grammar takes longer to build than a function takes to start. */
let guard: typeof import("../../sparql/guard/check.ts") | undefined;

export function datasetSparql(visit: CallersVisit, plans: Plans): Promise<Reply> {
  const { dataset, upstream, role } = openDataset(visit, "viewer");
  const scope = (version: string | undefined): Scope => datasetScope(dataset, upstream, version);
  return sparql({ upstream: upstream.name, dataset, role, cache: dataset.cache, scope }, visit, plans);
}

export async function sparql(endpoint: Endpoint, visit: CallersVisit, plans: Plans): Promise<Reply> {
  const { request, method, services } = visit;
  if (method === "GET" && !hasOperation(request)) return describe(endpoint, visit);
  const body = method === "POST" ? await readProtocolBody(request, services.manifest.limits) : undefined;
  return carryOut(await plans.of(visit, body, () => planOf(endpoint, body, visit)), visit);
}

/** The pattern spares a cache hit the parsing of its URL. */
function hasOperation(request: Request): boolean {
  return OPERATION.test(request.url) || urlPairs(request).some(([name]) => name === "query" || name === "update");
}

async function planOf(endpoint: Endpoint, body: string | undefined, visit: CallersVisit): Promise<Plan> {
  const pairs = protocolPairs(visit.request, body);
  const submission = submissionOf(pairs, visit);
  const scope = endpoint.scope(single(pairs, "version"));
  if (submission.kind === "update") demand("publisher", endpoint.role, scope.name, visit.identity);
  const raw = flag(pairs, "raw");
  if (raw) allowRaw(endpoint, visit);
  const statement = raw ? rawStatement(submission, scope) : await checked(submission, scope, visit);
  const output = outputOf(statement.form, pairs, visit.request, scope.prefixes);
  const cache = raw ? UNCACHED : endpoint.cache;
  return { upstream: endpoint.upstream, dataset: endpoint.dataset?.name, statement, output, cache };
}

async function checked(submission: Submission, scope: Scope, { services }: CallersVisit): Promise<Statement> {
  guard ??= await import("../../sparql/guard/check.ts");
  return guard.checkOperation(submission, scope, services.manifest.limits);
}

/** Unchecked text has the whole power of the upstream's credential. */
function allowRaw({ upstream, dataset }: Endpoint, { identity }: CallersVisit): void {
  if (!dataset?.raw) throw new Problem("forbidden", '"raw" takes a dataset that has "raw: true" in the config.');
  if (!atLeast(roleOnPath(identity, upstream, ""), "manager")) {
    throw new Problem("forbidden", `"raw" takes the role manager on "${upstream}:".`);
  }
}

async function describe(endpoint: Endpoint, { request, services }: CallersVisit): Promise<Reply> {
  const pairs = urlPairs(request);
  const scope = endpoint.scope(single(pairs, "version"));
  const { origin, pathname } = new URL(request.url);
  const base = origin + pathname.replace(/[|^]/g, encodeURIComponent);
  const output = outputOf("construct", pairs, request, { sd: "http://www.w3.org/ns/sparql-service-description#" });
  async function* body(): AsyncIterable<Uint8Array> {
    yield utf8(serviceDescription(scope, base));
  }
  const source = { contentType: "application/n-triples", body: body(), base };
  const result = await normalise(source, "construct", output, services.resultLimits);
  const plan = { dataset: endpoint.dataset?.name, output, cache: UNCACHED };
  return resultReply({ entry: toEntry(result), outcome: "bypass" }, plan, request.headers);
}
