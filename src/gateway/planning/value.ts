// Checks one value against its parameter's type and rules.
import { badParameter, excerpt } from "../../model/problem.ts";
import type { Parameter } from "../../model/stored-query.ts";
import { expand, type PrefixSets, XSD } from "../../sparql/prefixes.ts";
import { isIri, isUnicode } from "../../sparql/terms.ts";
import { inXsdSpelling, isLexicalForm, knownDatatype } from "../../sparql/xsd.ts";
import { Matcher } from "./pattern.ts";

const LONGEST_MATCHED = 2_000;
const LONGEST_NUMBER = 400;
const MOST_CHOICES_SHOWN = 20;

const INTEGER = /^[+-]?\d+$/;
const NUMBER = /^[+-]?(?:\d+(?:\.\d+)?|\.\d+)(?:e[+-]?\d+)?$/i;
/** A ticked checkbox sends `on`. */
const FLAGS = new Map([
  ...["", "true", "1", "on"].map((text) => [text, "true"] as const),
  ...["false", "0", "off"].map((text) => [text, "false"] as const),
]);

/** A value from a URL, a form, JSON or a header, in its one spelling. Throws unless the parameter takes it. */
export function readValue(
  given: unknown,
  parameter: Parameter,
  prefixes: PrefixSets = [],
  matcher = matcherOf(parameter),
): string {
  const { name } = parameter;
  const text = typeof given === "string" ? given : scalarText(given, name);
  if (text !== undefined && !isUnicode(text)) {
    throw badParameter(name, `"${name}" holds half of a surrogate pair. Send whole characters.`);
  }
  const value = text === undefined ? undefined : normalise(text, parameter, prefixes);
  if (value !== undefined && isAllowed(value, parameter, matcher)) return value;
  throw badParameter(name, `"${name}" takes ${wanted(parameter)}, not ${shown(given)}.`);
}

/** The values of a list share one, and with it the time that they may take. */
export function matcherOf({ pattern }: Parameter): Matcher | undefined {
  return pattern ? new Matcher(pattern) : undefined;
}

export function takes(text: string, parameter: Parameter): boolean {
  const value = normalise(text, parameter, []);
  return value !== undefined && isAllowed(value, parameter, matcherOf(parameter));
}

/** What a parameter takes, in words. */
export function wanted(parameter: Parameter): string {
  const { pattern, enum: choices } = parameter;
  if (choices) {
    const more = choices.length > MOST_CHOICES_SHOWN ? `, or ${choices.length - MOST_CHOICES_SHOWN} more` : "";
    return `one of ${choices.slice(0, MOST_CHOICES_SHOWN).map(shown).join(", ")}${more}`;
  }
  const matching = pattern ? ` that matches ${pattern} and has at most ${LONGEST_MATCHED} characters` : "";
  return kindOfValue(parameter) + range(parameter) + matching;
}

export function isNumeric({ type }: Parameter): boolean {
  return type === "integer" || type === "number";
}

function scalarText(given: unknown, name: string): string | undefined {
  if (typeof given === "boolean") return String(given);
  if (typeof given !== "number") return undefined;
  if (Math.abs(given) <= Number.MAX_SAFE_INTEGER) return String(given);
  throw badParameter(name, `"${name}" is too large for a JSON number, which loses digits. Send it as a string.`);
}

function normalise(text: string, { type, datatype, graph }: Parameter, prefixes: PrefixSets): string | undefined {
  const trimmed = text.trim();
  switch (type) {
    case "boolean":
      return FLAGS.get(trimmed.toLowerCase());
    case "integer":
      return trimmed.length <= LONGEST_NUMBER && INTEGER.test(trimmed) ? String(BigInt(trimmed)) : undefined;
    case "number": {
      const isNumber = trimmed.length <= LONGEST_NUMBER && NUMBER.test(trimmed) && Number.isFinite(Number(trimmed));
      return isNumber ? trimmed.replace(/^\+/, "") : undefined;
    }
    case "iri": {
      const iri = expand(trimmed, prefixes);
      return isIri(iri) || (graph && iri !== "") ? iri : undefined;
    }
    default:
      return knownDatatype(datatype) ? inXsdSpelling(trimmed, datatype) : text;
  }
}

function isAllowed(value: string, parameter: Parameter, matcher: Matcher | undefined): boolean {
  const { name, type, datatype, enum: choices, min = -Infinity, max = Infinity } = parameter;
  if (choices) return isAmong(choices, value, type === "number" ? Number : String);
  if (!isLexicalForm(value, datatype)) return false;
  const matches = !matcher || (value.length <= LONGEST_MATCHED && matcher.test(value));
  if (matches === undefined) throw badParameter(name, `"${name}" takes too long to match with its pattern. Send less.`);
  if (!matches) return false;
  if (min === -Infinity && max === Infinity) return true;
  const size = isNumeric(parameter) ? Number(value) : countCharacters(value);
  return size >= min && size <= max;
}

const choiceSets = new WeakMap<string[], Set<unknown>>();

/** By way of a set, since a list and an enumeration may both be long. */
function isAmong(choices: string[], value: string, meaning: (text: string) => unknown): boolean {
  const set = choiceSets.get(choices) ?? new Set(choices.map((choice) => meaning(choice)));
  choiceSets.set(choices, set);
  return set.has(meaning(value));
}

function countCharacters(text: string): number {
  let count = 0;
  for (const _ of text) count++;
  return count;
}

function kindOfValue({ type, datatype, graph }: Parameter): string {
  const example = knownDatatype(datatype)?.example;
  if (example) return `an ${datatype?.replace(XSD, "xsd:")} such as ${example}`;
  if (type === "iri") return graph ? "a graph's alias or IRI" : "an absolute IRI (without < >) or a prefixed name";
  return { boolean: "true or false", integer: "an integer", number: "a number", string: "a text", literal: "a text" }[
    type
  ];
}

function range(parameter: Parameter): string {
  const { min, max } = parameter;
  if (min === undefined && max === undefined) return "";
  const bounds = max === undefined ? `${min} or more` : min === undefined ? `at most ${max}` : `${min} to ${max}`;
  return isNumeric(parameter) ? ` (${bounds})` : ` of ${bounds} characters`;
}

function shown(given: unknown): string {
  if (typeof given === "string") return JSON.stringify(excerpt(given));
  if (given === null || typeof given !== "object") return String(given);
  return Array.isArray(given) ? "a list" : "an object";
}
