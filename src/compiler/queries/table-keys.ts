// The keys of a header that shape a SELECT's answer: `labels`, `sortable`, `pageBy`, `one`, `columns` and `key`.

import type { Dataset } from "../../model/manifest.ts";
import { COLUMN_TYPES, type ColumnType, type Label } from "../../model/plan.ts";
import type { StoredQuery } from "../../model/stored-query.ts";
import { expandedIri, type PrefixSets, USUAL_LABEL_PROPERTIES } from "../../sparql/prefixes.ts";
import { advise } from "../faults/advice.ts";
import type { Header } from "./header.ts";
import { Fields, itemsOf } from "./header-fields.ts";
import type { Field } from "./header-yaml.ts";
import type { QueryReport } from "./report.ts";
import { possibleColumns } from "./vendor-file.ts";

const MOST_LABELS = 100;
export const MOST_PROPERTIES = 20;
/** A name that a variable could have, so that every format can hold it. */
const COLUMN_NAME = /^(?!___)[\p{L}\p{N}_]+$/u;

export type TableKeys = Pick<StoredQuery, "columns" | "labels" | "sortable" | "pageBy" | "one" | "columnTypes" | "key">;

/** `columns` gets those of the labels, after the query's own. */
export function readTableKeys(header: Header, query: StoredQuery, dataset: Dataset, report: QueryReport): TableKeys {
  const fields = new Fields(report);
  const columnIn = (columns: string[]) => (field: Field) => readColumn(field, columns, report);
  const own = columnIn(possibleColumns(query));

  const labels = readLabels(header.labels, own, query, dataset, report);
  const columns = [...query.columns, ...labels.map(({ column }) => column)];
  const any = columnIn(possibleColumns({ ...query, columns }));
  const sortable = new Set(listed(header.sortable).flatMap((item) => any(item) ?? []));
  const columnTypes = fields.all(header.columns).flatMap((field) => {
    const column = any({ ...field, entry: { ...field, kind: "scalar", text: field.key, value: field.key } });
    return (column !== undefined && readColumnType(field, report)) || [];
  });
  const key = new Set(listed(header.key).flatMap((item) => any(item) ?? []));
  const one = fields.flag(header.one) ?? false;
  checkCombinations(header, one, query, report);
  return {
    columns,
    ...(labels.length > 0 && { labels }),
    ...(sortable.size > 0 && { sortable: [...sortable] }),
    ...(header.pageBy && { pageBy: own(header.pageBy) }),
    ...(one && { one }),
    ...(columnTypes.length > 0 && { columnTypes }),
    ...(key.size > 0 && { key: [...key] }),
  };
}

function checkCombinations(header: Header, one: boolean, { dialect }: StoredQuery, report: QueryReport): void {
  if (header.pageBy && !header.pagination) {
    report.fault(header.pageBy, '"pageBy" says what a page counts. Add "pagination", with how many a page holds.');
  }
  if (one && header.pagination)
    report.fault(header.pagination, 'An answer with "one" has no pages. Keep one of the two.');
  for (const field of dialect ? [header.sortable, header.pageBy] : []) {
    const advice = "Write it in standard SPARQL.";
    if (field) report.fault(field, `"${field.key}" rewrites the query, and so must understand it. ${advice}`);
  }
}

/** Each item of a list, as a field of its own. */
function listed(field: Field | undefined): Field[] {
  return field ? itemsOf(field.entry).map((entry) => ({ ...field, entry })) : [];
}

function readColumn(field: Field, columns: string[], report: QueryReport): string | undefined {
  const column = new Fields(report).scalar(field, "a column's name", (text) => text.trim().replace(/^[?$]/, ""));
  if (column === undefined || columns.includes(column)) return column;
  return report.fault(field.entry, `The query has no column "${column}". ${advise(column, columns)}`);
}

function readLabels(
  field: Field | undefined,
  ownColumn: (field: Field) => string | undefined,
  query: StoredQuery,
  dataset: Dataset,
  report: QueryReport,
): Label[] {
  const fields = new Fields(report);
  const labels: Label[] = [];
  const add = (place: Field["entry"] | Field, name: string | undefined, source: Field, from?: Field): void => {
    const of = ownColumn(source);
    const properties = readProperties(from, [query.prefixes, dataset.prefixes], report);
    if (of === undefined) return;
    const column = name ?? `${of}Label`;
    if (query.columns.includes(column) || labels.some((label) => label.column === column)) {
      report.fault(place, `There is a column "${column}" already. Give the label another name: NAME: { of: ${of} }.`);
    } else if (!COLUMN_NAME.test(column)) report.fault(place, "A label's name has only letters, digits and _.");
    else labels.push({ column, of, properties: properties ?? dataset.labelProperties ?? USUAL_LABEL_PROPERTIES });
  };

  for (const item of listed(field)) {
    if (item.entry.kind === "scalar") add(item.entry, undefined, item);
    for (const named of item.entry.kind === "scalar" ? [] : fields.all(item)) {
      const { of, from } =
        named.entry.kind === "scalar" ? { of: named, from: undefined } : fields.known(named, ["of", "from"]);
      if (of) add(named, named.key, of, from);
      else report.fault(named, `"${named.key}" needs "of", the column that it is a label of.`);
    }
  }
  if (field && labels.length > MOST_LABELS) report.fault(field, `A query has at most ${MOST_LABELS} labels.`);
  return labels;
}

function readProperties(field: Field | undefined, prefixes: PrefixSets, report: QueryReport): string[] | undefined {
  const items = listed(field);
  if (!field) return undefined;
  if (items.length === 0 || items.length > MOST_PROPERTIES) {
    return report.fault(field, `"from" takes 1 to ${MOST_PROPERTIES} properties.`);
  }
  const wanted = "a property's IRI, or a name with a declared prefix";
  return items.flatMap((item) => new Fields(report).scalar(item, wanted, (text) => expandedIri(text, prefixes)) ?? []);
}

function readColumnType(field: Field, report: QueryReport): ColumnType | undefined {
  const fields = new Fields(report);
  const given =
    field.entry.kind === "scalar" ? { type: field, required: undefined } : fields.known(field, ["type", "required"]);
  if (!given.type) return report.fault(field, `"${field.key}" needs a "type": ${COLUMN_TYPES.join(", ")}.`);
  const type = fields.choice(given.type, COLUMN_TYPES);
  return type && { column: field.key, type, required: fields.flag(given.required) ?? false };
}
