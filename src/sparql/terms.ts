// Checks and spells IRIs, literals and language tags.
import { codePointHex } from "../model/encoding.ts";
import { excerpt, Problem } from "../model/problem.ts";

const NOT_IN_IRI = /[\0- <>"{}|^`\\\p{Cs}]/u;
const SCHEME = /^[a-z][a-z0-9+.-]*:/i;
const LANGUAGE = /^[a-z]+(?:-[a-z0-9]+)*$/i;
const LONGEST_LANGUAGE = 255;
export const LONE_SURROGATE = /\p{Cs}/u;

const ESCAPED = /\\[uU]?|["\p{Cc}]/gu;
const ESCAPES = new Map([
  ['"', '\\"'],
  ["\n", "\\n"],
  ["\r", "\\r"],
  ["\t", "\\t"],
  ["\\", "\\\\"],
  // Some stores expand \u before they parse (SPARQL 1.1 §19.2), even where its backslash is itself escaped.
  // With the letter written as an escape, they and all others read a backslash and then a letter.
  ["\\u", "\\\\\\u0075"],
  ["\\U", "\\\\\\u0055"],
]);

export function hasScheme(iri: string): boolean {
  return SCHEME.test(iri);
}

/** Whether the text is an absolute IRI that SPARQL can hold. */
export function isIri(text: string): boolean {
  return hasScheme(text) && !NOT_IN_IRI.test(text);
}

export function isLanguage(tag: string): boolean {
  return tag.length <= LONGEST_LANGUAGE && LANGUAGE.test(tag);
}

/** Whether the text has no half of a surrogate pair, which UTF-8 cannot carry. */
export function isUnicode(text: string): boolean {
  return !LONE_SURROGATE.test(text);
}

/** An IRI as SPARQL and N-Triples write it. No escape makes a forbidden character safe, so those are refused. */
export function spellIri(iri: string): string {
  if (NOT_IN_IRI.test(iri)) {
    const detail = `${JSON.stringify(excerpt(iri))} is not an IRI. Percent-encode its spaces and any of <>"{}|^\`\\.`;
    throw new Problem("bad-request", detail);
  }
  return `<${iri}>`;
}

/** A literal as SPARQL and N-Triples write it: one term, whatever the text holds. */
export function spellLiteral(text: string, type: { language?: string; datatype?: string } = {}): string {
  if (!isUnicode(text))
    throw new Problem("bad-request", "A text holds half of a surrogate pair. Send whole characters.");
  const quoted = `"${text.replace(ESCAPED, (found) => ESCAPES.get(found) ?? `\\u${codePointHex(found)}`)}"`;
  if (!type.language) return type.datatype ? `${quoted}^^${spellIri(type.datatype)}` : quoted;
  if (!isLanguage(type.language))
    throw new Problem("bad-request", `"${excerpt(type.language)}" is not a language tag.`);
  return `${quoted}@${type.language}`;
}
