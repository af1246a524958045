import type { CachePolicy, Role } from "./manifest.ts";
import type { ColumnType, Form, Label, Shape } from "./plan.ts";
import type { Place, Token } from "./token.ts";

/** A query file, checked and compiled. Plain JSON. */
export interface StoredQuery {
  /** Its path in the folder, with `/` and without the extension. */
  name: string;
  form: Form;
  /** The least role that may run it. */
  role: Role;
  methods: ("GET" | "POST")[];
  cache: CachePolicy;
  summary?: string;
  description?: string;
  tags: string[];
  parameters: Parameter[];
  /** Empty but for SELECT. Those of the labels come last. */
  columns: string[];
  /** The store may add columns that only it can name. */
  openColumns?: true;
  /** Those that the file declares. */
  prefixes: Record<string, string>;
  template: Template;
  paging?: Paging;
  transform?: Shape;
  /** The columns that say which row of one version is which of another. */
  key?: string[];
  labels?: Label[];
  sortable?: string[];
  pageBy?: string;
  one?: true;
  columnTypes?: ColumnType[];
  /** It is not standard SPARQL, so no other query can be built around it. */
  dialect?: true;
}

export const TERM_TYPES = ["string", "literal", "iri", "integer", "number", "boolean"] as const;

/** What kind of RDF term a value becomes. */
export interface TermType {
  type: (typeof TERM_TYPES)[number];
  language?: string;
  datatype?: string;
}

/** Values are held as text, in the one spelling that `readValue` gives. */
export interface Parameter extends TermType {
  name: string;
  description?: string;
  required: boolean;
  list: boolean;
  /** It names a graph of a closed dataset, so an alias will do. */
  graph?: boolean;
  /** The name of the JWT claim that gives its value, or a JSON pointer to it. A caller cannot give it. */
  claim?: string;
  default?: string[];
  enum?: string[];
  /** Anchored at both ends. */
  pattern?: string;
  /** Of a number its value, and of a text its length in characters. */
  min?: number;
  max?: number;
}

/** Each parameter's values. An optional parameter that has none is left out. */
export type Arguments = Map<string, string[]>;

/** The tokens of a query, with the positions of its parameters marked. */
export type Template = (Token | Interpolation | Position)[];

/** A string or an IRI with placeholders in it. With their values, its pieces become one token. */
export interface Interpolation extends Token {
  kind: "literal" | "iri";
  /** Of the term as a whole. */
  usage: Usage;
  pieces: (string | Position)[];
}

/** One place at which a parameter stands. */
export interface Position extends Place {
  kind: "position";
  /** The variable, as in `?_x_iri`, or the placeholder. */
  text: string;
  parameter: string;
  usage: Usage;
}

/**
 * How a parameter is used at a position, as far as that decides how it is written.
 *
 * | usage     | as in                                         |
 * |-----------|-----------------------------------------------|
 * | term      | a pattern, a template or an expression        |
 * | column    | `SELECT ?_x`                                  |
 * | subcolumn | the same in a subquery                        |
 * | key       | `GROUP BY ?_x`, `ORDER BY DESC(?_x)`          |
 * | bound     | `BOUND(?_x)`; all of that is the position      |
 * | values    | `VALUES ?v { ?_x }`                           |
 * | row       | `VALUES (?v) { (?_x) }`, with its brackets    |
 * | member    | `IN (?_x)`                                    |
 * | count     | `LIMIT ?_x`, `OFFSET ?_x`                     |
 * | graph     | after `GRAPH`, `FROM`, `WITH` and their kin   |
 * | service   | `SERVICE ?_x`                                 |
 * | source    | `LOAD ?_x`                                    |
 * | placeholder | `"{{x}}"`, `<…/{{x}}>`                      |
 * | target    | `AS ?_x`, `VALUES ?_x`, which is always wrong |
 */
export type Usage =
  | "term"
  | "column"
  | "subcolumn"
  | "key"
  | "bound"
  | "values"
  | "row"
  | "member"
  | "count"
  | "graph"
  | "service"
  | "source"
  | "placeholder"
  | "target";

/** The template of a paged query has lost its own LIMIT and OFFSET. Pages lie within them. */
export interface Paging {
  size: number;
  limit?: Token | Position;
  offset?: Token | Position;
  /** The index in the template at which a page's LIMIT and OFFSET go. */
  at: number;
}
