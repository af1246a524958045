// The schema of a stored SELECT's answer in the format `rows`.
import type { ColumnType, ObjectShape, Shape } from "../../model/plan.ts";
import type { StoredQuery } from "../../model/stored-query.ts";
import { INTEGER, listOf, type Node, object, schemaRef, TEXT } from "./parts.ts";
import { TRUNCATED } from "./schemas.ts";

const TYPES: Record<ColumnType["type"], Node & { type: string }> = {
  string: { type: "string" },
  iri: { type: "string", format: "iri" },
  integer: { type: "integer" },
  number: { type: "number" },
  boolean: { type: "boolean" },
  // JSON Schema's own formats for these are stricter about time zones than the data is.
  date: { type: "string", description: "An xsd:date, as in 2026-03-01." },
  dateTime: { type: "string", description: "An xsd:dateTime, as in 2026-03-01T12:00:00Z." },
};

export function rowsSchema(query: StoredQuery): Node {
  const { transform, paging, one } = query;
  const item = transform ? objectSchema(transform as ObjectShape, query) : rowSchema(query);
  if (one) return item;
  const table = { ...(!transform && { columns: listOf(TEXT) }), rows: listOf(item) };
  const next = paging && { next: { type: ["string", "null"], description: "The relative URL of the next page." } };
  const total = paging && { total: { ...INTEGER, description: "With `with-total`: how many all pages hold." } };
  return object({ ...table, ...next }, { ...total, truncated: TRUNCATED });
}

function rowSchema(query: StoredQuery): Node {
  const named = object(Object.fromEntries(query.columns.map((column) => [column, columnSchema(column, query)])));
  return { ...named, additionalProperties: query.openColumns && schemaRef("Value") };
}

/** `isBound`: whether it has a value here even if it is not required. */
function columnSchema(column: string, query: StoredQuery, isBound = false): Node {
  const declared = declarationOf(column, query);
  const type = declared?.type ?? (query.labels?.some((label) => label.column === column) ? "string" : undefined);
  if (!type) return schemaRef("Value");
  return isBound || declared?.required ? TYPES[type] : { ...TYPES[type], type: [TYPES[type].type, "null"] };
}

function objectSchema(shape: ObjectShape, query: StoredQuery, isNested = false): Node {
  const members = shape.fields.map(([name, field]) => {
    if (field.kind === "constant") return [name, { const: field.value }];
    const isBound = field.list || (isNested && keyOf(field) === shape.anchor);
    const one = field.kind === "column" ? columnSchema(field.column, query, isBound) : objectSchema(field, query, true);
    if (field.list) return [name, listOf(one)];
    const isNullable = field.kind === "object" && !declarationOf(field.anchor, query)?.required;
    const choices = [
      one,
      ...(isSingle(field, shape, query) ? [] : [listOf(one)]),
      ...(isNullable ? [{ type: "null" }] : []),
    ];
    return [name, choices.length > 1 ? { anyOf: choices } : one];
  });
  return object(Object.fromEntries(members));
}

/** An object with an anchor stands for several rows, which may give a field several values unless its type forbids it. */
function isSingle(field: Shape, { anchor, fields }: ObjectShape, query: StoredQuery): boolean {
  const key = keyOf(field);
  if (anchor === undefined || (field.kind === "column" && key === anchor) || declarationOf(key, query)) return true;
  const of = field.kind === "column" ? query.labels?.find(({ column }) => column === key)?.of : undefined;
  const isSingleField = ([, other]: [string, Shape]): boolean =>
    other.kind !== "constant" && !other.list && keyOf(other) === of && declarationOf(of, query) !== undefined;
  return of !== undefined && (of === anchor || fields.some(isSingleField));
}

/** The column that tells a field's values apart. */
function keyOf(field: Shape): string | undefined {
  return field.kind === "column" ? field.column : field.kind === "object" ? field.anchor : undefined;
}

function declarationOf(column: string | undefined, { columnTypes }: StoredQuery): ColumnType | undefined {
  return columnTypes?.find((declared) => declared.column === column);
}
