// The control `sort-by`.

import type { ColumnType } from "../../model/plan.ts";
import { badParameter, excerpt } from "../../model/problem.ts";
import type { StoredQuery } from "../../model/stored-query.ts";
import type { Token } from "../../model/token.ts";
import { XSD } from "../../sparql/prefixes.ts";
import { sparql, term } from "../../sparql/write/compose.ts";
import type { Order, Select } from "../../sparql/write/select.ts";
import { SORT_BY } from "./controls.ts";
import { chosenLabel } from "./labels.ts";

const LEAST = sparql`-1e300`;

export interface Sort {
  column: string;
  descending: boolean;
}

export function readSortBy(text: string | undefined, { sortable = [] }: StoredQuery): Sort[] {
  const seen = new Set<string>();
  return (text?.trim() ? text.split(",") : []).map((item) => {
    const column = item.trim().replace(/^[+-]/, "");
    if (seen.has(column)) throw badParameter(SORT_BY, `"${SORT_BY}" names "${column}" twice. Keep one.`);
    if (!sortable.includes(column)) {
      const advice = `Choose from: ${sortable.join(", ")}. A "-" before a name sorts it descending.`;
      throw badParameter(SORT_BY, `"${SORT_BY}" cannot sort by ${JSON.stringify(excerpt(column))}. ${advice}`);
    }
    seen.add(column);
    return { column, descending: item.trim().startsWith("-") };
  });
}

/** The order that a caller asks of the rows of `select`, and the pattern to add to them for the labels in that order. */
export function orderOf(
  sorts: Sort[],
  select: Select,
  { labels, columnTypes }: StoredQuery,
  ranges: string[],
): { pattern: Token[]; order: Order[] } {
  const patterns: Token[][] = [];
  const order = sorts.flatMap(({ column, descending }, index) => {
    const label = labels?.find((label) => label.column === column);
    const declared = columnTypes?.find((declared) => declared.column === column);
    if (!label) return comparable(term(`?${column}`), descending, declared?.type);
    patterns.push(chosenLabel(`?___label${index}`, label, ranges, select));
    return comparable(term(`?___label${index}`), descending, "string");
  });
  return { pattern: patterns.flat(), order };
}

/**
 * Keys that always have a value, and that stores order alike: unbound, then IRIs, then texts, then the rest.
 * SPARQL leaves texts with a language unordered (§15.1), and Virtuoso puts unbound values first in both directions.
 */
export function comparable(variable: Token[], descending: boolean, type?: ColumnType["type"]): Order[] {
  return keysOf(variable, type).map((key) => ({ key, descending }));
}

function keysOf(variable: Token[], type: ColumnType["type"] | undefined): Token[][] {
  const unlessUnbound = (value: Token[]): Token[] => sparql`IF(BOUND(${variable}), ${value}, ${LEAST})`;
  if (type === "string" || type === "iri") {
    // The "1" puts an empty text after none at all.
    return [sparql`COALESCE(IF(BOUND(${variable}), CONCAT("1", STR(${variable})), ""), "")`];
  }
  if (type === "integer" || type === "number") {
    return [unlessUnbound(sparql`IF(isNumeric(${variable}), ${variable}, ${xsd("double")}(${variable}))`)];
  }
  const isText = sparql`LANG(${variable}) != "" || DATATYPE(${variable}) = ${xsd("string")}`;
  // Numbers are asked for first, since Virtuoso takes the result of an aggregate for a text.
  const byKind = (resource: Token[], text: Token[], other: Token[]): Token[] =>
    sparql`IF(isNumeric(${variable}), ${other}, IF(isLiteral(${variable}), IF(${isText}, ${text}, ${other}), ${resource}))`;
  // The first key parts the kinds, since not every store can compare a date with a number.
  const kind = byKind(sparql`CONCAT("1", STR(${variable}))`, sparql`CONCAT("2", STR(${variable}))`, sparql`"3"`);
  return [sparql`COALESCE(IF(BOUND(${variable}), ${kind}, ""), "1")`, unlessUnbound(byKind(LEAST, LEAST, variable))];
}

function xsd(name: string): Token[] {
  return term(`<${XSD}${name}>`);
}
