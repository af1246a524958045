// Writes values into the strings and IRIs that have placeholders.

import { badParameter, excerpt } from "../../model/problem.ts";
import type { Arguments, Interpolation, Parameter, Position, StoredQuery } from "../../model/stored-query.ts";
import type { Token } from "../../model/token.ts";
import { refuseVendorIri } from "../../sparql/guard/functions.ts";
import type { Scope } from "../../sparql/guard/scope.ts";
import { isIri, spellIri, spellLiteral } from "../../sparql/terms.ts";
import { iriOf } from "../../sparql/tokens.ts";
import { blame, isInterpolation, placeholdersOf } from "./template.ts";

/** The whole term is spelled at once, so that no escape can form where a value meets the author's text. */
export function interpolate(part: Interpolation, parameters: Parameter[], values: Arguments): Token {
  const { kind, pieces, line, column } = part;
  const textOf = ({ parameter }: Position): string => {
    const value = values.get(parameter)?.[0] ?? "";
    const isWhole = pieces.length === 1 && parameters.some(({ name, type }) => name === parameter && type === "iri");
    return kind === "literal" || isWhole ? value : percentEncode(value);
  };
  const whole = pieces.map((piece) => (typeof piece === "string" ? piece : textOf(piece))).join("");
  return { kind, text: kind === "iri" ? spellIri(whole) : spellLiteral(whole), line, column };
}

/** Holds each IRI that a caller has had a hand in to the rules for a caller's own. */
export function checkInterpolations({ template, parameters }: StoredQuery, values: Arguments, scope: Scope): void {
  const isCallers = ({ parameter }: Position): boolean =>
    parameters.some(({ name, enum: choices, default: fallback }) => {
      return name === parameter && !choices && values.get(name) !== fallback;
    });
  for (const part of template) {
    // A closed dataset has a list for its graphs, which may be named by alias.
    if (!isInterpolation(part) || part.kind !== "iri" || (scope.allowed && part.usage === "graph")) continue;
    const name = placeholdersOf(part).find(isCallers)?.parameter;
    if (name === undefined) continue;
    const iri = iriOf(interpolate(part, parameters, values));
    if (!isIri(iri)) throw badParameter(name, `"${name}" makes <${excerpt(iri)}>, which is not an absolute IRI.`);
    try {
      refuseVendorIri(iri, scope);
    } catch (error) {
      throw blame(error, name);
    }
  }
}

/** Dots too where there is nothing else, since a store may resolve `..` (RFC 3986 §5.2.4). */
function percentEncode(value: string): string {
  return /^\.\.?$/.test(value) ? value.replaceAll(".", "%2E") : encodeURIComponent(value);
}
