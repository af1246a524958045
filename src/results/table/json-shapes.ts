// A store spells term after term in the same few ways, so that only the text in "value" differs:
//
//     "label":{"type":"literal","value":"Stop","xml:lang":"en"},
//     └─────────────── prefix ──────────┘    └───── suffix ────┘
//
// What a prefix and a suffix mean is learned from the plain reader and writer, so a copy agrees with them.

import { LARGEST_COUNT } from "../bytes/json-text.ts";
import { Snippet } from "../bytes/snippet.ts";
import { bindingReader } from "./json.ts";
import type { ObjectList } from "./object-list.ts";
import type { Row, Term } from "./table.ts";

const MOST_SHAPES = 256;
const LONGEST_AFFIX = 512;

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
  /** What goes around those, from the member's comma on. */
  before: Snippet;
  after: Snippet;
  /** What followed it last time. */
  next: Prefix | undefined;
}

/** The shapes of one result. */
export class Shapes {
  readonly #objects: ObjectList;
  readonly #readBinding: (binding: unknown) => Row;
  readonly #prefixes: Prefix[] = [];
  #count = 0;

  constructor(columns: string[], objects: ObjectList) {
    this.#objects = objects;
    this.#readBinding = bindingReader(columns);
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
    if (text === undefined) return undefined;
    const prefix = { text, snippet: new Snippet(text), shapes: [] };
    if (!prefix.snippet.isAt(view, at, limit)) return undefined;
    this.#prefixes.push(prefix);
    return prefix;
  }

  #newShape(view: DataView, at: number, limit: number, prefix: Prefix): Shape | undefined {
    const [suffix, ofTerm] = SUFFIX.exec(textAt(view, at, limit)) ?? [];
    if (suffix === undefined || this.#count++ >= MOST_SHAPES) return undefined;
    const shape = this.#learn(`{${prefix.text}${MARK}${ofTerm}}`, suffix);
    if (!shape?.suffix.isAt(view, at, limit)) return undefined;
    prefix.shapes.push(shape);
    return shape;
  }

  #learn(binding: string, suffix: string): Shape | undefined {
    let row: Row;
    try {
      row = this.#readBinding(JSON.parse(binding));
    } catch {
      // The plain reader will say what is wrong with it.
      return undefined;
    }
    const place = row.findIndex(Boolean);
    const term = row[place] as Term;
    const [copies, before = "", after = ""] = this.#spellingOf(place, term) ?? [];
    const snippets = { suffix: new Snippet(suffix), before: new Snippet(before), after: new Snippet(after) };
    return { place, term, copies, endsRow: suffix.endsWith("{"), next: undefined, ...snippets };
  }

  #spellingOf(place: number, term: Term): [Shape["copies"], before: string, after: string] | undefined {
    if (term.type === "bnode") return undefined;
    const { spelling } = this.#objects;
    const around = (value: string, json: string): [string, string] => {
      const member = `,${this.#objects.member(place, { ...term, value })}`;
      const at = member.lastIndexOf(json);
      return [member.slice(0, at), member.slice(at + json.length)];
    };
    const isBare = (value: string): boolean => spelling.json({ ...term, value }) === value;
    if (spelling.quotes(term)) return ["texts", ...around(term.value, MARK)];
    // A datatype's range has no gaps.
    if (isBare("0") && isBare(LARGEST_COUNT)) return ["counts", ...around("0", "0")];
    return isBare("true") ? ["truths", ...around("true", "true")] : undefined;
  }
}

function textAt({ buffer, byteOffset }: DataView, at: number, limit: number): string {
  return LENIENT.decode(new Uint8Array(buffer, byteOffset + at, Math.max(0, Math.min(LONGEST_AFFIX, limit - at))));
}
