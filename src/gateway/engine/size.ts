import { Problem } from "../../model/problem.ts";
import type { Token } from "./tokens.ts";

// The costliest shapes (nested EXISTS, nested calls, chains of operators) overflow from about 1,900 on this scale.
const MOST_TOKENS = 1500;
const TOKENS_PER_LEVEL = 5;
// DESCRIBE overflows from about 800 resources, and with * each variable is one.
const DESCRIBE_FACTOR = 3;
// The columns of a SELECT take no stack, only time.
const COLUMN_WEIGHT = 0.25;

const TERMS = ["", "TRUE", "FALSE"];

/**
 * Oxigraph recurses once for each level, pattern and operator. When its WebAssembly stack overflows, it must
 * load all its data again, so a text that could get that far is never given to it.
 */
export function checkSize(tokens: Token[]): void {
  const factor = tokens.some(({ word }) => word === "DESCRIBE") ? DESCRIBE_FACTOR : 1;
  const open: string[] = [];
  let count = 0;
  let deepest = 0;
  /** The depth at which a block of plain data began. Oxigraph reads those in a loop. */
  let dataDepth: number | undefined;
  let isDataNext = false;
  let inColumns = false;

  for (const [at, { word }] of tokens.entries()) {
    if (word === "SELECT" || word === "{") inColumns = word === "SELECT" && factor === 1;
    if (inColumns && word === "" && open.at(-1) !== "(") count += COLUMN_WEIGHT;
    else if (dataDepth === undefined) count += factor * weight(word, tokens[at - 1]?.word, open.at(-1));
    if (word === "{" && isDataNext) dataDepth ??= open.length;
    isDataNext = word === "VALUES" || word === "DATA" || (isDataNext && word !== "{");
    if (word === "{" || word === "(" || word === "[") deepest = Math.max(deepest, open.push(word));
    if (word === "}" || word === ")" || word === "]") open.pop();
    if (word === "}" && open.length === dataDepth) dataDepth = undefined;

    if (count + deepest * TOKENS_PER_LEVEL > MOST_TOKENS) {
      const limit = `This engine takes about ${MOST_TOKENS / factor} tokens, and fewer when they are nested.`;
      throw new Problem("bad-request", `The query is too long or too deep. ${limit} Put long lists in VALUES.`);
    }
  }
}

function weight(word: string, previous: string | undefined, bracket: string | undefined): number {
  if (word === "," || word === ".") return 0;
  // It may be a member of a collection, which stands for two patterns (SPARQL 1.1 §4.2.3).
  const mayBeMember = bracket === "(" && previous !== "," && TERMS.includes(word);
  return mayBeMember ? 2 : 1;
}
