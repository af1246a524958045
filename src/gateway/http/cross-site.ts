import { excerpt, Problem } from "../../model/problem.ts";
import type { Identity } from "../callers/identity.ts";

/**
 * Stops cross-site request forgery. A credential that comes from a cookie does not show that the user meant the
 * request, and a form needs no preflight. So all but a GET must come from a listed page, which `*` does not name.
 */
export function refuseCrossSite(request: Request, { origins }: Identity): void {
  if (request.method === "GET" || request.method === "HEAD") return;
  const origin = request.headers.get("origin");
  if (!isFromAnotherOrigin(request, origin) || (origin !== null && origin !== "*" && origins.has(origin))) return;
  const page = origin === null ? "another site" : excerpt(origin);
  throw new Problem("forbidden", `A page on ${page} may not send this with your sign-in. List it in "origins".`);
}

/** A request with neither header is not a browser's. */
function isFromAnotherOrigin({ headers, url }: Request, origin: string | null): boolean {
  const site = headers.get("sec-fetch-site");
  if (site !== null) return site !== "same-origin" && site !== "none";
  // By host, since a proxy in front may have ended the TLS.
  return origin !== null && URL.parse(origin)?.host !== new URL(url).host;
}
