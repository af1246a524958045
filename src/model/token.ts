/** Lines and columns count from 1. */
export interface Place {
  line: number;
  column: number;
}

/**
 * One token of SPARQL. Its `text` is its one plain spelling, which is what the upstream gets:
 *
 * | kind     | text                                                                    |
 * |----------|-------------------------------------------------------------------------|
 * | keyword  | in upper case, but for `a`, `true` and `false`                          |
 * | symbol   | a bracket, an operator or punctuation                                   |
 * | iri      | `<…>`, also where a prefixed name or, under a `BASE`, a relative IRI stood |
 * | variable | `?name`, also for `$name`                                               |
 * | blank    | `_:label`                                                               |
 * | literal  | `"…"`, as `spellLiteral` writes it                                      |
 * | language | `@tag`                                                                  |
 * | number   | as it was written, with its sign                                        |
 * | vendor   | in a query file, what only a dialect has: `DEFINE input:inference`, `%name`, `OPTION`, `<<` |
 */
export interface Token extends Place {
  kind: "keyword" | "symbol" | "iri" | "variable" | "blank" | "literal" | "language" | "number" | "vendor";
  text: string;
}
