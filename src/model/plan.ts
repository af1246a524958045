import type { CachePolicy } from "./manifest.ts";

export type QueryForm = "select" | "ask" | "construct" | "describe";
export type Form = QueryForm | "update";

export type TableFormat = "rows" | "json" | "xml" | "csv" | "tsv" | "xlsx";
export type GraphFormat = "jsonld" | "turtle" | "ntriples" | "nquads" | "trig" | "rdfxml";
export type Format = TableFormat | GraphFormat;

/** SPARQL that has passed the guard, as the upstream will get it. */
export interface Statement {
  form: Form;
  /** The URL to send it to. It has a query string only if the configured one has. */
  endpoint: string;
  text: string;
  /** The protocol's graph parameters, such as `["default-graph-uri", IRI]`, not yet percent-encoded. */
  graphs: [name: string, iri: string][];
  /** A long upload, as the body that its upstream takes. `text` is then empty. */
  encoded?: { bytes: Bytes; isAscii: boolean };
}

/** How rows nest into objects. A `list` field is a list even when it holds one value or none. */
export type Shape =
  | { kind: "column"; column: string; list: boolean }
  | { kind: "constant"; value: string | number | boolean | null }
  | ObjectShape;

export interface ObjectShape {
  kind: "object";
  fields: [name: string, shape: Shape][];
  anchor?: string;
  list: boolean;
}

export const COLUMN_TYPES = ["string", "iri", "integer", "number", "boolean", "date", "dateTime"] as const;

/** What a query declares of one of its columns. */
export interface ColumnType {
  column: string;
  type: (typeof COLUMN_TYPES)[number];
  required: boolean;
}

/** A column that the gateway adds: a text that one of the `properties` gives the term in the column `of`. */
export interface Label {
  column: string;
  of: string;
  properties: string[];
}

/** One page of a result. The statement asks for one more than `size`, which tells whether a next page exists. */
export interface Page {
  size: number;
  /** The column whose distinct values `size` counts. Without it, it counts rows. */
  by?: string;
  /** Relative URLs. `next` is shown only if that extra row came. */
  next: string;
  previous?: string;
}

/** Everything that decides the bytes of an answer, apart from the data. */
export interface Output {
  format: Format;
  /** For graph formats: the prefixes to compact with. */
  prefixes?: Record<string, string>;
  /** For `rows`: only this column, as a bare array. */
  column?: string;
  /** For `rows`: nest them. */
  transform?: Shape;
  page?: Page;
  /** Offer the answer as a file. CSV is then written for a spreadsheet. */
  download?: boolean;
  /** For `rows`: hold the columns to these. */
  types?: ColumnType[];
  /** For `rows`: the single row or object, and nothing around it. */
  one?: true;
  /** What the labels of blank nodes start with. */
  blankPrefix?: string;
  /** In the place of the result: how it differs from that of an earlier version. */
  changes?: Comparison;
  /** In the place of a result: the versions of the publication at this path. */
  versionsOf?: string;
}

export interface Comparison {
  /** The earlier version's. */
  label: string;
  /** The plan's queries, for that version. */
  since: Pick<Plan, "statement" | "lookups">;
  /** The form in which both results are compared. */
  rows: Output;
  /** The columns that say which row is which. */
  key: string[];
}

/** The queries that an answer takes besides its statement. */
interface Lookups {
  labels?: LabelLookup;
  /** Counts the whole result. */
  total?: Statement;
}

export interface LabelLookup {
  labels: Label[];
  /** The languages to choose by, as `languageRanges` gives them. */
  ranges: string[];
  /** Gives the candidates for IRIs that are yet to be filled in. */
  byIri: Statement;
  /** Gives the rows again with their candidates. It is for blank nodes, which no second query can name. */
  withRows?: Statement;
}

/** What every entry builds and `execute` runs. Plain JSON, so that it can be handed to another instance. */
export interface Plan {
  upstream: string;
  /** Absent on the drop-in route. */
  dataset?: string;
  /** The stored query that it came from. */
  query?: string;
  statement: Statement;
  lookups?: Lookups;
  output: Output;
  cache: CachePolicy;
  /** Sets the answers of a hub that is loading an upload apart from those before and after. */
  hubState?: string;
}

/** A parameter or a header. A list of them keeps their order and their repeats. */
export type Pair = [name: string, value: string];

export type Bytes = Uint8Array<ArrayBuffer>;

/** A whole, normalised result. */
export interface Result {
  contentType: string;
  bytes: Bytes;
  /** Whether `bytes` are gzipped. Small results are not. */
  gzip: boolean;
  /** Whether there is a next page. */
  more: boolean;
  /** The upstream's row cap, if it cut the result there. */
  maxRows?: number;
  /** How many rows or objects all pages have together, if that was asked. */
  total?: number;
  /** Why changes may mislead, in ASCII. */
  warning?: string;
}
