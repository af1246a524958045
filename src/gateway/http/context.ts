// The request context, and the first steps that routes take with it.
import type { Context } from "hono";
import { basePath } from "hono/route";
import type { Lease } from "../../memory/budget.ts";
import type { Role } from "../../model/manifest.ts";
import type { LogLine } from "../../model/platform.ts";
import { requireRole } from "../callers/authorise.ts";
import type { Identity } from "../callers/identity.ts";
import { named, type Services, type Source } from "../execution/services.ts";
import { refuseCrossSite } from "./cross-site.ts";

/** One request, on its way to an answer. */
export interface RequestContext {
  hono: Context;
  request: Request;
  /** With HEAD read as GET. */
  method: string;
  services: Services;
  /** Its line in the log. */
  line: LogLine;
  /** Its share of the instance's memory, until it is answered. */
  memory: Lease;
  /** Absent until it is known, and on routes that take no credential. */
  identity?: Identity;
  /** The caller's role on the dataset that the path names, once that is known. */
  role?: Role;
}

export interface CallerContext extends RequestContext {
  identity: Identity;
}

/** Headers are a plain object, which Node writes several times faster than `Headers`. */
export interface Reply {
  status: number;
  headers: Record<string, string>;
  body: BodyInit | null;
}

export type Handler = (context: RequestContext) => Reply | Promise<Reply>;

/** Finds out who this is, and counts the request against their limit. */
export async function identify(context: RequestContext): Promise<CallerContext> {
  const { request, services, hono, line } = context;
  const identity = await services.callers.identify(request.headers);
  context.identity = identity;
  context.memory.caller = identity.name;
  line.caller = identity.name || undefined;
  if (identity.ambient) refuseCrossSite(request, identity);
  await services.rateLimits.admit(identity, request, hono.env);
  return context as CallerContext;
}

export function forCallers(handle: (context: CallerContext) => Reply | Promise<Reply>): Handler {
  return async (context) => handle(await identify(context));
}

/** The dataset that the path names, if the caller has at least this role on it. */
export function openDataset(context: CallerContext, needed: Role): Source & { role: Role } {
  const { hono, identity, services, line } = context;
  const name = hono.req.param("dataset") ?? "";
  // A key with a colon is a grant on a path, and opens no dataset.
  const role = services.datasets.has(name) ? identity.roles.get(name) : undefined;
  if (services.datasets.has(name)) line.dataset = name;
  requireRole(needed, role, name, identity);
  context.role = role;
  const { dataset, upstream, queries } = named(services.datasets, name);
  return { dataset, upstream, queries, role };
}

/** The path at which the gateway is mounted, without a trailing slash. */
export function baseOf({ hono }: RequestContext): string {
  return encodeURI(basePath(hono)).replace(/\/$/, "");
}

export function json(value: unknown): Reply {
  const headers = { "content-type": "application/json", "cache-control": "no-store" };
  return { status: 200, headers, body: JSON.stringify(value) };
}

export function noContent(): Reply {
  return { status: 204, headers: {}, body: null };
}
