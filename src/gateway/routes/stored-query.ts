import type { Limits } from "../../model/manifest.ts";
import type { Plan } from "../../model/plan.ts";
import { excerpt, Problem } from "../../model/problem.ts";
import type { StoredQuery } from "../../model/stored-query.ts";
import { requireRole } from "../callers/authorise.ts";
import { claimOf } from "../callers/claims.ts";
import { execute } from "../execution/execute.ts";
import { FORM, mediaTypeOf, parseJson, readText, unsupported } from "../http/body.ts";
import { baseOf, type CallerContext, identify, openDataset, type Reply, type RequestContext } from "../http/context.ts";
import { allowOnly } from "../http/lifecycle.ts";
import { asUrlEncoded, MULTIPART } from "../http/multipart.ts";
import { formLimit, searchOf, splitPairs } from "../http/pairs.ts";
import { requesterOf } from "../http/requester.ts";
import { respond } from "../http/respond.ts";
import type { Pairs } from "../planning/arguments.ts";
import { BARE } from "../planning/empty-values.ts";
import { type Call, planStoredQuery, queryPath, type Setting } from "../planning/stored-query.ts";
import { noteMount } from "../watches/mounts.ts";

/** The course of a request, stage by stage. The other routes differ only in how they come to their plan. */
export async function storedQuery(context: RequestContext): Promise<Reply> {
  const { services } = context;
  const caller = await identify(context);
  const { query, setting } = authorise(caller);
  const body = await readBody(caller);
  const user = userOf(query, caller);
  const build = (): Plan => planStoredQuery(query, setting, { ...callOf(query, body, caller), ...user });
  const plan = await services.plans.of(caller, body, build, user && JSON.stringify(user));
  const result = await execute(plan, services, requesterOf(caller));
  return respond(result, plan, context);
}

/** The query that the path names, if this caller may call it in this way. */
function authorise(context: CallerContext): { query: StoredQuery; setting: Setting } {
  const { dataset, upstream, queries, role } = openDataset(context, "guest");
  const name = context.hono.req.param("name") ?? "";
  const query = queries.get(name) ?? queries.get(name.normalize());
  if (!query) {
    const advice = `GET /datasets/${dataset.name}/queries lists them.`;
    throw new Problem("not-found", `"${dataset.name}" has no stored query "${excerpt(name)}". ${advice}`);
  }
  requireRole(query.role, role, dataset.name, context.identity);
  allowOnly(query.methods, context.method);
  return { query, setting: { dataset, upstream, limits: context.services.manifest.limits } };
}

function readBody(context: RequestContext): Promise<string> | undefined {
  const { request, method, services } = context;
  if (method !== "POST") return undefined;
  const body = readText(context, bodyLimit(request, services.manifest.limits));
  return mediaTypeOf(request) === MULTIPART ? body.then((text) => text && asUrlEncoded(text, request)) : body;
}

/** What makes this query's answer differ among the users of one caller, if anything does. */
function userOf({ labels, parameters }: StoredQuery, { request, identity }: CallerContext): Partial<Call> | undefined {
  const claimed: Pairs = [];
  for (const { name, claim } of parameters)
    if (claim !== undefined) claimed.push([name, claimOf(identity.claims, claim)]);
  const acceptLanguage = labels && (request.headers.get("accept-language") ?? "");
  return labels || claimed.length > 0 ? { acceptLanguage, claimed } : undefined;
}

function callOf({ name, paging }: StoredQuery, body: string | undefined, context: RequestContext): Call {
  const { request, hono } = context;
  if (paging) noteMount(baseOf(context), context.services);
  return {
    values: [...splitPairs(searchOf(request), BARE), ...bodyPairs(request, body)],
    accept: request.headers.get("accept") ?? undefined,
    path: queryPath(baseOf(context), hono.req.param("dataset") ?? "", name),
  };
}

/** Parsed JSON can take fifty times its length in memory, so it gets less room than a form. */
function bodyLimit(request: Request, limits: Limits): number {
  return isForm(request) ? formLimit(limits) : Math.min(limits.querySize, limits.bodySize);
}

function isForm(request: Request): boolean {
  return [FORM, MULTIPART].includes(mediaTypeOf(request));
}

function bodyPairs(request: Request, body: string | undefined): Pairs {
  if (!body) return [];
  if (isForm(request)) return splitPairs(body, BARE);
  if (mediaTypeOf(request) !== "application/json") throw unsupported(request, "application/json or a form");
  const members = parseJson(body);
  if (typeof members === "object" && members !== null && !Array.isArray(members)) return Object.entries(members);
  throw new Problem("bad-request", "The body must be a JSON object, with a member for each parameter.");
}
