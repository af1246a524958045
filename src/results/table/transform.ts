import type { ObjectShape, Shape } from "../../model/plan.ts";
import type { Emit } from "../common/reader.ts";
import { closeRows, rowsWriter } from "./rows.ts";
import type { Row, TableWriter, Term } from "./table.ts";
import { plainJson } from "./value.ts";

/** Gives a row's term in a column. */
type Cell = (row: Row, column: string) => Term | undefined;

/** Nests rows into objects. Any two rows may belong to one object, so it needs them all before it writes. */
export function transformWriter(emit: Emit, shape: Shape): TableWriter {
  const rows: Row[] = [];
  const places = new Map<string, number>();
  const cell: Cell = (row, column) => row[places.get(column) ?? -1];
  return {
    ...rowsWriter(emit),
    columns(names): void {
      for (const [place, name] of names.entries()) places.set(name, place);
    },
    row: (row) => rows.push(row),
    end(ending): void {
      const root = shape as ObjectShape;
      // No row is lost at the top: one without an anchor is an object of its own.
      const groups = groupBy(rows, (row) => (root.anchor && keyOf(cell(row, root.anchor))) || row);
      emit('{"rows":[');
      for (const [index, group] of groups.entries()) emit((index > 0 ? "," : "") + objectJson(root, group, cell));
      emit(closeRows(ending));
    },
  };
}

function objectJson({ fields }: ObjectShape, rows: Row[], cell: Cell): string {
  return `{${fields.map(([name, shape]) => `${JSON.stringify(name)}:${fieldJson(shape, rows, cell)}`).join(",")}}`;
}

/** A field that is not declared a list becomes one if it has several values, rather than lose any. */
function fieldJson(shape: Shape, rows: Row[], cell: Cell): string {
  if (shape.kind === "constant") return JSON.stringify(shape.value);
  const bound = rows.filter((row) => isBound(shape, row, cell));
  const values =
    shape.kind === "column"
      ? [...new Set(bound.map((row) => plainJson(cell(row, shape.column))))]
      : groupBy(bound, (row) => identityOf(shape, row, cell)).map((group) => objectJson(shape, group, cell));
  return shape.list || values.length > 1 ? `[${values.join(",")}]` : (values[0] ?? "null");
}

/** Whether the row gives the field a value. An object needs its anchor or, if it has none, any of its columns. */
function isBound(shape: Shape, row: Row, cell: Cell): boolean {
  const columns = shape.kind === "object" && shape.anchor !== undefined ? [shape.anchor] : columnsOf(shape);
  return columns.length === 0 || columns.some((column) => cell(row, column) !== undefined);
}

function columnsOf(shape: Shape): string[] {
  if (shape.kind === "object") return shape.fields.flatMap(([, field]) => columnsOf(field));
  return shape.kind === "column" ? [shape.column] : [];
}

/** What tells nested objects apart: the anchor or, without one, all fields but the lists. */
function identityOf({ anchor, fields }: ObjectShape, row: Row, cell: Cell): string {
  if (anchor !== undefined) return keyOf(cell(row, anchor));
  const parts = fields.map(([, field]) => {
    if (field.kind === "constant" || field.list) return "";
    return field.kind === "column" ? plainJson(cell(row, field.column)) : identityOf(field, row, cell);
  });
  return parts.join();
}

function keyOf(term: Term | undefined): string {
  return term ? JSON.stringify([term.type, term.value, term.language, term.datatype]) : "";
}

/** In the order of first appearance. Node 20 has no `Map.groupBy`. */
function groupBy(rows: Row[], keyFor: (row: Row) => unknown): Row[][] {
  const groups = new Map<unknown, Row[]>();
  for (const row of rows) {
    const key = keyFor(row);
    const group = groups.get(key);
    if (group) group.push(row);
    else groups.set(key, [row]);
  }
  return [...groups.values()];
}
