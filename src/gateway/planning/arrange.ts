// Builds the SELECT for a call around the query's own: sorted, and cut to a page of rows or of objects.

import type { StoredQuery } from "../../model/stored-query.ts";
import type { Token } from "../../model/token.ts";
import { copyOf, sparql, term } from "../../sparql/write/compose.ts";
import { enclose, firstOf, type Order, type Select, type Slice, subquery } from "../../sparql/write/select.ts";
import { NOTHING } from "./labels.ts";
import { comparable, orderOf, type Sort } from "./sorting.ts";

export interface Arrangement {
  sorts: Sort[];
  /** The languages of the labels that are sorted by. */
  ranges: string[];
  /** The page within a result that has this slice. Absent for the whole result. */
  page?: (within: Slice) => Slice;
}

/** A query's own LIMIT and OFFSET say what its result is. Sorting and paging happen within that. */
export function arrange(select: Select, query: StoredQuery, { sorts, ranges, page }: Arrangement): Select {
  if (sorts.length === 0 && !query.pageBy) return { ...select, ...page?.(select) };
  const rows = enclose(select, "?___order");
  const asked = orderOf(sorts, rows.where, query, ranges);
  // With ties left open, a store may repeat and skip rows from one page to the next.
  const ties =
    rows.order.length > 0 ? rows.order : rows.variables.map((name) => ({ key: term(name), descending: false }));
  const sorted = { ...rows, where: [...rows.where, ...asked.pattern], order: [...asked.order, ...ties] };
  if (!query.pageBy) return { ...sorted, ...page?.({}) };

  const { key, binding } = objectKey(query);
  const objects = objectsOf([...sorted.where, ...binding], key, asked.order, rows.order, query.pageBy);
  // An object's own label orders nothing within it, so the store need not find it twice.
  const within = sorts.filter(
    ({ column }) => query.labels?.find((label) => label.column === column)?.of !== query.pageBy,
  );
  const inner = orderOf(within, rows.where, query, ranges);
  const members = copyOf([...rows.where, ...inner.pattern, ...binding], "rows");
  return {
    variables: rows.variables,
    where: sparql`${subquery({ ...objects, ...page?.({}) })} { ${members} }`,
    order: [...objects.order, ...inner.order, ...ties],
  };
}

/** How many rows the result has or, with `pageBy`, how many objects. */
export function count(select: Select, { pageBy }: StoredQuery): Select {
  const counted: Select = pageBy
    ? { variables: [`?${pageBy}`], distinct: sparql`DISTINCT`, where: subquery(select), order: [] }
    : { ...select, order: [] };
  return { variables: ["?___total"], projection: sparql`(COUNT(*) AS ?___total)`, where: subquery(counted), order: [] };
}

/** What joins an object to its rows. A store can use its indexes for that only if no row lacks the variable. */
function objectKey({ pageBy, columnTypes }: StoredQuery): { key: Token[]; binding: Token[] } {
  const variable = term(`?${pageBy}`);
  if (columnTypes?.some(({ column, required }) => column === pageBy && required)) return { key: variable, binding: [] };
  return { key: sparql`?___object`, binding: sparql`BIND(COALESCE(${variable}, ${NOTHING}) AS ?___object)` };
}

/** One row for each object. For each key of the order, an object counts with the first value among its rows. */
function objectsOf(rows: Token[], key: Token[], asked: Order[], own: Order[], pageBy: string): Select {
  const itself = own.findIndex((order) => order.key.length === 1 && order.key[0]?.text === `?${pageBy}`);
  const deciding = itself < 0 ? own : own.slice(0, itself);
  const bindings = deciding.flatMap((order, index) => sparql`BIND(${order.key} AS ${term(`?___tie${index}`)})`);
  const keys = [
    ...asked,
    ...deciding.flatMap(({ descending }, index) => comparable(term(`?___tie${index}`), descending)),
    ...comparable(term(`?${pageBy}`), own[itself]?.descending ?? false),
  ];
  const name = (index: number): Token[] => term(`?___first${index}`);
  return {
    variables: [],
    projection: [...key, ...keys.flatMap((order, index) => sparql`(${firstOf(order)} AS ${name(index)})`)],
    where: [...rows, ...bindings],
    grouping: sparql`GROUP BY ${key}`,
    order: [...keys.map(({ descending }, index) => ({ key: name(index), descending })), { key, descending: false }],
  };
}
