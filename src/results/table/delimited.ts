import { brokenSyntax, Malformed, type Reader } from "../common/reader.ts";
import type { TableSink, Term } from "./table.ts";

// The records of CSV and TSV.

interface Field {
  text: string;
  quoted: boolean;
}

export interface Dialect {
  delimiter: "," | "\t";
  /** Whether a field may be in double quotes, as in RFC 4180. */
  quoting: boolean;
  nameOf(heading: string): string;
  /** Is not asked about an empty field, which is an unbound variable. */
  termOf(field: Field): Term;
}

/** In a format without types. The second spelling is Virtuoso's. */
export const BLANK_NODE = /^(?:_:|nodeID:\/\/)\S+$/;

const VARIABLE = /^[\w\u00B7-\u{EFFFF}.-]+$/u;

/** Reads a header and rows. Neither format marks its end, so the width of each row is all that can be checked. */
export function delimitedReader(sink: TableSink, dialect: Dialect): Reader {
  let width: number | undefined;

  const read = recordReader(dialect, (fields, line) => {
    const isBlank = fields.length === 1 && isEmpty(fields[0] as Field);
    if (width === undefined) {
      const names = isBlank ? [] : fields.map(({ text }) => dialect.nameOf(text.trim()));
      if (!names.every((name) => VARIABLE.test(name))) throw new Malformed("it does not start with variable names");
      width = names.length;
      sink.columns(names);
    } else if (isBlank && width !== 1) {
      if (width === 0) sink.row([]);
    } else if (fields.length === width) {
      sink.row(fields.map((field) => (isEmpty(field) ? undefined : dialect.termOf(field))));
    } else throw new Malformed(`a row has ${fields.length} fields, where the header has ${width}`, { line });
  });

  return (text, last) => {
    read(text, last);
    if (last && width === undefined) throw new Malformed("it is empty");
  };
}

function isEmpty({ text, quoted }: Field): boolean {
  return text === "" && !quoted;
}

function recordReader({ delimiter, quoting }: Dialect, take: (fields: Field[], line: number) => void): Reader {
  const special = new RegExp(`[${delimiter}\\r\\n${quoting ? '"' : ""}]`, "g");
  let fields: Field[] = [];
  let field: Field = { text: "", quoted: false };
  let inQuotes = false;
  let previous = "";
  let line = 1;

  function addText(text: string): void {
    if (text === "") return;
    if (field.quoted && !inQuotes) throw brokenSyntax({ line });
    field.text += text;
    previous = "";
  }

  function addSpecial(character: string): void {
    if (character === '"') addQuote();
    else if (inQuotes) field.text += character;
    else if (character !== "\n" || previous !== "\r") endField(character !== delimiter);
    if (character === "\n") line++;
    previous = character;
  }

  function addQuote(): void {
    // A quote is text in the middle of a bare field, and where it follows the one that seemed to close the field.
    if (field.quoted ? !inQuotes : field.text !== "") field.text += '"';
    else field.quoted = true;
    inQuotes = field.quoted && !inQuotes;
  }

  function endField(endsRecord: boolean): void {
    fields.push(field);
    field = { text: "", quoted: false };
    if (!endsRecord) return;
    take(fields, line);
    fields = [];
  }

  return (text, last) => {
    let from = 0;
    for (const { 0: character, index } of text.matchAll(special)) {
      addText(text.slice(from, index));
      addSpecial(character);
      from = index + 1;
    }
    addText(text.slice(from));
    if (last && inQuotes) throw brokenSyntax({ line });
    if (last && (fields.length > 0 || !isEmpty(field))) endField(true);
  };
}

/** A start that makes a spreadsheet run a cell as a formula, in plain or full-width characters. A sign alone is none. */
export const FORMULA = /^(?! *[+-]$)(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;
