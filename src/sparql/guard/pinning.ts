// Writes `GRAPH ?g { … }` as what it means: a union with one branch for each named graph (SPARQL 1.1 §18.6).
// Every triple then stands under a fixed IRI, so the store has no condition on `?g` that it could lose.

import type { Token } from "../../model/token.ts";
import {
  alias,
  asSelect,
  braces,
  type Clause,
  clausesOf,
  flatten,
  mentions,
  type Part,
  parentheses,
  partsOf,
  type Select,
  word,
} from "../read/nesting.ts";
import { problemAt, START } from "../tokens.ts";
import { plainBlocks } from "./plain-blocks.ts";

/** The most text that the copies in one operation may come to. */
const MOST_COPIED = 2_000_000;

/** Inside a branch, its IRI takes the place of the variable, because stores let a block see its own `?g`. */
interface Pin {
  name: Token;
  /** False if a MINUS mentions the variable: MINUS removes nothing unless its sides share one (§8.3.3). */
  inTriples: boolean;
}

interface Context {
  names: Token[];
  isPlain(block: Clause): boolean;
  budget: { left: number };
  /** The variables that the operation itself gives a value with AS. */
  assigned: Set<string>;
  pins: Map<string, Pin>;
  inExpression: boolean;
  /** The pattern of the nearest EXISTS. */
  exists?: Part[];
  inMinus?: boolean;
  /** Added to blank node labels, since one label may not stand in two patterns (§19.6). */
  suffix: string;
}

export function pinGraphVariables(operation: Part[], named: string[]): Part[] {
  const names = named.map((iri): Token => ({ ...START, kind: "iri", text: `<${iri}>` }));
  const tokens = flatten(operation);
  const assigned = new Set(tokens.filter((_, at) => tokens[at - 1]?.text === "AS").map(({ text }) => text));
  const whole = { names, assigned, isPlain: plainBlocks(operation), budget: { left: MOST_COPIED } };
  return terms(operation, { ...whole, pins: new Map(), inExpression: false, suffix: "" });
}

function group(parts: Part[], context: Context): Part[] {
  const select = asSelect(parts);
  return select ? subquery(select, context) : clausesOf(parts).flatMap((each) => clause(each, context));
}

function clause(parts: Clause, context: Context): Part[] {
  const [keyword, graph] = parts;
  if (keyword.text === "VALUES" && !mentions(parts, "GRAPH")) return parts;
  if (keyword.text === "MINUS") return terms(parts, { ...context, inMinus: true });
  if (keyword.text === "FILTER" || keyword.text === "BIND") return terms(parts, { ...context, inExpression: true });
  if (keyword.text !== "GRAPH" || graph?.kind !== "variable") return terms(parts, context);
  const pin = context.pins.get(graph.text);
  if (pin) return inGraph(pin.name, parts, context);
  return context.isPlain(parts) ? [keyword, ...terms(parts.slice(1), context)] : union(parts, graph, context);
}

function inGraph(name: Token, [keyword, , body]: Clause, context: Context): Part[] {
  return [keyword, name, braces(group(partsOf(body), context))];
}

function union(block: Clause, variable: Token, context: Context): Part[] {
  const { names, exists, inMinus } = context;
  const uses = usesOf(variable, block);
  spend(block, uses, context);
  const inTriples = !hasMinusOn(block, variable.text);
  // Released behaviour: with such a path, a block has the standard's scope, in which it does not see its variable.
  const isHidden = hasRepeatingPath(block, false);
  const isJoined = exists !== undefined && usesOf(variable, exists) > uses;
  const branches = names.map((name, index) => {
    const pins = isHidden ? context.pins : new Map(context.pins).set(variable.text, { name, inTriples });
    const pattern = inGraph(name, block, { ...context, pins, suffix: `${context.suffix}_in${index}` });
    // Virtuoso often gets a union with VALUES wrong, so that is only for where nothing else will do.
    const needsValues = isJoined || mentions(pattern, variable.text);
    const values = needsValues ? [word("VALUES"), variable, braces([name])] : [];
    if (exists) return braces([...pattern, ...values, ...agreement(variable, name)]);
    // Where Virtuoso can see that no branch fits a constant, it gives one empty row for none. COALESCE hides that.
    const value = context.assigned.has(variable.text) ? [word("COALESCE"), parentheses(name)] : [name];
    const binding = needsValues ? values : [word("BIND"), alias(value, variable)];
    return braces([...(inMinus ? [braces([...pattern, ...agreement(variable, name)])] : pattern), ...binding]);
  });
  return branches.flatMap((branch) => [word("UNION"), branch]).slice(1);
}

/** Under EXISTS, and on Virtuoso under MINUS too, the variable may have a value from outside, which BIND ignores. */
function agreement(variable: Token, name: Token): Part[] {
  return [word("FILTER"), parentheses(word("COALESCE"), parentheses(variable, word(","), name), word("="), name)];
}

/** A subquery has variables of its own, but for those that it selects (§18.2.1). The branch binds these itself. */
function subquery({ head, where, modifiers }: Select, context: Context): Part[] {
  const pins = new Map([...context.pins].filter(([name]) => head.some(({ text }) => text === name)));
  const inner = { ...context, pins, exists: undefined, inMinus: false };
  const others = head.filter(({ text }) => !pins.has(text));
  const columns = others.some(({ kind }) => kind !== "keyword") ? others : head;
  const apart = { ...inner, pins: new Map() };
  return [...terms(columns, apart), braces(group(where, inner)), ...terms(modifiers, apart)];
}

function terms(parts: Part[], context: Context): Part[] {
  const { pins, inExpression, suffix } = context;
  const asksIfPinned = (index: number): boolean =>
    parts[index]?.text === "BOUND" && pins.has(partsOf(parts[index + 1])[0]?.text ?? "");
  return parts.flatMap((part, index): Part[] => {
    if (part.text === "GRAPH" && parts[index + 1]?.kind === "variable") {
      // Only a store's own dialect has one outside the clauses of a group, where no union could take its place.
      throw problemAt(part, "graph-not-allowed", "This GRAPH could read any graph. Put { } around it and its block.");
    }
    if (asksIfPinned(index)) return [];
    if (asksIfPinned(index - 1)) return [parentheses(word("true"))];
    if (parts[index - 1]?.text === "EXISTS")
      return [braces(group(partsOf(part), { ...context, exists: partsOf(part) }))];
    if (part.kind === "bracketed")
      return [{ ...part, parts: (part.text === "{" ? group : terms)(part.parts, context) }];
    if (part.kind === "blank") return [{ ...part, text: part.text + suffix }];
    const pin = parts[index - 1]?.text === "AS" ? undefined : pins.get(part.text);
    return [pin && (inExpression || pin.inTriples) ? pin.name : part];
  });
}

function hasMinusOn(parts: Part[], variable: string): boolean {
  return parts.some((part, index) =>
    parts[index - 1]?.text === "MINUS" ? mentions([part], variable) : hasMinusOn(partsOf(part), variable),
  );
}

/** `*` and `+` are a path's only in a pattern, and not in an expression or a subquery's columns. */
function hasRepeatingPath(parts: Part[], isPattern: boolean): boolean {
  return clausesOf(parts).some((each) =>
    each.some((part) => {
      const isInPattern = isPattern && each.length === 1;
      if (part.kind !== "bracketed") return isInPattern && part.kind === "symbol" && "*+?".includes(part.text);
      return hasRepeatingPath(part.parts, part.text === "{" ? !asSelect(part.parts) : isInPattern);
    }),
  );
}

function usesOf(variable: Token, parts: Part[]): number {
  return flatten(parts).filter(({ text }) => text === variable.text).length;
}

/** Before the work is done, and with the IRI that each use of the variable may grow into. */
function spend(block: Clause, uses: number, { names, exists = [], budget }: Context): void {
  const length = flatten(block).reduce((sum, { text }) => sum + text.length + 1, 0);
  budget.left -= flatten(exists).length;
  for (const name of names) budget.left -= length + (uses + 2) * name.text.length;
  if (budget.left >= 0) return;
  const detail = `This block is sent once for each of the ${names.length} named graphs, and that is too long.`;
  throw problemAt(block[0], "too-large", `${detail} Choose graphs with FROM NAMED, or write an IRI after GRAPH.`);
}
