// The changes between two results, as JSON or as one table.
import type { Lease } from "../../memory/budget.ts";
import type { Output, Result } from "../../model/plan.ts";
import type { Capacity } from "../../model/platform.ts";
import { XSD } from "../../sparql/prefixes.ts";
import { isLexicalForm } from "../../sparql/xsd.ts";
import { contentTypeOf } from "../common/formats.ts";
import { ResultBuffer } from "../common/result-buffer.ts";
import { csvWriter } from "../table/csv.ts";
import { literal, type TableWriter, type Term } from "../table/table.ts";
import type { Changes } from "./compare.ts";
import type { Item } from "./items.ts";

export interface Report {
  changes: Changes;
  /** The members of a row, in their order. */
  columns: string[];
  warning?: string;
}

const ROWS_PER_TURN = 2048;

const DATE_TYPES = [`${XSD}date`, `${XSD}dateTime`];

export async function writeChanges(report: Report, output: Output, capacity: Capacity, memory: Lease): Promise<Result> {
  const buffer = new ResultBuffer(capacity, memory);
  try {
    const steps =
      output.format === "rows" ? asJson(report, buffer) : asTable(report, output, await writerOf(output, buffer));
    for (let count = 1; !steps.next().done; count++) {
      if (!buffer.isFull && count % ROWS_PER_TURN > 0) continue;
      await buffer.drain();
      await memory.pause();
    }
    await buffer.drain();
    return {
      contentType: contentTypeOf(output.format),
      ...(await buffer.close()),
      more: false,
      warning: report.warning,
    };
  } catch (error) {
    buffer.discard();
    throw error;
  }
}

async function writerOf(output: Output, buffer: ResultBuffer): Promise<TableWriter> {
  if (output.format === "csv") return csvWriter(buffer.add, output);
  return (await import("../table/xlsx.ts")).xlsxWriter(buffer.addBytes);
}

/** Yields after each row. */
function* asJson({ changes, warning }: Report, { add }: ResultBuffer): Generator<void> {
  function* list<Row>(opening: string, rows: Row[], textOf: (row: Row) => string): Generator<void> {
    add(opening);
    for (const [index, row] of rows.entries()) yield add((index > 0 ? "," : "") + textOf(row));
  }
  yield* list('{"added":[', changes.added, String);
  yield* list('],"removed":[', changes.removed, String);
  yield* list('],"changed":[', changes.changed, ({ before, after }) => `{"before":${before},"after":${after}}`);
  add(warning === undefined ? "]}" : `],"warning":${JSON.stringify(warning)}}`);
}

/** Yields after each row. */
function* asTable({ changes, columns }: Report, output: Output, writer: TableWriter): Generator<void> {
  const isText = columns.map((name) => isDeclaredText(name, output.changes?.rows ?? output));
  const line = (change: string, text: string): void => {
    const item: Item = JSON.parse(text);
    writer.row([
      literal(change),
      ...columns.map((name, place) => (Object.hasOwn(item, name) ? termOf(item[name], isText[place]) : undefined)),
    ]);
  };
  writer.columns([headingBeside(columns), ...columns]);
  for (const row of changes.added) yield line("added", row);
  for (const row of changes.removed) yield line("removed", row);
  for (const { before, after } of changes.changed) {
    line("before", before);
    yield line("after", after);
  }
  writer.end({});
}

/** The first column's name. */
export function headingBeside(columns: string[]): string {
  let heading = "change";
  while (columns.includes(heading)) heading = `_${heading}`;
  return heading;
}

function isDeclaredText(member: string, { transform, types = [] }: Output): boolean {
  const field = transform?.kind === "object" ? transform.fields.find(([name]) => name === member)?.[1] : undefined;
  const source = field?.kind === "column" ? field.column : member;
  return types.some(({ column, type }) => column === source && type === "string");
}

/** Rows are compared as JSON, in which only its form tells a date. A list or a nested object is JSON in its cell. */
function termOf(value: unknown, isText = false): Term | undefined {
  if (value === null) return undefined;
  if (typeof value === "string") {
    return literal(value, undefined, isText ? undefined : DATE_TYPES.find((type) => isLexicalForm(value, type)));
  }
  const text = JSON.stringify(value);
  if (typeof value === "number")
    return literal(text, undefined, XSD + (Number.isSafeInteger(value) ? "integer" : "double"));
  return literal(text, undefined, typeof value === "boolean" ? `${XSD}boolean` : undefined);
}
