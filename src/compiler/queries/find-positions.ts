import type { Paging, Position, Template, Usage } from "../../model/stored-query.ts";
import type { Token } from "../../model/token.ts";
import { depthChange } from "../../sparql/tokens.ts";
import { asInterpolation } from "./interpolations.ts";

const BEFORE = new Map<string, Usage>([
  ["AS", "target"],
  ["LIMIT", "count"],
  ["OFFSET", "count"],
  ["SERVICE", "service"],
  ["LOAD", "source"],
  ...["GRAPH", "FROM", "NAMED", "WITH", "USING", "ADD", "COPY", "MOVE", "TO"].map((word) => [word, "graph"] as const),
]);

const CLAUSES = new Map<string, Usage>([
  ["SELECT", "column"],
  ["GROUP", "key"],
  ["HAVING", "term"],
  ["ORDER", "key"],
  ["VALUES", "target"],
]);

/** Marks the position of each variable that `parameterOf` has a name for and, if asked to, of each placeholder. */
export function findPositions(
  tokens: Token[],
  parameterOf: (variable: string) => string | undefined,
  placeholders: boolean,
): Template {
  const template: Template = [];
  // For the outermost level and each open bracket: what a variable directly inside it is.
  const levels: Usage[] = ["term"];
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index] as Token;
    const parameter = token.kind === "variable" ? parameterOf(token.text) : undefined;
    const usageHere = (): Usage => usageOf(levels, (offset) => tokens[index + offset]?.text ?? "");
    if (parameter === undefined) {
      follow(levels, token, tokens[index - 1]);
      template.push((placeholders && asInterpolation(token, usageHere)) || token);
      continue;
    }
    const usage = usageHere();
    if (usage === "bound" || usage === "row") {
      template.length -= usage === "bound" ? 2 : 1;
      levels.pop();
      index++;
    }
    template.push({ ...token, kind: "position", parameter, usage });
  }
  return template;
}

function follow(levels: Usage[], token: Token, previous: Token | undefined): void {
  const last = levels.length - 1;
  const level = levels[last] as Usage;
  const change = depthChange(token.text);
  if (change === 0) levels[last] = CLAUSES.get(token.text) ?? level;
  else if (change < 0) levels.length = Math.max(1, last);
  else if (level === "target" && token.text === "{") levels.splice(last, 1, "term", "values");
  else if (level === "target") levels.push("target");
  else if (level === "values") levels.push("row");
  else levels.push(previous?.text === "IN" ? "member" : "term");
}

/** `near` gives the text of the token so many places from the variable. */
function usageOf(levels: Usage[], near: (offset: number) => string): Usage {
  const introduced = BEFORE.get(near(near(-1) === "SILENT" ? -2 : -1));
  if (introduced) return introduced;
  const level = levels.at(-1) as Usage;
  const isBracketed = near(-1) === "(" && near(1) === ")";
  if (isBracketed && near(-2) === "BOUND") return "bound";
  if (isKey(levels, near)) return "key";
  if (level === "row") return isBracketed ? "row" : "term";
  if (level === "member") return ["(", ","].includes(near(-1)) && [")", ","].includes(near(1)) ? "member" : "term";
  return level === "column" && levels.length > 1 ? "subcolumn" : level;
}

/** Whether the variable is all of a condition of GROUP BY or ORDER BY, in however many brackets. */
function isKey(levels: Usage[], near: (offset: number) => string): boolean {
  let brackets = 0;
  while (near(-1 - brackets) === "(" && near(1 + brackets) === ")") brackets++;
  const isArgument = brackets > 0 && !/^(?:BY|ASC|DESC|[?)}].*)$/.test(near(-1 - brackets));
  return levels.at(-1 - brackets) === "key" && !isArgument;
}

/** The index of a keyword of the outermost query, or -1. */
export function findOutermost(template: Template, keyword: string): number {
  let depth = 0;
  return template.findIndex((part) => {
    depth += depthChange(part.text);
    return depth === 0 && part.text === keyword;
  });
}

/** Takes the outermost LIMIT and OFFSET out of a template, to make way for those of a page. */
export function cutPaging(whole: Template, size: number): { template: Template; paging: Paging } {
  const template = [...whole];
  const take = (keyword: string): Token | Position | undefined => {
    const index = findOutermost(template, keyword);
    return index < 0 ? undefined : template.splice(index, 2)[1];
  };
  const [limit, offset] = [take("LIMIT"), take("OFFSET")];
  // Only a closing VALUES clause comes after them.
  const values = findOutermost(template, "VALUES");
  return { template, paging: { size, limit, offset, at: values < 0 ? template.length : values } };
}
