import type { Quad, Term } from "@rdfjs/types";
import { isIri, isLanguage, isUnicode } from "../../sparql/terms.ts";
import { beyondRdf11, Malformed, type Remainder } from "../common/reader.ts";

export type Prefixes = Record<string, string>;

/** `line` is where the reader stands, if it knows. */
export type QuadSink = (quad: Quad, line?: number) => void;

export interface GraphWriter {
  quad(quad: Quad): void;
  end(): Remainder;
}

/** Each open bracket or element costs a reader memory, and the XML parser walks through all of them for each name. */
export const DEEPEST = 200;

export function tooDeep(line: number): Malformed {
  return new Malformed(`it nests more than ${DEEPEST} deep`, { line });
}

/** About how many bytes it takes to hold a quad. Prefixes and lists make that far more than it took to write it. */
export function weightOf({ subject, predicate, object }: Quad): number {
  const datatype = object.termType === "Literal" ? object.datatype.value : "";
  return 100 + subject.value.length + predicate.value.length + object.value.length + datatype.length;
}

/** Some syntaxes let through what others cannot spell. Refusing it here lets every writer trust its terms. */
export function checkQuad({ subject, predicate, object, graph }: Quad, line?: number): void {
  if (predicate.termType !== "NamedNode") throw new Malformed("a predicate is not an IRI", { line });
  for (const term of [subject, predicate, object, graph]) checkTerm(term, line);
}

function checkTerm(term: Term, line?: number): void {
  if (term.termType === "Quad") throw beyondRdf11(line);
  if (term.termType === "NamedNode" && !isIri(term.value)) {
    throw new Malformed("an IRI is relative, or has a character that IRIs cannot have", { line, quote: term.value });
  }
  if (term.termType !== "Literal") return;
  if (term.direction) throw beyondRdf11(line);
  if (!isUnicode(term.value)) throw new Malformed("a text holds half of a surrogate pair", { line });
  if (!term.language) checkTerm(term.datatype, line);
  else if (!isLanguage(term.language)) throw new Malformed("a language tag is not one", { line, quote: term.language });
}

/** The prefixes that the quad's IRIs would be mistaken for, as `<geo:52.1,4.3>` would be for the prefix `geo`. */
export function clashingPrefixes({ subject, predicate, object, graph }: Quad, prefixes: Prefixes): string[] {
  const clashes: string[] = [];
  for (const { termType, value } of [
    subject,
    predicate,
    object.termType === "Literal" ? object.datatype : object,
    graph,
  ]) {
    const scheme = termType === "NamedNode" ? value.slice(0, value.indexOf(":")) : undefined;
    if (scheme && Object.hasOwn(prefixes, scheme)) clashes.push(scheme);
  }
  return clashes;
}
