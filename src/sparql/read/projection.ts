// What stands between SELECT and its pattern, read without the grammar.

import type { Token } from "../../model/token.ts";
import { depthChange } from "../tokens.ts";

const ENDS = new Set(["{", "WHERE", "FROM", "WITH"]);

/** The indexes of the tokens of a SELECT clause that stand in no bracket, and of its outermost brackets. */
export function projectionOf(tokens: Pick<Token, "text">[], select: number): number[] {
  const indexes: number[] = [];
  let depth = 0;
  for (let index = select + 1; index < tokens.length; index++) {
    const { text } = tokens[index] as Token;
    const change = depthChange(text);
    if (depth === 0 && (ENDS.has(text) || text === "SELECT" || change < 0)) break;
    if (depth === 0 || depth + change === 0) indexes.push(index);
    depth += change;
  }
  return indexes;
}

/** Some stores take `SELECT ?a + ?b AS ?c`, in which a variable outside all brackets is no column of its own. */
export function isOperand(before: string | undefined, after: string | undefined): boolean {
  const operator = /^(?:[-+*/=<>]|[!<>]=|&&|\|\||AS)$/;
  return operator.test(before ?? "") || before === "!" || operator.test(after ?? "") || /^[+-]\.?\d/.test(after ?? "");
}

/** Many stores take `SELECT ?a ?b ?a`, and a row can hold `?a` only once. */
export function withoutRepeatedColumns(tokens: Token[]): Token[] {
  const repeats = new Set<number>();
  /** For each open bracket, the columns so far, while it is in a SELECT clause. */
  const levels: (Set<string> | undefined)[] = [undefined];
  for (let index = 0; index < tokens.length; index++) {
    const { kind, text } = tokens[index] as Token;
    const columns = levels.at(-1);
    if (text === "SELECT") levels[levels.length - 1] = new Set();
    else if (columns && ENDS.has(text)) levels[levels.length - 1] = undefined;
    else if (columns && kind === "variable" && !isOperand(tokens[index - 1]?.text, tokens[index + 1]?.text)) {
      if (columns.has(text)) repeats.add(index);
      // Virtuoso takes commas between columns.
      if (columns.has(text) && tokens[index - 1]?.text === ",") repeats.add(index - 1);
      columns.add(text);
    }
    const change = depthChange(text);
    if (change > 0) levels.push(undefined);
    else if (change < 0 && levels.length > 1) levels.pop();
  }
  return repeats.size > 0 ? tokens.filter((_, index) => !repeats.has(index)) : tokens;
}

/** A column of the query that `tokens` end in, which is neither an aggregate nor a key of its GROUP BY. */
export function ungroupedColumn(tokens: Token[]): Token | undefined {
  const keys = new Set<string>();
  let mentioned: string[] = [];
  let depth = 0;
  for (let index = tokens.length - 1; index >= 0; index--) {
    const { text } = tokens[index] as Token;
    if (text === "{" || text === "}") depth -= depthChange(text);
    if (depth > 0) continue;
    if (text === "SELECT") {
      const columns = projectionOf(tokens, index).map((at) => tokens[at] as Token);
      return columns.find((column) => column.kind === "variable" && !keys.has(column.text));
    }
    if (text === "GROUP") for (const key of mentioned) keys.add(key);
    if (text === "ORDER" || text === "HAVING") mentioned = [];
    else mentioned.push(text);
  }
  return undefined;
}
