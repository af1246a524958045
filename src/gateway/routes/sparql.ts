import { utf8 } from "../../model/encoding.ts";
import type { CachePolicy, Dataset, Role } from "../../model/manifest.ts";
import type { Plan, Statement } from "../../model/plan.ts";
import { Problem } from "../../model/problem.ts";
import { atLeast } from "../../model/roles.ts";
import { normalise } from "../../results/normalise.ts";
import { isVolatile } from "../../sparql/effects.ts";
import { rawStatement } from "../../sparql/guard/raw.ts";
import { datasetScope, type Scope } from "../../sparql/guard/scope.ts";
import type { Submission } from "../../sparql/tokens.ts";
import { serviceDescription } from "../../sparql/write/service-description.ts";
import { toEntry } from "../cache/entry.ts";
import { requireRole } from "../callers/authorise.ts";
import { roleOnPath } from "../callers/identity.ts";
import { execute } from "../execution/execute.ts";
import { type CallerContext, openDataset, type Reply } from "../http/context.ts";
import { flag, single, urlPairs } from "../http/pairs.ts";
import { requesterOf } from "../http/requester.ts";
import { respond } from "../http/respond.ts";
import { protocolOutput, protocolPairs, readProtocolBody, submissionOf } from "../http/sparql-protocol.ts";
import { UNCACHED } from "../planning/output.ts";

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

export function datasetSparql(context: CallerContext): Promise<Reply> {
  const { dataset, upstream, role } = openDataset(context, "viewer");
  const scope = (version: string | undefined): Scope => datasetScope(dataset, upstream, version);
  return sparql({ upstream: upstream.name, dataset, role, cache: dataset.cache, scope }, context);
}

export async function sparql(endpoint: Endpoint, context: CallerContext): Promise<Reply> {
  const { request, method, services } = context;
  if (method === "GET" && !hasOperation(request)) return describe(endpoint, context);
  const body = method === "POST" ? await readProtocolBody(context) : undefined;
  const plan = await services.plans.of(context, body, () => planOf(endpoint, body, context));
  return respond(await execute(plan, services, requesterOf(context)), plan, context);
}

/** The pattern spares a cache hit the parsing of its URL. */
function hasOperation(request: Request): boolean {
  return OPERATION.test(request.url) || urlPairs(request).some(([name]) => name === "query" || name === "update");
}

async function planOf(endpoint: Endpoint, body: string | undefined, context: CallerContext): Promise<Plan> {
  const pairs = protocolPairs(context.request, body);
  const submission = submissionOf(pairs, context);
  const scope = endpoint.scope(single(pairs, "version"));
  if (submission.kind === "update") requireRole("publisher", endpoint.role, scope.name, context.identity);
  const raw = flag(pairs, "raw");
  if (raw) allowRaw(endpoint, context);
  const statement = raw ? rawStatement(submission, scope) : await checked(submission, scope, context);
  const output = protocolOutput(statement.form, pairs, context.request, scope.prefixes);
  const cache = raw || isVolatile(statement.text) ? UNCACHED : endpoint.cache;
  return { upstream: endpoint.upstream, dataset: endpoint.dataset?.name, statement, output, cache };
}

async function checked(submission: Submission, scope: Scope, { services }: CallerContext): Promise<Statement> {
  guard ??= await import("../../sparql/guard/check.ts");
  return guard.checkOperation(submission, scope, services.manifest.limits);
}

/** Unchecked text has the whole power of the upstream's credential. */
function allowRaw({ upstream, dataset }: Endpoint, { identity }: CallerContext): void {
  if (!dataset?.raw) throw new Problem("forbidden", '"raw" takes a dataset that has "raw: true" in the config.');
  if (!atLeast(roleOnPath(identity, upstream, ""), "manager")) {
    throw new Problem("forbidden", `"raw" takes the role manager on "${upstream}:".`);
  }
}

async function describe(endpoint: Endpoint, context: CallerContext): Promise<Reply> {
  const { request, services } = context;
  const pairs = urlPairs(request);
  const scope = endpoint.scope(single(pairs, "version"));
  const { origin, pathname } = new URL(request.url);
  const base = origin + pathname.replace(/[|^]/g, encodeURIComponent);
  const output = protocolOutput("construct", pairs, request, {
    sd: "http://www.w3.org/ns/sparql-service-description#",
  });
  const source = { contentType: "application/n-triples", body: [utf8(serviceDescription(scope, base))], base };
  const result = await normalise(source, "construct", output, services.resultLimits);
  const plan = { dataset: endpoint.dataset?.name, output, cache: UNCACHED };
  return respond({ entry: toEntry(result), outcome: "bypass" }, plan, context);
}
