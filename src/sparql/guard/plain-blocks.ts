// The `GRAPH ?g` blocks that may go to a store as they are. Virtuoso puts one condition on `?g`, and its optimiser
// loses that in many ways. So a shape belongs here only once a long run of the differential test has shown it safe.
import { type Clause, clausesOf, flatten, holds, type Part, partsOf } from "../read/nesting.ts";

const IN_TRIPLES = new Set([".", ",", ";", "^^", "a", "true", "false"]);
const AROUND_A_BARE_PATTERN = new Set(["BASE", "SELECT", "ASK", "*", "WHERE", "LIMIT", "OFFSET"]);

/** Gives the test for the blocks of one query, or of one WHERE of an update. */
export function plainBlocks(operation: Part[]): (block: Clause) => boolean {
  if (holds(operation, isDialect)) return () => false;
  const uses = countVariables(restricting(operation));
  const isBare = isBareQuery(operation);
  return ([, variable, body]) => {
    const clauses = clausesOf(partsOf(body));
    const filters = clauses.filter(isPlainFilter).flat();
    const rest = clauses.filter((clause) => !isPlainFilter(clause)).flat();
    const name = variable?.text ?? "";
    const keepsToItself = uses.get(name) === 1 + comparisonsWithIri(name, filters);
    return keepsToItself && (isBare ? isTerm(rest[0]) : isOneTriple(rest));
  };
}

/** The differential test writes standard SPARQL, so it says nothing of a block among these. */
function isDialect(part: Part): boolean {
  return part.kind === "vendor" || (part.text === "(" && ["SELECT", "ASK"].includes(partsOf(part)[0]?.text ?? ""));
}

/** The parts that can put a condition on a variable: patterns, and all from HAVING or a closing VALUES on. */
function restricting(operation: Part[]): Part[] {
  const closing = operation.findIndex(({ text }) => text === "HAVING" || text === "VALUES");
  return operation.filter(
    (part, index) => (closing >= 0 && index > closing) || holds([part], ({ text }) => text === "{"),
  );
}

/** Virtuoso takes variables that a filter makes equal for one, and may then put the condition on the other. */
function comparisonsWithIri(variable: string, filters: Part[]): number {
  const tokens = flatten(filters);
  const isComparison = (at: number): boolean =>
    ["=", "!="].includes(tokens[at + 1]?.text ?? "") && tokens[at + 2]?.kind === "iri" && tokens[at + 3]?.text !== "(";
  return tokens.filter(({ text }, at) => text === variable && isComparison(at)).length;
}

/** A SELECT or ASK that neither sorts, groups nor removes duplicates. Each of those can undo a join on `?g`. */
function isBareQuery(operation: Part[]): boolean {
  const isAllowed = (part: Part): boolean =>
    part.text === "{" ? isBarePattern(partsOf(part)) : AROUND_A_BARE_PATTERN.has(part.text) || isTerm(part);
  return operation[0]?.text !== "WHERE" && operation.every(isAllowed);
}

function isBarePattern(parts: Part[]): boolean {
  return clausesOf(parts).every((clause) => {
    const [first] = clause;
    if (first.text === "GRAPH" || first.text === "OPTIONAL") return isBarePattern(partsOf(clause.at(-1)));
    if (first.text === "[") return isBarePattern(partsOf(first));
    return isPlainFilter(clause) || isInTriples(first);
  });
}

function isOneTriple(parts: Part[]): boolean {
  const terms = parts.filter(({ text, kind }) => text !== "." && kind !== "language");
  return terms.length === 3 && terms.every(isInTriples);
}

function isPlainFilter(clause: Clause): boolean {
  return clause[0].text === "FILTER" && !holds(clause, ({ text }) => text === "{");
}

function isInTriples(part: Part): boolean {
  return IN_TRIPLES.has(part.text) || isTerm(part);
}

/** Not a number with a plus, since a store might read `ex:p +1` as the path `ex:p+`. */
function isTerm(part: Part | undefined): boolean {
  if (part?.kind === "bracketed") return part.text === "[" && part.parts.length === 0;
  return part !== undefined && part.kind !== "keyword" && part.kind !== "symbol" && !part.text.startsWith("+");
}

function countVariables(parts: Part[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { kind, text } of flatten(parts)) if (kind === "variable") counts.set(text, (counts.get(text) ?? 0) + 1);
  return counts;
}
