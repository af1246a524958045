import type { StoredQuery } from "../../model/stored-query.ts";
import { depthChange } from "../../sparql/tokens.ts";

/**
 * The parameters of an update that would let it delete more if they stayed variables: those in the WHERE of an
 * operation that deletes, or of an earlier one, which may mark what is to go.
 */
export function parametersThatNarrowADelete({ template }: StoredQuery): Set<string> {
  const narrowing = new Set<string>();
  const inPatterns: string[] = [];
  let [depth, deletes, inPattern] = [0, false, false];
  for (const part of template) {
    depth += depthChange(part.text);
    if (depth === 0 && part.text === ";") [deletes, inPattern] = [false, false];
    if (depth === 0 && part.text === "DELETE") deletes = true;
    if (depth === 0 && part.text === "WHERE") inPattern = true;
    if (inPattern && part.kind === "position") inPatterns.push(part.parameter);
    if (inPattern && deletes) for (const name of inPatterns.splice(0)) narrowing.add(name);
  }
  return narrowing;
}
