import type { ApiCall, Role } from "../../model/manifest.ts";

/** The least role for a relayed REST call. An update at a SPARQL endpoint takes publisher, once it shows to be one. */
export function roleForRelay({ method, segments }: ApiCall): Role {
  const isRead = method === "GET" || method === "HEAD" || (method === "POST" && isSparqlEndpoint(segments));
  return isRead ? "viewer" : "publisher";
}

/** Some servers ignore letter case in a path, and take `sparql.json` for `sparql`. */
export function isSparqlEndpoint([, , collection, , ...rest]: string[]): boolean {
  return collection?.toLowerCase() === "publications" && rest.some((segment) => /^sparql(?:\.|$)/i.test(segment));
}
