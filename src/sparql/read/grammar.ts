import { findPatternBoundedVars } from "@traqula/rules-sparql-1-1";
import type { Form } from "../../model/plan.ts";
import type { Token } from "../../model/token.ts";
import { AGGREGATES, depthChange, isVerb, QUERY_FORMS } from "../tokens.ts";
import { Recogniser } from "./recogniser.ts";
import { toTerminals } from "./terminals.ts";
import { astFactory, buildTree, grammarRules } from "./traqula.ts";

// Traqula checks the scope of variables and blank nodes on its tree, in quadratic time and with up to a hundred stack
// frames for a bracket. No graph rule rests on those checks, so for a longer or deeper text they are left to the upstream.
const MOST_TOKENS_FOR_TREE = 2_000;
const MOST_DEPTH_FOR_TREE = 24;

let recogniser: Recogniser | undefined;

/** Holds tokens to the SPARQL 1.1 grammar. `calls` are the IRIs that stand as the name of a function. */
export function parse(tokens: Token[]): { form: Form; calls: Token[] } {
  recogniser ??= new Recogniser(grammarRules());
  const terminals = toTerminals(tokens);
  const calls = recogniser.recognise(terminals);
  const form = QUERY_FORMS.get(tokens.find(isVerb)?.text) ?? "update";
  if (suitsTree(tokens) && (form === "update" || tokens.some(canBreakNote))) buildTree(terminals);
  return { form, calls };
}

/** The names of the columns of a SELECT that `parse` has accepted. */
export function columnsOf(tokens: Token[]): string[] {
  const tree = buildTree(toTerminals(tokens));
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
    if (depth > MOST_DEPTH_FOR_TREE) return false;
  }
  return true;
}

/**
 * In a query, the checks on the tree concern only these: labels of blank nodes, assignments, groups, aggregates
 * (with DISTINCT, any function is one) and the rows of VALUES. Without any, the tree need not be built.
 */
function canBreakNote({ kind, text }: Token, index: number, tokens: Token[]): boolean {
  if (kind !== "keyword") return kind === "blank";
  if (text === "DISTINCT") return tokens[index - 1]?.text === "(";
  if (text === "VALUES") return tokens[index + 1]?.text === "(";
  return text === "AS" || text === "GROUP" || AGGREGATES.has(text);
}
