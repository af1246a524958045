import { findPatternBoundedVars } from "@traqula/rules-sparql-1-1";
import type { Form } from "../../model/plan.ts";
import type { Token } from "../../model/token.ts";
import { depthChange, isVerb, QUERY_FORMS } from "../tokens.ts";
import { astFactory, Grammar, SAFE_DEPTH } from "./traqula.ts";

/**
 * Traqula checks the scope of variables and blank nodes on its tree, in quadratic time and by recursion. No graph
 * rule rests on those checks, so for a longer or deeper text they are left to the upstream.
 */
const MOST_TOKENS_FOR_TREE = 2_000;

let grammar: Grammar | undefined;

/** Holds tokens to the SPARQL 1.1 grammar. `calls` are the IRIs that stand as the name of a function. */
export function parse(tokens: Token[]): { form: Form; calls: Token[] } {
  grammar ??= new Grammar();
  const { calls } = suitsTree(tokens) ? grammar.parse(tokens) : grammar.recognise(tokens);
  return { form: QUERY_FORMS.get(tokens.find(isVerb)?.text) ?? "update", calls };
}

/** The names of a SELECT's columns. */
export function columnsOf(tokens: Token[]): string[] {
  grammar ??= new Grammar();
  const { tree } = grammar.parse(tokens);
  if (tree.type !== "query" || tree.subType !== "select") return [];
  const names = new Set<string>();
  for (const column of tree.variables) {
    if (astFactory.isWildcard(column)) findPatternBoundedVars(tree, names);
    else names.add(astFactory.isTerm(column) ? column.value : column.variable.value);
  }
  return [...names];
}

function suitsTree(tokens: Token[]): boolean {
  if (tokens.length > MOST_TOKENS_FOR_TREE) return false;
  let depth = 0;
  for (const { text } of tokens) {
    depth += depthChange(text);
    if (depth > SAFE_DEPTH) return false;
  }
  return true;
}
