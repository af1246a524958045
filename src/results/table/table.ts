import { RDF, XSD } from "../../sparql/prefixes.ts";
import { beyondRdf11, Malformed, type Remainder } from "../common/reader.ts";
import type { ObjectList } from "./object-list.ts";

/** An RDF term. A literal has a language, a datatype or, if it is a plain string, neither. */
export interface Term {
  type: "uri" | "bnode" | "literal";
  value: string;
  language: string | undefined;
  datatype: string | undefined;
}

/** A term for each column, or nothing where the variable is unbound. */
export type Row = (Term | undefined)[];

/** What a reader tells: the columns and then each row, or else a boolean. */
export interface TableSink {
  columns(names: string[]): void;
  row(row: Row): void;
  boolean(value: boolean): void;
}

export interface TableWriter extends TableSink {
  /** If rows end up as JSON objects. While `row` is this list's own, rows may be copied into the list instead. */
  objects?: ObjectList;
  /** Follows the last row. A boolean needs none. A writer that has held its text back gives it now. */
  end(ending: Ending): Remainder;
}

export interface Ending {
  /** Absent if the result is not paged, and `null` on the last page. */
  next?: string | null;
  total?: number;
  truncated?: true;
}

const IMPLIED = [`${XSD}string`, `${RDF}langString`];
const LANGUAGE = /^[\w-]+$/;

export function resource(type: "uri" | "bnode", value: string): Term {
  return { type, value, language: undefined, datatype: undefined };
}

export function literal(value: string, language?: string, datatype?: string): Term {
  if (!language) {
    return {
      type: "literal",
      value,
      language: undefined,
      datatype: datatype && !IMPLIED.includes(datatype) ? datatype : undefined,
    };
  }
  if (language.includes("--")) throw beyondRdf11();
  if (!LANGUAGE.test(language)) throw new Malformed("a language tag is not one");
  return { type: "literal", value, language, datatype: undefined };
}

/** The same text for the same term. */
export function keyOf(term: Term | undefined): string {
  return term ? JSON.stringify([term.type, term.value, term.language, term.datatype]) : "";
}

/** Finds a variable's place in a row. */
export function columnFinder(columns: string[]): (name: string) => number {
  const places = new Map(columns.map((name, place) => [name, place]));
  return (name) => {
    const place = places.get(name);
    if (place === undefined) throw new Malformed("a row has a variable that the head does not list");
    return place;
  };
}
