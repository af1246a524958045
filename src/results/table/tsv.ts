import { codePointHex } from "../../model/encoding.ts";
import type { Output } from "../../model/plan.ts";
import { XSD } from "../../sparql/prefixes.ts";
import { beyondRdf11, type Emit, Malformed, type Reader } from "../common/reader.ts";
import { BLANK_NODE, type Dialect, delimitedReader, FORMULA } from "./delimited.ts";
import { literal, resource, type TableSink, type TableWriter, type Term } from "./table.ts";

// SPARQL 1.1 Query Results TSV Format, in which each field is a term as Turtle spells it.

/** The datatypes whose literals Turtle can write bare. */
const BARE = new Map([
  [`${XSD}integer`, /^[+-]?\d+$/],
  [`${XSD}decimal`, /^[+-]?\d*\.\d+$/],
  [`${XSD}double`, /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)[eE][+-]?\d+$/],
  [`${XSD}boolean`, /^(?:true|false)$/],
]);

const SUFFIX = /^(?:@([\w-]+)|\^\^<([^<>]*)>)?$/;
const ESCAPE = /\\(?:u([\da-fA-F]{4})|U(00(?:0[\da-fA-F]|10)[\da-fA-F]{4})|(.?))/gs;
const UNESCAPED: Record<string, string> = {
  t: "\t",
  b: "\b",
  n: "\n",
  r: "\r",
  f: "\f",
  '"': '"',
  "'": "'",
  "\\": "\\",
};
const ESCAPED: Record<string, string> = { "\t": "\\t", "\n": "\\n", "\r": "\\r", '"': '\\"', "\\": "\\\\" };

const STANDARD: Dialect = {
  delimiter: "\t",
  quoting: false,
  nameOf: (heading) => heading.replace(/^[?$]/, ""),
  termOf: ({ text }) => readTerm(text.trim()),
};

/** Virtuoso writes CSV with tabs: all but numbers is in quotes, and IRIs and languages cannot be told. */
const VIRTUOSO: Dialect = {
  ...STANDARD,
  quoting: true,
  termOf({ text, quoted }): Term {
    if (BLANK_NODE.test(text)) return resource("bnode", text);
    return literal(text, undefined, quoted ? undefined : bareType(text));
  },
};

export function tsvReader(sink: TableSink): Reader {
  let read: Reader | undefined;
  return (text, last) => {
    read ??= delimitedReader(sink, text.startsWith('"') ? VIRTUOSO : STANDARD);
    read(text, last);
  };
}

function readTerm(text: string): Term {
  if (text.startsWith("<<")) throw beyondRdf11();
  if (text.startsWith("<") && text.endsWith(">")) return resource("uri", undoEscapes(text.slice(1, -1)));
  if (text.startsWith("_:")) return resource("bnode", text.slice(2));
  const quote = text[0];
  if (quote !== '"' && quote !== "'") return literal(text, undefined, bareType(text) ?? refuseTerm());

  // A datatype may hold an apostrophe, so the closing quote is sought before it.
  const close = text.lastIndexOf(quote, text.endsWith(">") ? text.lastIndexOf("^^<") : Infinity);
  const [, language, datatype] = (close > 0 && SUFFIX.exec(text.slice(close + 1))) || refuseTerm();
  return literal(undoEscapes(text.slice(1, close)), language, datatype && undoEscapes(datatype));
}

function bareType(text: string): string | undefined {
  for (const [datatype, pattern] of BARE) if (pattern.test(text)) return datatype;
  return undefined;
}

function undoEscapes(text: string): string {
  return text.replace(ESCAPE, (_, short?: string, long?: string, letter = "") => {
    const hex = short ?? long;
    return hex ? String.fromCodePoint(Number.parseInt(hex, 16)) : (UNESCAPED[letter] ?? refuseTerm());
  });
}

function refuseTerm(): never {
  throw new Malformed("a field is not an RDF term");
}

export function tsvWriter(emit: Emit, { download }: Output): TableWriter {
  return {
    columns: (names) => emit(`${names.map((name) => `?${name.replace(/\p{Cc}/gu, codeEscape)}`).join("\t")}\n`),
    row: (row) => emit(`${row.map((term) => term && spellTerm(term, download)).join("\t")}\n`),
    end(): void {},
    boolean: (value) => emit(`?boolean\n${value}\n`),
  };
}

function spellTerm({ type, value, language, datatype }: Term, forSpreadsheet = false): string {
  if (type === "uri") return bracket(value);
  if (type === "bnode") return `_:${value}`;
  if (datatype && BARE.get(datatype)?.test(value)) return value;
  const escaped = value.replace(/["\\\p{Cc}\p{Cs}]/gu, (character) => ESCAPED[character] ?? codeEscape(character));
  // A spreadsheet takes the quotes off and runs what is inside. With its first character escaped, the term is the same.
  const text = forSpreadsheet && FORMULA.test(escaped) ? codeEscape(escaped) + escaped.slice(1) : escaped;
  if (language) return `"${text}"@${language}`;
  return datatype ? `"${text}"^^${bracket(datatype)}` : `"${text}"`;
}

/** Stores do hold IRIs with spaces and the like. Escaped, they stay one field. */
function bracket(iri: string): string {
  return `<${iri.replace(/[\0- <>"{}|^`\\\p{Cs}]/gu, codeEscape)}>`;
}

function codeEscape(text: string): string {
  return `\\u${codePointHex(text)}`;
}
