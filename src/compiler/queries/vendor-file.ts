// A query file in a store's own dialect, of which no grammar says what its parts are.

import { positionsOf } from "../../gateway/planning/template.ts";
import { isNumeric } from "../../gateway/planning/value.ts";
import type { Parameter, StoredQuery, Template } from "../../model/stored-query.ts";
import { isOperand, projectionOf } from "../../sparql/read/projection.ts";
import { depthChange, problemAt } from "../../sparql/tokens.ts";
import { findOutermost } from "./find-positions.ts";

const OPENING_WORDS = ["SELECT", "DISTINCT", "REDUCED"];

/** Refuses the positions at which a value would be more than a term to the store. */
export function checkVendorPositions(template: Template, parameters: Parameter[]): void {
  const byName = new Map(parameters.map((parameter) => [parameter.name, parameter]));
  /** For each open bracket, whether it holds options. */
  const open: boolean[] = [];
  let inPragma = false;
  for (const [index, part] of template.entries()) {
    const [before, after] = [template[index - 1]?.text, template[index + 1]?.text];
    if (depthChange(part.text) > 0) open.push(before === "OPTION" || open.at(-1) === true);
    if (depthChange(part.text) < 0) open.pop();
    if (part.kind === "keyword" || part.kind === "vendor") inPragma = part.text.startsWith("DEFINE ");

    for (const position of positionsOf([part])) {
      const parameter = byName.get(position.parameter) as Parameter;
      const refuse = (detail: string): never => {
        throw problemAt(position, "bad-query", `${position.text} ${detail}`);
      };
      const isIri = part.kind === "iri" || (part.kind === "position" && parameter.type === "iri");
      const isListed = ["column", "subcolumn", "key"].includes(position.usage);
      if (isIri && after === "(" && !isListed && position.usage !== "values") {
        refuse("would let a caller choose a function. Name one.");
      }
      if (isListed && isOperand(before, after)) refuse("is part of an expression. Put that in brackets.");
      if ((inPragma || open.at(-1)) && !parameter.enum && !isNumeric(parameter)) {
        refuse('would let a caller instruct the store. List its values under "enumerate".');
      }
    }
  }
}

/**
 * The columns that a SELECT names itself. With anything but variables and `(… AS ?name)` among them, the store may add
 * its own, such as `callret-0`.
 */
export function vendorColumns(template: Template): { columns: string[]; openColumns?: true } {
  const textAt = (index: number): string => template[index]?.text ?? "";
  const columns = new Set<string>();
  let isOpen = false;
  let isCall = false;
  for (const index of projectionOf(template, findOutermost(template, "SELECT"))) {
    const [before, text] = [textAt(index - 1), textAt(index)];
    if (text === "(") isCall = /^[A-Z<]/.test(before) && !OPENING_WORDS.includes(before);
    else if (text === ")" && !isCall && textAt(index - 2) === "AS") columns.add(before.slice(1));
    else if (text.startsWith("?") && (before === "AS" || !isOperand(before, textAt(index + 1)))) {
      columns.add(text.slice(1));
    } else isOpen ||= !OPENING_WORDS.includes(text);
  }
  return { columns: [...columns], ...(isOpen && { openColumns: true }) };
}

/** The columns that a header may speak of. Where the store names them, any variable may be one. */
export function possibleColumns({ columns, openColumns, template }: StoredQuery): string[] {
  const variables = openColumns ? template.filter(({ kind }) => kind === "variable") : [];
  return [...new Set([...columns, ...variables.map(({ text }) => text.slice(1))])];
}
