// Tokens, nested by their brackets. That is enough structure to rewrite a pattern, and it needs no grammar.

import type { Token } from "../../model/token.ts";
import { depthChange, START } from "../tokens.ts";

export type Part = Token | Bracketed;

/** `text` is the opening bracket, so that a part can be told by its text, whichever kind it is. */
export interface Bracketed extends Omit<Token, "kind"> {
  kind: "bracketed";
  parts: Part[];
}

const CLOSING: Record<string, string> = { "{": "}", "(": ")", "[": "]" };

export function nest(tokens: Token[]): Part[] {
  const outermost: Part[] = [];
  const open = [outermost];
  for (const token of tokens) {
    const change = depthChange(token.text);
    if (change < 0) open.pop();
    else if (change === 0) open.at(-1)?.push(token);
    else {
      const parts: Part[] = [];
      open.at(-1)?.push({ ...token, kind: "bracketed", parts });
      open.push(parts);
    }
  }
  return outermost;
}

export function flatten(parts: Part[], tokens: Token[] = []): Token[] {
  for (const part of parts) {
    if (part.kind !== "bracketed") tokens.push(part);
    else {
      const { text, line, column } = part;
      tokens.push({ kind: "symbol", text, line, column });
      flatten(part.parts, tokens);
      tokens.push({ kind: "symbol", text: CLOSING[text] as string, line, column });
    }
  }
  return tokens;
}

/** Whether a part at any depth passes the test. */
export function holds(parts: Part[], test: (part: Part) => boolean): boolean {
  return parts.some((part) => test(part) || (part.kind === "bracketed" && holds(part.parts, test)));
}

/** Each of these runs through the next brackets that open with its value, or with any if that is empty. */
const CLAUSES = new Map(
  Object.entries({ GRAPH: "{", OPTIONAL: "{", MINUS: "{", SERVICE: "{", VALUES: "{", FILTER: "", BIND: "(" }),
);

/** Cuts the parts of a group into its clauses, such as `FILTER regex(…)`. Any other part stands alone. */
export function clausesOf(parts: Part[]): Clause[] {
  const clauses: Clause[] = [];
  let end: string | undefined;
  for (const part of parts) {
    if (end === undefined) {
      clauses.push([part]);
      end = CLAUSES.get(part.text);
    } else {
      clauses.at(-1)?.push(part);
      if (part.kind === "bracketed" && part.text.startsWith(end)) end = undefined;
    }
  }
  return clauses;
}

export type Clause = [Part, ...Part[]];

// Parts of our own making. Nothing is checked after they are added, so their place does not matter.

export function word(text: string): Token {
  return { ...START, kind: "keyword", text };
}

export function braces(parts: Part[]): Bracketed {
  return { ...START, kind: "bracketed", text: "{", parts };
}

export function parentheses(...parts: Part[]): Bracketed {
  return { ...START, kind: "bracketed", text: "(", parts };
}

/** `(expression AS ?variable)` */
export function alias(expression: Part[], variable: Part): Bracketed {
  return parentheses(...expression, word("AS"), variable);
}

/** A subquery, cut at the braces of its WHERE. */
export interface Select {
  head: Part[];
  where: Part[];
  modifiers: Part[];
}

/** The inside of a group as a subquery, if it is one. */
export function asSelect(parts: Part[]): Select | undefined {
  const index = parts[0]?.text === "SELECT" ? parts.findIndex(({ text }) => text === "{") : -1;
  if (index < 0) return undefined;
  return { head: parts.slice(0, index), where: partsOf(parts[index]), modifiers: parts.slice(index + 1) };
}

export function partsOf(part: Part | undefined): Part[] {
  return part?.kind === "bracketed" ? part.parts : [];
}

export function mentions(parts: Part[], variable: string): boolean {
  return holds(parts, ({ text }) => text === variable);
}
