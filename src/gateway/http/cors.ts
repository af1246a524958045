import type { Reply } from "./context.ts";

const EXPOSED = [
  "Age",
  "Allow",
  "Cache-Status",
  "Content-Disposition",
  "ETag",
  "Link",
  "Retry-After",
  "Server-Timing",
  "WWW-Authenticate",
  "X-Changes-Warning",
  "X-Request-Id",
  "X-SPARQL-MaxRows",
  "X-Total-Count",
].join(", ");

/** Lets a page on one of `origins` read the answer. Credentials travel in headers, so cookies are never allowed. */
export function addCors(headers: Reply["headers"], request: Request, origins: Set<string>): void {
  const origin = request.headers.get("origin");
  if (origin === null || !(origins.has(origin) || origins.has("*"))) return;
  headers["access-control-allow-origin"] = origin;
  headers["access-control-expose-headers"] = EXPOSED;
  headers["timing-allow-origin"] = origin;
}

/** The answer to OPTIONS. A preflight carries no credential, so it is judged by every caller's origins. */
export function options({ headers }: Request, methods: string[]): Reply {
  const allow = methods.join(", ");
  const preflight = headers.has("access-control-request-method") && {
    "access-control-allow-methods": allow,
    // Headers that the gateway does not know go nowhere, so a page's tracing headers need not break its calls.
    "access-control-allow-headers": headers.get("access-control-request-headers") ?? "",
    "access-control-max-age": "7200",
  };
  return { status: 204, headers: { allow, ...preflight }, body: null };
}
