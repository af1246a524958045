// One entry under `parameters` in a header.
import { JSON_POINTER } from "../../model/json-pointer.ts";
import { messageOf } from "../../model/problem.ts";
import type { Parameter, TermType } from "../../model/stored-query.ts";
import { TERM_TYPES } from "../../model/stored-query.ts";
import { expandedIri, type PrefixSets } from "../../sparql/prefixes.ts";
import { isLanguage } from "../../sparql/terms.ts";
import { Fields, isEmpty, keysOf } from "./header-fields.ts";
import type { Field } from "./header-yaml.ts";
import type { QueryReport } from "./report.ts";
import { typedAs } from "./spelling.ts";
import { isNearMiss } from "./unknown-keys.ts";

const KEYS = [
  "variable",
  "required",
  "type",
  "language",
  "list",
  "pattern",
  "min",
  "max",
  "claim",
  "description",
] as const;

/** Any other unknown key may have been meant to restrict the values. */
const DESCRIBING = ["description", "summary", "title", "label", "example", "comment"];

/** What `parameters` says of one name. */
export interface Declaration extends Pick<Parameter, "list" | "pattern" | "min" | "max" | "claim" | "description"> {
  term?: TermType;
  required?: boolean;
}

export function readDeclaration(field: Field | undefined, prefixes: PrefixSets, report: QueryReport): Declaration {
  const fields = new Fields(report);
  const given = fields.known(field, KEYS, (inner) => !DESCRIBING.some((word) => isNearMiss(inner.key, word)));
  const types = `${TERM_TYPES.join(", ")} or a datatype such as xsd:date`;
  const term = fields.scalar(given.type, types, (text) => readType(text, prefixes));
  const language = fields.scalar(given.language, "a tag such as nl", (tag) => (isLanguage(tag) ? tag : undefined));
  if (given.language && term && (term.datatype || (term.type !== "literal" && term.type !== "string"))) {
    report.fault(given.language, 'Only a text has a language. Leave out "language" or "type".');
  }
  return {
    term: language ? { type: "literal", language } : term,
    required: fields.flag(given.required),
    list: fields.flag(given.list) ?? false,
    pattern: readPattern(given.pattern, report),
    min: fields.number(given.min),
    max: fields.number(given.max),
    claim: readClaim(field, report),
    description: fields.text(given.description),
  };
}

/** An empty `claim` is a fault, unlike other empty keys: to pass it over would let callers choose the value. */
function readClaim(parameter: Field | undefined, report: QueryReport): string | undefined {
  const field = keysOf(parameter).find(({ key }) => key === "claim");
  const isClaim = (text: string): boolean => (text.startsWith("/") ? JSON_POINTER.test(text) : text !== "");
  const read = (text: string): string | undefined =>
    field && !isEmpty(field.entry) && isClaim(text.trim()) ? text.trim() : undefined;
  return new Fields(report).scalar(field, "the name of a claim, or a JSON pointer such as /org/id", read);
}

/** A pattern that must match a whole value, and that means the same to JSON Schema. */
function readPattern(field: Field | undefined, report: QueryReport): string | undefined {
  const pattern = new Fields(report).scalar(field, "a regular expression in quotes", (text) => text);
  if (!field || pattern === undefined) return undefined;
  try {
    new RegExp(pattern, "u");
    return `^(?:${pattern})$`;
  } catch (error) {
    return report.fault(field.entry, `${messageOf(error)}.`);
  }
}

function readType(text: string, prefixes: PrefixSets): TermType | undefined {
  const type = TERM_TYPES.find((type) => type === text);
  if (type) return { type };
  const datatype = expandedIri(text, prefixes);
  return datatype === undefined ? undefined : typedAs(datatype);
}
