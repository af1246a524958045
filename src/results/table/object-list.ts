import type { Emit } from "../common/reader.ts";
import type { Row, Term } from "./table.ts";

/** How a format writes a term as JSON. */
export interface Spelling {
  format: "rows" | "json";
  /** Gives `undefined` for a cell that the format leaves out. */
  json(term: Term | undefined): string | undefined;
  /** Whether a term of this type and datatype holds its text as a JSON string, whatever that text is. */
  quotes(term: Term): boolean;
}

/** Rows as a list of JSON objects, with a member for each cell: what the formats `rows` and `json` have in common. */
export class ObjectList {
  readonly spelling: Spelling;
  readonly #emit: Emit;
  #keys: string[] = [];
  #isEmpty = true;

  constructor(emit: Emit, spelling: Spelling) {
    this.#emit = emit;
    this.spelling = spelling;
  }

  columns(names: string[]): void {
    this.#keys = names.map((name) => `${JSON.stringify(name)}:`);
  }

  /** Counts one more row, and tells whether a comma goes before it. */
  next(): boolean {
    const follows = !this.#isEmpty;
    this.#isEmpty = false;
    return follows;
  }

  readonly row = (row: Row): void => {
    let members = "";
    for (let place = 0; place < this.#keys.length; place++) {
      const json = this.spelling.json(row[place]);
      if (json !== undefined) members += (members && ",") + this.#keys[place] + json;
    }
    this.#emit(`${this.next() ? ",{" : "{"}${members}}`);
  };
}
