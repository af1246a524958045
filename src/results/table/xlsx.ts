// A table as the one sheet of an Excel workbook.
import { utf8 } from "../../model/encoding.ts";
import { excerpt, Problem } from "../../model/problem.ts";
import { XSD } from "../../sparql/prefixes.ts";
import { literal, type Row, type TableWriter } from "./table.ts";
import { opening, STYLE, Workbook } from "./workbook.ts";
import { type Cell, cellOf, textCell } from "./xlsx-cell.ts";

// Excel's own limits.
const MOST_ROWS = 1_048_576;
const MOST_COLUMNS = 16_384;
const LONGEST_TEXT = 32_767;

/** Characters of XML that are compressed at a time. The first batch decides the widths, which stand before the rows. */
const BATCH = 131_072;
const [NARROWEST, WIDEST] = [9, 70];
/** For a heading's filter button, and for letters that are wider than digits. */
const PADDING = 3;

const FROZEN_HEADING = `<sheetViews><sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>`;

export function xlsxWriter(emit: (bytes: Uint8Array) => void): TableWriter {
  const workbook = new Workbook(emit);
  const { write } = workbook.addSheet("Result");
  let names: string[] = [];
  let letters: string[] = [];
  /** Absent once they are written. */
  let widths: number[] | undefined = [];
  let rows = 0;
  let batch = "";

  function line(cells: (Cell | undefined)[]): void {
    if (++rows > MOST_ROWS) throw doesNotFit(`more than the ${MOST_ROWS - 1} rows of a sheet`);
    batch += `<row r="${rows}">`;
    for (const [place, cell] of cells.entries()) {
      if (!cell) continue;
      batch += `<c r="${letters[place]}${rows}"${cell.xml}</c>`;
      if (widths) widths[place] = Math.max(widths[place] ?? NARROWEST, Math.min(cell.width + PADDING, WIDEST));
    }
    batch += "</row>";
    if (batch.length >= BATCH) flush(false);
  }

  function flush(last: boolean): void {
    write(utf8(widths ? sheetStart(widths) + batch : batch), last);
    widths = undefined;
    batch = "";
  }

  function columns(given: string[]): void {
    if (given.length > MOST_COLUMNS) throw doesNotFit(`more than the ${MOST_COLUMNS} columns of a sheet`);
    names = given;
    letters = given.map((_, place) => lettersOf(place));
    line(given.map((name) => textCell(name, STYLE.heading)));
  }

  function row(terms: Row): void {
    const long = terms.findIndex((term) => term && term.value.length > LONGEST_TEXT);
    if (long >= 0) {
      throw doesNotFit(
        `a text in row ${rows} of "${excerpt(names[long] ?? "")}" that is longer than a cell's ${LONGEST_TEXT} characters`,
      );
    }
    line(terms.map((term) => term && cellOf(term)));
  }

  function end(): void {
    const filter = letters.length > 0 ? `<autoFilter ref="A1:${letters.at(-1)}${rows}"/>` : "";
    batch += `</sheetData>${filter}</worksheet>`;
    flush(true);
    workbook.close();
  }

  function boolean(value: boolean): void {
    columns(["boolean"]);
    row([literal(String(value), undefined, `${XSD}boolean`)]);
    end();
  }

  return { columns, row, end, boolean };
}

function sheetStart(widths: number[]): string {
  const columns = widths.map((width, at) => `<col min="${at + 1}" max="${at + 1}" width="${width}" customWidth="1"/>`);
  const layout = columns.length > 0 ? `<cols>${columns.join("")}</cols>` : "";
  return `${opening("worksheet")}>${FROZEN_HEADING}${layout}<sheetData>`;
}

/** A to Z, and then AA. */
function lettersOf(place: number): string {
  return (place < 26 ? "" : lettersOf(Math.floor(place / 26) - 1)) + String.fromCharCode(65 + (place % 26));
}

function doesNotFit(what: string): Problem {
  return new Problem("not-acceptable", `The result has ${what}. Ask for less, or for format=csv.`);
}
