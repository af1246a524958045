// What all parts do with tokens: tell them apart, point an error at one, and spell them.
import type { Form, Statement } from "../model/plan.ts";
import { type Code, Problem } from "../model/problem.ts";
import type { Place, Token } from "../model/token.ts";

export const START: Place = { line: 1, column: 1 };

export const AGGREGATES = new Set(["COUNT", "SUM", "MIN", "MAX", "AVG", "SAMPLE", "GROUP_CONCAT"]);

/** Tokens that the grammar has accepted, or else `checkVendorSyntax`. Plain JSON. */
export interface Operation {
  form: Form;
  tokens: Token[];
}

/** SPARQL as a caller sent it, with the protocol's graph parameters. */
export interface Submission {
  kind: "query" | "update";
  text: string;
  graphs: Statement["graphs"];
}

export const QUERY_FORMS = new Map<string | undefined, Form>([
  ["SELECT", "select"],
  ["ASK", "ask"],
  ["CONSTRUCT", "construct"],
  ["DESCRIBE", "describe"],
]);

/** The first such token of an operation says what it does. */
export function isVerb({ kind, text }: Token): boolean {
  return kind === "keyword" && text !== "BASE";
}

export function iriOf(token: Token): string {
  return token.text.slice(1, -1);
}

export function problemAt(place: Place | undefined, code: Code, detail: string): Problem {
  return new Problem(code, detail, place && { members: { line: place.line, column: place.column } });
}

/** The place that a problem points at. */
export function placeOf(error: unknown): Place | undefined {
  const { line, column } = (error instanceof Problem && error.extras.members) || {};
  return typeof line === "number" && typeof column === "number" ? { line, column } : undefined;
}

export function syntaxError(place: Place, detail: string): Problem {
  return problemAt(place, "bad-query", `Line ${place.line}, column ${place.column}: ${detail}`);
}

/** Oxigraph takes no space between one of these functions and its bracket. */
const ATTACHING = new Set(["BNODE", "COALESCE", "CONCAT"]);

/** The text that an upstream gets: the tokens, a space apart. A literal stays together with its tag or type. */
export function spell(tokens: Token[]): string {
  const parts: string[] = [];
  let attaches = false;
  for (const { kind, text } of tokens) {
    parts.push(attaches || kind === "language" || text === "^^" ? parts.pop() + text : text);
    attaches = kind === "keyword" ? ATTACHING.has(text) : text === "^^";
  }
  return parts.join(" ");
}

/** 1 for an opening bracket, -1 for a closing one. */
export function depthChange(text: string | undefined): number {
  if (text === "{" || text === "(" || text === "[") return 1;
  return text === "}" || text === ")" || text === "]" ? -1 : 0;
}

/** The operations of an update. */
export function splitOperations(tokens: Token[]): Token[][] {
  const operations: Token[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    depth += depthChange(token.text);
    if (depth === 0 && token.text === ";") operations.push([]);
    else operations.at(-1)?.push(token);
  }
  return operations.filter((operation) => operation.length > 0);
}
