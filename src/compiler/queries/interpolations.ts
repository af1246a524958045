// Finds the placeholders, such as `{{name}}`, in a query's strings and IRIs.

import { excerpt } from "../../model/problem.ts";
import type { Interpolation, Position, Template, Usage } from "../../model/stored-query.ts";
import type { Token } from "../../model/token.ts";
import { PLACEHOLDER } from "../../sparql/read/lexer.ts";
import { iriOf } from "../../sparql/tokens.ts";
import type { QueryReport } from "./report.ts";

const ANY = new RegExp(`(${PLACEHOLDER})`);
const TURN_ON = 'Set "placeholders: true" under the dataset\'s "queries"';

/** The token with its placeholders marked, if it has any. */
export function asInterpolation(token: Token, usage: () => Usage): Interpolation | undefined {
  const { kind, text, line, column } = token;
  if ((kind !== "literal" && kind !== "iri") || !ANY.test(text)) return undefined;
  const pieces = contentOf(token)
    .split(ANY)
    .map((piece, index): string | Position => {
      if (index % 2 === 0) return piece;
      return {
        kind: "position",
        text: piece,
        parameter: nameIn(piece),
        usage: "placeholder",
        line,
        column,
      };
    });
  return { ...token, kind, usage: usage(), pieces: pieces.filter((piece) => piece !== "") };
}

/** Reports what looks as if a value goes in its place, and gets none. */
export function reportUnfilled(template: Template, placeholders: boolean, report: QueryReport): void {
  for (const part of template) {
    if (part.kind !== "literal" && part.kind !== "iri") continue;
    const texts = "pieces" in part ? part.pieces.filter((piece) => typeof piece === "string") : [contentOf(part)];
    for (const text of texts) {
      const unfilled = ANY.exec(text)?.[0];
      const section = placeholders ? /\{\{[^{}]{1,100}\}\}/.exec(text)?.[0] : undefined;
      const variable = /(?<![\w)\]\\.])\?__?[\p{L}\p{N}][\p{L}\p{N}_]*(?![\p{L}\p{N}_=])/u.exec(text)?.[0];
      if (unfilled && part.kind === "iri") report.fault(part, `No IRI can hold ${unfilled}. ${TURN_ON} to fill it in.`);
      else if (unfilled) report.note(part, `${unfilled} is sent as it stands. ${TURN_ON} to fill it in.`);
      else if (section) report.note(part, `${section} is sent as it stands: a placeholder holds a name and no more.`);
      else if (variable) {
        const advice = `Write it on its own, or use a placeholder such as {{name}}.`;
        const where = part.kind === "iri" ? "an IRI" : "a string";
        report.note(part, `${excerpt(variable)} is in ${where}, where it is no parameter. ${advice}`);
      }
    }
  }
}

export function placeholderNames(text: string): string[] {
  return text.split(ANY).flatMap((piece, index) => (index % 2 === 0 ? [] : nameIn(piece)));
}

function nameIn(placeholder: string): string {
  return placeholder.replace(/[{}& ]/g, "");
}

/** Every escape that `spellLiteral` writes is one of JSON's. */
function contentOf(token: Token): string {
  return token.kind === "iri" ? iriOf(token) : JSON.parse(token.text);
}
