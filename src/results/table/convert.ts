import type { Lease } from "../../memory/budget.ts";
import type { Output, TableFormat } from "../../model/plan.ts";
import { blankLabels } from "../common/blank-labels.ts";
import type { Conversion, ConversionRequest } from "../common/conversion.ts";
import { formatOf } from "../common/formats.ts";
import { type Emit, Malformed, type Reader, type Remainder } from "../common/reader.ts";
import { askSink } from "./ask.ts";
import { jsonReader, jsonWriter } from "./json.ts";
import { copyRows } from "./json-copy.ts";
import { oneRowWriter } from "./one.ts";
import { pageEnd } from "./page.ts";
import { columnWriter, rowsWriter } from "./rows.ts";
import type { TableSink, TableWriter } from "./table.ts";
import { transformWriter } from "./transform.ts";
import { typedWriter } from "./typed.ts";

type Readable = Exclude<TableFormat, "rows" | "xlsx">;

interface Codec {
  reader(sink: TableSink): Reader;
  writer(emit: Emit, output: Output): TableWriter;
}

const CODECS: Record<Readable, () => Codec | Promise<Codec>> = {
  json: () => ({ reader: jsonReader, writer: jsonWriter }),
  xml: () => import("./xml.ts").then(({ xmlReader, xmlWriter }) => ({ reader: xmlReader, writer: xmlWriter })),
  csv: () => import("./csv.ts").then(({ csvReader, csvWriter }) => ({ reader: csvReader, writer: csvWriter })),
  tsv: () => import("./tsv.ts").then(({ tsvReader, tsvWriter }) => ({ reader: tsvReader, writer: tsvWriter })),
};
const READABLE = Object.keys(CODECS) as Readable[];

/** The column that Virtuoso makes up for a `SELECT *` without variables, also where that is a subquery. */
const FILLER = "_star_fake";
const NAMES_FILLER = /[?$]_star_fake\b/;

/** What the gateway adds to an upstream's table. */
export interface Additions {
  total?: number;
  /** What the rows pass through on their way to the writer. */
  through?: (sink: TableSink) => TableSink;
}

/** For SELECT and ASK. Gives `undefined` if the media type is not that of a table. */
export async function convertTable(order: ConversionRequest & Additions): Promise<Conversion | undefined> {
  const { type, form } = order;
  const source = formatOf(type, READABLE);
  if (!source) return undefined;
  const { reader } = await CODECS[source]();
  const writer = await writerFor(order);
  return form === "ask" ? convertAsk(reader, writer) : convertSelect(reader, writer, order);
}

async function writerFor({ output, emit, emitBytes, memory }: ConversionRequest): Promise<TableWriter> {
  const format = output.format as TableFormat;
  if (format === "rows") {
    const writer = plainWriter(emit, output, memory);
    return output.types ? typedWriter(writer, output.types) : writer;
  }
  if (format === "xlsx") return (await import("./xlsx.ts")).xlsxWriter(emitBytes);
  return (await CODECS[format]()).writer(emit, output);
}

function plainWriter(emit: Emit, output: Output, memory: Lease): TableWriter {
  if (output.column !== undefined) return columnWriter(emit, output.column);
  if (output.transform) return transformWriter(emit, output, memory);
  return output.one ? { ...rowsWriter(emit), ...oneRowWriter(emit) } : rowsWriter(emit);
}

function convertAsk(reader: Codec["reader"], writer: TableWriter): Conversion {
  const sink = askSink();
  return { count: 0, more: false, read: reader(sink), end: () => writer.boolean(sink.answer()) };
}

function convertSelect(
  reader: Codec["reader"],
  writer: TableWriter,
  { output, memory, maxRows, total, query = "", through, emitText }: ConversionRequest & Additions,
): Conversion {
  const { page, transform, blankPrefix = "" } = output;
  const capped = maxRows !== undefined;
  const labelOf = blankLabels(memory);
  const relabel = (theirs: string): string => blankPrefix + labelOf(theirs);
  // A prefix is set for a comparison, whose results are nested in every format.
  const wayOut = blankPrefix ? 'compare a flat query that has a "key"' : "for format=json or csv";
  let columns: string[] | undefined;
  let filler = -1;
  let isBeyondPage = pageEnd(undefined, []);

  const sink: TableSink = {
    columns(names): void {
      if (new Set(names).size < names.length) throw new Malformed("it lists a variable twice");
      columns = names;
      isBeyondPage = pageEnd(page, names);
      filler = names.indexOf(FILLER);
      if (filler >= 0 && NAMES_FILLER.test(query)) filler = -1;
      writer.columns(names.filter((_, place) => place !== filler));
    },
    row(row): void {
      if (isBeyondPage(row, ++conversion.count)) {
        conversion.more = true;
        return;
      }
      if (filler >= 0) row.splice(filler, 1);
      for (const term of row) if (term?.type === "bnode") term.value = relabel(term.value);
      writer.row(row);
    },
    boolean(): never {
      throw new Malformed("it is a boolean, where rows were asked for");
    },
  };

  const conversion: Conversion = {
    count: 0,
    more: false,
    advice: transform && `"transform" needs all of it. Ask for less, or ${wayOut}.`,
    read: reader(through?.(sink) ?? sink),
    end(): Remainder {
      const { more } = conversion;
      return writer.end({ next: page && (more ? page.next : null), total, truncated: (capped && !more) || undefined });
    },
  };

  const { objects } = writer;
  // Only if nothing between the reader and the list looks at the rows.
  if (reader === jsonReader && !through && page?.by === undefined && writer.row === objects?.row) {
    const open = (opening: string): string[] | undefined => {
      conversion.read(opening, false);
      return filler < 0 ? columns : undefined;
    };
    conversion.skim = copyRows(open, { objects, relabel, emitText, tally: conversion, most: page?.size ?? Infinity });
  }
  return conversion;
}
