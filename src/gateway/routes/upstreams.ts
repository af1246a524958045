import type { LacesUpstream } from "../../model/manifest.ts";
import { badParameter, excerpt, Problem } from "../../model/problem.ts";
import { pathScope, type Scope } from "../../sparql/guard/scope.ts";
import { isSegment } from "../../sparql/publication-path.ts";
import { requireRole, ungranted } from "../callers/authorise.ts";
import { roleOnPath } from "../callers/identity.ts";
import type { CallerContext, Reply } from "../http/context.ts";
import { allowOnly } from "../http/lifecycle.ts";
import { sparql } from "./sparql.ts";

const LONGEST_PATH = 2000;
const ESCAPED_SLASH = /^[^?]*%2f/i;

/** The hub's own paths: its REST API, and its publications' endpoints. */
export async function upstreamPath(context: CallerContext): Promise<Reply> {
  const { hono, identity, services, line } = context;
  const name = hono.req.param("upstream") ?? "";
  const segments = segmentsOf(context);
  const isApi = isApiPath(segments);
  const path = isApi ? "" : segments.slice(0, -1).join("/");
  const hub = services.upstreams.get(name)?.link.upstream;
  if (hub?.kind !== "laces") throw ungranted(`${name}:${path}`, identity);
  line.upstream = name;

  try {
    if (isApi) return await (await import("./relay.ts")).relay(hub, segments, context);
    return await dropIn(hub, path, segments.at(-1), context);
  } catch (error) {
    // Here the caller chose the path, so the hub's 404 is theirs.
    const isMissing = error instanceof Problem && error.code === "upstream-not-found";
    throw isMissing ? new Problem("not-found", error.message, error.extras) : error;
  }
}

function dropIn(hub: LacesUpstream, path: string, last: unknown, context: CallerContext): Promise<Reply> {
  const { identity, method } = context;
  const role = roleOnPath(identity, hub.name, path);
  requireRole("viewer", role, `${hub.name}:${path}`, identity);
  if (path === "" || last !== "sparql") {
    throw new Problem("not-found", `A publication's endpoint is /upstreams/${hub.name}/PUBLICATION/sparql.`);
  }
  allowOnly(["GET", "POST"], method);
  const scope = (version: string | undefined): Scope => {
    if (version !== undefined)
      throw badParameter("version", "Here a version goes in the path: …/versions/LABEL/sparql.");
    return pathScope(hub, path, (other) => roleOnPath(identity, hub.name, other));
  };
  return sparql({ upstream: hub.name, role, cache: hub.cache, scope }, context);
}

function isApiPath([first]: string[]): boolean {
  return first?.toLowerCase() === "api";
}

/** The REST API has files by their names, which may hold spaces. Servers trim those at either end. */
function isFileName(segment: string): boolean {
  return segment === segment.trim() && isSegment(segment.replaceAll(" ", "_"));
}

/** The path, decoded once. What is left could mean nothing else to a server that decodes or normalises it again. */
function segmentsOf({ hono, request }: CallerContext): string[] {
  const path = hono.req.param("path") ?? "";
  const segments = path.split("/");
  const isPlain = segments.every(isApiPath(segments) ? isFileName : isSegment);
  if (path.length <= LONGEST_PATH && isPlain && !ESCAPED_SLASH.test(request.url)) return segments;
  const rule = `It takes ${LONGEST_PATH} characters at most, no empty or dot segment, none of \\ % ; ? #, and spaces only inside a REST call's segments.`;
  throw new Problem("bad-request", `"${excerpt(path)}" is not a plain path. ${rule}`);
}
