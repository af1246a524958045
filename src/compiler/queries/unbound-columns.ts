import type { Template } from "../../model/stored-query.ts";
import { projectionOf } from "../../sparql/read/projection.ts";
import { depthChange } from "../../sparql/tokens.ts";
import { nearest } from "../faults/advice.ts";
import { findOutermost } from "./find-positions.ts";
import type { QueryReport } from "./report.ts";

/** Wikidata's label service binds `?xLabel` and its kin for every `?x` that is selected. */
const LABEL_SERVICE = "<http://wikiba.se/ontology#label>";
const LABEL_SUFFIX = /(?:AltLabel|Label|Description)$/;

/** Notes each variable of the SELECT clause that nothing gives a value, which is most often a typing error. */
export function noteUnboundColumns(template: Template, report: QueryReport): void {
  const bound = boundVariables(template);
  const hasLabels = template.some(({ text }) => text === LABEL_SERVICE);
  const select = findOutermost(template, "SELECT");
  const clause = template.slice(select, (projectionOf(template, select).at(-1) ?? select) + 1);
  const names = [...bound];
  for (const part of clause) {
    const { kind, text } = part;
    if (kind !== "variable" || bound.has(text) || (hasLabels && bound.has(text.replace(LABEL_SUFFIX, "")))) continue;
    const meant = text.length > 3 ? nearest(text, names) : undefined;
    report.note(
      part,
      `${text} is never bound, so it has no value in any row.${meant ? ` Did you mean ${meant}?` : ""}`,
    );
    bound.add(text);
  }
}

/** Those after AS, in VALUES, or in a pattern: directly between braces, or in a list or a blank node there. */
function boundVariables(template: Template): Set<string> {
  const bound = new Set<string>();
  /** For the outermost level and each open bracket: whether a variable directly inside it gets a value. */
  const binds = [false];
  let inExpression = false;
  for (const [index, { kind, text }] of template.entries()) {
    const change = depthChange(text);
    if (text === "SELECT" || text === "VALUES") binds[binds.length - 1] = text === "VALUES";
    if (text === "FILTER" || text === "BIND") inExpression = true;
    if (change > 0) {
      binds.push(text === "{" || (!inExpression && binds.at(-1) === true));
      inExpression = false;
    }
    if (change < 0) binds.pop();
    if (kind === "variable" && (binds.at(-1) || template[index - 1]?.text === "AS")) bound.add(text);
  }
  return bound;
}
