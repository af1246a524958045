// Builds the SELECT for a call around the query's own: sorted, and cut to a page of rows or of objects.

import type { StoredQuery } from "../../model/stored-query.ts";
import type { Token } from "../../model/token.ts";
import { copyOf, sparql, term } from "../../sparql/write/compose.ts";
import { narrow } from "../../sparql/write/narrow.ts";
import {
  enclose,
  firstOf,
  isSliced,
  type Order,
  type Select,
  type Slice,
  subquery,
  unordered,
} from "../../sparql/write/select.ts";
import { orNothing } from "./labels.ts";
import { comparable, orderOf, type Sort } from "./sorting.ts";

export interface Arrangement {
  sorts: Sort[];
  /** The languages of the labels that are sorted by. */
  ranges: string[];
  /** The page within a result that has this slice. Absent for the whole result. */
  page?: (within: Slice) => Slice;
}

/** A query's own LIMIT and OFFSET say what its result is. Sorting and paging happen within that. */
export function arrange(select: Select, query: StoredQuery, arrangement: Arrangement): Select {
  const { sorts, ranges, page } = arrangement;
  if (!query.pageBy) {
    return sorts.length > 0
      ? { ...sorted(select, query, sorts, ranges), ...page?.({}) }
      : { ...select, ...page?.(select) };
  }
  const objects = { ...objectsOf(select, query, arrangement), ...page?.({}) };
  // What is the same for all rows of an object orders nothing within it.
  const within = sorts.filter(({ column }) => sourceOf(column, query) !== query.pageBy);
  const rows = sorted(select, query, within, ranges);
  return {
    variables: rows.variables,
    where: sparql`${copyOf(subquery(objects), "objects")} { ${rows.where} ${objectKey(query).binding} }`,
    order: [...objects.order, ...rows.order],
  };
}

/** How many rows the result has or, with `pageBy`, how many objects. */
export function count(select: Select, query: StoredQuery): Select {
  const counting = (what: Token[], where: Token[]): Select => {
    return { variables: ["?___total"], projection: sparql`(COUNT(${what}) AS ?___total)`, where, order: [] };
  };
  if (!query.pageBy) return counting(sparql`*`, subquery({ ...select, order: [] }));
  const { key, binding } = objectKey(query);
  return counting(sparql`DISTINCT ${key}`, [...subquery(narrow(unordered(select), [`?${query.pageBy}`])), ...binding]);
}

function sorted(select: Select, query: StoredQuery, sorts: Sort[], ranges: string[]): Select {
  const { variables, where, order: own } = enclose(select, "?___order");
  const { pattern, order } = orderOf(sorts, select, query, ranges);
  // With ties left open, a store may repeat and skip rows from one page to the next.
  const ties = own.length > 0 ? own : variables.map((name) => ({ key: term(name), descending: false }));
  return { variables, where: [...where, ...pattern], order: [...order, ...ties] };
}

/** One row for each object. For each key of the order, an object counts with the first value among its rows. */
function objectsOf(select: Select, query: StoredQuery, { sorts, ranges }: Arrangement): Select {
  const variable = `?${query.pageBy}`;
  const place = select.order.findIndex(({ key }) => key.length === 1 && key[0]?.text === variable);
  const deciding = place < 0 ? select.order.length : place;
  const needed = [variable, ...sorts.map(({ column }) => `?${sourceOf(column, query)}`)];
  const source = isSliced(select) ? select : narrow({ ...select, order: select.order.slice(0, deciding) }, needed);
  const rows = enclose(source, "?___order");
  const asked = orderOf(sorts, select, query, ranges);
  const ties = rows.order.slice(0, deciding).map((order, index) => ({ ...order, name: term(`?___tie${index}`) }));
  const type = query.columnTypes?.find(({ column }) => column === query.pageBy)?.type;
  const keys: Order[] = [
    ...asked.order,
    ...ties.flatMap(({ name, descending }) => comparable(name, descending)),
    ...comparable(term(variable), select.order[place]?.descending ?? false, type),
  ];
  const first = (index: number): Token[] => term(`?___first${index}`);
  const { key, binding } = objectKey(query);
  return {
    variables: [],
    projection: [...key, ...keys.flatMap((order, index) => sparql`(${firstOf(order)} AS ${first(index)})`)],
    where: [
      ...rows.where,
      ...asked.pattern,
      ...binding,
      ...ties.flatMap(({ key, name }) => sparql`BIND(${key} AS ${name})`),
    ],
    grouping: sparql`GROUP BY ${key}`,
    order: [...keys.map(({ descending }, index) => ({ key: first(index), descending })), { key, descending: false }],
  };
}

/** What joins an object to its rows. A store can use its indexes for that only if no row lacks the variable. */
function objectKey({ pageBy = "", columnTypes }: StoredQuery): { key: Token[]; binding: Token[] } {
  const isRequired = columnTypes?.some(({ column, required }) => column === pageBy && required);
  const key = term(isRequired ? `?${pageBy}` : "?___object");
  return { key, binding: isRequired ? [] : orNothing(pageBy, key) };
}

/** The query's own column that a column comes from. */
function sourceOf(column: string, { labels }: StoredQuery): string {
  return labels?.find((label) => label.column === column)?.of ?? column;
}
