// A SELECT, cut into its clauses so that another can be built around it. It needs no grammar.

import type { Token } from "../../model/token.ts";
import { flatten, nest, type Part, partsOf } from "../read/nesting.ts";
import { AGGREGATES } from "../tokens.ts";
import { sparql, term } from "./compose.ts";

/** One condition of ORDER BY. */
export interface Order {
  key: Token[];
  descending: boolean;
}

export interface Slice {
  limit?: number;
  offset?: number;
}

export interface Select extends Slice {
  /** Its columns, as in `?name`. */
  variables: string[];
  /** `DISTINCT`, `REDUCED` or nothing. */
  distinct?: Token[];
  /** What follows that. Without it, the `variables`. */
  projection?: Token[];
  /** Without the braces. */
  where: Token[];
  /** GROUP BY and HAVING. */
  grouping?: Token[];
  order: Order[];
  /** A closing VALUES clause. */
  values?: Token[];
}

/** What only the outermost query may have. */
export interface Frame {
  prologue: Token[];
  from: Token[];
}

const MODIFIERS = ["GROUP", "HAVING", "ORDER", "LIMIT", "OFFSET", "VALUES"];

export function readSelect(tokens: Token[], variables: string[]): { select: Select; frame: Frame } {
  const parts = nest(tokens);
  const start = parts.findIndex(({ text }) => text === "SELECT");
  const body = parts.findIndex(({ text }) => text === "{");
  const head = clausesIn(parts.slice(start, body), ["SELECT", "FROM", "WHERE"]);
  const tail = clausesIn(parts.slice(body + 1), MODIFIERS);
  const [, ...selected] = head("SELECT");
  const isDistinct = selected[0]?.text === "DISTINCT" || selected[0]?.text === "REDUCED";
  const [limit, offset] = ["LIMIT", "OFFSET"].map((keyword) => tail(keyword)[1]).map((n) => n && Number(n.text));
  const select: Select = {
    variables,
    distinct: flatten(selected.splice(0, isDistinct ? 1 : 0)),
    projection: selected[0]?.text === "*" ? undefined : flatten(selected),
    where: flatten(partsOf(parts[body])),
    grouping: flatten([...tail("GROUP"), ...tail("HAVING")]),
    order: conditionsOf(tail("ORDER").slice(2)),
    limit,
    offset,
    values: flatten(tail("VALUES")),
  };
  const frame = { prologue: flatten(parts.slice(0, start)), from: flatten(head("FROM")) };
  return { select: withValuesInside(select), frame };
}

/** Gives the parts from a keyword up to the next of the `keywords`. */
function clausesIn(parts: Part[], keywords: string[]): (keyword: string) => Part[] {
  const clauses = new Map(keywords.map((keyword): [string, Part[]] => [keyword, []]));
  let current: Part[] | undefined;
  for (const part of parts) {
    current = clauses.get(part.text) ?? current;
    current?.push(part);
  }
  return (keyword) => clauses.get(keyword) ?? [];
}

/** Each condition ends in a variable or in brackets (SPARQL 1.1 §19.8, rule 24). */
function conditionsOf(parts: Part[]): Order[] {
  const conditions: Order[] = [];
  let start = 0;
  for (const [index, part] of parts.entries()) {
    if (part.kind !== "variable" && part.kind !== "bracketed") continue;
    const first = parts[start]?.text;
    const key = first === "ASC" || first === "DESC" ? partsOf(part) : parts.slice(start, index + 1);
    conditions.push({ key: flatten(key), descending: first === "DESC" });
    start = index + 1;
  }
  return conditions;
}

/** Virtuoso joins a closing VALUES after the LIMIT. Without groups, it means the same at the end of the pattern. */
function withValuesInside(select: Select): Select {
  const { where, values = [] } = select;
  if (values.length === 0 || hasGroups(select)) return select;
  return { ...select, where: sparql`{ ${where} } ${values}`, values: [] };
}

export function hasGroups({ grouping = [], projection = [] }: Select): boolean {
  return grouping.length > 0 || projection.some(({ text }) => AGGREGATES.has(text));
}

export function isSliced({ limit, offset }: Slice): boolean {
  return limit !== undefined || Boolean(offset);
}

/** For where the order of the rows does not matter. It still counts if it decides what a slice holds. */
export function unordered(select: Select): Select {
  return isSliced(select) ? select : { ...select, order: [] };
}

export function writeSelect(select: Select, { prologue, from }: Frame = { prologue: [], from: [] }): Token[] {
  const { distinct = [], where, grouping = [], order, limit, offset, values = [] } = select;
  const conditions = order.flatMap(({ key, descending }) => (descending ? sparql`DESC(${key})` : sparql`ASC(${key})`));
  return sparql`
    ${prologue} SELECT ${distinct} ${projectionOf(select)} ${from} WHERE { ${where} } ${grouping}
    ${order.length > 0 ? sparql`ORDER BY ${conditions}` : []}
    ${limit === undefined ? [] : sparql`LIMIT ${term(limit)}`} ${offset ? sparql`OFFSET ${term(offset)}` : []}
    ${values}`;
}

function projectionOf({ projection, variables }: Select): Token[] {
  return projection ?? (variables.length > 0 ? variables.flatMap(term) : sparql`*`);
}

/** A LIMIT that cuts nothing. It makes a store finish a subquery by itself, and not merge it with what is around it. */
export const NO_LIMIT = 2 ** 31 - 1;

export function subquery(select: Select): Token[] {
  // Virtuoso loses rows when it feeds the values of a join into a path.
  const limit = select.limit ?? (!isSliced(select) && hasRepeatingPath(nest(select.where)) ? NO_LIMIT : undefined);
  return sparql`{ ${writeSelect({ ...unordered(select), limit })} }`;
}

/** Other than under a LIMIT of its own. A product may pass for one, which does no harm. */
function hasRepeatingPath(parts: Part[]): boolean {
  if (parts.some(({ text }) => text === "LIMIT")) return false;
  const isStep = (part?: Part): boolean => part?.kind === "iri" || part?.text === "(" || part?.text === "a";
  return parts.some(
    (part, index) => (["*", "+"].includes(part.text) && isStep(parts[index - 1])) || hasRepeatingPath(partsOf(part)),
  );
}

/**
 * The same rows in the same order, from a query that has only a pattern and an order, and so can be added to.
 * A key of the order that is no column comes out of the subquery too, in variables that begin with `stem`.
 */
export function enclose(select: Select, stem: string): Select {
  const { variables, distinct = [] } = select;
  const isVisible = ({ kind, text }: Token): boolean =>
    kind === "variable" ? variables.includes(text) : !AGGREGATES.has(text) && text !== "EXISTS";
  const hidden: (Order & { name: Token[] })[] = [];
  const order = select.order.map((condition, index): Order => {
    if (condition.key.length === 1 && condition.key.every(isVisible)) return condition;
    const name = term(`${stem}${index}`);
    hidden.push({ ...condition, name });
    return { ...condition, key: name };
  });
  if (hidden.length === 0) return { variables, where: subquery(select), order };

  const columns = projectionOf(select);
  if (distinct.length === 0 || hidden.every(({ key }) => key.every(isVisible))) {
    const projection = [...columns, ...hidden.flatMap(({ key, name }) => sparql`(${key} AS ${name})`)];
    return { variables, where: subquery({ ...select, projection, order }), order };
  }
  // More columns would make more rows distinct. A row stands where it first appears: at its least or greatest key.
  const raw = (name: Token[]): Token[] => term(`${name[0]?.text}_each`);
  const projection = [...columns, ...hidden.flatMap(({ key, name }) => sparql`(${key} AS ${raw(name)})`)];
  const firsts = hidden.flatMap(
    ({ name, descending }) => sparql`(${firstOf({ key: raw(name), descending })} AS ${name})`,
  );
  const grouped: Select = {
    variables,
    projection: [...variables.flatMap(term), ...firsts],
    where: subquery({ ...select, projection, limit: undefined, offset: undefined }),
    grouping: sparql`GROUP BY ${variables.flatMap(term)}`,
    order,
    limit: select.limit,
    offset: select.offset,
  };
  return { variables, where: subquery(grouped), order };
}

/** The aggregate that gives the first of a group's keys in this order. */
export function firstOf({ key, descending }: Order): Token[] {
  return descending ? sparql`MAX(${key})` : sparql`MIN(${key})`;
}
