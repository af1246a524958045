import type { Output } from "../../model/plan.ts";
import type { Emit, Reader } from "../common/reader.ts";
import { BLANK_NODE, delimitedReader, FORMULA } from "./delimited.ts";
import { literal, resource, type TableSink, type TableWriter, type Term } from "./table.ts";
import { isNumber } from "./value.ts";

// SPARQL 1.1 Query Results CSV Format.

/** CSV has no types, and none are guessed: all but a blank node is a plain literal. */
export function csvReader(sink: TableSink): Reader {
  return delimitedReader(sink, {
    delimiter: ",",
    quoting: true,
    nameOf: (heading) => heading,
    termOf: ({ text }) => (BLANK_NODE.test(text) ? resource("bnode", text) : literal(text)),
  });
}

export function csvWriter(emit: Emit, { download }: Output): TableWriter {
  const cell = download ? spreadsheetCell : plainCell;
  const line = (terms: (Term | undefined)[]): void => emit(`${terms.map((term) => term && cell(term)).join(",")}\r\n`);
  const columns = (names: string[]): void => {
    // Without a byte-order mark, Excel reads UTF-8 in the local code page.
    if (download) emit("\uFEFF");
    line(names.map((name) => literal(name)));
  };
  return {
    columns,
    row: line,
    end(): void {},
    boolean(value): void {
      columns(["boolean"]);
      line([literal(String(value))]);
    },
  };
}

function plainCell(term: Term): string {
  const text = textOf(term);
  return /[",\r\n]/.test(text) ? quote(text) : text;
}

/** Spreadsheets may split at a semicolon or a tab as well, and an apostrophe makes them keep a formula as text. */
function spreadsheetCell(term: Term): string {
  const text = textOf(term);
  if (FORMULA.test(text) && !isNumber(term)) return quote(`'${text}`);
  return /[",;\t\r\n]/.test(text) ? quote(text) : text;
}

function textOf({ type, value }: Term): string {
  return type === "bnode" ? `_:${value}` : value;
}

function quote(text: string): string {
  return `"${text.replaceAll('"', '""')}"`;
}
