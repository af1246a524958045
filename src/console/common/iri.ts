import { COMMON_PREFIXES } from "../../sparql/prefixes.ts";

const LONGEST_WHOLE = 36;
const LOCAL_NAME = /^[\p{L}\p{N}_](?:[\p{L}\p{N}_.-]*[\p{L}\p{N}_-])?$/u;

/** The IRI as SPARQL would take it with a prefix, if one fits. A dataset's own come first. */
export function prefixed(iri: string, prefixes: Record<string, string>): string | undefined {
  const common = Object.entries(COMMON_PREFIXES).filter(([prefix]) => !Object.hasOwn(prefixes, prefix));
  const fits = ([, namespace]: [string, string]): boolean =>
    iri.startsWith(namespace) && LOCAL_NAME.test(iri.slice(namespace.length));
  const [prefix, namespace] = [...Object.entries(prefixes), ...common].find(fits) ?? [];
  return namespace === undefined ? undefined : `${prefix}:${iri.slice(namespace.length)}`;
}

/** Without a prefix, the end of a long IRI is kept, since that is what tells it from others. */
export function shorten(iri: string, prefixes: Record<string, string>): string {
  const end = iri.length > LONGEST_WHOLE ? /[/#][^/#]+\/?$/.exec(iri.slice(-200))?.[0] : undefined;
  return prefixed(iri, prefixes) ?? (end ? `…${end}` : iri);
}
