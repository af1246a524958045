import type { Lease } from "../../memory/budget.ts";
import { OBJECT, weightOfText } from "../../memory/weights.ts";
import type { ObjectShape, Output, Shape } from "../../model/plan.ts";
import type { Emit } from "../common/reader.ts";
import { requireOne } from "./one.ts";
import { closeRows, rowsWriter } from "./rows.ts";
import { type Ending, keyOf, type Row, type TableWriter, type Term } from "./table.ts";
import { misfit } from "./typed.ts";
import { plainJson } from "./value.ts";

/** Gives a row's term in a column. */
type Cell = (row: Row, column: string) => Term | undefined;

/** What the rows so far give each field of one object. Most fields have one value, which is held without a set. */
type Fields = (undefined | string | Set<string> | Objects)[];

/** By what tells them apart, in the order of first appearance. */
type Objects = Map<string | number, Fields>;

const COLLECTION = 4 * OBJECT;

/**
 * Nests rows into objects. Any two rows may belong to one object, so it needs them all before it writes. It keeps no
 * row, only the distinct values of each object.
 */
export function transformWriter(emit: Emit, { transform, types, one }: Output, memory: Lease): TableWriter {
  const root = transform as ObjectShape;
  const typed = new Set(types?.map(({ column }) => column));
  const objects: Objects = new Map();
  const places = new Map<string, number>();
  const cell: Cell = (row, column) => row[places.get(column) ?? -1];

  function addRow(row: Row, { fields }: ObjectShape, siblings: Objects, key: string | number): void {
    let held = siblings.get(key);
    if (!held) {
      held = new Array(fields.length);
      siblings.set(key, held);
      memory.add(2 * OBJECT + 8 * fields.length + (typeof key === "string" ? weightOfText(key) : 0));
    }
    for (const [place, [, field]] of fields.entries()) {
      if (field.kind === "constant" || !isBound(field, row, cell)) continue;
      if (field.kind === "column") addValue(plainJson(cell(row, field.column)), held, place);
      else {
        if (!held[place]) memory.add(COLLECTION);
        held[place] ??= new Map();
        addRow(row, field, held[place] as Objects, identityOf(field, row, cell));
      }
      const [values, column = ""] = [held[place], field.kind === "column" ? field.column : field.anchor];
      if (!field.list && typeof values === "object" && values.size > 1 && typed.has(column)) throw several(column);
    }
  }

  function addValue(value: string, held: Fields, place: number): void {
    const known = held[place] as undefined | string | Set<string>;
    if (typeof known === "object" ? known.has(value) : known === value) return;
    if (typeof known === "object") known.add(value);
    else held[place] = known === undefined ? value : new Set([known, value]);
    memory.add(weightOfText(value) + (known === undefined ? 0 : typeof known === "string" ? COLLECTION : OBJECT));
  }

  return {
    ...rowsWriter(emit),
    columns(names): void {
      for (const [place, name] of names.entries()) places.set(name, place);
    },
    // No row is lost at the top: one without an anchor is an object of its own.
    row: (row) => addRow(row, root, objects, (root.anchor && keyOf(cell(row, root.anchor))) || objects.size),
    end(ending): Iterable<string> {
      if (!one) return rowsJson(root, objects, ending);
      requireOne(objects.size, ending);
      return membersJson(root, objects);
    },
  };
}

function* rowsJson(root: ObjectShape, objects: Objects, ending: Ending): Iterable<string> {
  yield '{"rows":[';
  yield* membersJson(root, objects);
  yield closeRows(ending);
}

/** A client that was promised a number would not expect a list of them. */
function several(column: string): Error {
  return misfit(column, "has several values for one object", 'Make its field a list in "transform".');
}

function* objectJson({ fields }: ObjectShape, held: Fields): Iterable<string> {
  let text = "{";
  for (const [place, [name, shape]] of fields.entries()) {
    text += `${place > 0 ? "," : ""}${JSON.stringify(name)}:`;
    const values = held[place];
    if (shape.kind === "constant") text += JSON.stringify(shape.value);
    else if (typeof values !== "object") text += shape.list ? `[${values ?? ""}]` : (values ?? "null");
    else {
      // A field that is not declared a list becomes one if it has several values, rather than lose any.
      const isList = shape.list || values.size > 1;
      yield isList ? `${text}[` : text;
      yield* membersJson(shape, values);
      text = isList ? "]" : "";
    }
  }
  yield `${text}}`;
}

function* membersJson(shape: Shape, members: Set<string> | Objects): Iterable<string> {
  let separator = "";
  for (const member of members.values()) {
    yield separator;
    if (typeof member === "string") yield member;
    else yield* objectJson(shape as ObjectShape, member);
    separator = ",";
  }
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
