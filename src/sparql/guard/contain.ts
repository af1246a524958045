import type { Token } from "../../model/token.ts";
import { flatten, nest } from "../read/nesting.ts";
import { copyGroupKeys } from "./group-keys.ts";
import { pinGraphVariables } from "./pinning.ts";

/**
 * Rewrites the patterns through which a store has been seen to leave the dataset that it was given.
 * `tokens` are a query, or the WHERE of an update, and `named` are its named graphs.
 */
export function contain(tokens: Token[], named: string[]): Token[] {
  const hasGraphVariable = tokens.some(({ text }, index) => text === "GRAPH" && tokens[index + 1]?.kind === "variable");
  const test = tokens.findIndex(({ text }) => text === "MINUS" || text === "EXISTS");
  const hasTestedSubquery = test >= 0 && tokens.findLastIndex(({ text }) => text === "SELECT") > test;
  if (!hasGraphVariable && !hasTestedSubquery) return tokens;

  let parts = nest(tokens);
  if (hasGraphVariable) parts = pinGraphVariables(parts, named);
  if (hasTestedSubquery) parts = copyGroupKeys(parts, new Set(tokens.map(({ text }) => text)));
  return flatten(parts);
}
