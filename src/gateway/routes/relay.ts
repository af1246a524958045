// The hub's REST API, below /upstreams.

import type { Lease } from "../../memory/budget.ts";
import { collectWithin } from "../../memory/collect.ts";
import type { ApiCall, LacesUpstream, Role } from "../../model/manifest.ts";
import type { Incoming } from "../../model/platform.ts";
import { badParameter, excerpt, Problem } from "../../model/problem.ts";
import { requireRole } from "../callers/authorise.ts";
import { roleOnPath } from "../callers/identity.ts";
import { isSparqlEndpoint, roleForRelay } from "../callers/relay-role.ts";
import { named } from "../execution/services.ts";
import { write } from "../execution/write.ts";
import { readBytes } from "../http/body.ts";
import type { CallerContext, Reply } from "../http/context.ts";
import { urlPairs } from "../http/pairs.ts";
import { requesterOf } from "../http/requester.ts";
import { millisecondsSince } from "../telemetry/log.ts";
import type { Call } from "../upstream/call.ts";
import { Demand } from "../upstream/demand.ts";
import { Failure, inDoubt } from "../upstream/failure.ts";
import { isStillLoading, type Json, objectIn } from "../versions/hub-api.ts";

const SENT_ON = ["accept", "content-type"];
const LARGEST_ITEM = 1_000_000;
const PASSED_BACK = ["content-type", "content-disposition"];

/** Signs and forwards one of the REST calls that the hub's `api` lists. */
export async function relay(hub: LacesUpstream, segments: string[], context: CallerContext): Promise<Reply> {
  const { request, method, identity, services, line } = context;
  const authorise = (role: Role): void =>
    requireRole(role, roleOnPath(identity, hub.name, ""), `${hub.name}:`, identity);
  authorise(roleForRelay({ method, segments }));
  // A HEAD is sent as a GET, unless it is listed itself.
  const sent = [request.method, method].find((one) => hub.api.some((listed) => allows(listed, one, segments)));
  if (!sent) {
    const call = excerpt(`${method} /${segments.join("/")}`);
    throw new Problem("forbidden", `"${call}" is not among the calls that "api" lists for "${hub.name}".`);
  }
  const url = `${hub.url}/${encodeURI(segments.join("/"))}`;
  // Loaded on first use, since it needs the grammar.
  const call = isSparqlEndpoint(segments)
    ? await (await import("./relayed-sparql.ts")).sparqlCall(hub, url, context, () => authorise("publisher"))
    : await callOf(sent, url, context);
  const most = Math.min(services.resultLimits.resultSize, services.resultLimits.held);
  const read = async (response: Incoming): Promise<Reply> => {
    const memory = services.budget.lease("result", identity.name);
    const reply = await replyOf(response, sent, most, memory).finally(() => memory.close());
    if (call.write && isStillLoading(reply.status, itemIn(reply))) await services.loading?.began(hub.name);
    return reply;
  };
  const began = performance.now();
  const requester = requesterOf(context);
  const sending = call.write
    ? write({ upstream: hub.name, call, read }, services, requester)
    : named(services.upstreams, hub.name).exchange(call, read, { demand: new Demand(requester) });
  return sending.finally(() => {
    line.upstreamMs = millisecondsSince(began);
  });
}

function allows(listed: ApiCall, method: string, segments: string[]): boolean {
  const fits = (pattern: string, index: number): boolean => pattern === "*" || pattern === segments[index];
  return listed.method === method && listed.segments.length === segments.length && listed.segments.every(fits);
}

async function callOf(method: string, url: string, context: CallerContext): Promise<Call> {
  const { request, services } = context;
  const parameters = urlPairs(request);
  // Spring and other frameworks let it override the method, which is half of what was checked.
  if (parameters.some(([name]) => name === "_method")) throw badParameter("_method", "Use the HTTP method itself.");
  const isWrite = context.method !== "GET";
  const body = isWrite ? await readBytes(context, services.manifest.limits.bodySize) : undefined;
  const headers = { accept: "application/json", ...pick(SENT_ON, (name) => request.headers.get(name)) };
  return { method, url, parameters, headers, body, write: isWrite };
}

async function replyOf(
  { status, header, body }: Incoming,
  method: string,
  most: number,
  memory: Lease,
): Promise<Reply> {
  const isEmpty = method === "HEAD" || status === 204 || status === 205;
  const bytes = isEmpty
    ? new Uint8Array()
    : await collectWithin(body, most, memory).catch((error) => {
        // The hub has acted, whether or not there is room for its answer.
        throw error instanceof Failure ? error : inDoubt(error);
      });
  if (!bytes) {
    throw new Failure("result-too-large", `The hub's answer is longer than ${most} bytes.`, { outcome: "unknown" });
  }
  // The body is the hub's, and must not run as a page of the gateway's origin.
  const own = { "cache-control": "no-store", "content-security-policy": "sandbox; default-src 'none'" };
  // Runtimes disagree on what lies beyond ASCII in a header, and Node refuses some of it.
  const theirs = pick(PASSED_BACK, (name) => header(name)?.replace(/[^ -~]+/g, "_"));
  return { status, headers: { ...theirs, ...own }, body: bytes.length > 0 ? bytes : null };
}

function itemIn({ body }: Reply): Json | undefined {
  return body instanceof Uint8Array && body.length <= LARGEST_ITEM ? objectIn(body) : undefined;
}

function pick(names: string[], header: (name: string) => string | null | undefined): Record<string, string> {
  return Object.fromEntries(names.map((name) => [name, header(name)]).filter(([, value]) => value));
}
