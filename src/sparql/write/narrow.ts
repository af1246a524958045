import type { Token } from "../../model/token.ts";
import { clausesOf, flatten, nest, type Part } from "../read/nesting.ts";
import { sparql, term } from "./compose.ts";
import { hasGroups, isSliced, type Select } from "./select.ts";

/**
 * A query with the same distinct values in the `needed` columns and in its order, and with less work for the store.
 * An OPTIONAL never drops a row, so one is left out if nothing reads what it binds.
 */
export function narrow(select: Select, needed: string[]): Select {
  if (isSliced(select) || hasGroups(select) || select.where[0]?.text === "SELECT") return select;
  const computed = nest(select.projection ?? []).filter((part) => part.kind === "bracketed");
  const names = computed.map(({ parts }) => parts.at(-1)?.text ?? "");
  const plain = select.variables.filter((name) => needed.includes(name) && !names.includes(name));

  const clauses = clausesOf(nest(select.where));
  const readers = [...flatten(computed), ...select.order.flatMap(({ key }) => key)];
  const uses = new Map<string, number>();
  for (const names of [needed, variablesIn(readers), ...clauses.map((clause) => variablesIn(flatten(clause)))]) {
    for (const name of names) uses.set(name, (uses.get(name) ?? 0) + 1);
  }
  const bound = new Set<string>();
  const kept: Part[] = [];
  for (const clause of clauses) {
    const [first] = clause;
    // A variable that stands alone is in a triple pattern.
    if (first.kind === "variable") bound.add(first.text);
    const isIdle = (name: string): boolean => bound.has(name) || uses.get(name) === 1;
    const isDropped = first.text === "OPTIONAL" && variablesIn(flatten(clause)).every(isIdle);
    // A dot takes its place, since it may have been all that stood between two triples.
    if (!isDropped && first.text !== ".") kept.push(...clause);
    else if (kept.length > 0 && kept.at(-1)?.text !== ".") kept.push(...sparql`.`);
  }
  const where = flatten(kept);
  return {
    ...select,
    variables: [...plain, ...names],
    projection: [...plain.flatMap(term), ...flatten(computed)],
    where,
  };
}

function variablesIn(tokens: Token[]): string[] {
  return [...new Set(tokens.filter(({ kind }) => kind === "variable").map(({ text }) => text))];
}
