// A store spells term after term in the same few ways, so that only the text in "value" differs:
//
//     "label":{"type":"literal","value":"Stop","xml:lang":"en"},
//     └────────────── prefix ───────────┘    └───── suffix ────┘
//
// What a prefix and a suffix mean is learned from the plain reader and writer, so a copy agrees with them.
import { LRUCache } from "lru-cache";
import { LARGEST_COUNT } from "../bytes/json-text.ts";
import { Snippet } from "../bytes/snippet.ts";
import { bindingReader } from "./json.ts";
import type { Spelling } from "./object-list.ts";
import type { Row, Term } from "./table.ts";

const LONGEST_AFFIX = 512;
const MOST_AFFIXES = 500;
/** A query's next result is spelled as its last was, so what is learned is kept, unless it is much. */
const MOST_KEPT = 50;
const recent = new LRUCache<string, Shapes>({ max: 40 });

const SPACE = String.raw`[ \t\r\n]*`;
/** With no escape that could spell a quote or "value". */
const STRING = String.raw`"(?:[^"\\]|\\/)*"`;
const MEMBER = `(?!"value")${STRING}${SPACE}:${SPACE}${STRING}${SPACE}`;
const PREFIX = new RegExp(
  `^${SPACE}${STRING}${SPACE}:${SPACE}\\{${SPACE}(?:${MEMBER},${SPACE})*"value"${SPACE}:${SPACE}"`,
);
/** The rest of the term, and then a comma, or else the end of the row and the brace of the next. */
const SUFFIX = new RegExp(`^("${SPACE}(?:,${SPACE}${MEMBER})*\\})${SPACE}(?:,|\\}${SPACE},${SPACE}\\{)`);

/** A text that no affix can hold, as JSON writes it. */
const MARK = String.raw`\u0000`;

/** What it garbles is not found in the bytes, and so is never used. */
const LENIENT = new TextDecoder();

interface Prefix {
  text: string;
  snippet: Snippet;
  shapes: Shape[];
}

/** One way in which a cell is spelled, and how it is to be written. */
export interface Shape {
  suffix: Snippet;
  endsRow: boolean;
  /** Its column. */
  place: number;
  /** Without its text. */
  term: Term;
  /** Which of its values are written as they come. The plain writer does the others. */
  copies: "texts" | "counts" | "truths" | undefined;
  /** What goes around those. */
  before: Snippet;
  after: Snippet;
  /** What followed it last time. */
  next: Prefix | undefined;
}

/** The shapes of results that have these columns. */
export class Shapes {
  /** By column: the member for a row that lacks it. */
  readonly unbound: Snippet[];
  readonly #key: string;
  readonly #columns: string[];
  readonly #spelling: Spelling;
  readonly #prefixes: Prefix[] = [];
  #affixes = 0;

  static of(columns: string[], spelling: Spelling): Shapes {
    const key = JSON.stringify([spelling.format, columns]);
    const shapes = recent.get(key) ?? new Shapes(key, columns, spelling);
    if (columns.length <= MOST_KEPT) recent.set(key, shapes);
    return shapes;
  }

  private constructor(key: string, columns: string[], spelling: Spelling) {
    this.#key = key;
    this.#columns = columns;
    this.#spelling = spelling;
    this.unbound = columns.map((_, place) => new Snippet(this.member(place, undefined)));
  }

  /** A cell as the plain writer spells it, with a comma before it. Empty if it is left out. */
  member(place: number, term: Term | undefined): string {
    const json = this.#spelling.json(term);
    return json === undefined ? "" : `,${JSON.stringify(this.#columns[place])}:${json}`;
  }

  prefixAt(view: DataView, at: number, limit: number, previous: Shape | undefined): Prefix | undefined {
    if (previous?.next?.snippet.isAt(view, at, limit)) return previous.next;
    const prefix = this.#anyPrefix(view, at, limit);
    if (previous) previous.next = prefix;
    return prefix;
  }

  /** `at` is the quote that ends the text. */
  shapeAt(view: DataView, at: number, limit: number, prefix: Prefix): Shape | undefined {
    for (const shape of prefix.shapes) if (shape.suffix.isAt(view, at, limit)) return shape;
    return this.#newShape(view, at, limit, prefix);
  }

  #anyPrefix(view: DataView, at: number, limit: number): Prefix | undefined {
    for (const prefix of this.#prefixes) if (prefix.snippet.isAt(view, at, limit)) return prefix;
    const [text] = PREFIX.exec(textAt(view, at, limit)) ?? [];
    if (text === undefined || !this.#hasRoom()) return undefined;
    const prefix = { text, snippet: new Snippet(text), shapes: [] };
    if (!prefix.snippet.isAt(view, at, limit)) return undefined;
    this.#prefixes.push(prefix);
    return prefix;
  }

  #newShape(view: DataView, at: number, limit: number, prefix: Prefix): Shape | undefined {
    const [suffix, ofTerm] = SUFFIX.exec(textAt(view, at, limit)) ?? [];
    if (suffix === undefined || !this.#hasRoom()) return undefined;
    const shape = this.#learn(`{${prefix.text}${MARK}${ofTerm}}`, suffix);
    if (!shape?.suffix.isAt(view, at, limit)) return undefined;
    prefix.shapes.push(shape);
    return shape;
  }

  #hasRoom(): boolean {
    if (++this.#affixes > MOST_KEPT) recent.delete(this.#key);
    return this.#affixes <= MOST_AFFIXES;
  }

  #learn(binding: string, suffix: string): Shape | undefined {
    let row: Row;
    try {
      row = bindingReader(this.#columns)(JSON.parse(binding));
    } catch {
      // The plain reader will say what is wrong with it.
      return undefined;
    }
    const place = row.findIndex(Boolean);
    const term = row[place] as Term;
    const [copies, before = "", after = ""] = this.#copying(place, term) ?? [];
    const snippets = { suffix: new Snippet(suffix), before: new Snippet(before), after: new Snippet(after) };
    return { place, term, copies, endsRow: suffix.endsWith("{"), next: undefined, ...snippets };
  }

  #copying(place: number, term: Term): [Shape["copies"], before: string, after: string] | undefined {
    if (term.type === "bnode") return undefined;
    const around = (value: string, json = value): [string, string] => {
      const member = this.member(place, { ...term, value });
      const at = member.lastIndexOf(json);
      return [member.slice(0, at), member.slice(at + json.length)];
    };
    const isBare = (value: string): boolean => this.#spelling.json({ ...term, value }) === value;
    if (this.#spelling.quotes(term)) return ["texts", ...around(term.value, MARK)];
    // A datatype's range has no gaps.
    if (isBare("0") && isBare(LARGEST_COUNT)) return ["counts", ...around("0")];
    return isBare("true") ? ["truths", ...around("true")] : undefined;
  }
}

function textAt({ buffer, byteOffset }: DataView, at: number, limit: number): string {
  return LENIENT.decode(new Uint8Array(buffer, byteOffset + at, Math.max(0, Math.min(LONGEST_AFFIX, limit - at))));
}
