import type { Context } from "hono";
import { basePath } from "hono/route";
import { demand } from "../callers/authorise.ts";
import type { Identity } from "../callers/identity.ts";
import type { Role } from "../../model/manifest.ts";
import type { LogLine } from "../../model/platform.ts";
import { named, type Services, type Source } from "../execution/services.ts";

/** One request, on its way to an answer. */
export interface Visit {
  context: Context;
  request: Request;
  /** With HEAD read as GET. */
  method: string;
  services: Services;
  /** Its line in the log. */
  line: LogLine;
  /** Absent until it is known, and on routes that take no credential. */
  identity?: Identity;
}

export interface CallersVisit extends Visit {
  identity: Identity;
}

/** Headers are a plain object, which Node writes several times faster than `Headers`. */
export interface Reply {
  status: number;
  headers: Record<string, string>;
  body: BodyInit | null;
}

export type Handler = (visit: Visit) => Reply | Promise<Reply>;

/** For a route that callers use: finds out who this is, and counts the request against their limit. */
export function forCallers(handle: (visit: CallersVisit) => Reply | Promise<Reply>): Handler {
  return async (visit) => {
    const { request, services, context, line } = visit;
    const identity = await services.callers.identify(request.headers);
    visit.identity = identity;
    line.caller = identity.name || undefined;
    await services.rateLimits.admit(identity, request, context.env);
    return handle(visit as CallersVisit);
  };
}

/** The dataset that the path names, if the caller has at least this role on it. */
export function openDataset(
  { context, identity, services, line }: CallersVisit,
  needed: Role,
): Source & { role: Role } {
  const name = context.req.param("dataset") ?? "";
  // A key with a colon is a grant on a path, and opens no dataset.
  const role = services.datasets.has(name) ? identity.roles.get(name) : undefined;
  if (services.datasets.has(name)) line.dataset = name;
  demand(needed, role, name, identity);
  const { dataset, upstream, queries } = named(services.datasets, name);
  return { dataset, upstream, queries, role };
}

/** The path at which the gateway is mounted, without a trailing slash. */
export function baseOf({ context }: Visit): string {
  return encodeURI(basePath(context)).replace(/\/$/, "");
}

export function json(value: unknown): Reply {
  const headers = { "content-type": "application/json", "cache-control": "no-store" };
  return { status: 200, headers, body: JSON.stringify(value) };
}

export function noContent(): Reply {
  return { status: 204, headers: {}, body: null };
}
