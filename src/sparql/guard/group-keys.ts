// When a subquery under MINUS or EXISTS groups by a variable that is also bound outside, Virtuoso overwrites the
// outer value with another term, which may come from any graph. Grouping by a computed copy means the same, and is safe.

import type { Token } from "../../model/token.ts";
import { alias, asSelect, braces, type Part, parentheses, partsOf, type Select, word } from "../read/nesting.ts";
import { AGGREGATES, START } from "../tokens.ts";

/** `taken` are the operation's own variables. */
export function copyGroupKeys(operation: Part[], taken: Set<string>): Part[] {
  let made = 0;
  function fresh(): Token {
    while (taken.has(`?___key${made}`)) made++;
    return { ...START, kind: "variable", text: `?___key${made++}` };
  }
  const visit = (parts: Part[], isTest: boolean): Part[] =>
    parts.map((part, index) => {
      if (part.kind !== "bracketed") return part;
      const before = parts[index - 1]?.text;
      const inTest = isTest || before === "MINUS" || before === "EXISTS";
      const inner = visit(part.parts, inTest);
      const select = inTest && asSelect(inner);
      return { ...part, parts: (select && withCopies(select, fresh)) || inner };
    });
  return visit(operation, false);
}

function withCopies({ head, where, modifiers }: Select, fresh: () => Token): Part[] | undefined {
  const around = outsideAggregates([...head, ...modifiers]);
  if (!around.some(({ text }) => text === "GROUP" || AGGREGATES.has(text))) return undefined;
  const aliases = new Set(around.filter((_, index) => around[index - 1]?.text === "AS").map(({ text }) => text));
  const keys = around.filter(({ kind, text }) => kind === "variable" && !aliases.has(text));
  if (keys.length === 0) return undefined;

  const copies = new Map(Array.from(new Set(keys.map(({ text }) => text)), (name) => [name, fresh()]));
  const renamed = (parts: Part[]): Part[] =>
    parts.map((part) =>
      part.kind === "bracketed" ? { ...part, parts: renamed(part.parts) } : (copies.get(part.text) ?? part),
    );
  const bindings = [...copies].flatMap(([text, copy]) => [
    word("BIND"),
    alias([word("COALESCE"), parentheses({ ...copy, text })], copy),
  ]);
  const columns = head.flatMap((part): Part[] => {
    if (part.kind === "bracketed") return part.parts.slice(-1);
    const copy = copies.get(part.text);
    return copy ? [alias([copy], part)] : part.kind === "keyword" ? [] : [part];
  });
  const grouping = [...renamed(head), braces([braces(where), ...bindings]), ...renamed(modifiers)];
  return [word("SELECT"), ...columns, braces(grouping)];
}

/** The tokens that stand neither in an aggregate's brackets nor in a pattern. */
function outsideAggregates(parts: Part[]): Part[] {
  return parts.flatMap((part, index) => {
    if (part.kind !== "bracketed") return [part];
    return part.text === "{" || AGGREGATES.has(parts[index - 1]?.text ?? "") ? [] : outsideAggregates(partsOf(part));
  });
}
