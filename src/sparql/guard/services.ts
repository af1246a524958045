// Which URLs SERVICE and LOAD may name.
import { excerpt } from "../../model/problem.ts";
import type { Token } from "../../model/token.ts";
import { decodeSegments } from "../publication-path.ts";
import { isIri } from "../terms.ts";
import { iriOf, problemAt } from "../tokens.ts";
import type { Scope } from "./scope.ts";

/** The target of a SERVICE, spelled as the upstream must get it. */
export function allowedService(target: Token, scope: Scope): Token {
  if (target.kind !== "iri") {
    throw problemAt(target, "service-not-allowed", `SERVICE ${excerpt(target.text)} could call anything. Name a URL.`);
  }
  const iri = iriOf(target);
  // No URL is called by such an IRI. It names a service that is built into the store.
  if (iri.includes("#") && scope.services.includes(iri)) return target;
  const url = scope.allowed?.laces?.service(iri) ?? urlUnder(scope.services, iri);
  if (url !== undefined) return { ...target, text: `<${url}>` };
  const publications = scope.allowed?.laces ? ["the endpoints of its publications"] : [];
  throw refusal(target, `"${scope.name}" cannot call`, [...publications, ...scope.services], "services");
}

/** The source of a LOAD, spelled as the upstream must get it. */
export function allowedSource(source: Token, scope: Scope): Token {
  const url = urlUnder(scope.loadFrom, iriOf(source));
  if (url !== undefined) return { ...source, text: `<${url}>` };
  throw refusal(source, `"${scope.name}" cannot load`, scope.loadFrom, "loadFrom");
}

function refusal(target: Token, cannot: string, allowed: string[], key: string): Error {
  const advice =
    allowed.length > 0
      ? `It allows, without a query string, user info or fragment: ${allowed.join(", ")}.`
      : `A dataset allows that with "${key}".`;
  return problemAt(target, "service-not-allowed", `${cannot} ${excerpt(target.text, 300)}. ${advice}`);
}

/** The URL in its normal form, on which every client agrees, if it lies under one of the prefixes. */
function urlUnder(prefixes: string[], iri: string): string | undefined {
  const url = plainUrl(iri);
  if (url === undefined) return undefined;
  const covers = (prefix: string): boolean => {
    const stem = plainUrl(prefix);
    return stem !== undefined && withSlash(url).startsWith(withSlash(stem));
  };
  return prefixes.some(covers) ? url : undefined;
}

function plainUrl(iri: string): string | undefined {
  if (/[?#]|^[^/]*\/\/[^/]*@/.test(iri) || !URL.canParse(iri)) return undefined;
  const { href, pathname, username, password } = new URL(iri);
  // Servers decode `%2F` and drop `;…` before they resolve dot segments, which would lead out of the prefix.
  const plainPath = pathname === "/" || decodeSegments(pathname) !== undefined;
  return plainPath && !username && !password && isIri(href) ? href : undefined;
}

function withSlash(url: string): string {
  return url.endsWith("/") ? url : `${url}/`;
}
