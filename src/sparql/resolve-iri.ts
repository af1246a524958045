import { hasScheme } from "./terms.ts";

const PARTS = /^([^:/?#]+:)?(\/\/[^/?#]*)?([^?#]*)(\?[^#]*)?(#.*)?$/s;

/** Resolves a reference by RFC 3986 §5.2. `URL` would also respell it, and so name another resource (RDF 1.1 §3.2). */
export function resolveIri(reference: string, base: string): string {
  if (hasScheme(reference)) return reference;
  const [, scheme = "", baseAuthority = "", basePath = "", baseQuery = ""] = PARTS.exec(base) ?? [];
  const [, head = "", authority, tail = "", query, fragment = ""] = PARTS.exec(reference) ?? [];
  // What looks like a scheme here is none, so it belongs to the path.
  const path = head ? head + (authority ?? "") + tail : tail;
  const rest = (query ?? "") + fragment;
  if (authority && !head) return scheme + authority + withoutDotSegments(path) + rest;
  if (path === "") return scheme + baseAuthority + basePath + (query ?? baseQuery) + fragment;
  const folder = baseAuthority && !basePath ? "/" : basePath.slice(0, basePath.lastIndexOf("/") + 1);
  return scheme + baseAuthority + withoutDotSegments(path.startsWith("/") ? path : folder + path) + rest;
}

/** An IRI as it is for a store that resolves absolute ones too, as Jena does. */
export function normalisedIri(iri: string): string {
  if (!iri.includes("/.")) return iri;
  const [, scheme = "", authority = "", path = "", query = "", fragment = ""] = PARTS.exec(iri) ?? [];
  return scheme + authority + withoutDotSegments(path) + query + fragment;
}

function withoutDotSegments(path: string): string {
  const root = path.startsWith("/") ? "/" : "";
  const segments = path.slice(root.length).split("/");
  const kept: string[] = [];
  for (const segment of segments) {
    if (segment === "..") kept.pop();
    else if (segment !== ".") kept.push(segment);
  }
  if (segments.at(-1) === "." || segments.at(-1) === "..") kept.push("");
  return root + kept.join("/");
}
