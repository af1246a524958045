// grlc's naming convention for parameters, as in `?__width_integer`.

import { TERM_TYPES, type TermType } from "../../model/stored-query.ts";
import { namespaceOf, type PrefixSets, XSD } from "../../sparql/prefixes.ts";
import { knownDatatype } from "../../sparql/xsd.ts";

const PARAMETER = /^\?(__?)([^_].*)$/;
const LANGUAGE = /^[a-z]{2,3}$/;

/** What people write for a type, and the suffix that it has. */
const LIKELY_SUFFIXES = new Map(
  Object.entries({
    iri: "uri url iri",
    integer: "int integer",
    number: "num number",
    boolean: "bool boolean",
    string: "str",
  }).flatMap(([meant, written]) => written.split(" ").map((suffix) => [suffix, meant] as const)),
);

/** What a variable such as `?__width_integer` says of its parameter. */
export interface Spelling {
  name: string;
  optional: boolean;
  /** Absent if it has no suffix. */
  term?: TermType;
  /** The name with its suffix, where that was read as a language or a datatype and might be part of it. */
  rival?: string;
}

/** `declared` are the names under `parameters`. A variable that does not begin with `_` or `__` has no spelling. */
export function readSpelling(variable: string, prefixes: PrefixSets, declared: Set<string>): Spelling | undefined {
  const [, underscores, whole] = PARAMETER.exec(variable) ?? [];
  if (whole === undefined) return undefined;
  const optional = underscores === "__";
  const { name, term, sure } = splitSuffix(whole, prefixes);
  if (declared.has(whole)) return { name: whole, optional, term: sure ? term : undefined };
  return { name, optional, term, rival: sure ? undefined : whole };
}

/** What to tell the author of a variable whose suffix may not mean what it seems to. */
export function doubtAbout(variable: string, { name, term, rival }: Spelling): string | undefined {
  const reading = `${variable} is read as "${name}"`;
  const advice = `List "${name}" under "parameters" if that is meant`;
  const suffix = /_([^_]+)$/.exec(variable)?.[1] ?? "";
  const meant = !term || term.language ? LIKELY_SUFFIXES.get(suffix.toLowerCase()) : undefined;
  if (meant && (term || name.endsWith(`_${suffix}`))) {
    const type = term ? `in the language "${term.language}"` : "a plain text";
    return `${reading}, ${type}. Did you mean the suffix _${meant}? If not, list "${rival ?? name}" under "parameters".`;
  }
  if (rival) {
    const type = term?.language ? `in the language "${term.language}"` : `of the type <${term?.datatype}>`;
    return `${reading}, ${type}. ${advice}, or else "${rival}".`;
  }
  // To grlc, the bare name of an XSD type is a suffix too.
  const last = /_([^_]+)$/.exec(name)?.[1];
  if (term || !last || !knownDatatype(XSD + last)) return undefined;
  return `${reading}, a plain text. ${advice}, or else end it in _xsd_${last}.`;
}

/** The type of values of a datatype. SPARQL writes integers and booleans bare. */
export function typedAs(datatype: string): TermType {
  const type = knownDatatype(datatype)?.type ?? "literal";
  return datatype === XSD + type ? { type } : { type, datatype };
}

function splitSuffix(whole: string, prefixes: PrefixSets): { name: string; term?: TermType; sure: boolean } {
  const words = whole.split("_");
  const without = (count: number): string => words.slice(0, -count).join("_");
  const last = words.length > 1 ? words.at(-1) : undefined;
  if (!last) return { name: whole, sure: true };

  const prefix = words.length > 2 ? words.at(-2) : undefined;
  if (prefix === "xsd") return { name: without(2), term: typedAs(XSD + last), sure: true };
  const type = TERM_TYPES.find((type) => type === last);
  if (type) return { name: without(1), term: { type }, sure: true };
  const namespace = prefix ? namespaceOf(prefix, prefixes) : undefined;
  if (namespace) return { name: without(2), term: typedAs(namespace + last), sure: false };
  if (LANGUAGE.test(last)) return { name: without(1), term: { type: "literal", language: last }, sure: false };
  return { name: whole, sure: true };
}
